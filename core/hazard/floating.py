"""Where a fault's floating ruptures start: nodes and weights of the mean over the starts, for sites at some distance.

Along the strike, every rupture that covers a site's nearest point is about as far from the site. On either side of
those the distance grows with the gap x, smoothly in ln(x + distance). Each of the three parts gets a few of Gauss's
nodes, so the nearest ruptures, which alone make the end of a truncated curve, have their exact weight. Where that does
not hold (a winding trace, distances to the hypocentre, no scatter) the nodes are evenly spaced, and many more.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ..compute.ranges import ranges
from ..motion.scaling import rupture_size_km
from .fault_panels import FaultPanels, Patches
from .settings import Settings
from .sources import Fault

# Even steps, as a share of the scale: a site's distance from the fault plus a few km.
_RELATIVE_STEP, NEAR_KM = 0.25, 3.0
_LEAST_RANGE = 0.1  # of the scale: one node serves a shorter range
# PEER's reference programs float ruptures in steps of 50 m with both ends included, which gives the fault's edges the
# weight of a further half step. Following them matters only where the few ruptures at an edge are all that count.
_EDGE_KM = 0.025
_MOST_RUPTURES, _MOST_DOWN = 4_000_000, 40
_TERMS_AT_ONCE = 20_000


class Sizes(NamedTuple):
    """Each magnitude and rake of a fault, with its annual rate and the size of its ruptures."""

    magnitude: np.ndarray
    rake_deg: np.ndarray
    rate: np.ndarray
    length_km: np.ndarray
    width_km: np.ndarray

    @classmethod
    def of(cls, fault: Fault, surface: FaultPanels, settings: Settings, step: float) -> Sizes:
        scaling, rows = fault.scaling if settings.finite_ruptures else "point", []
        for magnitude, rate in np.column_stack(settings.magnitude_nodes(fault.magnitudes, step)).tolist():
            for plane in fault.planes if settings.limit_km(magnitude) >= 0 else ():
                size_km = rupture_size_km(
                    scaling, magnitude, plane.rake_deg, fault.aspect_ratio, surface.width_km, surface.length_km
                )
                rows.append((magnitude, plane.rake_deg, rate * plane.weight, *size_km))
        return cls(*np.reshape(rows, (-1, 5)).T)


class Rule(NamedTuple):
    """How a model lets the ruptures be sampled."""

    graded: bool  # along the strike, from each site's nearest point
    depth_counts: bool  # whether ruptures at several depths differ
    refinement: float


class FloatingRuptures:
    """The ruptures of some sizes. Terms run over the sizes, the nodes along the strike, then those down the dip."""

    def __init__(self, surface: FaultPanels, sizes: Sizes, along: np.ndarray, down: np.ndarray, flank: int) -> None:
        """`along` and `down` count each size's nodes. Where `along` is 0 it has `flank` in each of the three parts."""
        self.sizes, self._flank, self._graded = sizes, flank, along == 0
        self._range_km = np.maximum(surface.length_km - sizes.length_km, 0)
        along = np.where(self._graded, 3 * flank, along)
        self._starts_km, self._shares = _nodes(self._range_km, along, flank > 0)
        self._graded_nodes = np.repeat(self._graded, along)
        self.starts = np.concatenate([[0], np.cumsum(along * down)])  # of each size's terms
        self.size_index, place = ranges(0, along * down)
        along_index, down_index = np.divmod(place, down[self.size_index])
        self._along_index = along_index + (along.cumsum() - along)[self.size_index]
        down_index += (down.cumsum() - down)[self.size_index]
        down_km, down_shares = np.array(_nodes(surface.width_km - sizes.width_km, down, flank > 0))[:, down_index]
        self._rates = (sizes.rate[self.size_index] * down_shares).astype(np.float32)[:, None]
        self.down_km, self.length_km, self.width_km = np.array(
            [down_km, sizes.length_km[self.size_index], sizes.width_km[self.size_index]], np.float32
        )[..., None]

    def around(self, nearest_km: np.ndarray, distance_km: np.ndarray) -> tuple[Patches, np.ndarray]:
        """The ruptures and their rates, for sites this far from the fault, with their nearest points this far along."""
        starts_km, shares = np.array([self._starts_km, self._shares], np.float32)[..., None]
        if self._graded.any():
            starts_km, shares = np.repeat([starts_km, shares], len(nearest_km), axis=2)
            starts_km[self._graded_nodes], shares[self._graded_nodes] = _graded_nodes(
                self._range_km[self._graded], self.sizes.length_km[self._graded], nearest_km, distance_km, self._flank
            )
        patches = Patches(starts_km[self._along_index], self.down_km, self.length_km, self.width_km)
        return patches, shares[self._along_index] * self._rates


