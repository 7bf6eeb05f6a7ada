"""Shallow crustal earthquakes worldwide (NGA-West2), with California's anelastic attenuation.

    ln Y [g or cm/s] = f_mag + f_dis + f_flt + f_hng + f_hyp + f_dip + f_atn + f_site(Vs30, A1100) + f_sed(Z2.5)

A1100 is the median PGA on rock of 1100 m/s. Below 0.25 s the median is no less than PGA. The equations were not checked
against the paper.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import defaults
from ..coefficients import coefficient_table, periods_of
from ..model import Z2P5_OPTION, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .nga_terms import SOIL_C, SOIL_N, faulting, ramp, respelt, sediment_term, soil_response, with_rock_scatter

_ROCK_VS30_MS = 1100.0


class Campbell2014(GroundMotionModel):
    OPTIONS = {"site": ("global", "japan"), "quantity": ("sa", "pgv")}
    NUMBERS = Z2P5_OPTION
    OPENQUAKE = {"CampbellBozorgnia2014": {}, "CampbellBozorgnia2014JapanSite": {"site": "japan"}}
    id = "campbell2014"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Campbell and Bozorgnia (2014). Earthquake Spectra 30."
    distance, component = "rrup", "RotD50"
    magnitude_range, distance_range_km = (3.3, 8.5), (0.0, 300.0)
    periods_s = periods_of(coefficient_table("campbell2014"))
    uses_depth = True
    needs = frozenset({"rjb_km", "rx_km", "top_km", "dip_deg", "width_km", "z2p5_km"})

    @classmethod
    def options_from_openquake(cls, given: Mapping[str, str]) -> dict[str, str]:
        options = {name.lower(): value.lower() for name, value in given.items()}
        return respelt(options, "sj", "site", {"true": "japan", "1": "japan", "false": "global", "0": "global"})

    def usual_z2p5_km(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        return defaults.usual_z2p5_km(vs30_ms, self.options["site"] == "japan")

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, peak = self.coefficients("campbell2014", index), coefficient_table("campbell2014")[0]
        floored = 0 < c.period_s < 0.25
        ln_base = _source_and_path(c, situation)
        rock_pga_g = None
        if floored or (c.k2 and np.any(situation.vs30_ms < c.k1)):
            ln_peak = ln_base if c is peak else _source_and_path(peak, situation)
            on_rock = self._linear_site(peak, _ROCK_VS30_MS, self.usual_z2p5_km(_ROCK_VS30_MS))
            rock_pga_g = np.exp(ln_peak + float(on_rock))
        site, slope = self._site(c, situation, rock_pga_g)
        ln_median = ln_base + site
        if floored:
            ln_median = np.maximum(ln_median, ln_peak + self._site(peak, situation, rock_pga_g)[0])
        between, within = _variances(c, peak, situation.magnitude, slope)
        return Motion(ln_median, np.sqrt(between + within), between**0.5, within**0.5)

    def _site(self, c: SimpleNamespace, situation: Any, rock_pga_g: np.ndarray | None) -> tuple[np.ndarray, Any]:
        """f_site + f_sed, and its derivative by ln A1100. Soil is nonlinear below k1."""
        linear = self._linear_site(c, situation.vs30_ms, situation.z2p5_km)
        if rock_pga_g is None or not np.any(situation.vs30_ms < c.k1):
            return linear, 0.0
        nonlinear, slope = soil_response(rock_pga_g, situation.vs30_ms / c.k1, SOIL_C, SOIL_N)
        return linear + c.k2 * nonlinear, c.k2 * slope

    def _linear_site(self, c: SimpleNamespace, vs30_ms: np.ndarray | float, z2p5_km: np.ndarray | float) -> np.ndarray:
        """``(c11 + k2 n) ln(Vs30 / k1) + f_sed``.

        Japan adds ``(c13 + k2 n) ln(Vs30 / k1)``, and below 200 m/s ``(c12 + k2 n) ln(Vs30 / 200)``.
        """
        japan, ln_ratio, shared = self.options["site"] == "japan", np.log(vs30_ms / c.k1), c.k2 * SOIL_N
        site = (c.c11 + shared) * ln_ratio + sediment_term(z2p5_km, c.c14 + c.c15 * japan, c.c16 * c.k3)
        if not japan:
            return site
        return site + (c.c13 + shared) * ln_ratio + (c.c12 + shared) * np.log(np.minimum(vs30_ms / 200, 1))


def _source_and_path(c: SimpleNamespace, situation: Any) -> np.ndarray:
    """f_mag is linear in M with hinges at 4.5, 5.5 and 6.5, and ``f_dis = (c5 + c6 M) ln √(Rrup² + c7²)``.

    From M 4.5 to 5.5 the mechanism's term grows and ``c19 dip`` fades. f_hyp is linear in the hypocentre's depth from 7
    to 20 km, with the slope c17 up to M 5.5 and c18 from 6.5. ``f_atn = c20 max(Rrup - 80, 0)``.
    """
    magnitude, distance_km = situation.magnitude, situation.distance_km
    reverse, normal = faulting(situation.rake_deg)
    hinges = ((c.c1, 0.0), (c.c2, 4.5), (c.c3, 5.5), (c.c4, 6.5))
    grown = ramp(magnitude, 4.5, 5.5)
    source = c.c0 + sum(slope * max(magnitude - hinge, 0) for slope, hinge in hinges)
    source += (c.c8 * reverse + c.c9 * normal) * grown
    depth = (c.c17 + (c.c18 - c.c17) * ramp(magnitude, 5.5, 6.5)) * np.clip(situation.depth_km - 7, 0, 13)
    path = (c.c5 + c.c6 * magnitude) / 2 * np.log(distance_km**2 + c.c7**2) + c.c20 * np.maximum(distance_km - 80, 0)
    return source + depth + c.c19 * (1 - grown) * situation.dip_deg + path + _hanging_wall(c, situation)


def _hanging_wall(c: SimpleNamespace, situation: Any) -> np.ndarray | float:
    """``c10 f(Rx) (1 - Rjb / Rrup) f(M) max(1 - 0.06 Ztor, 0) (90 - dip) / 45`` where Rx ≥ 0.

    f(Rx) is one parabola out to the bottom edge, ``R1 = W cos dip``, and another scaled from there to ``62 M - 350``.
    """
    magnitude, rx_km = situation.magnitude, situation.rx_km
    if magnitude <= 5.5 or not c.c10 or np.all(situation.dip_deg == 90) or not np.any(above := rx_km >= 0):
        return 0.0
    edge_km = np.maximum(situation.width_km * np.cos(np.radians(situation.dip_deg)), 1e-6)
    span_km = 62 * magnitude - 350 - edge_km
    inner, outer = rx_km / edge_km, (rx_km - edge_km) / np.where(span_km == 0, span_km + 1e-6, span_km)
    across = np.where(inner < 1, c.h1 + inner * (c.h2 + c.h3 * inner), np.maximum(1 + outer * (c.h5 + c.h6 * outer), 0))
    near = 1 - situation.rjb_km / np.maximum(situation.distance_km, 1e-6)
    by_magnitude = ramp(magnitude, 5.5, 6.5) * (1 + c.a2 * (magnitude - 6.5))
    by_shape = np.maximum(1 - 0.06 * situation.top_km, 0) * (90 - situation.dip_deg) / 45
    return c.c10 * by_magnitude * by_shape * across * near * above


def _variances(c: SimpleNamespace, peak: SimpleNamespace, magnitude: float, slope: Any) -> tuple[Any, Any]:
    """τ² and φ². On rock both are linear in M from 4.5 to 5.5."""
    share = ramp(magnitude, 4.5, 5.5)
    tau, peak_tau = (row.tau1 + (row.tau2 - row.tau1) * share for row in (c, peak))
    phi, peak_phi = (math.sqrt((row.phi1 + (row.phi2 - row.phi1) * share) ** 2 - row.philnAF**2) for row in (c, peak))
    return (
        with_rock_scatter(tau, peak_tau, slope, c.rholny),
        with_rock_scatter(phi, peak_phi, slope, c.rholny) + c.philnAF**2,
    )
