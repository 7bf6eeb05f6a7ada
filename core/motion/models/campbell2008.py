"""Shallow crustal earthquakes worldwide (NGA-West1).

    ln Y [g or cm/s] = f_mag + f_dis + f_flt + f_hng + f_site(Vs30, A1100) + f_sed(Z2.5)

A1100 is the median PGA on rock of 1100 m/s. Below 0.25 s the median is no less than PGA. The equations were not checked
against the paper.
"""

from __future__ import annotations

import math
from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import defaults
from ..coefficients import coefficient_table, periods_of
from ..model import Z2P5_OPTION, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .nga_terms import faulting, ramp, sediment_term, soil_response, with_rock_scatter

_ROCK_VS30_MS = 1100.0


class Campbell2008(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv")}
    NUMBERS = Z2P5_OPTION
    OPENQUAKE = {"CampbellBozorgnia2008": {}}
    id = "campbell2008"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Campbell and Bozorgnia (2008). Earthquake Spectra 24."
    distance, component = "rrup", "GMRotI50"
    magnitude_range, distance_range_km = (4.0, 8.5), (0.0, 200.0)
    periods_s = periods_of(coefficient_table("campbell2008"))
    needs = frozenset({"rjb_km", "top_km", "dip_deg", "z2p5_km"})

    def usual_z2p5_km(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        """``Z2.5 = 0.519 + 3.595 Z1.0`` in km (Campbell and Bozorgnia 2007)."""
        return 0.519 + 3.595 * defaults.z1_of_2008_m(vs30_ms) / 1000

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, peak = self.coefficients("campbell2008", index), coefficient_table("campbell2008")[0]
        floored = 0 < c.period_s < 0.25
        ln_base = _without_soil(c, situation)
        rock_pga_g = None
        if floored or (c.k2 and np.any(situation.vs30_ms < c.k1)):
            ln_peak = ln_base if c is peak else _without_soil(peak, situation)
            rock_pga_g = np.exp(ln_peak + float(_soil(peak, _ROCK_VS30_MS, None)[0]))
        soil, slope = _soil(c, situation.vs30_ms, rock_pga_g)
        ln_median = ln_base + soil
        if floored:
            ln_median = np.maximum(ln_median, ln_peak + _soil(peak, situation.vs30_ms, rock_pga_g)[0])
        phi, peak_phi = (math.sqrt(row.s_lny**2 - row.s_lnAF**2) for row in (c, peak))
        within = with_rock_scatter(phi, peak_phi, slope, c.rho) + c.s_lnAF**2
        return Motion(ln_median, np.sqrt(within + c.t_lny**2), c.t_lny, within**0.5)


def _soil(c: SimpleNamespace, vs30_ms: np.ndarray | float, rock_pga_g: np.ndarray | None) -> tuple[np.ndarray, Any]:
    """f_site, ``(c10 + k2 n) ln(min(Vs30, 1100) / k1)`` but nonlinear below k1, and its derivative by ln A1100."""
    linear = (c.c10 + c.k2 * c.n) * np.log(np.minimum(vs30_ms, _ROCK_VS30_MS) / c.k1)
    if rock_pga_g is None or not np.any(vs30_ms < c.k1):
        return linear, 0.0
    nonlinear, slope = soil_response(rock_pga_g, vs30_ms / c.k1, c.c, c.n)
    return linear + c.k2 * nonlinear, c.k2 * slope


def _without_soil(c: SimpleNamespace, situation: Any) -> np.ndarray:
    """f_mag is linear in M with hinges at 5.5 and 6.5, and ``f_dis = (c4 + c5 M) ln √(Rrup² + c6²)``.

    ``f_flt = c7 min(Ztor, 1) [reverse] + c8 [normal]``
    """
    magnitude = situation.magnitude
    reverse, normal = faulting(situation.rake_deg)
    source = c.c0 + c.c1 * magnitude + c.c2 * max(magnitude - 5.5, 0) + c.c3 * max(magnitude - 6.5, 0)
    style = c.c7 * reverse * np.minimum(situation.top_km, 1) + c.c8 * normal
    path = (c.c4 + c.c5 * magnitude) / 2 * np.log(situation.distance_km**2 + c.c6**2)
    return source + style + sediment_term(situation.z2p5_km, c.c11, c.c12 * c.k3) + path + _hanging_wall(c, situation)


def _hanging_wall(c: SimpleNamespace, situation: Any) -> np.ndarray | float:
    """``c9 (1 - Rjb / R) f(M) max(1 - Ztor / 20, 0) min((90 - dip) / 20, 1)``, where f grows from M 6 to 6.5.

    R is Rrup, and no less than ``√(Rjb² + 1)`` if Ztor is under 1 km.
    """
    if situation.magnitude <= 6 or not c.c9 or np.all(situation.dip_deg == 90):
        return 0.0
    least_km = np.where(situation.top_km < 1, np.sqrt(situation.rjb_km**2 + 1), 1e-6)
    near = 1 - situation.rjb_km / np.maximum(situation.distance_km, least_km)
    by_shape = np.maximum(1 - situation.top_km / 20, 0) * np.minimum((90 - situation.dip_deg) / 20, 1)
    return c.c9 * ramp(situation.magnitude, 6, 6.5) * by_shape * near
