"""A zone's exceedance rates: tabulated once on a polar grid about a site, then integrated over the zone for each site.

Epicentres x are uniform over the zone's area A, so the annual rate of exceeding the level y is

    λ(y) = ∬ K(x - site) dA
    K    = Σ_m Σ_depth Σ_plane rate(m) weight(depth) weight(plane) P(Y > y | m, distance, depth, rake) / A

P is in `exceedance`, and is zero beyond the maximum distance. K is taken at the centre of each cell, and `overlap`
does the integral. It is tested against the area cases of Hale, Abrahamson and Bozorgnia (2018), PEER report 2018/03.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from ..errors import Progress
from ..motion.rupture import Rectangle
from ..motion.scaling import rupture_size_km
from .exceedance import Exceedance, Settings, in_single_precision
from .overlap import PolarGrid, overlap
from .sources import Plane, Zone
from .zone_widths import mean_width_km, narrowest_km

RING_STEP = 0.045
_SECTORS, _MOST_SECTORS = 36, 360
_FINEST_ARC_KM, _WIDEST_ARC_KM, _ARCS_ACROSS_ZONE = 3.0, 20.0, 4
NARROW_KM = 7.0
_AZIMUTHS_AVERAGED = 24  # for ruptures of any strike
_VALUES_AT_ONCE = 4_000_000
PAIRS_AT_ONCE = 40_000  # of a site and a vertex


class Ruptures(NamedTuple):
    """Earthquakes of one kind, with their distances from one site. Disaggregation adds these up."""

    magnitude: float
    rake_deg: float
    depth_km: float
    model_distance_km: np.ndarray
    rupture_distance_km: np.ndarray
    rates: np.ndarray
    #: The fields of `Situation` that the model `needs`, each a number or an array like `rates`.
    geometry: Mapping[str, Any] = MappingProxyType({})


def zone_reach_km(zone: Zone, settings: Settings) -> float:
    """How far from the zone its earthquakes count."""
    sizes = [_size_km(zone, plane, zone.magnitudes.limits[1], settings) for plane in zone.planes]
    return settings.maximum_distance_km + max(np.hypot(length / 2, width) for length, width in sizes)


def zone_rates(zone: Zone, exceedance: Exceedance, frames: np.ndarray, progress: Progress) -> np.ndarray:
    """λ as (sites, columns), for the sites' (sites, 3, 3) east, north and up vectors."""
    polar_grid, rotated = zone_grid(zone, exceedance.settings, RING_STEP), zone
    periods_s = exceedance.settings.periods_s
    if len(periods_s) > 1 and polar_grid.rings * polar_grid.sectors * exceedance.columns > 3 * _VALUES_AT_ONCE:
        halves = slice(len(periods_s) // 2), slice(len(periods_s) // 2, None)  # to bound the memory
        return np.hstack([zone_rates(zone, exceedance.for_periods(half), frames, progress) for half in halves])
    if len(zone.planes) == 1 and zone.planes[0].strike_deg:
        # With the sectors counted from the strike, half of them mirror the others.
        strike = math.radians(zone.planes[0].strike_deg)
        cosine, sine = math.cos(strike), math.sin(strike)
        frames = np.einsum("ij,njk->nik", [[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]], frames)
        rotated = replace(zone, planes=(zone.planes[0]._replace(strike_deg=0.0),))

    def tabulate() -> np.ndarray:
        tail_integrals = polar_grid.tail_integrals(zone_kernel(rotated, exceedance, polar_grid, progress))
        # A narrow zone's near and far edges almost cancel, which takes double precision.
        return tail_integrals if mean_width_km(zone) < NARROW_KM else in_single_precision(tail_integrals)

    tail_integrals = exceedance.cache.get((exceedance.key, zone), tabulate)
    sites_at_once = max(1, PAIRS_AT_ONCE // (50 + sum(map(len, zone.paths))))
    rates = np.empty((len(frames), exceedance.columns))
    for start in range(0, len(frames), sites_at_once):
        progress(0.0)
        block = slice(start, start + sites_at_once)
        rates[block] = overlap(zone.paths, frames[block], polar_grid).integrate(tail_integrals)
    return rates


def zone_ruptures(zone: Zone, exceedance: Exceedance, frame: np.ndarray) -> Iterator[Ruptures]:
    """The terms of λ at one site, for disaggregation."""
    settings = exceedance.settings
    polar_grid = zone_grid(zone, settings, RING_STEP / 8)  # fine, because a ring falls whole into one distance bin
    areas_km2 = overlap(zone.paths, frame[None], polar_grid).areas_km2(0)
    for (depth_km, depth_weight), plane in itertools.product(zone.depths_km, zone.planes):
        east_km, north_km = (offsets[areas_km2 > 0] for offsets in _site_offsets_km(zone, plane, polar_grid, settings))
        azimuths = east_km.shape[1]
        shares = (
            np.repeat(areas_km2[areas_km2 > 0], azimuths) * depth_weight * plane.weight / (azimuths * zone.area_km2)
        )
        east_km, north_km = east_km.ravel(), north_km.ravel()
        for magnitude, rate in zip(*settings.magnitude_nodes(zone.magnitudes, 0.1)):
            rupture = _rupture(zone, plane, depth_km, magnitude, settings)
            measures = exceedance.model.distance_for(magnitude), "rrup", "rjb"
            model_km, rupture_km, rjb_km = (rupture.distance_km(measure, east_km, north_km) for measure in measures)
            rates = rate * shares * (rjb_km <= settings.maximum_distance_km)
            yield Ruptures(magnitude, plane.rake_deg, depth_km, model_km, rupture_km, rates)


def zone_kernel(zone: Zone, exceedance: Exceedance, polar_grid: PolarGrid, progress: Progress) -> np.ndarray:
    """K as (rings, sectors, columns): the exceedance rate that a km² of the zone would cause from each cell."""
    settings, by_ring = (
        exceedance.settings,
        np.arange(polar_grid.rings * polar_grid.sectors).reshape(polar_grid.rings, -1),
    )
    mirrored = polar_grid.sectors > 1 and all(plane.strike_deg == 0 for plane in zone.planes)
    cells = by_ring[:, : polar_grid.sectors // 2 if mirrored else None].ravel()
    nodes = np.column_stack(settings.magnitude_nodes(zone.magnitudes))
    batches = np.array_split(
        nodes, min(len(nodes), 1 + len(nodes) * exceedance.nodes * exceedance.columns // _VALUES_AT_ONCE)
    )
    kernel: np.ndarray = np.zeros((len(cells), exceedance.columns))
    for (depth_km, depth_weight), plane, batch in itertools.product(zone.depths_km, zone.planes, batches):
        progress(0.0)
        east_km, north_km = (
            offsets[cells].astype(np.float32) for offsets in _site_offsets_km(zone, plane, polar_grid, settings)
        )
        distance_km, weights = np.empty((2, *east_km.shape, len(batch)), dtype=np.float32)
        for index, (magnitude, rate) in enumerate(batch):
            rupture = _rupture(zone, plane, depth_km, magnitude, settings)
            measure = exceedance.model.distance_for(magnitude)
            distance_km[..., index] = model_km = rupture.distance_km(measure, east_km, north_km)
            rjb_km = model_km if measure == "rjb" else rupture.distance_km("rjb", east_km, north_km)
            weights[..., index] = (rjb_km <= settings.maximum_distance_km) * np.float32(rate / zone.magnitudes.rate)
        tables = np.concatenate([exceedance.table(magnitude, plane.rake_deg, depth_km) for magnitude, _ in batch])
        azimuths = east_km.shape[1]
        sums = exceedance.weighted_sum(
            distance_km.reshape(len(cells), -1),
            weights.reshape(len(cells), -1),
            tables,
            np.tile(np.arange(len(batch)), azimuths),
        )
        kernel += sums * np.float64(depth_weight * plane.weight / azimuths)
    kernel = kernel.reshape(polar_grid.rings, -1, exceedance.columns) * (zone.magnitudes.rate / zone.area_km2)
    return np.concatenate([kernel, kernel[:, ::-1]], axis=1) if mirrored else kernel


def zone_grid(zone: Zone, settings: Settings, step: float) -> PolarGrid:
    oriented = _is_finite(zone, settings) and any(plane.strike_deg is not None for plane in zone.planes)
    reach_km, sectors = zone_reach_km(zone, settings), _SECTORS if oriented else 1
    # A zone that is narrower than a cell takes the cell's value wherever in it the zone lies, so it needs finer ones.
    refinement = max(min(NARROW_KM / mean_width_km(zone), 40), 4 if settings.sharp else 1)
    values = math.log(reach_km) / step * sectors * len(settings.periods_s) * len(settings.levels_g)
    refinement = max(min(refinement, 3 * _VALUES_AT_ONCE / values), 1)
    sector_refinement = round(refinement**0.4) if oriented else 1
    sectors = max(sectors * sector_refinement, _sectors_along_strike(zone, settings))
    return PolarGrid.covering(settings.maximum_distance_km, reach_km, sectors, step * sector_refinement / refinement)


def _sectors_along_strike(zone: Zone, settings: Settings) -> int:
    """As many as the longest rupture of a fixed strike needs, or 0 if the usual number serves.

    It passes close to the site from epicentres up to half its length away, so K has a ridge a few km wide along the
    strike. A sector's arc at that distance must resolve the ridge: finely where the zone is narrow, and at
    least roughly where it is wide, or the centres of the cells miss it.
    """
    fixed = [plane for plane in zone.planes if plane.strike_deg is not None]
    length_km = max((_size_km(zone, plane, zone.magnitudes.limits[1], settings)[0] for plane in fixed), default=0)
    if math.pi * length_km / _FINEST_ARC_KM <= _SECTORS or not _is_finite(zone, settings):
        return 0
    step_km = min(max(_FINEST_ARC_KM, narrowest_km(zone) / _ARCS_ACROSS_ZONE), _WIDEST_ARC_KM)
    return min(4 * math.ceil(math.pi * length_km / step_km / 4), _MOST_SECTORS)  # a multiple of 4, to be mirrored


def _site_offsets_km(
    zone: Zone, plane: Plane, polar_grid: PolarGrid, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Where the site lies from an epicentre in each cell, as km east and north of shape (cells, azimuths).

    Averaging over every strike is the same as fixing the strike and averaging over the site's azimuth.
    """
    if plane.strike_deg is not None or not _is_finite(zone, settings):
        east_km, north_km = (-centres[:, None] for centres in polar_grid.centres_km(polar_grid.sectors))
    else:
        around = polar_grid.centres_km(_AZIMUTHS_AVERAGED)
        east_km, north_km = (
            np.repeat(each.reshape(polar_grid.rings, -1), polar_grid.sectors, axis=0) for each in around
        )
    return east_km, north_km


def _is_finite(zone: Zone, settings: Settings) -> bool:
    return settings.finite_ruptures and zone.scaling != "point"


def _size_km(zone: Zone, plane: Plane, magnitude: float, settings: Settings) -> tuple[float, float]:
    scaling = zone.scaling if settings.finite_ruptures else "point"
    return rupture_size_km(scaling, magnitude, plane.rake_deg, zone.aspect_ratio, zone.widest_km(plane))


def _rupture(zone: Zone, plane: Plane, depth_km: float, magnitude: float, settings: Settings) -> Rectangle:
    size_km = _size_km(zone, plane, magnitude, settings)
    return Rectangle.around(depth_km, plane.strike_deg or 0.0, plane.dip_deg, size_km, zone.layer_km)
