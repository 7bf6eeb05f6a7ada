"""Geometry on a sphere of 6371 km, the Earth of ground-motion models and of published hazard results."""

from __future__ import annotations

import numpy as np

RADIUS_KM = 6371.0


def to_vectors(longitude: np.ndarray | float, latitude: np.ndarray | float) -> np.ndarray:
    """Unit vectors, with x, y, z along a new last axis."""
    east, north = np.radians(longitude), np.radians(latitude)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def unit(vectors: np.ndarray) -> np.ndarray:
    """Scaled to a length of one along the last axis. A zero vector stays zero."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)


def to_degrees(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def frames(longitude: np.ndarray | float, latitude: np.ndarray | float) -> np.ndarray:
    """The (..., 3, 3) unit vectors east, north and up at each place."""
    up = to_vectors(longitude, latitude)
    east = to_vectors(np.add(longitude, 90.0), np.zeros_like(latitude))
    return np.stack([east, np.cross(up, east), up], axis=-2)


def arc_km(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The distance between unit vectors."""
    return 2 * RADIUS_KM * np.arcsin(np.minimum(np.linalg.norm(first - second, axis=-1) / 2, 1))


def to_plane_km(
    origin: tuple[float, float], longitude: np.ndarray | float, latitude: np.ndarray | float
) -> tuple[np.ndarray, np.ndarray]:
    """East and north in the azimuthal equidistant projection."""
    east, north, up = np.moveaxis(to_vectors(longitude, latitude) @ frames(*origin).T, -1, 0)
    sine = np.maximum(np.hypot(east, north), 1e-30)
    scale_km = RADIUS_KM * np.arctan2(sine, up) / sine
    return east * scale_km, north * scale_km


def from_plane_km(
    origin: tuple[float, float], east_km: np.ndarray | float, north_km: np.ndarray | float
) -> tuple[np.ndarray, np.ndarray]:
    """Longitude and latitude: the inverse of `to_plane_km`."""
    angle = np.hypot(east_km, north_km) / RADIUS_KM
    scale = np.sinc(angle / np.pi) / RADIUS_KM
    return to_degrees(np.stack([east_km * scale, north_km * scale, np.cos(angle)], axis=-1) @ frames(*origin))


def along_great_circles(vectors: np.ndarray, longest_km: float) -> np.ndarray:
    """A path of unit vectors with vertices added so that no step is much longer than `longest_km`."""
    steps = np.maximum(np.ceil(arc_km(vectors[:-1], vectors[1:]) / longest_km), 1)
    places = np.interp(np.arange(steps.sum() + 1), np.concatenate([[0], steps.cumsum()]), np.arange(len(vectors)))
    dense = np.stack([np.interp(places, np.arange(len(vectors)), axis) for axis in vectors.T], axis=-1)
    return unit(dense)


def signed_area_km2(ring: np.ndarray) -> float:
    """The area inside a closed ring of (vertices, 3) unit vectors; positive if it runs anticlockwise.

    It is R² times the sum of the spherical excesses E of the triangles a, b, c that fan out from the first vertex:
    ``tan(E / 2) = a · (b × c) / (1 + a · b + b · c + c · a)``.
    """
    apex, first, second = ring[0], ring[:-1], ring[1:]
    volume = np.cross(first - apex, second - apex) @ apex
    return float(
        2 * RADIUS_KM**2 * np.arctan2(volume, 1 + first @ apex + second @ apex + (first * second).sum(axis=1)).sum()
    )


def unwrapped(longitude: np.ndarray) -> np.ndarray:
    """A path's longitudes, run on past 180° where it crosses the antimeridian."""
    return longitude - 360 * np.concatenate([[0], np.round(np.diff(longitude) / 360).cumsum()])
