"""Shallow crustal earthquakes in Europe and the Middle East.

    ln Y [g or cm/s] = ln Y_ref(M, R, mechanism) + ln S(Vs30, PGA_ref)    (equation 1),    σ² = τ² + φ²

Equation numbers are as quoted in the OpenQuake engine; they were not checked against the paper.
"""

from __future__ import annotations

import math
from types import SimpleNamespace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .nga_terms import soil_nonlinearity

_HINGE_MAGNITUDE, _REFERENCE_VS30_MS, _LIMITING_VS30_MS = 6.75, 750.0, 1000.0


class Akkar2014(GroundMotionModel):
    OPTIONS = {"distance": ("rjb", "repi", "rhypo"), "quantity": ("sa", "pgv")}
    OPENQUAKE = {
        "AkkarEtAlRjb2014": {},
        "AkkarEtAlRepi2014": {"distance": "repi"},
        "AkkarEtAlRhyp2014": {"distance": "rhypo"},
    }
    id = "akkar2014"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 30.0)
    reference = "Akkar, Sandıkkaya and Bommer (2014). Bulletin of Earthquake Engineering 12."
    magnitude_range, distance_range_km, vs30_range_ms = (4.0, 8.0), (0.0, 200.0), (150.0, 1200.0)
    periods_s = periods_of(coefficient_table("akkar2014_rjb"))

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        self.distance = self.options["distance"]

    def at_period(self, index: int, situation: Situation) -> Motion:
        table = f"akkar2014_{self.distance}"
        c = self.coefficients(table, index)
        site = _site(c, coefficient_table(table)[0], situation)
        return Motion(_reference(c, situation) + site, np.asarray(math.hypot(c.tau, c.phi)), c.tau, c.phi)


def _reference(c: SimpleNamespace, situation: Situation) -> np.ndarray:
    """ln Y_ref, at a Vs30 of 750 m/s, for each site (equation 2). The slope a is a2 up to M 6.75, and a7 above it.

    ``a1 + a (M - 6.75) + a3 (8.5 - M)² + a8 [normal] + a9 [reverse] + (a4 + a5 (M - 6.75)) ln √(R² + a6²)``
    """
    excess = situation.magnitude - _HINGE_MAGNITUDE
    source = c.a1 + (c.a2 if excess <= 0 else c.a7) * excess + c.a3 * (8.5 - situation.magnitude) ** 2
    style = {"normal": c.a8, "thrust": c.a9, "strike_slip": 0.0}[situation.mechanism()]
    return source + style + (c.a4 + c.a5 * excess) * np.log(np.hypot(situation.distance_km, c.a6))


def _site(c: SimpleNamespace, peak: SimpleNamespace, situation: Situation) -> np.ndarray:
    """``ln S = b1 ln x``, where ``x = min(Vs30, 1000) / 750`` (equation 3). `peak` holds the coefficients of PGA.

    Where x < 1 it gains ``b2 ln((PGA_ref + c xⁿ) / ((PGA_ref + c) xⁿ))``, with c = 2.5 and n = 3.2.
    """
    ratio = np.minimum(situation.vs30_ms, _LIMITING_VS30_MS) / _REFERENCE_VS30_MS
    linear = c.b1 * np.log(ratio)
    if not np.any(ratio < 1):
        return linear
    soft = np.minimum(ratio, 1)
    rock_pga_g = np.exp(_reference(peak, situation))
    return linear + c.b2 * (soil_nonlinearity(rock_pga_g, soft, 2.5, 3.2) - 3.2 * np.log(soft))
