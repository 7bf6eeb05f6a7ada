"""Doubts about sources whose values are valid, but unlike anything on Earth."""

from __future__ import annotations

import math

import numpy as np

from ..language import tr
from .magnitudes import RIGIDITY_PA, Magnitudes, moment_nm
from .sources import PointSet, Zone

_USUAL_B = 0.6, 1.5
# Round bounds, set above the Earth's extremes and not fitted. The fastest plates, at Tonga, meet at about 240 mm a
# year. Earthquakes of magnitude 5 or more number about 1,500 a year in the world, and a few in a deep nest.
_FASTEST_MM_YR = 250.0
_MOST_IN_A_NEST, _MOST_PER_KM2, _MOST_IN_A_ZONE = 5.0, 1e-3, 1000.0


def b_doubts(b: float) -> list[str]:
    low, high = _USUAL_B
    if low <= round(b, 1) <= high:  # no b is known more closely
        return []
    if b > high and b / math.log(10) <= high:
        doubt = tr("“b” is above {high:g}, which is rare and lowers the hazard. If it is beta, divide it by 2.303.")
    else:
        doubt = tr("“b” is outside {low:g} to {high:g}, where nearly every region's lies. Check it.")
    return [doubt.format(low=low, high=high)]


def zone_doubts(zone: Zone) -> list[str]:
    """Each magnitude's rate of exceedance is carried to magnitude 5 with a b of one."""
    magnitudes, rates = zone.magnitudes.nodes(0.25)
    if not rates.size:
        return []
    order = np.argsort(-magnitudes)
    magnitudes, exceeding = magnitudes[order], np.cumsum(rates[order])
    at_five = (exceeding * 10 ** (magnitudes - 5))[magnitudes >= min(5, magnitudes[0] - 0.5)].max()
    if at_five <= min(_MOST_IN_A_NEST + _MOST_PER_KM2 * zone.area_km2, _MOST_IN_A_ZONE):
        return []
    return [
        tr(
            "These zones have more earthquakes for their area than any region on Earth. “rate” is a number a year "
            "above “mmin”, not a count, a return period or an a value."
        )
    ]


def point_doubts(points: PointSet) -> list[str]:
    """By the earthquakes of magnitude 5 or more, at one point and at them all."""
    rates = points.rates[:, [span.low >= 5 for span in points.magnitudes.spans]].sum(axis=1)
    if rates.max() <= 4 * _MOST_IN_A_NEST and rates.sum() <= 2 * _MOST_IN_A_ZONE:
        return []
    return [
        tr(
            "These points have more earthquakes than any region on Earth. “rate” is a number a year above “mmin” at "
            "one point, not a count, the rate of the whole region or an a value."
        )
    ]


def fault_doubts(law: Magnitudes, area_km2: float, stated_mm_yr: float) -> list[str]:
    """By the slip rate that it states, or by the one that its earthquakes need."""
    magnitudes, rates = law.nodes(0.25)
    needed_mm_yr = float(rates @ moment_nm(magnitudes)) / (RIGIDITY_PA * area_km2 * 1e6) * 1000
    if max(stated_mm_yr, needed_mm_yr) <= _FASTEST_MM_YR:
        return []
    return [
        tr(
            "These faults would slip over {most:g} mm a year, faster than any on Earth. Check the unit of the slip "
            "rate, or “rate” and “mmax”."
        ).format(most=_FASTEST_MM_YR)
    ]
