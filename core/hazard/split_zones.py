"""Zones that were cut in parts, each of which kept the whole rate, and that have no id to show it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

import numpy as np

from ..errors import Warn, listing
from ..files.tables import Table
from ..files.text import fold
from ..language import tr
from .repeated_ids import repeated_ids

# What a GIS fills in anew for each part.
_OF_THE_PART = re.compile(r"(?:ogc_)?fid|objectid|gid|(?:shape_)?(?:area|leng(?:th)?|perimeter)(?:_km2?)?")


def warn_of_split_zones(table: Table, parts: Sequence[list[list[np.ndarray]]], warn: Warn) -> None:
    """Such parts have every attribute in common, and a vertex. `parts` holds each zone's polygons as rings."""
    columns = [table.texts(name) for name in table.columns if not _OF_THE_PART.fullmatch(fold(name))]
    rows_of: dict[tuple[str, ...], list[int]] = {}
    for row, cells in enumerate(zip(*columns)):
        rows_of.setdefault(cells, []).append(row)
    alike = (rows for rows in rows_of.values() if len(rows) > 1 and not repeated_ids(table.select(rows)))
    if split := sorted(itertools.chain.from_iterable(_touching(rows, parts) for rows in alike)):
        warn(
            tr(
                "These zones touch and have the same attributes, like the parts of a split zone: {zones}. Each counts "
                "with its whole rate. Merge them, or give each its own id and share of the rate."
            ).format(zones=listing(table.select(split).labels(), 8))
        )


def _touching(rows: list[int], parts: Sequence[list[list[np.ndarray]]]) -> set[int]:
    first_at: dict[tuple[float, ...], int] = {}
    found = set()
    for row in rows:
        for vertex in np.concatenate([ring for part in parts[row] for ring in part]).round(7).tolist():
            if (other := first_at.setdefault(tuple(vertex), row)) != row:
                found |= {row, other}
    return found
