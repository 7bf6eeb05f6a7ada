"""No legend, contour or number stays with one band when the map turns to another. The zones are synthetic."""

from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import QCoreApplication

from sismo.plugin.band_styles import BandStyles
from sismo.tests.qgis_support import cells, write_raster
from sismo.tests.support import box, geojson

LAW = {"id": "Z", "rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0, "mechanism": "normal"}
TEMPORARY = "TEMPORARY_OUTPUT"
NO_RATE = "Polygon", [box(-6, 36, -4, 38)], {"id": "West", "reason": "no events"}


@pytest.fixture
def hazard(run, write):
    def make(*others, law=LAW, **given):
        zones = write("zones.geojson", geojson(("Polygon", [box(-4, 36, -2, 38)], law), *others))
        usual = {"GMPE": "akkar2014", "CELL_SIZE_M": 40_000, "RETURN_PERIODS": "475;2475", "OUTPUT": "map.tif"}
        return run("hazardmap", ZONES=zones, **usual | given)

    return make


@pytest.fixture
def show(canvas):
    """Turns a raster to one of its styles, as its menu does."""
    watcher = BandStyles()

    def turn(raster, index):
        QCoreApplication.processEvents()
        raster.styleManager().setCurrentStyle(raster.styleManager().styles()[index])
        QCoreApplication.processEvents()

    yield turn
    canvas.project.layoutManager().clear()
    watcher.remove()


def ticked(contours):
    return [category.value() for category in contours.renderer().categories() if category.renderState()]


@pytest.mark.parametrize("others", [(), (NO_RATE,)])
def test_contours_follow_the_band_and_a_layout_keeps_its_own(run, hazard, canvas, show, others):
    results = hazard(*others, OUTPUT_CONTOURS="lines.gpkg")
    raster, contours = canvas.add(results["OUTPUT"]), canvas.add(results["OUTPUT_CONTOURS"])
    show(raster, 1)
    assert ticked(contours) == ["PGA, 2475 yr"]
    printed_band = raster.renderer().usesBands()
    name = run("printlayout", INPUT=raster, OUTPUT="page.pdf")["LAYOUT"]
    show(raster, 0)
    assert ticked(contours) == ["PGA, 475 yr"]
    on_page = {layer.name() + layer.providerType(): layer for layer in _page_layers(canvas, name)}
    assert on_page["layergdal"].renderer().usesBands() == printed_band != raster.renderer().usesBands()
    assert ticked(on_page["layerogr"]) == ["PGA, 2475 yr"]


def _page_layers(canvas, name):
    return canvas.project.layoutManager().layoutByName(name).itemById("Map").layers()


def test_an_open_map_takes_the_legend_of_the_measure_that_replaces_it(hazard, canvas, show):
    raster = canvas.add(hazard()["OUTPUT"])
    show(raster, 1)
    hazard()
    assert raster.renderer().usesBands() == [2]
    hazard(MEASURE="pgv", RETURN_PERIODS="475")
    assert raster.renderer().legendSymbologyItems()[-1][0].endswith("cm/s")
    assert (raster.styleManager().styles(), raster.name()) == (["PGV, 475 yr"], "layer")


def test_marks_are_never_taken_for_motion(run, hazard, write):
    path = hazard(NO_RATE)["OUTPUT"]
    results = run("intensitymap", INPUT=path, OUTPUT="mmi.tif", REPORT="mmi.html")
    assert gdal.Open(results["OUTPUT"]).RasterCount == 2
    assert "map.tif marks places whose hazard is unknown" in Path(results["REPORT"]).read_text(encoding="utf-8")
    alone = run("intensitymap", INPUT=path, BAND=2, OUTPUT="alone.tif")["OUTPUT"]
    np.testing.assert_array_equal(cells(results["OUTPUT"], 2), cells(alone))
    places = write("places.csv", "name,lon,lat\nA,-3,37\n")
    with pytest.raises(QgsProcessingException, match="must be a map of shaking"):
        run("exposure", INPUT=path, FACILITIES=places, BAND=4, MEASURE="pga_g", OUTPUT="memory:")


def test_reading_another_band_than_the_one_on_show_is_warned_of(run, hazard, canvas, show, write, tmp_path):
    raster = canvas.add(hazard()["OUTPUT"])
    show(raster, 1)
    hill = write_raster(tmp_path / "dem.tif", np.tile(np.arange(9) * 3.0, (9, 1)), (5e5, 41e5), 10, "EPSG:32630")
    slope = {"INPUT": hill, "PGA_RASTER": raster, "COHESION_KPA": 10, "FRICTION_DEG": 30, "OUTPUT": "slope.tif"}
    exposure = {"INPUT": raster, "FACILITIES": write("places.csv", "name,lon,lat\nA,-3,37\n"), "OUTPUT": "memory:"}
    cases = ("slopestability", slope, True), ("exposure", exposure, True), ("exposure", exposure | {"BAND": 2}, False)
    for algorithm, given, warned in cases:
        report = Path(run(algorithm, REPORT="page.html", **given)["REPORT"]).read_text(encoding="utf-8")
        assert ("shows “PGA, 2475 yr”, but “PGA, 475 yr” was read" in report) == warned


@pytest.mark.parametrize(
    ("changes", "warned"), [({"mmax": 8.6}, True), ({"mmax": 8.6, "region": "interface"}, False), ({}, False)]
)
def test_a_great_source_does_not_pass_silently_for_crustal(run, hazard, changes, warned):
    results = hazard(law=LAW | changes, GMPE=None, DEFAULT_MODELS=True, CELL_SIZE_M=150_000, REPORT="page.html")
    derived = run("intensitymap", INPUT=results["OUTPUT"], OUTPUT="mmi.tif", REPORT="mmi.html")
    for each in (results, derived):
        assert ("by their depth alone: Z" in Path(each["REPORT"]).read_text(encoding="utf-8")) == warned


def test_a_new_map_hides_the_labelled_contours_that_it_covers(write, canvas):
    import processing

    for west in (-4, 20, -4):
        zones = write("zones.geojson", geojson(("Polygon", [box(west, 36, west + 2, 38)], LAW)))
        given = {"ZONES": str(zones), "GMPE": "akkar2014", "CELL_SIZE_M": 60_000}
        processing.runAndLoadResults("sismo:hazardmap", given | {"OUTPUT": TEMPORARY, "OUTPUT_CONTOURS": TEMPORARY})
    nodes = canvas.project.layerTreeRoot().findLayers()
    assert [node.isVisible() for node in nodes if node.layer().providerType() != "gdal"] == [True, True, False]
