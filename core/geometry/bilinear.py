"""Reading a raster between the centres of its cells."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .grid import Transform, Window
from .lattice import node_weights, nodes
from .rasters import Raster

_MOST_CELLS_READ = 1_000_000
_TOLERANCE_CELLS = 1e-3

#: Gives a window's values, NaN where there is none.
Reader = Callable[[Window], np.ndarray]


def read_bilinear(raster: Raster, read: Reader, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The values at `Raster.positions`, NaN in a cell without one. Neighbours without a value are left out."""
    values = np.full(len(rows), np.nan)
    for window, places in raster.windows_holding(rows, columns, 1, _MOST_CELLS_READ):
        values[places] = _interpolated(read(window), rows[places] - window.row, columns[places] - window.column)
    return values


def _interpolated(cells: np.ndarray, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    padded = np.pad(cells, 1, constant_values=np.nan)
    known, filled = np.isfinite(padded).ravel(), np.nan_to_num(padded).ravel()
    top, left = (y + 0.5).astype(int), (x + 0.5).astype(int)
    down, across, width = y + 0.5 - top, x + 0.5 - left, padded.shape[1]
    total, weights = np.zeros((2, len(y)))
    for row, row_weight in ((top, 1 - down), (top + 1, down)):
        for column, column_weight in ((left, 1 - across), (left + 1, across)):
            weight = row_weight * column_weight * known[row * width + column]
            total += weight * filled[row * width + column]
            weights += weight
    held = np.isfinite(cells[y.astype(int), x.astype(int)])
    return np.divide(total, weights, out=np.full(len(y), np.nan), where=held)


def centre_positions(raster: Raster, to_degrees: Transform, window: Window) -> np.ndarray:
    """The (2, rows, columns) positions on `raster` of the cell centres of another grid.

    `to_degrees` takes that grid's rows and columns. A few are transformed and the rest interpolated, unless a check
    shows that the window straddles a seam such as 180°.
    """

    def exact(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        y, x = np.meshgrid(window.row + rows + 0.5, window.column + columns + 0.5, indexing="ij")
        return np.reshape(raster.positions(*to_degrees(y.ravel(), x.ravel())), (2, *y.shape))

    at_nodes = exact(nodes(window.rows), nodes(window.columns))
    positions = node_weights(window.rows) @ at_nodes @ node_weights(window.columns).T
    rows, columns = (np.array([0, count // 3, count - 1]) for count in (window.rows, window.columns))
    if np.abs(positions[:, rows[:, None], columns] - exact(rows, columns)).max() < _TOLERANCE_CELLS:
        return positions
    return exact(np.arange(window.rows), np.arange(window.columns))
