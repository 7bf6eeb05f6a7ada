"""Shallow crustal earthquakes worldwide (NGA-West1).

    ln Y [g or cm/s] = F_M(M, mechanism) + F_D(Rjb, M) + F_S(Vs30, PGA on rock)

The sigmas are those for a known mechanism, also where it is not. The equations were not checked against the paper.
"""

from __future__ import annotations

import math
from types import SimpleNamespace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .nga_terms import interpolated, vs30_of

_LINEAR_UP_TO_G, _LOW_PGA_G, _NONLINEAR_FROM_G = 0.03, 0.06, 0.09


class Boore2008(GroundMotionModel):
    OPTIONS = {"quantity": ("sa", "pgv")}
    OPENQUAKE = {"BooreAtkinson2008": {}}
    id = "boore2008"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Boore and Atkinson (2008). Earthquake Spectra 24."
    distance, component = "rjb", "GMRotI50"
    magnitude_range, distance_range_km, vs30_range_ms = (5.0, 8.0), (0.0, 200.0), (180.0, 1300.0)
    periods_s = periods_of(coefficient_table("boore2008"))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c = self.coefficients("boore2008", index)
        soft = np.any(situation.vs30_ms < 760)
        rock_pga_g = np.exp(_rock(coefficient_table("boore2008")[0], situation)) if soft else 0.0
        site = soil_term(c, vs30_of(situation), rock_pga_g)
        return Motion(_rock(c, situation) + site, np.asarray(c.std), c.tau, c.sigma)


def soil_term(c: SimpleNamespace, vs30_ms: np.ndarray | float, rock_pga_g: np.ndarray | float) -> np.ndarray:
    """``F_S = blin ln(Vs30 / 760) + bnl f(PGA)``. `c` holds blin, b1 and b2, as the table `boore2008_soil` does.

    bnl is b1 up to 180 m/s, b2 at 300 and 0 from 760, linear in ln Vs30 between. f is ``ln(0.06 / 0.1)`` up to 0.03 g
    and ``ln(PGA / 0.1)`` from 0.09 g, joined by the cubic in ln PGA that keeps the slope continuous.
    """
    ln_vs30 = np.log(vs30_ms)
    linear = c.blin * (ln_vs30 - math.log(760))
    if not np.any(vs30_ms < 760):
        return linear
    slope = interpolated(ln_vs30, np.log([180, 300, 760]).tolist(), (c.b1, c.b2, 0))
    run, rise = math.log(_NONLINEAR_FROM_G / _LINEAR_UP_TO_G), math.log(_NONLINEAR_FROM_G / _LOW_PGA_G)
    excess = np.log(np.maximum(rock_pga_g, _LINEAR_UP_TO_G) / _LINEAR_UP_TO_G)
    share = np.minimum(excess / run, 1)
    cubic = share * share * (3 * rise - run + (run - 2 * rise) * share)
    return linear + slope * (math.log(_LOW_PGA_G / 0.1) + cubic + np.maximum(excess - run, 0))


def _rock(c: SimpleNamespace, situation: Situation) -> np.ndarray:
    """``F_M = e + e5 (M - Mh) + e6 (M - Mh)²`` up to Mh, and ``e + e7 (M - Mh)`` above it, with e by mechanism.

    ``F_D = (c1 + c2 (M - 4.5)) ln R + c3 (R - 1)``, with ``R = √(Rjb² + h²)`` in km.
    """
    styles = {"strike_slip": c.e2, "normal": c.e3, "thrust": c.e4}
    style = c.e1 if situation.rake_deg is None else styles[situation.mechanism(30)]
    excess = situation.magnitude - c.Mh
    source = style + (c.e5 * excess + c.e6 * excess**2 if excess <= 0 else c.e7 * excess)
    distance_km = np.sqrt(situation.distance_km**2 + c.h**2)
    return source - c.c3 + (c.c1 + c.c2 * (situation.magnitude - 4.5)) * np.log(distance_km) + c.c3 * distance_km
