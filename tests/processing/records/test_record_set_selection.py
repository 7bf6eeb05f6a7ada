"""``selectrecords`` on a seeded synthetic pool. Expected values are worked out here from the pool itself."""

from collections import Counter

import numpy as np
import pytest
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import rows

PERIODS_S = np.array([0.1, 0.2, 0.5, 1, 2, 4])
MEDIAN_G, SIGMA_LN = np.array([0.5, 0.8, 0.6, 0.4, 0.15, 0.05]), np.array([0.6, 0.55, 0.4, 0, 0.4, 0.55])
POOL_G = MEDIAN_G * np.exp(np.random.default_rng(1).normal(0, 0.3, (120, 6)).cumsum(axis=1))


@pytest.fixture
def select(run, write):
    def selected(event=lambda index: f"E{index % 6}", target="sigma_ln,conditioning_period_s", sigma=SIGMA_LN, **given):
        pool = [
            f"{index},{period},{sa},{event(index)}"
            for index, spectrum in enumerate(POOL_G)
            for period, sa in zip(PERIODS_S, spectrum)
        ]
        targets = [
            f"{site},{years},{period},{sa * factor},{spread * factor},1"
            for site, years, factor in (("A", 475, 0.5), ("B", 475, 0.3), ("B", 2475, 1))
            for period, sa, spread in zip(PERIODS_S[::-1], MEDIAN_G[::-1], sigma[::-1])
        ]
        inputs = {
            "INPUT": write("pool.csv", "\n".join(["id,period_s,sa_g,event", *pool])),
            "TARGET": write("target.csv", "\n".join([f"id,return_period_yr,period_s,sa_g,{target}", *targets])),
            "TARGET_ID": "B",
            "RETURN_PERIOD": 2475,
        }
        results = run("selectrecords", OUTPUT="memory:", **inputs | given)
        return results, rows(results["OUTPUT"])

    return selected


def scaled_g(chosen):
    return np.array([POOL_G[int(row["id"])] * row["scale"] for row in chosen])


@pytest.mark.parametrize("columns", ["sigma_ln,conditioning_period_s", "sigma_ln,conditioni"])
def test_the_set_meets_the_target_at_its_period_and_is_nearer_its_spread_than_the_ranking(select, columns):
    results, chosen = select(METHOD="set", MIN_SCALE=0.4, MAX_SCALE=2.5, target=columns)
    ln_sa = np.log(scaled_g(chosen))
    assert np.exp(ln_sa[:, 3]) == pytest.approx([0.4] * 10) and all(0.4 <= row["scale"] <= 2.5 for row in chosen)
    assert ln_sa.mean(axis=0) == pytest.approx(np.log(MEDIAN_G), abs=0.05)
    assert results["SPREAD_MISFIT_LN"] == pytest.approx(np.sqrt(np.mean((ln_sa.std(axis=0, ddof=1) - SIGMA_LN) ** 2)))
    assert results["SPREAD_MISFIT_LN"] < 0.05 and select()[0]["SPREAD_MISFIT_LN"] > 0.25
    again = select(METHOD="set", MIN_SCALE=0.4, MAX_SCALE=2.5, SEED=0)[1]
    assert [row["id"] for row in again] == [row["id"] for row in chosen]


def test_the_default_is_the_ranking_whatever_the_target_says_of_its_spread(select):
    best = np.log(MEDIAN_G / POOL_G).std(axis=1).argsort()[:10]
    for sigma in (SIGMA_LN, -SIGMA_LN):
        results, chosen = select(sigma=sigma)
        assert [int(row["id"]) for row in chosen] == best.tolist() and results["CHECK_PASSED"] is None
        assert [row["scale"] for row in chosen] == pytest.approx(np.exp(np.log(MEDIAN_G / POOL_G[best]).mean(axis=1)))
    with pytest.raises(QgsProcessingException, match="sigma_ln” must be"):
        select(sigma=-SIGMA_LN, METHOD="set")
    with pytest.raises(QgsProcessingException, match="Pick one spectrum"):
        select(RETURN_PERIOD=None, METHOD="set")


def test_without_sigma_or_with_one_record_only_the_mean_is_matched(select):
    results, _ = select(METHOD="set", target="note,other")
    assert "only the set's mean" in results.warnings and results["SPREAD_MISFIT_LN"] is None
    assert results["MEAN_MISFIT_LN"] < 0.02
    assert "One record has no spread" in select(METHOD="set", COUNT=1, REPORT="r.html")[0].warnings


@pytest.mark.parametrize("method", ["ranking", "set"])
def test_the_limit_on_an_earthquake_holds_or_the_run_says_why_not(select, method):
    results, chosen = select(METHOD=method, MAX_PER_EARTHQUAKE=2, COUNT=15)
    assert list(Counter(row["event"] for row in chosen).values()) == [2] * 6 and results["EARTHQUAKE_COUNT"] == 6
    assert "leaves only 12" in results.warnings
    results, chosen = select(lambda _: "", METHOD=method, MAX_PER_EARTHQUAKE=1)
    assert len(chosen) == 10 and results["EARTHQUAKE_COUNT"] is None and "was not applied" in results.warnings
    results, _ = select(lambda index: ("Maule", "20100227_063414")[index % 2], METHOD=method, MAX_PER_EARTHQUAKE=1)
    assert "cannot tell" in results.warnings


def test_a_failed_check_warns_and_gives_the_factor_that_passes(select):
    results, chosen = select(
        METHOD="set", CHECK_SHARE=1.3, CHECK_MIN_PERIOD_S=0.2, CHECK_MAX_PERIOD_S=2, REPORT="r.html"
    )
    least = (scaled_g(chosen).mean(axis=0) / MEDIAN_G)[1:5].min()
    assert (results["CHECK_PASSED"], results["CHECK_FACTOR"]) == (0, pytest.approx(1.3 / least))
    assert "The check fails. Arithmetic mean" in results.warnings
    assert select(CHECK_SHARE=0.5)[0]["CHECK_FACTOR"] == 1


@pytest.mark.parametrize("output", ["memory:", "spectrum.shp"])
def test_conditionalspectrum_gives_the_set_its_period_and_its_sigma(select, run, write, tmp_path, output):
    target = run(
        "conditionalspectrum",
        POINTS=write("points.csv", "longitude,latitude,depth_km,rake,magnitudes\n-3,37.1,10,0,6.5=0.01"),
        SITES=write("sites.csv", "code,longitude,latitude,vs30_ms\nB,-3,37,500"),
        GMPE="akkar2014",
        PERIODS="0.1,0.2,0.5,2",
        PERIOD_S=1,
        OUTPUT=output,
    )["OUTPUT"]
    if output.endswith(".shp"):
        target = str(next(tmp_path.glob("spectrum.dbf")))
    level_g = next(row["sa_g"] for row in rows(target) if row["period_s"] == 1)
    results, chosen = select(METHOD="set", TARGET=target, TARGET_ID=None, RETURN_PERIOD=None)
    assert scaled_g(chosen)[:, 3] == pytest.approx([level_g] * 10) and results["SPREAD_MISFIT_LN"] < 0.2
