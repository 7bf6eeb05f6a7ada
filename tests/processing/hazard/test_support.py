"""Maps and reports show where the hazard rests on almost no data. The zones are synthetic."""

from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import QgsRasterLayer

from sismo.tests.qgis_support import cells, rows, sample
from sismo.tests.support import box, geojson

LAW = {"rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0, "mechanism": "normal"}
GOOD = "Polygon", [box(-4, 36, -2, 38)], LAW | {"id": "East", "support": "good"}
SPARSE = "Polygon", [box(-6, 36, -4, 38)], LAW | {"id": "Middle", "rate": 0.02, "support": "sparse"}
EMPTY = "Polygon", [box(-8, 36, -6, 38)], {"id": "West", "reason": "no events"}
SITES = "code,latitude,longitude\neast,37,-3\nmiddle,37,-5\nwest,37,-7\n"


@pytest.fixture
def hazard(run, write):
    return lambda algorithm, *zones, **given: run(
        algorithm, **{"ZONES": write("zones.geojson", geojson(*zones)), "GMPE": "akkar2014", "PERIODS": "0"} | given
    )


def test_the_reopened_map_is_hatched_and_never_pale_in_a_zone_without_a_rate(hazard):
    grid = {"EXTENT": "-8.5,-1.5,35.5,38.5 [EPSG:4326]", "CELL_SIZE_M": 15_000, "RETURN_PERIODS": "475,2475"}
    results = hazard("hazardmap", GOOD, SPARSE, EMPTY, OUTPUT="a.tif", REPORT="a.html", **grid)
    path = results["OUTPUT"]
    plain = hazard("hazardmap", GOOD, (*SPARSE[:2], SPARSE[2] | {"support": "good"}), OUTPUT="b.tif", **grid)["OUTPUT"]
    assert gdal.Open(plain).RasterCount == 2 and QgsRasterLayer(plain).renderer().usesBands() == [1]
    for band in (1, 2):
        np.testing.assert_array_equal(cells(path, band), cells(plain, band))
    east, middle, west = (sample(path, longitude, 37, 3) for longitude in (-3, -5, -7))
    assert 0 <= east < 0.5 < middle <= 1 and west == -2

    layer, shares = QgsRasterLayer(path), cells(path, 3)
    block = layer.renderer().block(1, layer.extent(), layer.width(), layer.height())
    reds = np.array(
        [[block.color(row, column) >> 16 & 255 for column in range(layer.width())] for row in range(layer.height())]
    )
    hatch = cells(path, 4) == -1
    assert (reds[shares == -2] < 150).all() and (reds[hatch] < 100).all()
    assert hatch[shares > 0.5].mean() == approx(1 / 4, abs=0.05) and not hatch[shares <= 0.5].any()
    legend = " ".join(label for label, _ in layer.renderer().legendSymbologyItems())
    assert "no rate" in legend and "Hatched" in legend
    report = Path(results["REPORT"]).read_text(encoding="utf-8")
    assert "Hatching is where" in report and "the hazard is unknown" in report


def test_the_share_is_that_of_the_rates_and_the_report_names_the_sites(hazard, write):
    sites = write("sites.csv", SITES)
    twin = *GOOD[:2], LAW | {"id": "Twin", "rate": 0.3, "support": "None"}
    results = hazard("hazardcurves", GOOD, twin, EMPTY, SITES=sites, OUTPUT="memory:", REPORT="a.html")
    report = Path(results["REPORT"]).read_text(encoding="utf-8")
    assert '<td>east</td><td class="number">75</td>' in report  # 0.3 of 0.4
    assert "too high: east, middle." in report and "leave it out: west." in report


def test_built_in_models_serve_each_kind_and_leave_the_users_alone(hazard, write):
    given = {"SITES": write("sites.csv", SITES), "OUTPUT": "memory:", "GMPE": None}
    zones = [
        (*GOOD[:2], LAW | {"id": region, "region": region, "depth_km": depth_km})
        for region, depth_km in (("crustal", 10), ("interface", 30), ("slab", 100))
    ]

    def rates(*zones, **more):
        return [row["annual_rate"] for row in rows(hazard("hazardcurves", *zones, **given | more)["OUTPUT"])]

    head, subduction = "region,gmpe,weight\n", "interface,abrahamson2015,1\nslab,abrahamson2015,1\n"
    expected = rates(*zones, LOGIC_TREE=write("a.csv", f"{head}{subduction}crustal,boore2014,1"))
    assert rates(*zones, DEFAULT_MODELS=True) == approx(expected)
    own = rates(*zones, DEFAULT_MODELS=True, LOGIC_TREE=write("b.csv", f"{head}crustal,akkar2014,1"))
    assert own == approx(rates(*zones, LOGIC_TREE=write("c.csv", f"{head}{subduction}crustal,akkar2014,1")))
    assert rates(*zones, DEFAULT_MODELS=True, GMPE="akkar2014") == approx(rates(*zones, GMPE="akkar2014"))
    deep = *GOOD[:2], LAW | {"depth_km": 100}
    assert rates(deep, DEFAULT_MODELS=True) == approx(rates(deep, GMPE="abrahamson2015 type=inslab"))
