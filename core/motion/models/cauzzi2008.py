"""Shallow crustal earthquakes worldwide, mostly in Japan, to periods of 20 s.

    log10 Y = a1 + a2 M + a3 log10 max(Rhypo, 15) + a(ground type) + a(mechanism)

Y is PGA in m/s², PGV in cm/s, or spectral displacement in cm. The equations were not checked against the paper.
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


class Cauzzi2008(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv")}
    OPENQUAKE = {"CauzziFaccioli2008": {}}
    id = "cauzzi2008"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 30.0)
    reference = "Cauzzi and Faccioli (2008). Journal of Seismology 12."
    distance = "rhypo"
    magnitude_range, distance_range_km = (5.0, 7.2), (0.0, 150.0)
    vs30_class_limits_ms = GROUND_TYPE_LIMITS_MS
    periods_s = periods_of(coefficient_table("cauzzi2008"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c = self.coefficients("cauzzi2008", index)
        style = {"normal": c.aN, "thrust": c.aR, "strike_slip": c.aS}[narrow_mechanism(situation)]
        rest = LN_10 * (c.a1 + c.a2 * situation.magnitude + style + ground_type_term(c, situation.vs30_ms))
        to_g = ln_to_g(self.periods_s[index]) if self.unit == "g" else 0.0
        return Motion(c.a3 * np.log(np.maximum(situation.distance_km, 15)) + (rest + to_g), np.asarray(LN_10 * c.sigma))
