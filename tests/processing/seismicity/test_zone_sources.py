"""The layers and branches of “Zone recurrence” as the hazard algorithms and a second run read them."""

import pytest
from pytest import approx
from qgis.core import QgsProcessingException, QgsVectorLayer

from sismo.tests.qgis_support import rows
from sismo.tests.support import ROOT, box, geojson

CASE = ROOT / "tests" / "cases" / "hazard" / "median_depth_buries_crustal_events"
GIVEN = {"INPUT": CASE / "catalogue.csv", "ZONES": CASE / "zone.geojson", "MC": 4}


def hazard(run, zones, **more):
    outputs = {"OUTPUT": "curves.csv", "OUTPUT_SPECTRA": "spectra.csv"}
    return run("hazardcurves", ZONES=zones, SITES=CASE / "site.csv", GMPE="sadigh1997", PERIODS="0", **outputs, **more)


def pga_g(result, statistic="mean"):
    return next(float(row["sa_g"]) for row in rows(result["OUTPUT_SPECTRA"]) if row["statistic"] == statistic)


def test_slab_events_do_not_bury_the_crustal_ones(run):
    """The case's README gives the least value."""
    result = hazard(run, run("zonerecurrence", **GIVEN, MMAX=7, OUTPUT="a.gpkg")["OUTPUT"])
    both_g = pga_g(result)
    alone_g = pga_g(hazard(run, run("zonerecurrence", **GIVEN, MMAX=7, MAX_DEPTH_KM=40, OUTPUT="b.gpkg")["OUTPUT"]))
    assert both_g >= alone_g >= 0.324 and "depth_km" not in result.warnings


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson"])
@pytest.mark.parametrize("branches", [False, True])
def test_a_run_on_its_own_output_gives_the_same(run, write, extension, branches):
    zones = write("z.geojson", geojson(("Polygon", [box(10, 40, 11, 41)], {"code": "A", "id": 7, "dip": 50})))
    first = run("zonerecurrence", **GIVEN | {"ZONES": zones}, OUTPUT="a.gpkg")["OUTPUT"]
    saved = run("zonerecurrence", **GIVEN | {"ZONES": zones}, BRANCHES=branches, OUTPUT=f"b.{extension}")["OUTPUT"]
    again = run("zonerecurrence", **GIVEN | {"ZONES": saved}, OUTPUT="c.gpkg")["OUTPUT"]
    assert [row | {"geometry": None} for row in rows(again)] == [row | {"geometry": None} for row in rows(first)]
    assert [(row["code"], row["id"], row["zone"], row["dip"]) for row in rows(again)] == [
        ("A", "7", "A", 50),
        ("A-slab", "7-slab", "A", None),
    ]


def test_a_second_run_keeps_what_the_user_edited_and_renews_the_rest(run):
    first = run("zonerecurrence", **GIVEN, OUTPUT="a.gpkg")["OUTPUT"]
    pooled = run("zonerecurrence", **GIVEN | {"ZONES": first}, DEPTH_LIMITS_KM="none", OUTPUT="b.gpkg")["OUTPUT"]
    assert [(row["events"], row["depth_km"]) for row in rows(pooled)] == [(100, 120)]
    layer = QgsVectorLayer(str(first))
    layer.dataProvider().changeAttributeValues({1: {layer.fields().indexOf("region"): "interface"}})
    del layer
    top = rows(run("zonerecurrence", **GIVEN | {"ZONES": first}, OUTPUT="c.gpkg")["OUTPUT"])[0]
    assert (top["region"], top["mmax"], top["lower_km"]) == ("interface", 8, 60)


@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_branches_spread_about_the_best_estimate(run, extension):
    best_g = pga_g(hazard(run, run("zonerecurrence", **GIVEN, OUTPUT="a.gpkg")["OUTPUT"]))
    branched = run("zonerecurrence", **GIVEN, BRANCHES=True, OUTPUT=f"b.{extension}")["OUTPUT"]
    result = hazard(run, branched, QUANTILES="0.16; 0.84")
    values_g = sorted(
        float(row["sa_g"]) for row in rows(result["OUTPUT_SPECTRA"]) if float(row["return_period_yr"]) == 475
    )
    assert values_g[0] < 0.95 * best_g and values_g[-1] > 1.05 * best_g and "repeats" not in result.warnings
    assert pga_g(result) == approx(best_g, rel=0.06)


def test_classical_estimates_have_no_branches(run):
    with pytest.raises(QgsProcessingException, match="BRANCHES needs"):
        run("zonerecurrence", **GIVEN, BRANCHES=True, ESTIMATES="classical", OUTPUT="a.gpkg")
