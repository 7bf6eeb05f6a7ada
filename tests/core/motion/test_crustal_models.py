"""The crustal models against values that the OpenQuake engine 3.26.2 gave, and the defaults against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from sismo.core.errors import Grave, InputError
from sismo.core.motion.registry import find_model, find_openquake_model
from sismo.core.motion.situation import FURTHER_DISTANCES, Situation

NGA = ("abrahamson2014", "boore2008", "campbell2008", "campbell2014", "chiou2008", "chiou2014")
# Synthetic: the hanging wall of a large earthquake, and a site of unknown basin depth near a small one.
CASES = (
    (
        {
            "magnitude": 6.6,
            "vs30_ms": 400.0,
            "rake_deg": 150.0,
            "depth_km": 12.302,
            "top_km": 8.0,
            "dip_deg": 35.0,
            "width_km": 15.0,
            "z1_m": 900.0,
            "vs30_measured": False,
        },
        {"rjb": 8.713, "rrup": 18.598, "rhypo": 16.312, "repi": 10.713, "rx": 21.0, "ry0": 0.0},
    ),
    (
        {
            "magnitude": 4.3,
            "vs30_ms": 760.0,
            "rake_deg": -45.0,
            "depth_km": 20.883,
            "top_km": 14.0,
            "dip_deg": 35.0,
            "width_km": 24.0,
            "vs30_measured": False,
        },
        {"rjb": 3.0, "rrup": 16.912, "rhypo": 21.473, "repi": 5.0, "rx": 9.0, "ry0": 3.0},
    ),
)
# For each case, the ln median and sigma of PGA, and those of SA(2 s).
PEER = {
    "AbrahamsonEtAl2014": ((-1.302, 0.606, -2.405, 0.754), (-3.982, 0.859, -7.456, 0.738)),
    "AbrahamsonEtAl2014RegCHN": ((-1.261, 0.605, -2.4, 0.754), (-3.94, 0.859, -7.451, 0.738)),
    "AbrahamsonEtAl2014RegJPN": ((-1.27, 0.621, -2.135, 0.887), (-4.133, 0.716, -7.503, 0.928)),
    "AbrahamsonEtAl2014RegTWN": ((-1.244, 0.61, -2.432, 0.754), (-4.029, 0.859, -7.56, 0.738)),
    "AkkarEtAlRepi2014": ((-1.03, 0.731, -2.356, 0.823), (-2.695, 0.731, -6.732, 0.823)),
    "AkkarEtAlRhyp2014": ((-1.168, 0.735, -2.438, 0.83), (-4.158, 0.735, -7.799, 0.83)),
    "AkkarEtAlRjb2014": ((-1.228, 0.712, -2.478, 0.815), (-2.528, 0.712, -6.604, 0.815)),
    "BooreAtkinson2008": ((-1.373, 0.564, -2.222, 0.7), (-2.912, 0.564, -6.461, 0.7)),
    "BooreEtAl2014": ((-1.18, 0.605, -2.154, 0.7), (-3.413, 0.801, -7.197, 0.748)),
    "BooreEtAl2014CaliforniaBasin": ((-1.18, 0.605, -1.772, 0.7), (-3.413, 0.801, -7.197, 0.748)),
    "BooreEtAl2014JapanBasin": ((-1.18, 0.605, -1.772, 0.7), (-3.413, 0.801, -7.197, 0.748)),
    "CampbellBozorgnia2008": ((-1.682, 0.498, -2.708, 0.643), (-3.654, 0.525, -7.082, 0.643)),
    "CampbellBozorgnia2014": ((-1.406, 0.529, -2.303, 0.711), (-3.563, 0.838, -8.192, 0.727)),
    "CampbellBozorgnia2014JapanSite": ((-1.302, 0.521, -2.924, 0.711), (-3.39, 0.838, -8.623, 0.727)),
    "ChiouYoungs2008": ((-0.879, 0.537, -2.188, 0.679), (-3.277, 0.689, -7.158, 0.707)),
    "ChiouYoungs2014": ((-1.205, 0.542, -2.135, 0.69), (-3.956, 0.77, -8.159, 0.761)),
    "ChiouYoungs2014Italy": ((-1.29, 0.543, -2.189, 0.69), (-3.956, 0.77, -8.159, 0.761)),
    "ChiouYoungs2014Japan": ((-0.833, 0.543, -1.927, 0.69), (-3.891, 0.77, -8.259, 0.761)),
    "ChiouYoungs2014Wenchuan": ((-1.17, 0.542, -2.087, 0.69), (-3.9, 0.77, -8.083, 0.761)),
    "SadighEtAl1997": ((-1.716, 0.464, -2.153, 0.644), (-3.293, 0.788, -6.718, 0.928)),
}
# The ln median, τ and φ of PGV in the first case.
PEER_PGV = {
    "AbrahamsonEtAl2014": (2.95, 0.38, 0.51),
    "BooreAtkinson2008": (3.104, 0.256, 0.5),
    "CampbellBozorgnia2008": (2.687, 0.203, 0.484),
    "CampbellBozorgnia2014": (3.116, 0.297, 0.494),
    "ChiouYoungs2008": (3.255, 0.234, 0.486),
    "ChiouYoungs2014": (3.132, 0.249, 0.471),
}


def situation_of(model, case, dtype=float):
    fields, distances_km = case
    further = {name: np.array([distances_km[name[:-3]]], dtype) for name in FURTHER_DISTANCES}
    return Situation(distance_km=np.array([distances_km[model.distance]], dtype), **fields, **further)


@pytest.mark.parametrize("dtype", [float, np.float32])
@pytest.mark.parametrize("name", PEER)
def test_a_model_gives_the_peers_values(name, dtype):
    model = find_model(str(find_model(name)))
    for case, expected in zip(CASES, PEER[name]):
        motions = [model.predict(period_s, situation_of(model, case, dtype))[:2] for period_s in (0.0, 2.0)]
        assert np.ravel(motions) == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize("name", PEER_PGV)
def test_peak_velocity_and_the_parts_of_sigma_are_the_peers(name):
    model = find_model(name).for_velocity()
    median, _, between, within = model.predict(0.0, situation_of(model, CASES[0]))
    assert np.ravel([median, between, within]) == pytest.approx(PEER_PGV[name], abs=0.001)


@pytest.mark.parametrize("name", [*NGA, "boore2014 basin=japan", "abrahamson2014 region=japan"])
@pytest.mark.parametrize("period_s", [0.0, 0.1, 3.0])
def test_arrays_of_any_field_give_what_each_value_gives_alone(name, period_s):
    model, random = find_model(name), np.random.default_rng(0)
    ranges = {"vs30_ms": (150, 1500), "depth_km": (3, 25), "top_km": (0, 3), "width_km": (5, 20), "rx_km": (-20, 40)}
    fields = {field: random.uniform(*limits, 12) for field, limits in ranges.items()}
    fields |= {"dip_deg": np.tile([30.0, 90.0], 6), "z1_m": np.tile([np.nan, 50, 700], 4)}
    fields |= {"z2p5_km": np.tile([0.5, np.nan, 5], 4), "vs30_measured": np.arange(12) < 6}
    distance_km = np.array([3.0, 10.0, 120.0])
    together = model.predict(period_s, Situation(6.8, distance_km[:, None], rake_deg=90.0, **fields))
    for index in range(12):
        one = {field: values[index].item() for field, values in fields.items()}
        alone = model.predict(period_s, Situation(6.8, distance_km, rake_deg=90.0, **one))
        assert np.array(together)[..., index] == pytest.approx(np.array(alone))


def test_an_unknown_rupture_takes_the_stated_shape_and_a_site_on_its_footwall():
    filled = find_model("campbell2014").completed(Situation(6.0, np.array([2.0, 20.0]), 400.0, 90.0, 10.0))
    width_km = 10 ** (-1.61 + 0.41 * 6)  # Wells and Coppersmith (1994), reverse
    top_km = 10 - 0.6 * width_km * math.sin(math.radians(35))
    assert (filled.dip_deg, filled.width_km, filled.top_km) == pytest.approx((35, width_km, top_km))
    assert filled.rjb_km == pytest.approx([0, math.sqrt(400 - top_km**2)])
    assert (filled.rx_km < 0).all()
    assert filled.z2p5_km == pytest.approx(math.exp(7.089 - 1.144 * math.log(400)))


@pytest.mark.parametrize(
    ("text", "field", "value"),
    [
        ("chiou2014 z1=900", "z1_m", 900.0),
        ("boore2014 z1=900", "z1_m", 900.0),
        ("campbell2014 z2p5=6.5", "z2p5_km", 6.5),
        ("abrahamson2014 vs30=measured", "vs30_measured", True),
    ],
)
def test_an_option_stands_for_what_the_site_does_not_state(text, field, value):
    model, plain = find_model(str(find_model(text))), find_model(text.split()[0])
    situation = Situation(7.0, np.array([20.0]), 300.0)
    stated = find_model("boore2014 basin=california") if plain.id == "boore2014" else plain
    found = np.array(model.predict(1.0, situation))
    assert found == pytest.approx(np.array(stated.predict(1.0, replace(situation, **{field: value}))))
    assert found != pytest.approx(np.array(plain.predict(1.0, situation)), abs=0.002)


def test_a_sites_own_basin_depth_outranks_the_option():
    situation = Situation(7.0, np.array([20.0, 20.0]), z1_m=np.array([40.0, np.nan]))
    assert find_model("chiou2014 z1=900").completed(situation).z1_m.tolist() == [40, 900]


@pytest.mark.parametrize(
    ("name", "options", "same"),
    [
        ("BooreEtAl2014", {"region": "CAL"}, "BooreEtAl2014CaliforniaBasin"),
        ("ChiouYoungs2014", {"region": "JPN"}, "ChiouYoungs2014Japan"),
        ("AbrahamsonEtAl2014", {"region": "TWN"}, "AbrahamsonEtAl2014RegTWN"),
        ("CampbellBozorgnia2014", {"SJ": "true"}, "CampbellBozorgnia2014JapanSite"),
    ],
)
def test_openquakes_regions_are_read_and_others_refused(name, options, same):
    assert str(find_openquake_model(name, options)) == str(find_openquake_model(same, {}))
    with pytest.raises(InputError):
        find_openquake_model(name, dict.fromkeys(options, "MARS"))


@pytest.mark.parametrize("name", ["chiou2008", "chiou2014"])
def test_a_rupture_below_those_of_the_records_is_warned_of(name):
    """Their motion grows without limit with the depth of the rupture's top."""
    model, situation = find_model(name), Situation(6.0, np.array([70.0]))
    assert not list(model.cautions(situation))
    (caution,) = model.cautions(replace(situation, depth_km=60.0))
    assert "20 km" in caution and isinstance(caution, Grave)
