"""Point sources. All sources here are synthetic."""

import numpy as np
import pytest
from scipy.special import ndtr

from sismo.core.compute.parallel import ArrayCache
from sismo.core.errors import ignore
from sismo.core.geometry import sphere
from sismo.core.hazard.exceedance import Demand, Exceedance, survival
from sismo.core.hazard.points.direct import point_ruptures
from sismo.core.hazard.points.rates import point_rates
from sismo.core.hazard.points.ruptures import Pairs, Setting, Sizing, offsets_km, strike_axes
from sismo.core.hazard.points.sets import Point, point_set
from sismo.core.hazard.settings import Settings
from sismo.core.hazard.sources import Plane
from sismo.core.motion.registry import find_model
from sismo.core.motion.situation import Situation

LEVELS_G = tuple(np.geomspace(0.003, 2, 9))
KINDS = ("shared", "several", "any_strike", "slab", "mixed")


def direct_rates(source, exceedance, frames):
    """(sites, columns), rupture by rupture: the definition that `point_rates` is measured against."""
    rates = np.zeros((len(frames), exceedance.columns))
    for total, frame in zip(rates, frames):
        for each in point_ruptures(source, exceedance, frame):
            situation = exceedance.situation(
                each.magnitude, each.model_distance_km, each.rake_deg, each.depth_km, **each.geometry
            )
            chances = survival(exceedance.epsilons(situation), exceedance.settings.truncation_sigmas)
            total += each.rates @ chances.reshape(len(each.rates), -1)
    return rates


def exceedance_of(model, vs30_ms=500.0, **settings):
    return Exceedance(find_model(model), vs30_ms, Settings((0.0,), LEVELS_G, **settings), ArrayCache(10**8))


def rates_at(source, exceedance, frames):
    return point_rates(source, [Demand(exceedance, np.arange(len(frames)))], frames, ignore)[0]


