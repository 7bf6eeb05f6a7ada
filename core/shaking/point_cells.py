"""The cells of a raster that hold stations, and so take their readings."""

from __future__ import annotations

import numpy as np

from ..geometry.grid import Grid, Window


class PointCells:
    """The points are projected once for a grid, and not for each of its tiles."""

    def __init__(self, longitude: np.ndarray, latitude: np.ndarray) -> None:
        self._places = longitude, latitude
        self._on_grid: tuple[Grid, np.ndarray, np.ndarray] | None = None

    def within(self, grid: Grid, window: Window) -> tuple[np.ndarray, np.ndarray]:
        """The indices of the points in a window, and the cell of each, counted row by row."""
        if self._on_grid is None or self._on_grid[0] is not grid:
            self._on_grid = (grid, *grid.cells_of(*self._places))
        rows, columns = self._on_grid[1] - window.row, self._on_grid[2] - window.column
        points = np.flatnonzero((rows >= 0) & (rows < window.rows) & (columns >= 0) & (columns < window.columns))
        return points, rows[points] * window.columns + columns[points]
