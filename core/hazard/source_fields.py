"""The fields of sources: their names and limits, and one source's values."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field as data_field
from typing import Any

from ..errors import InputError
from ..files import numerals
from ..files.tables import Table
from ..files.text import fold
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
#: Further fields, which have no parameter to rename them.
_PLAIN_NUMBER_FIELDS = ("branch_weight", "mchar", "msigma", "mesh_km", "thick_km", "bin_width", "min_dist")
_PLAIN_TEXT_FIELDS = ("support", "branch_set", "z_means", "shift_hypo", "max_rrup", "max_rjb")
#: Those that decide the magnitudes and their rates.
LAW_FIELDS = ("mfd", "rate", "a", "b", "mmin", "mmax", "mchar", "msigma", "magnitudes", "slip_mm_yr", "bin_width")
_YES, _NO = ("1", "true", "yes", "si", "t"), ("", "0", "false", "no", "f")
LIMITS = {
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
    "mchar": (0, 10),
    "msigma": (0.05, 2),
    "mesh_km": (0.01, 1000),
    "thick_km": (0.1, 300),
    "bin_width": (1e-4, 5),
    "min_dist": (0, 5000),
    "max_rrup": (1e-3, 5000),
    "max_rjb": (1e-3, 5000),
}
FAULT_FIELDS = (*(name for name in (*NUMBER_FIELDS, *TEXT_FIELDS) if not name.startswith("depth")), "dip_dir")


def field_parameter(field: str, of_faults: bool) -> str:
    """The parameter that names the column of a field."""
    stem = field.removesuffix("_km").removesuffix("_mm_yr").upper()
    return f"FAULT_{stem}_FIELD" if of_faults else f"{stem}_FIELD"


def read_columns(table: Table, names: Mapping[str, str]) -> dict[str, Any]:
    """Every field's values, empty if the table lacks it. `names` maps our field names to the table's."""
    values = {
        field: (table.numbers if field in NUMBER_FIELDS else table.texts)(
            table.require(names[field]) if field in names else table.find(field)
        )
        for field in (*NUMBER_FIELDS, *TEXT_FIELDS)
    }
    return values | plain_columns(table)


def plain_columns(table: Table) -> dict[str, Any]:
    numbers: dict[str, Any] = {field: table.numbers(table.find(field)) for field in _PLAIN_NUMBER_FIELDS}
    return numbers | {field: table.texts(table.find(field)) for field in _PLAIN_TEXT_FIELDS}


@dataclass
class Row:
    """An empty number is NaN. `warnings` and `notes` quote no value, so that sources can share them."""

    name: str
    values: dict[str, Any]
    of_faults: bool
    renamable: bool = True  # whether its layer has parameters that name its fields
    warnings: list[str] = data_field(default_factory=list)
    notes: list[str] = data_field(default_factory=list)

    def assume(self, warning: str) -> None:
        self.warnings.append(warning)

    def text(self, field: str) -> str:
        return self.values[field]

    def has(self, field: str) -> bool:
        return not math.isnan(self.values[field])

    def switch(self, field: str) -> bool:
        if fold(self.text(field)) not in (*_YES, *_NO):
            raise InputError(tr("“{field}” must be 1, 0 or empty.").format(field=field))
        return fold(self.text(field)) in _YES

    def number(self, field: str, default: float | None = None) -> float:
        if self.has(field):
            return within(field, float(self.values[field]))
        if default is None and (not self.renamable or field in _PLAIN_NUMBER_FIELDS):
            raise InputError(tr("it has no “{field}”. Add that field, or fill it in.").format(field=field))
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
    low, high = LIMITS[field]
    if not low <= value <= high:
        cause = tr("“{field}” is negative ({value:g}).") if value < 0 <= low else tr("“{field}” is {value:g}.")
        limits = tr("It must be between {low:g} and {high:g}.").format(low=low, high=high)
        raise InputError(f"{cause.format(field=field, value=value)} {limits}")
    return value
