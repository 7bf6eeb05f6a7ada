import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import cells
from sismo.tests.support import geojson

JACKSBORO, NORTHRIDGE = "events/terrain/jacksboro_dem_3s.tif", "events/terrain/northridge_dem_30s.tif"
FRICTION = np.tan(np.radians(35))


@pytest.fixture
def section(run, data, write):
    def run_section(dem, *vertices):
        drawn = write("line.geojson", geojson(("LineString", vertices, {})))
        sand = write("sand.csv", "top_m,unit_weight_kn_m3,cohesion_kpa,friction_deg\n,20,0,35\n")
        return run("slopesection", INPUT=data / dem, SECTION=drawn, LAYERS=sand, TRIALS=300, OUTPUT="s.gpkg")

    return run_section


def test_sand_on_a_ridge_fails_at_its_steepest_cell(section, data):
    """The infinite slope, on the raster's own row 281. There, 3″ of longitude are 74.66 m."""
    row = np.frombuffer(gdal.Open(str(data / JACKSBORO)).ReadRaster(211, 281, 28, 1), np.int16)
    results = section(JACKSBORO, (-84.2375, 36.498333), (-84.215, 36.498333))
    assert results["SAFETY_FACTOR"] == pytest.approx(FRICTION * 74.66 / np.abs(np.diff(row)).max(), rel=0.02)


def test_kilometre_cells_give_no_silent_section(section):
    with pytest.raises(QgsProcessingException, match="too coarse"):
        section(NORTHRIDGE, (-117.646, 34.289), (-117.646, 34.27))
    assert "too coarse" in section(NORTHRIDGE, (-117.585, 34.23), (-117.585, 34.05)).warnings


def test_a_map_follows_gdal_s_slope_and_warns_of_coarse_cells(run, data, tmp_path):
    """gdaldem's Horn slope, once the cells have their size in metres at the middle latitude."""
    results = run("slopestability", INPUT=data / JACKSBORO, COHESION_KPA=0, FRICTION_DEG=35, OUTPUT="f.tif")
    metric = gdal.Translate("", str(data / JACKSBORO), format="MEM")
    metric.SetGeoTransform((0, 74.57, 0, 0, 0, -92.48))
    gdal.DEMProcessing(str(tmp_path / "slope.tif"), metric, "slope", slopeFormat="percent")
    gradient = cells(tmp_path / "slope.tif") / 100
    steep = np.nan_to_num(gradient) > 0.05
    assert np.abs(cells(results["OUTPUT"])[steep] * gradient[steep] / FRICTION - 1).max() < 0.005
    assert "cells are 92 m long" in results.warnings
