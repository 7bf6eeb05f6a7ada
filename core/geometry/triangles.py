"""The distance from many points to the nearest of many triangles in space."""

from __future__ import annotations

from itertools import product

import numpy as np

from .sphere import unit

# Below this many pairs of a point and a triangle, trying them all is quicker than sorting them out.
_PAIRS_AT_ONCE = 12_000
_NO_AREA = 1e-9
_MIDDLE_AND_CORNERS = np.array([(0.5, 0.5, 0.5), *product((0, 1), repeat=3)])


class Triangles:
    """`corners` is (triangles, 3, 3)."""

    def __init__(self, corners: np.ndarray) -> None:
        self._origin = corners.mean(axis=(0, 1))
        sides = np.roll(corners, -1, axis=1) - corners
        self._lengths = np.linalg.norm(sides, axis=-1).T[..., None]
        normal = np.cross(sides[:, 0], sides[:, 1])[:, None]
        starts = corners - self._origin
        # Ten linear functions of a point: for each side, how far along it and how far inside it the point lies, and
        # its squared distance from the side's start less its own square; and last its height above the plane.
        along, inward, height = unit(sides), np.cross(unit(normal), sides), unit(normal)
        slopes = np.concatenate([along, inward, -2 * starts, height], axis=1)
        offsets = -(slopes * np.concatenate([starts, starts, starts / 2, starts[:, :1]], axis=1)).sum(axis=-1)
        offsets[np.linalg.norm(normal[:, 0], axis=1) < _NO_AREA, 3:6] = -np.inf  # a line has no inside
        self._slopes, self._offsets = slopes.transpose(1, 0, 2), offsets.T[..., None]

    def distance(self, points: np.ndarray) -> np.ndarray:
        """For (..., 3) points."""
        flat = points.reshape(-1, 3) - self._origin
        distances = np.full(len(flat), np.nan)
        rows = np.flatnonzero(np.isfinite(flat).all(axis=1))
        pending = [(rows, np.ascontiguousarray(flat[rows].T), np.arange(self._slopes.shape[1]))]
        while pending:
            rows, group, near = pending.pop()
            if len(rows) < 2 or len(rows) * len(near) <= _PAIRS_AT_ONCE:
                distances[rows] = np.sqrt(self._squared(group, near).min(axis=0))
                continue
            low, high = group.min(axis=1), group.max(axis=1)
            near = self._may_be_nearest(low, high, near)
            halves = np.array_split(np.argpartition(group[np.argmax(high - low)], len(rows) // 2), 2)
            pending += [(rows[half], group.take(half, axis=1), near) for half in halves]
        return distances.reshape(points.shape[:-1])

    def _may_be_nearest(self, low: np.ndarray, high: np.ndarray, near: np.ndarray) -> np.ndarray:
        """The triangles that may be nearest to some point p of a box, whose corners lie r from its middle.

        Let q be the point nearest to the middle, on triangle B. For any triangle T, d(p, T)² - |p - q|² is concave, so
        it is least at a corner; and there |p - q|² ≤ d(p, B)² + r². If it is above zero, T is never nearer than q.
        """
        squared = self._squared((low + _MIDDLE_AND_CORNERS * (high - low)).T, near)
        excess = squared - squared[squared[:, 0].argmin()]
        return near[excess.min(axis=1) <= ((high - low) ** 2).sum() / 4]

    def _squared(self, points: np.ndarray, near: np.ndarray) -> np.ndarray:
        """(triangles, points): to the plane for a point over the triangle, and else to the nearest side."""
        values = np.einsum("ftx,xp->ftp", self._slopes[:, near], points) + self._offsets[:, near]
        along, inward, from_start, height = values[:3], values[3:6], values[6:9], values[9]
        foot = np.minimum(np.maximum(along, 0), self._lengths[:, near])
        to_sides = (from_start - foot * (2 * along - foot)).min(axis=0) + (points**2).sum(axis=0)
        return np.where(inward.min(axis=0) >= 0, height**2, np.maximum(to_sides, 0))
