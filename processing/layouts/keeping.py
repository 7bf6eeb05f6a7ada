"""Layers that a layout still finds after its project is saved and opened again."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..framework import compat
from ..framework.crs import Crs
from ..framework.datasets import gdal_checked, unwritten
from ..outputs.origin import file_of

_COPY = "sismo/layout_copy"


def is_copy(layer: QgsMapLayer) -> bool:
    return bool(layer.customProperty(_COPY))


def kept(project: QgsProject, layer: QgsMapLayer, renderer: Any, map_crs: Crs) -> QgsMapLayer:
    """The project's own layer if that will do, so that restyling it restyles the layout. Otherwise a copy.

    The data of a temporary layer is attached to the project.
    """
    path = file_of(layer)[0]
    folders = QgsProcessingUtils.tempFolder(), *(Path(each).parent for each in _attachments(layer, project))
    temporary = path is not None and any(Path(folder).resolve() in path.resolve().parents for folder in folders)
    if isinstance(layer, QgsRasterLayer) and path is not None and _runs_past_180(layer):
        copy = _attached_raster(project, layer, path, map_crs)
    elif isinstance(layer, QgsRasterLayer) and path is not None and temporary:
        copy = _attached_raster(project, layer, path, None)
    elif isinstance(layer, QgsVectorLayer) and (temporary or layer.providerType() == "memory" or layer.isModified()):
        copy = _attached_features(project, layer)
    elif renderer is None and project.mapLayer(layer.id()) is not None:
        return layer
    else:
        copy = layer.clone()
    if renderer is not None:
        copy.setRenderer(renderer.clone())
    copy.setCustomProperty(_COPY, True)
    return copy


def _attachments(layer: QgsMapLayer, project: QgsProject) -> list[str]:
    """Those of another project are as temporary as any."""
    own = layer.project()
    return [] if own is None or own is project else list(own.attachedFiles())


def _runs_past_180(layer: QgsRasterLayer) -> bool:
    """QGIS would draw nothing of it beyond there in another CRS."""
    extent = layer.extent()
    return bool(
        layer.crs().isGeographic() and max(extent.xMaximum(), -extent.xMinimum()) > 180 + layer.rasterUnitsPerPixelX()
    )


def _attached_raster(project: QgsProject, layer: QgsRasterLayer, source: Path, crs: Crs | None) -> QgsRasterLayer:
    path = project.createAttachedFile(f"map{source.suffix if crs is None else '.tif'}")
    if crs is None:
        shutil.copyfile(source, path)
    else:
        Path(path).unlink()
        with gdal_checked(layer.name()):
            gdal.Warp(path, str(source), srcSRS=_wkt(layer.crs()), dstSRS=_wkt(crs), creationOptions=["COMPRESS=LZW"])
    return _like(layer, QgsRasterLayer(path, layer.name(), "gdal"), crs or layer.crs())


def _attached_features(project: QgsProject, layer: QgsVectorLayer) -> QgsVectorLayer:
    path, options = project.createAttachedFile("map.gpkg"), QgsVectorFileWriter.SaveVectorOptions()
    Path(path).unlink()
    options.driverName, options.layerName, options.layerOptions = "GPKG", "map", ["FID=sismo_fid"]
    failed, cause, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(layer, path, project.transformContext(), options)
    if failed:
        raise unwritten(layer.name(), cause)
    return _like(layer, QgsVectorLayer(f"{path}|layername=map", layer.name(), "ogr"), layer.crs())


def _like(layer: QgsMapLayer, copy: QgsMapLayer, crs: Crs) -> QgsMapLayer:
    style = QgsMapLayerStyle()
    style.readFromLayer(layer)
    style.writeToLayer(copy)
    copy.setCrs(crs)
    copy.setMetadata(layer.metadata())
    copy.setCustomProperty("skipMemoryLayersCheck", 1)  # its folder is temporary, but it is saved
    return copy


def _wkt(crs: Crs) -> str:
    return str(crs.toWkt(compat.WKT_FOR_GDAL))
