"""A fault's surface, and the distances from many sites to many ruptures on it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry import sphere
from ..motion.rupture import axes
from .sources import Fault

_LEAST_DIRECTNESS = 0.8  # the straight distance between two places of a trace, over the distance along it
_LONGEST_WIGGLE_KM = 1.0
_APART_KM2 = np.float32(1e12)


class Patches(NamedTuple):
    """Ruptures by their start along the fault and down it, and their size. Each is (ruptures, sites or 1)."""

    along_km: np.ndarray
    down_km: np.ndarray
    length_km: np.ndarray
    width_km: np.ndarray


class FaultPanels:
    """A parallelogram under each segment of the trace, all dipping at right angles to the line between its ends."""

    def __init__(self, fault: Fault) -> None:
        longitude, latitude = sphere.to_degrees(fault.circle[0])
        self.origin = float(longitude), float(latitude)
        east_km, north_km = sphere.to_plane_km(self.origin, *sphere.to_degrees(fault.paths[0]))
        top_km = np.column_stack([east_km, north_km, np.full(len(east_km), fault.layer_km[0])])
        self.top_km = top_km[np.concatenate([[True], np.linalg.norm(np.diff(top_km, axis=0), axis=1) > 1e-6])]
        self.vertex_distances_km = np.concatenate([[0], np.linalg.norm(np.diff(self.top_km, axis=0), axis=1).cumsum()])
        strike_deg = math.degrees(math.atan2(east_km[-1] - east_km[0], north_km[-1] - north_km[0]))
        self.dip_deg = fault.planes[0].dip_deg
        self.strike, self.down = axes(strike_deg, self.dip_deg)
        self.length_km, self.width_km = float(self.vertex_distances_km[-1]), fault.width_km

    @cached_property
    def winding(self) -> bool:
        """Whether the trace turns so much that it may come near a site twice."""
        places_km = np.linspace(0, self.length_km, 60)
        top_km = np.column_stack(list(self.trace_km(places_km)))
        straight_km = np.linalg.norm(top_km[:, None] - top_km, axis=2)
        return bool((straight_km < _LEAST_DIRECTNESS * (places_km[:, None] - places_km) - _LONGEST_WIGGLE_KM).any())

    def sites_km(self, frames: np.ndarray) -> np.ndarray:
        return np.column_stack(
            [*sphere.to_plane_km(self.origin, *sphere.to_degrees(frames[:, 2])), np.zeros(len(frames))]
        )

    def trace_km(self, along_km: np.ndarray) -> Iterator[np.ndarray]:
        """East, then north."""
        return (np.interp(along_km, self.vertex_distances_km, axis) for axis in self.top_km.T[:2])

    def depth_km(self, down_km: np.ndarray) -> np.ndarray:
        return self.top_km[0, 2] + down_km * self.down[2]

    def vertices_within(self, tolerance_km: float) -> list[int]:
        """Those that keep every place of the trace within the tolerance, by Douglas and Peucker's rule."""
        kept, pending, along_km = [0], [len(self.top_km) - 1], self.vertex_distances_km
        while pending:
            first, last = kept[-1], pending[-1]
            shares = (along_km[first:last, None] - along_km[first]) / (along_km[last] - along_km[first])
            offsets_km = self.top_km[first:last] - self.top_km[first]
            gaps_km2 = ((offsets_km - shares * (self.top_km[last] - self.top_km[first])) ** 2).sum(axis=1)
            if gaps_km2.max() > tolerance_km**2:
                pending.append(first + int(gaps_km2.argmax()))
            else:
                kept.append(pending.pop())
        return kept

    def nearest(self, sites_km: np.ndarray, on_ground: bool) -> tuple[np.ndarray, np.ndarray]:
        """Each site's Rjb or Rrup from the whole fault, and how far along the fault its nearest point is."""
        whole = Patches(*np.array([0, 0, self.length_km, self.width_km], np.float32).reshape(4, 1, 1))
        least_km2: np.ndarray = np.full(len(sites_km), np.inf)
        along_km: np.ndarray = np.zeros(len(sites_km))
        for first, squares, share in PatchDistances(self, sites_km, whole, self.vertices_within(1e-3)).panels(
            on_ground
        ):
            along_km = np.where(squares[0] < least_km2, self.vertex_distances_km[first] + share[0], along_km)
            least_km2 = np.minimum(least_km2, squares[0])
        return np.sqrt(least_km2), along_km


