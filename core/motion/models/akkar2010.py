"""Shallow crustal earthquakes in Europe and the Middle East.

    log10 Y [cm/s² or cm/s] = b1 + b2 M + b3 M² + (b4 + b5 M) log10 √(Rjb² + b6²)
                              + b7 [soft] + b8 [stiff] + b9 [normal] + b10 [reverse]

Up to 0.05 s the coefficients are those of Bommer et al. (2012). The equations were not checked against the papers.
"""

from __future__ import annotations

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .shared_terms import GROUND_TYPE_LIMITS_MS, ln_unit_size

# The authors stop at 3 s. OpenQuake's 4 s, extend=yes, is ln Y [g] at 3 s divided by this.
_DIVISOR_AT_4_S = 0.8


class Akkar2010(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv"), "extend": ("no", "yes")}
    OPENQUAKE = {"AkkarBommer2010": {"extend": "yes"}}
    id = "akkar2010"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 30.0)
    reference = "Akkar and Bommer (2010). Seismological Research Letters 81."
    distance = "rjb"
    magnitude_range, distance_range_km = (5.0, 7.6), (0.0, 100.0)
    vs30_class_limits_ms = (GROUND_TYPE_LIMITS_MS[1], 750.0)
    periods_s = periods_of(coefficient_table("akkar2010"))

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        if self.options["extend"] == "no":
            self.periods_s = tuple(period_s for period_s in self.periods_s if period_s <= 3)

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, magnitude, rake_deg = self.coefficients("akkar2010", index), situation.magnitude, situation.rake_deg or 0.0
        style = (c.b10 if rake_deg > 0 else c.b9) if 45 <= abs(rake_deg) <= 135 else 0.0
        site = np.array([c.b7, c.b8, 0.0])[np.searchsorted(self.vs30_class_limits_ms, situation.vs30_ms)]
        path = (c.b4 + c.b5 * magnitude) * np.log(np.hypot(situation.distance_km, c.b6))
        rest = LN_10 * (c.b1 + c.b2 * magnitude + c.b3 * magnitude**2 + style + site)
        ln_median = path + (rest - ln_unit_size(self.unit))
        if self.periods_s[index] == 4:
            ln_median = ln_median / _DIVISOR_AT_4_S
        return Motion(ln_median, np.asarray(LN_10 * c.SigmaTot), LN_10 * c.tau, LN_10 * c.Sigma1)
