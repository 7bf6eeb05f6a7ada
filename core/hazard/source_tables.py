"""Sources from the attributes of zones and faults. Every error names its source."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import Grave, InputError, Warn, ignore, listing
from ..files.tables import Table
from ..files.text import fold
from ..geometry import sphere
from ..language import tr
from ..motion.region_kinds import INTERFACE, region_kinds
from ..motion.scaling import DEFAULT_ASPECT_RATIO, SCALINGS
from .fault_columns import FaultOptions, fault_values
from .fault_sides import dipping_right
from .magnitudes import Magnitudes
from .points.areas import as_points
from .points.dipping import is_coarse
from .repeated_ids import repeated_ids
from .source_checks import zone_doubts
from .source_fields import Row, plain_columns, read_columns
from .source_heights import vertex_depths_km
from .source_limits import read_limits
from .source_magnitudes import read_fault_magnitudes, read_magnitudes
from .source_planes import read_hypocentres, read_layer_km, read_planes
from .sources import SUPPORTS, UNRATED, Fault, Zone, oriented_rings

_DIPPING_THICKNESS_KM, _MOST_DIPPING_VERTICES = 20.0, 1000
_LEVEL_KM = 0.001  # vertices whose depths differ by less make a level zone


def read_zones(
    table: Table,
    parts: Sequence[list[list[np.ndarray]]],
    names: Mapping[str, str],
    warn: Warn,
    vertices: Sequence[np.ndarray | None] = (),
) -> list[Zone]:
    """`parts` holds each zone's polygons as rings of unit vectors. `names` maps our field names to the table's.

    `vertices` holds the longitude, latitude and Z of each zone's vertices, if it has Z.
    """
    vertices = vertices or [None] * len(table)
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
    rows = table_rows(table, read_columns(table, names), of_faults=False)
    zones = read_rows(table, rows, lambda row, index: _zone(row, parts[kept[index]], vertices[kept[index]]), warn)
    return [*zones, *unrated]


def read_faults(
    table: Table, traces: Sequence[np.ndarray], options: FaultOptions, warn: Warn, inform: Warn = ignore
) -> list[Fault]:
    values = fault_values(table, options, warn, inform)
    rows = table_rows(table, values | plain_columns(table), of_faults=True)
    if any(values["dip_dir"]):  # such a map's lines run either way
        for row in rows:
            if row.values["dip"] < 90 and not (row.text("dip_dir") or row.has("strike") or row.text("planes")):
                row.assume(tr("Faults without the “dip_dir” that others have dip to the right of their lines."))
    return read_rows(table, rows, lambda row, index: _fault(row, traces[index]), warn, inform)


def table_rows(table: Table, values: Mapping[str, Any], of_faults: bool, renamable: bool = True) -> list[Row]:
    return [
        Row(name, {field: each[index] for field, each in values.items()}, of_faults, renamable)
        for index, name in enumerate(table.labels())
    ]


def read_rows(
    table: Table, rows: list[Row], build: Callable[[Row, int], Any], warn: Warn, inform: Warn = ignore
) -> list[Any]:
    if repeated := repeated_ids(table):
        warn(
            Grave(
                tr(
                    "{table} repeats these ids: {ids}. Each feature counts with its whole rate, so a source that was "
                    "split or copied overstates the hazard. Merge its parts, or give each its own id and share of the "
                    "rate."
                ).format(table=table.name, ids=listing(repeated))
            )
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


def _zone(row: Row, parts: list[list[np.ndarray]], vertices: np.ndarray | None) -> Zone:
    depths = _dipping(row, vertices) if row.text("z_means") else _level(row, vertices)
    if row.has("slip_mm_yr"):
        raise InputError(tr("a zone has no slip rate. Give it a “rate”, or draw it as a fault."))
    zone = Zone(
        row.name,
        read_magnitudes(row, 0.0),
        oriented_rings(parts),
        read_planes(row),
        **shared_fields(row),
        **depths,
        shift_hypocentres=row.switch("shift_hypo"),
    )
    if not zone.area_km2 > 1e-6 or zone.circle[1] > 8000:
        raise InputError(tr("its polygon has no area, or spans most of a hemisphere."))
    row.warnings += zone_doubts(zone)
    if zone.vertex_depths_km is not None and zone.magnitudes.rate > 0:
        if not zone.mesh_km and is_coarse(zone):
            row.assume(
                tr(
                    "These dipping zones are so large that their grid is coarse for their depth, and the hazard above "
                    "their shallow part may be uneven. Split them, and share the rate by area."
                )
            )
        return replace(zone, depths_km=as_points(zone).depths_km)  # by which its kind and its models are judged
    return zone


def _states_depths(row: Row) -> bool:
    return bool(row.text("depths")) or any(map(row.has, ("depth_km", "upper_km", "lower_km")))


def _level(row: Row, vertices: np.ndarray | None) -> dict[str, Any]:
    if vertices is not None and np.nan_to_num(vertices[:, 2]).any() and not _states_depths(row):
        row.assume(tr("The Z of a zone's vertices is not used unless its field “z_means” says what it is."))
    return dict(zip(("depths_km", "layer_km"), read_hypocentres(row)))


def _dipping(row: Row, vertices: np.ndarray | None) -> dict[str, Any]:
    depths_km = vertex_depths_km(row, np.full((1, 3), np.nan) if vertices is None else vertices)
    if len(depths_km) > _MOST_DIPPING_VERTICES:
        raise InputError(
            tr("a zone that dips has at most {most} vertices. Simplify it.").format(most=_MOST_DIPPING_VERTICES)
        )
    if _states_depths(row):
        row.assume(tr("Zones with “z_means” take their depths from Z and “thick_km”, and from no other field."))
    middle_km, thickness_km = float(depths_km[:, 2].mean()), row.number("thick_km", _DIPPING_THICKNESS_KM)
    upper_km, limits_km = max(middle_km - thickness_km / 2, 0.0), (depths_km[:, 2].min(), depths_km[:, 2].max())
    level = {"depths_km": ((middle_km, 1.0),), "layer_km": (upper_km, upper_km + thickness_km)}
    if limits_km[1] - limits_km[0] < _LEVEL_KM:
        return level
    along = {"along_surface": True, "layer_km": tuple(map(float, limits_km))} if _along_surface(row) else {}
    return {**level, "vertex_depths_km": depths_km, **along}


def _along_surface(row: Row) -> bool:
    """An interface breaks along itself. Earthquakes in a slab or in the crust have planes of their own."""
    kinds, angles = region_kinds(row.text("region")), [row.has("strike"), row.has("dip")]
    if row.text("planes") or all(angles) or (kinds and INTERFACE not in kinds):
        return False
    if kinds != (INTERFACE,) or any(angles):
        row.assume(
            tr(
                "The ruptures of these dipping zones do not lie along them. For an interface, give a “region” that "
                "says so and neither “strike” nor “dip”. Otherwise give both, or a “region” of slab or crust."
            )
        )
        return False
    if row.has("thick_km"):
        row.assume(tr("“thick_km” is not used for an interface whose ruptures lie along it."))
    return True


def _fault(row: Row, trace: np.ndarray) -> Fault:
    dip_deg = row.number("dip")
    planes = tuple(plane._replace(dip_deg=dip_deg) for plane in read_planes(row))
    fault = Fault(row.name, Magnitudes(()), (trace,), planes, read_layer_km(row, None), **shared_fields(row))
    if not sphere.arc_km(trace[0], trace[-1]) > 0.01:
        raise InputError(tr("its line ends where it starts, so it has no side to dip to."))
    paths = (dipping_right(row, fault),)
    return replace(fault, paths=paths, magnitudes=read_fault_magnitudes(row, fault, fault.area_km2))


def shared_fields(row: Row) -> dict[str, Any]:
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
        "support": fold(row.text("support")) if fold(row.text("support")) in SUPPORTS else "",
        "limits": read_limits(row),
        "mesh_km": row.number("mesh_km") if row.has("mesh_km") else None,
        "branch_weight": _branch_weight(row),
    }


def _branch_weight(row: Row) -> float | None:
    if not row.has("branch_weight"):
        return None
    if not row.text("branch") and row.number("branch_weight") != 1:
        raise InputError(tr("it has a “branch_weight” and no “branch”. Name its branch, or empty the weight."))
    return row.number("branch_weight")
