"""Depths from the Z of a feature's vertices. Its field “z_means” says what they are: no sign or unit is guessed."""

from __future__ import annotations

import numpy as np

from ..errors import InputError, listing
from ..files.text import fold
from ..language import tr
from .source_fields import Row

KM_DEEP_PER_UNIT = {"depth_km": 1.0, "depth_m": 1e-3, "elevation_km": -1.0, "elevation_m": -1e-3}
_DEEPEST_KM, _SHALLOWEST_BOTTOM_KM = 800.0, 0.8


def vertex_depths_km(row: Row, vertices: np.ndarray, highest_km: float = 0.0) -> np.ndarray:
    """(vertices, 3) longitude, latitude and depth, from longitude, latitude and Z."""
    meaning = fold(row.text("z_means"))
    if meaning not in KM_DEEP_PER_UNIT:
        raise InputError(
            tr("its field “z_means” must say what the Z of its vertices is: {choices}.").format(
                choices=listing(KM_DEEP_PER_UNIT)
            )
        )
    if not np.isfinite(vertices[:, 2]).all():
        raise InputError(tr("its vertices have no Z. Use a layer with Z, and give each vertex a value."))
    depths_km = vertices[:, 2] * KM_DEEP_PER_UNIT[meaning] + 0.0
    # Kilometres that are taken for metres end within 0.8 km of the ground.
    if depths_km.min() < -highest_km or not _SHALLOWEST_BOTTOM_KM < depths_km.max() <= _DEEPEST_KM:
        raise InputError(
            tr(
                "as “{meaning}”, the Z of its vertices gives depths of {low:g} to {high:g} km. Correct the Z, or the "
                "sign and unit in “z_means”."
            ).format(meaning=meaning, low=depths_km.min(), high=depths_km.max())
        )
    return np.column_stack([vertices[:, :2], depths_km])
