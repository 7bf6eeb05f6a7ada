"""Points that differ only in place and rate share one table K of exceedance rates against the site's offset.

    λ(y) = Σ_point rate(point) K(site - point)
    K    = Σ_m Σ_plane Σ_depth share(m) weight(plane) weight(depth) P(Y > y | rupture, offset)

K is tabulated on rings and azimuths about the epicentre, and is interpolated linearly in both. With ruptures of any
strike, or of no size, it has rings alone.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ...errors import Progress
from ...geometry.sphere import RADIUS_KM
from ..exceedance import Exceedance, in_single_precision
from ..settings import Settings
from .rows import reach_km
from .runs import Run, runs_of
from .ruptures import Pairs, Setting, Sizing
from .terms import Terms

_RING_STEP, _RING_ORIGIN_KM = 0.04, 4.0  # rings are evenly spaced in ln(distance + origin)
_EDGE_STEP_KM, _EDGE_GROWTH = 0.15, 0.15  # and are closer where the maximum distance cuts K off
_VARYING_LIMIT_STEP_KM = 1.5
_LOOKUP_STEP_KM = 0.02
#: Arcs in half a turn. They grow as the root of the rupture's radius over the distance to it.
_ARCS, _ARCS_PER_ROOT, _MOST_ARCS_AVERAGED = np.array([6, 12, 24, 48, 96]), 26.0, 24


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


class Part(NamedTuple):
    """K for some shapes and magnitudes: terms over half a turn, and for bands of rings, what turns them into rows."""

    terms: Terms
    bands: list[tuple[slice, np.ndarray]]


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
    def radial(self) -> bool:
        return self.radius_km == 0 or bool(np.isnan(self.points.geometry[:, 0]).all())

    @cached_property
    def mirrored(self) -> bool:
        """Whether half a turn serves, as it does for one strike."""
        return not np.nan_to_num(self.points.geometry[:, 0] % 180).any()

    @cached_property
    def arcs(self) -> np.ndarray:
        """On each ring, in half a turn."""
        if self.radial:
            return np.zeros(len(self.rings_km), dtype=int)
        # Other strikes fall between the azimuths and are interpolated twice.
        return _arcs(self.radius_km, self.rings_km) * (1 if self.mirrored else 2)

    @cached_property
    def first_rows(self) -> np.ndarray:
        """Where each ring begins in the table, and where the last ends. A ring has both ends of its turn."""
        return np.r_[0, np.cumsum(self.arcs * (1 if self.mirrored else 2) + 1)]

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
        ln_km, ln_rings = np.log(distances_km + _RING_ORIGIN_KM), np.log(self.rings_km + _RING_ORIGIN_KM)
        places = np.interp(ln_km, ln_rings, np.arange(len(ln_rings)))
        return np.minimum(places, len(self.rings_km) - 1.001).astype(np.float32)

    def ring_places(self, distance_km: np.ndarray) -> np.ndarray:
        """Ring numbers with fractions."""
        return self._ring_lookup.take((distance_km * (1 / _LOOKUP_STEP_KM)).astype(np.intp), mode="clip")

    def tables(self, exceedances: Sequence[Exceedance], progress: Progress) -> list[np.ndarray]:
        """K as (azimuths of each ring in turn, columns). They run from the right of the strike towards the strike."""
        parts: list[Part] = []

        def tabulate(exceedance: Exceedance) -> np.ndarray:
            if not parts:
                magnitudes, shares = np.array(self.counted).T
                for shapes, run in product(self.shapes, runs_of(magnitudes, shares[None])):
                    parts.append(self._part(shapes, run, shares[run.columns], exceedances))
            table = np.zeros((self.first_rows[-1], exceedance.columns), dtype=np.float32)
            for terms, bands in parts:
                progress(0.0)
                sums, start = terms.sums(exceedance).astype(np.float32, copy=False), 0
                for rings, turns in bands:
                    end = start + (rings.stop - rings.start) * turns.shape[1]
                    turned = turns @ sums[start:end].reshape(-1, turns.shape[1], exceedance.columns)
                    table[self.first_rows[rings.start] : self.first_rows[rings.stop]] += turned.reshape(
                        -1, exceedance.columns
                    )
                    start = end
            return in_single_precision(table)

        return [each.cache.get((each.key, self.points), partial(tabulate, each)) for each in exceedances]

    def _part(self, shapes: Shapes, run: Run, shares: np.ndarray, exceedances: Sequence[Exceedance]) -> Part:
        arcs = _arcs(_radius_km(shapes, float(run.nodes[-1])), self.rings_km)
        arcs = np.minimum(arcs, _MOST_ARCS_AVERAGED) if self.radial else arcs
        ends, bands, grids = [0, *(np.flatnonzero(np.diff(arcs) | np.diff(self.arcs)) + 1).tolist(), len(arcs)], [], []
        for rings in map(slice, ends, ends[1:]):
            count = int(arcs[rings.start])
            angles, rings_km = np.linspace(0, np.pi, count + 1), self.rings_km[rings, None, None]
            grid = np.empty((6, len(rings_km), len(shapes.setting.dip_deg), count + 1), dtype=np.float32)
            grid[0], grid[1] = rings_km * np.sin(angles), rings_km * np.cos(angles)
            grid[2:] = np.array(shapes.setting)[:, None, :, None]
            layout = int(self.arcs[rings.start]), int(np.diff(self.first_rows)[rings.start])
            turns = np.zeros((layout[1], *grid.shape[2:]), dtype=np.float32)
            for shape, strike_deg, weight in shapes.strikes:
                turns[:, shape] += weight * _turning(count, strike_deg, *layout)
            bands.append((rings, turns.reshape(len(turns), -1)))
            grids.append(grid.reshape(6, -1))
        along_km, across_km, *setting = np.hstack(grids)
        pairs, nodes = Pairs(along_km, across_km, Setting(*setting), shapes.sizing), np.arange(len(along_km))
        rates = np.repeat(shares.astype(np.float32)[:, None], len(nodes), axis=1)
        return Part(Terms(pairs, run, rates, (nodes, len(nodes)), exceedances), bands)


def _radius_km(shapes: Shapes, magnitude: float) -> float:
    return float(shapes.sizing.radius_km(magnitude, shapes.setting).max())


def _arcs(radius_km: float, rings_km: np.ndarray) -> np.ndarray:
    """On each ring."""
    if radius_km == 0:
        return np.ones(len(rings_km), dtype=int)
    ratio = np.minimum(rings_km, radius_km) / np.hypot(np.maximum(rings_km - radius_km, 0), _RING_ORIGIN_KM)
    return _ARCS[np.searchsorted(_ARCS[:-1], _ARCS_PER_ROOT * np.sqrt(ratio))]


@lru_cache(maxsize=256)
def _turning(arcs: int, strike_deg: float, table_arcs: int, azimuths: int) -> np.ndarray:
    """(azimuths, arcs + 1) weights that take half a turn about one strike to the azimuths of a ring of the table."""
    if table_arcs == 0 or math.isnan(strike_deg):
        return np.tile(np.r_[0.5, np.ones(arcs - 1), 0.5] / arcs, (azimuths, 1))
    turns = (np.arange(azimuths) / (2 * table_arcs) + strike_deg / 360) % 1
    places = 2 * arcs * np.minimum(turns, 1 - turns)
    return np.maximum(1 - np.abs(places[:, None] - np.arange(arcs + 1)), 0)
