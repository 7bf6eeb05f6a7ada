"""K of `zone_rates`, the rate that a km² of a zone causes at a site, and the polar grid on which it is tabulated."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ..compute.parallel import ArrayCache
from ..errors import Progress
from ..motion.model import GroundMotionModel
from ..motion.rupture import Rectangle
from ..motion.scaling import rupture_size_km
from ..motion.situation import FURTHER_DISTANCES
from .exceedance import Exceedance, TableTerms, in_single_precision
from .motion_sums import sum_exceedances
from .overlap import PolarGrid
from .settings import Settings
from .sources import Plane, Zone
from .zone_widths import mean_width_km, narrowest_km

RING_STEP = 0.045
_SECTORS, _MOST_SECTORS = 36, 360
_FINEST_ARC_KM, _WIDEST_ARC_KM, _ARCS_ACROSS_ZONE = 3.0, 20.0, 4
NARROW_KM = 7.0
_AZIMUTHS_AVERAGED = 24  # for ruptures of any strike
_VALUES_AT_ONCE = 4_000_000
_STACKED_BYTES = 48 * 2**20
_stacks: WeakKeyDictionary[ArrayCache, ArrayCache] = WeakKeyDictionary()  # beside each study's cache
#: The magnitude, rake, depth and shape of some tables.
_Kinds = list[tuple[tuple[float, float, float], dict[str, float]]]
_Batch = tuple[_Kinds, TableTerms]


class ZoneKernels:
    """K for one set of settings. A model's distances are kept for its next ground."""

    def __init__(self, zone: Zone, polar_grid: PolarGrid, progress: Progress) -> None:
        self.zone, self.polar_grid, self.progress = zone, polar_grid, progress
        self.mirrored = polar_grid.sectors > 1 and all(plane.strike_deg == 0 for plane in zone.planes)
        by_ring = np.arange(polar_grid.rings * polar_grid.sectors).reshape(polar_grid.rings, -1)
        self.cells = by_ring[:, : polar_grid.sectors // 2 if self.mirrored else None].ravel()
        self._kept: tuple[GroundMotionModel | None, list[_Batch]] = None, []

    def of(self, exceedance: Exceedance) -> np.ndarray:
        """(rings, sectors, columns), but of the first half of the sectors only if the others mirror them."""
        kernel = np.zeros((len(self.cells), exceedance.columns), float if self._narrow else np.float32)
        tabulated = exceedance.model.needs.isdisjoint(FURTHER_DISTANCES)
        for sums in self._from_tables(exceedance) if tabulated else self._from_motions(exceedance):
            self.progress(0.0)
            kernel += sums
        kernel *= self.zone.magnitudes.rate / self.zone.area_km2
        return kernel.reshape(self.polar_grid.rings, -1, exceedance.columns)

    def tail_integrals(self, exceedance: Exceedance) -> np.ndarray:
        """As `PolarGrid.tail_integrals` gives them."""
        kernel, polar_grid = self.of(exceedance), self.polar_grid
        integrals = replace(polar_grid, sectors=kernel.shape[1]).tail_integrals(kernel)
        integrals = integrals if self._narrow else in_single_precision(integrals)
        if not self.mirrored:
            return integrals
        by_ring = integrals.reshape(polar_grid.rings + 1, -1, exceedance.columns)
        return np.concatenate([by_ring, by_ring[:, ::-1]], axis=1).reshape(-1, exceedance.columns)

    @cached_property
    def _narrow(self) -> bool:
        """A narrow zone's near and far edges almost cancel, which takes double precision."""
        return mean_width_km(self.zone) < NARROW_KM

    def _from_tables(self, exceedance: Exceedance) -> Iterator[np.ndarray]:
        known, kept, size = self._kept[0] is exceedance.model, [], 0
        for kinds, terms in self._kept[1] if known else self._batches(exceedance):
            if (size := size + terms.rows.size) < _VALUES_AT_ONCE:
                kept.append((kinds, terms))
            yield terms.sums(_stacked(exceedance, kinds))
        self._kept = (exceedance.model, kept) if size < _VALUES_AT_ONCE else (None, [])

    def _batches(self, exceedance: Exceedance) -> Iterator[_Batch]:
        most = max(1, _VALUES_AT_ONCE // (exceedance.nodes * exceedance.columns))
        for ruptures in self._ruptures(exceedance):
            while batch := list(itertools.islice(ruptures, most)):
                kinds, shapes, distances_km, weights = zip(*batch)
                table_index = np.repeat(np.arange(len(batch)), weights[0].shape[1])
                terms = exceedance.table_terms(np.hstack(distances_km), np.hstack(weights), table_index)
                yield list(zip(kinds, shapes)), terms

    def _from_motions(self, exceedance: Exceedance) -> Iterator[np.ndarray]:
        for (magnitude, *kind), geometry, distance_km, weights in itertools.chain(*self._ruptures(exceedance)):
            situation = exceedance.situation(magnitude, distance_km, *kind, **geometry)
            yield sum_exceedances(exceedance, situation, weights, np.arange(len(weights) + 1) * weights.shape[1])

    def _ruptures(self, exceedance: Exceedance) -> Iterator[Iterator[tuple[Any, ...]]]:
        """For each depth and plane, each magnitude's kind, geometry, and (cells, azimuths) distances and shares."""
        zone, model, settings = self.zone, exceedance.model, exceedance.settings
        nodes = np.column_stack(settings.magnitude_nodes(zone.magnitudes)).tolist()

        def by_magnitude(depth_km: float, weight: float, plane: Plane) -> Iterator[tuple[Any, ...]]:
            offsets = site_offsets_km(zone, plane, self.polar_grid, settings)
            east_km, north_km = (each[self.cells].astype(np.float32) for each in offsets)
            weight *= plane.weight / (east_km.shape[1] * zone.magnitudes.rate)
            for magnitude, rate in nodes:
                rupture, measure = rupture_at(zone, plane, depth_km, magnitude, settings), model.distance_for(magnitude)
                tested_km = distance_km = rupture.distance_km(measure, east_km, north_km).astype(np.float32, copy=False)
                if measure != settings.limit_measure:
                    tested_km = rupture.distance_km(settings.limit_measure, east_km, north_km)
                shares = (tested_km <= settings.limit_km(magnitude)) * np.float32(rate * weight)
                kind = magnitude, plane.rake_deg, float(rupture.hypocentre_km[2])
                yield kind, needed_geometry(rupture, model, east_km, north_km), distance_km, shares

        return (by_magnitude(*depth, plane) for depth, plane in itertools.product(zone.depths_km, zone.planes))


def _stacked(exceedance: Exceedance, kinds: _Kinds) -> np.ndarray:
    """The tables one after another. The zones of a model often have the same ones.

    A stack only copies tables that the study keeps, and a large model has hundreds, so just the latest are kept.
    """
    read = 3 if exceedance.model.uses_depth else 2  # of a magnitude, a rake and a depth
    key = exceedance.key, tuple((*kind[:read], *shape.items()) for kind, shape in kinds)
    stacks = _stacks.setdefault(exceedance.cache, ArrayCache(_STACKED_BYTES))
    return stacks.get(key, lambda: np.concatenate([exceedance.table(*kind, **shape) for kind, shape in kinds]))


def zone_reach_km(zone: Zone, settings: Settings) -> float:
    """How far from the zone its earthquakes count."""
    sizes = [_size_km(zone, plane, zone.magnitudes.limits[1], settings) for plane in zone.planes]
    return settings.maximum_distance_km + max(np.hypot(length / 2, width) for length, width in sizes)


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


def site_offsets_km(
    zone: Zone, plane: Plane, polar_grid: PolarGrid, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """Where the site lies from an epicentre in each cell, as km east and north of shape (cells, azimuths).

    Averaging over every strike is the same as fixing the strike and averaging over the site's azimuth.
    """
    if plane.strike_deg is not None or not _is_finite(zone, settings):
        east_km, north_km = (-centres[:, None] for centres in polar_grid.centres_km(polar_grid.sectors))
    else:
        around = polar_grid.centres_km(_AZIMUTHS_AVERAGED)
        east_km, north_km = (  # those to the south mirror those to the north
            np.repeat(each.reshape(polar_grid.rings, -1)[:, : _AZIMUTHS_AVERAGED // 2], polar_grid.sectors, axis=0)
            for each in around
        )
    return east_km, north_km


def _is_finite(zone: Zone, settings: Settings) -> bool:
    return settings.finite_ruptures and zone.scaling != "point"


def _size_km(zone: Zone, plane: Plane, magnitude: float, settings: Settings) -> tuple[float, float]:
    scaling = zone.scaling if settings.finite_ruptures else "point"
    return rupture_size_km(scaling, magnitude, plane.rake_deg, zone.aspect_ratio, zone.widest_km(plane))


def rupture_at(zone: Zone, plane: Plane, depth_km: float, magnitude: float, settings: Settings) -> Rectangle:
    size_km = _size_km(zone, plane, magnitude, settings)
    rupture = Rectangle.around(depth_km, plane.strike_deg or 0.0, plane.dip_deg, size_km, zone.layer_km)
    return replace(rupture, hypocentre_km=tuple(rupture.point_km(0.5, 0.5))) if zone.shift_hypocentres else rupture


def needed_geometry(
    rupture: Rectangle, model: GroundMotionModel, east_km: np.ndarray, north_km: np.ndarray
) -> dict[str, Any]:
    """The further distances and the shape that the model `needs`."""
    further = model.needs.intersection(FURTHER_DISTANCES)
    geometry = {name: rupture.distance_km(name[:-3], east_km, north_km) for name in further}
    return geometry | {name: value for name, value in rupture.shape.items() if name in model.needs}
