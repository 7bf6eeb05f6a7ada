"""A fault's exceedance rates. Ruptures float over its surface, in finer steps for nearer sites.

On a fault of length L and width W, a rupture of length l(m) and width w(m) starts anywhere that keeps it on the fault,
with equal chance: a km along the strike and d km down the dip. The annual rate of exceeding the level y is

    λ(y) = Σ_m Σ_rake rate(m) weight(rake) · mean of P(Y > y | m, distance(a, d), depth(d), rake)

with the mean over 0 ≤ a ≤ L - l and 0 ≤ d ≤ W - w, taken by Gauss-Legendre quadrature in each direction. P is in
`exceedance`, and is zero beyond the maximum distance. It is tested against the fault cases of Hale, Abrahamson and
Bozorgnia (2018), PEER report 2018/03.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..errors import Progress
from ..geometry import sphere
from ..motion.rupture import axes
from ..motion.scaling import rupture_size_km
from .exceedance import Exceedance, Settings
from .sources import Fault
from .zone_rates import Ruptures

# Steps between ruptures, as a share of the site's distance from the fault plus a few km.
_RELATIVE_STEP, _NEAR_KM = 0.25, 3.0
# PEER's reference programs float ruptures in steps of 50 m with both ends included, which gives the fault's edges the
# weight of a further half step. Following them matters only where the few ruptures at an edge are all that count.
_EDGE_KM = 0.025
_TERMS_AT_ONCE = 200_000
_MOST_RUPTURES = 4_000_000


class FloatingRuptures(NamedTuple):
    """Ruptures of one size: where they start along the fault and down it, and the annual rate of each."""

    length_km: float
    width_km: float
    along_km: np.ndarray  # (along,)
    down_km: np.ndarray  # (down,)
    weights: np.ndarray  # (along, down)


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
        self.down = axes(strike_deg, fault.planes[0].dip_deg)[1]
        self.length_km, self.width_km = float(self.vertex_distances_km[-1]), fault.width_km
        self.whole = FloatingRuptures(self.length_km, self.width_km, np.zeros(1), np.zeros(1), np.ones((1, 1)))

    def sites_km(self, frames: np.ndarray) -> np.ndarray:
        return np.column_stack(
            [*sphere.to_plane_km(self.origin, *sphere.to_degrees(frames[:, 2])), np.zeros(len(frames))]
        )

    def depths_km(self, ruptures: FloatingRuptures) -> np.ndarray:
        """Hypocentres are at the centres of the ruptures."""
        return self.top_km[0, 2] + (ruptures.down_km + ruptures.width_km / 2) * self.down[2]

    def distance_km(self, measure: str, sites_km: np.ndarray, ruptures: FloatingRuptures) -> np.ndarray:
        """(sites, along, down) distances from (sites, 3) positions: Rrup and Rjb are the least over the segments."""
        axes_used = np.array([1, 1, measure in ("rrup", "rhypo")])
        if measure in ("repi", "rhypo"):
            middles_km = ruptures.along_km + ruptures.length_km / 2
            above_km = np.column_stack(
                [np.interp(middles_km, self.vertex_distances_km, axis) for axis in self.top_km.T]
            )
            centres_km = (above_km[:, None] + np.outer(ruptures.down_km + ruptures.width_km / 2, self.down)) * axes_used
            return np.sqrt(sum((sites_km[:, axis, None, None] - centres_km[..., axis]) ** 2 for axis in range(3)))
        squares = np.full((len(sites_km), *ruptures.weights.shape), np.inf)
        for segment, (start_km, end_km) in enumerate(zip(self.vertex_distances_km, self.vertex_distances_km[1:])):
            # Starts rise, so the ruptures that reach this segment are consecutive.
            rows = slice(
                np.searchsorted(ruptures.along_km, start_km - ruptures.length_km),
                np.searchsorted(ruptures.along_km, end_km, "right"),
            )
            starts_km = ruptures.along_km[rows, None] - start_km
            along_km = np.maximum(starts_km, 0), np.minimum(starts_km + ruptures.length_km, end_km - start_km)
            along = (self.top_km[segment + 1] - self.top_km[segment]) / (end_km - start_km)
            down_km = ruptures.down_km, ruptures.down_km + ruptures.width_km
            nearest = _squared_distance(
                (sites_km - self.top_km[segment]) * axes_used, along, self.down * axes_used, along_km, down_km
            )
            np.minimum(squares[:, rows], nearest, out=squares[:, rows])
        return np.sqrt(np.maximum(squares, 0))


def fault_rates(fault: Fault, exceedance: Exceedance, frames: np.ndarray, progress: Progress) -> np.ndarray:
    """λ as (sites, columns), for the sites' (sites, 3, 3) east, north and up vectors."""
    settings, surface = exceedance.settings, FaultPanels(fault)
    sites_km = surface.sites_km(frames)
    steps_km = _steps_km(surface, sites_km, settings)
    rates = np.zeros((len(frames), exceedance.columns))
    for step_km in np.unique(steps_km[~np.isnan(steps_km)]):
        group = np.flatnonzero(steps_km == step_km)
        for magnitude, rake_deg, ruptures in _floating_ruptures(fault, surface, step_km, settings):
            depths_km, table_index = np.unique(
                surface.depths_km(ruptures).round() * exceedance.model.uses_depth, return_inverse=True
            )
            tables = np.concatenate([exceedance.table(magnitude, rake_deg, depth_km) for depth_km in depths_km])
            table_index = np.tile(table_index, len(ruptures.along_km))
            for block in np.array_split(
                group, min(len(group), 1 + len(group) * ruptures.weights.size // _TERMS_AT_ONCE)
            ):
                progress(0.0)
                measure = exceedance.model.distance_for(magnitude)
                distance_km, weights = (
                    array.reshape(len(block), -1)
                    for array in _distances_and_rates(surface, measure, sites_km[block], ruptures, settings)
                )
                rates[block] += exceedance.weighted_sum(distance_km, weights, tables, table_index)
    return rates


def fault_ruptures(fault: Fault, exceedance: Exceedance, frame: np.ndarray) -> Iterator[Ruptures]:
    """The terms of λ at one site, for disaggregation."""
    settings, surface = exceedance.settings, FaultPanels(fault)
    site_km = surface.sites_km(frame[None])
    (step_km,) = _steps_km(surface, site_km, settings)
    if np.isnan(step_km):
        return
    for magnitude, rake_deg, ruptures in _floating_ruptures(fault, surface, step_km / 4, settings):
        (model_km,), (rates,) = _distances_and_rates(
            surface, exceedance.model.distance_for(magnitude), site_km, ruptures, settings
        )
        (rupture_km,) = surface.distance_km("rrup", site_km, ruptures)
        depths_km = surface.depths_km(ruptures)
        for column in range(len(depths_km)) if exceedance.model.uses_depth else [slice(None)]:
            arrays = (array[:, column].ravel() for array in (model_km, rupture_km, rates))
            yield Ruptures(magnitude, rake_deg, float(np.mean(depths_km[column])), *arrays)


def _distances_and_rates(
    surface: FaultPanels, measure: str, sites_km: np.ndarray, ruptures: FloatingRuptures, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """(sites, along, down) distances, and rates that are zero beyond the maximum distance."""
    distance_km = rjb_km = surface.distance_km(measure, sites_km, ruptures)
    if measure != "rjb" and distance_km.max() > settings.maximum_distance_km:
        rjb_km = surface.distance_km("rjb", sites_km, ruptures)
    return distance_km, ruptures.weights * (rjb_km <= settings.maximum_distance_km)


def _steps_km(surface: FaultPanels, sites_km: np.ndarray, settings: Settings) -> np.ndarray:
    """A power of two for each site, so that sites go in groups; NaN beyond reach."""
    rjb_km = surface.distance_km("rjb", sites_km, surface.whole).ravel()
    steps_km = 2 ** np.floor(np.log2(_RELATIVE_STEP * (rjb_km + _NEAR_KM))) / (settings.fault_refinement)
    return np.where(rjb_km <= settings.maximum_distance_km, steps_km, np.nan)


def _floating_ruptures(
    fault: Fault, surface: FaultPanels, step_km: float, settings: Settings
) -> Iterator[tuple[float, float, FloatingRuptures]]:
    """Each magnitude and rake, with its ruptures."""
    scaling = fault.scaling if settings.finite_ruptures else "point"
    magnitudes, rates = settings.magnitude_nodes(fault.magnitudes, 0.1)
    most = math.isqrt(_MOST_RUPTURES // max(len(magnitudes), 1))
    for magnitude, rate in zip(magnitudes, rates):
        for plane in fault.planes:
            size_km = rupture_size_km(
                scaling, magnitude, plane.rake_deg, fault.aspect_ratio, surface.width_km, surface.length_km
            )
            along_km, along_weights = _start_positions(surface.length_km - size_km[0], step_km, most)
            down_km, down_weights = _start_positions(
                surface.width_km - size_km[1], step_km, most if settings.sharp else 40
            )
            weights = rate * plane.weight * np.outer(along_weights, down_weights)
            yield magnitude, plane.rake_deg, FloatingRuptures(*size_km, along_km, down_km, weights)


def _start_positions(floating_range_km: float, step_km: float, most: int) -> tuple[np.ndarray, np.ndarray]:
    """Quadrature nodes in km, about `step_km` apart, and weights that sum to 1, for a range of L - l or W - w.

    The range is widened by `_EDGE_KM` at both ends, and a node beyond the fault is moved to its edge.
    """
    shares, weights = _gauss_legendre(min(math.ceil(floating_range_km / (2 * step_km) - 1e-9), most // 2))
    return np.clip(shares * (floating_range_km + 2 * _EDGE_KM) - _EDGE_KM, 0, floating_range_km), weights


@lru_cache(maxsize=1024)
def _gauss_legendre(count: int) -> tuple[np.ndarray, np.ndarray]:
    """The two-point rule on `count` equal panels of 0 to 1: nodes at ± 1 / (2√3) of a panel from its middle."""
    if count < 1:
        return np.zeros(1), np.ones(1)
    shares = (np.arange(count)[:, None] + 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)) / count
    return shares.ravel(), np.full(2 * count, 0.5 / count)


def _squared_distance(
    offsets_km: np.ndarray,
    along: np.ndarray,
    down: np.ndarray,
    along_km: tuple[np.ndarray, np.ndarray],
    down_km: tuple[np.ndarray, np.ndarray],
) -> np.ndarray:
    """The least ``|offset - a · along - d · down|²`` with a and d between their limits, as (sites, along, down).

    `offsets_km` is (sites, 3). The limits of a are (along, 1), and those of d (down,). `along` is a unit vector;
    `down` need be neither a unit nor at right angles to it.
    """
    skew, down_square = along @ down, max(down @ down, 1e-12)
    on_along, on_down = (offsets_km @ along)[:, None, None], (offsets_km @ down)[:, None, None]
    # Clamping a, then the best d for it, then the best a for that, reaches the minimum of a convex quadratic in a box.
    a = np.clip((on_along * down_square - on_down * skew) / max(down_square - skew**2, 1e-12), *along_km)
    d = np.clip((on_down - a * skew) / down_square, *down_km)
    a = np.clip(on_along - d * skew, *along_km)
    offset_square = (offsets_km**2).sum(axis=1)[:, None, None]
    return offset_square + a * (a - 2 * on_along + 2 * skew * d) + d * (d * down_square - 2 * on_down)
