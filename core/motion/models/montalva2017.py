"""Chilean subduction earthquakes, in the form of the BC Hydro model (see `abrahamson2015`).

    source    = θ1 + θ4 ΔC1 + θ (M - 7.2 - ΔC1), where θ is θ4 below that break and θ5 above it
    spreading = θ2 + θ3 (M - 7.2)

The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

from types import SimpleNamespace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Motion
from ..situation import Situation
from .abrahamson2015 import magnitude_shift, path_and_depth, site_term
from .subduction import TYPES, SubductionModel, both_types


class Montalva2017(SubductionModel):
    OPTIONS = {"type": TYPES, "arc": ("fore", "back")}
    OPENQUAKE = both_types("MontalvaEtAl2017")
    id = "montalva2017"
    reference = "Montalva, Bastías and Rodriguez-Marek (2017). Bulletin of the Seismological Society of America 107."
    distance_range_km, vs30_range_ms = (0.0, 300.0), (100.0, 1500.0)
    periods_s = periods_of(coefficient_table("montalva2017"))
    needs = frozenset({"backarc"})

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        self.uses_depth = self._inslab
        self.distance, self.magnitude_range = ("rhypo", (5.0, 8.0)) if self._inslab else ("rrup", (5.0, 9.0))

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, peak = self.coefficients("montalva2017", index), coefficient_table("montalva2017")[0]
        rock_pga_g = np.exp(self._without_site(peak, situation) + site_term(peak, 1000.0, 0.0))
        ln_median = self._without_site(c, situation) + site_term(c, situation.vs30_ms, rock_pga_g)
        return Motion(ln_median, c.sigma, c.tau, c.phi)

    def _without_site(self, c: SimpleNamespace, situation: Situation) -> np.ndarray:
        shift = magnitude_shift(c.period_s, self._inslab)
        past_break = situation.magnitude - 7.2 - shift
        source = c.theta1 + c.theta4 * shift + (c.theta5 if past_break > 0 else c.theta4) * past_break
        spreading = c.theta2 + c.theta3 * (situation.magnitude - 7.2)
        return source + path_and_depth(c, spreading, situation, self._inslab, self.options["arc"])
