"""What the zones' own fields say, without what an earlier run of “Zone recurrence” added to them."""

from __future__ import annotations

import re
import zlib
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..files import numerals
from ..files.tables import Table
from ..hazard.source_fields import Row
from ..hazard.source_planes import read_depths_km
from ..language import tr
from .depth_layers import OwnDepths

#: In the field “derived”, which lists what a run filled in, this marks a layer that it added to a zone.
ADDED_LAYER = "layer"


def original_zones(table: Table) -> tuple[list[int], Table]:
    """The rows that stand for the zones as first given, and their table with derived cells emptied."""
    if not (table.find("derived") and table.find("support")):
        return list(range(len(table))), table
    derived = [text.split() for text in table.texts(table.find("derived"))]
    zones, sets = table.texts(table.find("zone")), table.texts(table.find("branch_set"))
    whole = {zone for zone, names in zip(zones, derived) if ADDED_LAYER not in names}
    first_of: dict[object, int] = {}
    for row, (zone, names) in enumerate(zip(zones, derived)):
        if ADDED_LAYER not in names or zone not in whole:
            first_of.setdefault(sets[row] if "branch" in names else row, row)
    kept = list(first_of.values())
    return kept, replace(table.select(kept), rows=[_stated_cells(table, row, derived[row]) for row in kept])


def derived_mark(name: str, value: object) -> str:
    """An item of “derived”. It holds the value, or a checksum of a list, so that a later edit can be told."""
    text = str("" if value is None else value).strip()
    number = numerals.to_number(text, ".") if text else None
    if number is None and not re.fullmatch(r"\w*", text):
        text = f"#{zlib.crc32(text.encode()) % 0x10000:x}"
    return f"{name}={text if number is None else format(number, 'g')}"


def _stated_cells(table: Table, row: int, marks: list[str]) -> list[object]:
    cells = dict(zip(table.columns, table.rows[row]))
    emptied = ["branch", "branch_set", "branch_weight"] if "branch" in marks else []
    if ADDED_LAYER not in marks:  # a layer taken out of its zone keeps its depths, and is a zone of its own
        names = (mark.partition("=")[0] for mark in marks)
        emptied += [name for name in names if derived_mark(name, cells.get(table.find(name) or "")) in marks]
    columns = set(map(table.find, emptied))
    return [None if name in columns else cell for name, cell in zip(table.columns, table.rows[row])]


def own_depths(table: Table) -> list[OwnDepths]:
    upper_km, lower_km, depth_km = (table.numbers(table.find(name)) for name in ("upper_km", "lower_km", "depth_km"))
    table.refuse(
        (upper_km < 0) | (lower_km <= np.fmax(upper_km, 0)),
        tr("“upper_km” must not be negative, and “lower_km” must be deeper."),
    )
    zones = []
    for row, (listed, region) in enumerate(zip(table.texts(table.find("depths")), table.texts(table.find("region")))):
        cells = Row("", {"depths": listed, "depth_km": depth_km[row]}, False)
        try:
            depths_km = read_depths_km(cells) if listed or cells.has("depth_km") else ()
        except InputError as error:
            raise InputError(f"{table.where(row)}: {error}") from error
        if any(km < upper_km[row] or km > lower_km[row] for km, _ in depths_km):
            raise InputError(f"{table.where(row)}: " + tr("its depths must lie between “upper_km” and “lower_km”."))
        zones.append(OwnDepths(float(upper_km[row]), float(lower_km[row]), depths_km, region))
    return zones
