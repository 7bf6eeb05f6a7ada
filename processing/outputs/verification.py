"""Reading a written file again. Most formats are finished as they are closed, and a failure there is not reported."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsVectorFileWriter,
)

from ...core.language import tr
from ..framework.datasets import gdal_checked, open_dataset, unwritten


def check_count(name: str, path: Path, layer_name: str, count: int) -> None:
    driver = gdal.GetDriverByName(QgsVectorFileWriter.driverForExtension(path.suffix) or "GPKG")
    if driver is not None and not driver.GetMetadataItem(gdal.DCAP_OPEN):
        return  # a format that can only be written, such as a dump for PostgreSQL
    with _headed_sheets():
        dataset = open_dataset(path, gdal.OF_VECTOR)
        if dataset is None and (count or not _is_empty_layer(path)):
            raise unwritten(name, tr("the file cannot be opened again"))
        with gdal_checked(name):
            layers = [dataset.GetLayer(index) for index in range(dataset.GetLayerCount() if dataset else 0)]
            if not layers and path.suffix.lower() == ".sqlite":  # older GDAL does not list a table without shapes
                layers = [dataset.GetLayerByName(layer_name)]
            counts = [_count(layer, path) for layer in layers if layer.GetName() != "layer_styles"]
    found = max(counts, default=0)
    # A sheet with a heading alone is read as one row.
    if found != count and (count, found) != (0, 1):
        raise unwritten(name, tr("it holds {found} of {count} rows").format(found=found, count=count))


def _count(layer: Any, path: Path) -> int:
    """By reading every row: a header's count says nothing of what follows it."""
    if path.suffix.lower() == ".gpkg":
        layer.SetAttributeFilter("1 = 1")  # or GDAL gives the count that the file states
    return int(layer.GetFeatureCount()) if path.suffix.lower() in (".csv", ".gpkg") else sum(1 for _ in layer)


def check_tiles(path: Path) -> None:
    dataset, size = open_dataset(path, gdal.OF_RASTER), path.stat().st_size
    if dataset is None:
        raise unwritten(path.name, tr("the file cannot be opened again"))
    for band in map(dataset.GetRasterBand, range(1, dataset.RasterCount + 1)):
        width, height = band.GetBlockSize()
        for column, row in product(range(math.ceil(band.XSize / width)), range(math.ceil(band.YSize / height))):
            start, length = (
                int(band.GetMetadataItem(f"BLOCK_{item}_{column}_{row}", "TIFF") or 0) for item in ("OFFSET", "SIZE")
            )
            if not (start and length) or start + length > size:
                raise unwritten(path.name, tr("some of its cells are missing"))


@contextmanager
def _headed_sheets() -> Iterator[None]:
    options = {name: gdal.GetThreadLocalConfigOption(name, None) for name in ("OGR_XLSX_HEADERS", "OGR_ODS_HEADERS")}
    try:
        for option in options:
            gdal.SetThreadLocalConfigOption(option, "FORCE")
        yield
    finally:
        for option, value in options.items():
            gdal.SetThreadLocalConfigOption(option, value)


def _is_empty_layer(path: Path) -> bool:
    """GDAL does not open every empty layer that it writes."""
    if not path.is_file():
        return False
    return path.suffix.lower() in (".geojsonl", ".geojsons") or path.read_bytes().rstrip().endswith(b">")
