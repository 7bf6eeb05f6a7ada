"""The posterior of b and rate against closed forms. All magnitudes are synthetic."""

import math

import numpy as np
import pytest
from scipy import stats

from sismo.core.seismicity.mmax_floor import default_mmax
from sismo.core.seismicity.posterior import (
    B_GRID,
    B_SPREADS,
    Posterior,
    ending_at,
    regional_prior,
    source_priors,
    unseen_events,
)
from sismo.core.seismicity.recurrence import Periods, log_likelihood

FIFTY_YEARS = Periods(np.array([4.0]), np.array([1970.0]), 2020.0, 0.0)
FLAT = np.zeros(len(B_GRID))


def aki(count, b):
    """The log likelihood of exponential magnitudes whose maximum lies at b (Aki 1965)."""
    return count * (np.log(B_GRID) - B_GRID / b)


def source(count, b=1.0, **more):
    return Posterior(count, aki(count, b), regional_prior([]), FIFTY_YEARS, **more)


def test_with_a_flat_prior_b_has_a_gamma_distribution():
    exact = stats.gamma(41, scale=1.1 / 40)
    slope = Posterior(40, aki(40, 1.1), FLAT, FIFTY_YEARS).b
    expected = exact.mean(), exact.std(), *exact.ppf([0.05, 0.95])
    assert (slope.b, slope.sigma, slope.low, slope.high) == pytest.approx(expected, abs=5e-4)


def test_without_events_anywhere_b_is_the_global_one():
    assert source(0).b.b == pytest.approx(1.0, abs=0.002)
    assert source(0).b.sigma == pytest.approx(math.sqrt(0.15**2 + np.mean(np.square(B_SPREADS))), abs=0.004)


def test_few_events_follow_the_region_and_many_their_own():
    likelihoods = [*[aki(2000, 1.2)] * 8, aki(3, 2.5), aki(5000, 0.8)]
    *_, few, many = (Posterior(1, *pair, FIFTY_YEARS).b.b for pair in zip(likelihoods, source_priors(likelihoods)))
    assert few == pytest.approx(1.17, abs=0.06)
    assert many == pytest.approx(0.8, abs=0.02)


def test_a_lone_source_does_not_count_its_events_twice():
    assert source_priors([aki(30, 1.4)])[0] == pytest.approx(regional_prior([]))


@pytest.mark.parametrize("count", [0, 1, 10, 400])
def test_the_rate_of_counted_events_has_jeffreys_interval(count):
    rate, exact = source(count).rate(4, 99), stats.gamma(count + 0.5, scale=1 / 50)
    assert rate.rate == pytest.approx((count or 0.5) / 50)
    assert (rate.low, rate.high, rate.sigma) == pytest.approx((*exact.ppf([0.05, 0.95]), exact.std()), 0.03, 2e-5)


def test_cutting_an_empty_zone_adds_no_earthquakes():
    whole = source(0, area_km2=40_000).rate(4, 7).rate
    assert 100 * source(0, area_km2=400).rate(4, 7).rate == pytest.approx(whole)
    assert source(0, area_km2=1e7).rate(4, 7).rate < source(1, area_km2=1).rate(4, 7).rate


@pytest.mark.parametrize("count", [5, 30, 1000])
@pytest.mark.parametrize("magnitude", [5.0, 5.75, 6.5])
def test_the_branches_give_the_quantiles_of_a_large_sample_of_the_posterior(count, magnitude):
    posterior, random = source(count), np.random.default_rng(1)
    b = random.choice(B_GRID, 20_000, p=posterior.weights)
    sample = np.log(random.gamma(count, 1 / 50, len(b)) * 10 ** (-b * (magnitude - 4)))
    branches = posterior.branches(4, 10)
    rates = np.sort([np.log(branch.rate * 10 ** (-branch.b * (magnitude - 4))) for branch in branches])
    assert sum(branch.weight for branch in branches) == pytest.approx(1)
    assert rates[[1, 4, 7]] == pytest.approx(np.quantile(sample, [0.16, 0.5, 0.84]), abs=0.35 * sample.std())
    assert np.exp(rates).mean() == pytest.approx(np.exp(sample).mean(), rel=0.1)


def test_silence_says_little_of_a_small_zone_among_active_ones():
    """The mean of a gamma prior of shape 1/2 after no event, where the region's density leads to expect 1 or 0.01."""
    unseen = unseen_events([60, 40, 0, 0, 0], [50_000, 48_990, 1000, 10, 0])
    assert unseen == pytest.approx([0, 0, 0.5 / 1.5, 0.005 / 0.51, 0])
    assert unseen_events([100, *[0] * 500], [1000] * 501).sum() == pytest.approx(0.5)


def test_no_branch_ends_below_the_largest_event():
    assert {branch.mmax for branch in source(9).branches(4, 7)} == {7}
    assert {branch.mmax for branch in source(9).branches(4, 7, 0.3)} == {6.7, 7, 7.3}
    assert {branch.mmax for branch in source(9).branches(4, 7, 0.3, 6.9)} == {6.9, 7, 7.1}


@pytest.mark.parametrize(
    ("largest", "kind", "mmax"),
    [(math.nan, "crustal", 6.5), (4.8, "slab", 7), (6, "interface", 8), (6.8, "crustal", 7.3), (9.5, "interface", 9.7)],
)
def test_a_default_mmax_keeps_to_its_floor(largest, kind, mmax):
    assert default_mmax(largest, 0.5, kind) == mmax


def test_a_truncated_law_is_not_read_as_a_steep_one():
    """The exact quantiles of b = 1 between 4 and 5.5, which an untruncated law would take for b = 1.13."""
    magnitude = 4 - np.log10(1 - (np.arange(5000) + 0.5) / 5000 * (1 - 10**-1.5))
    periods = ending_at(FIFTY_YEARS, 5.5)
    posterior = Posterior(5000, log_likelihood(B_GRID, magnitude, 0.0, periods), FLAT, periods)
    assert posterior.b.b == pytest.approx(1, abs=0.002)
    assert posterior.rate(4, 5.5).rate == pytest.approx(100)
