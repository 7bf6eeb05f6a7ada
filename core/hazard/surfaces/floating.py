"""Where ruptures of one area lie on a mesh. Each is a window: its top and bottom rows of nodes, and its first and last
columns. Windows come as (4, ruptures) integers, and share their magnitude's rate equally."""

from __future__ import annotations

import math

import numpy as np

from .mesh import Mesh


def whole_window(mesh: Mesh) -> np.ndarray:
    return np.array([[0], [mesh.rows], [0], [mesh.columns]])


def simple_windows(mesh: Mesh, step_km: float, area_km2: float, aspect_ratio: float) -> np.ndarray:
    """Sides are rounded to whole cells, and shifted one cell at a time. One that is too long keeps the area."""
    length_km = math.sqrt(area_km2 * aspect_ratio)
    length_km = min(max(length_km, area_km2 / (mesh.rows * step_km)), mesh.columns * step_km)
    rows = min(max(round(area_km2 / max(length_km, 1e-9) / step_km), 1), mesh.rows)
    columns = max(round(length_km / step_km), 1)
    top, first = np.divmod(np.arange((mesh.rows - rows + 1) * (mesh.columns - columns + 1)), mesh.columns - columns + 1)
    return np.stack([top, top + rows, first, first + columns])


def complex_windows(mesh: Mesh, area_km2: float, aspect_ratio: float) -> np.ndarray:
    """From each cell, the columns nearest to the rupture's length, and then the rows nearest to its area."""
    summed_km2 = summed(mesh.areas_km2)
    if area_km2 >= summed_km2[-1, -1]:
        return whole_window(mesh)
    top, first = np.indices((mesh.rows, mesh.columns))
    along_km = np.pad(mesh.lengths_km.cumsum(axis=1), ((0, 0), (1, 0)))
    last, too_long = _nearest_end(along_km, top, first, math.sqrt(area_km2 * aspect_ratio))
    too_long[:, 0] = False
    strips_km2 = summed_km2.T[last] - summed_km2.T[first]  # above each row of nodes
    bottom, too_deep = _nearest_end(strips_km2.reshape(top.size, -1), top * mesh.columns + first, top, area_km2)
    # A start that runs out of length ends its row. Below the top row, one that runs out of depth ends its column.
    kept = np.ones(top.shape, dtype=bool)
    ended = np.zeros(mesh.columns, dtype=bool)
    for row in range(mesh.rows):
        kept[row] = ~ended & ~np.logical_or.accumulate(too_long[row] & ~ended)
        ended |= kept[row] & too_deep[row] & (row > 0)
    # In the top row it widens to recover its area, and floating ends where that no longer fits.
    widened, too_wide = _nearest_end(summed_km2[-1:], top[0], first[0], area_km2)
    stops = np.flatnonzero(kept[0] & too_deep[0] & (too_wide | (last[0] == mesh.columns)))
    last[0] = np.where(too_deep[0], widened, last[0])
    if stops.size:
        kept[0, stops[0] :] = kept[1:] = False
    return np.stack([top[kept], bottom[kept], first[kept], last[kept]]) if kept.any() else whole_window(mesh)


def _nearest_end(
    totals: np.ndarray, lines: np.ndarray, starts: np.ndarray, wanted: float
) -> tuple[np.ndarray, np.ndarray]:
    """In rising (lines, nodes) totals, the node nearest to `wanted` past each start, and if the line is too short."""
    count = totals.shape[1]
    flat = (totals + (totals.max() + wanted + 1) * np.arange(len(totals))[:, None]).ravel()
    offsets = lines * count
    targets = flat[offsets + starts] + wanted
    ends = np.clip(np.searchsorted(flat, targets) - offsets, starts + 1, count - 1)
    ends -= (ends > starts + 1) & (targets - flat[offsets + ends - 1] <= flat[offsets + ends] - targets)
    return ends, flat[offsets + count - 1] < targets


def summed(cells: np.ndarray) -> np.ndarray:
    """The sum of the cells above and before each node."""
    totals = np.zeros((cells.shape[0] + 1, cells.shape[1] + 1, *cells.shape[2:]))
    totals[1:, 1:] = cells.cumsum(axis=0).cumsum(axis=1)
    return totals


def window_sums(cells: np.ndarray, windows: np.ndarray) -> np.ndarray:
    totals, (top, bottom, first, last) = summed(cells), windows
    return totals[bottom, last] - totals[top, last] - totals[bottom, first] + totals[top, first]
