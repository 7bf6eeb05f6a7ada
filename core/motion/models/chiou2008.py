"""Shallow crustal main shocks worldwide (NGA-West1).

    ln y [g or cm/s] = ln y_ref(M, mechanism, Ztor, Rrup, hanging wall) + site(Vs30, y_ref) + basin(Z1.0)

The equations were not checked against the paper.
"""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import defaults
from ..coefficients import coefficient_table, periods_of
from ..model import VS30_OPTION, Z1_OPTION, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .chiou_terms import ChiouModel, faulting, magnitude_and_spreading, on_soil


class Chiou2008(ChiouModel):
    OPTIONS = {**VS30_OPTION, "quantity": ("sa", "pgv")}
    NUMBERS = Z1_OPTION
    OPENQUAKE = {"ChiouYoungs2008": {}}
    id = "chiou2008"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Chiou and Youngs (2008). Earthquake Spectra 24."
    distance, component = "rrup", "GMRotI50"
    magnitude_range, distance_range_km = (4.0, 8.5), (0.0, 200.0)
    periods_s = periods_of(coefficient_table("chiou2008"))

    def usual_z1_m(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        return defaults.z1_of_2008_m(vs30_ms)

    def at_period(self, index: int, situation: Situation) -> Motion:
        c = self.coefficients("chiou2008", index)
        ln_reference = _source(c, situation) + magnitude_and_spreading(c, situation) + _hanging_wall(c, situation)
        return on_soil(c, situation, ln_reference, _basin(c, situation), sigma_hinge_magnitude=7.0)


def _source(c: SimpleNamespace, situation: Any) -> np.ndarray:
    """``c1 + c1a [reverse] + c1b [normal] + c7 (Ztor - 4)``."""
    reverse, normal = faulting(situation.rake_deg)
    return c.c1 + c.c1a * reverse + c.c1b * normal + c.c7 * (situation.top_km - 4)


def _hanging_wall(c: SimpleNamespace, situation: Any) -> np.ndarray | float:
    """``c9 tanh(Rx cos² dip / c9a) (1 - √(Rjb² + Ztor²) / (Rrup + 0.001))`` where Rx ≥ 0."""
    if not c.c9 or np.all(situation.dip_deg == 90) or not np.any(situation.rx_km > 0):
        return 0.0
    across = np.tanh(np.maximum(situation.rx_km, 0) * (np.cos(np.radians(situation.dip_deg)) ** 2 / c.c9a))
    return c.c9 * across * (1 - np.sqrt(situation.rjb_km**2 + situation.top_km**2) / (situation.distance_km + 0.001))


def _basin(c: SimpleNamespace, situation: Any) -> np.ndarray:
    """``φ5 (1 - sech(φ6 max(Z1.0 - φ7, 0))) + φ8 sech(0.15 max(Z1.0 - 15, 0))``."""
    # Beyond 50 the secant is nothing, and cosh would overflow.
    deep, shallow = (np.clip(x, 0, 50) for x in (c.phi6 * (situation.z1_m - c.phi7), 0.15 * (situation.z1_m - 15)))
    return c.phi5 * (1 - 1 / np.cosh(deep)) + c.phi8 / np.cosh(shallow)
