"""Macroseismic intensity from ground motion, and back.

    I = a + b x + c x² [+ r0 + r_distance log10 R + r_magnitude M],    x = log10 of the motion in gal or cm/s

Each relation is a few such segments. The term in brackets is Worden's alone. The coefficients and the references were
taken from programs, mostly their authors' own, and were not checked against the papers.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace

import numpy as np

from ..errors import InputError, listing
from ..files.units import GAL_PER_G
from ..language import tr
from .coefficients import coefficient_table
from .model import LN_10

INTENSITY = "mmi"
#: The measures of motion, in the order in which they are preferred for intensity. Values are in the name's unit.
MOTIONS = {"pgv_cms": "PGV", "pga_gal": "PGA", "sa_1_g": "SA(1.0)", "sa_0p3_g": "SA(0.3)", "sa_3_g": "SA(3.0)"}
LOWEST, HIGHEST = 1.0, 10.0
_DISTANCES_KM, _MAGNITUDES = (10.0, 300.0), (3.0, 7.3)


@dataclass(frozen=True)
class Conversion:
    id: str
    scale: str  # MMI or MCS
    reference: str
    blends: bool = False  # PGA and PGV, where both are known: see `velocity_share`

    @property
    def measures(self) -> tuple[str, ...]:
        """Those that it converts, the preferred first."""
        names = {row.measure for row in coefficient_table("intensity_conversions") if row.model == self.id}
        return tuple(measure for measure, name in MOTIONS.items() if name in names)

    @property
    def uses_earthquake(self) -> bool:
        return bool(self._curve("pga_gal").r0)

    def intensity(
        self, measure: str, values: np.ndarray, magnitude: float | None = None, distance_km: np.ndarray | None = None
    ) -> np.ndarray:
        """Held between 1 and 10. The distance is to the rupture. NaN and negative values give NaN."""
        x, a, b, c = self._at(measure, values)
        return np.clip(a + b * x + c * x**2 + self._term(measure, magnitude, distance_km), LOWEST, HIGHEST)

    def motion(
        self, measure: str, intensity: np.ndarray, magnitude: float | None = None, distance_km: np.ndarray | None = None
    ) -> np.ndarray:
        """The inverse of `intensity`."""
        curve = self._curve(measure)
        plain = np.asarray(intensity, dtype=float) - self._term(measure, magnitude, distance_km)
        a, b, c = curve.abc[:, np.searchsorted(curve.intensity_breaks, plain, side="right")]
        # The rising root, in the form that holds for a straight segment too.
        x = 2 * (plain - a) / (b + np.sqrt(b**2 + 4 * c * (plain - a)))
        return 10**x / _table_units(measure)

    def slope(self, measure: str, values: np.ndarray) -> np.ndarray:
        """dI / d ln(motion), of the curve before it is held between 1 and 10."""
        x, _, b, c = self._at(measure, values)
        return (b + 2 * c * x) / LN_10

    def sigma_intensity(self, measure: str) -> float:
        """Of the intensity, given the motion. See `sigma_caution`."""
        return self._curve(measure).sigma_intensity or CONVERSIONS["worden2012"].sigma_intensity(measure)

    def sigma_ln(self, measure: str) -> float:
        """Of ln motion, given the intensity."""
        sigma_log10 = self._curve(measure).sigma_log10
        return LN_10 * sigma_log10 if sigma_log10 else CONVERSIONS["worden2012"].sigma_ln(measure)

    def sigma_caution(self) -> str:
        """What whoever shows its sigmas must say of them, if anything."""
        if self.scale == "MCS":
            return tr(
                "The sigma of {conversion} is that of averaged data. The scatter of intensity at one place is larger."
            ).format(conversion=self.id)
        if not self._curve("pga_gal").sigma_intensity:
            return tr("Sismo has no sigma for {conversion}, and uses that of worden2012.").format(conversion=self.id)
        return ""

    def check_measure(self, measure: str) -> None:
        if measure not in self.measures:
            raise InputError(
                tr("{conversion} does not convert {measure}, only {measures}. Choose another CONVERSION.").format(
                    conversion=self.id, measure=measure, measures=listing(self.measures)
                )
            )

    def _curve(self, measure: str) -> SimpleNamespace:
        self.check_measure(measure)
        return _curve(self.id, MOTIONS[measure])

    def _at(self, measure: str, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """x, and the a, b and c of its segment."""
        curve, values = self._curve(measure), np.asarray(values, dtype=float)
        x = np.log10(np.where(values >= 0, np.maximum(values * _table_units(measure), 1e-30), np.nan))
        a, b, c = curve.abc[:, np.searchsorted(curve.x_breaks, x, side="right")]
        return x, a, b, c

    def _term(self, measure: str, magnitude: float | None, distance_km: np.ndarray | None) -> np.ndarray | float:
        if magnitude is None or distance_km is None:
            return 0.0
        c, log_distance = self._curve(measure), np.log10(np.clip(distance_km, *_DISTANCES_KM))
        return c.r0 + c.r_distance * log_distance + c.r_magnitude * np.clip(magnitude, *_MAGNITUDES)


def velocity_share(pga_intensity: np.ndarray) -> np.ndarray:
    """The weight that Wald et al. (1999) give the intensity from PGV: none up to V, and all from VII."""
    return np.clip((pga_intensity - 5) / 2, 0, 1)


def _table_units(measure: str) -> float:
    return GAL_PER_G if measure.endswith("_g") else 1.0


@cache
def _curve(conversion: str, name: str) -> SimpleNamespace:
    """A relation's first row, with the (3, segments) coefficients and the breaks between the segments."""
    rows = [row for row in coefficient_table("intensity_conversions") if (row.model, row.measure) == (conversion, name)]
    x_breaks, intensity_breaks = [row.x_to for row in rows[:-1]], [row.intensity_to for row in rows[:-1]]
    if conversion == "caprio2015":  # at its quoted break the intensity would drop, so the lines run on until they cross
        low, high = rows
        x_breaks = [(low.a - high.a) / (high.b - low.b)]
        intensity_breaks = [low.a + low.b * x_breaks[0]]
    abc = np.array([(row.a, row.b, row.c) for row in rows]).T
    return SimpleNamespace(**vars(rows[0]), abc=abc, x_breaks=x_breaks, intensity_breaks=intensity_breaks)


CONVERSIONS = {
    conversion.id: conversion
    for conversion in (
        Conversion(
            "worden2012",
            "MMI",
            "Worden, Gerstenberger, Rhoades and Wald (2012). Bulletin of the Seismological Society of America 102.",
        ),
        Conversion(
            "wald1999", "MMI", "Wald, Quitoriano, Heaton and Kanamori (1999). Earthquake Spectra 15.", blends=True
        ),
        Conversion(
            "caprio2015",
            "MMI",
            "Caprio, Tarigan, Worden, Wiemer and Wald (2015). Bulletin of the Seismological Society of America 105.",
        ),
        Conversion(
            "faenza2010", "MCS", "Faenza and Michelini (2010, 2011). Geophysical Journal International 180 and 184."
        ),
        Conversion(
            "oliveti2022", "MCS", "Oliveti, Faenza and Michelini (2022). Geophysical Journal International 231."
        ),
    )
}
