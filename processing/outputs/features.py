"""The content of a vector output."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

from qgis.core import QgsGeometry, QgsPointXY

from ...core.files.tables import Table
from ...core.files.text import fold
from ..framework import compat
from ..framework.crs import Crs, wgs84


@dataclass(frozen=True)
class Features:
    """The content of a vector output: a geometry and a row of values for each feature."""

    columns: Mapping[str, type]
    rows: Iterable[tuple[QgsGeometry | None, Sequence[object]]]
    geometry_type: Any = compat.WKB_NONE
    crs: Crs | None = None


def point_features(columns: Mapping[str, type], rows: Iterable[Mapping[str, Any]]) -> Features:
    """Points from rows with `longitude` and `latitude`. Both stay as fields, so that a CSV file keeps its places."""

    def feature(row: Mapping[str, Any]) -> tuple[QgsGeometry | None, list[object]]:
        place = None if row["longitude"] is None else QgsPointXY(row["longitude"], row["latitude"])
        return None if place is None else QgsGeometry.fromPointXY(place), [row.get(name) for name in columns]

    columns = {**columns, "latitude": float, "longitude": float}
    return Features(columns, map(feature, rows), compat.WKB_POINT, wgs84())


def table_features(columns: Mapping[str, type], rows: Iterable[Sequence[object]]) -> Features:
    return Features(columns, zip(repeat(None), rows))


def flat_multipolygon(geometry: QgsGeometry) -> QgsGeometry:
    """An input's outline, without curves, heights or measures."""
    flat = QgsGeometry(geometry.constGet().segmentize())
    flat.get().dropZValue()
    flat.get().dropMValue()
    flat.convertToMultiType()
    return flat


def carried_columns(table: Table, left_out: Iterable[str]) -> dict[str, tuple[type, Sequence[object]]]:
    """An input's other columns with their types and values, for an output that passes them on."""
    taken, columns = {"", "fid", "geom", *map(fold, left_out)}, {}
    for name in table.columns:
        if fold(name) not in taken:
            taken.add(fold(name))
            columns[name] = _typed(table, name)
    return columns


def _typed(table: Table, column: str) -> tuple[type, Sequence[object]]:
    cells, texts = table.cells(column), table.texts(column)
    kinds = set(map(type, cells)) - {type(None)}
    if kinds == {int} and all(abs(int(text or 0)) < 2**31 for text in texts):
        return int, cells
    if kinds == {float}:
        return float, cells
    # Only what is plainly a number: codes such as 007 stay text.
    if any(texts) and all(re.fullmatch(r"(-?(0|[1-9]\d{0,8})(\.\d+)?)?", text) for text in texts):
        kind = float if any("." in text for text in texts) else int
        return kind, [kind(text) if text else None for text in texts]
    return str, [text or None for text in texts]
