"""Which measure of shaking a raster's band holds, by its name and its unit."""

from __future__ import annotations

import math
import re

from ..files.channels import VERTICAL, direction_in
from ..files.headings import split_heading
from ..files.text import fold
from ..files.unit_spellings import ACCELERATION, GAL_PER_G, VELOCITY, Unit, parse_unit
from ..files.units import period_of, quantity_of
from ..geometry.raster_contents import kind_by_name
from ..geometry.tiles import DISPLAY, SHARE, Band
from ..motion.intensity import INTENSITY
from .station_reports import MEASURES

_SPECTRAL_PERIODS_S = {"sa_0p3_g": 0.3, "sa_1_g": 1.0, "sa_3_g": 3.0}
_LOGARITHM_OR_RATIO = re.compile(r"(^|_)(ln|log|log10|ratio|residual|factor|amplification)(_|$)")
_UNUSUAL_MOTION = re.compile(r"vertical|damping_(?!5(_|$))")


def event_bands(scale: str) -> tuple[list[Band], list[Band]]:
    """Those of an earthquake's medians and of their sigmas, for each of `MEASURES`. `scale` is the intensity's."""
    medians = list(map(Band, MEASURES, (scale, "gal", "cm/s", "g", "g", "g")))
    return medians, [Band(f"{name}, sigma", scale if name == INTENSITY else "ln") for name in MEASURES]


def named_measure(band: Band) -> str | None:
    name = subject_of(band)
    if re.fullmatch(r"mmi|mcs|(macroseismic_)?intensity|intensidad", fold(name)):
        return INTENSITY
    if peak := quantity_of(name).measure:
        return {"pga": "pga_gal", "pgh": "pga_gal", "pgv": "pgv_cms"}.get(peak)
    period_s = period_of(name)
    if period_s is None or re.search(r"(^|_)p?sv", fold(name)):
        return None
    return next((each for each, own_s in _SPECTRAL_PERIODS_S.items() if math.isclose(period_s, own_s)), None)


def stated_unit(band: Band) -> Unit | None:
    return parse_unit(band.unit) if band.unit else split_heading(subject_of(band)).unit


def unit_factor(measure: str, unit: Unit) -> float | None:
    """From `unit` to the measure's own, or None if it is not a unit of that measure."""
    if unit.kind != (VELOCITY if measure == "pgv_cms" else ACCELERATION):
        return None
    return unit.scale / GAL_PER_G if measure in _SPECTRAL_PERIODS_S else unit.scale


def subject_of(band: Band) -> str:
    return band.name.partition(", ")[0]


def variant_of(band: Band) -> str:
    return band.name.partition(", ")[2]


def is_sigma(band: Band) -> bool:
    return kind_by_name(band.name) == "sigma" or fold(band.name).startswith("std")


def is_something_else(band: Band) -> bool:
    """Whether the band says that it is no horizontal motion or intensity: a sigma, a factor, Vs30 and the like."""
    quantity, unit = quantity_of(subject_of(band)), stated_unit(band)
    if band.unit in (SHARE, DISPLAY):
        return True
    if is_sigma(band) or _LOGARITHM_OR_RATIO.search(fold(f"{band.name} {band.unit}")):
        return True
    if direction_in(quantity.qualifiers) == VERTICAL or _UNUSUAL_MOTION.search(fold(variant_of(band))):
        return True
    return named_measure(band) is None and bool(
        quantity.measure
        or kind_by_name(band.name) not in ("", "acceleration", "intensity")
        or (unit and unit.kind not in (ACCELERATION, VELOCITY))
    )
