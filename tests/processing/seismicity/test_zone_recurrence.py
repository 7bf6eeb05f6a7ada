from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import by_code, rows, sample
from sismo.tests.support import box, catalogue_csv, geojson, synthetic_catalogue


@pytest.fixture
def inputs(write):
    """Synthetic: 50 events a year with b = 1.1 in A, twenty in all in B, and none in C."""
    parts = synthetic_catalogue(2000, 1.1), synthetic_catalogue(20, 0.7, bounds=(-2, 36, 0, 38), seed=1)
    zones = [
        ("Polygon", [box(x, 35, x + 2, 39)], {"code": code, "top": top})
        for code, x, top in (("A", -4, 7.2), ("B", -2, None), ("C", 0, None))
    ]
    return {
        "INPUT": write("events.csv", catalogue_csv(*np.hstack(parts))),
        "ZONES": write("zones.geojson", geojson(*zones)),
        "OUTPUT": "zones.gpkg",
    }


def test_the_law_is_recovered_and_feeds_the_hazard(run, inputs):
    result = run("zonerecurrence", **inputs, MC=3, MMAX_FIELD="top", ESTIMATES="classical", REPORT="a.html")
    a, b, c = by_code(result["OUTPUT"]).values()
    assert (a["events"], a["mmin"], a["mmax"], a["mmax_from"]) == (2000, 4, 7.2, "field")
    assert a["b_low"] < 1.1 < a["b_high"] and a["b_moment"] == approx(a["b"] / 1.5)
    assert a["rate"] == approx(50 * 10 ** (-1.1 * 1.05), abs=2 * a["rate_sigma"]) and a["rate_sigma"] < 0.07 * a["rate"]
    assert b["mmax"] == approx(b["mmax_obs"] + 0.5) and "BORROW_BELOW: B" in result.warnings
    assert (c["events"], c["b"], c["rate"]) == (0, None, None) and "fewer than two" in c["reason"]
    inputs |= {"ZONES": result["OUTPUT"], "OUTPUT": "b.gpkg", "ESTIMATES": "classical"}
    again = run("zonerecurrence", **inputs, MC=3, MMAX_INCREMENT=1)
    assert [row["mmax"] for row in rows(again["OUTPUT"])[:2]] == approx([7.2, b["mmax_obs"] + 1])
    hazard = run("hazardmap", ZONES=result["OUTPUT"], GMPE="akkar2014", CELL_SIZE_M=30000, OUTPUT="a.tif")
    assert "understated: C" in hazard.warnings
    assert sample(hazard["OUTPUT"], -3, 37) > sample(hazard["OUTPUT"], -1, 37) > 0


def test_a_sparse_zone_borrows_b_and_keeps_its_count(run, inputs):
    result = run("zonerecurrence", **inputs, MC=3, MMIN=2.95, MMAX=9, BORROW_BELOW=30, START_YEAR=1980, END_YEAR=2019)
    zone = by_code(result["OUTPUT"])["B"]
    assert (zone["b"], zone["b_from"], zone["mmax_from"]) == (result["REGIONAL_B"], "regional", "number")
    assert zone["rate"] == approx(20 / 40, rel=1e-4)


def test_completeness_feeds_weichert(run, inputs, write):
    events = np.array(synthetic_catalogue(8000, years=(1940, 2020)))
    inputs["INPUT"] = write("thinned.csv", catalogue_csv(*events[:, (events[0] >= 1990) | (events[3] >= 4)]))
    table = run("completeness", INPUT=inputs["INPUT"], YEARS="5=1900", OUTPUT="a.csv", REPORT="a.html")
    years = {float(row["magnitude"]): int(row["year"]) for row in rows(table["OUTPUT"])}
    assert table["MC"] == approx(3, abs=0.11) and (years[3.5], years[4], years[5]) == (1990, 1940, 1900)
    result = run("zonerecurrence", **inputs, COMPLETENESS=table["OUTPUT"])
    zone = by_code(result["OUTPUT"])["A"]
    assert zone["method"] == "weichert" and [zone["b"], zone["rate"]] == approx([1, 100 * 10**-1.05], rel=0.06)
    assert "reaches back to 1900" in result.warnings
    assert "only since 1990" in run("zonerecurrence", **inputs, MC=3).warnings


def test_overlapping_zones_count_an_event_once(run, inputs, write):
    inputs["ZONES"] = write(
        "z.geojson",
        geojson(("Polygon", [box(-4, 35, 0, 39)], {"code": "big"}), ("Polygon", [box(-2, 36, 0, 38)], {"code": "in"})),
    )
    result = run("zonerecurrence", **inputs, MC=3)
    assert [row["events"] for row in rows(result["OUTPUT"])] == [2000, 20] and "in + big" in result.warnings
    assert rows(run("zonerecurrence", **inputs, MC=3, OVERLAPS="each")["OUTPUT"])[0]["events"] == 2020


def test_zones_elsewhere_are_an_error(run, inputs, write):
    with pytest.raises(QgsProcessingException, match="No event lies in any zone"):
        run("zonerecurrence", **inputs | {"ZONES": write("z.geojson", geojson(("Polygon", [box(36, -4, 38, -2)], {})))})


def test_patterns_stand_beside_their_baselines(run, write):
    path = write("a.csv", catalogue_csv(*synthetic_catalogue(531, years=(1978, 2007))))
    files = {"OUTPUT": "a.gpkg", "OUTPUT_B": "b.gpkg", "OUTPUT_SCORES": "c.gpkg", "REPORT": "a.html"}
    result = run("seismicitypatterns", INPUT=path, MC=3, CLUSTERS=3, SHUFFLES=40, **files)
    scores, windows = by_code(result["OUTPUT_SCORES"], "score"), rows(result["OUTPUT_B"])
    assert (len(rows(result["OUTPUT"])), len(windows)) == (96, 482)
    assert np.mean([row["b_low"] < 1 < row["b_high"] for row in windows]) > 0.75
    assert scores["thesis"]["shuffled_skill"] > 0.2 > scores["past_only"]["shuffled_skill"]
    assert "predict" not in Path(result["REPORT"]).read_text().lower()


def test_from_comcat_and_european_outlines_to_hazard(run, data):
    events = run("importcatalogue", INPUT=next(data.rglob("iberia_terremotos.csv")), OUTPUT="a.gpkg")["OUTPUT"]
    main = run("decluster", INPUT=events, OUTPUT="b.gpkg", OUTPUT_EVENTS="c.gpkg", REPORT="b.html")
    assert sum(row["cluster_n"] for row in rows(main["OUTPUT"])) == len(rows(main["OUTPUT_EVENTS"])) == 1085
    outlines = run("importsources", INPUT=next(data.rglob("asm_ver*.xml")), OUTPUT="d.gpkg")["OUTPUT"]
    zones = run("zonerecurrence", INPUT=main["OUTPUT"], ZONES=outlines, OUTPUT="e.gpkg")["OUTPUT"]
    area = {"EXTENT": "-10,5,35,44 [EPSG:4326]", "CELL_SIZE_M": 30000}
    hazard = run("hazardmap", ZONES=zones, GMPE="akkar2014", OUTPUT="a.tif", **area)["OUTPUT"]
    assert sample(hazard, 3, 36.5) > 3 * np.nan_to_num(sample(hazard, -3.7, 40.4))  # Algiers against Madrid
