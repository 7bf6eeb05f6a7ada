"""The fields of zones and faults: their names and limits, and one source's values."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field as data_field
from typing import Any

from ..errors import InputError
from ..files import numerals
from ..language import tr
from ..motion.weights import normalised

#: The fields that sources may have. None is longer than a shapefile allows.
NUMBER_FIELDS = (
    "rate",
    "a",
    "b",
    "mmin",
    "mmax",
    "slip_mm_yr",
    "strike",
    "dip",
    "rake",
    "upper_km",
    "lower_km",
    "aspect",
    "depth_km",
)
TEXT_FIELDS = ("mfd", "magnitudes", "depths", "mechanism", "planes", "scaling", "region", "branch")
_LIMITS = {
    "rate": (0, 1e6),
    "slip_mm_yr": (0, 500),
    "a": (-20, 20),
    "b": (0.01, 5),
    "mmin": (0, 10),
    "mmax": (0, 10),
    "strike": (-360, 360),
    "dip": (0.5, 90),
    "rake": (-180, 360),
    "upper_km": (0, 800),
    "lower_km": (0, 1000),
    "depth_km": (0, 800),
    "aspect": (0.1, 50),
    "branch_weight": (0, 1),
}
FAULT_FIELDS = (*(name for name in (*NUMBER_FIELDS, *TEXT_FIELDS) if not name.startswith("depth")), "dip_dir")


def field_parameter(field: str, of_faults: bool) -> str:
    """The parameter that names the column of a field."""
    stem = field.removesuffix("_km").removesuffix("_mm_yr").upper()
    return f"FAULT_{stem}_FIELD" if of_faults else f"{stem}_FIELD"


@dataclass
class Row:
    """An empty number is NaN. `warnings` and `notes` quote no value, so that sources can share them."""

    name: str
    values: dict[str, Any]
    of_faults: bool
    warnings: list[str] = data_field(default_factory=list)
    notes: list[str] = data_field(default_factory=list)

    def assume(self, warning: str) -> None:
        self.warnings.append(warning)

    def text(self, field: str) -> str:
        return self.values[field]

    def has(self, field: str) -> bool:
        return not math.isnan(self.values[field])

    def number(self, field: str, default: float | None = None) -> float:
        if self.has(field):
            return within(field, float(self.values[field]))
        if default is None:
            raise InputError(
                tr("it has no “{field}”. Fill it in, or name the field that holds it in {parameter}.").format(
                    field=field, parameter=field_parameter(field, self.of_faults)
                )
            )
        return default


def weighted(row: Row, field: str) -> list[tuple[str, float]]:
    """``a=0.7; b=0.3``, or ``a; b`` for equal weights. A comma separates too, unless it stands between digits.

    The sign is not a colon, which GDAL and spreadsheets would take for a time of day.
    """
    items = [item.strip().partition("=") for item in re.split(r";|(?<!\d),|,(?!\d)", row.text(field)) if item.strip()]
    if not items:
        raise InputError(tr("“{field}” holds no value.").format(field=field))
    weights = [1 / len(items)] * len(items)
    if any(sign for _, sign, _ in items):
        weights = normalised([to_number(weight) for _, _, weight in items], f"“{field}”")
    return [(text, weight) for (text, _, _), weight in zip(items, weights)]


def to_number(text: str) -> float:
    number = None if "," in text else numerals.to_number(numerals.tidy(text), ".")
    if number is None:
        raise InputError(
            tr("“{text}” is not a number. Use decimal points, and semicolons between items.").format(text=text)
        )
    return number


def within(field: str, value: float) -> float:
    low, high = _LIMITS[field]
    if not low <= value <= high:
        cause = tr("“{field}” is negative ({value:g}).") if value < 0 <= low else tr("“{field}” is {value:g}.")
        limits = tr("It must be between {low:g} and {high:g}.").format(low=low, high=high)
        raise InputError(f"{cause.format(field=field, value=value)} {limits}")
    return value
