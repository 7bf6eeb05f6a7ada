import re

import pytest

from sismo.tests.processing.motion.test_scenario import ILLAPEL
from sismo.tests.qgis_support import sample
from sismo.tests.report_support import Report

GRANADA = {"EPICENTRE": "-3.7,37.2", "GMPE": "akkar2014", "CELL_SIZE_M": 500, "OUTPUT": "m.tif", "REPORT": "r.html"}


def test_the_answer_gives_the_strongest_site(run, write):
    """0.168585 g at 100.13 km was computed independently; Idini et al.'s sigma of 0.289 in log10 is a factor of 1.9."""
    sites = write("s.csv", "code,lat,lon\nC09O,-29.5106,-71.2001\nC20O,-29.9682,-71.3374\n")
    report = Report(run("scenario", **ILLAPEL, GMPE="idini2017", SITES=sites, REPORT="r.html"))
    assert "At C20O, 100 km from the rupture, the median PGA is 0.17 g." in report.answer
    assert "within a factor of 1.9" in report.reason
    assert "Coquimbo" in report.text
    assert report.figures == 2


def test_the_required_inputs_give_a_named_map_and_no_warning(run):
    results = run("scenario", **GRANADA, MAGNITUDE=6)
    report = Report(results)
    assert not results.warnings
    assert re.fullmatch("Scenario M 6, [^°]+", report.title)
    stated = report.number(r"and is ([\d.]+) g in Granada")
    assert stated == pytest.approx(sample(results["OUTPUT"], -3.607, 37.188), rel=0.05)
    assert report.trust == "rough"
    assert report.figures == 1


def test_a_great_earthquake_as_a_point_is_doubted(run):
    assert Report(run("scenario", **GRANADA | {"CELL_SIZE_M": 5000}, MAGNITUDE=7.4)).trust == "doubtful"
