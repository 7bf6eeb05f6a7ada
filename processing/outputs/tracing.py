"""Contours and class polygons, traced from a GeoTIFF that has been written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr
from qgis.core import QgsGeometry

from ...core.errors import Progress, part_of
from ...core.files.numerals import short
from ...core.geometry.map_grids import MapGrid
from ...core.geometry.tiles import Overview
from ..framework import compat
from ..framework.datasets import gdal_checked, geometry_of
from .features import Features
from .rasters import NO_DATA, create_geotiff


def contour_lines(
    path: Path, levels: Sequence[float], progress: Progress, band_number: int = 1
) -> Iterator[tuple[QgsGeometry, float]]:
    if not levels:
        return
    raster, dataset = gdal.Open(str(path)), compat.memory_dataset()
    layer = dataset.CreateLayer("contours")
    layer.CreateField(ogr.FieldDefn("level", ogr.OFTReal))
    options = ["FIXED_LEVELS=" + ",".join(map(repr, levels)), f"NODATA={NO_DATA}", "ELEV_FIELD=0"]
    _cancellable(
        lambda report: gdal.ContourGenerateEx(raster.GetRasterBand(band_number), layer, options, report),
        progress,
        path.name,
    )
    for feature in layer:
        yield geometry_of(feature), min(levels, key=lambda level: abs(level - feature.GetField(0)))


def band_contours(
    path: Path, raster: Overview, levels: Mapping[int, Sequence[float]], field: str, progress: Progress
) -> Features:
    """`levels` are those of each band, by its index. `field` takes the band's name."""
    rows = []
    for done, (index, own) in enumerate(levels.items()):
        (name, unit), share = raster.bands[index], part_of(progress, done / len(levels), (done + 1) / len(levels))
        lines = contour_lines(path, own, share, index + 1)
        rows += [(line, (name, level, f"{short(level, 6)} {unit}")) for line, level in lines]
    return Features({field: str, "level": float, "label": str}, rows, compat.WKB_LINE, raster.map_grid.projection.crs)


def class_polygons(
    path: Path, scratch: Path, map_grid: MapGrid, classify: Callable[[np.ndarray], np.ndarray], progress: Progress
) -> dict[int, QgsGeometry]:
    """A multipolygon for each class present. They follow cell edges, so they agree with the raster in every cell."""
    dataset = compat.memory_dataset()
    layer = dataset.CreateLayer("classes")
    layer.CreateField(ogr.FieldDefn("number", ogr.OFTInteger))
    raster, classes = gdal.Open(str(path)), create_geotiff(scratch, map_grid, 1, gdal.GDT_Byte)
    for window in map_grid.grid.tiles():
        progress(0.0)
        area = window.column, window.row, window.columns, window.rows
        values = np.frombuffer(raster.GetRasterBand(1).ReadRaster(*area), dtype=np.float32)
        with gdal_checked(scratch.name):
            classes.WriteRaster(*area, np.where(values == NO_DATA, 0, classify(values) + 1).astype(np.uint8).tobytes())
        raster.FlushCache()
    band = classes.GetRasterBand(1)
    _cancellable(lambda report: gdal.Polygonize(band, band, layer, 0, [], report), progress, path.name)
    parts: dict[int, list[QgsGeometry]] = {}
    for feature in layer:
        geometry = geometry_of(feature)
        parts.setdefault(feature.GetField(0) - 1, []).append(
            geometry if geometry.isGeosValid() else geometry.makeValid()
        )
    return {number: QgsGeometry.collectGeometry(parts[number]) for number in sorted(parts)}


def _cancellable(operation: Callable[[Callable[..., int]], object], progress: Progress, name: str) -> None:
    """An exception cannot pass through GDAL, so it stops the operation and is raised afterwards."""
    raised: list[Exception] = []

    def report(share: float, *_: object) -> int:
        try:
            progress(share)
        except Exception as error:
            raised.append(error)
        return 0 if raised else 1

    try:
        with gdal_checked(name):
            operation(report)
    finally:
        if raised:
            raise raised[0]
