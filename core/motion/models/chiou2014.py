"""Shallow crustal earthquakes worldwide (NGA-West2), with average directivity.

    ln y [g or cm/s] = ln y_ref(M, mechanism, Ztor, dip, Rrup, hanging wall) + site(Vs30, y_ref) + basin(Z1.0)

Up to 0.3 s the median is no less than PGA, as the authors ask. The equations were not checked against the paper.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import defaults
from ..coefficients import coefficient_table, periods_of
from ..model import VS30_OPTION, Z1_OPTION, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .chiou_terms import ChiouModel, faulting, magnitude_and_spreading, on_soil
from .nga_terms import respelt

_REGIONS = {"cal": "california", "jpn": "japan", "ita": "italy", "wen": "wenchuan"}


class Chiou2014(ChiouModel):
    OPTIONS = {
        "region": tuple(_REGIONS.values()),
        "phi": ("regional", "global"),  # only Japan has a φ of its own, which OpenQuake does not use
        **VS30_OPTION,
        "quantity": ("sa", "pgv"),
    }
    NUMBERS = Z1_OPTION
    OPENQUAKE = {
        "ChiouYoungs2014": {},
        "ChiouYoungs2014Japan": {"region": "japan", "phi": "global"},
        "ChiouYoungs2014Italy": {"region": "italy"},
        "ChiouYoungs2014Wenchuan": {"region": "wenchuan"},
    }
    id = "chiou2014"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    reference = "Chiou and Youngs (2014). Earthquake Spectra 30."
    distance, component = "rrup", "RotD50"
    magnitude_range, distance_range_km, vs30_range_ms = (3.5, 8.5), (0.0, 300.0), (180.0, 1500.0)
    periods_s = periods_of(coefficient_table("chiou2014"))

    @classmethod
    def options_from_openquake(cls, given: Mapping[str, str]) -> dict[str, str]:
        options = respelt(super().options_from_openquake(given), "region", "region", _REGIONS)
        return {"phi": "global", **options} if options.get("region") == "japan" else options

    def usual_z1_m(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        return defaults.usual_z1_m(vs30_ms, self.options["region"] == "japan")

    def at_period(self, index: int, situation: Situation) -> Motion:
        motion = self._motion(self.coefficients("chiou2014", index), situation)
        if 0 < self.periods_s[index] <= 0.3:
            peak = self._motion(coefficient_table("chiou2014")[0], situation)
            return motion._replace(ln_median=np.maximum(motion.ln_median, peak.ln_median))
        return motion

    def _motion(self, c: SimpleNamespace, situation: Any) -> Motion:
        """The basin term is ``φ5 (1 - exp(-ΔZ1.0 / φ6))``, with ΔZ1.0 the excess over the mean for the Vs30."""
        region = self.options["region"]
        if region == "japan":
            sig2 = c.sig2jp if self.options["phi"] == "regional" else c.sig2
            c = SimpleNamespace(**vars(c) | {"phi1": c.phi1jp, "phi5": c.phi5jp, "phi6": c.phi6jp, "sig2": sig2})
        ln_reference = (
            _source(c, situation)
            + magnitude_and_spreading(c, situation, _anelastic_factor(c, region, situation.magnitude))
            + _hanging_wall(c, situation)
        )
        # The verification tables take a depth of 0 for not known.
        excess_m = (situation.z1_m - self.usual_z1_m(situation.vs30_ms)) * (situation.z1_m > 0)
        basin = -c.phi5 * np.expm1(-excess_m / c.phi6)
        return on_soil(c, situation, ln_reference, basin, sigma_hinge_magnitude=6.5)


def _source(c: SimpleNamespace, situation: Any) -> np.ndarray:
    """``c1 + (c1a + c1c s) [reverse] + (c1b + c1d s) [normal] + (c7 + c7b s) ΔZtor + (c11 + c11b s) cos² dip``.

    ``s = 1 / cosh(2 max(M - 4.5, 0))``, and ΔZtor is the excess over the mean for the magnitude and mechanism.
    """
    reverse, normal = faulting(situation.rake_deg)
    small = 1 / math.cosh(2 * max(situation.magnitude - 4.5, 0))
    root, slope, hinge = (2.704, 1.226, 5.849) if reverse else (2.673, 1.136, 4.970)
    mean_top_km = max(root - slope * max(situation.magnitude - hinge, 0), 0) ** 2
    style = c.c1 + (c.c1a + c.c1c * small) * reverse + (c.c1b + c.c1d * small) * normal
    depth = (c.c7 + c.c7b * small) * (situation.top_km - mean_top_km)
    return style + depth + (c.c11 + c.c11b * small) * np.cos(np.radians(situation.dip_deg)) ** 2


def _anelastic_factor(c: SimpleNamespace, region: str, magnitude: float) -> float:
    """That of Japan and Italy holds only for the magnitudes of their records."""
    if region in ("japan", "italy") and 6 < magnitude < 6.9:
        return c.gjpit
    return c.gwn if region == "wenchuan" else 1.0


def _hanging_wall(c: SimpleNamespace, situation: Any) -> np.ndarray | float:
    """``c9 cos dip (c9a + (1 - c9a) tanh(Rx / c9b)) (1 - √(Rjb² + Ztor²) / (Rrup + 1))`` where Rx ≥ 0."""
    if not c.c9 or np.all(situation.dip_deg == 90) or not np.any(above := situation.rx_km >= 0):
        return 0.0
    across = c.c9a + (1 - c.c9a) * np.tanh(situation.rx_km / c.c9b)
    near = 1 - np.sqrt(situation.rjb_km**2 + situation.top_km**2) / (situation.distance_km + 1)
    return c.c9 * np.cos(np.radians(situation.dip_deg)) * across * near * above