class PatchDistances:
    """(ruptures, sites) distances in single precision, each computed when it is first asked for."""

    def __init__(self, surface: FaultPanels, sites_km: np.ndarray, patches: Patches, vertices: list[int]) -> None:
        self.surface, self.sites_km, self.patches, self.vertices = surface, sites_km, patches, vertices
        self._known: dict[str, np.ndarray] = {}

    def __getitem__(self, measure: str) -> np.ndarray:
        """One of `DISTANCES`, rx or ry0."""
        if measure not in self._known:
            if measure in ("rjb", "rrup"):
                self._known[measure] = self._closest(measure == "rjb")
            elif measure in ("repi", "rhypo"):
                self._known[measure] = self._to_centres(measure == "repi")
            else:
                self._known[measure] = {"rx": self._across, "ry0": self._beyond_ends}[measure]()
        return self._known[measure]

    def panels(self, on_ground: bool) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """Each panel's first vertex, and the squared distance to each rupture's part of it, and where along it."""
        surface, (along_km, down_km, length_km, width_km) = self.surface, self.patches
        used, end_km = np.array([1, 1, not on_ground]), along_km + length_km
        for first, last in zip(self.vertices, self.vertices[1:]):
            start, stop = surface.vertex_distances_km[[first, last]].tolist()
            low_km, high_km = along_km - start, end_km - start
            if first:
                np.maximum(low_km, 0, out=low_km)
            if stop < surface.length_km:
                np.minimum(high_km, stop - start, out=high_km)
            squares, place_km = _nearest_in_box(
                (self.sites_km - surface.top_km[first]) * used,
                (surface.top_km[last] - surface.top_km[first]) / (stop - start),
                surface.down * used,
                (low_km, high_km),
                (down_km, down_km + width_km),
            )
            if len(self.vertices) > 2:
                squares += (low_km > high_km + 1e-3) * _APART_KM2  # the rupture does not reach this panel
            yield first, squares, place_km

    def _closest(self, on_ground: bool) -> np.ndarray:
        panels = self.panels(on_ground)
        least_km2 = next(panels)[1]
        for _, squares, _ in panels:
            np.minimum(least_km2, squares, out=least_km2)
        return np.sqrt(least_km2, out=least_km2)

    def _to_centres(self, on_ground: bool) -> np.ndarray:
        """Hypocentres are at the centres of the ruptures."""
        surface, patches = self.surface, self.patches
        down_km = patches.down_km + patches.width_km / 2
        east_km, north_km = (
            self.sites_km[:, axis] - (trace_km + down_km * surface.down[axis])
            for axis, trace_km in enumerate(surface.trace_km(patches.along_km + patches.length_km / 2))
        )
        squares = east_km**2 + north_km**2 + (0 if on_ground else surface.depth_km(down_km) ** 2)
        return np.sqrt(squares, dtype=np.float32)

    def _across(self) -> np.ndarray:
        """Rx, from the line of the rupture's top edge on the panel that is nearest. Rrup comes with it."""
        surface, least_km2 = self.surface, np.float32(np.inf)
        rx_km: np.ndarray = np.zeros(1, np.float32)
        for (first, squares, _), last in zip(self.panels(False), self.vertices[1:]):
            east, north, _ = surface.top_km[last] - surface.top_km[first]
            right = np.array([north, -east, 0]) / max(math.hypot(east, north), 1e-9)
            across_km = ((self.sites_km - surface.top_km[first]) @ right).astype(np.float32)
            rx_km = np.where(squares < least_km2, across_km - self.patches.down_km * float(surface.down @ right), rx_km)
            least_km2 = np.minimum(least_km2, squares)
        self._known["rrup"] = np.sqrt(least_km2)
        return rx_km

    def _beyond_ends(self) -> np.ndarray:
        """Ry0, along the fault's mean strike, to which the ends of every rupture are square."""
        surface, patches = self.surface, self.patches
        first_km, last_km = (
            np.interp(along_km, surface.vertex_distances_km, surface.top_km @ surface.strike).astype(np.float32)
            for along_km in (patches.along_km, patches.along_km + patches.length_km)
        )
        sites_km = (self.sites_km @ surface.strike).astype(np.float32)
        return np.maximum(np.abs(sites_km - (first_km + last_km) / 2) - np.abs(last_km - first_km) / 2, 0)


def _nearest_in_box(
    offsets_km: np.ndarray,
    along: np.ndarray,
    down: np.ndarray,
    along_km: tuple[np.ndarray, np.ndarray],
    down_km: tuple[np.ndarray, np.ndarray],
) -> tuple[np.ndarray, np.ndarray]:
    """The least ``|offset - a · along - d · down|²`` with a and d between their limits, and that a.

    `offsets_km` is (sites, 3), and the results are (ruptures, sites). The two vectors need be neither units nor square
    to each other. With u along the first, v square to it in their plane and n off it, the distance's square is
    ``(u - a · stretch - d · skew)² + (v - d · rise)² + n²``.
    """
    stretch = max(math.sqrt(along @ along), 1e-9)
    skew = float(along @ down) / stretch
    square = down - along * (skew / stretch)
    rise = max(math.sqrt(square @ square), 1e-6)
    u, v = offsets_km @ along / stretch, offsets_km @ square / rise
    n2 = np.maximum((offsets_km**2).sum(axis=1) - u * u - v * v, 0)
    u, v, n2 = np.array([u, v, n2], np.float32)
    if abs(skew) < 1e-5:
        a = _clamped(u / stretch, *along_km)
        return (u - a * stretch) ** 2 + ((v - _clamped(v / rise, *down_km) * rise) ** 2 + n2), a
    # Clamping a, then the best d for it, then the best a for that, reaches the minimum of a convex quadratic in a box.
    a, down_square = _clamped((u - v * (skew / rise)) / stretch, *along_km), skew**2 + rise**2
    d = _clamped((u * skew + v * rise) / down_square - a * (stretch * skew / down_square), *down_km)
    rest = u / stretch - d * (skew / stretch)
    a = _clamped(rest, *along_km)
    return ((rest - a) * stretch) ** 2 + (v - d * rise) ** 2 + n2, a


def _clamped(values: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return np.minimum(np.maximum(values, low), high)  # several times as fast as np.clip
