"""The fast integrals against closed forms, and against plain sums over ruptures."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from sismo.core.geometry import sphere
from sismo.core.hazard import magnitudes, zone_kernels
from sismo.core.hazard.curves import hazard_curves, motion_at
from sismo.core.hazard.disaggregation import Bins, disaggregate
from sismo.core.hazard.fault_panels import FaultPanels, PatchDistances, Patches
from sismo.core.hazard.ground_nodes import nodes_for
from sismo.core.hazard.overlap import PolarGrid, overlap
from sismo.core.hazard.settings import DEFAULT_LEVELS_G
from sismo.core.motion.registry import find_model
from sismo.core.motion.rupture import Rectangle
from sismo.core.motion.scaling import rupture_size_km
from sismo.core.motion.situation import Situation
from sismo.tests.core.hazard.peer import fault, sites, study, zone
from sismo.tests.support import box

GR = {"rate": 0.05, "b": 1.0, "mmin": 5, "mmax": 7.5, "depth_km": 10, "mechanism": "thrust"}


def place(points_km, origin=(0.0, 0.0)):
    return np.column_stack(sphere.from_plane_km(origin, *np.array(points_km, dtype=float).T))


def curves(sources, points_km, **settings):
    return hazard_curves(study(sources, **settings), sites(place(points_km), settings.get("vs30", 760.0)))[0]


@given(
    st.lists(st.floats(5, 90), min_size=4, max_size=30),
    st.tuples(st.floats(-180, 180), st.floats(-89, 89)),
    st.one_of(st.tuples(st.floats(-150, 150), st.floats(-150, 150)), st.none()),
    st.sampled_from([1, 36]),
)
def test_cells_add_up_to_the_polygon_from_anywhere_even_a_vertex(radii, origin, site_km, sectors):
    angles = np.linspace(0, 2 * np.pi, len(radii) + 1)
    star_km = np.column_stack([np.cos(angles), np.sin(angles)]) * np.array([*radii, radii[0]])[:, None]
    source = zone(place(star_km, origin), place(box(-1, -1, 1, 1), origin), **GR)
    frames = sphere.frames(*place([site_km or star_km[0]], origin).T)
    polar_grid = PolarGrid.covering(400, 400, sectors, 0.035)
    seen = overlap(source.paths, frames, polar_grid)
    shoelace = np.sum(star_km[:-1, 0] * star_km[1:, 1] - star_km[1:, 0] * star_km[:-1, 1]) / 2
    assert seen.areas_km2(0).sum() == pytest.approx(shoelace - 4, rel=2e-3)
    assert seen.integrate(polar_grid.tail_integrals(np.ones((polar_grid.rings * sectors, 1)))).item() == pytest.approx(
        shoelace - 4, rel=2e-3
    )


def test_the_morales2009_fixtures():
    """Computed independently from the thesis's method, in m/s²."""
    law = {"b": 1.0, "mmin": 5, "mmax": 7, "mechanism": "normal"}
    settings = {"model": "morales2009", "finite_ruptures": False}
    point = zone(place(box(19.99, -0.01, 20.01, 0.01)), **law, rate=0.01)
    rates = curves([point], [(0, 0)], periods=(0.2,), levels=np.array([1, 3]) / 9.80665, **settings)
    assert rates.ravel() == pytest.approx([6.432e-3, 1.830e-3], rel=0.005)
    square = zone(place(box(-30, -30, 30, 30)), **law | {"b": 1.41, "a": np.log10(5.14) + 3 * 1.41})
    assert square.magnitudes.rate == pytest.approx(7.768e-3, rel=1e-3)
    rates = curves([square], [(0, 0)], periods=(0.1, 0.2, 0.5, 1.0), levels=DEFAULT_LEVELS_G, **settings)[0]
    for years, expected in ((474.6, [1.631, 2.040, 0.6588, 0.2468]), (974.8, [2.519, 3.341, 1.059, 0.4169])):
        assert 9.80665 * motion_at(DEFAULT_LEVELS_G, rates, years) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("name", "strikes"),
    [("akkar2014", [30]), ("sadigh1997", [200]), ("garcia2005", [75]), ("akkar2014", range(0, 360, 15))],
)
def test_finite_ruptures_equal_a_sum_over_epicentres(name, strikes):
    model, levels, places_km = find_model(name), np.array([0.02, 0.1, 0.3]), [(5, 3), (48, 30), (-20, 45)]
    source = zone(place(box(-40, -15, 40, 15)), **GR, **({"strike": strikes[0]} if len(strikes) == 1 else {}))
    east, north = (axis.ravel() for axis in np.meshgrid(np.arange(-39.5, 40), np.arange(-14.5, 15)))
    expected = np.zeros((3, 3))
    for magnitude in np.arange(5.025, 7.5, 0.05):
        rate = 0.05 * (10 ** -(magnitude - 0.025) - 10 ** -(magnitude + 0.025)) / (1e-5 - 10**-7.5)
        size_km = rupture_size_km("wells1994", magnitude, 90, 1.5, 20 / np.sin(np.radians(35)))
        for strike, (row, (x, y)) in ((strike, item) for strike in strikes for item in enumerate(places_km)):
            distance_km = Rectangle.around(10, strike, 35, size_km, (0, 20)).distance_km(
                model.distance_for(magnitude), x - east, y - north
            )
            motion = model.predict(0, Situation(magnitude, distance_km, 760, 90, 10))
            expected[row] += (
                rate / len(strikes) * ndtr((motion.ln_median - np.log(levels)[:, None]) / motion.sigma_ln).mean(axis=1)
            )
    assert curves([source], places_km, model=name, levels=levels)[:, 0] == pytest.approx(expected, rel=0.01)