def floating_ruptures(
    surface: FaultPanels, sizes: Sizes, scale_km: float, rule: Rule, most_sizes: int
) -> Iterator[FloatingRuptures]:
    """In batches, for sites whose scale is at least this."""
    along_range, down_range = (
        (surface.length_km - sizes.length_km) / scale_km,
        (surface.width_km - sizes.width_km) / scale_km * rule.depth_counts,
    )
    if rule.graded:
        along, down = _gauss_count(along_range, rule.refinement), _gauss_count(down_range, rule.refinement**1.5)
        flank = math.ceil(math.sqrt(rule.refinement) * (0.6 + math.log1p(along_range.max(initial=0))))
        along[along > 3 * flank] = 0
    else:
        most, flank = math.isqrt(_MOST_RUPTURES // max(len(sizes.rate), 1)), 0
        along = _even_count(along_range * rule.refinement, most)
        down = _even_count(down_range * rule.refinement, most if rule.refinement > 100 else _MOST_DOWN)
    terms = np.where(along, along, 3 * flank) * down
    batches = (terms.cumsum() - terms) // _TERMS_AT_ONCE + np.arange(len(terms)) // most_sizes
    for batch in np.unique(batches):
        chosen = batches == batch
        yield FloatingRuptures(surface, Sizes(*(each[chosen] for each in sizes)), along[chosen], down[chosen], flank)


def _gauss_count(relative_range: np.ndarray, refinement: float) -> np.ndarray:
    """Gauss's nodes crowd at the ends of a range, where the nearest ruptures mostly are, so few are needed."""
    return np.clip(np.ceil(np.sqrt(relative_range.clip(0) * refinement / _LEAST_RANGE)), 1, _MOST_DOWN).astype(int)


def _even_count(relative_range: np.ndarray, most: int) -> np.ndarray:
    pairs = np.minimum(np.ceil(relative_range / (2 * _RELATIVE_STEP) - 1e-9), most // 2).astype(int)
    return np.maximum(2 * pairs, 1)


def _nodes(ranges_km: np.ndarray, counts: np.ndarray, whole: bool) -> tuple[np.ndarray, np.ndarray]:
    """The nodes of each range in turn, and their shares: Gauss's over the `whole` of it, or his two on equal panels.

    A range is widened by `_EDGE_KM` at both ends, and a node beyond the fault is moved to its edge.
    """
    owner, place = ranges(0, counts)
    ranges_km = np.maximum(ranges_km[owner], 0)
    if whole:
        shares, weights = np.hstack([_gauss_legendre(count) for count in counts.tolist()])[..., 0]
    else:
        weights = 1 / counts[owner]
        shares = np.where(weights < 1, (place // 2 + 0.5 + (place % 2 - 0.5) / math.sqrt(3)) * 2 * weights, 0.5)
    return np.clip(shares * (ranges_km + 2 * _EDGE_KM) - _EDGE_KM, 0, ranges_km), weights


def _graded_nodes(
    ranges_km: np.ndarray, lengths_km: np.ndarray, nearest_km: np.ndarray, distance_km: np.ndarray, flank: int
) -> tuple[np.ndarray, np.ndarray]:
    """Starts and shares as (sizes × 3 flank, sites)."""
    ranges_km, lengths_km = (each.astype(np.float32)[:, None, None] for each in (ranges_km, lengths_km))
    nearest_km, scale_km = nearest_km.astype(np.float32), distance_km.astype(np.float32) + NEAR_KM
    places, weights = _gauss_legendre(flank)
    low_km, high_km = (np.minimum(np.maximum(nearest_km - each, 0), ranges_km) for each in (lengths_km, 0))
    starts_km, spans_km = [low_km + (high_km - low_km) * places], [(high_km - low_km) * weights]
    for side, from_km, room_km in ((-1, low_km, low_km + _EDGE_KM), (1, high_km, ranges_km - high_km + _EDGE_KM)):
        growth = np.exp(np.log1p(room_km / scale_km) * places)
        starts_km.append(from_km + (growth - 1) * (side * scale_km))
        growth *= weights
        spans_km.append(growth * (room_km / growth.cumsum(axis=1)[:, -1:]))
    starts = np.minimum(np.maximum(np.concatenate(starts_km, axis=1), 0), ranges_km)
    shares = np.concatenate(spans_km, axis=1) / (ranges_km + 2 * _EDGE_KM)
    return starts.reshape(-1, len(nearest_km)), shares.reshape(-1, len(nearest_km))


@cache
def _gauss_legendre(count: int) -> np.ndarray:
    """Nodes on 0 to 1 and their weights, as (2, count, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return np.array([(nodes + 1) / 2, weights / 2], np.float32)[..., None]
