"""A zone as a grid of point sources: OpenQuake's grid, or one on the surface of a zone that dips."""

from __future__ import annotations

import math
import threading
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ...errors import InputError
from ...geometry import sphere
from ...geometry.antimeridian import wrapped
from ...language import tr
from ..sources import PointSet, Zone
from .dipping import dipping_grid, in_steps, surface_depths_km, surface_planes
from .outline import corners, inside
from .sets import own_geometry, set_of_arrays

_EDGE_STEP_KM = 100.0
_MAGNITUDE_STEP = 0.25
_MOST_POINTS = 3_000_000
_KEPT_FIELDS = ("planes", "layer_km", "depths_km", "scaling", "aspect_ratio", "region", "shift_hypocentres")

_made: WeakKeyDictionary[Zone, PointSet] = WeakKeyDictionary()
_lock = threading.Lock()


def as_points(zone: Zone) -> PointSet:
    """For a zone with `mesh_km` or `vertex_depths_km`. It is the same set each time, so that it keeps its tables."""
    with _lock:
        if zone not in _made:
            _made[zone] = _as_points(zone)
        return _made[zone]


def _as_points(zone: Zone) -> PointSet:
    if zone.mesh_km:
        epicentres = job_grid(zone, zone.mesh_km)
        shares = np.full(len(epicentres), 1 / len(epicentres))
    else:
        epicentres, shares = dipping_grid(zone)
    magnitudes, rates = zone.magnitudes.nodes(_MAGNITUDE_STEP)
    fields = {name: getattr(zone, name) for name in _KEPT_FIELDS}
    if zone.vertex_depths_km is None:
        return set_of_arrays(
            zone.id, epicentres, magnitudes, np.broadcast_to(rates * shares[0], (len(shares), len(rates))), **fields
        )
    if zone.along_surface:
        return _along_surface(zone, epicentres, shares, fields)
    depth_km, half_km = surface_depths_km(zone, epicentres), (zone.layer_km[1] - zone.layer_km[0]) / 2
    if all(plane.strike_deg is None for plane in zone.planes):
        depth_km = in_steps(depth_km, shares)
    # The layer keeps its thickness and is centred on the surface, unless that would lift it above the ground.
    upper_km = np.maximum(depth_km - half_km, 0)
    depths_km = np.column_stack([depth_km, upper_km, upper_km + 2 * half_km])
    own = own_geometry(np.zeros((len(shares), 3)), depths_km, shares)
    fields |= {name: own[name] for name in ("own_depths_km", "depths_km", "layer_km")}
    return set_of_arrays(zone.id, epicentres, magnitudes, np.outer(shares, rates), **fields)


def _along_surface(zone: Zone, epicentres: np.ndarray, shares: np.ndarray, fields: dict[str, Any]) -> PointSet:
    """Each rupture lies in the plane that touches the surface at its hypocentre. Each rake has its own rows."""
    magnitudes, rates = zone.magnitudes.nodes(_MAGNITUDE_STEP)
    rows = np.tile(np.arange(len(shares)), len(zone.planes))
    rakes_deg, weights = np.repeat([(plane.rake_deg, plane.weight) for plane in zone.planes], len(shares), axis=0).T
    planes = np.column_stack([surface_planes(zone, epicentres)[rows], rakes_deg])
    depths_km = np.column_stack([surface_depths_km(zone, epicentres)[rows], np.tile(zone.layer_km, (len(rows), 1))])
    shares = shares[rows] * weights
    fields = fields | own_geometry(planes, depths_km, shares)
    return set_of_arrays(zone.id, epicentres[rows], magnitudes, np.outer(shares, rates), **fields)


def job_grid(zone: Zone, spacing_km: float) -> np.ndarray:
    """OpenQuake's epicentres as unit vectors: rows `spacing_km` apart from the north-west corner of the zone's box.

    Each step along a row is the longitude gained by setting out due east on a great circle.
    """
    if zone.area_km2 > _MOST_POINTS * spacing_km**2:
        raise InputError(
            tr("Zone {id} would have over {most} points at a spacing of {spacing:g} km. Use a wider spacing.").format(
                id=zone.id, most=_MOST_POINTS, spacing=spacing_km
            )
        )
    rings = [_with_long_edges_cut(corners(path)) for path in zone.paths]
    longitude, latitude = sphere.to_degrees(np.concatenate(rings))
    middle = sphere.to_degrees(zone.circle[0])[0]
    longitude = middle + wrapped(longitude - middle)  # runs on across the date line
    west, east, south, north = longitude.min(), longitude.max(), latitude.min(), latitude.max()
    angle, rows = spacing_km / sphere.RADIUS_KM, []
    for row in np.arange(north, south, -math.degrees(angle)):
        columns = np.arange(west, east, math.degrees(math.atan2(math.tan(angle), math.cos(math.radians(row)))))
        rows.append(sphere.to_vectors(columns, np.full(len(columns), row)))
    grid = np.concatenate(rows)
    # Seen from far above the middle of the box, which decides for the points that lie on an edge.
    centre = sphere.to_vectors(np.array([west, east]), np.array([north, south])).sum(axis=0)
    plane = sphere.frames(*sphere.to_degrees(centre))[:2].T * sphere.RADIUS_KM
    grid = grid[inside([ring @ plane for ring in rings], grid @ plane)]
    if not len(grid):
        raise InputError(
            tr("Zone {id} holds no point of a grid of {spacing:g} km. Use a finer spacing.").format(
                id=zone.id, spacing=spacing_km
            )
        )
    return grid


def _with_long_edges_cut(ring: np.ndarray) -> np.ndarray:
    """Each edge in equal parts, one for each whole 100 km of its length."""
    vertices = [ring[:1]]
    for start, end in zip(ring, ring[1:]):
        length_km = float(sphere.arc_km(start, end))
        parts, angle = max(int(length_km / _EDGE_STEP_KM), 1), length_km / sphere.RADIUS_KM
        shares = np.arange(1, parts)[:, None] / parts
        vertices += [(np.sin((1 - shares) * angle) * start + np.sin(shares * angle) * end) / math.sin(angle), end[None]]
    return np.concatenate(vertices)
