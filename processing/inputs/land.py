"""Where there is land, by the world map that QGIS installs."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from osgeo import gdal
from qgis.core import QgsGeometry, QgsRectangle

from ...core.geometry.grid import Bounds
from ...core.geometry.planar import Part
from ..framework import compat
from ..framework.datasets import geometry_of, open_dataset, world_map_path


def land_within(box: Bounds) -> list[Part]:
    """Polygons in degrees, or none if QGIS came without its map. The box may run on past 180°."""
    dataset, parts = open_dataset(world_map_path(), gdal.OF_VECTOR), list[Part]()
    countries = dataset and dataset.GetLayerByName("countries")
    for shift in () if countries is None else (-360, 0, 360):
        sides = box.x_min + shift, box.y_min, box.x_max + shift, box.y_max
        countries.SetSpatialFilterRect(*sides)
        for country in countries:
            parts += _clipped(geometry_of(country), QgsRectangle(*sides))
    return parts


def _clipped(geometry: QgsGeometry, window: QgsRectangle) -> Iterator[Part]:
    for piece in geometry.clipped(window).asGeometryCollection():
        if piece.type() == compat.GEOMETRY_POLYGON and piece.area() > 0:
            rings = piece.densifyByDistance(window.width() / 32).asPolygon()
            yield [np.array([(point.x(), point.y()) for point in ring]) for ring in rings]
