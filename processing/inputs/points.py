"""The positions of a layer's points, or of a table's rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qgis.core import (
    QgsGeometry,
    QgsUnitTypes,
)

from ...core.files.columns import LATITUDE, X, Y, coordinates_in
from ...core.files.tables import Table
from ...core.geometry import positions
from ...core.geometry.positions import STATION_FIRST, Points
from ...core.language import tr
from ..framework import compat
from ..framework.crs import Crs, array_transform, wgs84
from ..framework.run import Run
from .layers import Source, read_source, require_crs


def read_points(run: Run, name: str, expected: Sequence[str] = ()) -> tuple[Points, Crs]:
    """Points in WGS 84, and the CRS that they came in."""
    return points_of(run, read_source(run, name, expected))


def has_positions(source: Source) -> bool:
    table = source.table
    return (
        source.geometries is not None
        or bool(coordinates_in(table.columns, LATITUDE))
        or any(positions.coordinate_pair(table, (X, Y), choice) for choice in STATION_FIRST)
    )


def points_of(run: Run, source: Source, of_station: Sequence[bool] = STATION_FIRST) -> tuple[Points, Crs]:
    table = source.table
    if source.geometries is not None:
        x, y = _point_coordinates(table, source.geometries)
        return in_degrees(run, table, x, y, require_crs(source))
    for choice in of_station:
        if points := positions.degrees_from_columns(table, [choice]):
            return points, wgs84()
        if pair := positions.coordinate_pair(table, (X, Y), choice):
            crs = require_crs(source)
            return in_degrees(run, table, *positions.in_map_units(table, pair, _map_unit_m(crs)), crs)
    raise positions.no_positions(table)


def _map_unit_m(crs: Crs) -> float | None:
    return None if crs.isGeographic() else QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), compat.METRES)


def in_degrees(run: Run, table: Table, x: np.ndarray, y: np.ndarray, crs: Crs) -> tuple[Points, Crs]:
    if crs.isGeographic():
        positions.checked_points(table, x, y)
    return positions.checked_points(table, *array_transform(crs, wgs84(), run.context)(x, y)), crs


def _point_coordinates(table: Table, geometries: Sequence[QgsGeometry]) -> np.ndarray:
    vertices = [[] if geometry.isEmpty() else list(geometry.vertices()) for geometry in geometries]
    table.refuse([len(points) > 1 for points in vertices], tr("it is not a single point. Use a point layer."))
    return np.array([(p[0].x(), p[0].y()) if p else (np.nan, np.nan) for p in vertices]).reshape(-1, 2).T
