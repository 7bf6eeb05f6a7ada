"""Subduction earthquakes, worldwide and by region, in the fore-arc: the NGA-Subduction model of Parker et al.

    ln Y [g or cm/s] = c0 + F_M + F_D + F_P + F_lin + F_nl
    F_M              = c4 m + c5 m² below the break Mb and c6 m above it,    m = M - Mb
    F_P              = c1 ln R + 0.1 M ln(R / √(1 + h²)) + a0 R,    R = √(Rrup² + h²)

F_D is for the slab only. There is no basin term, and sigma is the ergodic one.
The equations were checked against verification tables, not against the paper.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from ..coefficients import coefficient_table, periods_of
from ..model import Motion
from ..situation import Situation
from .subduction import TYPES, SubductionModel, both_types


class _Region(NamedTuple):
    """The authors' codes, which also begin the names of the columns, and the magnitude breaks."""

    code: str
    part: str
    interface_break: float
    inslab_break: float


_REGIONS = {
    "global": _Region("", "", 7.9, 7.6),
    "alaska": _Region("ak", "ak", 8.6, 7.2),
    "aleutians": _Region("ak", "aleutian", 8.0, 7.98),
    "cascadia": _Region("cascadia", "cascadia", 7.7, 7.2),
    "central_america_north": _Region("cam", "cam_n", 7.4, 7.4),
    "central_america_south": _Region("cam", "cam_s", 7.4, 7.6),
    "japan_pacific": _Region("jp", "jp_pac", 8.5, 7.65),
    "japan_philippine": _Region("jp", "jp_phi", 7.7, 7.55),
    "south_america_north": _Region("sa", "sa_n", 8.5, 7.3),
    "south_america_south": _Region("sa", "sa_s", 8.6, 7.25),
    "taiwan_east": _Region("tw", "tw_e", 7.1, 7.7),
    "taiwan_west": _Region("tw", "tw_w", 7.1, 7.7),
}


class Parker2020(SubductionModel):
    OPTIONS = {"type": TYPES, "region": tuple(_REGIONS), "quantity": ("sa", "pgv")}
    OPENQUAKE = both_types("ParkerEtAl2020")
    id = "parker2020"
    reference = "Parker, Stewart, Boore, Atkinson and Hassani (2020). PEER Report 2020/03."
    distance = "rrup"  # its RotD50 is taken as the geometric mean, as OpenQuake takes it
    vs30_range_ms = (150.0, 2000.0)
    periods_s = periods_of(coefficient_table("parker2020"))

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        self._region, self.uses_depth = _REGIONS[self.options["region"]], self._inslab
        self.magnitude_range = (4.5, 8.5) if self._inslab else (4.5, 9.5)
        self.distance_range_km = (35.0, 1000.0) if self._inslab else (20.0, 1000.0)

    @classmethod
    def options_from_openquake(cls, given: Mapping[str, str]) -> dict[str, str]:
        """Its `region` and `saturation_region` together name one of ours. Any other pair is passed on, and refused."""
        options = super().options_from_openquake(given)
        code = options.pop("region", "")
        part = options.pop("saturation_region", code)
        named = (name for name, region in _REGIONS.items() if (region.code, region.part) == (code, part))
        return options | {"region": next(named, code if code == part else f"{code}/{part}")}

    def at_period(self, index: int, situation: Situation) -> Motion:
        c = self.coefficients("parker2020", index)
        ln_median = self._on_rock(c, situation) + self._linear_site(c, situation.vs30_ms)
        if c.period_s < 3 and np.any(np.asarray(situation.vs30_ms) < 760):
            # F_nl = f2 ln(1 + PGA / 0.05 g), with the PGA at 760 m/s.
            f2 = c.f4 * (np.exp(c.f5 * (np.minimum(situation.vs30_ms, 760) - 200)) - math.exp(c.f5 * 560))
            rock_pga_g = np.exp(self._on_rock(coefficient_table("parker2020")[0], situation))
            ln_median = ln_median + f2 * np.log1p(rock_pga_g / 0.05)
        within = _within_variance(c, situation)
        return Motion(ln_median, np.sqrt(c.tau**2 + within), c.tau, np.sqrt(within))

    def _regional(self, c: SimpleNamespace, name: str) -> float:
        """The coefficient of the region's part, else of the region, else of the world."""
        columns = f"{self._region.part}_{name}", f"{self._region.code}_{name}", name
        return next(getattr(c, column) for column in columns if hasattr(c, column))

    def _on_rock(self, c: SimpleNamespace, situation: Situation) -> np.ndarray:
        magnitude, kind = situation.magnitude, "slab" if self._inslab else ""
        c0, c1, c4, c5, c6, a0 = (self._regional(c, name + kind) for name in ("c0", "c1", "c4", "c5", "c6", "a0"))
        m = magnitude - (self._region.inslab_break if self._inslab else self._region.interface_break)
        source = c0 + (c6 * m if m > 0 else c4 * m + c5 * m**2)
        if self._inslab:
            source = source + c.d + c.m * (np.clip(situation.depth_km, 20, c.db) - c.db)
            near_km = 35 * (35 / 3.12) ** (min(m, 0) / (self._region.inslab_break - 4))  # 3.12 km at M 4
        else:
            near_km = 10 ** (0.252 * magnitude - 0.82)
        distance_km = np.hypot(situation.distance_km, near_km)
        path = (c1 + 0.1 * magnitude) * np.log(distance_km) + a0 * distance_km
        return source - 0.1 * magnitude * math.log(math.hypot(1, near_km)) + path

    def _linear_site(self, c: SimpleNamespace, vs30_ms: np.ndarray | float) -> np.ndarray:
        """F_lin: 0 at 760 m/s, with a slope in ln Vs30 of s1 to 270 m/s, s2 to V2, and none above."""
        s2 = self._regional(c, "s2")
        s1 = getattr(c, f"{self._region.code}_s1", s2)
        return s1 * np.log(np.minimum(vs30_ms, 270) / 270) + s2 * np.log(np.clip(vs30_ms, 270, c.v2) / 760)


def _within_variance(c: SimpleNamespace, situation: Situation) -> np.ndarray:
    """φ² goes from φ1² at 200 km to φ2² at 500 km. Near sites gain φV² as Vs30 falls from 500 to 200 m/s."""
    far = np.log(np.clip(situation.distance_km, 200, 500) / 200) / math.log(2.5)
    soft = np.log(500 / np.clip(situation.vs30_ms, 200, 500)) / math.log(2.5)
    return (c.phi21 + c.phi2v * soft) * (1 - far) + c.phi22 * far
