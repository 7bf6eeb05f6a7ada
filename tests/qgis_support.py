"""Running algorithms in this process, and reading back what they wrote."""

import re
from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from sismo.processing.framework.compat import plain
from sismo.tests.support import ROOT


def by_ids(message):
    """With bare ids in place of “Label” (ID), so that a test of a message outlives a reworded label."""
    return re.sub(
        r"[“«][^”»]*[”»] \(([A-Z][A-Z0-9_]*)(?:, under Advanced|, en Parámetros avanzados)?\)", r"\1", message
    )


class Feedback(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings = []

    def pushWarning(self, message):
        self.warnings.append(by_ids(message))


class Results(dict):
    warnings = ""


def toolbox_counts():
    """How many algorithms and graphical models the provider should offer."""
    from sismo.processing.provider import ALGORITHMS

    return len(ALGORITHMS), len(list((ROOT / "processing/models").glob("*.model3")))


def run_algorithm(algorithm, folder, feedback=None, **parameters):
    import processing

    for name, value in parameters.items():
        bare_output = name.startswith(("OUTPUT", "REPORT")) and isinstance(value, str) and "." in value
        if isinstance(value, Path) or (bare_output and ":" not in value):
            parameters[name] = str(folder / value)
    feedback = feedback or Feedback()
    try:
        results = Results(processing.run(f"sismo:{algorithm}", parameters, feedback=feedback))
    except QgsProcessingException as error:
        raise QgsProcessingException(by_ids(str(error))) from error
    results.warnings = "\n".join(feedback.warnings)
    return results


def rows(source):
    """Each feature's attributes, with its geometry under "geometry"."""
    layer = source if isinstance(source, QgsVectorLayer) else QgsVectorLayer(str(source))
    assert layer.isValid()
    names = layer.fields().names()
    return [dict(zip(names, map(plain, item.attributes())), geometry=item.geometry()) for item in layer.getFeatures()]


def by_code(source, column="code"):
    return {row[column]: row for row in rows(source)}


def cells(path, band=1):
    dataset = gdal.Open(str(path))
    values = np.frombuffer(dataset.GetRasterBand(band).ReadRaster(), dtype=np.float32).astype(float)
    values[values == dataset.GetRasterBand(band).GetNoDataValue()] = np.nan
    return values.reshape(dataset.RasterYSize, dataset.RasterXSize)


def sample(path, longitude, latitude, band=1):
    layer = QgsRasterLayer(str(path))
    transform = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), layer.crs(), QgsProject.instance())
    return layer.dataProvider().sample(transform.transform(QgsPointXY(longitude, latitude)), band)[0]


def cell_centre(path, row, column):
    """Its longitude and latitude."""
    layer = QgsRasterLayer(str(path))
    x = layer.extent().xMinimum() + (column + 0.5) * layer.rasterUnitsPerPixelX()
    y = layer.extent().yMaximum() - (row + 0.5) * layer.rasterUnitsPerPixelY()
    point = QgsCoordinateTransform(
        layer.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), QgsProject.instance()
    ).transform(x, y)
    return point.x(), point.y()


def write_raster(path, values, top_left, cell_size, crs="EPSG:4326"):
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), values.shape[1], values.shape[0], 1, gdal.GDT_Float64)
    dataset.SetGeoTransform((top_left[0], cell_size, 0, top_left[1], 0, -cell_size))
    dataset.SetProjection(QgsCoordinateReferenceSystem(crs).toWkt())
    dataset.GetRasterBand(1).SetNoDataValue(-9999)
    dataset.WriteRaster(0, 0, *values.shape[::-1], np.nan_to_num(values.astype(float), nan=-9999).tobytes())
    return path
