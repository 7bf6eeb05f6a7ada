"""Answers, verdicts, contours and names. The sources are synthetic, and the hazard of the point has a closed form."""

import numpy as np
import pytest
from pytest import approx
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsRasterLayer,
    QgsVectorLayer,
)

from sismo.processing.outputs.raster_styles import restore_named_styles
from sismo.tests.job_support import EXAMPLE, varied_job
from sismo.tests.qgis_support import cells, rows
from sismo.tests.report_support import Report
from sismo.tests.support import box, geojson

LAW = {"rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0, "mechanism": "normal"}
ZONE = "Polygon", [box(-4.6, 36.6, -3.2, 37.5)], LAW | {"id": "Betics"}
# One magnitude 10 km under Granada. Sadigh and others (1997), rock, M 6 strike-slip: ln PGA = −0.624 + M − 2.1 ln(r +
# exp(1.29649 + 0.25 M)). At a rate of 2/475, its median is exceeded once in 475 years.
MEDIAN_G = np.exp(-0.624 + 6 - 2.1 * np.log(10 + np.exp(1.29649 + 0.25 * 6)))
POINT = (
    f"id,longitude,latitude,rate,b,mmin,mmax,depth_km,mechanism\nP,-3.6,37.18,{2 / 475},1,5.999,6.001,10,strike_slip"
)


@pytest.fixture
def point(write):
    return {"POINTS": write("p.csv", POINT), "GMPE": "sadigh1997", "RUPTURES": "point", "REPORT": "r.html"}


def drawn(*places):
    """A scratch layer whose points are not saved, so that QGIS gives them negative ids."""
    layer = QgsVectorLayer("Point?crs=EPSG:4326", "Drawn", "memory")
    layer.startEditing()
    for place in places:
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*place)))
        layer.addFeature(feature)
    return layer


@pytest.mark.parametrize(
    ("algorithm", "given", "words"),
    [
        ("hazardcurves", {"PERIODS": "0"}, "at Site 1 (Granada)"),
        ("disaggregation", {}, "magnitude 6.0 at 10 km, on average. The source “{source}” gives 100%"),
        ("conditionalspectrum", {"PERIOD_S": 0, "PERIODS": "0,1"}, "magnitude 6.0 at 10 km"),
    ],
)
def test_a_site_report_leads_with_the_design_value_of_a_named_place(run, point, algorithm, given, words):
    results = run(algorithm, SITES=drawn((-3.6, 37.18)), OUTPUT="memory:", **point, **given)
    report = Report(results)
    assert report.title.endswith(": Site 1 (Granada)") and f"{MEDIAN_G:.2f} g" in report.answer
    assert "10 % chance" in report.answer
    assert words.format(source=rows(results["OUTPUT"])[0].get("source")) in report.answer
    assert report.trust == "rough" and "single ground-motion model (sadigh1997)" in report.reason
    assert "rock" in report.reason
    assert "37.180° N, 3.600° W" in report.text and report.figures and "feature -" not in report.text


def test_unsaved_sites_count_in_the_order_of_drawing_and_saved_ones_keep_their_ids(run, point):
    layer = drawn((-3.6, 37.18), (2.17, 41.39))
    results = run("hazardcurves", SITES=layer, PERIODS="0", OUTPUT="memory:", **point)
    assert list(dict.fromkeys(row["id"] for row in rows(results["OUTPUT"]))) == ["new feature 1", "new feature 2"]
    assert "hazard is zero: Site 2 (Barcelona)" in results.warnings
    layer.commitChanges()
    results = run("hazardcurves", SITES=layer, PERIODS="0", OUTPUT="memory:", **point)
    assert {row["id"] for row in rows(results["OUTPUT"])} == {"feature 1", "feature 2"}


def test_a_name_goes_before_a_code_and_a_faulty_feature_is_placed(run, write, point):
    sites = write("s.csv", "id,name,longitude,latitude\n7,Hospital,-3.6,37.18\n")
    results = run("hazardcurves", SITES=sites, PERIODS="0", OUTPUT="memory:", **point)
    assert Report(results).title == "Hazard curves: Hospital (7)" and rows(results["OUTPUT"])[0]["id"] == "7"
    with pytest.raises(QgsProcessingException, match=r"new feature 2 \(x 447000, y 4115000\): "):
        run("hazardcurves", SITES=drawn((-3.6, 37.18), (447e3, 4115e3)), OUTPUT="memory:", **point)


def test_a_map_gives_its_highest_value_and_contours_that_lie_on_their_levels(run, point):
    grid = {"EXTENT": "-3.9,-3.3,36.94,37.42 [EPSG:4326]", "CELL_SIZE_M": 1000, "RETURN_PERIODS": "475,2475"}
    results = run("hazardmap", OUTPUT="m.tif", OUTPUT_CONTOURS="c.gpkg", **point, **grid)
    report = Report(results)
    assert report.title == "Hazard map: Granada" and f"reaches {MEDIAN_G:.2f} g (Granada)" in report.answer
    assert report.figures == 2
    raster, contours = QgsRasterLayer(results["OUTPUT"]), QgsVectorLayer(results["OUTPUT_CONTOURS"])
    shown = {item.value(): item.renderState() for item in contours.renderer().categories()}
    assert shown == {"PGA, 475 yr": True, "PGA, 2475 yr": False} and contours.labelsEnabled()
    assert {line["band"] for line in contours.getFeatures()} == set(shown)
    for line in contours.getFeatures():
        middle = line.geometry().interpolate(line.geometry().length() / 2).asPoint()
        value, _ = raster.dataProvider().sample(middle, 1 + list(shown).index(line["band"]))
        assert value == approx(line["level"], rel=0.06) and line["label"] == f"{line['level']:g} g"


