"""Ruptures that are not a window of one mesh: a rectangle, several parts that break together, and points."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...geometry import sphere
from ...geometry.sphere import unit
from .patches import Patches, cell_distances_km, dots, offsets_km


class Rectangle(Patches):
    """A mesh of one cell, with exact distances."""

    def rrup_km(self, frames: np.ndarray) -> np.ndarray:
        corners_km = self.mesh.places_km
        centre_km = corners_km.mean(axis=(0, 1))
        along_km, down_km = (np.diff(corners_km, axis=axis).mean(axis=(0, 1)) for axis in (1, 0))
        along = unit(along_km)
        down_km -= along * (down_km @ along)
        axes = np.stack([along, unit(down_km), np.cross(along, unit(down_km))])
        halves_km = np.array([np.linalg.norm(along_km), np.linalg.norm(down_km), 0]) / 2
        beyond_km = np.abs(dots(axes, frames[:, 2] * sphere.RADIUS_KM - centre_km)) - halves_km[:, None]
        return np.linalg.norm(np.maximum(beyond_km, 0), axis=0)[None].astype(np.float32)

    def rjb_km(self, frames: np.ndarray) -> np.ndarray:
        return cell_distances_km(self.mesh.above, frames)[0]


class Joined(Patches):
    """One rupture over the whole of several parts. Its shape is their mean, weighted by area.

    Rx and Ry0 are in the generalised coordinates GC2 of Spudich and Chiou (2015), USGS Open-File Report 2015-1028. They
    were checked against the OpenQuake engine's values, and not against the report.
    """

    def __init__(self, parts: Sequence[Patches]) -> None:
        self.parts = parts
        areas_km2 = np.concatenate([part.area_km2 for part in parts])
        self.top_km, self.dip_deg, self.width_km = (
            areas_km2 @ np.array([getattr(part, name) for part in parts]) / areas_km2.sum()
            for name in ("top_km", "dip_deg", "width_km")
        )
        # The hypocentre is that of the part nearest to the middle of them all.
        above = np.concatenate([part.mesh.above.reshape(-1, 3) for part in parts])
        longitude, latitude = sphere.to_degrees(above)
        middle = sphere.frames(*((each.min() + each.max()) / 2 for each in (sphere.unwrapped(longitude), latitude)))
        self.hypocentres = min(parts, key=lambda part: part.rrup_km(middle[None]).item()).hypocentres

    def rrup_km(self, frames: np.ndarray) -> np.ndarray:
        return np.min([part.rrup_km(frames) for part in self.parts], axis=0)

    def rjb_km(self, frames: np.ndarray) -> np.ndarray:
        return np.min([part.rjb_km(frames) for part in self.parts], axis=0)

    def rx_km(self, frames: np.ndarray) -> np.ndarray:
        return self._coordinates_km(frames)[0]

    def ry0_km(self, frames: np.ndarray) -> np.ndarray:
        along_km, (least_km, most_km) = self._coordinates_km(frames)[1], self._extent_km
        return np.maximum(np.maximum(least_km - along_km, along_km - most_km), 0)

    @cached_property
    def _extent_km(self) -> tuple[float, float]:
        along_km = self._coordinates_km(sphere.frames(*sphere.to_degrees(np.concatenate(self._traces))))[1]
        return float(along_km.min()), float(along_km.max())

    @cached_property
    def _traces(self) -> list[np.ndarray]:
        """The top edges, turned to run the way that most of their length does."""
        traces = [part.mesh.above[0] for part in self.parts]
        ends = np.concatenate([trace[[0, -1]] for trace in traces])
        first, second = np.unravel_index((ends @ ends.T).argmin(), (len(ends), len(ends)))
        courses = np.array([trace[-1] - trace[0] for trace in traces]) @ (ends[second] - ends[first])
        return [trace if course * courses.sum() >= 0 else trace[::-1] for trace, course in zip(traces, courses)]

    def _coordinates_km(self, frames: np.ndarray) -> np.ndarray:
        """T across and U along the strike, as (2, 1, sites): the means of each segment's own t and u + s.

        A segment of length l that starts s along the fault weighs ``(atan((l - u) / t) - atan(-u / t)) / t``.
        """
        strike = unit(np.sum([trace[-1] - trace[0] for trace in self._traces], axis=0))
        sums = np.zeros((3, len(frames)))
        for trace in self._traces:
            right, lengths_km = unit(np.cross(trace[1:], trace[:-1])), sphere.arc_km(trace[:-1], trace[1:])[:, None]
            t, u = (offsets_km(axis, frames).astype(float) for axis in (right, np.cross(trace[:-1], right)))
            t = np.where(np.abs(t) < 1e-6, 1e-6, t)
            weights = np.arctan2(lengths_km * t, t * t + u * (u - lengths_km)) / t
            starts_km = sphere.RADIUS_KM * (trace[0] @ strike) + lengths_km.cumsum(axis=0) - lengths_km
            sums += np.stack([weights * t, weights * (u + starts_km), weights]).sum(axis=1)
        return (sums[:2] / sums[2])[:, None].astype(np.float32)


class Hypocentres(Patches):
    """Ruptures shrunk to points, which have no hanging wall."""

    def __init__(self, patches: Patches) -> None:
        self.hypocentres, self.dip_deg = patches.hypocentres, patches.dip_deg
        self.top_km, self.width_km = self.depth_km, np.full(len(self.depth_km), 0.01)

    def rrup_km(self, frames: np.ndarray) -> np.ndarray:
        return np.hypot(self.repi_km(frames), self.depth_km[:, None].astype(np.float32))

    def rjb_km(self, frames: np.ndarray) -> np.ndarray:
        return self.repi_km(frames)

    def rx_km(self, frames: np.ndarray) -> np.ndarray:
        return -self.repi_km(frames)

    def ry0_km(self, frames: np.ndarray) -> np.ndarray:
        return np.zeros((len(self.depth_km), len(frames)), np.float32)
