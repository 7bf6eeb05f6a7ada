"""Zones as points: OpenQuake's grid, and zones that dip. All zones here are synthetic."""

from dataclasses import replace

import numpy as np
import pytest

from sismo.core.compute.parallel import ArrayCache
from sismo.core.errors import InputError, ignore
from sismo.core.geometry import sphere
from sismo.core.hazard.exceedance import Demand, Exceedance
from sismo.core.hazard.magnitudes import gutenberg_richter
from sismo.core.hazard.points import dipping
from sismo.core.hazard.points.areas import as_points
from sismo.core.hazard.points.dipping import surface_depths_km
from sismo.core.hazard.settings import Settings
from sismo.core.hazard.source_rates import source_rates
from sismo.core.hazard.sources import Plane, Zone, oriented_rings
from sismo.core.motion.registry import find_model

HOOK = np.array([(0, 0), (2, 0), (2, 1.5), (1.5, 1.5), (1.5, 0.4), (0.5, 0.4), (0.5, 1.5), (0, 1.5)])


def zone_of(vertices, **fields):
    ring = sphere.to_vectors(*np.array([*vertices, vertices[0]], dtype=float).T)
    return Zone("zone", gutenberg_richter(1.0, 5.0, 7.0), oriented_rings([[ring]]), **fields)


def rates_of(zone, model, longitude, latitude):
    exceedance = Exceedance(find_model(model), 760.0, Settings((0.0,), (0.01, 0.1, 0.3)), ArrayCache(10**8))
    frames = sphere.frames(np.array(longitude), np.array(latitude))
    return source_rates(zone, [Demand(exceedance, np.arange(len(frames)))], frames, ignore)[0]


# The count, first and last of the points that OpenQuake 3.26.2 gives at 10 km.
@pytest.mark.parametrize(
    ("vertices", "count", "first", "last"),
    [
        ([(0, 0), (0.5, 0), (0.5, 0.5), (0, 0.5)], 30, (0.089936, 0.5), (0.449661, 0.050339)),
        ([(10, 60), (16, 60), (16, 62), (13, 60.7), (10, 62)], 474, (10.190996, 61.910068), (15.939367, 60.021492)),
        ([(179, -20), (-179, -20.5), (-178.5, -18), (179.4, -18.4)],
         495, (-178.91861, -18.089932), (-179.08065, -20.428168)),
        ([(-1, -1), (-1, 1), (1, 1), (1, -1)], 484, (-0.910056, 0.91022), (0.978796, -0.978355)),
        ([(140, -10), (155, -10), (155, -6), (140, -6)], 7351, (140.090443, -6.089932), (152.421252, -10.046947)),
    ],
)  # fmt: skip
def test_the_grid_is_openquakes(vertices, count, first, last):
    points = as_points(zone_of(vertices, mesh_km=10.0))
    assert points.rates.sum(axis=1) == pytest.approx(np.full(count, 1 / count))
    assert np.transpose(sphere.to_degrees(points.paths[0][[0, -1]])) == pytest.approx(np.array([first, last]), abs=1e-6)


@pytest.mark.parametrize(("spacing_km", "message"), [(500.0, "holds no point"), (0.001, "wider spacing")])
def test_a_grid_that_does_not_suit_the_zone_is_refused(spacing_km, message):
    with pytest.raises(InputError, match=message):
        as_points(zone_of([(0, 0), (0.5, 0.1), (0.2, 0.5)], mesh_km=spacing_km))


@pytest.mark.parametrize("west", [0.0, 179.0])
def test_a_plane_through_the_vertices_of_a_hook_is_kept(west):
    vertices = np.column_stack(
        [(HOOK[:, 0] + west + 180) % 360 - 180, HOOK[:, 1], 20 + 30 * HOOK[:, 0] + 10 * HOOK[:, 1]]
    )
    points = as_points(zone_of(vertices[::-1, :2], vertex_depths_km=vertices, planes=(Plane(0.0, 20.0, 90.0),)))
    longitude, latitude = sphere.to_degrees(points.paths[0])
    east = (longitude - west) % 360
    assert not ((abs(east - 1) < 0.49) & (latitude > 0.41)).any()
    expected_km = (20 + 30 * east + 10 * latitude)[:, None] + [0, -10, 10]
    assert points.own_depths_km == pytest.approx(expected_km, abs=0.05)


