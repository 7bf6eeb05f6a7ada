"""The part of a region that a map of one earthquake shows by default."""

from __future__ import annotations

import numpy as np

from ..geometry import sphere
from ..motion.earthquake import Earthquake
from .observations import Observations

_STRONG_SHARE = 0.1  # of the strongest reading


def clearly_felt_km(earthquake: Earthquake) -> float:
    """How far from its rupture an earthquake is worth mapping. The rule is our own."""
    return max(1.4 * 10 ** (0.3 * earthquake.magnitude - 0.05), 2.5 * earthquake.depth_km, 60.0)


def rupture_box_km(earthquake: Earthquake, margin_km: float) -> np.ndarray:
    """The south-west and north-east corners, in the earthquake's own plane."""
    corners = np.concatenate([*earthquake.outlines(), earthquake.epicentre()], axis=1)
    corners_km = np.array(sphere.to_plane_km(earthquake.origin, *corners))
    return np.array([corners_km.min(axis=1) - margin_km, corners_km.max(axis=1) + margin_km])


def places_to_show(earthquake: Earthquake, points: Observations) -> np.ndarray:
    """Longitudes and latitudes of the rupture and the points. Those both far and weak are drawn in to the edge.

    A national network records for a thousand kilometres, and on a map of it all the strong shaking is a speck.
    """
    places = np.array([points.longitude, points.latitude])
    places_km = np.column_stack(sphere.to_plane_km(earthquake.origin, *places))
    strong = points.value >= _STRONG_SHARE * points.value.max()
    held_km = np.vstack([rupture_box_km(earthquake, clearly_felt_km(earthquake)), places_km[strong]])
    drawn_km = np.clip(places_km, held_km.min(axis=0), held_km.max(axis=0))
    moved = (drawn_km != places_km).any(axis=1)
    return np.hstack(
        [np.where(moved, sphere.from_plane_km(earthquake.origin, *drawn_km.T), places), *earthquake.outlines()]
    )
