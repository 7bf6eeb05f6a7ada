"""Thin weak beds, along which a slope can slide at a lower factor than on any circle. The limits are our own."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..errors import Grave, Warn, listing
from ..language import tr
from .sections import Layer

_WEAK_SHARE = 0.7  # of the strength of both neighbours
_THIN_SHARE = 0.5  # of the slope's height


def warn_of_weak_beds(layers: Sequence[Layer], names: Sequence[str], crest_m: float, toe_m: float, warn: Warn) -> None:
    """Beds count down to one slope height below the toe. Strengths are compared under the crest."""
    height_m, weak = crest_m - toe_m, []
    for above, bed, below, name in zip(layers, layers[1:], layers[2:], names[1:]):
        if toe_m - height_m < bed.top_m < crest_m and bed.top_m - below.top_m < _THIN_SHARE * height_m:
            stress_kpa = above.unit_weight_kn_m3 * (crest_m - bed.top_m)
            own_kpa, *others_kpa = (_strength_kpa(layer, stress_kpa) for layer in (bed, above, below))
            if own_kpa < _WEAK_SHARE * min(others_kpa):
                weak.append(name)
    if weak:
        warn(
            Grave(
                tr(
                    "Only circles were tried. A slide along a thin weak layer may have a much lower safety factor: "
                    "{layers}."
                ).format(layers=listing(weak))
            )
        )


def _strength_kpa(layer: Layer, stress_kpa: float) -> float:
    return layer.cohesion_kpa + stress_kpa * (1 - layer.ru) * math.tan(math.radians(layer.friction_deg))
