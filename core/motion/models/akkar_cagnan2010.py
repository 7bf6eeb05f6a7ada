"""Shallow crustal earthquakes in Turkey.

    ln Y [cm/s² or cm/s] = a1 + a (M - 6.5) + a4 (8.5 - M)² + (a5 + a6 (M - 6.5)) ln √(Rjb² + a7²)
                           + a8 [normal] + a9 [reverse] + F_S

a is a2 up to M 6.5, and a3 above it. F_S is the soil term of Boore and Atkinson (2008). The equations were not checked
against the paper.
"""

from __future__ import annotations

import math
from types import SimpleNamespace

import numpy as np

from ..between_periods import soil_coefficients
from ..coefficients import coefficient_table, periods_of
from ..model import GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .boore2008 import soil_term
from .shared_terms import LN_G_CM_S2, ln_unit_size


class AkkarCagnan2010(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv")}
    OPENQUAKE = {"AkkarCagnan2010": {}}
    id = "akkar_cagnan2010"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 30.0)
    reference = "Akkar and Çağnan (2010). Bulletin of the Seismological Society of America 100."
    distance = "rjb"
    magnitude_range, distance_range_km, vs30_range_ms = (5.0, 7.6), (0.0, 200.0), (180.0, 1300.0)
    periods_s = periods_of(coefficient_table("akkar_cagnan2010"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, peak = self.coefficients("akkar_cagnan2010", index), coefficient_table("akkar_cagnan2010")[0]
        rock_pga_g = np.exp(_rock(peak, situation) - LN_G_CM_S2) if np.any(situation.vs30_ms < 760) else 0.0
        soil = soil_coefficients(self.periods_s[index], self.unit)
        ln_median = _rock(c, situation) + soil_term(soil, situation.vs30_ms, rock_pga_g)
        sigma = np.asarray(math.hypot(c.sigma, c.tau))
        return Motion(ln_median - ln_unit_size(self.unit), sigma, c.tau, c.sigma)


def _rock(c: SimpleNamespace, situation: Situation) -> np.ndarray:
    excess = situation.magnitude - 6.5
    source = c.a1 + (c.a2 if excess <= 0 else c.a3) * excess + c.a4 * (8.5 - situation.magnitude) ** 2
    style = {"normal": c.a8, "thrust": c.a9, "strike_slip": 0.0}[situation.mechanism()]
    return source + style + (c.a5 + c.a6 * excess) * np.log(np.hypot(situation.distance_km, c.a7))
