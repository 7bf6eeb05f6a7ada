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
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from ..errors import Progress
from .exceedance import Demand, Exceedance, ground_order
from .overlap import PolarGrid, overlap
from .sources import Zone
from .zone_kernels import RING_STEP, ZoneKernels, needed_geometry, rupture_at, site_offsets_km, zone_grid

_VALUES_AT_ONCE = 4_000_000
_PAIRS_AT_ONCE = 40_000  # of a site and a vertex


class Ruptures(NamedTuple):
    """Earthquakes of one kind, with their distances from one site. Disaggregation adds these up."""

    magnitude: float
    rake_deg: float
    depth_km: np.ndarray | float
    model_distance_km: np.ndarray
    rupture_distance_km: np.ndarray
    rates: np.ndarray
    #: The fields of `Situation` that the model `needs`, each a number or an array like `rates`.
    geometry: Mapping[str, Any] = MappingProxyType({})


def zone_rates(zone: Zone, demands: Sequence[Demand], frames: np.ndarray, progress: Progress) -> list[np.ndarray]:
    """λ as (rows, columns) for each demand, from the sites' (sites, 3, 3) east, north and up vectors."""
    first = demands[0].exceedance
    polar_grid, periods = zone_grid(zone, first.settings, RING_STEP), len(first.settings.periods_s)
    size = polar_grid.rings * polar_grid.sectors * first.columns
    if periods > 1 and size > 3 * _VALUES_AT_ONCE:  # to bound the memory
        halves = (
            zone_rates(zone, [Demand(each.for_periods(half), rows) for each, rows in demands], frames, progress)
            for half in (slice(periods // 2), slice(periods // 2, None))
        )
        return [np.hstack(pair) for pair in zip(*halves)]
    rotated, rates, count = zone, [], max(1, 6 * _VALUES_AT_ONCE // size)
    if len(zone.planes) == 1 and zone.planes[0].strike_deg:
        # With the sectors counted from the strike, half of them mirror the others.
        strike = math.radians(zone.planes[0].strike_deg)
        cosine, sine = math.cos(strike), math.sin(strike)
        frames = np.einsum("ij,njk->nik", [[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]], frames)
        rotated = replace(zone, planes=(zone.planes[0]._replace(strike_deg=0.0),))
    kernels = ZoneKernels(rotated, polar_grid, progress)
    for start in range(0, len(demands), count):
        batch = demands[start : start + count]
        tables = [each.cache.get((each.key, zone), partial(kernels.tail_integrals, each)) for each, _ in batch]
        rates += integrate_over(zone, polar_grid, tables, [rows for _, rows in batch], frames, progress)
    return rates


def integrate_over(
    zone: Zone,
    polar_grid: PolarGrid,
    tail_integrals: Sequence[np.ndarray],
    rows: Sequence[np.ndarray],
    frames: np.ndarray,
    progress: Progress,
) -> list[np.ndarray]:
    """Each table's integral at its rows of the sites. The outline is walked once for them all."""
    rates = [np.empty((len(own), table.shape[1])) for own, table in zip(rows, tail_integrals)]
    first, count = ground_order(rows, len(frames)), max(1, _PAIRS_AT_ONCE // (50 + sum(map(len, zone.paths))))
    needed, row_of_site = (
        np.argsort(first, kind="stable")[: (first < len(rows)).sum()],
        np.full((len(rows), len(first)), -1),
    )
    for places, own in zip(row_of_site, rows):
        places[own] = np.arange(len(own))
    for start in range(0, len(needed), count):
        progress(0.0)
        block = needed[start : start + count]
        pieces = overlap(zone.paths, frames[block], polar_grid)
        for total, places, table in zip(rates, row_of_site[:, block], tail_integrals):
            if (chosen := np.flatnonzero(places >= 0)).size:
                total[places[chosen]] = pieces.integrate(table, chosen)
    return rates


def zone_ruptures(zone: Zone, exceedance: Exceedance, frame: np.ndarray) -> Iterator[Ruptures]:
    """The terms of λ at one site, for disaggregation."""
    settings = exceedance.settings
    polar_grid = zone_grid(zone, settings, RING_STEP / 8)  # fine, because a ring falls whole into one distance bin
    areas_km2 = overlap(zone.paths, frame[None], polar_grid).areas_km2(0)
    for (depth_km, depth_weight), plane in itertools.product(zone.depths_km, zone.planes):
        east_km, north_km = (offsets[areas_km2 > 0] for offsets in site_offsets_km(zone, plane, polar_grid, settings))
        azimuths = east_km.shape[1]
        shares = (
            np.repeat(areas_km2[areas_km2 > 0], azimuths) * depth_weight * plane.weight / (azimuths * zone.area_km2)
        )
        east_km, north_km = east_km.ravel(), north_km.ravel()
        for magnitude, rate in zip(*settings.magnitude_nodes(zone.magnitudes, 0.1)):
            rupture = rupture_at(zone, plane, depth_km, magnitude, settings)
            measures = exceedance.model.distance_for(magnitude), "rrup", settings.limit_measure
            model_km, rupture_km, tested_km = (rupture.distance_km(measure, east_km, north_km) for measure in measures)
            rates = rate * shares * (tested_km <= settings.limit_km(magnitude))
            geometry = needed_geometry(rupture, exceedance.model, east_km, north_km)
            yield Ruptures(magnitude, plane.rake_deg, rupture.hypocentre_km[2], model_km, rupture_km, rates, geometry)
