"""Crustal, interface and inslab earthquakes of Japan, on five classes of site.

    ln Sa [gal] = a M + b x - ln(x + c exp(d M)) + e (h - 15) + C(class) + kind + P m + Q m² + W

x is Rrup, and h the depth held between 15 and 125 km. The term of the kind is FR for a reverse crustal earthquake, SI
on the interface, and SS + SSL ln x in the slab. m is M - 6.3, or M - 6.5 in the slab.
The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

import math
from types import SimpleNamespace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .shared_terms import LN_G_CM_S2
from .subduction import TYPES, SubductionModel, both_types


class Zhao2006(SubductionModel):
    OPTIONS = {"type": (*TYPES, "crustal")}
    OPENQUAKE = both_types("ZhaoEtAl2006") | {"ZhaoEtAl2006Asc": {"type": "crustal"}}
    id = "zhao2006"
    reference = "Zhao et al. (2006). Bulletin of the Seismological Society of America 96."
    distance = "rrup"
    magnitude_range, distance_range_km = (5.0, 8.3), (0.0, 300.0)
    periods_s = periods_of(coefficient_table("zhao2006"))
    vs30_class_limits_ms = (200.0, 300.0, 600.0, 1100.0)
    uses_depth = True

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        if self.options["type"] == "crustal":
            self.earthquake_kinds, self.depth_range_km, self.magnitude_range = (CRUSTAL,), (0.0, 35.0), (5.0, 7.5)
        elif self._inslab:
            self.distance_range_km = (30.0, 300.0)

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, magnitude, distance_km = self.coefficients("zhao2006", index), situation.magnitude, situation.distance_km
        kind, between = self._kind(c, situation)
        source = c.a * magnitude + c.e * (np.clip(situation.depth_km, 15, 125) - 15) - LN_G_CM_S2
        path = c.b * distance_km - np.log(distance_km + c.c * math.exp(c.d * magnitude))
        site = np.take((c.c4, c.c3, c.c2, c.c1, c.ch), np.searchsorted(self.vs30_class_limits_ms, situation.vs30_ms))
        return Motion(source + site + kind + path, np.hypot(c.sigma, between), between, c.sigma)

    def _kind(self, c: SimpleNamespace, situation: Situation) -> tuple[np.ndarray | float, float]:
        """The terms that depend on the kind of earthquake, and its τ."""
        m = situation.magnitude - (6.5 if self._inslab else 6.3)
        if self._inslab:
            path = c.ssl * np.log(np.maximum(situation.distance_km, 0.1))  # it diverges on the rupture
            return c.ss + c.ps * m + c.qs * m**2 + c.ws + path, c.taus
        if self.options["type"] == "interface":
            return c.si + c.qi * m**2 + c.wi, c.taui
        return c.fr * (situation.mechanism() == "thrust") + c.qc * m**2 + c.wc, c.tauc
