"""The longitudes and latitudes that a map shows, and shapes cut down to them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.geometry import antimeridian
from ...core.geometry.grid import Grid

POLE = 89.9  # Mercator never reaches it


class View(NamedTuple):
    """In degrees. The longitudes run on past 180°."""

    west: float
    south: float
    east: float
    north: float

    @property
    def middle(self) -> np.ndarray:
        return np.array([self.west + self.east, self.south + self.north]) / 2

    @property
    def size(self) -> np.ndarray:
        return np.array([self.east - self.west, self.north - self.south])

    def shifts(self, west: float, south: float, east: float, north: float) -> list[float]:
        """The whole turns that bring some of a box into view."""
        if north < self.south or south > self.north:
            return []
        return antimeridian.shifts_into(self.west, self.east, west, east, 360)

    def cut(self, path: np.ndarray, steps: int = 900) -> Iterator[np.ndarray]:
        """Each copy in view of a line or ring, with a vertex at most for each of `steps` across.

        What lies outside is pressed against the edge, so a ring stays closed and covers what it did.
        """
        low, high = np.array(self[:2]), np.array(self[2:])
        for shift in self.shifts(*path.min(axis=0), *path.max(axis=0)):
            moved = path + (shift, 0)
            pressed = np.clip(self._densified(moved), low, high)
            on_edge = ((pressed == low) | (pressed == high)).any(axis=1, keepdims=True)
            cells = np.where(on_edge, -1 - (pressed - low) * 40 // self.size, (pressed - low) * steps // self.size)
            changes = (np.diff(cells, axis=0) != 0).any(axis=1) | (on_edge[1:] != on_edge[:-1])[:, 0]
            kept = np.concatenate([[True], changes])
            kept[:-1] |= changes & on_edge[:-1, 0]
            kept[-1] = True
            yield pressed[kept]

    def _densified(self, path: np.ndarray) -> np.ndarray:
        """Long edges would change direction when pressed, and be straight where the projection bends them."""
        lengths = np.abs(np.diff(np.clip(path, self[:2], self[2:]), axis=0))
        long = (lengths > self.size / 40).any(axis=1)
        if not long.any():
            return path
        pieces = np.where(long, np.ceil(40 * (np.abs(np.diff(path, axis=0)) / self.size).max(axis=1)), 1)
        ends = np.concatenate([[0], np.cumsum(np.minimum(pieces, 4000))])
        return np.column_stack([np.interp(np.arange(ends[-1] + 1), ends, values) for values in path.T])


def view_of(grid: Grid, margin: float = 0.06) -> View:
    """With a margin, so that whatever is pressed against its edge is off the map."""
    longitude, latitude = grid.degrees(np.linspace(-0.5, grid.rows - 0.5, 9), np.linspace(-0.5, grid.columns - 0.5, 9))
    middle = float(longitude[4, 4])
    longitude = antimeridian.around(longitude, middle, 360)
    across, up = margin * np.ptp(longitude), margin * np.ptp(latitude)
    west, east = longitude.min() - across, longitude.max() + across
    south, north = latitude.min() - up, latitude.max() + up
    if np.ptp(longitude) > 270:  # the whole Earth, or a pole
        west, east = _between_edges(grid, middle, float(latitude[4, 4]))
        south, north = -POLE if south < -70 else south, POLE if north > 70 else north
    return View(west, max(south, -POLE), east, min(north, POLE))


def _between_edges(grid: Grid, middle: float, latitude: float) -> tuple[float, float]:
    """A turn of longitude that stops short of the meridian where x jumps from one side of the map to the other."""
    longitudes = middle + np.linspace(0, 360, 3601)
    steps = np.abs(np.diff(grid.from_degrees(longitudes, np.full(3601, np.clip(latitude, -80, 80)))[0]))
    if steps.max() < 100 * steps.mean():
        return middle - 179.99, middle + 179.99
    return longitudes[steps.argmax() + 1] - 360 + 1e-6, longitudes[steps.argmax()] - 1e-6


def turned(ring: np.ndarray, clockwise: bool) -> np.ndarray:
    """Matplotlib leaves a hole where a ring runs against the one around it."""
    x, y = (ring - ring[0]).T
    return ring if (np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]) < 0) == clockwise else ring[::-1]
