"""The exceedance rates of one source, and of each member of a family with the work that they can share."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ..errors import Progress
from ..geometry import sphere
from .exceedance import Demand, Exceedance, in_single_precision
from .fault_rates import fault_rates, fault_ruptures
from .magnitudes import incremental
from .overlap import PolarGrid
from .points.areas import as_points
from .points.rates import point_rates, point_ruptures
from .points.rows import point_reach_km
from .settings import Settings
from .source_branches import Family
from .sources import Fault, PointSet, Source, Surface, Zone
from .surfaces.faults import as_surface
from .surfaces.rates import surface_rates, surface_ruptures
from .zone_kernels import NARROW_KM, RING_STEP, ZoneKernels, zone_grid, zone_reach_km
from .zone_rates import Ruptures, integrate_over, zone_rates, zone_ruptures
from .zone_widths import mean_width_km

_MOST_TABULATED = 12_000_000  # values in a family's table
_MESH_MARGIN_KM = 20.0  # by which a mesh may overrun its outline
_MESHED: WeakKeyDictionary[Source, Source] = WeakKeyDictionary()


def source_rates(source: Source, demands: Sequence[Demand], frames: np.ndarray, progress: Progress) -> list[np.ndarray]:
    """(rows, columns) for each demand. They share periods, levels and distance limits."""
    if not demands:
        return []
    source = as_computed(source)
    if isinstance(source, PointSet):
        return point_rates(source, demands, frames, progress)
    if isinstance(source, Surface):
        return surface_rates(source, demands, frames, progress)
    if isinstance(source, Fault):
        return fault_rates(source, demands, frames, progress)
    if isinstance(source, Zone):
        return zone_rates(source, demands, frames, progress)
    raise TypeError(type(source))


def source_ruptures(source: Source, exceedance: Exceedance, frame: np.ndarray) -> Iterator[Ruptures]:
    """The terms of the rate at one site, for disaggregation."""
    source = as_computed(source)
    if isinstance(source, PointSet):
        return point_ruptures(source, exceedance, frame)
    if isinstance(source, Surface):
        return surface_ruptures(source, exceedance, frame)
    if isinstance(source, Fault):
        return fault_ruptures(source, exceedance, frame)
    if isinstance(source, Zone):
        return zone_ruptures(source, exceedance, frame)
    raise TypeError(type(source))


def as_computed(source: Source) -> Source:
    """A zone that dips or has a mesh is computed as points, and a fault that has a mesh as a surface."""
    if not _is_meshed(source):
        return source
    if source not in _MESHED:  # kept, because a source's identity keys its tables
        _MESHED.setdefault(source, _meshed(source))
    return _MESHED[source]


def _is_meshed(source: Source) -> bool:
    if isinstance(source, Zone):
        return bool(source.mesh_km) or source.vertex_depths_km is not None
    return isinstance(source, Fault) and bool(source.mesh_km)


def _meshed(source: Source) -> Source:
    if isinstance(source, Fault):
        return as_surface(source)
    if isinstance(source, Zone):
        return as_points(source)
    raise TypeError(type(source))


def within_reach(source: Source, settings: Settings, frames: np.ndarray) -> np.ndarray:
    """Whether the source may count at each site."""
    middle, radius_km = source.circle
    reach_km = radius_km + _reach_km(source, settings)
    return frames[:, 2] @ middle >= np.cos(min(reach_km / sphere.RADIUS_KM, np.pi))


def _reach_km(source: Source, settings: Settings) -> float:
    """How far from its paths a source counts."""
    if isinstance(source, Zone) and source.vertex_depths_km is None:
        return zone_reach_km(source, settings) + (source.mesh_km or 0)
    if isinstance(source, Fault):
        return settings.maximum_distance_km + source.width_km + (source.mesh_km or 0)
    if isinstance(source, Surface):
        return settings.maximum_distance_km + _MESH_MARGIN_KM
    points = as_points(source) if isinstance(source, Zone) else source
    if isinstance(points, PointSet):
        return point_reach_km(points, settings) + _MESH_MARGIN_KM
    raise TypeError(type(source))


def family_rates(family: Family, exceedance: Exceedance, frames: np.ndarray, progress: Progress) -> np.ndarray:
    """(sites, members, columns)."""
    zone = family.mean
    if isinstance(zone, Zone) and not _is_meshed(zone):
        polar_grid = zone_grid(zone, exceedance.settings, RING_STEP)
        if polar_grid.sectors == 1 and polar_grid.rings * len(family.members) * exceedance.columns < _MOST_TABULATED:
            return _zone_family_rates(zone, family, polar_grid, exceedance, frames, progress)
    rates = np.zeros((len(frames), len(family.members), exceedance.columns))
    per_earthquake: dict[Hashable, np.ndarray] = {}  # for members that differ only in their rate
    for index, member in enumerate(family.members):
        if (rate := member.magnitudes.rate) > 0:
            shape = tuple(replace(span, rate=round(span.rate / rate, 12)) for span in member.magnitudes.spans)
            if shape not in per_earthquake:
                (whole,) = source_rates(member, [Demand(exceedance, np.arange(len(frames)))], frames, progress)
                per_earthquake[shape] = whole / rate
            rates[:, index] = per_earthquake[shape] * rate
    return rates


def _zone_family_rates(
    zone: Zone, family: Family, polar_grid: PolarGrid, exceedance: Exceedance, frames: np.ndarray, progress: Progress
) -> np.ndarray:
    """K of `zone_rates` is tabulated once for each magnitude, and the outline is walked once for all the members."""

    def tabulate() -> np.ndarray:
        nodes = [exceedance.settings.magnitude_nodes(member.magnitudes) for member in family.members]
        magnitudes = np.unique(np.concatenate([magnitudes for magnitudes, _ in nodes]))
        rates = [np.bincount(np.searchsorted(magnitudes, own), each, len(magnitudes)) for own, each in nodes]
        singles = (replace(zone, magnitudes=incremental([magnitude], [1.0])) for magnitude in magnitudes.tolist())
        kernels = np.concatenate(
            [ZoneKernels(single, polar_grid, progress).of(exceedance) for single in singles], axis=1
        )
        tail_integrals = polar_grid.tail_integrals(np.array(rates) @ kernels)
        return tail_integrals if mean_width_km(zone) < NARROW_KM else in_single_precision(tail_integrals)

    tail_integrals = exceedance.cache.get((exceedance.key, family), tabulate)
    (rates,) = integrate_over(zone, polar_grid, [tail_integrals], [np.arange(len(frames))], frames, progress)
    return rates.reshape(len(frames), len(family.members), -1)
