"""Synthetic Gutenberg-Richter catalogues, each with one thing that its fitted law cannot show."""

import numpy as np
import pytest

from sismo.core.geometry.projections import Projection
from sismo.core.seismicity.samples import CatalogueTable, Selection
from sismo.core.seismicity.zone_events import Zones
from sismo.core.seismicity.zone_recurrence import RecurrenceSettings, fit_recurrence
from sismo.tests.support import synthetic_table


def warnings_of(seed=0, years=50, large=(), depth_km=12.5, **zone):
    random = np.random.default_rng(seed)
    magnitudes = [*(3.95 + random.exponential(0.4343, 400)).round(1), *large]
    times = np.datetime64("1970-01-01") + random.integers(years * 31_557_600, size=len(magnitudes)).astype("m8[s]")
    rows = [(str(time), *random.random(2).tolist(), float(size), depth_km, 1) for time, size in zip(times, magnitudes)]
    events = synthetic_table(("time", "longitude", "latitude", "magnitude", "depth_km", "mainshock"), rows)
    degrees = Projection("EPSG:4326", "EPSG:4326", True, False, lambda *xy: xy, lambda *xy: xy)
    square = [np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])]
    zones = Zones(
        synthetic_table(("id", *zone), [("A", *zone.values())]), degrees, [square], [1.0], lambda zone, box: 1.0
    )
    said = []
    fit_recurrence(CatalogueTable(events), Selection(), zones, RecurrenceSettings(mc=4.0), said.append)
    return " ".join(said)


@pytest.mark.parametrize("seed", range(8))
def test_a_catalogue_that_follows_its_law_gives_no_warning(seed):
    assert not warnings_of(seed)


def test_great_earthquakes_that_the_law_cannot_give_are_named():
    # With b = 1, 400 events from M 4 bring 0.13 from M 7.5. This seed draws one, and four are added.
    assert "A (5 from M 7.5, against 0." in warnings_of(large=(7.7, 7.9, 8.0, 8.0))


def test_one_great_earthquake_may_be_chance():
    assert not warnings_of(large=(8.0,))


def test_a_short_catalogue_cannot_give_mmax():
    assert "give MMAX: A" in warnings_of(years=2)
    assert "give MMAX" not in warnings_of(years=2, mmax=7.5)


@pytest.mark.parametrize("depth_km", [None, 0.0, 10.0, 33.0])
def test_a_catalogue_without_depths_is_warned_of_unless_the_zone_tells(depth_km):
    assert "lack a measured depth" in warnings_of(depth_km=depth_km)
    assert not warnings_of(depth_km=depth_km, region="crustal")
    assert not warnings_of(depth_km=depth_km, depths="5;10")
