"""Shallow crustal earthquakes worldwide, mostly in Japan.

    log10 Y = c1 + m1 M + m2 M² + (r1 + r2 M) log10(Rrup + r3) + bV log10(Vs30 / VA) + f(mechanism)

Y is spectral displacement in cm, or PGV in cm/s. PGA is the spectral acceleration at 0.01 s. The equations were not
checked against the paper.
"""

from __future__ import annotations

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .shared_terms import (
    ln_to_g,
    narrow_mechanism,
)


class Cauzzi2014(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv")}
    OPENQUAKE = {"CauzziEtAl2014": {}}
    id = "cauzzi2014"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 30.0)
    reference = "Cauzzi, Faccioli, Vanini and Bianchini (2015, online 2014). Bulletin of Earthquake Engineering 13."
    distance = "rrup"
    magnitude_range, distance_range_km = (4.5, 7.9), (0.0, 150.0)
    periods_s = periods_of(coefficient_table("cauzzi2014"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, magnitude = self.coefficients("cauzzi2014", index), situation.magnitude
        style = {"normal": c.fN, "thrust": c.fR, "strike_slip": c.fSS}[narrow_mechanism(situation, (-150.0, -30.0))]
        source = LN_10 * (c.c1 + c.m1 * magnitude + c.m2 * magnitude**2 + style)
        if self.unit == "g":
            source += ln_to_g(self.periods_s[index] or 0.01)
        path = (c.r1 + c.r2 * magnitude) * np.log(situation.distance_km + c.r3)
        site = c.bV * np.log(situation.vs30_ms / c.VA)
        return Motion(path + (source + site), np.asarray(LN_10 * c.sM), LN_10 * c.tM, LN_10 * c.f)