@given(st.floats(0, 360), st.floats(10, 90), st.floats(-60, 60), st.floats(-60, 60))
def test_distances_to_a_bent_fault_equal_the_least_to_a_fine_mesh(turn, dip, east, north):
    rotation = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    trace = place(np.array([(0, -30), (12, -5), (-6, 10), (0, 30)]) @ rotation)
    surface = FaultPanels(fault(trace, **GR, dip=dip, upper_km=2, lower_km=12))
    top = np.column_stack(
        [np.interp(np.linspace(15, 55, 801), surface.vertex_distances_km, axis) for axis in surface.top_km.T]
    )
    mesh = (top[:, None] + np.outer(np.linspace(3, 9, 121), surface.down)).reshape(-1, 3)
    site = np.array([[east, north, 0]])
    distances = PatchDistances(surface, site, Patches(*np.reshape([15.0, 3, 40, 6], (4, 1, 1))), [0, 1, 2, 3])
    for measure, axes in (("rrup", 3), ("rjb", 2)):
        assert distances[measure].item() == pytest.approx(cdist(site[:, :axes], mesh[:, :axes]).min(), abs=0.05)


def test_vs30_between_nodes_is_close_to_the_exact_curve():
    source, vs30 = zone(place(box(-40, -15, 40, 15)), **GR), np.geomspace(160, 1400, 15)
    places = sites(place([(0, 0)] * 15), vs30)
    for model in ("akkar2014", "boore2014", "abrahamson2015"):
        exact, between = (
            motion_at(
                DEFAULT_LEVELS_G, hazard_curves(study([source], model, nodes, (0, 1), DEFAULT_LEVELS_G), places), 475
            )
            for nodes in (tuple(vs30), nodes_for(vs30))
        )
        assert between == pytest.approx(exact, rel=0.01)


def test_a_site_gets_the_same_curve_in_any_tile_of_a_pickled_study():
    sources = [zone(place(box(-40, -15, 40, 15)), **GR), fault(place([(0, 0), (50, 50)]), **GR, dip=30, lower_km=40)]
    whole, places = study(sources), sites(place(np.random.default_rng(0).uniform(-200, 200, (12, 2))))
    copy = pickle.loads(pickle.dumps(whole))
    singly = np.concatenate([hazard_curves(copy, places.select([row])) for row in range(12)], axis=1)
    np.testing.assert_allclose(singly, hazard_curves(whole, places), rtol=1e-6)


@pytest.mark.parametrize("model", ["boore2014", "abrahamson2015 type=inslab"])
def test_disaggregation_adds_up_to_the_curve(model):
    sources = [zone(place(box(-40, -15, 40, 15)), **GR), fault(place([(0, 0), (50, 50)]), **GR, dip=30, lower_km=40)]
    whole, site = study(sources, model, levels=[0.2], truncation_sigmas=3), sites(place([(30, 0)]))
    assert disaggregate(whole, site, 0, 0.2, Bins()).rate == pytest.approx(hazard_curves(whole, site).item(), rel=0.005)


def test_the_maximum_distance_cuts_a_zone_at_a_circle():
    source = replace(zone(place(box(-200, -200, 200, 200)), **GR), scaling="point")
    rate = curves([source], [(0, 0)], levels=[1e-9], maximum_distance_km=77).item()
    assert rate == pytest.approx(0.05 * np.pi * 77**2 / 400**2, rel=1e-3)


def test_motion_is_interpolated_and_never_extrapolated():
    rates = np.array([[1e-2, 1e-4], [1e-3, 1e-5], [1e-1, 1e-2], [0, 0]])
    assert motion_at([0.1, 0.4], rates, 1000) == pytest.approx([0.2, 0.1, np.nan, 0], nan_ok=True)
    assert np.isnan(motion_at([0.1, 0.4], rates, 500)[1])


@given(st.floats(0.5, 1.45), st.floats(4, 5.5), st.floats(0.6, 4))
def test_a_slip_rate_is_balanced_as_in_closed_form(b, low, span):
    """Moment from magnitude zero of a truncated exponential, integrated by hand."""
    high, shape = low + span, magnitudes.gutenberg_richter(b, low, low + span).releasing(1e17)
    ten_to_a = shape.rate / (10 ** (-b * low) - 10 ** (-b * high))
    assert ten_to_a * b / (1.5 - b) * 10**9.05 * (10 ** ((1.5 - b) * high) - 1) == pytest.approx(1e17, rel=1e-4)


def test_the_memory_that_a_study_keeps_does_not_grow_by_a_stack_of_tables_for_each_zone(monkeypatch):
    """Each zone here has magnitudes of its own, and a stack of about 1.5 MB."""
    monkeypatch.setattr(zone_kernels, "_STACKED_BYTES", 2**20)
    outline, site = place(box(-40, -15, 40, 15)), sites(place([(0, 0)]))
    sources = [zone(outline, **GR | {"mmax": 7 + step / 50}) for step in range(20)]
    hazard_curves(study(sources[:1], levels=DEFAULT_LEVELS_G), site)  # for its imports
    whole = study(sources, levels=DEFAULT_LEVELS_G)
    tracemalloc.start()
    try:
        hazard_curves(whole, site)
        kept_bytes = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert kept_bytes < 12 * 2**20