def test_the_dialogs_defaults_map_a_zone_layer_alone_and_name_no_town_beyond_it(run, write):
    definitions = QgsApplication.processingRegistry().algorithmById("sismo:hazardmap").parameterDefinitions()
    given = {each.name(): each.defaultValueForGui() for each in definitions if not each.isDestination()}
    # The second zone stretches the map's box to corners that no source reaches.
    zones = geojson(ZONE, ("Polygon", [box(6, 44, 7, 45)], LAW | {"id": "Alps"}))
    given |= {"ZONES": write("z.geojson", zones), "CELL_SIZE_M": 30_000, "OUTPUT": "m.tif", "REPORT": "r.html"}
    results = run("hazardmap", **given)
    report = Report(results)
    assert not results.warnings and (cells(results["OUTPUT"]) == 0).any()
    assert "at Málaga" in report.answer and "Madrid" not in report.text
    assert report.trust == "rough" and "2 zones" in report.reason and "worldwide" in report.reason
    assert "boore2014" in report.reason


def test_every_band_has_a_style_that_keeps_the_hatching(run, write):
    zones = write("z.geojson", geojson((*ZONE[:2], ZONE[2] | {"support": "sparse"})))
    given = {"GMPE": "akkar2014", "CELL_SIZE_M": 15_000, "RETURN_PERIODS": "475,2475"}
    path = run("hazardmap", ZONES=zones, OUTPUT="m.tif", **given)["OUTPUT"]
    layer = QgsRasterLayer(path)
    restore_named_styles(layer)
    assert layer.styleManager().styles() == ["1. PGA, 475 yr", "2. PGA, 2475 yr"]
    for band, name in enumerate(layer.styleManager().styles(), 1):
        layer.styleManager().setCurrentStyle(name)
        marked = cells(path, layer.renderer().usesBands()[0])
        assert (marked == -1).mean() == approx(1 / 4, abs=0.05)
        np.testing.assert_array_equal(marked[marked != -1], cells(path, band)[marked != -1])


def test_no_contour_gives_a_value_inside_a_zone_without_a_rate(run, write):
    def westmost(*zones):
        given = {"GMPE": "akkar2014", "CELL_SIZE_M": 10_000, "EXTENT": "-6.5,-3,36.3,37.8 [EPSG:4326]"}
        layer = write("z.geojson", geojson(*zones))
        results = run("hazardmap", ZONES=layer, OUTPUT="m.tif", OUTPUT_CONTOURS="memory:", **given)
        return results["OUTPUT_CONTOURS"].extent().xMinimum()

    border_m = 357_000  # 4.6° W at 37° N, in UTM zone 30
    assert westmost(ZONE) < border_m - 30_000
    assert westmost(ZONE, ("Polygon", [box(-7, 36, -4.6, 38)], {"reason": "no events"})) > border_m - 12_000


def test_a_logic_tree_of_average_components_is_sound(run, write, point):
    tree = write("t.csv", "gmpe,weight\nakkar2014,0.5\nboore2014,0.5")
    given = point | {"GMPE": None, "LOGIC_TREE": tree, "QUANTILES": "0.16,0.84", "PERIODS": "0"}
    results = run("hazardcurves", SITES=drawn((-3.6, 37.18)), OUTPUT="memory:", **given)
    report = Report(results)
    assert report.trust == "sound" and "weighs 2" in report.reason and "quantiles 0.16 and 0.84" in report.reason


def test_a_job_has_contours_without_its_raster(run):
    grid = {"EXTENT": "-71.6,-70.2,-30.6,-29.6 [EPSG:4326]", "CELL_SIZE_M": 25_000, "RETURN_PERIODS": "475"}
    given = {"OUTPUT": "memory:", "OUTPUT_SPECTRA": "memory:", "OUTPUT_CONTOURS": "memory:", "REPORT": "r.html"}
    results = run("hazardjob", INPUT=EXAMPLE / "job.ini", **grid, **given)
    spectra = [row for row in rows(results["OUTPUT_SPECTRA"]) if (row["period_s"], row["statistic"]) == (0, "mean")]
    highest_g = max(row["sa_g"] for row in spectra)
    report = Report(results)
    assert f"reaches {highest_g:.2g} g" in report.answer and "not an official map" in report.reason and report.figures
    assert 0 < max(row["level"] for row in rows(results["OUTPUT_CONTOURS"]) if row["band"] == "PGA, 475 yr") < highest_g


def test_a_design_value_beyond_a_jobs_levels_is_marked_as_a_limit(run, tmp_path):
    job = varied_job(tmp_path, intensity_measure_types_and_levels='{"PGA": [0.001, 0.01]}')
    report = Report(run("hazardjob", INPUT=job, OUTPUT="memory:", REPORT="r.html"))
    assert report.trust == "doubtful" and "≥ 0.01" in report.text


def test_the_answers_of_a_code_and_of_an_import(run):
    # EN 1998-1, table 3.2, type 1 on ground B: S = 1.2, TB = 0.15 s and TC = 0.5 s.
    results = run("codespectrum", CODE="eurocode8", ACCELERATION_G=0.2, GROUND="B", OUTPUT="memory:", REPORT="r.html")
    report = Report(results)
    assert "0.6 g, from 0.15 to 0.5 s" in report.answer and "is 0.24 g" in report.answer
    assert "it gives 0.3 g" in report.answer
    assert "does not replace" in report.reason and report.figures
    results = run("importsources", INPUT=EXAMPLE / "sources.xml", OUTPUT="memory:", REPORT="r.html")
    report = Report(results)
    assert report.answer == "The layers hold 1 zone. Sources left out: 2." and report.trust == "doubtful"
    assert report.figures
