"""Synthetic faults on meshes, against the OpenQuake engine's geometry and against a sum over every rupture."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ndtr

from sismo.core.compute.parallel import ArrayCache
from sismo.core.errors import InputError, ignore
from sismo.core.geometry import sphere
from sismo.core.hazard.exceedance import Demand, Exceedance
from sismo.core.hazard.fault_rates import fault_rates
from sismo.core.hazard.magnitudes import gutenberg_richter, incremental
from sismo.core.hazard.settings import Settings
from sismo.core.hazard.sources import Fault, Plane
from sismo.core.hazard.surfaces.building import surface
from sismo.core.hazard.surfaces.distances import Distances
from sismo.core.hazard.surfaces.faults import as_surface, simple_edges
from sismo.core.hazard.surfaces.minima import WindowMinima
from sismo.core.hazard.surfaces.rates import surface_rates
from sismo.core.hazard.surfaces.ruptures import forecast, surface_ruptures
from sismo.core.motion.registry import MODELS, find_model

PEER = json.loads((Path(__file__).parents[2] / "cases/hazard/surfaces_openquake/values.json").read_text("utf-8"))
TRACE = sphere.to_vectors([179.7, 179.9, -179.95, -179.7], [-41.0, -40.85, -40.84, -40.6])
EDGES = [
    [(179.0, -41.5, 5), (179.6, -40.8, 6), (-179.7, -39.9, 5)],
    [(179.3, -41.7, 15), (179.95, -40.95, 20), (-179.4, -40.05, 18)],
    [(179.55, -41.85, 35), (-179.7, -41.2, 45), (-179.2, -40.2, 40)],
]
PLANES = [
    [[(179.7, -41.0, 1), (179.7, -40.7, 1)], [(179.82, -41.0, 14), (179.82, -40.7, 14)]],
    [[(179.75, -40.68, 3), (-179.9, -40.68, 3)], [(179.75, -40.72, 18), (-179.9, -40.72, 18)]],
]
SITES = sphere.frames(
    np.array([179.8, 179.75, -179.85, 179.4, -179.2, 178.0]), np.array([-40.95, -40.8, -40.8, -41.3, -40.9, -39.5])
)
AROUND = sphere.frames(*(np.random.default_rng(3).normal(0, 0.8, (30, 2)) + np.array([180, -40.8])).T)
MAGNITUDES = incremental(list(np.arange(5.5, 8.6, 0.5)), list(0.03 * 0.4 ** np.arange(7)))
SIMPLE = simple_edges(TRACE, 50.0, (2.0, 17.0))
FAULTS = {
    "simple": surface("a", MAGNITUDES, [SIMPLE], "simple", 90, mesh_km=2.0),
    "complex": surface("a", MAGNITUDES, [EDGES], "complex", 90, mesh_km=5.0, scaling="strasser2010_interface"),
    "whole_simple": surface("a", MAGNITUDES, [SIMPLE], "whole", 90, mesh_km=2.0),
    "whole_complex": surface("a", MAGNITUDES, [EDGES], "whole", 90, mesh_km=5.0),
    "plane": surface("a", MAGNITUDES, PLANES[:1], "whole", 90, planar=True),
    "planes": surface("a", MAGNITUDES, PLANES, "whole", 90, planar=True),
    "vertical": surface("a", MAGNITUDES, [simple_edges(TRACE, 90.0, (0.0, 15.0))], "simple", 0, mesh_km=5.0),
}
SETTINGS = Settings((0.0, 1.0), tuple(np.geomspace(0.002, 2, 10)), 3.0, 150.0, limit_measure="rrup")


def tables(model, settings=SETTINGS, vs30_ms=400.0):
    return Exceedance(find_model(model), vs30_ms, settings, ArrayCache(10**8))


def rates(source, exceedance, frames):
    return surface_rates(source, [Demand(exceedance, np.arange(len(frames)))], frames, ignore)[0]


def one_by_one(source, exceedance, frame):
    total = np.zeros(exceedance.columns)
    for each in surface_ruptures(source, exceedance, frame):
        situation = exceedance.situation(
            each.magnitude, each.model_distance_km, each.rake_deg, each.depth_km, **each.geometry
        )
        chances = (ndtr(3) - ndtr(exceedance.epsilons(situation).clip(-3, 3))) / (ndtr(3) - ndtr(-3))
        total += each.rates @ chances.reshape(len(each.rates), -1)
    return total


@pytest.mark.parametrize("name", PEER)
def test_counts_shapes_and_distances_are_openquakes(name):
    patches, batches = forecast(FAULTS[name], SETTINGS)
    expected, distances = dict(PEER[name]), Distances(patches, SITES)
    assert [len(batch.windows) for batch in batches] == expected.pop("counts", [1] * 7)
    window = batches[2].windows[0 if FAULTS[name].floating == "whole" else 70]
    for field, value in expected.items():
        found = distances[field][window] if isinstance(value, list) else getattr(patches, field)[window]
        assert found == pytest.approx(value, rel=0.003, abs=0.15), field


def test_ry0_of_planes_in_echelon_is_openquakes():
    ends = [((10, 0), (10, 0.3)), ((10.05, 0.32), (10.25, 0.55))]
    parts = [[[(*first, depth), (*second, depth)] for depth in (1, 10)] for first, second in ends]
    patches = forecast(surface("a", MAGNITUDES, parts, "whole", 0, planar=True), SETTINGS).patches
    frames = sphere.frames(np.full(5, 10.01), np.array([-0.2, -0.1, 0.3, 0.8, 1.0]))
    assert patches.ry0_km(frames)[0] == pytest.approx([20.1, 10.1, 0, 8.0, 27.3], abs=0.15)


@pytest.mark.parametrize(
    ("trace_km", "cells"),
    [
        ([(0, 0), (7.25, 0)], 1),
        ([(0, 0), (7.75, 0)], 2),
        ([(0, 0), (11, 0), (12.25, 0.001)], 2),
        ([(0, 0), (11, 0), (12.75, 0.001)], 3),
        ([(0, 0), (3.26, 5.46), (6.42, 10.04), (8.45, 8.3)], 2),
        ([(0, 0), (2.72, 3.86), (2.99, 6.92), (6.74, 14.03), (7.53, 13.85)], 4),
    ],
)
def test_a_simple_fault_ends_where_openquakes_mesh_does(trace_km, cells):
    trace = sphere.to_vectors(*sphere.from_plane_km((0, 0), *np.transpose(trace_km)))
    fault = as_surface(Fault("a", MAGNITUDES, (trace,), mesh_km=5.0))
    assert forecast(fault, SETTINGS).patches.mesh.columns == cells


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("simple", "boore2014"),
        ("simple", "abrahamson2014"),
        ("simple", "campbell2014"),
        ("simple", "chiou2014"),
        ("simple", "akkar2014 distance=rhypo"),
        ("vertical", "chiou2014"),
        ("complex", "kuehn2020"),
        ("complex", "zhao2006"),
        ("complex", "campbell2014"),
        ("planes", "abrahamson2014"),
    ],
)
def test_rates_are_within_one_percent_of_a_sum_over_every_rupture(name, model):
    exceedance, frames = tables(model), AROUND[:5] if name == "complex" else AROUND[:12]
    expected = np.array([one_by_one(FAULTS[name], exceedance, frame) for frame in frames])
    found = rates(FAULTS[name], exceedance, frames)
    assert (expected > 1e-4).sum() > 30
    assert found == pytest.approx(expected, rel=0.01, abs=1e-6)


def test_limits_by_magnitude_and_the_least_distance_hold():
    settings = replace(SETTINGS, limits_by_magnitude=((6.0, 30.0), (8.0, 120.0)), minimum_distance_km=12.0)
    exceedance = tables("boore2014", settings)
    kept = list(surface_ruptures(FAULTS["simple"], exceedance, SITES[0]))
    assert {each.magnitude for each in kept} == {6.0, 6.5, 7.0, 7.5, 8.0}
    assert 27 < kept[0].rupture_distance_km.max() <= 30
    expected = np.array([one_by_one(FAULTS["simple"], exceedance, frame) for frame in SITES])
    assert rates(FAULTS["simple"], exceedance, SITES) == pytest.approx(expected, rel=0.01, abs=1e-6)
    assert not expected[-1].any()


@pytest.mark.parametrize("name", ["simple", "complex"])
def test_a_sites_rates_depend_on_neither_its_tile_nor_other_demands(name):
    demands = [
        Demand(tables("chiou2014"), np.arange(0, 30, 2)),
        Demand(tables("chiou2014", vs30_ms=700.0), np.arange(7, 30)),
        Demand(tables("kuehn2020"), np.array([1, 8, 9])),
        Demand(tables("boore2014"), np.arange(0)),
    ]
    for (exceedance, rows), together in zip(demands, surface_rates(FAULTS[name], demands, AROUND, ignore)):
        assert len(together) == len(rows)
        for row, found in list(zip(rows, together))[:3]:
            assert found == pytest.approx(rates(FAULTS[name], exceedance, AROUND[[row]])[0], rel=2e-3, abs=1e-7)


@pytest.mark.parametrize("finite", [True, False])
def test_the_default_mesh_agrees_with_the_integral_that_passes_peers_cases(finite):
    magnitudes = gutenberg_richter(1.0, 5.5, 7.0).with_rate(0.02)
    fault = Fault("a", magnitudes, (TRACE[[0, -1]],), (Plane(None, 50.0, 90.0),), (2.0, 17.0))
    exceedance = tables("sadigh1997", Settings((0.0,), (0.01, 0.05, 0.2, 0.5), finite_ruptures=finite), 800.0)
    (expected,) = fault_rates(fault, [Demand(exceedance, np.arange(len(SITES)))], SITES, ignore)
    assert rates(as_surface(fault), exceedance, SITES) == pytest.approx(expected, rel=0.03, abs=3e-6)


@pytest.mark.parametrize("model", [name for name in MODELS if "rx_km" in getattr(MODELS[name], "needs", ())])
def test_models_ignore_further_distances_on_the_footwall_and_beside_a_vertical_fault(model):
    """The tables rest on this."""
    exceedance, own_km = tables(model), np.array([8.0, 20.0, 60.0])

    def epsilons(dip_deg, rx_km, share):
        fields = {"rjb_km": own_km * share, "rrup_km": own_km / share, "rx_km": rx_km, "ry0_km": own_km * (1 - share)}
        fields |= {f"{exceedance.model.distance}_km": own_km, "top_km": 3.0, "dip_deg": dip_deg, "width_km": 15.0}
        return exceedance.epsilons(exceedance.situation(7.0, own_km, 90.0, 9.0, **fields))

    assert epsilons(40.0, -own_km / 3, 0.6) == pytest.approx(epsilons(40.0, -own_km, 1.0), abs=1e-5)
    assert epsilons(90.0, own_km / 3, 0.6) == pytest.approx(epsilons(90.0, -own_km, 1.0), abs=1e-5)


def test_window_minima_equal_those_of_slices():
    random = np.random.default_rng(0)
    values = random.random((9, 21, 2))
    windows = np.vstack([np.sort(random.integers(size, size=(2, 300)), axis=0) for size in (9, 21)])
    expected = [values[top : bottom + 1, first : last + 1].min(axis=(0, 1)) for top, bottom, first, last in windows.T]
    assert (WindowMinima(*windows)(values) == expected).all()


def test_a_fault_drawn_backwards_keeps_its_hanging_wall():
    backwards = surface("a", MAGNITUDES, [[edge[::-1] for edge in EDGES]], "whole", 90, mesh_km=5.0)
    rx_km = Distances(forecast(backwards, SETTINGS).patches, SITES)["rx_km"][0]
    assert rx_km == pytest.approx(PEER["whole_complex"]["rx_km"], abs=0.15)


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([EDGES[:1]], "a top edge and a bottom edge"),
        ([EDGES[::-1]], "from the top down"),
        ([EDGES[:1] * 2], "from the top down"),
        ([[EDGES[0], EDGES[2][::-1]]], "opposite directions"),
        ([[EDGES[0], np.multiply(EDGES[2], (1, 1, 1000))]], "in kilometres"),
        ([[np.array(edge)[:, [1, 0, 2]] for edge in EDGES]], "off the Earth"),
        ([[np.array(edge)[:, :2] for edge in EDGES]], "and a depth"),
        ([[EDGES[0][:1] * 2, EDGES[2]]], "another place"),
        (PLANES, "several surfaces"),
    ],
)
def test_bad_edges_are_refused(parts, message):
    with pytest.raises(InputError, match=message):
        surface("a", MAGNITUDES, parts, "complex", 90)
