"""The exceedance rates, the ruptures and the reach of one source of any kind."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import Progress
from ..geometry import sphere
from .exceedance import Demand, Exceedance
from .fault_rates import fault_rates, fault_ruptures
from .points.areas import as_points
from .points.direct import point_ruptures
from .points.rates import point_rates
from .points.rows import point_reach_km
from .settings import Settings
from .sources import Fault, PointSet, Source, Surface, Zone
from .surfaces.faults import as_surface
from .surfaces.rates import surface_rates
from .surfaces.ruptures import surface_ruptures
from .zone_kernels import zone_reach_km
from .zone_rates import Ruptures, zone_rates, zone_ruptures

_MESH_MARGIN_KM = 20.0  # by which a mesh may overrun its outline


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
    if isinstance(source, Zone) and (source.mesh_km or source.vertex_depths_km is not None):
        return as_points(source)
    return as_surface(source) if isinstance(source, Fault) and source.mesh_km else source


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
