"""Expected values are closed forms, or the truth behind seeded synthetic catalogues."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from sismo.core.seismicity import completeness
from sismo.core.seismicity.magnitude_steps import usual_step, with_one_step
from sismo.core.seismicity.recurrence import Periods, aki_utsu, annual_a, continuous_edge, log_likelihood, weichert
from sismo.core.seismicity.samples import Sample
from sismo.core.seismicity.step_detection import detect_steps
from sismo.tests.mixed_catalogues import as_catalogue, detected, printed, quantiles, true_events

LATTICES = [(step, 0, 6) for step in (0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.3, 0.5)] + [
    (0.5, 0.25, 2),
    (0.2, 0.1, 1),
    (0.25, 0, 1),
    (1 / 3, 0, 1),
    (1 / 3, 0, 2),
    (0.085, 1.03, 3),
    (0.085, 1.03, 2),
    (0.0953, 0.422, 3),
]


def sample_of(year, magnitude):
    exact, step = detect_steps(magnitude)
    return Sample(replace(as_catalogue(year, exact), magnitude_step=step), usual_step(step), (1900, 2020))


def law_of(sample, years):
    """b, and the annual rate above magnitude 5."""
    events, periods = sample.events, completeness.periods_of(years, sample, pytest.fail)
    counted = events.select(periods.holds(events.magnitude, events.year))
    b = weichert(counted.magnitude, periods, counted.magnitude_step).b
    return b, 10 ** (annual_a(len(counted), b, periods) - 5 * b)


@pytest.mark.parametrize(("step", "offset", "decimals"), LATTICES)
@pytest.mark.parametrize("mc", [4.0, 4.13])
def test_any_step_gives_b_and_the_rate_wherever_mc_falls(step, offset, decimals, mc):
    magnitude = printed(quantiles(12_000, 1.0, 3.5), step, offset, decimals).astype("float32").astype(float)
    sample = sample_of(np.linspace(1900.1, 2019.9, len(magnitude)), magnitude)
    assert sample.steps == approx(step, abs=1e-4)
    assert law_of(sample, {mc: 1900}) == approx([1.0, 100 * 10**-1.5], rel=0.01)


@pytest.mark.parametrize("b", [0.6, 1.0, 2.0])
def test_tenths_are_not_taken_for_a_coarser_step(b):
    for seed, count in enumerate([1, 2, 3, 5, 10, 30, 100, 1000, 20_000] * 4):
        magnitude = printed(3.95 + np.random.default_rng(seed).exponential(0.4343 / b, count), 0.1)
        assert (detect_steps(magnitude)[1] == 0.1).all()


def test_a_heap_on_one_value_is_no_step():
    magnitude = np.random.default_rng(0).permutation([*printed(quantiles(2000, 1.0, 4.45), 0.1), *[4.5] * 500])
    assert (detect_steps(magnitude)[1] == 0.1).all()


def test_few_events_show_a_coarse_step_and_unrounded_ones_none():
    assert (detect_steps(np.array([5, 6.5, 5.5, 5, 5, 7, 5.5, 6]))[1] == 0.5).all()
    assert (detect_steps(quantiles(300, 1.0, 4))[1] == 0).all()


def test_steps_that_change_with_time_are_found_for_each_period():
    steps = np.repeat([0.5, 0.25, 0.1, 0.01], 300)
    found = detect_steps(printed(quantiles(1200, 1.0, 4), steps))[1]
    assert np.mean(found == steps) > 0.98


@pytest.mark.parametrize(
    "lattices", [[(0.5, 0), (0.1, 0)], [(0.1, 0), (0.01, 0)], [(0.085, 1.03), (0.067, 2.07), (0.1, 0)]]
)
def test_unlabelled_scales_side_by_side_leave_no_bias(lattices):
    parts = [printed(quantiles(12_000 // len(lattices), 1.0, 3.5), *lattice) for lattice in lattices]
    magnitude = np.random.default_rng(0).permutation(np.concatenate(parts))
    sample = sample_of(np.linspace(1900.1, 2019.9, len(magnitude)), magnitude)
    for mc in (4.0, 4.2, 4.5):
        assert law_of(sample, {mc: 1900}) == approx([1.0, 100 * 10**-1.5], rel=0.025)


def changing_catalogue(seed, b, limits, width):
    """Halves until 1964, tenths until 1990, and then converted mb beside Mw. 20 a year above magnitude 4."""
    random = np.random.default_rng(seed)
    year, true = true_events(random, 20, b, 3.3)
    era = np.searchsorted([1964, 1990], year)
    moment = (true > 5.2) | (random.random(len(true)) < 0.3)
    modern = np.where(moment, printed(true, 0.01), printed(true, 0.085, 1.03))
    magnitude, limit = np.choose(era, [printed(true, 0.5), printed(true, 0.1), modern]), np.array(limits)[era]
    seen = detected(random, true, limit, width) if width else magnitude > limit - 1e-6
    return sample_of(year[seen], magnitude[seen])


@pytest.mark.parametrize("b", [0.8, 1.2])
def test_known_completeness_gives_an_unbiased_law(b):
    years = {4.0: 1990, 4.6: 1964, 5.5: 1900}
    laws = [law_of(changing_catalogue(seed, b, (5.5, 4.6, 4.0), 0), years) for seed in range(30)]
    found_b, rate = np.mean(laws, axis=0)
    assert found_b == approx(b, abs=0.02) and rate == approx(20 * 10**-b, rel=0.04)


@pytest.mark.parametrize("width", [0, 0.2])
def test_proposed_completeness_gives_an_unbiased_law(width):
    samples = [changing_catalogue(seed, 1.0, (5.5, 4.7, 4.2), width) for seed in range(25)]
    laws = [law_of(each, completeness.sample_years(each, completeness.sample_mc(each))) for each in samples]
    b, rate = np.mean(laws, axis=0)
    assert b == approx(1, abs=0.03) and rate == approx(2, rel=0.06)


def test_a_comb_does_not_move_mc_nor_a_change_of_step_the_years():
    true = quantiles(8000, 1.0, 3.75)
    for steps in (np.resize([0.5, 0.1], 8000), np.repeat([0.5, 0.1], 4000)):
        magnitude, year = printed(true, steps), np.linspace(1900.1, 2019.9, 8000)
        sample = sample_of(year[magnitude > 3.99], magnitude[magnitude > 3.99])
        assert completeness.sample_mc(sample) == approx(4.0)
        assert completeness.sample_years(sample, 4.1)[4.1] == 1900


def test_one_step_has_the_closed_form_of_a_geometric_law():
    magnitude = np.array([4, 4, 4, 4.5, 4.5, 5])
    b = np.log10(1 + 0.5 / (magnitude.mean() - 4)) / 0.5
    periods, grid = Periods(np.array([4.0]), np.array([2000.0]), 2010, 0.5), np.linspace(0.3, 2, 1701)
    assert aki_utsu(magnitude, 4.0, 0.5).b == approx(b)
    assert grid[log_likelihood(grid, magnitude, np.full(6, 0.5), periods).argmax()] == approx(b, abs=1e-3)
    assert [periods.lowest, continuous_edge(magnitude, 0.5, 4.2)[0]] == approx([3.75, 4.25])


def test_the_users_step_rounds_only_what_is_not_spaced_so():
    def with_step(magnitude, step):
        return with_one_step(as_catalogue(np.full(3, 2000), np.array(magnitude)), step).magnitude

    assert with_step([4.25, 4.75, 5.25], 0.5) == approx([4.25, 4.75, 5.25])
    assert with_step([4.02, 4.16, 4.39], 0.1) == approx([4.0, 4.2, 4.4])
    assert with_step([4.0, 4.1, 4.201], 0.1) == approx([4.0, 4.1, 4.2])
