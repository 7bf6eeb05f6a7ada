"""Models that read a rupture's shape and several distances, against plain sums over rectangles."""

from dataclasses import replace

import numpy as np
import pytest

from sismo.core.compute.parallel import ArrayCache
from sismo.core.geometry import sphere
from sismo.core.hazard.curves import hazard_curves, motion_at
from sismo.core.hazard.disaggregation import Bins, disaggregate
from sismo.core.hazard.exceedance import survival
from sismo.core.hazard.fault_panels import FaultPanels
from sismo.core.hazard.ground_nodes import GroundNodes
from sismo.core.hazard.group_rates import rates_by_model
from sismo.core.hazard.magnitudes import incremental
from sismo.core.hazard.settings import Settings
from sismo.core.hazard.sources import Plane
from sismo.core.motion.registry import find_model
from sismo.core.motion.rupture import Rectangle, axes
from sismo.core.motion.scaling import rupture_size_km
from sismo.core.motion.situation import Situation
from sismo.tests.core.hazard.peer import fault, sites, study, zone
from sismo.tests.support import box

LEVELS, DIP = (0.02, 0.1, 0.3, 0.6), 40.0
MAGNITUDES = {5.5: 0.02, 6.3: 0.004, 6.9: 0.001}
PLACES_KM = np.array([(8.0, 3.0), (-8.0, 3.0), (5.0, 38.0), (33.0, -10.0)])  # hanging wall, footwall, end, farther
ATTRIBUTES = {"rate": 1, "b": 1, "mmin": 5, "mmax": 7, "rake": 90, "dip": DIP, "upper_km": 1, "lower_km": 16}
LIMITS = {
    "usual": {},
    "a job's": {
        "limit_measure": "rrup",
        "limits_by_magnitude": ((6.0, 150.0), (7.0, 200.0)),
        "minimum_distance_km": 10.0,
        "truncation_sigmas": 3,
    },
}


def place(points_km):
    return np.column_stack(sphere.from_plane_km((0.0, 0.0), *np.array(points_km, dtype=float).T))


def binned(source, **changes):
    return replace(source, magnitudes=incremental(list(MAGNITUDES), list(MAGNITUDES.values())), **changes)


FAULT = binned(fault(place([(0, -30), (0, 30)]), **ATTRIBUTES))
ZONE = binned(zone(place(box(-15, -30, 15, 30)), **ATTRIBUTES, depth_km=8), planes=(Plane(20.0, DIP, 90.0),))


def rectangles(source, magnitude):
    """Each with the east and north of its many equally likely places."""
    middles = (np.arange(60) + 0.5) / 60
    size_km = rupture_size_km(source.scaling, magnitude, 90, source.aspect_ratio, source.widest_km(source.planes[0]))
    if source is ZONE:
        east_km, north_km = map(np.ravel, np.meshgrid(30 * middles - 15, 60 * middles - 30))
        return [(Rectangle.around(8, 20, DIP, size_km, (1, 16)), east_km, north_km)]
    down = axes(0, DIP)[1]
    corners = (np.array([0, -30, 1]) + down * share * (FAULT.width_km - size_km[1]) for share in middles[1::3])
    return [
        (
            Rectangle(tuple(corner), 0, DIP, *size_km, corner + down * size_km[1] / 2),
            0 * middles,
            middles * (60 - size_km[0]),
        )
        for corner in corners
    ]


def plain_sum(source, model, settings):
    rates = np.zeros((len(PLACES_KM), len(LEVELS)))
    for magnitude, rate in MAGNITUDES.items():
        ruptures = rectangles(source, magnitude) if settings.limit_km(magnitude) > 0 else []
        for rupture, east_km, north_km in ruptures:
            offsets_km = PLACES_KM[:, :1] - east_km, PLACES_KM[:, 1:] - north_km
            km = {f"{name}_km": rupture.distance_km(name, *offsets_km) for name in ("rjb", "rrup", "rx", "ry0")}
            km |= {name: np.maximum(km[name], settings.minimum_distance_km) for name in ("rjb_km", "rrup_km")}
            situation = Situation(
                magnitude, km[f"{model.distance}_km"], 400.0, 90, rupture.hypocentre_km[2], **km, **rupture.shape
            )
            motion = model.predict(0, situation)
            epsilons = (np.log(LEVELS) - motion.ln_median[..., None]) / motion.sigma_ln[..., None]
            rates += rate / len(ruptures) * survival(epsilons, settings.truncation_sigmas).mean(axis=1)
    return rates


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize("name", ["abrahamson2014", "campbell2014", "boore2014"])
@pytest.mark.parametrize("source", [FAULT, ZONE], ids=["fault", "zone"])
def test_curves_and_disaggregation_equal_a_plain_sum(source, name, limits):
    whole, places = study([source], name, (400.0,), levels=LEVELS, **LIMITS[limits]), sites(place(PLACES_KM), 400.0)
    expected = plain_sum(source, find_model(name), whole.settings)
    assert hazard_curves(whole, places)[0, :, 0] == pytest.approx(expected, rel=0.02, abs=1e-6)
    assert disaggregate(whole, places.select([0]), 0.0, 0.3, Bins()).rate == pytest.approx(expected[0, 2], rel=0.02)


