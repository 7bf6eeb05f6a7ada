"""Sources from the attributes of zones and faults. Every error names its source."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, Warn, ignore, listing
from ..files.tables import Table
from ..files.text import fold
from ..geometry import sphere
from ..language import tr
from ..motion.scaling import DEFAULT_ASPECT_RATIO, SCALINGS
from .fault_columns import FaultOptions, fault_values
from .fault_sides import dipping_right
from .magnitudes import Magnitudes
from .repeated_ids import repeated_ids
from .source_checks import fault_doubts, zone_doubts
from .source_fields import NUMBER_FIELDS, TEXT_FIELDS, Row
from .source_magnitudes import complete_magnitudes, read_magnitudes
from .source_planes import read_depths_km, read_layer_km, read_planes
from .sources import SUPPORTS, UNRATED, Fault, Zone, oriented_rings


def read_zones(
    table: Table, parts: Sequence[list[list[np.ndarray]]], names: Mapping[str, str], warn: Warn
) -> list[Zone]:
    """`parts` holds each zone's polygons as rings of unit vectors. `names` maps our field names to the table's."""
    activity = [table.texts(table.find(names.get(field, field))) for field in ("rate", "a", "magnitudes")]
    # “Zone recurrence” leaves a zone empty, and says why, when it has too few earthquakes.
    unfitted = [bool(reason) and not any(cells) for reason, *cells in zip(table.texts(table.find("reason")), *activity)]
    if any(unfitted):
        warn(
            tr("These zones have no rate and add nothing, so the hazard near them is understated: {zones}.").format(
                zones=listing(table.select(np.flatnonzero(unfitted)).labels())
            )
        )
    unrated = [
        Zone(name, Magnitudes(()), oriented_rings(rings), support=UNRATED)
        for name, rings, empty in zip(table.labels(), parts, unfitted)
        if empty
    ]
    kept = [row for row, empty in enumerate(unfitted) if not empty]
    table = table.select(kept)
    values = {
        field: (table.numbers if field in NUMBER_FIELDS else table.texts)(
            table.require(names[field]) if field in names else table.find(field)
        )
        for field in (*NUMBER_FIELDS, *TEXT_FIELDS)
    }
    zones = _read(table, _rows(table, values, False), lambda row, index: _zone(row, parts[kept[index]]), warn)
    return [*zones, *unrated]


def read_faults(
    table: Table, traces: Sequence[np.ndarray], options: FaultOptions, warn: Warn, inform: Warn = ignore
) -> list[Fault]:
    values = fault_values(table, options, warn, inform)
    rows = _rows(table, values, True)
    if any(values["dip_dir"]):  # such a map's lines run either way
        for row in rows:
            if row.values["dip"] < 90 and not (row.text("dip_dir") or row.has("strike") or row.text("planes")):
                row.assume(tr("Faults without the “dip_dir” that others have dip to the right of their lines."))
    return _read(table, rows, lambda row, index: _fault(row, traces[index]), warn, inform)


def _rows(table: Table, values: Mapping[str, Any], of_faults: bool) -> list[Row]:
    values = {
        **values,
        "support": [fold(text) for text in table.texts(table.find("support"))],
        "branch_set": table.texts(table.find("branch_set")),
        "branch_weight": table.numbers(table.find("branch_weight")),
    }
    return [
        Row(name, {field: each[index] for field, each in values.items()}, of_faults)
        for index, name in enumerate(table.labels())
    ]


def _read(
    table: Table, rows: list[Row], build: Callable[[Row, int], Any], warn: Warn, inform: Warn = ignore
) -> list[Any]:
    if repeated := repeated_ids(table):
        warn(
            tr(
                "{table} repeats these ids: {ids}. Each feature counts with its whole rate, so a source that was split "
                "or copied overstates the hazard. Merge its parts, or give each its own id and share of the rate."
            ).format(table=table.name, ids=listing(repeated))
        )
    sources = []
    for index, row in enumerate(rows):
        try:
            sources.append(build(row, index))
        except InputError as error:
            raise InputError(f"{table.where(index)}: {error}") from error
    tell_once(((row.name, row.warnings) for row in rows), warn)
    tell_once(((row.name, row.notes) for row in rows), inform)
    return sources


def tell_once(remarks: Iterable[tuple[str, Sequence[str]]], tell: Warn) -> None:
    """Each message once, with the names of the sources that it is about."""
    names_of: dict[str, list[str]] = {}
    for name, messages in remarks:
        for message in messages:
            names_of.setdefault(message, []).append(name)
    for message, names in names_of.items():
        tell(f"{message} ({listing(dict.fromkeys(names), 8)})")


def _zone(row: Row, parts: list[list[np.ndarray]]) -> Zone:
    depths_km = read_depths_km(row)
    deepest_km = max(depths_km)[0]
    layer_km = read_layer_km(row, max(20.0, 2 * deepest_km, row.number("upper_km", 0.0) + 10))
    if min(depths_km)[0] < layer_km[0] or deepest_km > layer_km[1]:
        raise InputError(tr("its depths must lie between “upper_km” and “lower_km”."))
    if row.has("slip_mm_yr"):
        raise InputError(tr("a zone has no slip rate. Give it a “rate”, or draw it as a fault."))
    zone = Zone(
        row.name,
        read_magnitudes(row, 0.0),
        oriented_rings(parts),
        read_planes(row),
        layer_km,
        **_shared(row),
        depths_km=depths_km,
    )
    if not zone.area_km2 > 1e-6 or zone.circle[1] > 8000:
        raise InputError(tr("its polygon has no area, or spans most of a hemisphere."))
    row.warnings += zone_doubts(zone)
    return zone


def _fault(row: Row, trace: np.ndarray) -> Fault:
    dip_deg = row.number("dip")
    planes = tuple(plane._replace(dip_deg=dip_deg) for plane in read_planes(row))
    fault = Fault(row.name, Magnitudes(()), (trace,), planes, read_layer_km(row, None), **_shared(row))
    if not sphere.arc_km(trace[0], trace[-1]) > 0.01:
        raise InputError(tr("its line ends where it starts, so it has no side to dip to."))
    paths = (dipping_right(row, fault),)
    complete_magnitudes(row, fault)
    fault = replace(fault, paths=paths, magnitudes=read_magnitudes(row, fault.area_km2))
    row.warnings += fault_doubts(fault, 0.0 if row.has("rate") else row.number("slip_mm_yr", 0.0))
    return fault


def _shared(row: Row) -> dict[str, Any]:
    scaling = fold(row.text("scaling"))
    if scaling and scaling not in SCALINGS:
        raise InputError(tr("“scaling” must be one of: {names}.").format(names=listing(SCALINGS)))
    region = fold(row.text("region"))
    usual = (
        "strasser2010_inslab" if "slab" in region else "strasser2010_interface" if "interfa" in region else "wells1994"
    )
    return {
        "scaling": scaling or usual,
        "aspect_ratio": row.number("aspect", DEFAULT_ASPECT_RATIO),
        "region": row.text("region"),
        "branch": row.text("branch"),
        "branch_set": row.text("branch_set"),
        "support": row.text("support") if row.text("support") in SUPPORTS else "",
        "branch_weight": _branch_weight(row),
    }


def _branch_weight(row: Row) -> float | None:
    if not row.has("branch_weight"):
        return None
    if not row.text("branch") and row.number("branch_weight") != 1:
        raise InputError(tr("it has a “branch_weight” and no “branch”. Name its branch, or empty the weight."))
    return row.number("branch_weight")
