"""Which bands of a raster are converted to intensity, and which of another hold their sigmas."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import Grave, InputError, Warn, listing
from ..files.text import fold
from ..files.units import motion_unit, period_of
from ..geometry.raster_contents import kind_by_name
from ..geometry.rasters import Raster
from ..geometry.tiles import Band
from ..language import tr
from ..motion.intensity import INTENSITY, Conversion
from .motion_bands import is_sigma, is_something_else, named_measure, stated_unit, subject_of, unit_factor, variant_of

#: As the user chooses them: without a unit, which is stated apart.
MEASURES = {"pga": "pga_gal", "pgv": "pgv_cms", "sa_0p3": "sa_0p3_g", "sa_1": "sa_1_g", "sa_3": "sa_3_g"}


class BandChoice(NamedTuple):
    """What the user says of the raster. It may add to what the bands say, but never contradict it."""

    measure: str | None = None  # a key of MEASURES
    unit: str | None = None
    number: int | None = None


class MotionBand(NamedTuple):
    number: int
    measure: str
    factor: float  # to the measure's unit
    unit: str
    unit_is_users: bool


def choose_bands(raster: Raster, conversion: Conversion, choice: BandChoice) -> dict[str, list[MotionBand]]:
    """For each variant, such as a return period, the band of the preferred measure. Wald's may be PGA's and PGV's."""
    numbers = _candidates(raster, choice)
    variants: dict[str, list[MotionBand]] = {}
    for number in numbers:
        variants.setdefault(variant_of(raster.bands[number - 1]), []).append(_motion_band(raster, number, choice))
    return {variant: _preferred(raster, bands, conversion) for variant, bands in variants.items()}


def check_file_name(raster: Raster, warn: Warn) -> None:
    """Where the bands say nothing, the file's name is the only sign that it is not a motion."""
    if any(band.name or band.unit for band in raster.bands):
        return
    if re.fullmatch(r"(pg[av]|psa\w+|mmi)_(mean|std)\.flt", raster.name.lower()):
        raise InputError(
            tr("{file} is from ShakeMap's raster.zip, which holds logarithms. Import that ZIP file first.").format(
                file=raster.name
            )
        )
    if kind_by_name(raster.name) in ("sigma", "vs30", "elevation", "period"):
        warn(Grave(tr("By its name, {file} holds something other than motion. Check INPUT.").format(file=raster.name)))


def sigma_band(sigmas: Raster, raster: Raster, band: MotionBand) -> int:
    """The number of the band of `sigmas` that goes with one of `raster`."""
    named = [number for number, each in enumerate(sigmas.bands, 1) if named_measure(each) == band.measure]
    in_step = len(sigmas.bands) == len(raster.bands)
    if in_step and (band.number in named or not _names_a_measure(sigmas.bands[band.number - 1])):
        named = [band.number]
    if len(named) == 1:
        found = sigmas.bands[named[0] - 1]
        unit = fold(found.unit)
        if unit.startswith("ln") or (not unit and (is_sigma(found) or not _says_something(found))):
            return named[0]
    raise InputError(
        tr(
            "SIGMA_RASTER: {file} has no band with the sigma, in ln, of “{band}”. Give the uncertainty that was "
            "written with INPUT."
        ).format(file=sigmas.name, band=_label(raster, band.number))
    )


def _candidates(raster: Raster, choice: BandChoice) -> Sequence[int]:
    count = len(raster.bands)
    if choice.number is not None and not 1 <= choice.number <= count:
        raise InputError(tr("BAND must be from 1 to {count} for {file}.").format(count=count, file=raster.name))
    bands = {number: band for number, band in enumerate(raster.bands, 1) if choice.number in (None, number)}
    motions = {number: named_measure(band) for number, band in bands.items() if not is_something_else(band)}
    wanted = [MEASURES[choice.measure]] if choice.measure else MEASURES.values()
    if named := [number for number, measure in motions.items() if measure in wanted]:
        return named
    unnamed = [number for number in motions if not _names_a_measure(bands[number])]
    if len(unnamed) > 1:
        raise _several(raster, unnamed)
    if unnamed:
        return unnamed
    if set(motions.values()) == {INTENSITY}:
        raise InputError(tr("{file} holds intensity already. Give a raster of motion.").format(file=raster.name))
    raise InputError(
        tr(
            "{file} has no band of {measures}: it holds {bands}. Intensity comes from horizontal PGA, PGV or SA at "
            "0.3, 1 or 3 s and 5 % damping, and not from their logarithms or sigmas."
        ).format(
            file=raster.name,
            measures=choice.measure or listing(MEASURES),
            bands=listing((f"“{_label(raster, number)}”" for number in bands), 6),
        )
    )


def _motion_band(raster: Raster, number: int, choice: BandChoice) -> MotionBand:
    band, place = raster.bands[number - 1], {"file": raster.name, "band": _label(raster, number)}
    measure = named_measure(band) or MEASURES.get(choice.measure or "")
    own, given = stated_unit(band), motion_unit(choice.unit) if choice.unit else None
    unit = own or given
    if measure is None or unit is None:
        raise InputError(
            tr("{file} does not say which measure it holds, or in which unit. State it in {names}.").format(
                file=raster.name,
                names=listing(name for name, known in (("MEASURE", measure), ("UNIT", unit)) if not known),
            )
        )
    if given and (given.kind != unit.kind or not math.isclose(given.scale, unit.scale)):
        raise InputError(
            tr("UNIT is {unit}, but {file} says “{band}”. Leave UNIT empty.").format(unit=choice.unit, **place)
        )
    factor = unit_factor(measure, unit)
    if factor is None:
        raise InputError(
            tr("{file}, “{band}”: {unit} is not a unit of that measure. Check MEASURE and UNIT.").format(
                unit=unit.symbol, **place
            )
        )
    return MotionBand(number, measure, factor, unit.symbol, own is None)


def _preferred(raster: Raster, bands: list[MotionBand], conversion: Conversion) -> list[MotionBand]:
    held = [band.measure for band in bands]
    measures = [measure for measure in conversion.measures if measure in held] or held[:1]
    measures = measures[: 2 if conversion.blends else 1]
    chosen = [band for measure in measures for band in bands if band.measure == measure]
    if len(chosen) > len(measures):
        raise _several(raster, [band.number for band in chosen])
    conversion.check_measure(measures[0])
    return chosen


def _several(raster: Raster, numbers: Sequence[int]) -> InputError:
    return InputError(
        tr("Several bands of {file} could be the motion: {bands}. Choose one in BAND.").format(
            file=raster.name, bands=listing(numbers, 6)
        )
    )


def _names_a_measure(band: Band) -> bool:
    """Any, such as SA at a period that has no conversion."""
    return named_measure(band) is not None or period_of(subject_of(band)) is not None


def _says_something(band: Band) -> bool:
    return _names_a_measure(band) or is_something_else(band)


def _label(raster: Raster, number: int) -> str:
    name, unit = raster.bands[number - 1]
    return f"{name or number} [{unit}]" if unit else f"{name or number}"
