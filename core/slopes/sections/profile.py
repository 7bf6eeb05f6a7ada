"""A section seen so that it slides to the right, with the running integrals that make a slice's loads exact."""

from __future__ import annotations

from bisect import bisect

import numpy as np

from ...errors import InputError
from ...language import tr
from .section import Section

FACE_DEG = 10.0  # gentler ground is crest, bench or foot, where a support would be a surcharge
CORNERS = 16
DECIMALS = 6  # of a metre: a line and its reverse, which differ by rounding, give the very same two profiles


class Profile:
    """The section from one of its ends: `x` in metres from that end, `z` in metres above its lowest point."""

    def __init__(self, section: Section, mirrored: bool) -> None:
        self.section, self.sign = section, -1 if mirrored else 1
        distance, ground = section.distance_m[:: self.sign], section.ground_m[:: self.sign]
        self.origin_m, self.datum_m = float(distance[0]), float(ground.min())
        x, kept = np.unique(np.round(np.abs(distance - distance[0]), DECIMALS), return_index=True)
        z = np.round(ground - self.datum_m, DECIMALS)[kept]
        self.relief_m = float(z.max())
        bends = _corners(x, z, len(x), 1e-5 * self.relief_m)
        x, z = x[bends], z[bends]
        self._read_layers()
        self.outcrops_x = _crossings(x, z, self.boundaries)
        self.corners_x = x[_corners(x, z, CORNERS, 2e-3 * self.relief_m)]
        supported = np.sort(section.support_range_m or (-np.inf, np.inf)) - self.datum_m
        self.x = np.unique(np.concatenate([x, self.outcrops_x, _crossings(x, z, supported)]))
        self.z = np.interp(self.x, x, z)
        self.along = _running(np.hypot(np.diff(self.x), np.diff(self.z)))
        self.pressure_kpa = self._support(*supported)
        whole = self._segment_loads(np.arange(len(self.x) - 1), self.x[1:])
        self._running_loads = [_running(load) for load in whole]

    def _read_layers(self) -> None:
        layers = self.section.layers
        self.boundaries = np.array([layer.top_m for layer in layers[1:]], float) - self.datum_m
        self.unit_weight = np.array([layer.unit_weight_kn_m3 for layer in layers], float)
        self.cohesion = np.array([layer.cohesion_kpa for layer in layers], float)
        self.tan_friction = np.tan(np.radians([layer.friction_deg for layer in layers]))
        self.ru = np.array([layer.ru for layer in layers], float)
        step = -np.diff(self.unit_weight)
        self._weight_offset = _running(step * self.boundaries)
        self._moment_offset = _running(step * self.boundaries**2 / 2)

    def _support(self, lowest: float, highest: float) -> np.ndarray:
        middle = (self.z[1:] + self.z[:-1]) / 2
        steep = np.abs(np.diff(self.z)) > np.tan(np.radians(FACE_DEG)) * np.diff(self.x)
        face = steep & (middle > lowest) & (middle < highest)
        if self.section.support_kpa > 0 and not face.any():
            message = tr(
                "The support has no face to press on: no ground within its elevations is steeper than {angle:g}°. "
                "Change its elevations, or set its pressure to zero."
            )
            raise InputError(message.format(angle=FACE_DEG))
        return self.section.support_kpa * face

    def ground(self, x: np.ndarray) -> np.ndarray:
        """The ground's height at `x`."""
        return np.interp(x, self.x, self.z)

    def layer_at(self, z: np.ndarray) -> np.ndarray:
        """The index of the layer at each height."""
        return np.searchsorted(-self.boundaries, -z)

    def column(self, low: np.ndarray, high: np.ndarray, layer: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The means of ∫γ dz and ∫γ z dz, from a fixed level up to a straight line that stays in one layer."""
        unit_weight = self.unit_weight[layer]
        return (
            unit_weight * (low + high) / 2 + self._weight_offset[layer],
            unit_weight * (low * low + low * high + high * high) / 6 + self._moment_offset[layer],
        )

    def loads_between(self, edges_x: np.ndarray) -> list[np.ndarray]:
        """Between successive edges: `column` integrated along the ground, then any support's forces and moment.

        The support's are its push to the right, its push down, and its anticlockwise moment about the origin.
        """
        segment = np.clip(np.searchsorted(self.x, edges_x) - 1, 0, len(self.x) - 2)
        parts = self._segment_loads(segment, edges_x)
        return [np.diff(running[segment] + part) for running, part in zip(self._running_loads, parts)]

    def _segment_loads(self, segment: np.ndarray, x: np.ndarray) -> list[np.ndarray]:
        start_x, start_z, z = self.x[segment], self.z[segment], self.ground(x)
        run = x - start_x
        loads = [run * mean for mean in self.column(start_z, z, self.layer_at((start_z + z) / 2))]
        if self.section.support_kpa > 0:
            right, down = self.pressure_kpa[segment] * (z - start_z), self.pressure_kpa[segment] * run
            loads += [right, down, -(down * (x + start_x) + right * (z + start_z)) / 2]
        return loads


def _running(values: np.ndarray) -> np.ndarray:
    return np.concatenate([[0.0], np.cumsum(values)])


def _crossings(x: np.ndarray, z: np.ndarray, levels: np.ndarray) -> np.ndarray:
    above = z > levels[:, None]
    level, at = np.nonzero(above[:, 1:] != above[:, :-1])
    return x[at] + (levels[level] - z[at]) / (z[at + 1] - z[at]) * (x[at + 1] - x[at])


def _corners(x: np.ndarray, z: np.ndarray, most: int, tolerance_m: float) -> np.ndarray:
    """The indices of the ends and of the points that shape the line most (Douglas and Peucker)."""
    kept, offset = [0, len(x) - 1], np.zeros(len(x))
    spans = [(0, len(x) - 1)]
    while len(kept) < most:
        for first, last in spans:
            run, rise = x[first : last + 1] - x[first], z[first : last + 1] - z[first]
            offset[first : last + 1] = np.abs(run * rise[-1] - rise * run[-1]) / np.hypot(run[-1], rise[-1])
        farthest = int(offset.argmax())
        if offset[farthest] <= tolerance_m:
            break
        place = bisect(kept, farthest)
        spans = [(kept[place - 1], farthest), (farthest, kept[place])]
        kept.insert(place, farthest)
    return np.array(kept)
