"""What a newcomer gets from only the required inputs: a named result, an answer, a verdict and fixed colours."""

import re

import numpy as np
import pytest
from pytest import approx
from qgis.core import (
    QgsExpressionContext,
    QgsProcessingException,
    QgsRasterLayer,
    QgsRenderContext,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QColor

from sismo.reports.scales import scale_of
from sismo.tests.processing.shaking.test_fit_network import history
from sismo.tests.qgis_support import cells, write_raster
from sismo.tests.report_support import Report
from sismo.tests.support import ROOT

READINGS = ROOT / "examples/mexico_city_2007/readings.csv"
EVENT = ROOT / "examples/synthetic_event"
MAP = {"OUTPUT": "a.tif", "REPORT": "a.html"}
QUAKE = {"EPICENTRE": "13.1,42.86", "MAGNITUDE": 6.5}


def lattice(write, field="pga_gal", per_gal=1.0):
    """Synthetic: 16 stations 2.2 km apart on the equator, from 80 to 95 gal."""
    lines = [f"S{n},{n // 4 * 0.02},{10 + n % 4 * 0.02},{(80 + n) * per_gal}" for n in range(16)]
    return {"INPUT": write(f"{field}.csv", "\n".join([f"code,lat,lon,{field}", *lines])), "FIELD": field}


def test_the_city_example_needs_no_more_than_its_readings(run):
    with pytest.raises(QgsProcessingException, match="Run “Complete network” on it"):
        run("shakingmap", INPUT=READINGS, FIELD="pga_gal", **MAP)
    network = run("completenetwork", INPUT=READINGS, FIELD="pga_gal", OUTPUT="a.gpkg", REPORT="b.html")
    report = Report(network)
    assert report.figures and report.title == "Completed network: Mexico City" and report.trust == "rough"
    assert "7 were measured and 61" in report.answer
    results = run("shakingmap", INPUT=network["OUTPUT"], FIELD="pga_gal", CELL_SIZE_M=500, **MAP)
    report = Report(results)
    assert report.figures and report.title == "Shaking map: Mexico City" and report.trust == "rough"
    assert network.warnings + results.warnings == ""
    assert "18.7 gal (light), at station AL01" in report.answer  # the thesis gives 18.67
    assert "7 measured stations" in report.reason and "So few" in report.reason
    assert f"factor of {np.exp(results['LOO_RMSE_MAP_LN']):.1f}." in report.reason


def test_the_share_far_from_stations_is_that_of_the_geometry(run, write):
    """Expected by counting points of a square, nine steps wide, that are over one step from a 4 × 4 lattice."""
    x, y = np.meshgrid(*[np.linspace(-3, 6, 300)] * 2)
    away = np.hypot(x - np.clip(x.round(), 0, 3), y - np.clip(y.round(), 0, 3))
    wide = run("shakingmap", **lattice(write), EXTENT="9.94,10.12,-0.06,0.12 [EPSG:4326]", CELL_SIZE_M=200, **MAP)
    percent = re.search(r"(\d+) % of the map is over 2.2 km", Report(wide).reason)[1]
    assert int(percent) == approx(100 * np.mean(away > 1), abs=3)
    report = Report(run("shakingmap", **lattice(write), CELL_SIZE_M=200, **MAP))
    assert report.figures and report.trust == "sound" and "% of the map" not in report.reason


@pytest.mark.parametrize(("field", "per_gal"), [("pga_gal", 1), ("pga_g", 1 / 980.665)])
def test_88_gal_has_the_colour_of_0p09_g_on_a_hazard_map(run, write, field, per_gal):
    expected = approx(QColor(scale_of("PGA, 475 yr", "g").colour(0.09)).getRgb()[:3], abs=3)
    outputs = {"OUTPUT": "a.tif", "OUTPUT_STATIONS": "a.gpkg"}
    results = run("shakingmap", **lattice(write, field, per_gal), CELL_SIZE_M=500, **outputs)
    raster, stations = QgsRasterLayer(results["OUTPUT"]), QgsVectorLayer(results["OUTPUT_STATIONS"])
    assert raster.renderer().shader().shade(88 * per_gal)[1:4] == expected
    context = QgsExpressionContext()
    context.setFeature(next(stations.getFeatures("code = 'S8'")))
    context.setFields(stations.fields())
    properties = stations.renderer().symbols(QgsRenderContext())[0].symbolLayer(0).dataDefinedProperties()
    assert properties.valueAsColor(QgsSymbolLayer.Property.PropertyFillColor, context)[0].getRgb()[:3] == expected


@pytest.mark.parametrize(("far_gal", "height_km"), [(1, (100, 260)), (90, (500, 700))])
def test_far_stations_widen_a_regional_map_only_if_they_shook(run, write, far_gal, height_km):
    lines = ["A,42.9,13.2,400", "B,42.5,13.0,90", "C,43.2,13.5,70", "D,42.8,12.5,60", f"E,38,15.5,{far_gal}"]
    table = write("a.csv", "\n".join(["code,lat,lon,pga_gal", *lines]))
    given = {"INPUT": table, "FIELD": "pga_gal", "GMPE": "boore2014", "CELL_SIZE_M": 10000, "OUTPUT": "a.tif"}
    assert height_km[0] < 10 * len(cells(run("shakingmap", **given, **QUAKE)["OUTPUT"])) < height_km[1]


def test_an_event_and_its_exposure(run):
    event = run("eventmap", INPUT=EVENT / "event/event.xml", CELL_SIZE_M=4000, **MAP)
    report = Report(event)
    assert report.figures and report.title.startswith("Event map: M 6.2") and "12 instruments" in report.reason
    assert not event.warnings
    assert f"{np.nanmax(cells(event['OUTPUT'])):.1f} on the MMI scale" in report.answer
    given = {"INPUT": event["OUTPUT"], "AREAS": EVENT / "districts.geojson", "OUTPUT": "b.gpkg", "REPORT": "b.html"}
    report = Report(run("exposure", **given))
    assert report.figures and report.title == "Exposure to shaking: Granada" and report.trust == "rough"
    assert "people" in report.answer
    assert "one class too high or too low" in report.reason


def test_a_map_without_readings_is_not_to_be_relied_on(run):
    report = Report(run("eventmap", **QUAKE, CELL_SIZE_M=10000, **MAP))
    assert report.figures and "Norcia" in report.title and report.trust == "doubtful" and "model alone" in report.reason


def test_intensity_states_its_peak(run, tmp_path):
    """Worden et al. (2012): −1.60 + 3.70 log PGA, with a sigma of 0.66 to 0.73."""
    raster = write_raster(tmp_path / "pga.tif", np.full((4, 4), 100.0), (-3.62, 37.2), 0.01)
    report = Report(run("intensitymap", INPUT=raster, MEASURE="pga", UNIT="gal", **MAP))
    assert report.figures and report.title == "Intensity map: Granada" and report.trust == "rough"
    assert "VI Strong, or 5.8" in report.answer
    assert re.search(r"within 1\.[12] units", report.reason)


def test_a_fitted_network_states_its_error_as_a_factor(run, write):
    """The history's scatter is 0.1 in ln."""
    results = run("fitnetwork", INPUT=write("a.csv", history()), FIELD="cav_cms", OUTPUT="a.json", REPORT="a.html")
    report = Report(results)
    assert report.figures and "10 stations, from 40 earthquakes" in report.answer and "factor of 1.1." in report.answer
    assert report.trust == "sound"


def test_a_published_shakemap_states_its_peak(run, data):
    """The largest MMI in the USGS grid is 8.72."""
    results = run("importshakemap", INPUT=data / "events/shakemap/loma-prieta-1989/grid.xml.gz", **MAP)
    report = Report(results)
    assert report.figures and "Loma Prieta" in report.title and "8.7 on the MMI scale" in report.answer
    assert report.trust == "sound"


def test_rejected_readings_of_a_published_list_give_no_warning(run, data):
    stations = run("importstations", INPUT=data / "stations/norcia-2016/stationlist.json", OUTPUT="a.gpkg")
    results = run("eventmap", STATIONS=stations["OUTPUT"], **QUAKE, CELL_SIZE_M=10000, OUTPUT="a.tif")
    assert stations.warnings + results.warnings == ""
