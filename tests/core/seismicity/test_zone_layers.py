"""Depth layers and little data, on seeded synthetic catalogues. Counts follow from how each is made."""

import numpy as np
import pytest
from pytest import approx

from sismo.core.errors import InputError
from sismo.core.files.tables import Table
from sismo.core.geometry.projections import Projection
from sismo.core.seismicity.depth_layers import checked_layering
from sismo.core.seismicity.samples import CatalogueTable, Selection
from sismo.core.seismicity.zone_events import Zones
from sismo.core.seismicity.zone_recurrence import RecurrenceSettings, fit_recurrence
from sismo.tests.support import box

DEGREES = Projection("EPSG:4326", "EPSG:4326", True, False, lambda *xy: xy, lambda *xy: xy)


def shocks(count, depth_km, seed=0, b=1.0, mc=4.0, years=(1970, 2020), west=0, mechanism="", step=0.1):
    """`depth_km` is one depth or a range."""
    random = np.random.default_rng([seed, count])
    magnitude = (np.round((mc - step / 2 + random.exponential(0.4343 / b, count)) / step) * step).round(2)
    times = ((random.uniform(*years, count) - 1970) * 31556952).astype("int64").astype("datetime64[s]")
    depths = random.uniform(*depth_km, count).tolist() if isinstance(depth_km, tuple) else [depth_km] * count
    places = random.uniform((west, 0), (west + 1, 1), (count, 2)).tolist()
    return [(f"{t}Z", *xy, m, km, mechanism, 1) for t, xy, m, km in zip(times, places, magnitude.tolist(), depths)]


def fit(events, zones=({},), selection=None, **settings):
    """Sources by name, and the warnings. A zone is a square degree from its “west”, with any other fields."""
    names = ("time", "longitude", "latitude", "magnitude", "depth_km", "mechanism", "mainshock")
    catalogue = CatalogueTable(Table("events", names, events, ["line"] * len(events)))
    fields, wests = sorted({name for zone in zones for name in zone}), [zone.get("west", 0) for zone in zones]
    cells = [(code, *map(zone.get, fields)) for code, zone in zip("ABC", zones)]

    def area_within(zone, bounds):
        return max(min(wests[zone] + 1, bounds[2]) - max(wests[zone], bounds[0]), 0)

    rings = [[np.array(box(west, 0, west + 1, 1), dtype=float)] for west in wests]
    outlines = Zones(
        Table("zones", ("id", *fields), cells, ["line"] * 3), DEGREES, rings, [1.0] * len(zones), area_within
    )
    warnings = []
    result = fit_recurrence(
        catalogue, selection or Selection(), outlines, RecurrenceSettings(**settings), warnings.append
    )
    return {source.name: source.parameters for source in result.sources}, warnings


def layers(sources):
    return {name: (source.region, source.events) for name, source in sources.items()}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("mc", [None, 4.0])
def test_slab_events_change_nothing_in_the_crust(seed, mc):
    """Though they have another b, step, completeness and span."""
    crust = shocks(30 + 40 * seed, (2, 24), seed) + shocks(seed, (2, 24), seed, west=1)
    slab = shocks(400, (41, 650), seed, b=0.7, mc=4.5, years=(1930, 2024), step=0.5) + shocks(9, 90, seed, west=1)
    alone, both = (fit(events, ({}, {"west": 1}), mc=mc)[0] for events in (crust, crust + slab))
    assert repr(both["A"]) == repr(alone["A"]) and both["B"].rate == alone["B"].rate
    assert set(both) - set(alone) == {"A-slab", "A-deep", "B-slab"}


@pytest.mark.parametrize("seed", range(3))
def test_each_event_in_a_quiet_zone_adds_to_its_shaking(seed):
    """With the regional b, and by the rate over the squared distance to a site 10 km from the epicentre."""
    busy, added, shaking = shocks(300, (2, 24)), shocks(12, (1, 39), seed, west=1, years=(1980, 2010)), []
    for count in range(len(added) + 1):
        zone = fit(busy + added[:count], ({}, {"west": 1}), mc=4.0, borrow_below=30)[0]["B"]
        depth_km, weight = np.array([item.split("=") for item in zone.depths.split(";")], dtype=float).T
        shaking.append(zone.rate * weight @ (1 / (depth_km**2 + 100)))
    assert (np.diff(shaking) > 0).all()


def test_good_input_gives_no_warning():
    sources, warnings = fit(shocks(300, (2, 24)) + shocks(200, (60, 150)))
    assert warnings == [] and [source.support for source in sources.values()] == ["good", "good"]


def test_one_very_deep_earthquake_sets_nothing_in_the_crust():
    sources, _ = fit([*shocks(25, 12.0, b=1.5), ("1990-03-29T06:17:05Z", 0.5, 0.5, 7.8, 610.0, "", 1)], mc=4.0)
    assert (sources["A"].mmax, sources["A"].depths, sources["A"].lower_km) == (6.5, "12=1", 20)
    assert (sources["A-deep"].mmax, sources["A-deep"].depths, sources["A-deep"].support) == (8.3, "610=1", "none")


