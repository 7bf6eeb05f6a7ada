"""Finding the measures among the columns of somebody's station table, and bringing them to Sismo's units."""

from __future__ import annotations

import re

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.channels import VERTICAL, direction_in
from ..files.headings import WHOLE_WORDS
from ..files.missing_values import is_code, is_peak_code
from ..files.tables import Table
from ..files.text import fold
from ..files.unit_spellings import ACCELERATION, GAL_PER_G
from ..files.units import Quantity, period_of, quantity_of, spectral_field, unread_unit
from ..language import tr
from .readings import check_peaks, warn_of_codes

_FIELDS = {"pga": "pga_gal", "pgh": "pgh_gal", "pgv": "pgv_cms", "arias": "arias_cms", "duration": "duration_s"}
_NOT_A_VALUE = re.compile(
    r"(^|_)(ln|log|log10|sigma|std|stddev|err|error|uncertainty|time|tiempo|hora|flag|residual)(_|$)|^(res|loo)_"
)
_FEW_NEGATIVE = 0.2


def measure_columns(table: Table, unit: str | None, warn: Warn) -> tuple[dict[str, np.ndarray], set[str]]:
    """Our fields, and the columns that they replace. `unit` is that of accelerations whose name gives none.

    It is empty if the user left UNIT so, and None if the algorithm has no UNIT.
    """
    gem = table.find("station_type") and table.find("pga_value", "pgv_value")  # GEM's tables are in g and cm/s
    groups: dict[str, dict[str, np.ndarray]] = {}
    for column in table.columns:
        if gem and not fold(column).endswith("_value"):
            continue
        if field := _field_of(column):
            quantity = _in_stated_unit(column, field, unit or ("g" if gem else unit), bool(gem), warn)
            values = _unsigned(table, column, warn)
            check_peaks(table, column, values, quantity)
            if quantity.scale is None:
                field = field.rpartition("_")[0]
            scale = (quantity.scale or 1.0) / (GAL_PER_G if field.endswith("_g") else 1.0)
            groups.setdefault(field, {})[column] = values * scale
    if not groups:
        raise InputError(
            tr(
                "{table} has no column of shaking that Sismo recognises. Name one like pga_gal. Its columns "
                "are: {columns}."
            ).format(table=table.name, columns=listing(table.columns, 40))
        )
    fields = {field: _combined(field, columns, warn) for field, columns in groups.items()}
    return fields, {column for columns in groups.values() if len(columns) == 1 for column in columns}


def has_measure_column(table: Table) -> bool:
    return any(map(_field_of, table.columns))


def _field_of(column: str) -> str:
    """Our field for the column's measure, or nothing."""
    quantity, period_s = quantity_of(column), period_of(column)
    if _NOT_A_VALUE.search(fold(column)):
        return ""
    if period_s:  # spectral velocities and displacements have no field
        velocity = re.search(r"(^|_)p?sv", fold(column)) or quantity.kind not in ("", ACCELERATION)
        return "" if velocity else spectral_field(period_s)
    return _FIELDS.get(quantity.measure or "", "")


def _in_stated_unit(column: str, field: str, unit: str | None, gem: bool, warn: Warn) -> Quantity:
    """The column's quantity, in its heading's unit or else in the user's."""
    quantity = quantity_of(column)
    if quantity.scale is not None:
        return quantity
    acceleration = field.endswith(("_g", "_gal"))
    if acceleration and unit:
        if quantity.unread:
            warn(unread_unit(column) + " " + tr("Its values were taken to be in {unit}.").format(unit=unit))
        return quantity_of(f"{quantity.measure or 'sa'} ({unit})")
    if gem and not quantity.unread:
        return quantity_of(field)
    if quantity.unread:
        fault = unread_unit(column) + " " + tr("It was not converted.")
    else:
        fault = tr("“{column}” states no unit and was not converted.").format(column=column)
    remedy = (
        tr("Set UNIT, or put the unit in its name, like {name}.")
        if acceleration and unit is not None
        else tr("Put the unit in its name, like {name}.")
    )
    warn(f"{fault} {remedy.format(name=field)}")
    return quantity


def _unsigned(table: Table, column: str, warn: Warn) -> np.ndarray:
    """Peaks without their sign, and NaN for missing-value codes."""
    values = table.numbers(column)
    codes = is_peak_code(values)
    warn_of_codes(column, values[codes & ~is_code(values)], warn)
    values = np.where(codes, np.nan, values)
    negative = values < 0
    if negative.any() and (
        len(set(values[negative])) == 1 or negative.sum() < _FEW_NEGATIVE * np.isfinite(values).sum()
    ):
        warn(
            tr(
                "In “{column}”, a few negative values were read as peaks with their sign. If they stand for no value, "
                "empty them: {codes}."
            ).format(column=column, codes=listing(table.select(np.flatnonzero(negative)).labels(), 5))
        )
    return np.abs(values)


def _combined(field: str, columns: dict[str, np.ndarray], warn: Warn) -> np.ndarray:
    """A column for the whole station goes before those of its channels."""
    qualifiers = {column: quantity_of(column).qualifiers for column in columns}
    directions = {column: direction_in(words) for column, words in qualifiers.items()}
    if set(directions.values()) == {VERTICAL}:
        warn(tr("“{field}” holds only the vertical channel: {columns}.").format(field=field, columns=listing(columns)))
    if len(columns) == 1:
        return next(iter(columns.values()))
    others = [column for column in columns if directions[column] is None]
    whole = [column for column in others if not qualifiers[column]] or [
        column for column in others if WHOLE_WORDS.issuperset(qualifiers[column].split("_"))
    ]
    if field.startswith("duration"):  # its other columns are other definitions, such as 5-75 % and 5-95 %
        whole = whole or others
    if whole:
        warn(
            tr("“{field}” is taken from “{column}”, and not from: {columns}.").format(
                field=field, column=whole[0], columns=listing((name for name in columns if name != whole[0]), 5)
            )
        )
        return columns[whole[0]]
    if others:
        raise InputError(
            tr(
                "Several columns could give “{field}”, and “{column}” names no channel that Sismo knows. Name the "
                "channels NS, EW and V, or name the station's own value like pga_gal."
            ).format(field=field, column=others[0])
        )
    warn(tr("“{field}” is the largest of: {columns}.").format(field=field, columns=listing(columns)))
    return np.fmax.reduce(list(columns.values()))
