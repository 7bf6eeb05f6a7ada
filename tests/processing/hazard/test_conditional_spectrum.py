"""On synthetic sources. Expected values are closed forms."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.core.motion.registry import find_model
from sismo.core.motion.situation import Situation
from sismo.tests.qgis_support import Feedback, rows
from sismo.tests.support import box, geojson

SITE = "code,latitude,longitude\nhere,37,-3\n"
NEAR, FAR = (5.5, 10, 0.02), (7.5, 80, 0.01)  # magnitude, distance in km, annual rate
#: Between 0.5 s and 0.1, 0.15 and 0.5 s, from Baker and Jayaram's program.
PERIODS_S, CORRELATIONS = (0.1, 0.15, 0.5), np.array([0.4745241, 0.5734689, 1])
GR = {"rate": 0.05, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0, "mechanism": "normal"}


@pytest.fixture
def hazard(run, write):
    def compute(*points, algorithm="conditionalspectrum", sites=SITE, **given):
        lines = [f"-3,{37 + math.degrees(km / 6371)},10,0,{size}={rate}" for size, km, rate in points or [NEAR]]
        defaults = {
            "POINTS": write("points.csv", "\n".join(["longitude,latitude,depth_km,rake,magnitudes", *lines])),
            "SITES": write("sites.csv", sites),
            "GMPE": "akkar2014",
            "RUPTURES": "point",
            "PERIODS": "0.1,0.15",
            "OUTPUT": "memory:",
        }
        return run(algorithm, **defaults | ({"PERIOD_S": 0.5} if algorithm == "conditionalspectrum" else {}) | given)

    return compute


def column(results, name, output="OUTPUT"):
    return np.array([row[name] for row in rows(results[output])])


def one_earthquake(point, level_g, model="akkar2014"):
    """Baker's (2011) conditional mean and variance, and the density of the rate at the level."""
    magnitude, distance_km, rate = point
    situation = Situation(magnitude, np.array([float(distance_km)]), 760.0, 0.0, 10.0)
    ln_median, sigma = np.array([find_model(model).predict(each, situation)[:2] for each in PERIODS_S])[..., 0].T
    epsilon = (math.log(level_g) - ln_median[-1]) / sigma[-1]
    density = rate * math.exp(-(epsilon**2) / 2) / sigma[-1]
    return ln_median + CORRELATIONS * epsilon * sigma, sigma**2 * (1 - CORRELATIONS**2), density, epsilon


def check_mixture(results, first, second, odds=1.0):
    share = odds * first[2] / (odds * first[2] + second[2])
    within = share * first[1] + (1 - share) * second[1]
    between = share * (1 - share) * (first[0] - second[0]) ** 2
    assert np.log(column(results, "sa_g")) == approx(share * first[0] + (1 - share) * second[0], abs=1e-3)
    assert column(results, "sigma_ln") ** 2 == approx(within + between, abs=1e-3)
    return between


def test_one_point_of_one_magnitude(hazard):
    results = hazard()
    mean, variance, _, epsilon = one_earthquake(NEAR, column(results, "sa_g")[-1])
    assert NEAR[2] * math.erfc(epsilon / math.sqrt(2)) / 2 == approx(1 / 475, rel=0.01)
    assert column(results, "sa_g") == approx(np.exp(mean), rel=1e-3)
    assert column(results, "sigma_ln") == approx(np.sqrt(variance), rel=1e-4)
    assert {(row["return_period_yr"], row["conditioning_period_s"]) for row in rows(results["OUTPUT"])} == {(475, 0.5)}
    assert not results.warnings


def test_two_sources_add_the_variance_between_them(hazard):
    results = hazard(NEAR, FAR)
    level_g = column(results, "sa_g")[-1]
    assert check_mixture(results, one_earthquake(NEAR, level_g), one_earthquake(FAR, level_g))[0] > 0.05


def test_two_models_count_by_their_weights_at_the_conditioning_period(hazard, write):
    tree = write("tree.csv", "gmpe,weight,by_period\nakkar2014,0.5,0.5=0.8\nboore2014,0.5,0.5=0.2\n")
    results = hazard(GMPE=None, LOGIC_TREE=tree)
    level_g = column(results, "sa_g")[-1]
    check_mixture(results, one_earthquake(NEAR, level_g), one_earthquake(NEAR, level_g, "boore2014"), odds=4)


