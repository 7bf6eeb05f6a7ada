"""The sources of a study, from a layer of zones, a layer of faults, or both."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..errors import InputError, Progress, Warn, ignore
from ..files.limits import RowLimit
from ..geometry import sphere
from ..geometry.outlines import Outlines
from ..language import tr
from .fault_columns import FaultOptions
from .source_tables import read_faults, read_zones
from .sources import UNRATED, Source
from .split_zones import warn_of_split_zones

DEFAULT_SIMPLIFY_M = 50.0
MAXIMUM_SOURCES = 100_000


def source_limit(already: int = 0) -> RowLimit:
    """For a layer of zones or faults, when the other layer `already` holds that many."""
    refusal = tr("A study takes at most {most} zones and faults together, and {table} passes that. Clip or merge them.")
    return RowLimit(MAXIMUM_SOURCES - already, refusal.format(most=MAXIMUM_SOURCES, table="{table}"))


def build_sources(
    zones: Outlines | None,
    faults: Outlines | None,
    zone_fields: Mapping[str, str],
    simplify_m: float = DEFAULT_SIMPLIFY_M,
    warn: Warn = ignore,
    progress: Progress = ignore,
    fault_options: FaultOptions | None = None,
    inform: Warn = ignore,
) -> list[Source]:
    """`zone_fields` maps our field names to those that the zones have instead."""
    main, tolerance_km = zones or faults, simplify_m / 1000
    if main is None:
        raise InputError(tr("Give ZONES, FAULTS or both."))
    sources: list[Source] = []
    if faults is not None:
        traces = [faults.on_sphere(line, tolerance_km, progress) for line in _joined_lines(faults)]
        sources += read_faults(faults.table, traces, fault_options or FaultOptions(), warn, inform)
    if zones is not None:
        rings = [
            [[zones.on_sphere(ring, tolerance_km, progress) for ring in part] for part in parts]
            for parts in zones.polygons(progress)
        ]
        warn_of_split_zones(zones.table, rings, warn)
        sources += read_zones(zones.table, rings, zone_fields, warn)
    if all(source.support == UNRATED for source in sources):
        raise InputError(tr("{table} holds no {noun}.").format(table=main.table.name, noun=tr("sources")))
    return sources


def source_paths(sources: Sequence[Source]) -> list[tuple[np.ndarray, np.ndarray]]:
    """The longitudes and latitudes of every ring and trace."""
    return [sphere.to_degrees(path) for source in sources for path in source.paths]


def _joined_lines(faults: Outlines) -> list[np.ndarray]:
    lines = [[path for (path,) in faults.parts(row)] for row in range(len(faults.features))]
    faults.table.refuse(
        [any((before[-1] != after[0]).any() for before, after in zip(parts, parts[1:])) for parts in lines],
        tr("a fault must be one unbroken line. Join its parts, or make each a fault."),
    )
    return [np.concatenate(parts) for parts in lines]
