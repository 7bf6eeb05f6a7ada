"""Subduction earthquakes of north-eastern Taiwan, on rock (Vs30 from 360 m/s) and on soil.

    ln Sa [g] = C1 + C2 M + C3 ln(Rhypo + C4 exp(C5 M)) + C6 depth + C7 [inslab]

The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

import math

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Motion
from ..situation import Situation
from .subduction import JUST_BELOW_MS, TYPES, SubductionModel, both_types, rock_or_soil


class Lin2008(SubductionModel):
    OPTIONS = {"type": TYPES}
    OPENQUAKE = both_types("LinLee2008")
    id = "lin2008"
    reference = "Lin and Lee (2008). Bulletin of the Seismological Society of America 98."
    distance = "rhypo"
    magnitude_range, distance_range_km = (5.3, 8.1), (15.0, 630.0)
    periods_s = periods_of(coefficient_table("lin2008_rock"))
    vs30_class_limits_ms = (360 - JUST_BELOW_MS,)
    uses_depth = True

    def at_period(self, index: int, situation: Situation) -> Motion:
        def motion(ground: str) -> Motion:
            c, magnitude = self.coefficients(f"lin2008_{ground}", index), situation.magnitude
            source = c.c1 + c.c2 * magnitude + c.c6 * situation.depth_km + c.c7 * self._inslab
            return Motion(source + c.c3 * np.log(situation.distance_km + c.c4 * math.exp(c.c5 * magnitude)), c.sigma)

        return rock_or_soil(np.asarray(situation.vs30_ms) > self.vs30_class_limits_ms[0], motion)
