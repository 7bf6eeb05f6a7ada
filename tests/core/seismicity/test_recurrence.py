"""Expected values are those of Morales Esteban (2009), closed forms, or the truth behind synthetic catalogues."""

import numpy as np
import pytest
from pytest import approx

from sismo.core.files.table_files import read_table
from sismo.core.seismicity import patterns
from sismo.core.seismicity.completeness_magnitude import propose_mc
from sismo.core.seismicity.completeness_years import propose_years
from sismo.core.seismicity.recurrence import Periods, aki_utsu, annual_a, interval_factors, least_squares, weichert
from sismo.core.seismicity.zone_fits import fit_zone
from sismo.tests.support import synthetic_catalogue

TEN = np.array([3.0, 3.0, 3.1, 3.1, 3.2, 3.3, 3.4, 3.6, 3.9, 4.6])


def test_ten_magnitudes_worked_by_formula():
    periods, slope = Periods(np.array([3.0]), np.array([2000.0]), 2005, 0), aki_utsu(TEN, 3.0, 0)
    found = [slope.b, annual_a(10, slope.b, periods), slope.sigma, slope.low, slope.high]
    assert found == approx([1.0340, 3.4031, 0.3911, 0.5610, 1.6240], abs=1e-4)
    # In bins of 0.1, b = log10(1 + 0.1 / 0.42) / 0.1.
    assert [aki_utsu(TEN, 3.0, 0.1).b, least_squares(TEN, periods).b] == approx([0.9275, 0.6686], abs=1e-4)
    assert aki_utsu(TEN[:1], 3.0, 0.1) is None and aki_utsu(TEN[:2], 3.0, 0.1) is None


def test_the_thesis_scatter_of_b_is_the_inverse_of_the_exact_interval(data):
    table = read_table(data.parent / "tables" / "iberia_b_error_90.csv")
    b = table.numbers("b")
    for count, tolerance in ((50, 0.04), (100, 0.025)):
        low, high = interval_factors(count)
        assert b / high - b == approx(table.numbers(f"n{count}_minus"), abs=tolerance)
        assert b / low - b == approx(table.numbers(f"n{count}_plus"), abs=tolerance)


def test_a_of_the_iberian_zones(data):
    table = read_table(data.parent / "tables" / "iberia_zones.csv")
    for count, rate, b, a in zip(*map(table.numbers, ("n_events", "rate_m3_per_yr", "b", "a_annual"))):
        assert annual_a(count, b, Periods(np.array([3.0]), np.array([0.0]), count / rate, 0)) == approx(a, abs=0.02)


@pytest.mark.parametrize("count", [15, 200])
def test_the_interval_holds_the_true_b_nine_times_in_ten(count):
    slopes = [aki_utsu(synthetic_catalogue(count, 1.1, seed=seed)[3], 3.0, 0.1) for seed in range(1500)]
    assert np.mean([slope.low < 1.1 < slope.high for slope in slopes]) == approx(0.9, abs=0.025)


@pytest.mark.parametrize("mmin", [3.0, 4.5])
def test_the_error_of_a_rate_is_its_scatter_over_catalogues(mmin):
    periods, found = Periods(np.array([3.0, 4.0]), np.array([2000.0, 1940]), 2020, 0.1), []
    for seed, count in enumerate(np.random.default_rng(0).poisson(1600, 300)):
        year, _, _, magnitude = synthetic_catalogue(count, years=(1940, 2020), seed=seed)
        fit = fit_zone("weichert", magnitude[periods.holds(magnitude, year)], periods)
        found.append([np.log(fit.rate(mmin, 9)), fit.relative_error(mmin, periods)])
    ln_rates, errors = np.transpose(found)
    assert errors.mean() == approx(ln_rates.std(), rel=0.15)


def test_weichert_recovers_b_and_the_rate():
    periods, found = Periods(np.array([3.0, 4.0, 5.0]), np.array([2000.0, 1960, 1900]), 2020, 0.1), []
    for seed in range(300):
        year, _, _, magnitude = synthetic_catalogue(2400, 0.9, years=(1900, 2020), seed=seed)
        seen = magnitude[periods.holds(magnitude, year)]
        slope = weichert(seen, periods)
        found.append(
            [slope.b, 10 ** (annual_a(len(seen), slope.b, periods) - 2.95 * slope.b), slope.low < 0.9 < slope.high]
        )
    assert np.mean(found, axis=0)[:2] == approx([0.9, 20], rel=0.01)
    assert np.mean(found, axis=0)[2] == approx(0.9, abs=0.04)


def test_completeness_finds_the_history_that_thinned_a_catalogue():
    year, _, _, magnitude = synthetic_catalogue(60_000, mc=2.0, years=(1920, 2020))
    limit = np.select([year >= 1995, year >= 1960], [3.0, 4.0], 5.0)
    seen = np.random.default_rng(1).random(len(year)) < 10 ** (4 * (magnitude - limit))
    assert propose_mc(magnitude[seen & (year >= 1995)], 0.1) == approx(3.0, abs=0.11)
    years = propose_years(magnitude[seen], year[seen], 3.0, (1920, 2020))
    assert [years[3.0], years[3.5], years[4.0]] == approx([1995, 1995, 1960], abs=2)


def test_a_steady_catalogue_is_seldom_cut():
    cut = [
        propose_years(c[3], c[0], 3.0, (1980, 2020))[3.0] > 1980
        for c in (synthetic_catalogue(300, seed=s) for s in range(200))
    ]
    assert np.mean(cut) < 0.1


def test_groups_sequences_and_scores_follow_the_thesis():
    for count, groups in ((531, 96), (442, 78)):
        year, _, _, magnitude = synthetic_catalogue(count)
        found = patterns.find_patterns(magnitude, year, patterns.Settings(3.0, 0), [3])
        assert len(found.label) == groups
    b = [0.4342945 / (magnitude[start : start + 50].mean() - 3) for start in (0, 4)]
    assert found.features[0] == approx([magnitude[50:55].mean(), b[1] - b[0], year[54] - year[50]], abs=1e-6)
    assert (np.diff([found.features[found.label == label, 0].mean() for label in (1, 2, 3)]) < 0).all()
    sequences = patterns.sequences_of([3, 1, 1, 1, 2, 1, 3])
    assert sequences == ["", "3-1", "3-1-1", "1-1-1", "1-2", "2-1", "1-3"]
    assert [name for name in sequences if patterns.is_alarm(name)] == ["3-1", "3-1-1", "2-1"]
    for counts, shares in (((9, 1, 15, 71), (0.9, 0.8256)), ((23, 6, 5, 47), (0.7931, 0.9038))):
        assert (patterns.Score(*counts).sensitivity, patterns.Score(*counts).specificity) == approx(shares, abs=1e-4)


def test_silhouette_by_its_definition():
    # 0 and 2 against a lone 10: (10 - 2) / 10, (8 - 2) / 8 and 0.
    assert patterns.silhouette(np.array([[0.0], [2], [10]]), np.array([1, 1, 2])) == approx((0.8 + 0.75) / 3)


def test_on_random_catalogues_only_the_score_that_looks_ahead_has_skill():
    year, _, _, magnitude = synthetic_catalogue(531, years=(1978, 2007))
    scores = patterns.shuffled_scores(magnitude, year, patterns.Settings(3.0, 0.1), 3, 60)
    ahead, past = np.mean([[score.skill for score in pair] for pair in scores], axis=0)
    assert ahead > 0.3 and abs(past) < 0.06