@pytest.mark.parametrize("source", [FAULT, ZONE], ids=["fault", "zone"])
def test_the_limit_tests_the_distance_that_it_names(source):
    deep = replace(source, layer_km=(40.0, 55.0), **({"depths_km": ((45.0, 1.0),)} if source is ZONE else {}))
    by_measure = [
        hazard_curves(study([deep], maximum_distance_km=35.0, limit_measure=measure), sites([(0, 0)])).max()
        for measure in ("rjb", "rrup")
    ]
    assert by_measure[0] > 0.01
    assert by_measure[1] == 0


@pytest.mark.parametrize("name", ["chiou2014", "campbell2014"])
def test_gathered_basin_depths_are_within_one_percent_of_their_own(name):
    random, count = np.random.default_rng(3), 16
    details = np.column_stack(
        [10 ** random.uniform(0, 3.2, count), 10 ** random.uniform(-1, 1, count), random.random((count, 2)).round()]
    )
    details[0] = np.nan
    places = replace(sites(place([(25, 0)] * count), random.uniform(180, 1200, count)), details=details)
    settings = Settings((0.2, 2.0), tuple(np.geomspace(0.003, 3, 30)), precise_tails=False)
    source = replace(FAULT, magnitudes=incremental([6.9], [0.01]))

    def motion_g(chosen, nodes=None):
        rates = rates_by_model([source], [find_model(name)], settings, chosen, ArrayCache(10**7), nodes=nodes)
        return motion_at(settings.levels_g, rates.reshape(len(chosen), 2, -1), 475)

    gathered = motion_g(places, GroundNodes())
    assert gathered == pytest.approx(np.vstack([motion_g(places.select([row])) for row in range(count)]), rel=0.01)
    assert np.abs(gathered / motion_g(replace(places, details=None)) - 1).max() > 0.1


def test_models_and_grounds_together_give_what_each_gives_alone():
    models, settings = [find_model(name) for name in ("boore2014", "chiou2014")], Settings((0.0,), LEVELS)
    places = sites(place([*PLACES_KM, (900, 0)]), np.array([300.0, 760, 300, 500, 760]))
    together = rates_by_model([FAULT, ZONE], models, settings, places, ArrayCache(10**7))
    for (model, row), _ in np.ndenumerate(together[..., 0]):
        alone = rates_by_model([FAULT, ZONE], [models[model]], settings, places.select([row]), ArrayCache(10**7))
        assert together[model, row] == pytest.approx(alone[0, 0], rel=1e-4)


@pytest.mark.parametrize("name", ["boore2014", "akkar2014", "chiou2014", "abrahamson2015"])
def test_a_maps_fewer_velocities_are_within_one_percent_of_each_cells_own(name):
    vs30_ms = np.geomspace(160, 1700, 12)
    places = sites(place([(25, 0)] * len(vs30_ms)), vs30_ms)
    settings = Settings((0.0, 1.0), tuple(np.geomspace(0.003, 3, 40)), precise_tails=False)
    own, gathered = (
        rates_by_model([FAULT], [find_model(name)], settings, places, ArrayCache(10**7), nodes=nodes).reshape(12, 2, -1)
        for nodes in (None, GroundNodes())
    )
    for years in (475, 2475):
        expected_g = motion_at(settings.levels_g, own, years)
        assert motion_at(settings.levels_g, gathered, years) == pytest.approx(expected_g, rel=0.01)


@pytest.mark.parametrize("name", ["boore2014", "sadigh1997"])
def test_a_bent_faults_graded_ruptures_give_what_dense_even_ones_do(name, monkeypatch):
    source = fault(place([(0, -45), (10, -10), (-3, 15), (0, 45)]), **ATTRIBUTES | {"rate": 0.02, "mmin": 6})
    places, levels = sites(place([*PLACES_KM, (0, 60), (90, 20)])), np.geomspace(0.005, 3, 30)

    def motion_g(**settings):
        return motion_at(levels, hazard_curves(study([source], name, levels=levels, **settings), places), 2475)

    for_maps, for_curves = motion_g(precise_tails=False), motion_g()
    monkeypatch.setattr(FaultPanels, "winding", True)
    assert for_maps == pytest.approx(dense := motion_g(), rel=0.01)
    assert for_curves == pytest.approx(dense, rel=0.005)
