"""Subduction earthquakes worldwide, on rock (Vs30 from 760 m/s) and on soil.

    ln Sa [g] = A1 + A2 M + C1 + C2 (10 - M)³ + C3 ln(Rrup + A4 exp(A5 M)) + A6 depth + A7 [inslab]
    sigma     = C4 + C5 min(M, 8)

The law for rock ends at 3 s, so the row of 4 s for soil is left out: a map's periods must hold at every site.
The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

import math

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Motion
from ..situation import Situation
from .subduction import JUST_BELOW_MS, TYPES, SubductionModel, both_types, rock_or_soil

#: A1, A2 and A4 to A7.
_CONSTANTS = {
    "rock": (0.2418, 1.414, 1.7818, 0.554, 0.00607, 0.3846),
    "soil": (-0.6687, 1.438, 1.097, 0.617, 0.00648, 0.3643),
}


class Youngs1997(SubductionModel):
    OPTIONS = {"type": TYPES}
    OPENQUAKE = both_types("YoungsEtAl1997")
    id = "youngs1997"
    reference = "Youngs, Chiou, Silva and Humphrey (1997). Seismological Research Letters 68."
    distance = "rrup"
    magnitude_range, distance_range_km = (5.0, 8.2), (10.0, 500.0)
    periods_s = periods_of(coefficient_table("youngs1997_rock"))
    vs30_class_limits_ms = (760 - JUST_BELOW_MS,)
    uses_depth = True

    def at_period(self, index: int, situation: Situation) -> Motion:
        def motion(ground: str) -> Motion:
            c, magnitude = self.coefficients(f"youngs1997_{ground}", index), situation.magnitude
            a1, a2, a4, a5, a6, a7 = _CONSTANTS[ground]
            source = a1 + a2 * magnitude + c.c1 + c.c2 * (10 - magnitude) ** 3 + a7 * self._inslab
            path = c.c3 * np.log(situation.distance_km + a4 * math.exp(a5 * magnitude))
            return Motion(source + a6 * situation.depth_km + path, c.c4 + c.c5 * min(magnitude, 8))

        return rock_or_soil(np.asarray(situation.vs30_ms) > self.vs30_class_limits_ms[0], motion)
