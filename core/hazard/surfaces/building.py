"""A `Surface` from its edges, which are checked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import InputError
from ...geometry import sphere
from ...language import tr
from ..magnitudes import Magnitudes
from ..sources import Plane, Surface

FLOATINGS = ("complex", "simple", "whole")
_DEEPEST_KM, _HIGHEST_KM = 800.0, -9.0
_SAME_PLACE_KM = 1e-3
# A vertical fault that was digitised or rounded may lean this far to its left.
_STEEPEST_DEG = 95.0


def surface(
    id: str,
    magnitudes: Magnitudes,
    parts: Sequence[Sequence[np.ndarray]],
    floating: str,
    rake_deg: float,
    **fields: Any,
) -> Surface:
    """Each part is its edges from the top down, as (vertices, 3) longitude, latitude and depth in km.

    `fields` are further fields of `Surface`. A part that dips to the left of its edges is turned round. Errors do not
    name the source: the reader knows its file and feature.
    """
    if floating not in FLOATINGS:
        raise InputError(tr("“floating” must be one of {choices}.").format(choices=", ".join(FLOATINGS)))
    if not parts or any(len(part) < 2 for part in parts):
        raise InputError(tr("A fault surface needs a top edge and a bottom edge."))
    if len(parts) > 1 and floating != "whole":
        raise InputError(tr("Ruptures cannot float over several surfaces. Make each a source, or break them whole."))
    if fields.get("planar") and any(len(part) != 2 or len(edge) != 2 for part in parts for edge in part):
        raise InputError(tr("A plane needs four corners: two on its top edge and two on its bottom edge."))
    checked = tuple(_part([_edge(edge) for edge in part]) for part in parts)
    edges = [edge for part in checked for edge in part]
    depths_km = np.concatenate(edges)[:, 2]
    return Surface(
        id,
        magnitudes,
        paths=tuple(_above(edge) for edge in edges),
        planes=(Plane(None, min(_dip_deg(checked[0]), 90.0), rake_deg),),
        layer_km=(float(depths_km.min()), float(depths_km.max())),
        parts=checked,
        floating=floating,
        **fields,
    )


def _above(edge: np.ndarray) -> np.ndarray:
    return sphere.to_vectors(edge[:, 0], edge[:, 1])


def _edge(given: np.ndarray) -> np.ndarray:
    edge = np.array(given, dtype=float)
    if edge.ndim != 2 or edge.shape[1] != 3 or not np.isfinite(edge).all():
        raise InputError(tr("Each vertex of a fault's edge needs a longitude, a latitude and a depth."))
    if (np.abs(edge[:, 0]) > 360).any() or (np.abs(edge[:, 1]) > 90).any():
        raise InputError(tr("A fault's edge lies off the Earth. Give longitude, latitude and depth, in that order."))
    if (edge[:, 2] < _HIGHEST_KM).any() or (edge[:, 2] > _DEEPEST_KM).any():
        raise InputError(
            tr("A fault's edge is {depth:g} km deep. Give depths in kilometres, positive downwards.").format(
                depth=edge[np.abs(edge[:, 2]).argmax(), 2]
            )
        )
    above = _above(edge)
    moved = np.concatenate([[True], sphere.arc_km(above[:-1], above[1:]) > _SAME_PLACE_KM])
    if moved.sum() < 2 or sphere.arc_km(above[0], above[-1]) <= _SAME_PLACE_KM:
        raise InputError(tr("A fault's edge must end at another place than it starts."))
    return edge[moved]


def _part(edges: list[np.ndarray]) -> tuple[np.ndarray, ...]:
    courses = [_above(edge)[-1] - _above(edge)[0] for edge in edges]
    if any(course @ courses[0] <= 0 for course in courses):
        raise InputError(tr("A fault's edges run in opposite directions. Draw them all the same way."))
    depths_km = np.array([edge[:, 2].mean() for edge in edges])
    # A décollement may be level, as Hawaii's are, but then its edges lie apart.
    apart = sphere.arc_km(_above(edges[0])[[0, -1]], _above(edges[-1])[[0, -1]]).max() > _SAME_PLACE_KM
    if (np.diff(depths_km) < -_SAME_PLACE_KM).any() or not (apart or depths_km[-1] > depths_km[0]):
        raise InputError(tr("A fault's edges must be listed from the top down, each deeper than the one before."))
    return tuple(edges if _dip_deg(edges) <= _STEEPEST_DEG else [edge[::-1] for edge in edges])


def _dip_deg(edges: Sequence[np.ndarray]) -> float:
    """Roughly, from the ends of the top and bottom edges. Over 90° if it dips to their left."""
    top, bottom = _above(edges[0])[[0, -1]], _above(edges[-1])[[0, -1]]
    right = np.cross(top[1], top[0])
    across_km = float((bottom @ right).mean() / np.linalg.norm(right)) * sphere.RADIUS_KM
    return float(np.degrees(np.arctan2(edges[-1][:, 2].mean() - edges[0][:, 2].mean(), across_km)))
