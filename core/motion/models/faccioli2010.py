"""Shallow crustal earthquakes worldwide: Cauzzi and Faccioli (2008) with more records, and the distance to the rupture.

    log10 Y = a1 + a2 M + a3 log10(Rrup + a4 10^(a5 M)) + a(ground type) + a(mechanism)

Y is PGA in m/s², or spectral displacement in cm. The equations were not checked against the paper.
"""

from __future__ import annotations

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .shared_terms import (
    GROUND_TYPE_LIMITS_MS,
    ground_type_term,
    ln_to_g,
    narrow_mechanism,
)


class Faccioli2010(GroundMotionModel):
    OPENQUAKE = {"FaccioliEtAl2010": {}}
    id = "faccioli2010"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 30.0)
    reference = "Faccioli, Bianchini and Villani (2010). 14th European Conference on Earthquake Engineering."
    distance = "rrup"
    magnitude_range, distance_range_km = (4.5, 7.6), (0.0, 150.0)
    vs30_class_limits_ms = GROUND_TYPE_LIMITS_MS
    periods_s = periods_of(coefficient_table("faccioli2010"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, period_s, magnitude = self.coefficients("faccioli2010", index), self.periods_s[index], situation.magnitude
        style = {"normal": c.aN, "thrust": c.aR, "strike_slip": c.aS}[narrow_mechanism(situation)]
        rest = LN_10 * (c.a1 + c.a2 * magnitude + style + ground_type_term(c, situation.vs30_ms))
        path = c.a3 * np.log(situation.distance_km + c.a4 * 10 ** (c.a5 * magnitude))
        return Motion(path + (rest + ln_to_g(period_s)), np.asarray(LN_10 * c.sigma))