def test_the_surface_meets_uneven_depths_along_every_edge():
    depths_km = np.array([10, 60, 90, 40, 35, 20, 70, 15.0])
    zone, corners = zone_of(HOOK, vertex_depths_km=np.column_stack([HOOK, depths_km])), sphere.to_vectors(*HOOK.T)
    middles = corners + np.roll(corners, 1, axis=0)
    assert surface_depths_km(zone, middles) == pytest.approx((depths_km + np.roll(depths_km, 1)) / 2, abs=0.02)


@pytest.mark.parametrize("strike_deg", [None, 30.0])
def test_a_level_zone_with_depths_at_its_vertices_matches_the_exact_integral(strike_deg):
    flat = zone_of(HOOK, planes=(Plane(strike_deg, 50.0, 90.0),))
    level = replace(flat, vertex_depths_km=np.column_stack([HOOK, np.full(len(HOOK), 10.0)]))
    sites = "boore2014", [0.2, 1.0, 2.0, 2.3], [0.2, 1.0, 0.7, 0.5]
    assert rates_of(level, *sites) == pytest.approx(rates_of(flat, *sites), rel=0.01, abs=1e-6)


def test_a_dipping_zone_matches_the_exact_integral_over_level_strips():
    def strip(west, east, **fields):
        return zone_of([(west, 0), (east, 0), (east, 1), (west, 1)], scaling="point", **fields)

    sites, edges = ("AbrahamsonEtAl2015SSlab", [0.0, 0.5, 1.3], [0.5, 0.2, 1.0]), np.linspace(0, 1, 21)
    strips = [
        strip(west, east, depths_km=((40 + 50 * (west + east), 1.0),), layer_km=(0, 200))
        for west, east in zip(edges, edges[1:])
    ]
    sloping = strip(0, 1, vertex_depths_km=np.array([(0, 0, 40), (1, 0, 140), (1, 1, 140), (0, 1, 40.0)]))
    expected = np.mean([rates_of(each, *sites) for each in strips], axis=0)
    assert rates_of(sloping, *sites) == pytest.approx(expected, rel=0.01)


def test_depths_away_from_the_vertices_are_refused():
    with pytest.raises(InputError, match="not at the vertices"):
        as_points(zone_of(HOOK, vertex_depths_km=np.column_stack([HOOK + 1, np.full(len(HOOK), 30.0)])))


@pytest.mark.parametrize(("east", "north", "strike_deg"), [(30, 0, 0), (0, 30, 270), (-30, -30, 135)])
def test_ruptures_along_a_plane_take_its_strike_and_dip(east, north, strike_deg):
    """The depth gains so many km in a degree, which is 111.195 km."""
    vertices = np.column_stack([HOOK, 120 + HOOK @ (east, north)])
    planes = Plane(None, 35.0, 90.0, 0.75), Plane(None, 90.0, 0.0, 0.25)
    points = as_points(zone_of(HOOK, vertex_depths_km=vertices, along_surface=True, planes=planes, layer_km=(10, 190)))
    strikes_deg, dips_deg, rakes_deg = points.own_planes.T
    assert (strikes_deg - strike_deg + 180) % 360 == pytest.approx(180, abs=0.3)
    assert dips_deg == pytest.approx(np.degrees(np.arctan(np.hypot(east, north) / 111.195)), abs=0.1)
    assert points.rates[rakes_deg == 90].sum() == pytest.approx(0.75 * points.rates.sum())


@pytest.mark.parametrize("model", ["boore2014", "abrahamson2015"])
def test_the_coarsest_grid_without_a_warning_is_near_the_exact_integral(model, monkeypatch):
    square, sites = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]), np.random.default_rng(1).uniform(0.3, 0.7, (2, 12))
    flat = zone_of(square, planes=(Plane(0.0, 20.0, 90.0),), depths_km=((2.0, 1.0),))
    level = replace(flat, vertex_depths_km=np.column_stack([square, [2] * 4]))
    monkeypatch.setattr(dipping, "_SAMPLES", 32)  # a real zone with this grid is nine times as wide beside its samples
    monkeypatch.setattr(dipping, "_MOST_POINTS", flat.area_km2 / 4.01**2)
    assert dipping.is_coarse(level)
    monkeypatch.setattr(dipping, "_MOST_POINTS", flat.area_km2 / 3.99**2)
    assert not dipping.is_coarse(level)
    assert rates_of(level, model, *sites) == pytest.approx(rates_of(flat, model, *sites), rel=0.01)
