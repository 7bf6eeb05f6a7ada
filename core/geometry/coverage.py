"""The exact share of each cell that a polygon covers, so that one smaller than a cell still counts."""

from __future__ import annotations

import numpy as np

from .grid import Window
from .planar import Part, signed_area


def area_of(part: Part) -> float:
    """Of the outer ring less its holes."""
    outer, *holes = (abs(signed_area(ring)) for ring in part)
    return outer - sum(holes)


def window_of(part: Part) -> Window:
    """The cells under a polygon whose vertices are columns and rows."""
    (left, top), (right, bottom) = np.floor(part[0].min(axis=0)), np.ceil(part[0].max(axis=0))
    return Window(int(top), int(left), int(bottom - top), int(right - left))


def shared_window(first: Window, second: Window) -> Window | None:
    top, left = max(first.row, second.row), max(first.column, second.column)
    rows = min(first.row + first.rows, second.row + second.rows) - top
    columns = min(first.column + first.columns, second.column + second.columns) - left
    return Window(top, left, rows, columns) if rows > 0 and columns > 0 else None


def covered_shares(part: Part, window: Window) -> np.ndarray:
    """The (rows, columns) shares under closed rings whose vertices are columns and rows, whole at the cells' corners.

    By Green's theorem: each piece of an edge adds its signed height to every cell on its right, and to its own cell in
    proportion to the width on its right.
    """
    rings = [ring if (signed_area(ring) < 0) == (index == 0) else ring[::-1] for index, ring in enumerate(part)]
    corner, size = (window.column, window.row), (window.columns, window.rows)
    starts = np.concatenate([ring[:-1] for ring in rings]) - corner
    ends = np.concatenate([ring[1:] for ring in rings]) - corner
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    counted = (high[:, 1] > 0) & (low < size).all(axis=1)
    starts, ends = starts[counted], ends[counted]
    for axis in (0, 1):
        starts, ends = _cut_at_whole_numbers(starts, ends, axis, size[axis])
    starts, ends = np.clip(starts, 0, size), np.clip(ends, 0, size)
    middles, heights = (starts + ends) / 2, (ends - starts)[:, 1]
    columns, rows = np.minimum(middles.astype(int), np.subtract(size, 1)).T
    on_left, width = middles[:, 0] - columns, window.columns + 1
    steps = np.zeros(window.rows * width)
    for offset, weights in ((0, 1 - on_left), (1, on_left)):
        steps += np.bincount(rows * width + columns + offset, heights * weights, len(steps))
    shares = steps.reshape(window.rows, width).cumsum(axis=1)[:, :-1]
    return np.where(shares > 1e-12, np.minimum(shares, 1), 0)


def _cut_at_whole_numbers(starts: np.ndarray, ends: np.ndarray, axis: int, last: int) -> tuple[np.ndarray, np.ndarray]:
    """Edges in pieces, none of which crosses a whole number from 0 to `last` along the axis."""
    first, final = starts[:, axis], ends[:, axis]
    lowest = np.maximum(np.floor(np.minimum(first, final)) + 1, 0)
    highest = np.minimum(np.ceil(np.maximum(first, final)) - 1, last)
    cuts = np.maximum(highest - lowest + 1, 0).astype(int)
    edge = np.repeat(np.arange(len(cuts)), cuts + 1)
    piece = np.arange(len(edge)) - (np.cumsum(cuts + 1) - cuts - 1)[edge]
    run = (ends - starts)[edge]
    line = np.where(run[:, axis] > 0, lowest[edge] + piece, highest[edge] - piece)
    until = np.divide(line - first[edge], run[:, axis], out=np.ones(len(edge)), where=piece < cuts[edge])
    since = np.where(piece == 0, 0, np.roll(until, 1))
    return starts[edge] + since[:, None] * run, starts[edge] + until[:, None] * run
