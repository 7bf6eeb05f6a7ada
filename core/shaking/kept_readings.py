"""Keeping the readings in the raster.

Kriging passes through a reading at the station, but a cell is computed at its centre, with the class and the soil of
that place. It also passes an outlier by.
"""

from __future__ import annotations

import numpy as np

from ..geometry.geodesy import distances_km
from ..geometry.grid import Grid, Window
from ..geometry.lattice import TilePositions
from .observations import LogScale, Observations
from .point_cells import PointCells

_SPOT_KM = 0.3
# A larger sigma_ln is the user's way of saying that a reading is doubtful.
LARGEST_TRUSTED_SIGMA_LN = 0.1
# Readings this close describe one place, whose strongest shaking a mean must not hide.
_ONE_PLACE_KM, _MOST_UNDERSTATED_LN = 0.2, 0.09


class KeptReadings:
    def __init__(self, observations: Observations, scale: LogScale, is_outlier: np.ndarray) -> None:
        unlike = is_outlier if observations.off_zone is None else is_outlier | observations.off_zone
        trusted = observations.is_measured & (observations.sigma_ln <= LARGEST_TRUSTED_SIGMA_LN)
        self._points, self._scale = observations.select(trusted), scale
        self._ln_values, self._spots = scale.to_ln(self._points.value), np.flatnonzero(unlike[trusted])
        self._cells = PointCells(self._points.longitude, self._points.latitude)

    def restore(self, values: np.ndarray, sigma_ln: np.ndarray, grid: Grid, window: Window) -> None:
        """Change a window's (rows, columns) values and sigmas in place. Empty cells stay empty."""
        if len(self._spots):
            self._draw_spots(values, grid, window)
        points, held = self._cells.within(grid, window)
        mapped = np.isfinite(values.flat[held])
        cells, members = np.unique(held[mapped], return_inverse=True)
        ln_values, spread_ln = self._of_cells(points[mapped], members, len(cells))
        values.flat[cells] = self._scale.from_ln(ln_values)
        sigma_ln.flat[cells] = np.hypot(sigma_ln.flat[cells], spread_ln)

    def _of_cells(self, points: np.ndarray, members: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The ln value of each cell, and the RMS distance of its readings from it."""
        ln_values, counts = self._ln_values[points], np.bincount(members, minlength=count)
        of_cells = np.bincount(members, ln_values, count) / counts
        for cell in np.flatnonzero(counts > 1):
            shared = points[members == cell]
            if np.linalg.norm(np.ptp(self._points.positions_km[shared], axis=0)) < _ONE_PLACE_KM:
                of_cells[cell] = max(of_cells[cell], self._ln_values[shared].max() - _MOST_UNDERSTATED_LN)
        return of_cells, np.sqrt(np.bincount(members, (ln_values - of_cells[members]) ** 2, count) / counts)

    def _draw_spots(self, values: np.ndarray, grid: Grid, window: Window) -> None:
        """Around each reading that is unlike its surroundings, so that it shows however small the cells are."""
        geometry = TilePositions(grid, window)
        corners_km = geometry.positions_km(np.array([0, window.rows - 1]), np.array([0, window.columns - 1]))
        reach_km = _SPOT_KM + distances_km(corners_km, corners_km).max()
        near = self._spots[distances_km(self._points.positions_km[self._spots], corners_km).max(axis=1) < reach_km]
        if not len(near):
            return
        cells_km = geometry.positions_km(np.arange(window.rows), np.arange(window.columns))
        for point in near:
            apart_km = distances_km(self._points.positions_km[[point]], cells_km)[0]
            spot = np.flatnonzero(apart_km < _SPOT_KM)
            ln_values, share = self._scale.to_ln(values.flat[spot]), 1 - apart_km[spot] / _SPOT_KM
            values.flat[spot] = self._scale.from_ln(ln_values + share * (self._ln_values[point] - ln_values))
