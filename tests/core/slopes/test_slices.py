"""Given circles: published factors, closed forms, and the statics of a solution."""

import numpy as np
import pytest

from sismo.core.slopes.sections import BISHOP, METHODS, MORGENSTERN_PRICE, Layer, Section
from sismo.core.slopes.sections.circles import Circles
from sismo.core.slopes.sections.equilibrium import solve
from sismo.core.slopes.sections.profile import Profile
from sismo.core.slopes.sections.slices import cut

# Fredlund and Krahn (1977), in feet and pounds, which serve as well as any consistent units.
DISTANCE, GROUND = [0, 60, 140, 170], [60, 60, 20, 20]


def sliced(layers, radius=80.0, **options):
    profile = Profile(Section(DISTANCE, GROUND, layers, **options), mirrored=False)
    ends = 120 - np.sqrt(radius**2 - 30**2), 120 + np.sqrt(radius**2 - 70**2)
    return cut(profile, Circles(*(np.array([[value]]) for value in (*ends, 120.0, 90 - profile.datum_m, radius))))


@pytest.mark.parametrize(
    ("method", "ru", "coefficient", "expected"),
    [
        (BISHOP, 0, 0, 2.076),  # these three by a separate program
        (BISHOP, 0.25, 0, 1.759),
        (BISHOP, 0, 0.15, 1.522),
        (BISHOP, 0.25, 0, 1.766),  # these two as other programs quote the paper
        (MORGENSTERN_PRICE, 0.25, 0, 1.764),
    ],
)
def test_fredlund_and_krahns_circle(method, ru, coefficient, expected):
    solution = solve(sliced([Layer(60, 120, 600, 20, ru)]), method, coefficient)
    assert solution.value[0] == pytest.approx(expected, rel=0.005)
    assert np.isfinite(solution.shear_ratio[0]) == (method == MORGENSTERN_PRICE)


@pytest.mark.parametrize("method", METHODS)
def test_the_yield_coefficient_makes_the_factor_one(method):
    slices = sliced([Layer(60, 120, 600, 20, 0.25)])
    assert solve(slices, method, solve(slices, method, None).value[0]).value[0] == pytest.approx(1, abs=1e-4)


def test_morgenstern_and_prices_solution_balances_every_slice():
    """Each slice's two force equations, solved afresh for its normal force and its thrust."""
    slices = sliced([Layer(60, 110, 300, 30), Layer(35, 125, 600, 15, 0.2)], support_kpa=200)
    solution = solve(slices, MORGENSTERN_PRICE, 0.1)
    factor, tilt = solution.value[0], solution.shear_ratio[0] * slices.half_sine[0]
    thrust = moment = 0
    for at, (sin, cos) in enumerate(zip(slices.sin[0], slices.cos[0])):
        cohesion, friction = slices.cohesion[0, at] / factor, slices.tan_friction[0, at] / factor
        right = thrust + slices.right[0, at] + 0.1 * slices.weight[0, at] - cohesion * cos
        down = thrust * tilt[at] + slices.down[0, at] - cohesion * sin
        normal, thrust = np.linalg.solve(
            [[friction * cos - sin, 1], [cos + friction * sin, tilt[at + 1]]], [right, down]
        )
        moment += (cohesion + normal * friction) * slices.arm[0, at]
    assert abs(thrust) < 1e-5 * slices.weight.sum()
    assert moment == pytest.approx((slices.static_moment + 0.1 * slices.seismic_moment).item(), rel=1e-5)


def test_a_supports_force_and_moment_are_those_of_statics():
    layers = [Layer(60, 120, 600, 20)]
    bare, held = sliced(layers), sliced(layers, support_kpa=100, support_range_m=(30, 50))
    # The face from (80, 50) to (120, 30): its resultant acts at (100, 40), 20 left of the centre and 50 below it.
    assert held.right.sum() == pytest.approx(-100 * 20)
    assert (held.down - held.weight).sum() == pytest.approx(100 * 40)
    assert (held.static_moment - bare.static_moment).item() * 80 == pytest.approx(4000 * 20 - 2000 * 50, rel=0.02)


def test_a_water_table_at_the_ground_is_an_ru_of_water_over_soil():
    flooded = solve(sliced([Layer(60, 20, 100, 20)], water_table_m=500), BISHOP, 0).value
    assert flooded == pytest.approx(solve(sliced([Layer(60, 20, 100, 20, 9.81 / 20)]), BISHOP, 0).value, rel=1e-6)


def test_the_factor_has_no_jumps_as_a_circle_crosses_a_weak_layer():
    layers = [Layer(60, 120, 600, 20), Layer(16, 120, 0, 10), Layer(15, 120, 600, 20)]
    factors = [solve(sliced(layers, radius), BISHOP, 0).value[0] for radius in np.linspace(76, 80, 100)]
    assert np.abs(np.diff(factors, 2)).max() < 5e-4
