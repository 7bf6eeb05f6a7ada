import numpy as np
import pytest

from sismo.reports import ramps
from sismo.reports.scales import scale_of


def channels(colour):
    return np.array(list(bytes.fromhex(colour[1:])))


@pytest.mark.parametrize(
    ("name", "unit", "ramp"),
    [
        ("PGA, 475 yr", "g", ramps.ACCELERATION),
        ("pgh_gal", "", ramps.ACCELERATION),
        ("sa_0p3_g", "", ramps.ACCELERATION),
        ("Aceleración máxima (cm/s²)", "", ramps.ACCELERATION),
        ("PGV, 475 yr", "cm/s", ramps.VELOCITY),
        ("pgv_cms", "", ramps.VELOCITY),
        ("pgd_cm", "", ramps.DISPLACEMENT),
        ("arias_cms", "", ramps.ARIAS),
        ("Intensidad de Arias (m/s)", "", ramps.ARIAS),
        ("duration_s", "", ramps.DURATION),
        ("mmi", "MCS", ramps.INTENSITY),
        ("mmi", "", ramps.INTENSITY),
        ("mmi, sigma", "MMI", ramps.SIGMA_INTENSITY),
        ("pga_gal, sigma", "ln", ramps.SIGMA_LN),
        ("sigma_ln", "", ramps.SIGMA_LN),
        ("SA(1)", "factor", ramps.AMPLIFICATION),
        ("Periodo del sitio", "s", ramps.PERIOD),
        ("Period (s)", "", ramps.PERIOD),
        ("vs30_ms", "m/s", ramps.VS30),
    ],
)
def test_a_measure_is_found_by_name_and_unit(name, unit, ramp):
    assert scale_of(name, unit).ramp is ramp


@pytest.mark.parametrize(
    ("name", "unit"),
    [("pga", ""), ("depth", "km"), ("vs", "m/s"), ("ln_pga_g", ""), ("Critical acceleration", "g"), ("rain", "mm")],
)
def test_anything_else_is_stretched(name, unit):
    scale = scale_of(name, unit, 3.2, 7.9)
    assert not scale.fixed
    assert scale.ticks() == [3, 4, 5, 6, 7, 8]


def test_the_unit_and_the_range_change_no_colour():
    same = [("g", 0.09), ("gal", 88.26), ("%g", 9), ("m/s2", 0.8826)]
    assert len({scale_of("pga", unit, value / n, value * n).colour(value) for unit, value in same for n in (1, 9)}) == 1


@pytest.mark.parametrize(
    ("name", "unit"),
    [("pga", "g"), ("pga", "gal"), ("pga", "in/s2"), ("arias", "m/s"), ("sigma", "ln"), ("mmi", "MMI"), ("x", "")],
)
def test_stops_and_colormap_give_the_scales_colour_over_any_range(name, unit):
    random = np.random.default_rng(1)
    for low, ratio in zip(10 ** random.uniform(-4, 3, 40), [1, 1.001, *10 ** random.uniform(0, 2.5, 38)]):
        scale = scale_of(name, unit, low, low * ratio)
        at, colours, _ = zip(*scale.stops())
        assert 2 <= len(at) <= 13 and (np.diff(at) > 0).all()
        values = np.geomspace(low, low * ratio, 30)
        expected = np.array([channels(scale.colour(value)) for value in values])
        blended = np.transpose([np.interp(values, at, each) for each in np.transpose(list(map(channels, colours)))])
        colouring = scale.colouring()
        assert np.abs(blended - expected).max() <= 3
        assert np.abs(colouring["cmap"](colouring["norm"](values), bytes=True)[:, :3] - expected).max() <= 3


def test_a_legend_shows_the_part_that_the_map_spans():
    assert scale_of("pga", "gal", 2.3, 38).ticks() == [2, 3, 5, 7, 10, 15, 20, 30, 50]
    assert scale_of("pga", "g", 0.012, 1.4).levels() == [0.02, 0.05, 0.1, 0.2, 0.5, 1]
    assert scale_of("pga", "g", 0, 0.3).stops()[0][2] == "≤ 0.001 g"
    assert [stop[2] for stop in scale_of("vs30", "m/s", 310, 500).stops()] == [
        "300 – 360 m/s",
        "360 – 490 m/s",
        "490 – 620 m/s",
    ]
    assert scale_of("pga", "g", np.inf, -np.inf).stops()


@pytest.mark.parametrize("ramp", [ramps.ACCELERATION, ramps.PERIOD, ramps.SIGMA_LN])
@pytest.mark.parametrize("weights", [(0.2126, 0.7152, 0.0722), (0.28, 0.68, 0.04), (0.11, 0.79, 0.10)])
def test_more_is_darker(ramp, weights):
    """By sRGB's luminance, and by weights that lean to red or to green, as colour-blind eyes do."""
    light = (ramp.channels(np.array(ramp.values)) / 255) ** 2.2 @ weights
    assert (np.diff(light) < 0).all()
