"""Subduction earthquakes worldwide: the BC Hydro model.

    ln Sa [g] = θ1 + θ4 ΔC1 + f_mag(M) + path(R, M) + f_FABA(R) + f_site(Vs30, PGA at 1000 m/s)    (equation 1)

In the slab it gains θ10 + f_depth. R is Rrup for interface events and Rhypo in the slab.
Equation numbers are as quoted in the OpenQuake engine; they were not checked against the paper.
"""

from __future__ import annotations

import math
from types import SimpleNamespace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Motion
from ..situation import Situation
from .subduction import TYPES, SubductionModel, back_arc_term, both_types, site_response

# ΔC1, how far the magnitude break moves from 7.8: by period for interface events, and at all periods in the slab.
_INTERFACE_SHIFTS, _INSLAB_SHIFT = {0.3: 0.2, 0.5: 0.1, 1.0: 0.0, 2.0: -0.1, 3.0: -0.2}, -0.3
_BRANCH_SHIFTS = {"central": 0.0, "high": 0.2, "low": -0.2}


class Abrahamson2015(SubductionModel):
    OPTIONS = {"type": TYPES, "arc": ("fore", "back"), "branch": tuple(_BRANCH_SHIFTS)}
    OPENQUAKE = (
        both_types("AbrahamsonEtAl2015")
        | both_types("AbrahamsonEtAl2015", "High", branch="high")
        | both_types("AbrahamsonEtAl2015", "Low", branch="low")
    )
    id = "abrahamson2015"
    reference = "Abrahamson, Gregor and Addo (2016, online 2015). Earthquake Spectra 32."
    distance_range_km = (0.0, 300.0)
    periods_s = periods_of(coefficient_table("abrahamson2015"))
    needs = frozenset({"backarc"})

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        self.uses_depth = self._inslab
        self.distance, self.magnitude_range = ("rhypo", (5.0, 7.9)) if self._inslab else ("rrup", (6.0, 9.0))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, peak = self.coefficients("abrahamson2015", index), coefficient_table("abrahamson2015")[0]
        shift = magnitude_shift(c.period_s, self._inslab) + _BRANCH_SHIFTS[self.options["branch"]]
        peak_shift = magnitude_shift(0, self._inslab) + _BRANCH_SHIFTS[self.options["branch"]]
        rock_pga_g = np.exp(self._without_site(peak, peak_shift, situation) + site_term(peak, 1000.0, 0.0))
        ln_median = self._without_site(c, shift, situation) + site_term(c, situation.vs30_ms, rock_pga_g)
        return Motion(ln_median, c.sigma, c.tau, c.phi)

    def _without_site(self, c: SimpleNamespace, shift: float, situation: Situation) -> np.ndarray:
        """``f_mag = θ4 min(M - 7.8 - ΔC1, 0) + θ13 (10 - M)²`` (equation 2): θ4 is 0.9, and θ5 is 0."""
        magnitude = situation.magnitude
        source = c.theta1 + 0.9 * (shift + min(magnitude - 7.8 - shift, 0)) + c.theta13 * (10 - magnitude) ** 2
        spreading = c.theta2 + 0.1 * (magnitude - 7.8)
        return source + path_and_depth(c, spreading, situation, self._inslab, self.options["arc"])


def magnitude_shift(period_s: float, inslab: bool) -> float:
    """ΔC1 of the central branch."""
    if inslab:
        return _INSLAB_SHIFT
    ln_period = math.log(max(period_s, 0.3))
    return float(np.interp(ln_period, np.log(list(_INTERFACE_SHIFTS)), list(_INTERFACE_SHIFTS.values())))


def path_and_depth(c: SimpleNamespace, spreading: float, situation: Situation, inslab: bool, arc: str) -> np.ndarray:
    """``(spreading + θ14 [inslab]) ln(R + 10 exp(0.4 (M - 6))) + θ6 R + f_FABA``, and in the slab ``θ10 + f_depth``.

    ``f_depth = θ11 (min(depth, 120) - 60)`` (equation 3).
    """
    distance_km, saturation_km = situation.distance_km, 10 * math.exp(0.4 * (situation.magnitude - 6))
    path = (spreading + c.theta14 * inslab) * np.log(distance_km + saturation_km) + c.theta6 * distance_km
    depth = c.theta10 + c.theta11 * (np.minimum(situation.depth_km, 120) - 60) if inslab else 0.0
    return path + depth + back_arc_term(c, situation, inslab, arc)


def site_term(c: SimpleNamespace, vs30_ms: np.ndarray | float, rock_pga_g: np.ndarray | float) -> np.ndarray:
    """f_site, of ``min(Vs30, 1000) / Vlin``, with θ12 for the linear part and b for the nonlinear."""
    return site_response(vs30_ms, c.vlin, rock_pga_g, (c.theta12, c.b), fastest_ms=1000)
