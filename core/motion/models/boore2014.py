"""Shallow crustal earthquakes worldwide (NGA-West2), with California's anelastic attenuation.

    ln Y [g or cm/s] = F_E(M, mechanism) + F_P(Rjb, M) + F_S(Vs30, PGA on rock, Z1.0),    σ² = τ² + φ²

Equation numbers are as quoted in the OpenQuake engine; they were not checked against the paper.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import SimpleNamespace

import numpy as np

from .. import defaults
from ..coefficients import coefficient_table, periods_of
from ..model import Z1_OPTION, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .nga_terms import respelt, vs30_of


class Boore2014(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv"), "basin": ("none", "california", "japan")}
    NUMBERS = Z1_OPTION
    OPENQUAKE = {
        "BooreEtAl2014": {},
        "BooreEtAl2014CaliforniaBasin": {"basin": "california"},
        "BooreEtAl2014JapanBasin": {"basin": "japan"},
    }
    id = "boore2014"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Boore, Stewart, Seyhan and Atkinson (2014). Earthquake Spectra 30."
    distance, component = "rjb", "RotD50"
    magnitude_range, distance_range_km = (3.0, 8.5), (0.0, 400.0)
    periods_s = periods_of(coefficient_table("boore2014"))

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        if "z1" in options and self.options["basin"] == "none":
            self.options["basin"] = "california"
        if self.options["basin"] != "none":
            self.needs = frozenset({"z1_m"})

    @classmethod
    def options_from_openquake(cls, given: Mapping[str, str]) -> dict[str, str]:
        basins = {"nobasin": "none", "cal": "california", "jpn": "japan"}
        return respelt(super().options_from_openquake(given), "region", "basin", basins)

    def usual_z1_m(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        return defaults.usual_z1_m(vs30_ms, self.options["basin"] == "japan")

    def at_period(self, index: int, situation: Situation) -> Motion:
        c = self.coefficients("boore2014", index)
        site = _linear_site(c, vs30_of(situation))
        if np.any(np.less(situation.vs30_ms, 760)):
            rock_pga_g = np.exp(_rock(coefficient_table("boore2014")[0], situation))
            site = site + _nonlinear_site(c, vs30_of(situation), rock_pga_g)
        if self.needs and situation.z1_m is not None:
            # min(f6 δZ1.0, f7), with the excess over the mean for the Vs30 in km. Both are 0 below 0.65 s.
            site = site + np.minimum(c.f6 * (situation.z1_m - self.usual_z1_m(situation.vs30_ms)) / 1000, c.f7)
        between, within = _sigmas(c, situation)
        return Motion(_rock(c, situation) + site, np.hypot(between, within), between, within)


def _rock(c: SimpleNamespace, situation: Situation) -> np.ndarray:
    """F_E + F_P: ln Y at a Vs30 of 760 m/s, for each site.

    ``F_P = (c1 + c2 (M - 4.5)) ln R + c3 (R - 1)`` (equation 3), with ``R = √(Rjb² + h²)`` in km.
    """
    distance_km = np.hypot(situation.distance_km, c.h)
    spreading = (c.c1 + c.c2 * (situation.magnitude - 4.5)) * np.log(distance_km)
    return _source(c, situation) + spreading + c.c3 * (distance_km - 1)


def _source(c: SimpleNamespace, situation: Situation) -> float:
    """``F_E = e + e4 (M - Mh) + e5 (M - Mh)²`` up to Mh, and ``e + e6 (M - Mh)`` above it (equation 2).

    e is e0, e1, e2 or e3 for unspecified, strike-slip, normal or reverse faulting.
    """
    styles = {"strike_slip": c.e1, "normal": c.e2, "thrust": c.e3}
    style = c.e0 if situation.rake_deg is None else styles[situation.mechanism(30)]
    excess = situation.magnitude - c.Mh
    return style + (c.e4 * excess + c.e5 * excess**2 if excess <= 0 else c.e6 * excess)


def _linear_site(c: SimpleNamespace, vs30_ms: np.ndarray | float) -> np.ndarray:
    """``c ln(min(Vs30, Vc) / 760)`` (equation 6)."""
    return c.c * np.log(np.minimum(vs30_ms, c.Vc) / 760)


def _nonlinear_site(c: SimpleNamespace, vs30_ms: np.ndarray | float, rock_pga_g: np.ndarray) -> np.ndarray:
    """``f2 ln((PGA + 0.1) / 0.1)`` (equation 7).

    ``f2 = f4 (exp(f5 (min(Vs30, 760) - 360)) - exp(f5 (760 - 360)))`` (equation 8).
    """
    f2 = c.f4 * (np.exp(c.f5 * (np.minimum(vs30_ms, 760) - 360)) - math.exp(c.f5 * 400))
    return f2 * np.log1p(rock_pga_g / 0.1)


def _sigmas(c: SimpleNamespace, situation: Situation) -> tuple[float, np.ndarray]:
    """τ, and φ for each site (equations 13 to 17). Both are linear in M from 4.5 to 5.5, and constant beyond.

    φ gains Δφ_R, linearly in ln Rjb, from R1 to R2, and loses Δφ_V, linearly in ln Vs30, from 300 down to 225 m/s.
    """
    far = np.log(np.clip(situation.distance_km, c.R1, c.R2) / c.R1) / math.log(c.R2 / c.R1)
    soft = np.log(300 / np.clip(vs30_of(situation), 225, 300)) / math.log(300 / 225)
    between, within = (
        float(np.interp(situation.magnitude, (4.5, 5.5), ends)) for ends in ((c.tau1, c.tau2), (c.phi1, c.phi2))
    )
    return between, within + c.dphi_r * far - c.dphi_v * soft
