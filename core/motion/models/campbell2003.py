"""Earthquakes in eastern North America, on hard rock, with the erratum of 2004.

    ln Y [g] = c1 + c2 M + c3 (8.5 - M)² + c4 ln √(R² + (c7 e^(c8 M))²) + (c5 + c6 M) R
               + c9 max(ln(R / 70), 0) + c10 max(ln(R / 130), 0)

σ is ``c11 + c12 M`` below M 7.16, and c13 from there. The equations were not checked against the paper.
"""

from __future__ import annotations

import math

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Motion
from ..situation import Situation
from .stable_rock import StableRockModel


class Campbell2003(StableRockModel):
    OPENQUAKE = {"Campbell2003": {}, "Campbell2003SHARE": {"version": "share"}}
    id = "campbell2003"
    reference = "Campbell (2003). Bulletin of the Seismological Society of America 93."
    distance = "rrup"
    magnitude_range, distance_range_km = (5.0, 8.2), (0.0, 1000.0)
    periods_s = periods_of(coefficient_table("campbell2003"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, magnitude, distance_km = self.coefficients("campbell2003", index), situation.magnitude, situation.distance_km
        source = c.c1 + c.c2 * magnitude + c.c3 * (8.5 - magnitude) ** 2
        near = c.c4 * np.log(np.hypot(distance_km, c.c7 * math.exp(c.c8 * magnitude)))
        far = c.c9 * np.log(np.maximum(distance_km / 70, 1)) + c.c10 * np.log(np.maximum(distance_km / 130, 1))
        ln_median = source + near + far + (c.c5 + c.c6 * magnitude) * distance_km + self.adjustment(c, situation)
        return Motion(ln_median, np.asarray(c.c11 + c.c12 * magnitude if magnitude < 7.16 else c.c13))
