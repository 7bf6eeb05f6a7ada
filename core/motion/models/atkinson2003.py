"""Subduction earthquakes worldwide, on NEHRP classes B to E.

    log10 Sa [gal] = c1 + c2 M + c3 min(depth, 100) + c4 R - g log10 R + sl (c5 [C] + c6 [D] + c7 [E])
    R [km]         = √(Rrup² + Δ²),    Δ = 0.00724 · 10^(0.507 M)

g is 10^(1.2 - 0.18 M) on the interface, where M is held at 8.5, and 10^(0.301 - 0.01 M) in the slab, where it is held
at 8. The interface's rows for 0.2 and 0.4 s carry the erratum of 2008. Rows between the published ones
(0.1, 0.2, 0.4 and 1 s) interpolate the coefficients of 2003, as the verification tables do, so that sl is exact there.
The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

from types import SimpleNamespace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, Motion
from ..situation import Situation
from .shared_terms import LN_G_CM_S2
from .subduction import JUST_BELOW_MS, TYPES, SubductionModel, both_types


class Atkinson2003(SubductionModel):
    OPTIONS = {"type": TYPES}
    OPENQUAKE = both_types("AtkinsonBoore2003")
    id = "atkinson2003"
    reference = "Atkinson and Boore (2003, erratum 2008). Bulletin of the Seismological Society of America 93 and 98."
    distance, component = "rrup", "random horizontal"
    distance_range_km = (0.0, 300.0)
    periods_s = periods_of(coefficient_table("atkinson2003_interface"))
    vs30_class_limits_ms = (180 - JUST_BELOW_MS, 360.0, 760.0)
    uses_depth = True

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        # The authors prescribe the motion of M 8.5, or 8 in the slab, for larger earthquakes.
        self.magnitude_range = (5.0, 8.3) if self._inslab else (5.5, 9.0)

    def at_period(self, index: int, situation: Situation) -> Motion:
        table = f"atkinson2003_{self.options['type']}"
        c = self.coefficients(table, index)
        site = np.take((c.c7, c.c6, c.c5, 0.0), np.searchsorted(self.vs30_class_limits_ms, situation.vs30_ms))
        # sl falls from 1 to 0 as PGA on rock goes from 100 to 500 gal: fully from 2 Hz up, and not at all to 1 Hz.
        by_frequency = min(1 / c.period_s - 1, 1) if c.period_s else 1
        if by_frequency > 0 and site.any():
            rock_pga_gal = 10 ** self._on_rock(coefficient_table(table)[0], situation)
            site = site * (1 - by_frequency * np.clip((rock_pga_gal - 100) / 400, 0, 1))
        ln_median = LN_10 * (self._on_rock(c, situation) + site) - LN_G_CM_S2
        return Motion(ln_median, LN_10 * c.sigma, LN_10 * c.s2, LN_10 * c.s1)

    def _on_rock(self, c: SimpleNamespace, situation: Situation) -> np.ndarray:
        magnitude = min(situation.magnitude, 8.0 if self._inslab else 8.5)
        spreading = 10 ** (0.301 - 0.01 * magnitude if self._inslab else 1.2 - 0.18 * magnitude)
        distance_km = np.hypot(situation.distance_km, 0.00724 * 10 ** (0.507 * magnitude))
        source = c.c1 + c.c2 * magnitude + c.c3 * np.minimum(situation.depth_km, 100)
        return source + c.c4 * distance_km - spreading * np.log10(distance_km)
