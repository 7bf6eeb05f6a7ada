"""Mexican interface earthquakes, on rock.

    ln Sa [gal] = c1 + c2 M + c3 ln((E1(c4 R) - E1(c4 √(R² + r0²))) / r0²)    (equation 8a)
    r0² [km²]   = 1.4447e-5 exp(2.3026 M)

R is Rrup, and E1 the exponential integral.
The equation's number is as quoted in the OpenQuake engine; it was not checked against the paper.
"""

from __future__ import annotations

import math

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import GroundMotionModel, Motion
from ..region_kinds import INTERFACE
from ..situation import Situation
from .shared_terms import LN_G_CM_S2


class Arroyo2010(GroundMotionModel):
    OPENQUAKE = {"ArroyoEtAl2010SInter": {}}
    id = "arroyo2010"
    earthquake_kinds, depth_range_km = (INTERFACE,), (0.0, 40.0)
    reference = "Arroyo, García, Ordaz, Mora and Singh (2010). Journal of Seismology 14."
    distance = "rrup"
    magnitude_range, distance_range_km, vs30_range_ms = (5.0, 8.0), (20.0, 400.0), (750.0, 1500.0)
    vs30_class_limits_ms = ()
    periods_s = periods_of(coefficient_table("arroyo2010"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        from scipy.special import exp1

        c = self.coefficients("arroyo2010", index)
        # The formula diverges on the rupture, and float32 would lose the difference of the two integrals.
        distance_km = np.maximum(situation.distance_km, 1.0, dtype=float)
        radius_squared_km2 = 1.4447e-5 * math.exp(2.3026 * situation.magnitude)
        spreading = (
            exp1(c.c4 * distance_km) - exp1(c.c4 * np.sqrt(distance_km**2 + radius_squared_km2))
        ) / radius_squared_km2
        ln_gal = c.c1 + c.c2 * situation.magnitude + c.c3 * np.log(spreading)
        return Motion(ln_gal - LN_G_CM_S2, c.sigma, c.tau, c.phi)
