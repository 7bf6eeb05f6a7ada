"""Where in its layer a source's earthquakes start, and between which depths they break."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..motion.region_kinds import CRUSTAL, INTERFACE
from .completeness import FEW_EVENTS
from .depth_layers import USUAL_DEPTH_KM, Layer, OwnDepths

# Fixed classes, so that new events add weight to their own depth and move no other.
_CLASSES_KM = (7.5, 12.5, 20, 30, 40, 55, 75, 100, 130, 170, 220, 300, 400, 500, 600)
# A depth of just 10 km was fixed or assumed. It says only that the event is in the upper crust.
_UPPER_CRUST_KM = (5.0, 10.0, 15.0)
_THINNEST_CRUST_KM, _DEEPEST_KM = 20.0, 800.0


class Ruptures(NamedTuple):
    depths_km: tuple[tuple[float, float], ...]  # depth and weight
    upper_km: float
    lower_km: float
    derived: tuple[str, ...]  # the fields that the zone did not state


def ruptures_of(layer: Layer, own: OwnDepths, is_home: bool, depth_km: np.ndarray) -> Ruptures:
    """From the zone's own fields as far as they lie in this layer, and else from its events' `depth_km`."""
    upper_km, lower_km = layer.top_km, min(layer.bottom_km, _DEEPEST_KM)
    has_upper, has_lower = is_home and own.upper_km >= 0, is_home and own.lower_km > 0
    upper_km = max(upper_km, own.upper_km) if has_upper else upper_km
    lower_km = min(lower_km, own.lower_km) if has_lower else lower_km
    stated = [(km, weight) for km, weight in own.depths_km if layer.holds(km) and weight > 0]
    depths_km = stated or _classes(layer, depth_km, upper_km, lower_km)
    deepest_km = max(depths_km)[0]
    if not has_lower and layer.kind == CRUSTAL:
        lower_km = min(lower_km, max(_THINNEST_CRUST_KM, upper_km + 10, 5 * math.ceil(deepest_km / 5) + 5))
    total = sum(weight for _, weight in depths_km)
    given = {"depths": stated, "depth_km": stated, "upper_km": has_upper, "lower_km": has_lower}
    return Ruptures(
        tuple((km, round(weight / total, 6)) for km, weight in depths_km),
        min(upper_km, min(depths_km)[0]),
        max(lower_km, deepest_km, upper_km + 1),
        tuple(name for name, is_given in given.items() if not is_given),
    )


def _classes(layer: Layer, depth_km: np.ndarray, upper_km: float, lower_km: float) -> list[tuple[float, float]]:
    usual_km = {CRUSTAL: USUAL_DEPTH_KM, INTERFACE: 25.0}.get(layer.kind, upper_km + 30)
    if not upper_km < usual_km < lower_km:
        usual_km = (upper_km + lower_km) / 2
    weight: np.ndarray = np.ones(len(depth_km))
    if not len(depth_km) or (layer.top_km == 0 and len(depth_km) < FEW_EVENTS and depth_km.min() > 1.25 * usual_km):
        # Half an event stays at the usual depth, so that a few deeper ones do not bury the source.
        depth_km, weight = np.append(depth_km, usual_km), np.append(weight - 0.5 / max(len(weight), 1), 0.5)
    if layer.kind == CRUSTAL:
        fixed, count = depth_km == USUAL_DEPTH_KM, len(_UPPER_CRUST_KM)
        depth_km = np.append(depth_km[~fixed], _UPPER_CRUST_KM)
        weight = np.append(weight[~fixed], np.full(count, weight[fixed].sum() / count))
    depth_km = np.clip(depth_km, max(upper_km, min(1.0, lower_km)), lower_km)
    classes = np.searchsorted(_CLASSES_KM, depth_km)
    totals, moments = np.bincount(classes, weight), np.bincount(classes, weight * depth_km)
    return [(round(moment / total, 1), total) for moment, total in zip(moments.tolist(), totals.tolist()) if total]
