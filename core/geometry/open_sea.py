"""Which places are surely at sea, by a world map whose coasts can be kilometres off."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from . import antimeridian
from .coverage import covered_shares, shared_window, window_of
from .grid import Bounds, Grid, Window
from .planar import Part

COAST_ERROR_M = 3000
#: Gives the land within a box of degrees, whose longitudes may run on past 180°.
Land = Callable[[Bounds], Sequence[Part]]

_SIDE, _MARGIN_DEGREES, _METRES_PER_DEGREE = 400, 0.2, 111_195


class OpenSea:
    """Around some places. With no land in sight there is none: the world map may be missing, or lack the island."""

    def __init__(
        self, land: Land, longitude: np.ndarray, latitude: np.ndarray, margin_degrees: float = _MARGIN_DEGREES
    ) -> None:
        from scipy.ndimage import distance_transform_edt

        middle = len(longitude) // 2
        self._middle = float(longitude[middle])
        places = self._places(longitude, latitude)
        self._low, high = places.min(axis=0) - margin_degrees, places.max(axis=0) + margin_degrees
        self._step = (high - self._low) / _SIDE
        dry = np.zeros((_SIDE, _SIDE), dtype=bool)
        for rings in land(Bounds(*self._low, *high)):
            part = [(ring - self._low) / self._step for ring in rings]
            if window := shared_window(window_of(part), Window(0, 0, _SIDE, _SIDE)):
                dry[window.slices] |= covered_shares(part, window) > 1e-6
        spacing_m = _METRES_PER_DEGREE * self._step[::-1] * (1, np.cos(np.radians(latitude[middle])))
        self._open = (distance_transform_edt(~dry, spacing_m) > COAST_ERROR_M + spacing_m.max()) & dry.any()

    @classmethod
    def on(cls, land: Land, grid: Grid) -> OpenSea:
        ends = (np.linspace(-0.5, side - 0.5, 9) for side in (grid.rows, grid.columns))
        longitude, latitude = grid.degrees(*ends)
        return cls(land, longitude.ravel(), latitude.ravel())

    def holds(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        cells = np.floor((self._places(longitude, latitude) - self._low) / self._step).astype(int)
        columns, rows = np.clip(cells, 0, _SIDE - 1).T
        return self._open[rows, columns] & ((cells >= 0) & (cells < _SIDE)).all(axis=1)

    def _places(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        return np.column_stack([antimeridian.around(longitude, self._middle, 360), latitude])
