"""Subduction earthquakes, worldwide and by region, in the fore-arc: the NGA-Subduction model of Abrahamson and Gülerce.

    ln Sa [g] = a1 + (a2 + 0.1 (M - 7)) ln(R + H) + a6 R + f_mag + f_site,    H = 10 exp(0.4 (M - 6))
    f_mag     = a4 min(M - C1, 0) + a13 (10 - M)²,    a4 = 0.73, or 1.07 in the slab

In the slab it gains ``a10 + a4 (C1 - 7.5) + a14 ln(R + H) + f_depth(Ztor)``. R is Rrup. Sigma is the ergodic one.
The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import SimpleNamespace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Z2P5_OPTION, Motion
from ..situation import Situation
from .nga_terms import SOIL_C, SOIL_N
from .subduction import TYPES, SubductionModel, both_types, site_response, top_km, with_region_named

#: The slab's magnitude break, and the columns of the constant and of the changes to a6 and a12.
_REGIONS = {
    "global": (7.5, "a1", "", ""),
    "alaska": (7.9, "a31", "a24", "a17"),
    "cascadia": (7.1, "a32", "a25", "a18"),
    "central_america": (7.4, "a33", "a26", "a19"),
    "japan": (7.6, "a34", "a27", "a20"),
    "new_zealand": (8.0, "a35", "a28", "a21"),
    "south_america": (7.5, "a36", "a29", "a22"),
    "taiwan": (7.7, "a37", "a30", "a23"),
}
_LINEAR_TAU, _AMPLIFICATION_PHI = 0.47, 0.3
_OPENQUAKE_DEFAULTS = {"ergodic": ("true",), "sigma_mu_epsilon": ("0", "0.0")}


class Abrahamson2020(SubductionModel):
    OPTIONS = {"type": TYPES, "region": tuple(_REGIONS), "usa_adjustment": ("false", "true")}
    NUMBERS = Z2P5_OPTION
    OPENQUAKE = both_types("AbrahamsonGulerce2020")
    id = "abrahamson2020"
    reference = "Abrahamson and Gülerce (2020). PEER Report 2020/25."
    distance, component = "rrup", "RotD50"
    distance_range_km = (0.0, 500.0)
    periods_s = periods_of(coefficient_table("abrahamson2020"))

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        self.magnitude_range = (5.0, 8.0) if self._inslab else (5.0, 9.5)
        if self._inslab:
            self.needs, self.uses_depth = frozenset({"top_km"}), True
        if self.options["region"] in ("cascadia", "japan"):
            self.needs |= {"z2p5_km"}
        self._refuse_unread_depths()

    @classmethod
    def options_from_openquake(cls, given: Mapping[str, str]) -> dict[str, str]:
        options = with_region_named(given, _OPENQUAKE_DEFAULTS)
        return {name.replace("apply_usa_", "usa_"): value for name, value in options.items()}

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, peak = self.coefficients("abrahamson2020", index), coefficient_table("abrahamson2020")[0]
        rock_pga_g = np.exp(self._without_site(peak, situation) + self._site(peak, 1000.0, 0.0)) if c.b else 0.0
        ln_median = self._without_site(c, situation) + self._site(c, situation.vs30_ms, rock_pga_g)
        between, within = self._variances(c, peak, situation, rock_pga_g)
        return Motion(
            ln_median + self._basin(c, situation), np.sqrt(between + within), np.sqrt(between), np.sqrt(within)
        )

    def _without_site(self, c: SimpleNamespace, situation: Situation) -> np.ndarray:
        magnitude, distance_km = situation.magnitude, situation.distance_km
        slab_break, constant, decay, _ = _REGIONS[self.options["region"]]
        source = getattr(c, constant) + c.a13 * (10 - magnitude) ** 2
        if self.options["usa_adjustment"] == "true":  # the authors' rise of the constant, in Alaska and Cascadia only
            source += getattr(c, f"adjust_{self.options['region']}", 0.0)
        spreading = c.a2 + 0.1 * (magnitude - 7) + c.a16 * (self.options["region"] == "taiwan") + c.a14 * self._inslab
        if self._inslab:
            below_km = np.minimum(top_km(situation), 200) - 50
            depth = c.a8 * np.minimum(below_km, 0) + c.a11 * np.maximum(below_km, 0)
            source = source + c.a10 + 1.07 * (min(magnitude, slab_break) - 7.5) + depth
        else:
            source += 0.73 * min(magnitude - c.c1i, 0)
        path = spreading * np.log(distance_km + 10 * math.exp(0.4 * (magnitude - 6)))
        return source + path + (c.a6 + getattr(c, decay, 0.0)) * distance_km

    def _site(self, c: SimpleNamespace, vs30_ms: np.ndarray | float, rock_pga_g: np.ndarray | float) -> np.ndarray:
        linear = c.a12 + getattr(c, _REGIONS[self.options["region"]][3], 0.0)
        return site_response(np.minimum(vs30_ms, 1000), c.vlin, rock_pga_g, (linear, c.b))

    def _basin(self, c: SimpleNamespace, situation: Situation) -> np.ndarray | float:
        """In Cascadia and Japan, from how far Z2.5 is from the depth that is usual at the site's Vs30."""
        if "z2p5_km" not in self.needs or situation.z2p5_km is None:
            return 0.0
        slope, least = (c.a41, -2) if self.options["region"] == "japan" else (c.a39, 0)
        ratio = (situation.z2p5_km + 0.05) / (self.usual_z2p5_km(situation.vs30_ms) + 0.05)
        return slope * np.maximum(np.log(ratio), least)

    def usual_z2p5_km(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        if self.options["region"] == "japan":
            return np.exp(np.clip(7.3 - 2.066 * np.log(vs30_ms / 170), 4.1, 7.3)) / 1000
        return np.exp(np.clip(8.52 - 0.88 * np.log(vs30_ms / 200), 7.6, 8.52)) / 1000

    def _variances(
        self, c: SimpleNamespace, peak: SimpleNamespace, situation: Situation, rock_pga_g: np.ndarray | float
    ) -> tuple[np.ndarray | float, np.ndarray]:
        """τ² and φ². Soft soil passes on the scatter of rock PGA through `slope`, which is ∂f_site / ∂ln PGA."""
        within = self._linear_within(c, situation.distance_km)
        ratio = np.minimum(situation.vs30_ms, min(c.vlin, 1000)) / c.vlin
        if c.b == 0 or np.all(ratio >= 1):
            return _LINEAR_TAU**2, within
        slope = c.b * rock_pga_g * (1 / (rock_pga_g + SOIL_C * ratio**SOIL_N) - 1 / (rock_pga_g + SOIL_C))
        base = np.sqrt(within - _AMPLIFICATION_PHI**2)
        passed = slope * np.sqrt(self._linear_within(peak, situation.distance_km) - _AMPLIFICATION_PHI**2)
        between = _LINEAR_TAU**2 * (1 + slope * (slope + 2 * c.rho_between))
        return between, within + passed * (passed + 2 * c.rho_within * base)

    def _linear_within(self, c: SimpleNamespace, distance_km: np.ndarray) -> np.ndarray:
        """φ² of linear sites: φ1², to which some regions add φ3² and φ2² at short periods."""
        variance = c.d1 + c.d2 * np.clip((distance_km - 150) / 300, 0, 1)
        if self.options["region"] in ("japan", "south_america"):
            variance = variance + 0.242 * _trapezium(c.period_s, 0.42, 0.1, 0.3)
        if self.options["region"] in ("central_america", "japan", "south_america") and c.period_s < 1:
            far = np.clip((distance_km - 225) / 225, 0, 1)
            drop = 1 - 0.0036 * np.clip(distance_km - 250, 0, 200)
            variance = variance + (0.109 + far * (0.062 + 0.47 * far)) * _trapezium(c.period_s, drop, 0.2, 1.0)
        return variance


def _trapezium(period_s: float, drop: np.ndarray | float, falls_s: float, ends_s: float) -> np.ndarray | float:
    """``1 - drop`` to 0.03 s, 1 from 0.075 s to `falls_s`, and 0 from `ends_s`: straight between them in ln T."""
    if period_s < 0.075:
        return 1 - drop * (math.log(max(period_s, 0.03) / 0.075) / math.log(0.03 / 0.075))
    return min(max(math.log(period_s / ends_s) / math.log(falls_s / ends_s), 0), 1)
