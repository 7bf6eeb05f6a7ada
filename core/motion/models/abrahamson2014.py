"""Shallow crustal main shocks worldwide (NGA-West2).

    ln Sa [g or cm/s] = f1(M, Rrup) + mechanism + f4(hanging wall) + f6(Ztor) + f5(Vs30, Sa1180) + f10(Z1.0) + region

Sa1180 is the median on rock of 1180 m/s. The equations were not checked against the paper.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import defaults
from ..coefficients import coefficient_table, periods_of
from ..model import VS30_OPTION, Z1_OPTION, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .nga_terms import faulting, interpolated, ramp, respelt, soil_response

_ROCK_VS30_MS, _EXPONENT, _PHI_OF_SOIL = 1180.0, 1.5, 0.4
_REGIONS = {"cal": "california", "chn": "china", "jpn": "japan", "twn": "taiwan"}


class Abrahamson2014(GroundMotionModel):
    OPTIONS = {"region": tuple(_REGIONS.values()), **VS30_OPTION, "quantity": ("sa", "pgv")}
    NUMBERS = Z1_OPTION
    OPENQUAKE = {
        "AbrahamsonEtAl2014": {},
        "AbrahamsonEtAl2014RegCHN": {"region": "china"},
        "AbrahamsonEtAl2014RegJPN": {"region": "japan"},
        "AbrahamsonEtAl2014RegTWN": {"region": "taiwan"},
    }
    id = "abrahamson2014"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Abrahamson, Silva and Kamai (2014). Earthquake Spectra 30."
    distance, component = "rrup", "RotD50"
    magnitude_range, distance_range_km, vs30_range_ms = (3.0, 8.5), (0.0, 300.0), (180.0, 1500.0)
    periods_s = periods_of(coefficient_table("abrahamson2014"))
    needs = frozenset({"rx_km", "ry0_km", "top_km", "dip_deg", "width_km", "z1_m", "vs30_measured"})

    @classmethod
    def options_from_openquake(cls, given: Mapping[str, str]) -> dict[str, str]:
        return respelt(super().options_from_openquake(given), "region", "region", _REGIONS)

    def usual_z1_m(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        relation = (5.23, 412.0, 2) if self.options["region"] == "japan" else (7.67, 610.0, 4)
        return defaults.z1_relation_m(vs30_ms, *relation)

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, region, vs30_ms = self.coefficients("abrahamson2014", index), self.options["region"], situation.vs30_ms
        ln_base = _source_and_path(c, situation, region) + _hanging_wall(c, situation)
        ln_median = ln_base + (_linear_site(c, vs30_ms, region) + self._basin(c, situation))
        gain: np.ndarray | float = 1.0
        if c.b and np.any(vs30_ms < c.vlin):
            rock = np.exp(ln_base + float(_linear_site(c, _ROCK_VS30_MS, region)))
            nonlinear, slope = soil_response(rock, vs30_ms / c.vlin, c.c, _EXPONENT)
            ln_median, gain = ln_median + c.b * nonlinear, 1 + c.b * slope
        between, within = _sigmas(c, situation, region, gain)
        return Motion(ln_median, np.sqrt(between**2 + within**2), between, within)

    def _basin(self, c: SimpleNamespace, situation: Any) -> np.ndarray:
        """``f10 = a ln((Z1.0 + 10 m) / (mean Z1.0 + 10 m))``, with a interpolated between four values of Vs30."""
        slope = interpolated(situation.vs30_ms, (150, 250, 400, 700), (c.a43, c.a44, c.a45, c.a46))
        return slope * np.log((situation.z1_m + 10) / (self.usual_z1_m(situation.vs30_ms) + 10))


def _source_and_path(c: SimpleNamespace, situation: Any, region: str) -> np.ndarray:
    """``f1 = a1 + a (M - M1) + a8 (8.5 - M)² + (a2 + a3 (M - M1)) ln √(Rrup² + h²) + a17 Rrup``.

    a is a4 below M1, and a5 above. Below M 5, f1 is that of M 5 plus ``a6 (M - 5) + a7 (M - 5)²``. From M 4 to 5, h
    grows from 1 km to c4 and the mechanism's term from nothing. ``f6 = a15 min(Ztor / 20, 1)``.
    """
    magnitude, distance_km = max(situation.magnitude, 5.0), situation.distance_km
    excess, below, grown = magnitude - c.m1, situation.magnitude - magnitude, ramp(situation.magnitude, 4, 5)
    reverse, normal = faulting(situation.rake_deg)
    source = c.a1 + (c.a5 if excess > 0 else c.a4) * excess + c.a8 * (8.5 - magnitude) ** 2
    source += c.a6 * below + c.a7 * below**2 + (c.a11 * reverse + c.a12 * normal) * grown
    spreading = (c.a2 + c.a3 * excess) / 2 * np.log(distance_km**2 + (1 + (c.c4 - 1) * grown) ** 2)
    anelastic = c.a17 + {"california": 0.0, "taiwan": c.a25, "china": c.a28, "japan": c.a29}[region]
    return source + c.a15 * np.minimum(situation.top_km / 20, 1) + spreading + anelastic * distance_km


def _hanging_wall(c: SimpleNamespace, situation: Any) -> np.ndarray | float:
    """``f4 = a13 T1(dip) T2(M) T3(Rx) T4(Ztor) T5(Rx, Ry0)`` where Rx > 0.

    T3 rises from 0.25 above the top edge to 1 above the bottom one, and is 0 three times as far out. T5 falls to 0 over
    5 km beyond lines that spread at 20° from the rupture's ends.
    """
    excess = situation.magnitude - 6.5
    if excess <= -1 or not c.a13 or np.all(situation.dip_deg == 90) or not np.any(above := situation.rx_km > 0):
        return 0.0
    by_dip = np.minimum(90 - situation.dip_deg, 60) / 45
    by_magnitude = 1 + 0.2 * excess - 0.8 * min(excess, 0) ** 2
    by_depth = np.maximum(1 - situation.top_km**2 / 100, 0)
    share = situation.rx_km / np.maximum(situation.width_km * np.cos(np.radians(situation.dip_deg)), 1e-6)
    across = np.where(share < 1, 0.25 + share * (1.5 - 0.75 * share), np.maximum(1.5 - share / 2, 0))
    along = np.clip(1 - (situation.ry0_km - situation.rx_km * math.tan(math.radians(20))) / 5, 0, 1)
    return c.a13 * by_dip * by_magnitude * by_depth * across * along * above


def _linear_site(c: SimpleNamespace, vs30_ms: np.ndarray | float, region: str) -> np.ndarray:
    """``(a10 + b n) ln(min(Vs30, V1) / Vlin)`` and the region's term. V1 falls from 1500 m/s at 0.5 s to 800 at 3 s."""
    limit_ms = 800.0 if c.period_s >= 3 else 1500 * (max(c.period_s, 0.5) / 0.5) ** -0.35
    slope = c.a10 + c.b * _EXPONENT + (c.a31 if region == "taiwan" else 0.0)
    linear = slope * np.log(np.minimum(vs30_ms, limit_ms) / c.vlin)
    if region != "japan":
        return linear
    centres_ms = (150, 250, 350, 450, 600, 850, 1150)
    return linear + interpolated(vs30_ms, centres_ms, (c.a36, c.a37, c.a38, c.a39, c.a40, c.a41, c.a42))


def _sigmas(c: SimpleNamespace, situation: Any, region: str, gain: Any) -> tuple[np.ndarray, np.ndarray]:
    """``τ = g τ_L`` and ``φ² = g² (φ_L² - 0.4²) + 0.4²``, where `gain` is ``g = ∂ ln Sa / ∂ ln Sa1180``.

    τ_L is linear in M from 5 to 7, and φ_L from 4 to 6; in Japan φ_L is linear in Rrup from 30 to 80 km.
    """
    if region == "japan":
        linear = interpolated(situation.distance_km, (30, 80), (c.s5, c.s6))
    else:
        share = ramp(situation.magnitude, 4, 6)
        linear = np.where(situation.vs30_measured, c.s1m + (c.s2m - c.s1m) * share, c.s1e + (c.s2e - c.s1e) * share)
        linear = linear.astype(np.result_type(situation.distance_km, np.float32))
    # At long periods φ_L of small earthquakes is below the soil's part, and there the soil is linear.
    of_rock = np.maximum(linear**2 - _PHI_OF_SOIL**2, 0)
    between = (c.s3 + (c.s4 - c.s3) * ramp(situation.magnitude, 5, 7)) * gain
    return between, np.sqrt(linear**2 + of_rock * (gain**2 - 1))
