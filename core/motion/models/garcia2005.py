"""Inslab earthquakes of central Mexico, on rock.

    log10 Y [gal or cm/s] = c1 + c2 M + c3 R - c4 log10 R + c5 depth    (equation 1)
    R [km]                = √(distance² + Δ²),    Δ = 0.0075 · 10^(0.507 M)

The equation's number is as quoted in the OpenQuake engine; it was not checked against the paper.
"""

from __future__ import annotations

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, GroundMotionModel, Motion
from ..region_kinds import SLAB
from ..situation import Situation
from .shared_terms import ln_unit_size


class Garcia2005(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv")}
    OPENQUAKE = {"GarciaEtAl2005SSlab": {}}
    id = "garcia2005"
    earthquake_kinds, depth_range_km = (SLAB,), (35.0, 140.0)
    reference = "García, Singh, Herráiz, Ordaz and Pacheco (2005). Bulletin of the Seismological Society of America 95."
    distance, component = "rhypo; rrup (Mw > 6.5)", "quadratic mean"
    magnitude_range, distance_range_km, vs30_range_ms = (5.2, 7.4), (0.0, 400.0), (750.0, 1500.0)
    vs30_class_limits_ms = ()
    uses_depth = True
    periods_s = periods_of(coefficient_table("garcia2005"))

    def distance_for(self, magnitude: float) -> str:
        return "rrup" if magnitude > 6.5 else "rhypo"

    def at_period(self, index: int, situation: Situation) -> Motion:
        c = self.coefficients("garcia2005", index)
        distance_km = np.hypot(situation.distance_km, 0.0075 * 10 ** (0.507 * situation.magnitude))
        source = c.c1 + c.c2 * situation.magnitude + c.c5 * situation.depth_km
        log_motion = source + c.c3 * distance_km - c.c4 * np.log10(distance_km)
        ln_median = LN_10 * log_motion - ln_unit_size(self.unit)
        return Motion(ln_median, LN_10 * c.sigma_log10, LN_10 * c.tau_log10, LN_10 * c.phi_log10)