def test_a_source_beyond_the_truncation_has_no_weight(hazard):
    weak = (5.0, 25, 2.0)
    results = hazard(NEAR, weak, TRUNCATION=2)
    level_g = column(results, "sa_g")[-1]
    kept, cut = one_earthquake(NEAR, level_g), one_earthquake(weak, level_g)
    assert cut[3] > 2
    assert cut[2] > 0.1 * kept[2]
    assert column(results, "sa_g") == approx(np.exp(kept[0]), rel=1e-3)


def test_zones_faults_and_points_meet_the_uniform_hazard_at_each_site(hazard, write):
    fault = {"dip": 50, "lower_km": 15, "slip_mm_yr": 1, "b": 1, "mmin": 6, "mmax": 6.6}
    study = {
        "ZONES": write("zones.geojson", geojson(("Polygon", [box(-3.5, 36.5, -2.5, 37.5)], GR))),
        "FAULTS": write("faults.geojson", geojson(("LineString", [[-3.2, 36.9], [-3.1, 37.2]], fault))),
        "sites": SITE + "there,37.6,-3.3\n",
        "RUPTURES": "finite",
        "PERIODS": "0,0.5,2",
    }
    results = hazard(**study, RETURN_PERIOD=2475, REPORT="r.html")
    curves = hazard(algorithm="hazardcurves", **study, RETURN_PERIODS="2475", OUTPUT_SPECTRA="memory:")
    own, uniform_g = column(results, "period_s") == 0.5, column(curves, "sa_g", "OUTPUT_SPECTRA")
    assert list(column(results, "id")[own]) == ["here", "there"]
    assert column(results, "sa_g")[own] == approx(uniform_g[own], rel=1e-12)
    assert not column(results, "sigma_ln")[own].any()
    assert (column(results, "sa_g")[~own] < uniform_g[~own]).all()
    assert results.warnings == curves.warnings
    assert Path(results["REPORT"]).read_text(encoding="utf-8").count("<figure>") == 2


def test_source_branches_equal_their_sources_at_weighted_rates(hazard, write):
    def spectrum(*zones):
        layer = write("zones.geojson", geojson(*(("Polygon", [box(-3.3, 36.7, -2.7, 37.3)], each) for each in zones)))
        results = hazard(POINTS=None, ZONES=layer)
        return np.array([column(results, "sa_g"), column(results, "sigma_ln")])

    small, branch = GR | {"mmax": 5.8}, {"id": "Z", "branch_set": "S"}
    branched = spectrum(
        GR | branch | {"branch": "large", "branch_weight": 0.2},
        small | branch | {"branch": "small", "branch_weight": 0.8},
    )
    assert branched == approx(spectrum(GR | {"rate": 0.01}, small | {"rate": 0.04}), rel=0.002)


def test_it_tends_to_the_level_beside_its_own_period(hazard):
    results = hazard(NEAR, FAR, PERIODS="0.5001")
    assert column(results, "sa_g")[1] == approx(column(results, "sa_g")[0], rel=1e-3)
    assert column(results, "sigma_ln")[1] < 0.02


@pytest.mark.parametrize(
    ("model", "period_s", "longest_s"), [("akkar2014", 3.3, 4), ("boore2014", 3.3, 7.5), ("boore2014", 0, 4)]
)
def test_default_periods(hazard, model, period_s, longest_s):
    periods_s = column(hazard(GMPE=model, PERIODS="", PERIOD_S=period_s), "period_s")
    assert (periods_s[0], periods_s[-1]) == (0, longest_s)
    assert period_s in periods_s


