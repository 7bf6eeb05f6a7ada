"""Subduction earthquakes, worldwide and by region, in the fore-arc: the NGA-Subduction model of Kuehn et al.

    ln Y [g or cm/s] = c1 + f_mag + f_depth + (c2 + c3 M) ln(Rrup + h) + c6 Rrup + f_site(Vs30, PGA at 1100 m/s)
    h [km]           = 10^(nft1 + nft2 (M - 6))

f_mag and f_depth, of Ztor, are straight lines with a rounded break. To 0.1 s, Sa is never less than PGA.
The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

from collections.abc import Mapping
from types import SimpleNamespace

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, Z1_OPTION, Z2P5_OPTION, Motion
from ..situation import Situation
from .subduction import TYPES, SubductionModel, both_types, site_response, top_km, with_region_named

#: The ending of the region's columns, and its magnitude breaks on the interface and in the slab.
_REGIONS = {
    "global": ("", 7.9, 7.6),
    "alaska": ("al", 8.6, 7.2),
    "cascadia": ("ca", 8.0, 7.2),
    "central_america": ("cam", 7.5, 7.4),
    "japan": ("ja", 8.5, 7.6),
    "new_zealand": ("nz", 8.3, 7.6),
    "south_america": ("sa", 8.6, 7.3),
    "taiwan": ("tw", 7.1, 7.7),
}
#: The depth that a basin term reads, its unit in metres, and θz1, θz3 and θz4 of its usual value. θz2 is ln 10.
_BASINS = {
    "cascadia": ("z2p5_km", 1000, 8.2940496, 6.3969297, 0.2708146),
    "japan": ("z2p5_km", 1000, 7.6893685, 6.3091864, 0.7528670),
    "new_zealand": ("z1_m", 1, 6.8597897, 5.7456928, 0.9156352),
    "taiwan": ("z1_m", 1, 6.3056067, 6.1104992, 0.4367110),
}


class Kuehn2020(SubductionModel):
    OPTIONS = {"type": TYPES, "region": tuple(_REGIONS), "quantity": ("sa", "pgv")}
    NUMBERS = Z1_OPTION | Z2P5_OPTION
    OPENQUAKE = both_types("KuehnEtAl2020")
    id = "kuehn2020"
    reference = "Kuehn, Bozorgnia, Campbell and Gregor (2020). PEER Report 2020/04."
    distance, component = "rrup", "RotD50"
    distance_range_km = (10.0, 1000.0)
    periods_s = periods_of(coefficient_table("kuehn2020"))
    needs, uses_depth = frozenset({"top_km"}), True

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        self.magnitude_range = (5.0, 8.5) if self._inslab else (5.0, 9.5)
        if self.options["region"] in _BASINS:
            self.needs |= {_BASINS[self.options["region"]][0]}
        self._refuse_unread_depths()

    @classmethod
    def options_from_openquake(cls, given: Mapping[str, str]) -> dict[str, str]:
        return with_region_named(given, {"sigma_mu_epsilon": ("0", "0.0")})

    def at_period(self, index: int, situation: Situation) -> Motion:
        c, peak = self.coefficients("kuehn2020", index), coefficient_table("kuehn2020")[0]
        ln_peak = self._without_site(peak, situation)
        rock_pga_g = np.exp(ln_peak + self._site(peak, 1100.0, 0.0))
        ln_median = ln_peak if c is peak else self._without_site(c, situation)
        ln_median = ln_median + self._site(c, situation.vs30_ms, rock_pga_g) + self._basin(c, situation)
        if 0 < c.period_s <= 0.1:
            peak_site = self._site(peak, situation.vs30_ms, rock_pga_g) + self._basin(peak, situation)
            ln_median = np.maximum(ln_median, ln_peak + peak_site)
        return Motion(ln_median, np.hypot(c.tau, c.phi), c.tau, c.phi)

    def _regional(self, c: SimpleNamespace, name: str) -> float:
        code = _REGIONS[self.options["region"]][0]
        return getattr(c, f"{name}_{code}" if code else f"mu_{name}")

    def _without_site(self, c: SimpleNamespace, situation: Situation) -> np.ndarray:
        magnitude, distance_km = situation.magnitude, situation.distance_km
        _, interface_break, inslab_break = _REGIONS[self.options["region"]]
        if self._inslab:
            by_magnitude = float(_hinge(magnitude, 6, inslab_break, (c.c4_slab, c.c5), 0.1))
            by_depth = _hinge(top_km(situation), 50, 80 + c.dz_b_slab, (c.c9_slab, 0), 1)
            constant, spreading = self._regional(c, "c1_slab"), c.c2_slab
        else:
            interface_break += c.dm_b * (self.options["region"] in ("japan", "south_america"))
            by_magnitude = float(_hinge(magnitude, 6, interface_break, (c.c4_if, c.c5), 0.1))
            by_depth = _hinge(top_km(situation), 15, 30 + c.dz_b_if, (c.c9_if, 0), 1)
            constant, spreading = self._regional(c, "c1_if"), c.c2_if
        near_km = 10 ** (c.cnft_1 + c.cnft_2 * (magnitude - 6))
        path = (spreading + c.c3 * magnitude) * np.log(distance_km + near_km) + self._regional(c, "c6") * distance_km
        return constant + by_magnitude + by_depth + path

    def _site(self, c: SimpleNamespace, vs30_ms: np.ndarray | float, rock_pga_g: np.ndarray | float) -> np.ndarray:
        return site_response(vs30_ms, c.k1, rock_pga_g, (self._regional(c, "c7"), c.k2))

    def _basin(self, c: SimpleNamespace, situation: Situation) -> np.ndarray | float:
        """``c11 + c12 ln(depth / usual depth)``, in the regions that have a basin term."""
        if self.options["region"] not in _BASINS:
            return 0.0
        field, unit_m, *_ = _BASINS[self.options["region"]]
        depth_m = np.maximum(getattr(situation, field) * unit_m, 1)
        excess = np.log(depth_m / self._usual_depth_m(situation.vs30_ms))
        return self._regional(c, "c11") + self._regional(c, "c12") * excess

    def _usual_depth_m(self, vs30_ms: np.ndarray | float) -> np.ndarray:
        """Its logarithm falls with ln Vs30 along a logistic curve."""
        *_, ln_deepest_m, middle, width = _BASINS[self.options["region"]]
        return np.exp(ln_deepest_m + (LN_10 - ln_deepest_m) / (1 + np.exp((middle - np.log(vs30_ms)) / width)))

    def usual_z1_m(self, vs30_ms: np.ndarray | float) -> np.ndarray:
        return self._usual_depth_m(vs30_ms)

    def usual_z2p5_km(self, vs30_ms: np.ndarray | float) -> np.ndarray:
        return self._usual_depth_m(vs30_ms) / 1000


def _hinge(x: np.ndarray | float, zero: float, corner: float, slopes: tuple[float, float], width: float) -> np.ndarray:
    """A line through `zero` whose slope changes at `corner`, smoothly over about `width`."""
    before, after = slopes
    return before * (x - zero) + (after - before) * width * np.logaddexp(0, (x - corner) / width)
