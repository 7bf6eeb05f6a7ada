"""The sources of a study, from layers of zones, faults, surfaces and points."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore, listing
from ..files.limits import RowLimit
from ..files.tables import Table
from ..geometry import sphere
from ..geometry.outlines import Outlines
from ..geometry.positions import Points
from ..language import tr
from .fault_columns import FaultOptions
from .source_points import read_point_sources
from .source_surfaces import read_surfaces
from .source_tables import read_faults, read_zones
from .sources import UNRATED, Source
from .split_zones import warn_of_split_zones

DEFAULT_SIMPLIFY_M = 50.0
MAXIMUM_SOURCES, MAXIMUM_POINTS = 100_000, 2_000_000


def source_limit(already: int = 0) -> RowLimit:
    """For a layer of zones or faults, when the other layer `already` holds that many."""
    refusal = tr("A study takes at most {most} zones and faults together, and {table} passes that. Clip or merge them.")
    return RowLimit(MAXIMUM_SOURCES - already, refusal.format(most=MAXIMUM_SOURCES, table="{table}"))


def point_limit() -> RowLimit:
    refusal = tr("A study takes at most {most} point sources, and {table} has more. Clip them, or use a coarser grid.")
    return RowLimit(MAXIMUM_POINTS, refusal.format(most=MAXIMUM_POINTS, table="{table}"))


def build_sources(
    zones: Outlines | None,
    faults: Outlines | None,
    zone_fields: Mapping[str, str],
    simplify_m: float = DEFAULT_SIMPLIFY_M,
    warn: Warn = ignore,
    progress: Progress = ignore,
    fault_options: FaultOptions | None = None,
    inform: Warn = ignore,
    points: Points | None = None,
    surfaces: Outlines | None = None,
) -> list[Source]:
    """`zone_fields` maps our field names to those that the zones have instead."""
    main, tolerance_km = zones or faults or surfaces or points, simplify_m / 1000
    if main is None:
        raise InputError(tr("Give ZONES, FAULTS or both, or else POINTS or SURFACES."))
    _warn_of_missing([each.table for each in (zones, faults, surfaces, points) if each], warn)
    sources: list[Source] = []
    if faults is not None:
        traces = [place(line) for place, line in zip(_placers(faults, tolerance_km, progress), _joined_lines(faults))]
        sources += read_faults(faults.table, traces, fault_options or FaultOptions(), warn, inform)
    if zones is not None:
        rings = [
            [list(map(place, part)) for part in parts]
            for place, parts in zip(_placers(zones, tolerance_km, progress), zones.polygons(progress))
        ]
        warn_of_split_zones(zones.table, rings, warn)
        vertices = [np.concatenate(zones.vertices(row)) if row in zones.heights else None for row in range(len(rings))]
        sources += read_zones(zones.table, rings, zone_fields, warn, vertices)
    if surfaces is not None:
        sources += read_surfaces(surfaces.table, list(map(surfaces.vertices, range(len(surfaces.table)))), warn)
    if points is not None and len(points.table):
        sources += read_point_sources(points, warn, progress)
    if all(source.support == UNRATED for source in sources):
        raise InputError(tr("{table} holds no {noun}.").format(table=main.table.name, noun=tr("sources")))
    return sources


def source_paths(sources: Iterable[Source]) -> list[tuple[np.ndarray, np.ndarray]]:
    """The longitudes and latitudes of every ring, trace, edge and set of points."""
    return [sphere.to_degrees(path) for source in sources for path in source.paths]


def _warn_of_missing(tables: Iterable[Table], warn: Warn) -> None:
    """Import sources marks the layers of a job that it could not read whole."""
    columns = (table.texts("missing") for table in tables if {"missing", "magnitudes"} <= set(table.columns))
    if missing := dict.fromkeys(text for column in columns for text in column if text):
        warn(Grave(tr("These layers are not the whole model. They lack: {missing}.").format(missing=listing(missing))))


def _placers(layer: Outlines, tolerance_km: float, progress: Progress) -> Iterator[Callable[[np.ndarray], np.ndarray]]:
    """What puts each feature's paths on the sphere. A mesh hangs on the vertices, and so do depths."""
    table = layer.table
    for mesh_km, meaning in zip(table.numbers(table.find("mesh_km")), table.texts(table.find("z_means"))):
        if meaning or mesh_km > 0:
            yield partial(layer.unmoved, every_vertex=bool(meaning))
        else:
            yield partial(layer.on_sphere, tolerance_km=tolerance_km, progress=progress)


def _joined_lines(faults: Outlines) -> list[np.ndarray]:
    lines = [[path for (path,) in faults.parts(row)] for row in range(len(faults.features))]
    faults.table.refuse(
        [any((before[-1] != after[0]).any() for before, after in zip(parts, parts[1:])) for parts in lines],
        tr("a fault must be one unbroken line. Join its parts, or make each a fault."),
    )
    return [np.concatenate(parts) for parts in lines]
