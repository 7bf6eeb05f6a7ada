"""The search for the critical circle, against closed forms, published slopes and brute force."""

import numpy as np
import pytest

from sismo.core.errors import InputError
from sismo.core.slopes.sections import BISHOP, METHODS, MORGENSTERN_PRICE, Layer, Section, analyse


def slope(height, run, *material, flat=None, **options):
    flat = flat or 3 * height
    distance = np.cumsum([0, flat, run, flat])
    return Section(distance, [height, height, 0, 0], [Layer(height, *material)], **options)


def results(analysis):
    return analysis.static.safety_factor, analysis.pseudo_static.safety_factor, analysis.critical_acceleration_g


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("angle_deg", "ru"), [(10, 0.4), (20, 0.25), (30, 0), (50, 0)])
def test_a_cohesionless_slope_is_an_infinite_slope(method, angle_deg, ru):
    sin, cos, friction = np.sin(np.radians(angle_deg)), np.cos(np.radians(angle_deg)), np.tan(np.radians(35))
    factors = [(cos - k * sin - ru / cos) * friction / (sin + k * cos) for k in (0, 0.15)]
    yielding = max(((cos - ru / cos) * friction - sin) / (cos + sin * friction), 0)  # tan(φ - β) when dry
    analysis = analyse(slope(20, 20 * cos / sin, 19, 0, 35, ru), method, 0.15)
    assert results(analysis) == pytest.approx([*factors, yielding], rel=0.002)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("angle_deg", "number"), [(89.99, 3.83), (75, 4.57), (60, 5.24)])
def test_taylors_stability_numbers(method, angle_deg, number):
    section = slope(10, 10 / np.tan(np.radians(angle_deg)), 20, 200 / number, 0)
    assert analyse(section, method).static.safety_factor == pytest.approx(1, rel=0.005)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("section", "expected"),
    [(slope(10, 20, 20, 3, 19.6), 0.987), (slope(20, 30, 18.82, 41.65, 15), 1.404)],
    ids=["ACADS 1(a), by Slide", "Arai and Tagyo's first, by XSLOPE"],
)
def test_published_slopes(method, section, expected):
    """Bishop's factors, from XSLOPE's verification pages."""
    assert analyse(section, method).static.safety_factor == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(("ru", "expected_g"), [(0, 0.432), (0.5, 0.132)])
def test_loukidis_critical_accelerations(ru, expected_g):
    """Loukidis, Bandini and Salgado (2003), example 1, as XSLOPE's verification quotes it."""
    analysis = analyse(slope(25, 75, 20, 25, 30, ru))
    assert analysis.critical_acceleration_g == pytest.approx(expected_g, abs=0.002)
    assert analysis.yield_surface.method == MORGENSTERN_PRICE


def random_section(seed):
    """Synthetic: two slopes that may face either way, a thin weak layer and a water table."""
    random = np.random.default_rng(seed)
    heights = random.uniform(5, 30, 2)
    runs = heights / np.tan(np.radians(random.uniform(20, 80, 2)))
    distance = np.cumsum([0, 60, runs[0], random.uniform(5, 40), runs[1], 60])
    ground = np.cumsum([700, 0, heights[0], 0, heights[1] * random.choice([-1, 1]), 0])
    weak = random.uniform(ground.min() - 3, ground.max() - 3)
    upper, lower = ((random.uniform(17, 23), random.uniform(20, 80), random.uniform(20, 40)) for _ in range(2))
    layers = [Layer(800, *upper), Layer(weak, 19, 5, 14), Layer(weak - 1, *lower)]
    return Section(distance, ground, layers, water_table_m=ground.min() + 2)


def plain_bishop(section, centre_x, centre_z, radius, left, right, coefficient, count):
    """The textbook's iteration on thin slices of one width, sharing nothing with the product."""
    width = (right - left) / count
    x = left + width * (np.arange(count) + 0.5)
    top, base = np.interp(x, section.distance_m, section.ground_m), centre_z - np.sqrt(radius**2 - (x - centre_x) ** 2)
    weight = moment = cohesion = friction = 0
    for layer, floor in zip(section.layers, [*(layer.top_m for layer in section.layers[1:]), -np.inf]):
        high, low = np.clip(top, floor, layer.top_m), np.clip(base, floor, layer.top_m)
        part = layer.unit_weight_kn_m3 * (high - low) * width
        weight, moment = weight + part, moment + part * (centre_z - (high + low) / 2)
        cohesion = np.where(base < layer.top_m, layer.cohesion_kpa, cohesion)
        friction = np.where(base < layer.top_m, np.tan(np.radians(layer.friction_deg)), friction)
    water = 9.81 * np.maximum(np.minimum(top, section.water_table_m) - base, 0) * width
    sin = (centre_x - x) / radius
    sin = sin * np.sign((weight * sin).sum(-1, keepdims=True))
    driving = (weight * sin + coefficient * moment / radius).sum(-1, keepdims=True)
    factor, cos = 3, np.sqrt(1 - sin**2)
    for _ in range(40):
        divisor = cos + sin * friction / factor
        factor = ((cohesion * width + (weight - water) * friction) / divisor).sum(-1, keepdims=True) / driving
    return np.where((top >= base - 1e-6).all(-1) & (divisor > 0).all(-1), factor[..., 0], np.inf)


