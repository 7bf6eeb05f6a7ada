"""Sets of records. All spectra are synthetic, and expected values are closed forms or come from brute force."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from sismo.core.errors import InputError
from sismo.core.motion.spectra import Spectrum
from sismo.core.records.earthquake_quota import count_earthquakes, earthquake_quota
from sismo.core.records.mean_check import CheckSettings, check_mean
from sismo.core.records.selection import Match
from sismo.core.records.set_matching import Goal, match_set, simulate
from sismo.core.records.target_spread import TargetSpread

ENDS_S = np.array([0.1, 4.0])
FLAT = Spectrum("T", ENDS_S, np.ones(2))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("limit", "with_spread"), [(None, True), (1, True), (2, False)])
def test_a_small_pool_gives_the_set_that_brute_force_finds(seed, limit, with_spread):
    pool, sigma = np.random.default_rng(seed).normal(0, 0.6, (11, 5)), np.linspace(0.2, 0.7, 5)
    events = [f"E{index % 5}" for index in range(11)]

    def error(rows):
        chosen = pool[list(rows)]
        return (chosen.mean(0) ** 2).sum() + with_spread * ((chosen.std(0, ddof=1) - sigma) ** 2).sum()

    sets = [
        rows for rows in combinations(range(11), 4) if max(Counter(row % 5 for row in rows).values()) <= (limit or 4)
    ]
    goal = Goal(np.zeros(5), np.diag(sigma**2) if with_spread else None)
    assert match_set(pool, goal, 4, earthquake_quota(events, limit)) == list(min(sets, key=error))


def test_simulated_spectra_have_the_partial_correlation():
    # Baker and Jayaram (2008), from the authors' program: 0.1 and 0.15 s with 0.5 s. Between the two, their C4.
    first, second, between = 0.4745241, 0.5734689, 0.8844
    partial = (between - first * second) / np.sqrt((1 - first**2) * (1 - second**2))
    covariance = TargetSpread(np.array([0.6, 0.5, 0]), 0.5).covariance(np.array([0.1, 0.15, 0.5]))
    drawn = simulate(covariance, 40000, np.random.default_rng(0))
    assert drawn.std(axis=0) == pytest.approx([0.6, 0.5, 0], abs=0.01)
    assert np.corrcoef(drawn[:, :2].T)[0, 1] == pytest.approx(partial, abs=0.01)


def test_earthquakes_are_told_apart_by_time_or_name_and_never_guessed():
    assert count_earthquakes(["20170919_181440", "20170919_181438", "20170908_044918"]) == 2
    assert count_earthquakes(["Maule", "MAULE"]) == 1 and count_earthquakes(["Maule", "20100227_063414"]) is None
    assert count_earthquakes(["Maule", ""]) is None
    assert earthquake_quota(["A", "A", "", "", "B"], 1).first(range(5), 9) == [0, 2, 3, 4]


@pytest.mark.parametrize(("mean", "least"), [("arithmetic", 1.0), ("geometric", 0.8)])
def test_the_check_uses_the_mean_asked_for(mean, least):
    check = check_mean([Match(FLAT, 0.4, 0), Match(FLAT, 1.6, 0)], FLAT, ENDS_S, CheckSettings(0.9, mean=mean))
    assert (check.least_share, check.further_factor) == pytest.approx((least, max(1, 0.9 / least)))
    assert check.passed == (least > 0.9)


def test_the_check_sees_a_trough_between_the_targets_periods_and_the_ends_of_its_band():
    notched = Spectrum("R", np.array([0.1, 1, 4]), np.array([1, 0.25, 1]))
    for band_s, period_s, least in (((0.2, 2), 1, 0.25), ((2, 3), 2, 0.5)):  # beyond 1 s the record is T / 4
        settings = CheckSettings(0.9, *band_s)
        check = check_mean([Match(notched, 1, 0)], FLAT, ENDS_S, settings)
        assert (check.worst_period_s, check.least_share) == pytest.approx((period_s, least))
        assert check_mean([Match(notched, check.further_factor, 0)], FLAT, ENDS_S, settings).passed


@pytest.mark.parametrize(
    ("settings", "message"),
    [((90,), "percentage"), ((None, 0.2), "no CHECK_SHARE"), ((0.9, 2, 1), "shorter"), ((0.9, 1, 5), "do not cover")],
)
def test_a_check_that_cannot_be_made_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        check_mean([Match(FLAT, 1, 0)], FLAT, ENDS_S, CheckSettings(*settings))
