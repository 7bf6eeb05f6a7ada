"""Keeping shapes in one piece across 180°.

`turn` is the x that goes once round the Earth, such as 360°. It is 0 in a CRS whose x does not repeat.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

Angles = TypeVar("Angles", float, np.ndarray)
# Points that span more of a turn than this go round the Earth, and are not a region cut in two.
_WIDEST_REGION = 0.75


def wrapped(degrees: Angles) -> Angles:
    """From -180° up to, but not including, 180°."""
    return (degrees + 180) % 360 - 180


def around(x: np.ndarray, middle_x: float, turn: float) -> np.ndarray:
    """Each x, moved by whole turns to lie nearest the middle."""
    return x - turn * np.round((x - middle_x) / turn) if turn else x


def gathered(x: np.ndarray, middle_x: float, turn: float) -> np.ndarray:
    """The x of a region, all on one side. Those of the whole Earth stay as they are."""
    moved = around(x, middle_x, turn)
    return moved if np.ptp(moved) < _WIDEST_REGION * turn else x


def joined(rings: Sequence[np.ndarray], turn: float) -> list[np.ndarray]:
    """A polygon's rings of (vertices, 2), the outer one first, with each edge going the short way round."""
    outer, *holes = (_joined_ring(ring, turn) for ring in rings)
    middle_x = (outer[:, 0].min() + outer[:, 0].max()) / 2
    return [outer, *(hole - (turn * round((hole[:, 0].mean() - middle_x) / turn), 0) for hole in holes)]


def shifts_into(low: float, high: float, x_min: float, x_max: float, turn: float) -> list[float]:
    """The whole turns that bring some of a shape from `x_min` to `x_max` between `low` and `high`."""
    if not turn:
        return [0.0]
    return [turn * count for count in range(math.ceil((low - x_max) / turn), math.floor((high - x_min) / turn) + 1)]


def _joined_ring(ring: np.ndarray, turn: float) -> np.ndarray:
    turns = np.concatenate([[0], np.round(np.diff(ring[:, 0]) / turn).cumsum()])
    x = ring[:, 0] - turn * turns
    # A ring round a pole would not close, and a box from -180° to 180° would lose its width.
    return ring if turns[-1] or np.ptp(x) < 1e-5 * turn else np.column_stack([x, ring[:, 1]])