@pytest.mark.parametrize("depth_km", [None, 0.0, 10.0, 33.0, 35.0])
def test_an_unmeasured_depth_is_in_the_upper_crust(depth_km):
    sources, _ = fit(shocks(30, depth_km), mc=4.0, layering=checked_layering([30], []))
    assert list(sources) == ["A"] and sources["A"].depths == "5=0.333333; 10=0.333333; 15=0.333333"


def test_events_above_sea_level_are_shallow():
    assert fit(shocks(30, -1.5), mc=4.0)[0]["A"].depths == "1=1"


def test_an_interface_is_told_by_region_or_mechanisms_or_the_user():
    events = shocks(30, (2, 14)) + shocks(40, (16, 39)) + shocks(20, (41, 59)) + shocks(10, (80, 120))
    assert layers(fit(events, mc=4.0)[0]) == {"A": ("crustal", 70), "A-slab": ("slab", 30)}
    stated, warnings = fit(events, [{"region": "Subduction Interface"}], mc=4.0)
    assert layers(stated) == {"A": ("Subduction Interface", 90), "A-slab": ("slab", 10)} and not warnings
    assert (stated["A"].mmax, stated["A"].mechanism) == (8, "thrust")
    chosen, _ = fit(events, mc=4.0, layering=checked_layering([15, 60], ["crustal", "interface", "slab"]))
    assert layers(chosen) == {"A": ("crustal", 30), "A-interface": ("interface", 40 + 20), "A-slab": ("slab", 10)}
    thrusts, warnings = fit([(*event[:5], "thrust", 1) for event in events], mc=4.0)
    assert layers(thrusts)["A-interface"] == ("interface", 20) and "look like the interface's" in warnings[0]
    pooled, warnings = fit(events, mc=4.0, layering=checked_layering([], []))
    assert layers(pooled) == {"A": ("crustal", 100)} and "pool shallow and slab" in warnings[0]


def test_a_zones_own_fields_describe_its_own_layer_alone():
    zone = {"region": "Craton", "lower_km": 50.0, "depth_km": 12.0, "mmax": 6.9, "mechanism": "thrust"}
    crust, slab = fit(shocks(30, (2, 49)) + shocks(12, 100.0), [zone], mc=4.0)[0].values()
    assert (crust.events, crust.region, crust.depths, crust.lower_km, crust.mmax) == (30, "Craton", "12=1", 50, 6.9)
    assert (slab.region, slab.depths, slab.upper_km, slab.mechanism) == ("slab", "100=1", 50, "normal")
    assert slab.mmax_from != "field"


@pytest.mark.parametrize("deep", [{"upper_km": 60.0, "lower_km": 150.0}, {"region": "slab"}, {"depth_km": 100.0}])
@pytest.mark.parametrize("shallow", [{}, {"upper_km": 0.0, "lower_km": 30.0}])
@pytest.mark.parametrize("overlaps", ["smallest", "each"])
def test_stacked_zones_share_events_by_depth(deep, shallow, overlaps):
    events = shocks(30, (2, 24)) + shocks(5, 33.0) + shocks(40, (70, 140))
    sources, warnings = fit(events, [deep, shallow], mc=4.0, overlaps=overlaps)
    assert layers(sources) == {"A": ("slab", 40), "B": ("crustal", 35)} and not warnings


def test_the_depths_kept_decide_which_layers_exist():
    events = shocks(30, (2, 24)) + shocks(40, (70, 140))
    assert layers(fit(events, selection=Selection(max_depth_km=40), mc=4.0)[0]) == {"A": ("crustal", 30)}
    assert layers(fit(events, selection=Selection(min_depth_km=35), mc=4.0)[0]) == {"A": ("slab", 40)}


def test_a_quiet_zone_gets_a_law_and_one_beyond_the_catalogue_the_first_warning():
    events = shocks(300, 12.0) + shocks(20, 12.0, west=2) + shocks(9, 12.0, west=4)
    sources, warnings = fit(events, ({}, {"west": 1}, {"west": 9}), mc=4.0)
    quiet = sources["B"]
    assert (quiet.support, quiet.mmax, quiet.b) == ("none", 6.5, approx(sources["A"].b, abs=0.05))
    assert 0 < quiet.rate_low <= quiet.rate < quiet.rate_high < 3 / 50  # no event in 50 years, at 95 %
    assert "unknown, not low" in warnings[0] and warnings[0].endswith(": C.") and warnings[1].endswith(": B.")


def test_laws_unlike_any_on_earth_are_flagged():
    assert "b outside 0.6 to 1.5" in fit(shocks(900, 12.0, b=2.2), mc=4.0)[1][0]
    assert "than any region on Earth" in fit(shocks(300, 12.0, mc=5, years=(2000, 2001)), mc=5.0)[1][0]


@pytest.mark.parametrize(
    ("limits", "kinds"), [([60, 40], []), ([0], []), ([40], ["slab"]), (None, ["slab"]), ([40], ["crustal", "lava"])]
)
def test_bad_layers_are_refused(limits, kinds):
    with pytest.raises(InputError, match="DEPTH_LIMITS_KM"):
        checked_layering(limits, kinds)
