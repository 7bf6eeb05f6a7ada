"""Small helpers around GDAL. Its calls behave the same whether or not another plugin has turned on its exceptions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr
from qgis.core import QgsApplication, QgsGeometry

from ...core.errors import InputError
from ...core.geometry.tiles import Band
from ...core.language import tr

OGR_FIELD_TYPES = {str: ogr.OFTString, int: ogr.OFTInteger, float: ogr.OFTReal}


def open_dataset(path: Path | str, flags: int) -> Any:
    """None if GDAL cannot open it."""
    try:
        with gdal_quiet():
            return gdal.OpenEx(str(path), flags)
    except RuntimeError:
        return None


def world_map_path() -> Path:
    """Natural Earth, as QGIS installs it. Some builds leave it out."""
    return Path(QgsApplication.pkgDataPath(), "resources", "data", "world_map.gpkg")


def bands_in(dataset: Any) -> list[Band]:
    bands = map(dataset.GetRasterBand, range(1, dataset.RasterCount + 1))
    return [Band(band.GetDescription(), band.GetUnitType()) for band in bands]


def geometry_of(feature: Any) -> QgsGeometry:
    geometry = QgsGeometry()
    geometry.fromWkb(bytes(feature.GetGeometryRef().ExportToWkb()))
    return geometry


@contextmanager
def gdal_quiet() -> Iterator[None]:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    finally:
        gdal.PopErrorHandler()


@contextmanager
def gdal_checked(name: str) -> Iterator[None]:
    """Turn any failure while `name` is written into one message."""
    failures: list[str] = []

    def note(level: int, _: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            failures.append(message)

    gdal.PushErrorHandler(note)
    try:
        yield
    except RuntimeError as error:
        failures.append(str(error))
    finally:
        gdal.PopErrorHandler()
    if any("database is locked" in failure for failure in failures):
        raise InputError(
            tr(
                "{file} is locked by another program. Close it there, or choose another name. No file was changed."
            ).format(file=name)
        )
    if failures:
        raise unwritten(name, failures[0][:300])


def unwritten(name: str, cause: str) -> InputError:
    return InputError(
        tr("{name} could not be written: {cause}. The disk may be full. No file was changed.").format(
            name=name, cause=cause.rstrip(". ")
        )
    )
