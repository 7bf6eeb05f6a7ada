"""Earthquakes in mid-continental North America, on hard rock.

    ln Y [g] = c1 + c2 (M - 6) + c3 (M - 6)² - c4 ln R - (c5 - c4) max(ln(R / 100), 0) - c6 R

with ``R = √(Rjb² + c7² exp(-1.25 + 0.227 M)²)``. The equations were not checked against the papers.
"""

from __future__ import annotations

import math

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Motion
from ..situation import Situation
from .stable_rock import StableRockModel

# The authors stop at 2 s. OpenQuake's 3 and 4 s, extend=yes, are ln Y at 2 s divided by these.
_DIVISORS = {3.0: 0.612, 4.0: 0.559}


class Toro2002(StableRockModel):
    OPTIONS = {**StableRockModel.OPTIONS, "extend": ("no", "yes")}
    OPENQUAKE = {"ToroEtAl2002": {"extend": "yes"}, "ToroEtAl2002SHARE": {"version": "share", "extend": "yes"}}
    id = "toro2002"
    reference = "Toro (2002), modifying Toro, Abrahamson and Schneider (1997). Seismological Research Letters 68."
    distance = "rjb"
    magnitude_range, distance_range_km = (4.5, 8.0), (0.0, 500.0)
    periods_s = periods_of(coefficient_table("toro2002"))

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        if self.options["extend"] == "no":
            self.periods_s = tuple(period_s for period_s in self.periods_s if period_s <= 2)

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, period_s, excess = self.coefficients("toro2002", index), self.periods_s[index], situation.magnitude - 6
        distance_km = np.hypot(situation.distance_km, c.c7 * math.exp(-1.25 + 0.227 * situation.magnitude))
        ln_distance = np.log(distance_km)
        spreading = c.c4 * ln_distance + (c.c5 - c.c4) * np.maximum(ln_distance - math.log(100), 0)
        ln_median = c.c1 + c.c2 * excess + c.c3 * excess**2 - spreading - c.c6 * distance_km
        # Sigma has a part by magnitude, one by distance, and the authors' epistemic uncertainty.
        by_magnitude = float(np.interp(situation.magnitude, (5.0, 5.5, 8.0), (c.m50, c.m55, c.m80)))
        by_distance = c.r5 + (c.r20 - c.r5) / 15 * (np.clip(situation.distance_km, 5, 20) - 5)
        epistemic = 0.36 + 0.07 * excess if period_s < 1 else 0.34 + 0.06 * excess
        return Motion(
            ln_median / _DIVISORS.get(period_s, 1.0) + self.adjustment(c, situation),
            np.sqrt(by_distance**2 + (by_magnitude**2 + epistemic**2)),
        )
