"""Branches weighed in the layer. Expected rates come from each alternative alone, or from the binomial law."""

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import QgsProcessingException
from scipy.stats import binom

from sismo.tests.qgis_support import cell_centre, cells, rows
from sismo.tests.support import box, geojson

ZONE = {"id": "Z", "rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0, "mechanism": "normal"}
FAULT = {"id": "F", "rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "dip": 60, "lower_km": 15, "rake": -90}
SHAPES = {"ZONES": ("Polygon", [box(-4, 36, -2, 38)]), "FAULTS": ("LineString", [[-3.2, 36.8], [-3.1, 37.3]])}
CHANGES = {"low": {"rate": 0.03, "b": 1.2, "mmax": 6.4}, "middle": {}, "high": {"rate": 0.3}}
WEIGHTS = {"low": 0.2, "middle": 0.5, "high": 0.3}


def alternatives(base):
    return [
        base | CHANGES[name] | {"branch": name, "branch_set": "S", "branch_weight": WEIGHTS[name]} for name in CHANGES
    ]


@pytest.fixture
def hazard(run, write):
    def compute(features, layer="ZONES", algorithm="hazardcurves", **given):
        defaults = {layer: write("a.geojson", geojson(*((*SHAPES[layer], each) for each in features)))}
        defaults |= {"GMPE": "akkar2014", "PERIODS": "0", "OUTPUT": "memory:"}
        if algorithm != "hazardmap":
            defaults["SITES"] = write("sites.csv", "code,latitude,longitude\nin,37,-3.02\nout,38.2,-2.2\n")
        return run(algorithm, **defaults | given)

    return compute


def rates(results, statistic="mean"):
    return np.array([row["annual_rate"] for row in rows(results["OUTPUT"]) if row["statistic"] == statistic])


@pytest.mark.parametrize(
    ("layer", "base"), [("ZONES", ZONE), ("ZONES", ZONE | {"strike": 30, "dip": 60}), ("FAULTS", FAULT)]
)
def test_the_mean_and_quantiles_are_those_of_the_alternatives_alone(hazard, layer, base):
    alone = {name: rates(hazard([base | changes], layer)) for name, changes in CHANGES.items()}
    results = hazard(alternatives(base), layer, QUANTILES="0.1,0.5,0.9")
    close = {"rel": 1e-3, "abs": 1e-10}
    assert rates(results) == approx(sum(WEIGHTS[name] * alone[name] for name in alone), **close)
    for name, quantile in zip(alone, (0.1, 0.5, 0.9)):
        assert rates(results, f"quantile_{quantile}") == approx(alone[name], **close)


def test_weights_in_the_layer_equal_weights_in_the_table_under_two_models(hazard, write):
    features = [*alternatives(ZONE), ZONE | {"id": "sure", "rate": 0.02}]
    features[0]["depth_km"] = 5
    models = "gmpe,branch,weight\nakkar2014,,0.6\nboore2014,,0.4\n"
    table = models + "".join(f",{name},{weight}\n" for name, weight in WEIGHTS.items())
    given = {"GMPE": None, "QUANTILES": "0.16,0.84"}
    ours = hazard(features, LOGIC_TREE=write("a.csv", models), **given)
    theirs = hazard([each | {"branch_weight": None} for each in features], LOGIC_TREE=write("b.csv", table), **given)
    for statistic in ("mean", "quantile_0.16", "quantile_0.84"):
        assert rates(ours, statistic) == approx(rates(theirs, statistic), rel=1e-3, abs=1e-10)


def coins(count):
    sides = ("off", 0.0, 0.7), ("on", 0.001, 0.3)
    return [
        ZONE | {"id": f"Z{index}", "branch_set": f"Z{index}", "branch": name, "rate": rate, "branch_weight": weight}
        for index in range(count)
        for name, rate, weight in sides
    ]


def test_a_hundred_sets_give_binomial_quantiles_and_an_exact_mean(hazard):
    one = rates(hazard([ZONE | {"rate": 0.001}]))[10]
    results = hazard(coins(100), QUANTILES="0.16,0.5,0.84")
    assert rates(results)[10] == approx(30 * one, rel=1e-5)
    for quantile in (0.16, 0.5, 0.84):
        assert rates(results, f"quantile_{quantile}")[10] / one == approx(binom.ppf(quantile, 100, 0.3), abs=1.01)


def test_a_map_samples_the_realisations_of_the_curves_in_any_order_of_features(hazard, write):
    given = {"QUANTILES": "0.84", "RETURN_PERIODS": "2475"}
    path = hazard(coins(14), algorithm="hazardmap", OUTPUT="a.tif", CELL_SIZE_M=40_000, **given)["OUTPUT"]
    site = write("one.csv", "code,longitude,latitude\nA,{},{}\n".format(*cell_centre(path, 3, 3)))
    spectra = rows(hazard(coins(14)[::-1], SITES=site, OUTPUT_SPECTRA="memory:", **given)["OUTPUT_SPECTRA"])
    assert [cells(path, band)[3, 3] for band in (1, 2)] == approx([row["sa_g"] for row in spectra], rel=1e-4)


def test_quantiles_of_many_sites_on_varied_ground_are_those_of_each_alone(hazard, write, monkeypatch):
    monkeypatch.setattr("sismo.core.hazard.group_rates._VALUES_AT_ONCE", 2000)  # so that the sites need several blocks
    lines = [f"S{index},{36 + index * 7 % 40 / 10},{-5 + index / 15},{300 + index % 2 * 400}" for index in range(60)]
    given = {"QUANTILES": "0.84", "PERIODS": "0,1", "VS30_FIELD": "speed", "LEVELS_G": "0.01,0.1"}

    def quantiles(lines):
        sites = write("many.csv", "\n".join(["code,latitude,longitude,speed", *lines]))
        return rates(hazard(coins(14), SITES=sites, **given), "quantile_0.84")

    assert quantiles(lines)[4 * 20 : 4 * 22] == approx(quantiles(lines[20:22]), rel=1e-4)


def test_a_shapefile_and_disaggregation(hazard, tmp_path):
    expected = rates(hazard(alternatives(ZONE), LEVELS_G="0.1"))
    gdal.VectorTranslate(str(tmp_path / "a.shp"), str(tmp_path / "a.geojson"))
    assert "branch_wei" in rows(tmp_path / "a.shp")[0]
    bins = rows(hazard([], algorithm="disaggregation", ZONES=tmp_path / "a.shp", LEVEL_G=0.1)["OUTPUT"])
    assert sum(row["annual_rate"] for row in bins if row["id"] == "in") == approx(expected[0], rel=0.01)
    assert {row["source"] for row in bins} == {"Z"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"branch_weight": 0.1}, "branch set “S”.*sum to 0.9"),
        ({"branch": "high"}, "several weights"),
        ({"branch": None}, "no “branch”"),
        ({"branch_weight": 20}, "between 0 and 1"),
        ({"branch_weight": None}, "sum to 0.8"),
    ],
)
def test_bad_weights_are_refused(hazard, change, message):
    first, *others = alternatives(ZONE)
    with pytest.raises(QgsProcessingException, match=message):
        hazard([first | change, *others])
