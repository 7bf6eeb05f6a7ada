"""Formats that GDAL writes directly. QGIS would put a row without a shape at 0, 0, or write another format."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr, osr
from qgis.core import QgsGeometry

from ..framework import compat
from ..framework.datasets import OGR_FIELD_TYPES, gdal_checked
from .features import Features

#: The driver of each, and its options for a layer.
OGR_FORMATS = {
    ".tab": ("MapInfo File", []),
    ".mif": ("MapInfo File", []),
    ".kml": ("KML", []),
    ".sqlite": ("SQLite", ["LAUNDER=NO"]),
    ".geojsonl": ("GeoJSONSeq", ["COORDINATE_PRECISION=15"]),
    ".geojsons": ("GeoJSONSeq", ["COORDINATE_PRECISION=15"]),
}


def write_with_ogr(path: Path, layer_name: str, features: Features) -> int:
    """The count of the features, whose values already have their columns' types."""
    driver, options = OGR_FORMATS[path.suffix.lower()]
    with gdal_checked(path.name):
        dataset = gdal.GetDriverByName(driver).Create(str(path), 0, 0, 0, gdal.GDT_Unknown)
        # QGIS numbers the flat geometry types as OGR does.
        layer = dataset and dataset.CreateLayer(layer_name, _reference(features), int(features.geometry_type), options)
        if layer is None:
            raise RuntimeError(path.name)
        for column, kind in features.columns.items():
            layer.CreateField(ogr.FieldDefn(column, OGR_FIELD_TYPES[kind]))
        layer.StartTransaction()
        count = _fill(layer, features.rows)
        layer.CommitTransaction()
        layer = dataset = None  # finishes the file
    return count


def _fill(layer: Any, rows: Iterable[tuple[QgsGeometry | None, Sequence[object]]]) -> int:
    count = 0
    for geometry, values in rows:
        feature = ogr.Feature(layer.GetLayerDefn())
        # KML has fields of its own before ours.
        for index, value in enumerate(values, feature.GetFieldCount() - len(values)):
            if value is not None:
                feature.SetField(index, value)
        if geometry is not None and not geometry.isEmpty():
            feature.SetGeometry(ogr.CreateGeometryFromWkb(bytes(geometry.asWkb())))
        layer.CreateFeature(feature)
        count += 1
    return count


def _reference(features: Features) -> Any:
    if features.crs is None or features.geometry_type == compat.WKB_NONE:
        return None
    reference = osr.SpatialReference(features.crs.toWkt(compat.WKT_FOR_GDAL))
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference
