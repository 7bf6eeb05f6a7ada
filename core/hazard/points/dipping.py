"""A zone with a depth at each vertex: the surface between them, and a grid that is fine enough for its depth."""

from __future__ import annotations

import math

import numpy as np

from ...errors import InputError
from ...geometry import sphere
from ...language import tr
from ..sources import Zone
from .outline import inside

_STEP_PER_DEPTH, _FINEST_KM, _COARSEST_KM = 0.15, 1.5, 10.0
_LEAST_POINTS, _MOST_POINTS = 400, 60_000
_HARMLESS_KM = 4.0  # a grid that is within about 1 % of the integral, even 2 km deep
_SLOPE_STEP_KM, _LEAST_DIP_DEG = 0.01, 0.1
_SAMPLES = 4  # along each side of a cell, to find the part of it that is in the zone
_DEPTH_STEP, _DEEP_KM = 0.06, 80.0  # steps are this share of the depth, down to there
_SAME_VERTEX_KM = 0.05


def _step_km(zone: Zone) -> float:
    return max(_wanted_step_km(zone), math.sqrt(zone.area_km2 / _MOST_POINTS))


def _wanted_step_km(zone: Zone) -> float:
    step_km = min(max(_STEP_PER_DEPTH * _vertices(zone)[:, 2].min(), _FINEST_KM), _COARSEST_KM)
    return min(step_km, math.sqrt(zone.area_km2 / _LEAST_POINTS))


def is_coarse(zone: Zone) -> bool:
    """Whether the limit on points widens the grid enough to show in the hazard."""
    return _step_km(zone) > max(_wanted_step_km(zone), _HARMLESS_KM)


def dipping_grid(zone: Zone) -> tuple[np.ndarray, np.ndarray]:
    """Epicentres as unit vectors, and their shares of the zone's area on the map.

    Cells are about a seventh of the least depth wide. Each stands at the centroid of its part inside the outline.
    """
    step_km = _step_km(zone)
    rings = [_flat_km(zone, path) for path in zone.paths]
    low, high = np.concatenate(rings).min(axis=0), np.concatenate(rings).max(axis=0)
    columns, rows = np.ceil((high - low) / step_km).astype(int) * _SAMPLES
    cells = []
    for first in range(0, rows, 32 * _SAMPLES):  # in strips, as a thin oblique zone fills little of its box
        column, row = (each.ravel() for each in np.meshgrid(np.arange(columns), first + np.arange(32 * _SAMPLES)))
        places_km = low + (np.column_stack([column, row]) + 0.5) * (step_km / _SAMPLES)
        kept = inside(rings, places_km)
        cell = np.unique((row // _SAMPLES * columns + column // _SAMPLES)[kept], return_inverse=True)[1]
        rays = np.column_stack([places_km[kept] / sphere.RADIUS_KM, np.ones(kept.sum())])
        # In the gnomonic projection a unit of the map covers 1 / |ray|³ of the sphere.
        weighted = rays / np.linalg.norm(rays, axis=1, keepdims=True) ** 4
        cells.append(np.column_stack([np.bincount(cell, axis) for axis in weighted.T]))
    sums = np.concatenate(cells) @ _frame(zone)
    areas = np.linalg.norm(sums, axis=1)
    return sums / areas[:, None], areas / areas.sum()


def surface_depths_km(zone: Zone, epicentres: np.ndarray) -> np.ndarray:
    """Kept between those of the vertices."""
    depths_km = _vertices(zone)[:, 2]
    return np.clip(_smooth_depths_km(zone, epicentres), depths_km.min(), depths_km.max())


def surface_planes(zone: Zone, epicentres: np.ndarray) -> np.ndarray:
    """The surface's strike and dip under each epicentre, as (epicentres, 2). It dips to the right of the strike."""
    frames, here_km = sphere.frames(*sphere.to_degrees(epicentres)), _smooth_depths_km(zone, epicentres)
    east, north = (
        (_smooth_depths_km(zone, epicentres + frames[:, axis] * _SLOPE_STEP_KM / sphere.RADIUS_KM) - here_km)
        / _SLOPE_STEP_KM
        for axis in (0, 1)
    )
    dip_deg = np.maximum(np.degrees(np.arctan(np.hypot(east, north))), _LEAST_DIP_DEG)
    return np.column_stack([(np.degrees(np.arctan2(east, north)) - 90) % 360, dip_deg])


def _smooth_depths_km(zone: Zone, epicentres: np.ndarray) -> np.ndarray:
    """The depths of the surface, by mean value coordinates (Hormann and Floater 2006; not checked against the paper).

        depth = Σ w_i depth_i / Σ w_i,    w_i = (tan(a_(i-1) / 2) + tan(a_i / 2)) / r_i

    r_i is the distance to vertex i, and a_i the signed angle that the edge from it subtends. The surface is smooth, is
    straight along each edge and is a plane if the vertices lie on one, for any outline, holes included.
    """
    vertices = _vertices(zone)
    known = sphere.to_vectors(vertices[:, 0], vertices[:, 1])
    places = _flat_km(zone, epicentres) @ [1, 1j]
    moments, weights = np.zeros((2, len(places)))
    for path in zone.paths:
        depths_km = _between_known(zone, path, sphere.arc_km(path[:, None], known), vertices[:, 2])
        ring = _flat_km(zone, path) @ [1, 1j]
        for index in range(len(ring) - 1):
            first, second = ring[index] - places, ring[index + 1] - places
            tangent = np.tan(np.angle(second * first.conj()) / 2)
            for offset, depth_km in ((first, depths_km[index]), (second, depths_km[index + 1])):
                weight = tangent / np.maximum(np.abs(offset), 1e-9)
                moments += weight * depth_km
                weights += weight
    return moments / weights


def in_steps(depths_km: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Each depth as the mean of a narrow band. Ruptures of any strike are costly, and those of a band share a table."""
    scaled = np.log1p(np.minimum(depths_km, _DEEP_KM)) + np.maximum(depths_km / _DEEP_KM - 1, 0)
    band = np.unique(np.round((scaled - scaled.min()) / _DEPTH_STEP), return_inverse=True)[1]
    return (np.bincount(band, shares * depths_km) / np.bincount(band, shares))[band]


def _between_known(zone: Zone, path: np.ndarray, gaps_km: np.ndarray, depths_km: np.ndarray) -> np.ndarray:
    """The depths of a ring's vertices. Those that were added along its edges lie between the stated ones."""
    stated = gaps_km.min(axis=1) <= _SAME_VERTEX_KM
    if stated[:-1].sum() < 3:
        raise InputError(
            tr("The depths of zone {id} are not at the vertices of its outline. Give each vertex a depth.").format(
                id=zone.id
            )
        )
    along_km = np.concatenate([[0], sphere.arc_km(path[:-1], path[1:]).cumsum()])
    return np.interp(along_km, along_km[stated], depths_km[gaps_km.argmin(axis=1)[stated]], period=along_km[-1])


def _vertices(zone: Zone) -> np.ndarray:
    return np.asarray(zone.vertex_depths_km, dtype=float)


def _frame(zone: Zone) -> np.ndarray:
    return sphere.frames(*sphere.to_degrees(zone.circle[0]))


def _flat_km(zone: Zone, vectors: np.ndarray) -> np.ndarray:
    """In the gnomonic projection, where great circles are straight."""
    local = vectors @ _frame(zone).T
    return sphere.RADIUS_KM * local[:, :2] / local[:, 2:]