def test_a_site_out_of_reach_is_named_and_the_others_go_on(hazard):
    results = hazard(sites=SITE + "away,10,-3\n")
    assert set(column(results, "id")) == {"here"}
    assert "no spectrum: away" in results.warnings


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"TRUNCATION": 0}, "TRUNCATION=0"),
        ({"RETURN_PERIOD": 10}, "10-year SA.* no spectrum: here"),
        ({"LEVELS_G": "0.001,0.002"}, "no spectrum: here"),
        ({"RETURN_PERIOD": 0.1}, "not a probability"),
        ({"RETURN_PERIODS": "2475"}, "not RETURN_PERIODS"),
        ({"MEASURE": "pgv"}, "PGV has none"),
        ({"AMPLIFICATION": "factors.tif"}, "no AMPLIFICATION"),
        ({"PERIOD_S": None}, "PERIOD_S"),
        ({"PERIOD_S": 6}, "akkar2014 has no period 6 s.*PERIOD_S"),
        ({"PERIODS": "1,6"}, "akkar2014 has no period 6 s.*PERIODS"),
        ({"PERIODS": "0.5"}, "besides PERIOD_S"),
        ({"PERIODS": "12"}, "up to 10 s"),
    ],
)
def test_refusals(hazard, given, message):
    with pytest.raises(QgsProcessingException, match=message):
        hazard(**given)


@pytest.mark.parametrize("output", ["memory:", "target.csv", "target.gpkg", "target.shp"])
def test_it_is_a_target_for_selecting_records(hazard, run, write, output):
    sites = SITE + "there,37.3,-3\n"
    target = [row for row in rows(hazard(sites=sites)["OUTPUT"]) if row["id"] == "here"]
    lines = [f"half,{row['period_s']},{row['sa_g'] / 2}\nflat,{row['period_s']},0.1" for row in target]
    records = write("records.csv", "\n".join(["id,period_s,sa_g", *lines]))
    given = {"TARGET": hazard(sites=sites, OUTPUT=output)["OUTPUT"], "TARGET_ID": "here", "COUNT": 1}
    (best,) = rows(run("selectrecords", INPUT=records, **given, OUTPUT="memory:")["OUTPUT"])
    assert (best["id"], best["scale"]) == ("half", approx(2))


@pytest.mark.parametrize("output", ["memory:", "target.csv", "target.gpkg", "target.shp"])
def test_a_set_of_records_is_scaled_at_its_period_and_held_to_its_sigma(hazard, run, write, output):
    """Three records, at the median and one sigma to each side, have the target's mean and sample sigma."""
    target = rows(hazard()["OUTPUT"])
    lines = [
        f"r{side},{row['period_s']},{row['sa_g'] * math.exp(side * row['sigma_ln']) / 2}"
        for side in (-1, 0, 1)
        for row in target
    ]
    records = write("records.csv", "\n".join(["id,period_s,sa_g", *lines]))
    given = {"TARGET": hazard(OUTPUT=output)["OUTPUT"], "METHOD": "set", "COUNT": 3}
    results = run("selectrecords", INPUT=records, **given, OUTPUT="memory:")
    assert column(results, "scale") == approx([2, 2, 2])
    assert (results["MEAN_MISFIT_LN"], results["SPREAD_MISFIT_LN"]) == approx((0, 0), abs=1e-6)


def test_soil_spectra_refuse_one_for_soil_and_warn_that_the_spread_is_lost(hazard, run, write):
    given = {"INPUT": write("peaks.csv", "code,peak_period_s,peak_amplitude\nA,0.5,4"), "OUTPUT": "memory:"}
    with pytest.raises(QgsProcessingException, match="count twice"):
        run("soilspectra", REFERENCE=hazard(VS30=250, OUTPUT="soft.csv")["OUTPUT"], **given)
    results = run("soilspectra", REFERENCE=hazard(OUTPUT="rock.csv")["OUTPUT"], **given)
    assert "Only its median" in results.warnings


@pytest.mark.parametrize(("region", "noted"), [("interface", True), ("intraslab", True), ("crustal", False)])
def test_subduction_has_a_note_on_its_correlation(hazard, write, region, noted):
    points = f"longitude,latitude,depth_km,rake,magnitudes,region\n-3,37.5,30,90,7=0.02,{region}"
    feedback, model = Feedback(), "abrahamson2015" if noted else "akkar2014"
    results = hazard(POINTS=write("regions.csv", points), GMPE=model, feedback=feedback)
    assert ("fitted to shallow crustal" in feedback.textLog()) == noted
    assert "fitted to shallow crustal" not in results.warnings
