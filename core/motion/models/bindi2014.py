"""Shallow crustal earthquakes in Europe and the Middle East: the form with Rjb and Vs30.

    log10 Y [cm/s² or cm/s] = e1 + F_M + (c1 + c2 (M - 5.5)) log10 R - c3 (R - 1) + γ log10(Vs30 / 800) + f(mechanism)

R is √(Rjb² + h²). F_M is b1 (M - 6.75) + b2 (M - 6.75)² below M 6.75, and b3 (M - 6.75) above it. The
equations were not checked against the paper.
"""

from __future__ import annotations

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .shared_terms import ln_unit_size


class Bindi2014(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv")}
    OPENQUAKE = {"BindiEtAl2014Rjb": {}}
    id = "bindi2014"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 35.0)
    reference = "Bindi, Massa, Luzi, Ameri, Pacor, Puglia and Augliera (2014). Bulletin of Earthquake Engineering 12."
    distance = "rjb"
    magnitude_range, distance_range_km = (4.0, 7.6), (0.0, 300.0)
    periods_s = periods_of(coefficient_table("bindi2014"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, excess = self.coefficients("bindi2014", index), situation.magnitude - 6.75
        style = {"normal": c.sofN, "thrust": c.sofR, "strike_slip": c.sofS}[situation.mechanism(30)]
        size = c.b1 * excess + c.b2 * excess**2 if excess < 0 else c.b3 * excess
        source = LN_10 * (c.e1 + size + style + c.c3) - ln_unit_size(self.unit)
        distance_km = np.hypot(situation.distance_km, c.h)
        path = (c.c1 + c.c2 * (situation.magnitude - 5.5)) * np.log(distance_km) - LN_10 * c.c3 * distance_km
        site = c.gamma * np.log(situation.vs30_ms / 800)
        return Motion(path + (source + site), np.asarray(LN_10 * c.sigma), LN_10 * c.tau, LN_10 * c.phi)
