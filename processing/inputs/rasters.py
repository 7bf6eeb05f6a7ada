"""Raster parameters, read through GDAL."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal
from qgis.core import QgsProviderRegistry

from ...core.errors import InputError
from ...core.geometry.projections import Projection
from ...core.geometry.raster_contents import Contents, check_contents
from ...core.geometry.rasters import Raster
from ...core.language import tr
from ..framework.crs import projection_of
from ..framework.datasets import bands_in, open_dataset
from ..framework.run import Run


def read_raster(run: Run, name: str, contents: Contents | None) -> Raster:
    """`contents` is what it must hold, or None where only the job can tell."""
    raster = _open(run, name)
    if contents is not None:
        check_contents(raster, contents, name, run.warn)
    return raster


def optional_raster(run: Run, name: str, contents: Contents | None) -> Raster | None:
    return read_raster(run, name, contents) if run.given(name) else None


def written_raster(path: Path, projection: Projection) -> Raster:
    """A raster that this run has just written."""
    dataset = gdal.Open(str(path))
    size = dataset.RasterYSize, dataset.RasterXSize
    return _GdalRaster(path.name, projection, dataset.GetGeoTransform(), *size, bands_in(dataset), dataset, [])


def _open(run: Run, name: str) -> Raster:
    layer = run.algorithm.parameterAsRasterLayer(run.parameters, name, run.context)
    if layer is None or layer.providerType() != "gdal":
        raise InputError(tr("{name} is not a raster file that QGIS can open.").format(name=name))
    # A source such as NETCDF:"file":variable is no path, least of all on Windows.
    path = Path(QgsProviderRegistry.instance().decodeUri("gdal", layer.source()).get("path") or layer.source())
    run.input_files.add(path.resolve())
    dataset = open_dataset(layer.source(), gdal.OF_RASTER)
    if dataset is None or not dataset.RasterCount:
        raise _damaged(path.name)
    crs = layer.crs() if layer.crs().isValid() else run.crs("TABLE_CRS")
    if crs is None:
        raise InputError(
            tr("{table} has no CRS. Assign the layer its CRS, or give it in TABLE_CRS.").format(table=path.name)
        )
    return _GdalRaster(
        name=path.name,
        projection=projection_of(crs, run.context),
        geotransform=dataset.GetGeoTransform(),
        rows=dataset.RasterYSize,
        columns=dataset.RasterXSize,
        bands=bands_in(dataset),
        dataset=dataset,
        user_no_data=[(span.min(), span.max()) for span in layer.dataProvider().userNoDataValues(1)],
    )


@dataclass(frozen=True)
class _GdalRaster(Raster):
    dataset: Any
    user_no_data: Sequence[tuple[float, float]]

    def tag(self, name: str) -> str:
        return self.dataset.GetMetadataItem(name) or ""

    def read(self, row: int, column: int, rows: int, columns: int, band_number: int = 1) -> np.ndarray:
        band, window = self.dataset.GetRasterBand(band_number), (column, row, columns, rows)
        data, mask = self._bytes(band, window, gdal.GDT_Float64), self._bytes(band.GetMaskBand(), window, gdal.GDT_Byte)
        values = np.frombuffer(data, dtype=float) * (band.GetScale() or 1.0) + (band.GetOffset() or 0.0)
        values[np.frombuffer(mask, dtype=np.uint8) == 0] = np.nan
        for low, high in self.user_no_data:
            values[(values >= low) & (values <= high)] = np.nan
        return values.reshape(rows, columns)

    def _bytes(self, band: Any, window: tuple[int, int, int, int], kind: int) -> bytes:
        try:
            data = band.ReadRaster(*window, buf_type=kind)
        except RuntimeError:  # another plugin has turned on GDAL's exceptions
            data = None
        if data is None:
            raise _damaged(self.name)
        return data


def _damaged(name: str) -> InputError:
    return InputError(
        tr("{file} cannot be read. It is damaged or cut short: copy or download it again.").format(file=name)
    )
