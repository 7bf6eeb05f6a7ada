"""POINTS, on synthetic sources. Expected rates come from a closed form, or from the zone that the points fill."""

import math

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import rows, sample
from sismo.tests.support import box, geojson

POINT = {"rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0, "mechanism": "normal"}
PLACE = {"longitude": -3.0, "latitude": 37.2}


def table(*points):
    names = list(dict.fromkeys(name for point in points for name in point))
    return "\n".join(",".join(map(str, row)) for row in [names, *([p.get(n, "") for n in names] for p in points)])


def grid(count=20):
    centres = (np.arange(count) + 0.5) / count
    return [{"longitude": -3.5 + x, "latitude": 36.5 + y} for x in centres for y in centres]


@pytest.fixture
def hazard(run, write):
    def compute(*points, algorithm="hazardcurves", **given):
        defaults = {"GMPE": "akkar2014", "PERIODS": "0", "OUTPUT": "memory:"}
        if points:
            defaults["POINTS"] = write("points.csv", table(*points))
        if algorithm != "hazardmap":
            defaults["SITES"] = write("sites.csv", "code,latitude,longitude\nin,37,-3.02\nout,37.9,-2.2\n")
        if algorithm == "hazardcurves":
            defaults |= {"LEVELS_G": "0.00001,0.01,0.05,0.2", "RETURN_PERIODS": "100"}
        return run(algorithm, **defaults | given)

    return compute


def rates(results, statistic="mean"):
    return np.array([row["annual_rate"] for row in rows(results["OUTPUT"]) if row["statistic"] == statistic])


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, 0.1),
        ({"rate": "", "a": 4}, 10**-1 - 10**-3),
        ({"rate": "", "mmax": "", "magnitudes": "5.5=0.02; 6.5=3e-3"}, 0.023),
        ({"rate": "", "mmax": "", "magnitudes": "5.5 = 0.02 ;6.5=3e-3;"}, 0.023),
        ({"mfd": "gaussian", "mchar": 6.5, "msigma": 0.3}, 0.1),
    ],
)
def test_every_earthquake_exceeds_a_tiny_level(hazard, fields, expected):
    assert rates(hazard(PLACE | POINT | fields))[0] == approx(expected, rel=1e-3)


def test_a_grid_of_points_gives_the_hazard_of_the_zone_that_it_fills(hazard, write):
    zone = rates(hazard(ZONES=write("z.geojson", geojson(("Polygon", [box(-3.5, 36.5, -2.5, 37.5)], POINT)))))
    results = hazard(*(place | POINT | {"rate": 0.1 / 400} for place in grid()))
    assert rates(results) == approx(zone, rel=0.03)
    assert not results.warnings


def test_points_with_limits_and_depths_of_their_own_add_up(hazard):
    points = [
        place | POINT | {"mmax": 6 + index / 37, "b": 0.8 + index / 100, "depth_km": 5 + index / 3}
        for index, place in enumerate(grid(6))
    ]
    thirds = sum(rates(hazard(*points[start::3])) for start in range(3))  # too few to be moved to a lattice
    assert rates(hazard(*points)) == approx(thirds, rel=0.01)


def test_a_normal_law_is_the_list_of_its_densities(hazard):
    magnitudes = np.arange(6.01, 7, 0.02)
    shares = np.exp(-0.5 * ((magnitudes - 6.7) / 0.25) ** 2)
    listed = "; ".join(f"{m:.2f}={0.1 * share / shares.sum():.6g}" for m, share in zip(magnitudes, shares))
    normal = POINT | {"mfd": "gaussian", "mmin": 6, "mchar": 6.7, "msigma": 0.25, "b": ""}
    assert rates(hazard(PLACE | normal)) == approx(rates(hazard(PLACE | POINT | {"magnitudes": listed})), rel=0.003)


def test_a_projected_layer_and_a_table_agree(hazard, write, tmp_path):
    layer = write("p.geojson", geojson(("Point", list(PLACE.values()), POINT)))
    gdal.VectorTranslate(str(tmp_path / "p.shp"), str(layer), dstSRS="EPSG:25830")
    assert rates(hazard(POINTS=tmp_path / "p.shp")) == approx(rates(hazard(PLACE | POINT)), rel=1e-5)


def test_branches_of_points_are_weighed(hazard):
    low, high = PLACE | POINT, PLACE | POINT | {"rate": 0.3, "mmax": 7.5}
    branches = low | {"branch": "low", "branch_weight": 0.7}, high | {"branch": "high", "branch_weight": 0.3}
    alone, both = [rates(hazard(each)) for each in (low, high)], hazard(*branches, QUANTILES="0.95")
    assert rates(hazard(*branches)) == approx(0.7 * alone[0] + 0.3 * alone[1], rel=1e-3)
    assert rates(both) == approx(0.7 * alone[0] + 0.3 * alone[1], rel=1e-3)
    assert rates(both, "quantile_0.95") == approx(alone[1], rel=1e-3)


def test_deep_points_take_the_model_of_a_slab(hazard):
    deep = PLACE | POINT | {"depth_km": 90, "upper_km": 0, "lower_km": 100}
    named = hazard(deep | {"region": "subduction"}, GMPE="abrahamson2015 type=inslab")
    assert rates(hazard(deep | {"region": "subduction"}, GMPE=None, DEFAULT_MODELS=True)) == approx(rates(named))


def test_a_map_covers_the_points_and_they_can_be_disaggregated(hazard):
    points = [place | POINT for place in grid(2)]
    results = hazard(*points, algorithm="hazardmap", OUTPUT="map.tif", CELL_SIZE=10_000, REPORT="map.html")
    assert all(sample(results["OUTPUT"], point["longitude"], point["latitude"]) > 0.1 for point in points)
    assert rows(hazard(*points, algorithm="disaggregation")["OUTPUT"])


@pytest.mark.parametrize(
    ("fields", "message"),
    [({"depth_km": ""}, "taken as 10 km deep"), ({"b": 2.3}, "If it is beta"), ({"rate": 400}, "more earthquakes")],
)
def test_a_doubt_is_told_once(hazard, fields, message):
    warnings = hazard(*(place | POINT | fields for place in grid(4))).warnings
    assert warnings.count(message) == 1


def test_copies_are_warned_of(hazard):
    assert "repeats these points" in hazard(PLACE | POINT, PLACE | POINT).warnings


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"rate": -1}, "“rate” is negative"),
        ({"rate": ""}, "it has no “rate”. Add"),
        ({"rate": "", "a": 99}, "“a” is 99"),
        ({"mmax": 4}, "must be above"),
        ({"latitude": ""}, "no position"),
        ({"slip_mm_yr": 3}, "no slip rate"),
        ({"magnitudes": "5.5=0.02"}, "disagrees"),
        ({"magnitudes": "5.5=1e-", "rate": "", "mmax": ""}, "not a number"),
        ({"depth_km": math.pi, "upper_km": 5}, "must lie between"),
    ],
)
def test_a_bad_row_is_named(hazard, fields, message):
    with pytest.raises(QgsProcessingException, match=f"points.csv, line 3.*{message}"):
        hazard(PLACE | POINT, PLACE | POINT | fields)
