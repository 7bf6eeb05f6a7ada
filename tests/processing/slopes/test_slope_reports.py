"""The slope reports' answers, on dry sand, whose safety factor is tan φ / tan β at any depth."""

import numpy as np
from pytest import approx
from qgis.core import QgsVectorLayer

from sismo.tests.qgis_support import write_raster
from sismo.tests.report_support import Report
from sismo.tests.support import geojson

GRANADA = 447_000, 4_115_000  # in EPSG:25830


def bank(tmp_path):
    """20 m high, at a gradient of 0.5."""
    ground_m = 720 - np.clip((np.arange(100.0) - 30) / 2, 0, 20)
    return write_raster(tmp_path / "dem.tif", np.tile(ground_m, (20, 1)), GRANADA, 1, "EPSG:25830")


def test_a_map_without_shaking_misses_nothing_that_the_dialog_asked_for(run, tmp_path):
    given = {"INPUT": bank(tmp_path), "COHESION_KPA": 0, "FRICTION_DEG": 45, "OUTPUT": "a.tif"}
    result = run("slopestability", **given, OUTPUT_DISPLACEMENT="TEMPORARY_OUTPUT", REPORT="a.html")
    report = Report(result)
    assert (report.title, report.trust, report.figures, result.warnings) == ("Slope stability: Granada", "rough", 2, "")
    assert "safety factor is 2.00" in report.answer
    assert "needs a PGA" in run("slopestability", **given, OUTPUT_DISPLACEMENT="b.tif").warnings


def test_a_section_says_how_much_weaker_the_ground_may_be(run, write, tmp_path):
    line = write("line.geojson", geojson(("LineString", [[447_005, 4_114_990], [447_095, 4_114_990]], {})))
    line.write_text(line.read_text().replace("{", '{"crs": {"type": "name", "properties": {"name": "EPSG:25830"}},', 1))
    sand = write("sand.csv", "top_m,unit_weight_kn_m3,cohesion_kpa,friction_deg\n,20,0,45\n")
    given = {"INPUT": bank(tmp_path), "SECTION": line, "LAYERS": sand, "TRIALS": 300, "METHOD": "bishop"}
    result = run("slopesection", **given, OUTPUT="a.gpkg", REPORT="a.html")
    report = Report(result)
    assert (report.title, report.figures) == ("Slope section: Granada", 1)
    assert report.number(r"factor is (\d\.\d+)") == approx(2, rel=0.01)
    assert "is 50% weaker" in report.reason
    layer = QgsVectorLayer(result["OUTPUT"])
    assert [each.value() for each in layer.renderer().categories()] == [each["loading"] for each in layer.getFeatures()]
