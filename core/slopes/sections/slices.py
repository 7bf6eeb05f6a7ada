"""The slices above each trial circle, and the loads on them, for a metre of slope."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..infinite_slope import WATER_KN_M3
from .circles import Circles
from .profile import Profile

STEPS = 30
GRAZE_M = 1e-8  # an arc that touches a boundary stays above it, whatever the rounding


@dataclass(frozen=True)
class Slices:
    """Arrays of (circles, slices), but for the moments, of (circles, 1). Forces are in kN; moments are over the radius.

    The base's angle α is positive where it descends to the right.
    """

    sin: np.ndarray
    cos: np.ndarray
    tan_friction: np.ndarray
    cohesion: np.ndarray  # (c - u tan φ) times the base's length
    weight: np.ndarray
    down: np.ndarray  # the weight and the support
    right: np.ndarray  # the support
    arm: np.ndarray  # of the base's shear about the centre
    half_sine: np.ndarray  # at the edges: (circles, slices + 1)
    static_moment: np.ndarray
    seismic_moment: np.ndarray  # under 1 g

    def take(self, rows: np.ndarray) -> Slices:
        """Those of some circles."""
        return Slices(**{name: values[rows] for name, values in vars(self).items()})


def cut(profile: Profile, circles: Circles, steps: int = STEPS) -> Slices:
    """Slices with straight bases, each base in one layer, so that the factor varies smoothly with the circle."""
    x = _edges(profile, circles, steps)
    z = circles.height(x)
    width, drop = np.diff(x), -np.diff(z)
    base_x, base_z = (x[:, 1:] + x[:, :-1]) / 2, (z[:, 1:] + z[:, :-1]) / 2
    real = width > 1e-9 * (circles.exit_x - circles.entry_x)
    length = np.sqrt(width**2 + drop**2)
    divisor = np.where(real, length, 1)
    # By the arc and not its chord, which lies on the boundary itself where the arc only dips into a layer.
    layer = profile.layer_at(circles.height(base_x) + GRAZE_M)
    tan_friction = profile.tan_friction[layer] * real

    to_ground, to_ground_moment, *support = profile.loads_between(x)
    to_base, to_base_moment = profile.column(z[:, :-1], z[:, 1:], layer)
    weight = np.maximum(to_ground - to_base * width, 0) * real
    seismic_moment = (weight * circles.centre_z - (to_ground_moment - to_base_moment * width)) * real
    right, down, moment = support or [np.zeros_like(weight)] * 3
    static_moment = weight * (circles.centre_x - base_x) + moment + down * circles.centre_x + right * circles.centre_z
    pore_kpa = _pore_pressure(profile, base_x, base_z, layer, weight / np.where(real, width, 1))
    return Slices(
        sin=drop / divisor * real,
        cos=np.where(real, width / divisor, 1),
        tan_friction=tan_friction,
        cohesion=(profile.cohesion[layer] - pore_kpa * tan_friction) * length * real,
        weight=weight,
        down=weight + down * real,
        right=right * real,
        arm=np.sqrt(1 - (length / (2 * circles.radius)) ** 2),
        half_sine=np.sin(np.pi * (x - circles.entry_x) / (circles.exit_x - circles.entry_x)),
        static_moment=static_moment.sum(axis=1, keepdims=True) / circles.radius,
        seismic_moment=seismic_moment.sum(axis=1, keepdims=True) / circles.radius,
    )


def _edges(profile: Profile, circles: Circles, steps: int) -> np.ndarray:
    """Equal steps of arc, cut again at the ground's corners and where the arc changes layer; spare edges coincide."""
    reach = np.sqrt(np.maximum(circles.radius**2 - (circles.centre_z - profile.boundaries) ** 2, 0))
    reach[reach == 0] = np.inf
    corners = np.tile(profile.corners_x, (len(reach), 1))
    cuts = np.hstack([circles.centre_x - reach, circles.centre_x + reach, corners])
    inside = (cuts > circles.entry_x) & (cuts < circles.exit_x)
    cuts = np.sort(np.where(inside, cuts, circles.exit_x))[:, : inside.sum(axis=1).max(initial=0)]
    return np.sort(np.hstack([circles.entry_x, circles.spaced_x(steps)[:, 1:-1], circles.exit_x, cuts]))


def _pore_pressure(
    profile: Profile, x: np.ndarray, z: np.ndarray, layer: np.ndarray, overburden_kpa: np.ndarray
) -> np.ndarray:
    pressure = profile.ru[layer] * overburden_kpa
    if profile.section.water_table_m is None:
        return pressure
    head = np.minimum(profile.section.water_table_m - profile.datum_m, profile.ground(x)) - z
    return np.clip(WATER_KN_M3 * head, pressure, overburden_kpa)
