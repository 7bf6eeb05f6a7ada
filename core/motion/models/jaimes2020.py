"""Inslab earthquakes of Mexico, on rock: the successor of `garcia2005`.

    ln Y [gal or cm/s] = c1 + c2 M + c3 ln R + c4 R + c5 (min(depth, 75) - 50)
    R [km]             = √(distance² + Δ²),    Δ = 0.0075 · 10^(0.507 M)

The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import GroundMotionModel, Motion
from ..region_kinds import SLAB
from ..situation import Situation
from .shared_terms import ln_unit_size


class Jaimes2020(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv")}
    OPENQUAKE = {"JaimesEtAl2020SSlab": {}}
    id = "jaimes2020"
    reference = "Jaimes and García-Soto (2020). Earthquake Spectra 36."
    distance = "rhypo; rrup (Mw > 6.5)"
    magnitude_range, distance_range_km, vs30_range_ms = (5.0, 8.2), (0.0, 400.0), (750.0, 1500.0)
    earthquake_kinds, depth_range_km = (SLAB,), (35.0, 140.0)
    periods_s = periods_of(coefficient_table("jaimes2020"))
    vs30_class_limits_ms = ()
    uses_depth = True

    def distance_for(self, magnitude: float) -> str:
        return "rrup" if magnitude > 6.5 else "rhypo"

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, magnitude = self.coefficients("jaimes2020", index), situation.magnitude
        source = c.c1 + c.c2 * magnitude + c.c5 * (np.minimum(situation.depth_km, 75) - 50)
        distance_km = np.hypot(situation.distance_km, 0.0075 * 10 ** (0.507 * magnitude))
        ln_motion = source + c.c3 * np.log(distance_km) + c.c4 * distance_km
        return Motion(ln_motion - ln_unit_size(self.unit), c.sigma, c.tau, c.phi)
