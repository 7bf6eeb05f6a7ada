import numpy as np
import pytest
from hypothesis import given, strategies as st

from sismo.core.errors import Grave
from sismo.core.slopes.infinite_slope import Layer
from sismo.core.slopes.profile import Profile, warn_of_direction
from sismo.core.slopes.sliding import slide_cm


@given(st.floats(0.1, 0.95), st.floats(0.2, 2), st.integers(0, 3000))
def test_a_rectangular_pulse_slides_as_newmark_1965_derived(ratio, seconds, tail):
    pulse = np.concatenate([[0], np.full(round(seconds * 1000), 300.0), np.zeros(tail + 1)])
    speed = 300 * round(seconds * 1000) / 1000
    assert slide_cm(pulse, 0.001, 300 * ratio) == pytest.approx(speed**2 / (2 * 300 * ratio) * (1 - ratio), rel=0.01)


@given(st.floats(5, 60), st.floats(0, 80), st.floats(10, 45), st.floats(0, 1))
def test_forces_on_a_slice_and_the_acceleration_that_balances_them(slope, cohesion, friction, saturation):
    layer, angle = Layer(cohesion, friction, 20, 3, saturation), np.radians(slope)
    weight, base = 20 * 3, 1 / np.cos(angle)  # of a slice one metre wide
    normal = weight * (np.cos(angle) - 0.1 * np.sin(angle)) - 9.81 * saturation * 3 * np.cos(angle) ** 2 * base
    expected = (cohesion * base + normal * np.tan(np.radians(friction))) / (
        weight * (np.sin(angle) + 0.1 * np.cos(angle))
    )
    assert layer.safety_factor(np.tan(angle), 0.1) == pytest.approx(expected)
    critical = layer.critical_acceleration_g(np.tan(angle))
    assert layer.safety_factor(np.tan(angle), critical) == pytest.approx(min(1, layer.safety_factor(np.tan(angle))))


def test_a_line_across_the_fall_line_is_a_grave_doubt():
    """A plane that falls as much across the line as along it is crossed at 45°, and looks 29 % gentler."""
    distance_m, warnings = np.arange(101.0), []
    positions_km = np.outer(distance_m / 1000, [1, 0, 0])
    warn_of_direction(
        Profile(distance_m, -0.5 * distance_m, positions_km, np.full(101, 0.5), 1), 0, 100, warnings.append
    )
    assert [type(warning) for warning in warnings] == [Grave] and "45° off" in warnings[0]
