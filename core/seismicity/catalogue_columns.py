"""Which column of a catalogue holds what, and which of its rows cannot be read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.columns import LATITUDE, LONGITUDE
from ..files.tables import Reject, Table
from ..files.text import fold
from ..language import tr
from . import catalogue_headings as headings

_NAMES = {
    "id": ("id", "eventid", "event_id", "evento", "event", "publicid", "evid"),
    "date": ("fecha_utc", "date_utc", "utc_date", "date", "fecha", "fecha_local"),
    "time": (
        *("hora_utc", "time_utc", "utc_time", "datetime_utc", "time", "origin_time", "origintime", "datetime"),
        *("date_time", "fecha_hora", "fecha_y_hora", "hora", "hora_local"),
    ),
    "depth": (
        *("depth_km", "depth", "profundidad", "profundidad_km", "prof_km", "prof", "dep", "depth_m", "h_km"),
        *("centroid_depth", "profundidade", "profondeur", "profondita", "depdef"),
    ),
    "magnitude": ("magnitude", "mag", "magnitud", *headings.SCALES, "m"),
    "type": ("magnitude_type", "magtype", "mag_type", "magnitudetype", "tipo_mag", "type_mag", "tipo_magnitud"),
    "event_type": ("event_type", "eventtype", "type", "tipo_evento"),
}
#: Names that tell a catalogue's header from its titles.
EXPECTED = tuple(name for names in _NAMES.values() for name in names)
MAPPABLE = ("date", "time", "latitude", "longitude", "depth", "magnitude", "type")
DEPTH_UNITS = ("auto", "km", "m")
_REPEATABLE = ("author", "type", "magnitude", "mag", "magnitud", *_NAMES["type"])


@dataclass(frozen=True)
class Layout:
    """What the user says of a table. `columns` maps any of `MAPPABLE` to a column's name."""

    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str = "auto"
    utc_offset_h: float = 0.0
    depth_unit: str = "auto"  # one of `DEPTH_UNITS`


def with_repeats_numbered(table: Table) -> Table:
    """Bulletins repeat their headings for each magnitude. The second TYPE becomes “TYPE #2”.

    So does the “TYPE.1” or “TYPE_2” that pandas or QGIS made of it.
    """
    seen: Counter[str] = Counter()
    columns = []
    for heading in table.columns:
        stem = re.sub(r"[._]\d\d?$", "", heading)
        column = stem if seen[fold(stem)] and fold(stem) in _REPEATABLE and not table.cuts_names else heading
        seen[name := fold(column)] += 1
        columns.append(f"{column} #{seen[name]}" if seen[name] > 1 and name in _REPEATABLE else column)
    return replace(table, columns=tuple(columns))


def numbers_in(table: Table, column: str, matches: Sequence[re.Match[str] | None], reject: Reject) -> np.ndarray:
    """A column whose cells may hold words too. A cell that has a match gives the group “number” of that."""
    if any(matches):
        rows = [[match["number"] if match else cell] for match, cell in zip(matches, table.cells(column))]
        table = replace(table, columns=(column,), rows=rows)
    return table.numbers(column, reject)


class Columns:
    """Finds columns by their role, and remembers those used and the rows rejected."""

    def __init__(self, table: Table, layout: Layout, warn: Warn) -> None:
        self.table, self.layout, self.warn = table, layout, warn
        self.rejected: dict[int, str] = {}
        self.used: set[str] = set()

    def reject(self, row: int, cause: str) -> None:
        self.rejected.setdefault(row, cause)

    def reject_all(self, bad: np.ndarray, cause: str) -> None:
        for row in np.flatnonzero(bad).tolist():
            self.reject(row, cause)

    def column(self, role: str) -> str | None:
        if mapped := self.layout.columns.get(role):
            return self.use(self.table.require(mapped))
        if role in (LATITUDE, LONGITUDE):
            return self.use(headings.coordinate_column(self.table, role))
        column = self.table.find(*_NAMES[role])
        if column is None and role in ("date", "time", "depth", "magnitude"):
            column = headings.described_column(self.table, _NAMES[role])
        return self.use(column)

    def texts(self, column: str | None) -> np.ndarray:
        return np.array(self.table.texts(column), dtype=object)

    def required(self, role: str) -> str:
        column = self.column(role)
        if column is None:
            raise InputError(
                tr(
                    "{table} has no column “{name}”. Name it in {parameter} of “Import catalogue”. Its columns are: "
                    "{columns}."
                ).format(
                    table=self.table.name,
                    name=role,
                    parameter=f"{role.upper()}_FIELD",
                    columns=listing(self.table.columns, 40),
                )
            )
        return column

    def numbers(self, *names: tuple[str, ...]) -> np.ndarray:
        return np.array([self.table.numbers(self.use(self.table.find(*each)), lambda *_: None) for each in names])

    def use(self, column: str | None) -> str | None:
        self.used.add(column or "")
        return column
