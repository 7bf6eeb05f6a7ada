"""Earthquakes in eastern North America, and other stable regions.

    log10 Y [cm/s² or cm/s] = c1 + c2 M + c3 M² + (c4 + c5 M) f1 + (c6 + c7 M) f2 + (c8 + c9 M) f0 + c10 R + S

The coefficients are those for Vs30 760 m/s, with the soil term S of Boore and Atkinson (2008), or from 2000 m/s those
for hard rock, with none. The equations were not checked against the papers.
"""

from __future__ import annotations

import math
from types import SimpleNamespace

import numpy as np

from ..between_periods import soil_coefficients
from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .boore2008 import soil_term
from .shared_terms import LN_G_CM_S2, ln_unit_size

_HARD_ROCK_MS, _SIGMA_LOG10, _STRESS_BAR = 2000.0, 0.30, 140.0


class Atkinson2006(GroundMotionModel):
    OPTIONS = {"version": ("2006", "2011"), "quantity": ("sa", "pgv")}
    OPENQUAKE = {"AtkinsonBoore2006": {}, "AtkinsonBoore2006Modified2011": {"version": "2011"}}
    id = "atkinson2006"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Atkinson and Boore (2006, modified 2011). Bulletin of the Seismological Society of America 96 and 101."
    distance = "rrup"
    magnitude_range, distance_range_km, vs30_range_ms = (3.5, 8.0), (0.0, 1000.0), (180.0, 3000.0)
    periods_s = periods_of(coefficient_table("atkinson2006"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, peak = self.coefficients("atkinson2006", index), coefficient_table("atkinson2006")[0]
        magnitude, vs30_ms = situation.magnitude, situation.vs30_ms
        distance_km = np.maximum(situation.distance_km, 1.0)
        rock_pga_g: np.ndarray | float = 0.0
        if np.any(vs30_ms < 760):
            # The verification tables scale the PGA on rock by this period's stress factor, not by its own.
            rock_pga_g = np.exp(_rock(peak, magnitude, distance_km) + self._stress(c, magnitude) - LN_G_CM_S2)
        soil = soil_coefficients(self.periods_s[index], self.unit)
        ln_median = _rock(c, magnitude, distance_km) + soil_term(soil, vs30_ms, rock_pga_g)
        if np.any(vs30_ms >= _HARD_ROCK_MS):
            hard = _rock(self.coefficients("atkinson2006_hard_rock", index), magnitude, distance_km)
            ln_median = np.where(vs30_ms >= _HARD_ROCK_MS, hard, ln_median)
        shift = self._stress(c, magnitude) - ln_unit_size(self.unit)
        return Motion(ln_median + shift, np.asarray(LN_10 * _SIGMA_LOG10))

    def _stress(self, c: SimpleNamespace, magnitude: float) -> float:
        """From 140 bar to the stress of 2011, ``log10 Δσ = 3.45 - 0.2 max(M, 5)``.

        Each doubling adds ``min(Δ + 0.05, 0.05 + Δ max(M - M1, 0) / (Mh - M1))`` to log10 Y.
        """
        if self.options["version"] == "2006":
            return 0.0
        doublings = math.log2(10 ** (3.45 - 0.2 * max(magnitude, 5.0)) / _STRESS_BAR)
        return LN_10 * doublings * (0.05 + c.delta * min(1.0, max(magnitude - c.M1, 0.0) / (c.Mh - c.M1)))


def _rock(c: SimpleNamespace, magnitude: float, distance_km: np.ndarray) -> np.ndarray:
    """ln Y, with ``f0 = max(log10(10 / R), 0)``, ``f1 = log10 min(R, 70)`` and ``f2 = max(log10(R / 140), 0)``."""
    ln_distance = np.log(distance_km)
    return (
        LN_10 * (c.c1 + c.c2 * magnitude + c.c3 * magnitude**2)
        + (c.c4 + c.c5 * magnitude) * np.minimum(ln_distance, math.log(70))
        + (c.c6 + c.c7 * magnitude) * np.maximum(ln_distance - math.log(140), 0)
        + (c.c8 + c.c9 * magnitude) * np.maximum(LN_10 - ln_distance, 0)
        + LN_10 * c.c10 * distance_km
    )