@pytest.mark.parametrize("seed", range(4))
def test_no_random_circle_is_worse_than_the_critical_one(seed):
    section, random = random_section(seed), np.random.default_rng(seed)
    critical = analyse(section, BISHOP, 0.1).pseudo_static
    again = plain_bishop(section, *critical.centre, critical.radius, *critical.distance_m[[0, -1]], 0.1, 50_000)
    assert critical.safety_factor == pytest.approx(again, rel=0.005)

    left, right = np.sort(random.uniform(30, section.distance_m[-1] - 30, (2, 5000, 1)), axis=0)
    left_z, right_z = (np.interp(x, section.distance_m, section.ground_m) for x in (left, right))
    centre_z = np.maximum(left_z, right_z) + (right - left) * random.exponential(0.5, left.shape)
    centre_x = (left + right) / 2 - (centre_z - (left_z + right_z) / 2) * (right_z - left_z) / (right - left)
    radius = np.hypot(centre_x - left, centre_z - left_z)
    with np.errstate(all="ignore"):
        factors = plain_bishop(section, centre_x, centre_z, radius, left, right, 0.1, 50)
    best = np.argsort(factors)[:20]
    finer = plain_bishop(section, centre_x[best], centre_z[best], radius[best], left[best], right[best], 0.1, 5000)
    assert critical.safety_factor <= finer.min() < 1.5 * critical.safety_factor


@pytest.mark.parametrize("method", METHODS)
def test_a_line_drawn_the_other_way_gives_the_very_same(method):
    section = random_section(5)
    length = section.distance_m[-1]
    reverse = Section(length - section.distance_m[::-1], section.ground_m[::-1], section.layers, section.water_table_m)
    forth, back = analyse(section, method, 0.1, 500), analyse(reverse, method, 0.1, 500)
    assert results(forth) == results(back)
    assert forth.static.direction == -back.static.direction
    assert forth.static.distance_m == pytest.approx(length - back.static.distance_m[::-1])


def test_flat_ends_and_the_spacing_of_points_hardly_matter():
    short, long = slope(20, 25, 20, 30, 28), slope(20, 25, 20, 30, 28, flat=3000)
    dense = Section(np.arange(0, 145, 0.25), np.interp(np.arange(0, 145, 0.25), [60, 85], [20, 0]), short.layers)
    expected = results(analyse(short, BISHOP, 0.1))
    for section in (long, dense):
        assert results(analyse(section, BISHOP, 0.1)) == pytest.approx(expected, rel=0.001)


def test_a_low_bank_is_found_beside_a_long_hillside():
    bank = slope(4, 1, 20, 10, 30)
    both = Section([0, 900, 1000, 1001, 1100], [154, 4, 4, 0, 0], bank.layers)
    expected = analyse(bank, BISHOP).static.safety_factor
    assert analyse(both, BISHOP).static.safety_factor == pytest.approx(expected, rel=0.002)


def test_a_cliff_with_no_admissible_solution_gets_bishops_factor_and_says_so():
    cliff = slope(65, 15, 21, 150, 40)
    critical = analyse(cliff).static
    assert critical.method == BISHOP
    assert critical.has_tension
    assert critical.safety_factor == pytest.approx(analyse(cliff, BISHOP).static.safety_factor, rel=1e-4)


def test_a_circle_cut_short_by_the_line_says_so():
    assert analyse(slope(20, 25, 20, 30, 28, flat=1), BISHOP).static.touches_end
    assert not analyse(slope(20, 25, 20, 30, 28), BISHOP).static.touches_end


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Section([0, 50], [3, 3], [Layer(3, 20, 10, 30)]), "flat"),
        (lambda: Section([0, 50], [3, np.nan], [Layer(3, 20, 10, 30)]), "no elevation"),
        (lambda: Section([0, 50], [9, 0], [Layer(3, 20, 10, 30), Layer(9, 20, 10, 30)]), "top of layer 2"),
        (lambda: slope(10, 20, 20, 0, 0), "Layer 1 has no strength"),
        (lambda: slope(10, 20, 20, 5, 30, 25), "ru of 25"),
        (lambda: slope(10, 20, 20, 5, 30, support_kpa=20, support_range_m=(700, 750)), "no face"),
        (lambda: Section([0, 10], [10, 0], [Layer(10, 1e-12, 10, 30)], support_kpa=50), "did not converge"),
    ],
)
def test_bad_input_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        analyse(make(), trials=200)
