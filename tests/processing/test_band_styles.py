import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from sismo.processing.outputs import styles
from sismo.processing.outputs.raster_styles import BandLook, named_styles, restore_named_styles
from sismo.processing.outputs.style_files import save_style
from sismo.reports.scales import scale_of

pytestmark = pytest.mark.usefixtures("qgis")

LOOKS = [
    BandLook("PGA", 1, scale_of("PGA", "g", 0.05, 0.3).stops()),
    BandLook("PGV", 2, scale_of("PGV", "cm/s", 2, 30).stops()),
]


def rendered_colour(layer, x, y):
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setOutputSize(QSize(21, 21))
    settings.setExtent(QgsRectangle(x - 1e-4, y - 1e-4, x + 1e-4, y + 1e-4))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage().pixelColor(10, 10).getRgb()[:3]


@pytest.fixture
def path(tmp_path):
    dataset = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "map.tif"), 2, 1, 2, gdal.GDT_Float32)
    dataset.WriteRaster(0, 0, 2, 1, np.float32([0.05, 0.3, 2, 30]).tobytes())
    dataset.GetRasterBand(2).SetDescription("PGV")
    return tmp_path / "map.tif"


def test_each_band_has_a_style_even_in_a_file_opened_later(path):
    first = QgsRasterLayer(str(path))
    named_styles(LOOKS)(first)
    save_style(first, "OUTPUT", path)
    later = QgsRasterLayer(str(path))
    restore_named_styles(later)
    for layer in (first, later):
        layer.setCustomProperty("other", "kept")
        assert layer.styleManager().styles() == ["1. PGA", "2. PGV"]
        assert layer.renderer().usesBands() == [1]
        layer.styleManager().setCurrentStyle("2. PGV")
        assert layer.renderer().usesBands() == [2]
        assert layer.renderer().legendSymbologyItems()[-1][0] == "30 cm/s"
        assert layer.customProperty("other") == "kept"
        layer.styleManager().setCurrentStyle("1. PGA")
        assert layer.renderer().usesBands() == [1]


@pytest.mark.parametrize(("low", "high"), [(3, 400), (88, 88)])
def test_a_marker_has_the_colour_of_its_value(low, high):
    layer, scale = QgsVectorLayer("Point?field=pga_gal:double", "", "memory"), scale_of("pga_gal", "", low, high)
    styles.scaled_markers("pga_gal", scale)(layer)
    feature = QgsFeature(layer.fields())
    feature["pga_gal"] = 88.0
    feature.setGeometry(QgsGeometry.fromWkt("Point(0 0)"))
    layer.dataProvider().addFeatures([feature])
    found = rendered_colour(layer, 0, 0)
    assert found == pytest.approx(tuple(bytes.fromhex(scale.colour(88)[1:])), abs=1)
