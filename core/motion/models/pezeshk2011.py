"""Earthquakes in eastern North America, on hard rock or moved to 760 m/s. With R = √(Rrup² + c11²):

    log Y [g] = c1 + c2 M + c3 M² + (c4 + c5 M) log min(R, 70) + (c6 + c7 M) log(clip(R, 70, 140) / 70)
                + (c8 + c9 M) log max(R / 140, 1) + c10 R

σ is ``c12 M + c13`` up to M 7 and ``c14 - 0.00695 M`` above, combined with that of the fit. The equations were not
checked against the paper.
"""

from __future__ import annotations

import math

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, Motion
from ..situation import Situation
from .stable_rock import StableRockModel


class Pezeshk2011(StableRockModel):
    OPTIONS = {"version": ("original", "bc")}
    OPENQUAKE = {"PezeshkEtAl2011": {}, "PezeshkEtAl2011NEHRPBC": {"version": "bc"}}
    ROCKS_MS = {"original": (2000, 1500, np.inf), "bc": (760, 700, 1100)}
    id = "pezeshk2011"
    reference = "Pezeshk, Zandieh and Tavakoli (2011). Bulletin of the Seismological Society of America 101."
    distance, component = "rrup", "GMRotI50"
    magnitude_range, distance_range_km = (5.0, 8.0), (0.0, 1000.0)
    periods_s = periods_of(coefficient_table("pezeshk2011"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, magnitude = self.coefficients("pezeshk2011", index), situation.magnitude
        distance_km = np.hypot(situation.distance_km, c.c11)
        source = c.c1 + c.c2 * magnitude + c.c3 * magnitude**2 + c.to_bc * (self.options["version"] == "bc")
        spreading = (
            (c.c4 + c.c5 * magnitude) * np.log(np.minimum(distance_km, 70))
            + (c.c6 + c.c7 * magnitude) * np.log(np.clip(distance_km, 70, 140) / 70)
            + (c.c8 + c.c9 * magnitude) * np.log(np.maximum(distance_km / 140, 1))
        )
        ln_median = LN_10 * (source + c.c10 * distance_km) + spreading + self.adjustment(c, situation)
        sigma = c.c12 * magnitude + c.c13 if magnitude <= 7 else c.c14 - 0.00695 * magnitude
        return Motion(ln_median, np.asarray(LN_10 * math.hypot(sigma, c.sigma_fit)))
