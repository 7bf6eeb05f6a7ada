"""How narrow a zone is, which decides how finely its earthquakes must be summed."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..geometry import sphere
from .sources import Zone

_PROBES = 200
# An arm counts once its two sides are this long together. The tip of an ordinary corner is shorter.
_ARM_SIDES_KM = 100.0


def mean_width_km(zone: Zone) -> float:
    """Twice the area over the perimeter, which is the width of a long strip."""
    return 2 * zone.area_km2 / sum(sphere.arc_km(ring[:-1], ring[1:]).sum() for ring in zone.paths)


@lru_cache(maxsize=256)  # a map asks again for each tile
def narrowest_km(zone: Zone) -> float:
    """The width of the zone's narrowest arm or part, and at most its mean width.

    From points evenly spaced along the outline, it is measured at right angles inward to the next edge.
    """
    longitude, latitude = map(float, sphere.to_degrees(zone.circle[0]))
    planar = (sphere.to_plane_km((longitude, latitude), *sphere.to_degrees(ring)) for ring in zone.paths)
    rings = [east_km + 1j * north_km for east_km, north_km in planar]
    starts, ends = np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])
    walked_km = np.abs(ends - starts).cumsum()
    step_km = walked_km[-1] / _PROBES
    at_km = (np.arange(_PROBES) + 0.5) * step_km
    edges = walked_km.searchsorted(at_km)
    along = (ends - starts)[edges] / np.abs(ends - starts)[edges]
    widths_km = _across_km(starts, ends, ends[edges] - along * (walked_km[edges] - at_km), along)
    return min(mean_width_km(zone), float(np.sort(widths_km)[min(int(_ARM_SIDES_KM / step_km), _PROBES - 1)]))


def _across_km(starts: np.ndarray, ends: np.ndarray, probes: np.ndarray, along: np.ndarray) -> np.ndarray:
    """Positions are complex numbers. For each probe they are turned so that its edge runs along x, below the zone."""
    first, last = ((points - probes[:, None]) * along[:, None].conj() for points in (starts, ends))
    crossing = (first.real > 0) != (last.real > 0)
    heights_km = first.imag + (last - first).imag * first.real / np.where(crossing, (first - last).real, 1)
    return np.where(crossing & (heights_km > 1e-6), heights_km, np.inf).min(axis=1)
