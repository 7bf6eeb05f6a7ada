"""Shallow earthquakes in Europe and the Middle East: a separate law for each site class and mechanism.

    log10 S [m/s² or m/s] = b0 + b1 M + b2 f(Rjb)

Where the thesis states the law it leaves out M after b1; its regression has it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

from ...files.units import GAL_PER_G
from ...language import tr
from ..coefficients import coefficient_table, periods_of
from ..model import LN_10, GroundMotionModel, Motion
from ..region_kinds import CRUSTAL
from ..situation import Situation

_SITE_CLASSES = ("soft", "stiff", "rock")


class Morales2009(GroundMotionModel):
    OPTIONS = {
        "quantity": ("sa", "sv"),
        "component": ("horizontal", "vertical"),
        "damping": ("5", "0", "2", "10", "20"),
    }
    id = "morales2009"
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 30.0)
    reference = (
        "Morales Esteban, A. (2009). Peligrosidad sísmica. Leyes de atenuación y análisis de las series temporales de "
        "los terremotos. Aplicación al Tajo de San Pedro de la Alhambra de Granada. Thesis, Universidad de Sevilla."
    )
    distance = "rjb"
    magnitude_range, distance_range_km = (4.5, 7.6), (0.0, 100.0)
    vs30_class_limits_ms = (360.0, 750.0)

    def __init__(self, **options: str) -> None:
        super().__init__(**options)
        wanted = self.options["quantity"].upper(), self.options["component"], float(self.options["damping"])
        self._laws: dict[tuple[str, str], list[SimpleNamespace]] = {}
        for row in coefficient_table("morales2009"):
            if (row.quantity, row.component, row.damping_pct) == wanted:
                self._laws.setdefault((row.site_class, row.mechanism), []).append(row)
        self.periods_s = periods_of(self._laws["rock", "normal"])
        self.unit = "g" if wanted[0] == "SA" else "cm/s"
        self.component = "mean of the horizontals" if wanted[1] == "horizontal" else "vertical"

    def at_period(self, index: int, situation: Situation) -> Motion:
        laws = [self._laws[site, situation.mechanism()][index] for site in _SITE_CLASSES]
        site = np.searchsorted(self.vs30_class_limits_ms, situation.vs30_ms)
        # The coefficients give m/s² or m/s. The thesis heads the sigma column s², but it holds s.
        ln_scale = math.log(100 / GAL_PER_G if self.unit == "g" else 100)
        log_medians = [_log_median(law, situation) for law in laws]
        return Motion(
            LN_10 * np.choose(site, log_medians) + ln_scale, LN_10 * np.choose(site, [law.sigma_log10 for law in laws])
        )

    def cautions(self, situation: Situation) -> Iterator[str]:
        yield from super().cautions(situation)
        if np.any(situation.depth_km > self.depth_range_km[1]):
            yield tr("morales2009 holds for depths under 30 km, and is used below that.")
        sites = {
            _SITE_CLASSES[index] for index in np.unique(np.searchsorted(self.vs30_class_limits_ms, situation.vs30_ms))
        }
        for law in coefficient_table("morales2009_ranges"):
            if law.site_class not in sites or law.mechanism != situation.mechanism():
                continue
            name = f"morales2009 ({law.site_class}, {law.mechanism})"
            if not law.min_magnitude_mw <= situation.magnitude <= law.max_magnitude_mw:
                yield tr("{law} rests on magnitudes of {low:g}–{high:g}, and is used outside that range.").format(
                    law=name, low=law.min_magnitude_mw, high=law.max_magnitude_mw
                )
            if self._laws[law.site_class, law.mechanism][0].flag:
                yield tr("{law} was fitted to other records than the thesis lists.").format(law=name)
            if (law.site_class, law.mechanism) == ("soft", "strike_slip"):
                yield tr("{law} rests on 13 records and decays very slowly with distance.").format(law=name)


def distance_term(distance_km: np.ndarray, d0_km: float) -> np.ndarray:
    """``f(r) = x (1 - x / (2 log10 D0))``, where ``x = log10(r + D0)``. It is flat at r = 0."""
    log_distance = np.log10(distance_km + d0_km)
    return log_distance * (1 - log_distance / (2 * math.log10(d0_km)))


def _log_median(law: SimpleNamespace, situation: Situation) -> np.ndarray:
    return law.b0 + law.b1 * situation.magnitude + law.b2 * distance_term(situation.distance_km, law.d0_km)
