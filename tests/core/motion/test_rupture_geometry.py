"""Rx, Ry0 and the shape of synthetic ruptures, against plane geometry."""

import math

import numpy as np
import pytest

from sismo.core.geometry import sphere
from sismo.core.motion.earthquake import Earthquake
from sismo.core.motion.registry import find_model
from sismo.core.motion.rupture import Rectangle
from sismo.core.motion.segments import Segments
from sismo.core.motion.situation import Situation
from sismo.core.shaking.event_models import LARGER_OVER_MEAN, ModelSet
from sismo.core.shaking.station_reports import MEASURES

# It strikes north for 40 km, and dips 30° east from 2 to 12 km.
PLANE = Rectangle((0.0, 0.0, 2.0), 0.0, 30.0, 40.0, 20.0, (8.66, 20.0, 7.0))
EAST_KM, NORTH_KM = np.array([10.0, -10.0, 5.0, 0.0, 30.0]), np.array([20.0, 20.0, 47.0, 10.0, -12.0])
ORIGINS = [(-3.0, 37.0), (179.95, -40.0)]


def ring(origin, corners_km):
    east_km, north_km, depth_km = np.array([*corners_km, corners_km[0]], dtype=float).T
    return np.column_stack([*sphere.from_plane_km(origin, east_km, north_km), depth_km])


def part(origin, along=(0, 1), down=(0, 1)):
    shares = ((along[0], down[0]), (along[1], down[0]), (along[1], down[1]), (along[0], down[1]))
    return ring(origin, [PLANE.point_km(*share) for share in shares])


def test_a_rectangle_gives_rx_and_ry0():
    assert PLANE.distance_km("rx", EAST_KM, NORTH_KM) == pytest.approx(EAST_KM)
    assert PLANE.distance_km("ry0", EAST_KM, NORTH_KM) == pytest.approx([0, 0, 7, 0, 12])


@pytest.mark.parametrize("origin", ORIGINS)
@pytest.mark.parametrize(
    "parts",
    [[{}], [{"along": (1, 0)}], [{"along": (0, 0.3)}, {"along": (1, 0.3)}], [{"down": (0.5, 1)}, {"down": (0, 0.5)}]],
    ids=["whole", "written backwards", "cut along the strike", "cut down the dip"],
)
def test_segments_of_one_plane_are_that_plane(origin, parts):
    segments = Segments(tuple(part(origin, **each) for each in parts))
    places = sphere.from_plane_km(origin, EAST_KM, NORTH_KM)
    assert segments.shape == pytest.approx({"top_km": 2, "dip_deg": 30, "width_km": 20}, abs=0.01)
    assert segments.distance_km("rx", *places) == pytest.approx(EAST_KM, abs=0.01)
    assert segments.distance_km("ry0", *places) == pytest.approx([0, 0, 7, 0, 12], abs=0.01)


def test_rx_is_zero_on_a_bent_trace_and_continuous_round_it():
    origin = ORIGINS[0]
    corners_km = [(0, 0, 0), (0, 20, 0), (15, 40, 0), (25, 40, 10), (10, 20, 10), (10, 0, 10)]
    segments = Segments((ring(origin, corners_km),))
    on_trace = sphere.from_plane_km(origin, np.array([0, 0, 7.5]), np.array([10, 20, 30.0]))
    assert segments.distance_km("rx", *on_trace) == pytest.approx(0, abs=0.01)
    rx_km = segments.distance_km("rx", *sphere.from_plane_km(origin, np.full(601, 5.0), np.linspace(-10, 50, 601)))
    assert rx_km[200] > 0 > rx_km[-1]
    assert np.abs(np.diff(rx_km)).max() < 0.15


def test_a_point_or_a_line_has_no_shape_and_no_hanging_wall():
    origin, model = ORIGINS[0], find_model("chiou2014")
    line = Segments((ring(origin, [(0, 0, 5), (0, 9, 5), (0, 9, 5), (0, 0, 5)]),), (0.0, 0.0, 5.0))
    places = sphere.from_plane_km(origin, np.array([6.0, -6.0]), np.zeros(2))
    for rupture in (line, Rectangle.around(8.0, 0.0, 90.0, (0.0, 0.0), (0.0, math.inf))):
        east, west = Earthquake(6.0, 90.0, origin, rupture).motion(model, [0.0], *places, 760.0).ln_median[0]
        assert rupture.shape == {}
        assert east == pytest.approx(west)


@pytest.mark.parametrize("name", ["abrahamson2014", "campbell2014", "chiou2014"])
@pytest.mark.parametrize("from_file", [False, True])
def test_scenarios_and_event_maps_see_the_hanging_wall(name, from_file):
    origin, model = ORIGINS[0], find_model(name)
    earthquake = Earthquake(7.0, 90.0, origin, Segments((part(origin),), (0.0, 0.0, 7.0)) if from_file else PLANE)
    places, vs30_ms = sphere.from_plane_km(origin, EAST_KM[:2], NORTH_KM[:2]), np.full(2, 760.0)
    rrup_km = np.array([10 * 0.5 + 2 * math.sqrt(0.75), math.hypot(10, 2)])
    geometry = {"rjb_km": np.array([0.0, 10.0]), "rx_km": EAST_KM[:2], "ry0_km": np.zeros(2)}
    situation = Situation(7.0, rrup_km, 760.0, 90.0, 7.0, top_km=2.0, dip_deg=30.0, width_km=20.0, **geometry)
    expected = model.predict(1.0, situation).ln_median
    assert earthquake.motion(model, [1.0], *places, vs30_ms).ln_median[0] == pytest.approx(expected, abs=0.005)
    row = MEASURES.index("sa_1_g")
    mapped = ModelSet(earthquake, [model], [1.0]).expect(*places, vs30_ms).ln_median[row]
    assert mapped - math.log(LARGER_OVER_MEAN[row]) == pytest.approx(expected, abs=0.005)
