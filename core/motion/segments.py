"""A rupture of several segments, and its distances to places on the sphere.

Rrup is the straight line through the Earth to the nearest point of the rupture, and Rjb the great circle to its
projection on the ground. Between its corners a segment follows the Earth's curve, with its depth changing evenly.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry import sphere
from ..geometry.triangles import Triangles
from .segment_frame import SegmentFrame

# A flat facet of this size sags below the curved surface by about 15 m, and by twice that if it is very skewed.
_FACET_KM, _MOST_SAG_KM = 20.0, 0.032
_FACET_TWIST_KM = 0.08
_MOST_CUTS_FOR_TWIST = 12


@dataclass(frozen=True, eq=False)
class Segments:
    #: Closed rings of longitude, latitude and depth in km: along the top edge, and back along the bottom.
    rings: tuple[np.ndarray, ...]
    hypocentre_km: tuple[float, float, float] = (0.0, 0.0, 0.0)  # east, north and down from the earthquake's origin

    @property
    def length_km(self) -> float:
        tops = [sphere.to_vectors(*edges(ring)[0].T[:2]) for ring in self.rings]
        return float(sum(sphere.arc_km(top[:-1], top[1:]).sum() for top in tops))

    @property
    def area_km2(self) -> float:
        first, second, third = np.moveaxis(self._facets_km, 1, 0)
        return float(np.linalg.norm(np.cross(second - first, third - first), axis=1).sum() / 2)

    @property
    def depths_km(self) -> tuple[float, float]:
        depths_km = np.concatenate(self.rings)[:, 2]
        return float(depths_km.min()), float(depths_km.max())

    @property
    def shape(self) -> dict[str, float]:
        """As fields of `Situation`. A point or a line has none."""
        if self._frame is None:
            return {}
        top_km = max(self.depths_km[0], 0.0)
        return {"top_km": top_km, "dip_deg": self._frame.dip_deg, "width_km": self._frame.width_km}

    def middle(self) -> tuple[float, float, float]:
        """Longitude, latitude and depth of the place on the rupture that is nearest to its centre."""
        centres_km = self._facets_km.reshape(2, -1, 3, 3).mean(axis=(0, 2))
        middle_km = centres_km[np.linalg.norm(centres_km - centres_km.mean(axis=0), axis=1).argmin()]
        longitude, latitude = sphere.to_degrees(middle_km)
        return float(longitude), float(latitude), sphere.RADIUS_KM - float(np.linalg.norm(middle_km))

    def distance_km(self, measure: str, longitude: np.ndarray | float, latitude: np.ndarray | float) -> np.ndarray:
        """`measure` is rrup or rjb, or, for a rupture with a `shape`, rx or ry0."""
        if measure in ("rx", "ry0") and self._frame is not None:
            flat_km = np.stack(sphere.to_plane_km(self._centre, np.ravel(longitude), np.ravel(latitude)), axis=-1)
            return self._frame.rx_km(flat_km) if measure == "rx" else self._frame.ry0_km(flat_km)
        places_km = sphere.RADIUS_KM * sphere.to_vectors(longitude, latitude)
        if measure == "rrup":
            return self._surface.distance(places_km)
        chord_km = self._projection.distance(places_km)
        chord_km = np.where(chord_km < _MOST_SAG_KM, 0.0, chord_km)
        return 2 * sphere.RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * sphere.RADIUS_KM), 1))

    @cached_property
    def _centre(self) -> tuple[float, float]:
        return self.middle()[:2]

    @cached_property
    def _frame(self) -> SegmentFrame | None:
        corners = np.array([corners for ring in self.rings for corners in _quadrilaterals(ring)])
        longitude, latitude, depth_km = corners.reshape(-1, 3).T
        flat_km = np.column_stack([*sphere.to_plane_km(self._centre, longitude, latitude), depth_km])
        flat_km = flat_km.reshape(corners.shape)
        along_km = (flat_km[:, 0, 1] - flat_km[:, 0, 0]) * [1, 1, 0]
        down_km = (flat_km[:, 1] - flat_km[:, 0]).mean(axis=1)
        has_area = np.linalg.norm(np.cross(along_km, down_km), axis=1) > 1e-6
        return SegmentFrame(flat_km[has_area]) if has_area.any() else None

    @cached_property
    def _surface(self) -> Triangles:
        return Triangles(self._facets_km)

    @cached_property
    def _projection(self) -> Triangles:
        directions = self._facets_km / np.linalg.norm(self._facets_km, axis=-1, keepdims=True)
        return Triangles(sphere.RADIUS_KM * directions)

    @cached_property
    def _facets_km(self) -> np.ndarray:
        """Earth-centred (triangles, corners, 3): one half of every cell of the mesh, and then the other halves."""
        meshes = [_mesh_km(corners) for ring in self.rings for corners in _quadrilaterals(ring)]
        upper = [np.stack([mesh[:-1, :-1], mesh[:-1, 1:], mesh[1:, 1:]], axis=2) for mesh in meshes]
        lower = [np.stack([mesh[:-1, :-1], mesh[1:, 1:], mesh[1:, :-1]], axis=2) for mesh in meshes]
        return np.concatenate([half.reshape(-1, 3, 3) for half in upper + lower])


def edges(ring: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The top and the bottom edge, both in the direction of the top one."""
    count = len(ring) // 2
    return ring[:count], ring[count:-1][::-1]


def _quadrilaterals(ring: np.ndarray) -> Iterator[np.ndarray]:
    both = np.array(edges(ring))
    return (both[:, start : start + 2] for start in range(both.shape[1] - 1))


def _mesh_km(corners: np.ndarray) -> np.ndarray:
    """Earth-centred (down the dip, along the strike, 3) points between (2, 2, 3) corners."""
    directions, radii_km = sphere.to_vectors(corners[..., 0], corners[..., 1]), sphere.RADIUS_KM - corners[..., 2]
    corners_km = directions * radii_km[..., None]
    weights = []
    for axis in (0, 1):
        side_km = np.linalg.norm(np.diff(corners_km, axis=axis), axis=-1).max()
        share = np.linspace(0, 1, 1 + max(math.ceil(side_km / _FACET_KM), _cuts_for_twist(corners_km)))
        weights.append(np.column_stack([1 - share, share]))
    mesh = np.einsum("ia,jb,abx->ijx", *weights, directions)
    return mesh * (weights[0] @ radii_km @ weights[1].T / np.linalg.norm(mesh, axis=-1))[..., None]


def _cuts_for_twist(corners_km: np.ndarray) -> int:
    """Four corners need not lie in a plane. Cutting both ways into n leaves each cell 1/n² of the twist."""
    (first, second), (third, fourth) = corners_km
    normal = np.cross(fourth - first, third - second)
    twist_km = abs((first - second - third + fourth) @ normal) / max(float(np.linalg.norm(normal)), 1e-12)
    return min(max(math.ceil(math.sqrt(twist_km / _FACET_TWIST_KM)), 1), _MOST_CUTS_FOR_TWIST)
