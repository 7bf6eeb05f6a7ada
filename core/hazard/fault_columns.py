"""The columns of a fault map under the names, and in the forms, that GEM and OpenQuake's tools publish."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field as data_field
from typing import Any

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.tables import Table
from ..files.text import fold
from ..language import tr
from .fault_triples import best_of, fault_numbers
from .source_fields import FAULT_FIELDS, NUMBER_FIELDS, TEXT_FIELDS, field_parameter

_OTHER_NAMES = {
    "dip": ("average_dip", "buzamiento", "dip_deg", "dipdeg", "dipavg", "dip_angle"),
    "dip_dir": (
        *("dip_direction", "dipdir", "dipdirection", "dip_azimuth", "dip_side"),
        *("direccion_buzamiento", "sentido_buzamiento"),
    ),
    "strike": ("average_strike", "rumbo", "strike_deg", "strikeavg"),
    "rake": ("average_rake", "rake_deg", "rakeavg"),
    "mechanism": ("slip_type",),
    "slip_mm_yr": ("net_slip_rate", "slip_rate"),
    "upper_km": ("upper_seis_depth", "upper_seismogenic_depth", "upperseismodepth", "usd", "upper_depth", "updepth"),
    "lower_km": ("lower_seis_depth", "lower_seismogenic_depth", "lowerseismodepth", "lsd", "lower_depth", "lowdepth"),
    "b": ("b_value", "bvalue", "b_val"),
    "mmin": ("m_min", "min_mag", "minmag"),
    "mmax": ("m_max", "max_mag", "maxmag"),
    "region": ("tectonic_region_type", "tectonic_region"),
}
# First words that make another quantity of a name: max_dip is not the dip, nor dip_slip_rate the whole slip rate.
_QUALIFIER = re.compile(
    r"m(in|ax).*|lo(w|wer)?|hi(gh)?|up(per)?|sd|std.*|sig.*|err.*|unc.*|var|dip|strike|ss|ds|vert.*|hor.*|lat.*|[hv]"
)
# Columns that look as if they held a field whose absence changes the result in silence.
_LOOK_ALIKES = {
    "dip_dir": re.compile(r"dip_?(?:dir|az|quad|sense)|dir\w*_(?:dip|buz)|buz\w*_dir|vergenc"),
    "upper_km": re.compile(r"(?:top|upper|min)_?depth|depth_?(?:top|upper|min)|^z_?to[pr]|prof\w*_(?:min|sup)"),
}
_SLIP_UNIT = re.compile(r"(?:^|_)(c?m)_?(?:per_|por_)?(k?)(?:yr?|year|a|ano)$")
_SURFACE_NAMES = re.compile(r"upper_?seis|usd")
_MOST_SHIFT_KM = 1.0


@dataclass(frozen=True)
class FaultOptions:
    #: Our field names, and the columns that hold them instead.
    names: Mapping[str, str] = data_field(default_factory=dict)
    #: For the faults that state no depths.
    upper_km: float | None = None
    lower_km: float | None = None


def fault_values(table: Table, options: FaultOptions, warn: Warn, inform: Warn) -> dict[str, Any]:
    """Every field's values, row by row."""
    columns = {
        field: table.require(options.names[field]) if field in options.names else fault_column(table, field)
        for field in FAULT_FIELDS
    }
    if others := [f"{column} → {field}" for field, column in columns.items() if column and fold(column) != field]:
        inform(tr("The faults' fields are read as: {fields}.").format(fields=listing(others)))
    values: dict[str, Any] = {
        field: fault_numbers(table, columns.get(field), field, warn, inform) for field in NUMBER_FIELDS
    }
    values |= {field: table.texts(columns.get(field)) for field in TEXT_FIELDS}
    values["dip_dir"] = [best_of(text) for text in table.texts(columns["dip_dir"])]
    values["slip_mm_yr"] = values["slip_mm_yr"] * _slip_factor(columns["slip_mm_yr"], inform)
    _warn_of_unread(table, columns, options, warn)
    _warn_of_surface_traces(table, columns["upper_km"], values, warn)
    for field, depth_km in (("upper_km", options.upper_km), ("lower_km", options.lower_km)):
        if depth_km is not None:
            empty = np.isnan(values[field])
            if not empty.any():
                unused = tr("{name} is not used: every fault has its own “{field}”.")
                warn(unused.format(name=f"FAULT_{field.upper()}", field=field))
            values[field] = np.where(empty, depth_km, values[field])
    table.refuse(
        np.isnan(values["lower_km"]),
        tr("it has no “lower_km”. Give a depth in FAULT_LOWER_KM, or name its field in FAULT_LOWER_FIELD."),
    )
    return values


def _slip_factor(column: str | None, inform: Warn) -> float:
    """To mm a year, from a unit in the column's name."""
    unit = _SLIP_UNIT.search(fold(column or ""))
    factor = 1.0 if unit is None else {"cm": 10, "m": 1000}[unit[1]] / (1000 if unit[2] else 1)
    if factor != 1:
        inform(tr("“{column}” is multiplied by {factor:g} to give mm a year.").format(column=column, factor=factor))
    return factor


def _warn_of_unread(table: Table, columns: Mapping[str, str | None], options: FaultOptions, warn: Warn) -> None:
    settled = {"dip_dir": columns["strike"] is not None, "upper_km": options.upper_km is not None}
    for field, pattern in _LOOK_ALIKES.items():
        alike = [name for name in table.columns if pattern.search(fold(name)) and any(table.texts(name))]
        if alike and columns[field] is None and not settled[field]:
            warn(
                tr("The faults have no “{field}”. If one of these holds it, name it in {parameter}: {columns}.").format(
                    field=field, parameter=field_parameter(field, True), columns=listing(alike)
                )
            )


def _warn_of_surface_traces(table: Table, column: str | None, values: Mapping[str, Any], warn: Warn) -> None:
    """Under GEM's and OpenQuake's names a line is usually the trace at the surface, and ours is above the top edge."""
    if column and _SURFACE_NAMES.search(fold(column)):
        shifts_km = values["upper_km"] / np.tan(np.radians(np.maximum(values["dip"], 0.5)))
        if (rows := np.flatnonzero(shifts_km > _MOST_SHIFT_KM)).size:
            warn(
                tr(
                    "A line is taken to lie above its fault's top edge. If these are traces at the surface, move them "
                    "toward the dip by upper depth / tan(dip), here up to {shift:.1f} km: {faults}."
                ).format(shift=shifts_km[rows].max(), faults=listing(table.select(rows).labels(), 8))
            )


def fault_column(table: Table, field: str) -> str | None:
    """The first of its names that holds anything, or else one of them after a prefix such as ``ns_``."""
    names = (field, *_OTHER_NAMES.get(field, ()))
    for column in map(table.find, names):
        if any(table.texts(column)):
            return column
    found = [column for column in table.columns if _is_prefixed(column, names) and any(table.texts(column))]
    if len(found) > 1:
        raise InputError(
            tr("{table} has several columns that could hold “{field}”: {columns}. Name one in {parameter}.").format(
                table=table.name, field=field, columns=listing(found), parameter=field_parameter(field, True)
            )
        )
    return found[0] if found else None


def _is_prefixed(column: str, names: tuple[str, ...]) -> bool:
    """A name of one word is too common to trust after any prefix but GEM's own."""
    prefix, _, rest = fold(column).partition("_")
    return rest in names and (prefix in ("ns", "fs") or ("_" in rest and not _QUALIFIER.fullmatch(prefix)))
