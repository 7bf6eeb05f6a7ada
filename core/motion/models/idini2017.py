"""Chilean subduction earthquakes. Sites are classed by their H/V period, which Vs30 does not give.

    log10 Y [g] = source(M, depth) + path(R, M) + site(class, Vs30)

Equation numbers are as quoted in the OpenQuake engine; they were not checked against the paper.
"""

from __future__ import annotations

from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

from ...language import tr
from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, Motion
from ..situation import Situation
from .subduction import TYPES, SubductionModel, both_types


class Idini2017(SubductionModel):
    OPTIONS = {"type": TYPES, "site_class": ("1", "2", "3", "4", "5", "6")}
    OPENQUAKE = both_types("IdiniEtAl2017")
    id = "idini2017"
    reference = "Idini, Rojas, Ruiz and Pastén (2017). Bulletin of Earthquake Engineering 15, 1853-1880."
    distance = "rhypo; rrup (interface, Mw ≥ 7.7)"
    distance_range_km = (0.0, 400.0)
    periods_s = periods_of(coefficient_table("idini2017"))

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        self.uses_depth = self._inslab
        self.magnitude_range = (5.5, 7.8) if self._inslab else (5.5, 8.8)
        if self.options["site_class"] == "1":
            self.vs30_class_limits_ms = ()

    def distance_for(self, magnitude: float) -> str:
        return "rrup" if magnitude >= 7.7 and not self._inslab else "rhypo"

    def at_period(self, index: int, situation: Situation) -> Motion:
        c = self.coefficients("idini2017", index)
        source, path = _source(c, situation, self._inslab), _path(c, situation, self._inslab)
        site = _site(c, self.options["site_class"], situation.vs30_ms)
        sigmas = c.sigma_total_log10, c.sigma_between_log10, c.sigma_within_log10
        return Motion(LN_10 * (source + path + site), *(LN_10 * sigma for sigma in sigmas))

    def cautions(self, situation: Situation) -> Iterator[str]:
        yield from super().cautions(situation)
        if self.options["site_class"] == "1" and np.any(np.asarray(situation.vs30_ms) < 750):
            yield tr("idini2017 gives rock motion and ignores Vs30 unless its option site_class is 2 to 6.")


def _source(c: SimpleNamespace, situation: Situation, inslab: bool) -> np.ndarray | float:
    """``c1 + c2 M``, plus ``c8 (depth - 50) + Δc1 + Δc2 M`` in the slab or ``c9 M²`` on the interface (equation 3)."""
    magnitude = situation.magnitude
    by_type = c.c8 * (situation.depth_km - 50) + c.dc1 + c.dc2 * magnitude if inslab else c.c9 * magnitude**2
    return c.c1 + c.c2 * magnitude + by_type


def _path(c: SimpleNamespace, situation: Situation, inslab: bool) -> np.ndarray:
    """``(c3 + 0.1 (M - 5) + Δc3 [inslab]) log10(R + R0) + c5 R``, for each site (equation 5).

    R0 is ``5 · 10^(0.35 (M - 5))`` km on the interface, and 0 in the slab. The floor of 1 km under R + R0 is ours.
    """
    magnitude, distance_km = situation.magnitude, situation.distance_km
    saturation_km = 0.0 if inslab else 5 * 10 ** (0.35 * (magnitude - 5))
    spreading = c.c3 + 0.1 * (magnitude - 5) + c.dc3 * inslab
    return spreading * np.log10(np.maximum(distance_km + saturation_km, 1.0)) + c.c5 * distance_km


def _site(c: SimpleNamespace, site_class: str, vs30_ms: np.ndarray | float) -> np.ndarray:
    """``s log10(Vs30 / 1530)``, where s is the class's coefficient, and 0 for class 1 (equation 18)."""
    return getattr(c, f"s{site_class}", 0.0) * np.log10(np.asarray(vs30_ms) / 1530)
