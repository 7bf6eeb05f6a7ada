import numpy as np
import pytest
from hypothesis import given, strategies as st
from pytest import approx

from sismo.core.errors import InputError
from sismo.core.geometry import sphere
from sismo.core.seismicity import mechanisms
from sismo.core.seismicity.catalogue_columns import Layout
from sismo.core.seismicity.catalogue_tables import read_catalogue
from sismo.core.seismicity.declustering import WINDOWS, main_shocks, window
from sismo.core.seismicity.zone_events import members
from sismo.tests.support import synthetic_table


def test_windows_are_near_the_table_of_gardner_and_knopoff():
    distance_km, days = window("gardner_knopoff", np.array([4.0, 5.0, 6.0, 7.0]))
    assert distance_km == approx([30, 40, 54, 70], rel=0.02) and days == approx([42, 155, 510, 915], rel=0.08)


@given(
    st.integers(0, 999), st.sampled_from(WINDOWS), st.sampled_from([0.0, 0.3, 1.0, 2.0]), st.sampled_from([0.1, 3.0])
)
def test_the_tree_gives_what_the_definition_does(seed, windows, share, spread):
    random = np.random.default_rng(seed)
    vectors = sphere.to_vectors(random.normal(180, spread, 400), random.normal(60, spread, 400))
    day, magnitude = random.integers(0, 3000, 400).astype(float), (1 + random.exponential(0.9, 400)).round(1)
    (reach_km, days), expected = window(windows, magnitude), np.full(400, -1)
    for event in sorted(range(400), key=lambda event: (-magnitude[event], day[event])):
        if expected[event] < 0:
            lag, near = day - day[event], sphere.arc_km(vectors, vectors[event]) <= reach_km[event]
            expected[near & (lag <= days[event]) & (lag >= -share * days[event]) & (expected < 0)] = event
    assert (main_shocks(vectors, day, magnitude, windows, share) == expected).all()


@pytest.mark.parametrize(
    ("dip", "rake", "tensor", "name"),
    [
        (45, 90, [1, -1, 0, 0, 0, 0], "thrust"),
        (45, -90, [-1, 0, 1, 0, 0, 0], "normal"),
        (90, 180, [0, 0, 0, 0, 0, 1], "strike_slip"),
        (90, 90, [0, 0, 0, 1, 0, 0], "odd"),
    ],
)
def test_elementary_double_couples(dip, rake, tensor, name):
    plunges = mechanisms.tensor_plunges(np.array(tensor, dtype=float)[:, None])
    assert plunges == approx(mechanisms.plane_plunges(np.array([dip]), np.array([rake])), abs=1e-5)
    assert mechanisms.from_plunges(*plunges) == [name] == mechanisms.from_plunges(plunges[0], [np.nan], plunges[2])


def test_zones_that_tile_the_ground_share_events_on_their_edges_once():
    def ring(x, y, side=2):
        return np.array([(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)], dtype=float)

    x, y = np.repeat([-180, -179, 179], 3).astype(float), np.tile([1.0, 2, 3], 3)
    found = [members([ring(left, bottom)], x, y, True) for left in (178, 180) for bottom in (0, 2)]
    assert sorted(np.concatenate(found)) == list(range(9))
    assert 7 not in members([ring(177, 0, 4), ring(178.5, 1.5, 1)], x, y, True)


def test_a_table_of_local_times_with_no_row_is_refused():
    table = synthetic_table(("fecha_local", "hora_local", "latitud", "longitud", "magnitud"), [])
    with pytest.raises(InputError, match="holds no event"):
        read_catalogue(table, Layout())
