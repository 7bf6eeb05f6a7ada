"""Synthetic events that declustering would hide, against closed forms and the events that it does remove."""

import numpy as np
from pytest import approx

from sismo.core.seismicity.clusters import decluster
from sismo.core.seismicity.hidden_events import MOST_WEIGHT, WINDOW_COLUMNS, Windows
from sismo.core.seismicity.recurrence import Periods
from sismo.core.seismicity.samples import CatalogueTable, read_earthquakes
from sismo.tests.support import synthetic_table

COLUMNS = ("time", "longitude", "latitude", "magnitude")
TEN_YEARS = Periods(np.array([4.0]), np.array([2000.0]), 2010.0, 0.0)


def weights(columns, rows):
    listed = synthetic_table(columns, rows)
    events = read_earthquakes(CatalogueTable(listed)).events
    return Windows(listed, events).weights(np.arange(len(events))[:, None], TEN_YEARS)


def three_events(days_prior, days_after):
    return [
        ("2001-01-01T00:00:00Z", 0.1, 0.0, 4.2, 30, 40, 40),
        ("2002-01-01T00:00:00Z", 0.6, 0.0, 4.2, 30, 40, 40),
        ("2005-01-01T00:00:00Z", 0.0, 0.0, 6.0, 50, days_prior, days_after),
    ]


def test_a_place_within_a_larger_events_window_for_three_years_of_ten_was_observed_for_seven():
    near, far, large = weights(COLUMNS + WINDOW_COLUMNS, three_events(365, 730))
    assert (near, far, large) == (approx(10 / 7, rel=0.02), 1, 1)
    assert weights(COLUMNS + WINDOW_COLUMNS, three_events(9000, 9000))[0] == MOST_WEIGHT


def test_a_catalogue_without_windows_hides_nothing():
    assert weights(COLUMNS, [row[:4] for row in three_events(1, 1)]) == [1, 1, 1]


def test_the_weights_restore_the_count_of_a_poisson_catalogue():
    random, count = np.random.default_rng(0), 4000
    times = np.datetime64("2000-01-01T00:00:00") + random.integers(0, 3652 * 86400, count)
    magnitude = 4 + random.exponential(1 / np.log(10), count)
    rows = list(zip(times.astype(str), *random.uniform(0, 8, (2, count)).tolist(), magnitude.tolist()))
    clusters = decluster(CatalogueTable(synthetic_table(COLUMNS, rows)))
    whole = [(*rows[row], *rest) for row, *rest in zip(clusters.reading.events.row, *clusters.windows.values())]
    listed = synthetic_table(COLUMNS + WINDOW_COLUMNS, [row for row, kept in zip(whole, clusters.is_main) if kept])
    events = read_earthquakes(CatalogueTable(listed)).events
    assert len(events) < 0.75 * count
    assert Windows(listed, events).weights([np.arange(len(events))], TEN_YEARS)[0].sum() == approx(count, rel=0.06)
