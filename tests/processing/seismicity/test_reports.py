"""Each report leads with its answer and a verdict. The laws are those that the synthetic example's README states."""

import csv
import re

import pytest
from pytest import approx
from qgis.core import QgsVectorLayer

from sismo.tests.report_support import Report
from sismo.tests.support import ROOT

EXAMPLE = ROOT / "examples" / "synthetic_catalogue"
CATALOGUE, ZONES = EXAMPLE / "catalogue.csv", EXAMPLE / "zones.geojson"


@pytest.fixture
def main_shocks(run):
    return run("decluster", INPUT=CATALOGUE, OUTPUT="main.gpkg")["OUTPUT"]


def test_an_import_tells_of_its_largest_earthquake(run):
    listed = list(csv.DictReader(CATALOGUE.read_text(encoding="utf-8").splitlines()))
    largest = max(listed, key=lambda event: float(event["mw"]))
    result = run("importcatalogue", INPUT=CATALOGUE, OUTPUT="a.gpkg", REPORT="a.html")
    report = Report(result)
    assert report.title == "Catalogue: Granada, 1960–2019" and report.trust == "sound" and report.figures == 2
    assert result.warnings == ""
    assert report.answer.startswith(f"{len(listed):,} events")
    assert f"{largest['mw']} on {largest['time'][:10]}" in report.answer


def test_declustering_finds_about_the_main_shocks_that_were_drawn(run):
    """27 a year from magnitude 3 for 30 years, and 2.35 a year from magnitude 4 for the 30 before."""
    result = run("decluster", INPUT=CATALOGUE, OUTPUT="a.gpkg", REPORT="a.html")
    report = Report(result)
    assert report.number(r"^([\d,]+) of") == approx(30 * (27 + 2.35), rel=0.2)
    assert (report.trust, report.figures, result.warnings) == ("sound", 2, "")


def test_completeness_names_the_years_of_the_network(run, main_shocks):
    result = run("completeness", INPUT=main_shocks, OUTPUT="a.csv", REPORT="a.html")
    report = Report(result)
    assert [int(year) for year in re.findall(r"since (\d+)", report.answer)] == approx([1990, 1960], abs=2)
    assert (report.trust, report.figures, result.warnings) == ("rough", 2, "")


def test_recurrence_gives_the_return_period_of_the_most_active_zone(run, main_shocks):
    """West has 0.8 a year from magnitude 4. The period follows from the stated law, cut off at magnitude 7."""
    result = run("zonerecurrence", INPUT=main_shocks, ZONES=ZONES, MMAX=7, OUTPUT="a.gpkg", REPORT="a.html")
    report = Report(result)
    rate, b = report.number(r"has ([\d.]+) earthquakes"), report.number(r"b = (\d\.\d+)")
    assert report.answer.startswith("Magnitude 6 or more is most frequent in source West")
    assert rate == approx(0.8, rel=0.1)
    assert report.number(r"once in (\d+)") == approx((1000**b - 1) / (10**b - 1) / rate, rel=0.04)
    assert (report.trust, report.figures, result.warnings) == ("sound", 2, "")


def test_aftershocks_left_in_are_a_grave_matter(run):
    result = run("completeness", INPUT=CATALOGUE, OUTPUT="a.csv", REPORT="a.html")
    assert Report(result).trust == "doubtful"


def test_smoothing_gives_its_peak_and_a_legend_that_covers_every_point(run, main_shocks):
    result = run("smoothseismicity", INPUT=main_shocks, OUTPUT="a.gpkg", REPORT="a.html")
    report = Report(result)
    layer = QgsVectorLayer(result["OUTPUT"])
    peak = layer.maximumValue(layer.fields().indexOf("density"))
    assert report.number(r"peaks at ([\d.]+)") == approx(peak, rel=0.05)
    assert (report.trust, report.figures, result.warnings) == ("rough", 2, "")
    counts = []
    for rule in layer.renderer().rootRule().children()[1:]:
        counts.append(len(list(layer.getFeatures(rule.filterExpression()))))
    assert len(counts) == 7 and sum(counts) == layer.featureCount()


def test_without_zones_no_message_names_one(run, write):
    """A great shallow earthquake over a slab looks like the interface's."""
    header, *lines = CATALOGUE.read_text(encoding="utf-8").splitlines()
    events = [line.split(",") for line in lines]
    mixed = [f"{time},{y},{x},{100 if row % 2 else 20},{mw}" for row, (time, y, x, _, mw) in enumerate(events)]
    catalogue = write("slab.csv", "\n".join([header, *mixed, "2005-01-01T00:00:00Z,37.2,-3.6,20,8.0"]))
    result = run("smoothseismicity", INPUT=catalogue, MMAX=7, CELL_SIZE_DEG=0.25, OUTPUT="a.gpkg")
    assert "The shallow earthquakes lie over a slab" in result.warnings
    assert "mmax: the whole area, 0–" in result.warnings and ": area" not in result.warnings


def test_patterns_find_nothing_in_independent_earthquakes(run, main_shocks):
    result = run("seismicitypatterns", INPUT=main_shocks, START_YEAR=1990, SHUFFLES=39, OUTPUT="a.csv", REPORT="a.html")
    report = Report(result)
    assert "no better than chance" in report.answer
    assert report.number(r"from ([\d.]+) to") < 1.05 < report.number(r"to (\d\.\d+)")
    assert (report.trust, report.figures, result.warnings) == ("rough", 1, "")