def random_case(kind, seed, side=18):
    """A grid of uneven rates, an exceedance for it, and sites in and around it."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    origin, step_km = (random.choice([179.9, -70.0]), random.uniform(-60, 60)), random.uniform(5, 14)
    east_km, north_km = (each.ravel() * step_km for each in np.meshgrid(*[np.arange(side) - side / 2] * 2))
    magnitudes = np.arange(5.05, random.uniform(6.3, 8.0), 0.1)
    strike, dip, rake = random.uniform(0, 360), random.uniform(25, 80), random.choice([-90.0, 0.0, 90.0])
    points = []
    for east, north, *place in zip(east_km, north_km, *sphere.from_plane_km(origin, east_km, north_km)):
        rates = random.lognormal(-8, 1) * 10 ** (
            -random.uniform(0.8, 1.2) * (magnitudes - 5) if kind == "mixed" else 5 - magnitudes
        )
        point = Point(*place, magnitudes, rates, (Plane(strike, dip, rake),), ((8.0, 1.0),))
        if kind == "several":
            planes = Plane(strike, dip, rake, 0.5), Plane(strike + 70, 90.0, 0.0, 0.5)
            point = point._replace(planes=planes, depths_km=((4.0, 0.3), (15.0, 0.7)))
        elif kind == "any_strike":
            point = point._replace(planes=(Plane(None, dip, rake),))
        elif kind == "slab":
            depth = 110 + 0.4 * east + 1e-3 * north**2
            planes, layer_km = (Plane(strike + north / 8, dip + east / 20, -90.0),), (depth - 15, depth + 30)
            point = point._replace(
                planes=planes, depths_km=((depth, 1.0),), layer_km=layer_km, scaling="strasser2010_inslab"
            )
        elif kind == "mixed":
            planes = (Plane(random.choice([None, *random.uniform(0, 360, 5)]), random.uniform(30, 90), rake),)
            kept = slice(random.integers(6, len(magnitudes) + 1))
            point = Point(*place, magnitudes[kept], rates[kept], planes, ((random.uniform(3, 18), 1.0),))
        points.append(point)
    models = ["AbrahamsonEtAl2015SSlab", "ParkerEtAl2020SSlab"] if kind == "slab" else ["ChiouYoungs2014", "boore2014"]
    exceedance = exceedance_of(
        models[seed % 2],
        truncation_sigmas=[3.0, None][seed // 2 % 2],
        maximum_distance_km=300.0 if kind == "slab" else 200.0,
        limit_measure=random.choice(["rjb", "rrup"]),
    )
    frames = sphere.frames(*sphere.from_plane_km(origin, *random.uniform(-1, 1, (2, 4)) * side * step_km * 0.7))
    return point_set(kind, points, shift_hypocentres=bool(seed % 3 == 2))[0], exceedance, frames


# OpenQuake 3.26.2's ruptures at 70° W, 33° S, by WC1994 with an aspect ratio of 1.5.
# The rows are Rrup, Rjb, Rx, Ry0, Rhypo.
PEER_RUPTURES = [
    (7.5, (30, 40, 90), (5, 0, 20), True, (0.0, 31.09, 10.0),
     [[10.91, 43.1, 231.08], [0, 42.97, 230.62], [16.92, -42.97, 254.56], [0, 0, 0], [14.76, 51.08, 248.96]]),
    (6.5, (200, 60, -90), (18, 2, 20), False, (7.99, 13.86, 18.0),
     [[9.37, 50.2, 241.88], [4.89, 46.12, 241.9], [-4.89, 52.34, -241.05], [0, 8.03, 20.77], [21.02, 53.23, 249.41]]),
    (7.8, (10, 45, -90), (120, 100, 160), False, (103.27, 46.87, 120.0),
     [[106.75, 106.47, 260.47], [0, 25.77, 224.15], [26.94, -25.77, 254.26], [0, 0, 38.71], [120.49, 130.03, 276.19]]),
]  # fmt: skip


@pytest.mark.parametrize("case", PEER_RUPTURES)
def test_ruptures_have_openquakes_shape_and_distances(case):
    magnitude, (strike, dip, rake), depths_km, shifted, shape, distances_km = case
    sites = sphere.to_vectors(np.array([-69.9, -70.4, -67.6]), np.array([-33.05, -32.7, -34.0]))
    offsets = offsets_km(strike_axes(np.tile(sphere.to_vectors(-70.0, -33.0), (3, 1)), strike), sites)
    names = "rrup_km", "rjb_km", "rx_km", "ry0_km", "rhypo_km"
    found = Pairs(*offsets, Setting(dip, *depths_km), Sizing("wells1994", 1.5, rake, shifted)).measures(
        magnitude, names
    )
    assert [found["top_km"], found["width_km"], found["depth_km"]] == pytest.approx(shape, rel=0.01, abs=0.02)
    # OpenQuake lays out the corners on the sphere, which turns them a little.
    assert (np.abs(np.array([found[name] for name in names]) - distances_km) < 0.25 + 0.002 * np.hypot(*offsets)).all()


@pytest.mark.parametrize("count", [1, 200])
def test_ruptures_of_no_size_follow_the_closed_form(count):
    """Σ rate · Φ(-ε), at the epicentral distance. The maximum distance drops the M 6 and keeps the M 7."""
    points = [Point(0.0, 0.0, [6.0, 7.0], [0.1 / count, 0.01 / count])] * count
    limits = {"limits_by_magnitude": ((6.0, 20.0), (7.0, 100.0)), "minimum_distance_km": 8.0}
    exceedance, distances_km = exceedance_of("boore2014", finite_ruptures=False, **limits), np.array([3.0, 50.0, 110.0])
    expected = 0
    for magnitude, rates in ((6.0, [0.1, 0, 0]), (7.0, [0.01, 0.01, 0])):
        median, sigma, *_ = exceedance.model.predict(0.0, Situation(magnitude, np.maximum(distances_km, 8), 500.0))
        expected = expected + np.array(rates)[:, None] * ndtr((median[:, None] - np.log(LEVELS_G)) / sigma[:, None])
    frames = sphere.frames(*sphere.from_plane_km((0.0, 0.0), distances_km, 0 * distances_km))
    assert rates_at(point_set("a", points)[0], exceedance, frames) == pytest.approx(expected, rel=0.01, abs=1e-7)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_tables_and_gathered_cells_match_the_sum_over_every_rupture(kind, seed):
    source, exceedance, frames = random_case(kind, seed)
    expected = direct_rates(source, exceedance, frames)
    assert (expected > 1e-4).sum() > 8
    assert rates_at(source, exceedance, frames) == pytest.approx(expected, rel=0.01, abs=1e-6)


@pytest.mark.parametrize("kind", ["shared", "any_strike", "slab"])
def test_a_site_does_not_depend_on_its_tile_or_on_other_demands(kind):
    source, exceedance, frames = random_case(kind, 0)
    soft = Exceedance(exceedance.model, 250.0, exceedance.settings, exceedance.cache)
    demands = [Demand(exceedance, np.array([0, 1, 3])), Demand(soft, np.array([1, 2]))]
    for (each, rows), together in zip(demands, point_rates(source, demands, frames, ignore)):
        alone = np.concatenate([rates_at(source, each, frames[[row]]) for row in rows])
        assert together == pytest.approx(alone, rel=1e-4, abs=1e-12)


def test_without_scatter_nothing_is_gathered():
    source, _, frames = random_case("shared", 1)
    exceedance = exceedance_of("boore2014", truncation_sigmas=0.0)
    assert rates_at(source, exceedance, frames) == pytest.approx(direct_rates(source, exceedance, frames), rel=1e-3)


def test_sets_keep_each_points_magnitudes_planes_and_depths():
    planes = Plane(None, 90.0, 0.0, 0.25), Plane(10.0, 45.0, 90.0, 0.75)
    points = [
        Point(0.1, 0.0, [5.0, 6.0], [0.4, 0.04], planes, ((5.0, 0.5), (15.0, 0.5)), id="a"),
        Point(0.0, 0.2, [6.0, 6.5], [0.02, 0.01], layer_km=(5.0, 30.0), id="b"),
        Point(0.0, 0.3, [7.0], [0.001], region="slab", id="c"),
    ]
    first, second = point_set("name", points)
    assert (first.id, first.ids, second.id, second.region) == ("name", (*"aaaa", "b"), "name-2", "slab")
    assert [span.rate for span in first.magnitudes.spans] == pytest.approx([0.4, 0.06, 0.01])
    exceedance, frames = exceedance_of("ChiouYoungs2014"), sphere.frames(np.zeros(1), np.zeros(1))
    apart = sum(direct_rates(point_set("one", [point])[0], exceedance, frames) for point in points[:2])
    assert direct_rates(first, exceedance, frames) == pytest.approx(apart)
    assert sum(each.rates.sum() for each in point_ruptures(first, exceedance, frames[0])) == pytest.approx(0.47)
