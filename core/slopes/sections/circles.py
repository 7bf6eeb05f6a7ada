"""Trial circles, each named by where it enters the ground, where it leaves it, and how deep it goes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .profile import Profile

FLATTEST_RAD = 0.004  # half the arc's angle: a plane, in effect
SHORTEST = 0.002  # chord, over the section's relief


@dataclass(frozen=True)
class Circles:
    """Arcs from `entry_x` down to `exit_x`. Every field has the shape (circles, 1)."""

    entry_x: np.ndarray
    exit_x: np.ndarray
    centre_x: np.ndarray
    centre_z: np.ndarray
    radius: np.ndarray

    def angle(self, x: np.ndarray) -> np.ndarray:
        """From the circle's lowest point, positive to the right."""
        return np.arcsin(np.clip((x - self.centre_x) / self.radius, -1, 1))

    def height(self, x: np.ndarray) -> np.ndarray:
        """Of the arc at `x`."""
        return self.centre_z - np.sqrt(np.maximum(self.radius**2 - (x - self.centre_x) ** 2, 0))

    def spaced_x(self, steps: int) -> np.ndarray:
        """The ends of equal steps of arc, which crowd where the surface is steep."""
        first, last = self.angle(self.entry_x), self.angle(self.exit_x)
        return self.centre_x + self.radius * np.sin(first + (last - first) * np.linspace(0, 1, steps + 1))


class Chords:
    """The chords between pairs of places, given in metres along the ground, and the arcs that each allows.

    An arc's `bulge` runs from 0, the flattest that stays under the ground, to 1, which is vertical at its upper end.
    """

    def __init__(self, profile: Profile, entry_along: np.ndarray, exit_along: np.ndarray) -> None:
        self.entry_x, self.exit_x = (np.interp(at, profile.along, profile.x) for at in (entry_along, exit_along))
        self.entry_z, self.exit_z = profile.ground(self.entry_x), profile.ground(self.exit_x)
        run, drop = self.exit_x - self.entry_x, self.entry_z - self.exit_z
        self.half_m, self.dip = np.hypot(run, drop) / 2, np.arctan2(drop, run)
        self.flattest, self.deepest = self._flattest(profile), np.pi / 2 - np.abs(self.dip)
        self.valid = (self.flattest < self.deepest) & (2 * self.half_m > SHORTEST * profile.relief_m)

    def _flattest(self, profile: Profile) -> np.ndarray:
        # An arc through a vertex under the chord has half the angle by which the path turns at that vertex.
        first, last = np.searchsorted(profile.x, [self.entry_x.min(), self.exit_x.max()])
        x, z = profile.x[first:last] - self.entry_x[:, None], profile.z[first:last] - self.entry_z[:, None]
        run, rise = (self.exit_x - self.entry_x)[:, None], (self.exit_z - self.entry_z)[:, None]
        cross, dot = x * rise - z * run, x * (run - x) + z * (rise - z)
        under = (x > 1e-7) & (x < run - 1e-7) & (cross > 0)
        cotangent = np.divide(dot, cross, out=np.full(x.shape, np.inf), where=under).min(axis=1, initial=np.inf)
        return np.maximum(np.arctan2(1, cotangent), FLATTEST_RAD)

    def bulge_touching(self, level_z: np.ndarray) -> np.ndarray:
        """The bulge of the arc whose lowest point is at a level, or the nearest that is allowed."""
        # The half angle θ solves depth sin θ + cos(dip) cos θ = 1: depth is under the chord's middle, in half chords.
        depth = ((self.entry_z + self.exit_z) / 2 - level_z) / np.maximum(self.half_m, 1e-9)
        across = np.cos(self.dip)
        angle = np.arctan2(depth, across) + np.arccos(1 / np.maximum(np.hypot(depth, across), 1))
        return np.clip((angle - self.flattest) / np.maximum(self.deepest - self.flattest, 1e-9), 0, 1)

    def circles(self, bulge: np.ndarray) -> Circles:
        """The circles of the valid chords alone."""
        angle = np.where(self.valid, self.flattest + bulge * (self.deepest - self.flattest), 1)
        offset = self.half_m / np.tan(angle)
        centre_x = (self.entry_x + self.exit_x) / 2 + offset * np.sin(self.dip)
        centre_z = (self.entry_z + self.exit_z) / 2 + offset * np.cos(self.dip)
        fields = self.entry_x, self.exit_x, centre_x, centre_z, self.half_m / np.sin(angle)
        return Circles(*(field[self.valid, None] for field in fields))
