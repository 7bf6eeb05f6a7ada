"""What a band of shaking measures, and the classes in which people are counted."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from ...errors import Grave, InputError, Warn, listing
from ...files.numerals import short
from ...files.text import fold
from ...files.units import Quantity, period_of, quantity_of, spectral_field
from ...geometry.rasters import Raster
from ...geometry.tiles import Band
from ...language import tr
from ...motion.intensity import INTENSITY
from ...motion.intensity_classes import IntensityClasses, intensity_classes
from ..motion_bands import is_something_else, named_measure, stated_unit, subject_of

#: What the user may say of a band that does not say it itself.
MEASURES = (INTENSITY, "pga_gal", "pga_g", "pgv_cms")
#: The class of people for whom the map has no value.
OUTSIDE = 0
HIGHEST_INTENSITY = 12.5
POPULATION_WORDS = re.compile(r"(^|_)(pop|pob|people|persons|personas|habitantes|landscan|worldpop|dens)")

_INTENSITY_WORDS = re.compile(r"(^|_)(mmi|mcs|ems|intensity|intensidad)(_|$)")


@dataclass(frozen=True)
class Measure:
    name: str  # for a reader, such as “PGA, 475 yr”
    field: str  # for a table, such as pga_g
    unit: str
    quantity: Quantity | None  # None for intensity

    @property
    def is_intensity(self) -> bool:
        return self.quantity is None


@dataclass(frozen=True)
class Scale:
    """Classes are numbered from 1. A value on a limit belongs to the class above."""

    measure: Measure
    named: IntensityClasses | None  # None for whole intensities

    @property
    def limits(self) -> tuple[float, ...]:
        return self.named.limits if self.named else tuple(whole + 0.5 for whole in range(1, 10))

    @property
    def size(self) -> int:
        """The number of classes, with `OUTSIDE`."""
        return len(self.limits) + 2

    def classes(self, values: np.ndarray) -> np.ndarray:
        """In single precision, so that a rounding error cannot take a value off its limit."""
        above = np.searchsorted(np.array(self.limits, dtype=np.float32), values.astype(np.float32), side="right")
        return np.where(np.isnan(values), OUTSIDE, above + 1)


def measure_of(raster: Raster, band_number: int, stated: str | None, has_limits: bool, warn: Warn) -> Measure:
    if not 1 <= band_number <= len(raster.bands):
        raise InputError(
            tr("{file} has no band {number}. Its bands are: {bands}.").format(
                file=raster.name,
                number=band_number,
                bands=listing((f"{number} {name}".strip() for number, name in enumerate(raster.band_names, 1)), 8),
            )
        )
    band = raster.bands[band_number - 1]
    own = _own_measure(band)
    if own is None and (is_something_else(band) or POPULATION_WORDS.search(fold(band.name))):
        raise InputError(
            tr(
                "INPUT must be a map of shaking, but band {number} of {file} is “{band}”. Choose another raster."
            ).format(number=band_number, file=raster.name, band=f"{band.name} {band.unit}".strip())
        )
    if stated is not None:
        measure = _own_measure(Band(stated, ""))
        if measure is None or (own is not None and own.field != measure.field):
            raise InputError(
                tr("{file} says that it holds “{band}”, which is not {measure}. Leave MEASURE empty.").format(
                    file=raster.name, band=f"{band.name} {band.unit}".strip(), measure=stated
                )
            )
        return own or measure
    return own or _unstated_measure(raster, band, has_limits, warn)


def scale_of(measure: Measure, low: float, high: float, limits: Sequence[float], warn: Warn) -> Scale:
    """`low` and `high` are the map's range."""
    if measure.quantity is None:
        if limits:
            warn(tr("CLASS_LIMITS is not used: the classes of an intensity map are its whole intensities."))
        return Scale(measure, None)
    span = np.array([low, high] if high > low else [0, 2 * high or 1])
    named = intensity_classes(measure.quantity, span, limits)
    if named.relative:
        warn(
            tr(
                "“{band}” has no fixed classes, so these only divide this map's range, {low} to {high}. Set "
                "CLASS_LIMITS to compare maps."
            ).format(band=measure.name, low=short(low), high=short(high))
        )
    return Scale(measure, named)


def _own_measure(band: Band) -> Measure | None:
    """Only if the band says both what it holds and in which unit."""
    subject, unit = subject_of(band), stated_unit(band)
    named = quantity_of(subject)
    if is_something_else(band) and not (named.measure in ("arias", "duration") and unit):
        return None
    if named_measure(band) == INTENSITY:
        return Measure(band.name, INTENSITY, band.unit, None)
    if unit is None or not (named.measure or period_of(subject) or re.match(r"p?s[av]", fold(subject))):
        return None
    field = fold(subject if named.unit else f"{subject} {unit.symbol.replace('/', '').replace('%', 'pct')}")
    if not named.unit and unit.symbol == "g" and (period_s := period_of(subject)):
        field = spectral_field(period_s)
    return Measure(band.name, field, unit.symbol, Quantity(field, named.measure, unit.symbol, unit.scale, unit.kind))


def _unstated_measure(raster: Raster, band: Band, has_limits: bool, warn: Warn) -> Measure:
    name = "" if re.fullmatch(r"(band|layer)_?\d*", fold(band.name)) else band.name
    if not has_limits and not band.unit and _INTENSITY_WORDS.search(fold(name or PurePath(raster.name).stem)):
        return Measure(INTENSITY, INTENSITY, "", None)
    if has_limits or (name and named_measure(band) is None):
        return Measure(name or raster.name, "value", band.unit, Quantity(name))
    if name or band.unit or not _could_be_intensity(raster):
        raise InputError(
            tr(
                "{file} does not say what it measures, or in which unit. Check that INPUT is the map of shaking, and "
                "set MEASURE or CLASS_LIMITS."
            ).format(file=raster.name)
        )
    warn(
        Grave(
            tr(
                "{file} does not say what it measures. Its values were read as intensities: set MEASURE to confirm or "
                "correct that."
            ).format(file=raster.name)
        )
    )
    return Measure(INTENSITY, INTENSITY, "", None)


def _could_be_intensity(raster: Raster) -> bool:
    rows = np.unique(np.linspace(0, raster.rows - 1, 50).astype(int)).tolist()
    values = np.concatenate([raster.read(row, 0, 1, raster.columns) for row in rows])
    values = values[(values > 0) & (values < 999)]
    return bool(values.size and values.min() >= 0.5 and np.median(values) >= 1 and values.max() <= HIGHEST_INTENSITY)
