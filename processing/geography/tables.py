"""The offline geography around an extent, cut from QGIS's world map and the towns, as a GeoPackage."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, ogr, osr
from qgis.core import QgsGeometry, QgsLineString, QgsPointXY, QgsPolygon, QgsRectangle

from ...core.geometry import sphere
from ...core.geometry.grid import Transform
from ...core.geometry.wkb import POINT, POLYGON, read_wkb
from ...reports.maps.views import View
from ...reports.maps.world import DISPUTED, PAST_CLAIMS, towns_in
from ..framework import compat
from ..framework.crs import Crs
from ..framework.datasets import OGR_FIELD_TYPES, open_dataset, world_map_path

LAND, SEA, LIMITS, TOWNS = "land", "sea", "limits", "towns"
Rows = list[tuple[QgsGeometry, dict[str, Any]]]
_CUT = 179.899  # the world map stops just short of 180°, which would leave a strait across Fiji


def world_shapes(layer: str, region: View) -> list[QgsGeometry]:
    """Each feature in the region, cut to it. The list is empty if QGIS came without its map."""
    dataset = open_dataset(world_map_path(), gdal.OF_VECTOR)
    table = dataset and dataset.GetLayerByName(layer)
    pieces: dict[int, list[QgsGeometry]] = {}
    for shift in () if table is None else (-360, 0, 360):
        table.SetSpatialFilterRect(region.west - shift, region.south, region.east - shift, region.north)
        for feature in table:
            if layer == DISPUTED and feature.GetField("name") in PAST_CLAIMS:
                continue
            wkb = bytes(feature.GetGeometryRef().ExportToWkb())
            pieces.setdefault(feature.GetFID(), []).extend(_pieces(wkb, shift, region))
    return [QgsGeometry.unaryUnion(each) for each in pieces.values() if each]


def _pieces(wkb: bytes, shift: float, region: View) -> Iterator[QgsGeometry]:
    for shape in read_wkb(wkb):
        low, high = shape.paths[0].min(axis=0) + (shift, 0), shape.paths[0].max(axis=0) + (shift, 0)
        if (high < region[:2]).any() or (low > region[2:]).any() or (high - low < region.size / 3000).all():
            continue
        paths = [
            (np.where(np.abs(x) > _CUT, 180 * np.sign(x), x) + shift, y) for x, y in map(np.transpose, shape.paths)
        ]
        whole = _geometry(shape.kind, paths)
        parts = whole.clipped(QgsRectangle(*region)).makeValid().asGeometryCollection()
        yield from (part for part in parts if part.type() == whole.type() and not part.isEmpty())


def surface_rows(region: View, countries: Sequence[QgsGeometry]) -> dict[str, Rows]:
    """With no countries it is all land, as on a city's map."""
    whole = QgsGeometry.fromRect(QgsRectangle(*region))
    if not countries:
        return {LAND: [(whole, {})]}
    land = QgsGeometry.unaryUnion(countries)
    return {LAND: [(land, {})], SEA: [(whole.difference(land), {})]}


def limit_rows(region: View, shapes: Mapping[str, Sequence[QgsGeometry]]) -> Rows:
    """Lines of each kind, without the edges that the cut made."""
    inside = QgsRectangle(*region).buffered(-1e-4 * float(region.size.min()))
    return [
        (line.clipped(inside), {"kind": kind})
        for kind, each in shapes.items()
        for shape in each
        for line in [QgsGeometry(shape.constGet().boundary()) if shape.type() == compat.GEOMETRY_POLYGON else shape]
    ]


def town_rows(view: View, region: View) -> Rows:
    """`room_km` is the distance to the nearest larger town, by which a style thins them at any scale."""
    found = {
        (longitude, latitude): (int(people), name)
        for towns in (towns_in(view, 300), towns_in(region, 900))
        for longitude, latitude, people, name in zip(*towns)
    }
    places = sorted(found, key=lambda place: -found[place][0])
    if not places:
        return []
    vectors = sphere.to_vectors(*np.array(places).T)
    rooms_km = [float(sphere.arc_km(vectors[:row], vectors[row]).min()) if row else 2e4 for row in range(len(places))]
    return [
        (QgsGeometry.fromPointXY(QgsPointXY(*at)), {"name": found[at][1], "people": found[at][0], "room_km": room_km})
        for at, room_km in zip(places, rooms_km)
    ]


def write_tables(path: Path, tables: Mapping[str, Rows], region: View, crs: Crs, project: Transform) -> list[str]:
    """In the map's own CRS, where nothing is torn at 180°. Returns the names of those that have features."""
    reference, written = osr.SpatialReference(crs.toWkt(compat.WKT_FOR_GDAL)), []
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    dataset.StartTransaction()
    for name, given in tables.items():
        rows = [(_projected(shape, region, project), values) for shape, values in given if not shape.isEmpty()]
        if not rows:
            continue
        table = dataset.CreateLayer(name, reference, rows[0][0].GetGeometryType())
        for column, value in rows[0][1].items():
            table.CreateField(ogr.FieldDefn(column, OGR_FIELD_TYPES[type(value)]))
        for shape, values in rows:
            feature = ogr.Feature(table.GetLayerDefn())
            feature.SetGeometry(shape)
            for column, value in values.items():
                feature.SetField(column, value)
            table.CreateFeature(feature)
        written.append(name)
    dataset.CommitTransaction()
    return written


def _projected(geometry: QgsGeometry, region: View, project: Transform) -> Any:
    size = float(region.size.max())
    shapes = read_wkb(bytes(geometry.simplify(size / 12000).densifyByDistance(size / 100).asWkb()))
    whole = QgsGeometry.collectGeometry(
        [_geometry(shape.kind, [project(*path.T) for path in shape.paths]) for shape in shapes]
    )
    if shapes[0].kind != POINT:
        whole.convertToMultiType()
    return ogr.CreateGeometryFromWkb(bytes(whole.asWkb()))


def _geometry(kind: int, paths: Sequence[tuple[np.ndarray, np.ndarray]]) -> QgsGeometry:
    first, *holes = (QgsLineString(x.tolist(), y.tolist()) for x, y in paths)
    if kind != POLYGON:
        return QgsGeometry(first.startPoint() if kind == POINT else first)
    polygon = QgsPolygon()
    polygon.setExteriorRing(first)
    for hole in holes:  # given to the constructor, they would be freed twice
        polygon.addInteriorRing(hole)
    return QgsGeometry(polygon)
