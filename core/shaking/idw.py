"""Inverse distance to a power, on the values as given: the method of Hernández Meza (2021).

    estimate = Σ w_i y_i / Σ w_i,    w_i = distance_i ^ -power

The sums run over all the points. On a patch, the far points' share of both sums is interpolated from its nodes.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..errors import InputError, Progress, ignore
from ..geometry.grid import Grid, Window
from ..language import tr
from .observations import LogScale, Observations
from .patches import Patch, patches
from .point_cells import PointCells
from .surface import LeaveOneOut

MAXIMUM_POWER = 20.0
# Above this, far weights fall too steeply across a patch to be interpolated.
_STEEPEST_SMOOTH_POWER = 3.0


class InverseDistance:
    """It has no model of its error, so its sigma is its leave-one-out error, the same in every cell."""

    def __init__(self, observations: Observations, scale: LogScale, power: float = 2.0) -> None:
        if not 0 < power <= MAXIMUM_POWER:
            raise InputError(tr("The power must be above 0 and at most {most:g}.").format(most=MAXIMUM_POWER))
        self.observations, self.scale, self.power = observations, scale, power
        self._values_and_ones = np.stack([observations.value, np.ones(len(observations))])
        self._cells = PointCells(observations.longitude, observations.latitude)

    @cached_property
    def leave_one_out(self) -> LeaveOneOut | None:
        measured = self.observations.measured
        if len(measured) < 2:
            return None
        weights = self._weights(measured.positions_km, measured.positions_km)
        np.fill_diagonal(weights, 0)
        residual_ln = self.scale.to_ln(measured.value) - self.scale.to_ln(
            weights @ measured.value / weights.sum(axis=1)
        )
        return LeaveOneOut(residual_ln, np.full(len(measured), np.sqrt(np.mean(residual_ln**2))))

    def describe(self) -> list[tuple[str, str]]:
        return [(tr("Power"), f"{self.power:g}"), (tr("Sigma"), tr("the leave-one-out error, the same in every cell"))]

    def at(self, positions_km: np.ndarray) -> np.ndarray:
        """The (places,) estimates at (places, 3) positions, by the direct sums."""
        total, weight = self._values_and_ones @ self._weights(self.observations.positions_km, positions_km)
        return total / weight

    def tile(
        self, grid: Grid, window: Window, classes: np.ndarray | None = None, progress: Progress = ignore
    ) -> tuple[np.ndarray, np.ndarray]:
        stations_km = self.observations.positions_km
        values = np.empty((window.rows, window.columns))
        for patch in patches(grid, window, stations_km, 25_000 + 64 * len(stations_km)):
            progress(0.0)
            values[patch.window.slices] = self._on_patch(patch).reshape(patch.window.rows, patch.window.columns)
        self._set_station_cells(values, grid, window)
        return values, np.full(values.shape, self.leave_one_out.rmse_ln if self.leave_one_out else np.nan)

    def _on_patch(self, patch: Patch) -> np.ndarray:
        stations_km = self.observations.positions_km
        if self.power > _STEEPEST_SMOOTH_POWER:
            blocks = np.array_split(patch.cells_km, 1 + len(patch.cells_km) * len(stations_km) // 200_000)
            return np.concatenate([self.at(block_km) for block_km in blocks])
        far = self._weights(stations_km, patch.nodes_km)
        far[patch.near] = 0
        near = self._values_and_ones[:, patch.near] @ self._weights(stations_km[patch.near], patch.cells_km)
        total, weight = patch.interpolate(self._values_and_ones @ far) + near
        return np.clip(total / weight, self.observations.value.min(), self.observations.value.max())

    def _set_station_cells(self, values: np.ndarray, grid: Grid, window: Window) -> None:
        """A cell that holds points takes their mean, so that the raster is exact there and not only the formula."""
        inside, held = self._cells.within(grid, window)
        cells, members = np.unique(held, return_inverse=True)
        values.flat[cells] = np.bincount(members, self.observations.value[inside]) / np.bincount(members)

    def _weights(self, first_km: np.ndarray, second_km: np.ndarray) -> np.ndarray:
        """The (n, m) weights between (n, 3) and (m, 3) positions."""
        from scipy.spatial.distance import cdist

        squares = cdist(first_km, second_km, "sqeuclidean")
        # A place on a station gets a weight that dwarfs the others and still does not overflow.
        squares += 10 ** (-400 / max(self.power, 2))
        return np.reciprocal(squares, out=squares) if self.power == 2 else squares ** (-self.power / 2)
