"""Shallow crustal earthquakes, from Californian records: one law for rock, above 750 m/s, and one for deep soil.

Table numbers are as quoted in the OpenQuake engine; they were not checked against the paper.
Above M 8.5 the term in (8.5 - M) is taken as zero.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation


class Sadigh1997(GroundMotionModel):
    #: What a rake of exactly 45° or 135° counts as.
    OPTIONS = {"oblique": ("strike_slip", "thrust")}
    OPENQUAKE = {"SadighEtAl1997": {"oblique": "thrust"}}
    id = "sadigh1997"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Sadigh, Chang, Egan, Makdisi and Youngs (1997). Seismological Research Letters 68."
    distance = "rrup"
    magnitude_range, distance_range_km = (4.0, 8.0), (0.0, 100.0)
    vs30_class_limits_ms = (750.0,)
    # The first spectral row is 0.07 s on rock and 0.075 s on soil; both stand for the latter.
    periods_s = periods_of(coefficient_table("sadigh1997_soil"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        if self.options["oblique"] == "thrust" and situation.rake_deg in (45, 135):
            situation = replace(situation, rake_deg=90.0)
        on_rock = np.asarray(situation.vs30_ms) > 750
        rock, soil = _rock(index, situation), _soil(index, situation)
        return Motion(np.where(on_rock, rock[0], soil[0]), np.where(on_rock, rock[1], soil[1]))


def _rock(index: int, situation: Situation) -> tuple[np.ndarray, float]:
    """ln y [g] for each site (table 2), and ``σ = σ0 - 0.14 M``, which is constant above M 7.21 (table 3).

    ``c1 + c2 M + c3 (8.5 - M)^2.5 + c4 ln(Rrup + exp(c5 + c6 M)) + c7 ln(Rrup + 2) + ln 1.2 [reverse]``
    """
    c, magnitude, distance_km = coefficient_table("sadigh1997_rock")[index], situation.magnitude, situation.distance_km
    c1, c2, c5, c6 = (c.c1_small, 1.0, 1.29649, 0.25) if magnitude <= 6.5 else (c.c1_large, 1.1, -0.48451, 0.524)
    # The paper's table misprints this term.
    source = c1 + c2 * magnitude + c.c3 * max(8.5 - magnitude, 0) ** 2.5
    path = c.c4 * np.log(distance_km + math.exp(c5 + c6 * magnitude)) + c.c7 * np.log(distance_km + 2)
    reverse = math.log(1.2) if situation.mechanism() == "thrust" else 0.0
    return source + path + reverse, c.sigma_floor if magnitude > 7.21 else c.sigma0 - 0.14 * magnitude


def _soil(index: int, situation: Situation) -> tuple[np.ndarray, float]:
    """ln y [g] for each site, and ``σ = σ0 - 0.16 min(M, 7)`` (table 4). c1 and c6 depend on the mechanism.

    ``c1 + c6 + M + c7 (8.5 - M)^2.5 - 1.7 ln(Rrup + c4 exp(c5 M))``
    """
    c, magnitude = coefficient_table("sadigh1997_soil")[index], situation.magnitude
    style = -1.92 + c.c6_reverse if situation.mechanism() == "thrust" else -2.17 + c.c6_strike_slip
    c4, c5 = (2.1863, 0.32) if magnitude <= 6.5 else (0.3825, 0.5882)
    source = style + magnitude + c.c7 * max(8.5 - magnitude, 0) ** 2.5
    path = -1.7 * np.log(situation.distance_km + c4 * math.exp(c5 * magnitude))
    return source + path, c.sigma0 - 0.16 * min(magnitude, 7.0)
