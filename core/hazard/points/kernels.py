"""Points that differ only in place and rate share one table K of exceedance rates against the site's offset.

    λ(y) = Σ_point rate(point) K(site - point)
    K    = Σ_m Σ_plane Σ_depth share(m) weight(plane) weight(depth) P(Y > y | rupture, offset)

K is tabulated on rings and azimuths about the epicentre, and is interpolated linearly in both. With ruptures of any
strike, or of no size, it has rings alone.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import Progress
from ...geometry.sphere import RADIUS_KM
from ..exceedance import Exceedance, Settings, in_single_precision
from .rows import reach_km
from .ruptures import Pairs, Setting, Sizing
from .terms import magnitude_sums

_RING_STEP, _RING_ORIGIN_KM = 0.04, 4.0  # rings are evenly spaced in ln(distance + origin)
_EDGE_STEP_KM, _EDGE_GROWTH = 0.15, 0.15  # and are closer where the maximum distance cuts K off
_VARYING_LIMIT_STEP_KM = 1.5
_LOOKUP_STEP_KM = 0.02
_FEWEST_ARCS, _MOST_ARCS, _MOST_ARCS_AVERAGED, _ARCS_PER_KM = 6, 96, 24, 2.0  # in half a turn


@dataclass(frozen=True, eq=False)
class Alike:
    """Points with the same planes and depths, and the same shares of each magnitude."""

    axes: np.ndarray  # (points, 3, 3), of the first fixed strike
    rates: np.ndarray  # of each point
    magnitudes: np.ndarray
    shares: np.ndarray
    geometry: np.ndarray  # (variants, 6), as in `Rows`, with strikes counted from that of the axes
    weights: np.ndarray  # of each variant
    sizing: Sizing  # but for the rake


class Shapes(NamedTuple):
    """The distinct ruptures of one rake, whatever their strike."""

    sizing: Sizing
    setting: Setting
    strikes: list[tuple[int, float, float]]  # which of the shapes, its strike and its weight


@dataclass(frozen=True, eq=False)
class Kernel:
    """The layout of K for some settings."""

    points: Alike
    settings: Settings

    @cached_property
    def shapes(self) -> list[Shapes]:
        geometry, shapes = self.points.geometry, []
        sizing = self.points.sizing if self.settings.finite_ruptures else self.points.sizing._replace(scaling="point")
        for rake_deg in np.unique(geometry[:, 2]).tolist():
            rows = np.flatnonzero(geometry[:, 2] == rake_deg)
            distinct, which = np.unique(geometry[rows][:, [1, 3, 4, 5]], axis=0, return_inverse=True)
            strikes = list(zip(which.ravel().tolist(), geometry[rows, 0].tolist(), self.points.weights[rows].tolist()))
            shapes.append(Shapes(sizing._replace(rake_deg=rake_deg), Setting(*distinct.T), strikes))
        return shapes

    @cached_property
    def counted(self) -> list[tuple[float, float]]:
        """The magnitudes that count, and their shares."""
        both = zip(self.points.magnitudes.tolist(), self.points.shares.tolist())
        return [(magnitude, share) for magnitude, share in both if share > 0 and self.settings.limit_km(magnitude) >= 0]

    @cached_property
    def radius_km(self) -> float:
        return max(_radius_km(each, self.counted[-1][0]) for each in self.shapes)

    @cached_property
    def reach_km(self) -> float:
        return float(reach_km(max(self.settings.limit_km(each) for each, _ in self.counted), self.radius_km))

    @cached_property
    def sectors(self) -> int:
        """In a whole turn."""
        if self.radius_km == 0 or np.isnan(self.points.geometry[:, 0]).all():
            return 1
        return 2 * _arcs(self.radius_km, _MOST_ARCS)

    @cached_property
    def rings_km(self) -> np.ndarray:
        """The last lies beyond the reach."""
        limits_km = [self.settings.limit_km(magnitude) for magnitude, _ in self.counted]
        depths_km = self.points.geometry[:, 3] * (self.settings.limit_measure == "rrup")
        edges_km = np.sqrt(np.maximum(limits_km[0] ** 2 - depths_km**2, 0) / (1 - depths_km / RADIUS_KM)).tolist()
        rings_km = [0.0]
        while (last_km := rings_km[-1]) <= self.reach_km:
            # Before the edge nothing is cut, so the rings close in on it quickly.
            to_edge_km = min(
                0.6 * (edge - last_km) if edge > last_km else _EDGE_GROWTH * (last_km - edge) for edge in edges_km
            )
            step_km = min(_RING_STEP * (last_km + _RING_ORIGIN_KM), _EDGE_STEP_KM + to_edge_km)
            varying = max(limits_km) > min(limits_km) and last_km > 0.8 * min(limits_km)
            rings_km.append(last_km + (min(step_km, _VARYING_LIMIT_STEP_KM) if varying else step_km))
        return np.array(rings_km)

    @cached_property
    def _ring_lookup(self) -> np.ndarray:
        distances_km = (np.arange(math.ceil(self.rings_km[-1] / _LOOKUP_STEP_KM) + 1) + 0.5) * _LOOKUP_STEP_KM
        places = np.interp(distances_km, self.rings_km, np.arange(len(self.rings_km)))
        return np.minimum(places, len(self.rings_km) - 1.001).astype(np.float32)

    def ring_places(self, distance_km: np.ndarray) -> np.ndarray:
        """Ring numbers with fractions."""
        return self._ring_lookup.take((distance_km * (1 / _LOOKUP_STEP_KM)).astype(np.intp), mode="clip")

    def table(self, exceedance: Exceedance, progress: Progress) -> np.ndarray:
        """K as (rings × sectors, columns). Azimuths run from the right of the strike, by way of the strike itself."""

        def tabulate() -> np.ndarray:
            table = np.zeros((len(self.rings_km), self.sectors, exceedance.columns), dtype=np.float32)
            for shapes in self.shapes:
                for halves in self._halves(shapes, exceedance, progress):
                    turns = np.zeros((self.sectors, *halves.shape[1:3]), dtype=np.float32)
                    for shape, strike_deg, weight in shapes.strikes:
                        turns[:, shape] += weight * _turning(halves.shape[2] - 1, strike_deg, self.sectors)
                    table += turns.reshape(self.sectors, -1) @ halves.reshape(len(table), -1, exceedance.columns)
            return in_single_precision(table.reshape(-1, exceedance.columns))

        return exceedance.cache.get((exceedance.key, self.points), tabulate)

    def _halves(self, shapes: Shapes, exceedance: Exceedance, progress: Progress) -> list[np.ndarray]:
        """Parts of K over half a turn, as (rings, shapes, azimuths, columns). Small ruptures need few azimuths."""
        by_arcs, halves = defaultdict(list), []
        for magnitude, share in self.counted:
            arcs = _arcs(_radius_km(shapes, magnitude), _MOST_ARCS if self.sectors > 1 else _MOST_ARCS_AVERAGED)
            by_arcs[arcs].append((magnitude, share))
        for arcs, members in by_arcs.items():
            angles, rings_km = np.linspace(0, np.pi, arcs + 1), self.rings_km[:, None, None]
            grids = np.broadcast_arrays(
                rings_km * np.sin(angles), rings_km * np.cos(angles), *(each[:, None] for each in shapes.setting)
            )
            along_km, across_km, *setting = (each.astype(np.float32).ravel() for each in grids)
            pairs, nodes = Pairs(along_km, across_km, Setting(*setting), shapes.sizing), np.arange(len(along_km))
            total = np.zeros((len(nodes), exceedance.columns), dtype=np.float32)
            for magnitude, share in members:
                progress(0.0)
                rates = np.full(len(nodes), share, dtype=np.float32)
                total += magnitude_sums(pairs, magnitude, rates, nodes, len(nodes), [exceedance])[0]
            halves.append(total.reshape(*grids[0].shape, -1))
        return halves


def _radius_km(shapes: Shapes, magnitude: float) -> float:
    return float(shapes.sizing.radius_km(magnitude, shapes.setting).max())


def _arcs(radius_km: float, most: int) -> int:
    if radius_km == 0:
        return 1
    return min(_FEWEST_ARCS * 2 ** max(math.ceil(math.log2(_ARCS_PER_KM * radius_km / _FEWEST_ARCS)), 0), most)


def _turning(arcs: int, strike_deg: float, sectors: int) -> np.ndarray:
    """(sectors, arcs + 1) weights that take half a turn about one strike to the kernel's azimuths."""
    if sectors == 1 or math.isnan(strike_deg):
        return np.tile(np.r_[0.5, np.ones(arcs - 1), 0.5] / arcs, (sectors, 1))
    turns = (np.arange(sectors) / sectors + strike_deg / 360) % 1
    places = 2 * arcs * np.minimum(turns, 1 - turns)
    return np.maximum(1 - np.abs(places[:, None] - np.arange(arcs + 1)), 0)
