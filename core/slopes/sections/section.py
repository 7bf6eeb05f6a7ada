"""A cross-section as the user gives it: the ground, its horizontal layers, its water and its support."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError

LEAST_RELIEF_M = 0.01


@dataclass(frozen=True)
class Layer:
    """A Mohr-Coulomb material from the elevation `top_m` down to the next layer.

    The first layer also fills any ground above its top, and the last has no bottom.
    `ru` is the pore pressure over the total vertical stress.
    """

    top_m: float
    unit_weight_kn_m3: float
    cohesion_kpa: float
    friction_deg: float
    ru: float = 0.0


@dataclass(frozen=True, eq=False)
class Section:
    """The ground's elevation at increasing distances, and its layers from the top down.

    `water_table_m` is an elevation, clipped to the ground: no water stands on the slope. Where `ru` applies too, the
    greater pressure holds. `support_kpa` presses normally on the ground that is steeper than `profile.FACE_DEG`,
    between the two elevations of `support_range_m` if they are given.
    """

    distance_m: np.ndarray
    ground_m: np.ndarray
    layers: Sequence[Layer]
    water_table_m: float | None = None
    support_kpa: float = 0.0
    support_range_m: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "distance_m", np.asarray(self.distance_m, float))
        object.__setattr__(self, "ground_m", np.asarray(self.ground_m, float))
        _check_ground(self.distance_m, self.ground_m)
        _check_layers(self.layers)
        if self.water_table_m is not None and not np.isfinite(self.water_table_m):
            raise InputError(f"The water table is at {self.water_table_m}. Give an elevation in metres, or none.")
        if not 0 <= self.support_kpa < np.inf:
            raise InputError(f"The support pressure is {self.support_kpa:g} kPa. Give zero or more.")


def _check_ground(distance_m: np.ndarray, ground_m: np.ndarray) -> None:
    if distance_m.ndim != 1 or distance_m.shape != ground_m.shape or distance_m.size < 2:
        raise InputError("A section needs two points or more, each with a distance and an elevation.")
    if not (np.isfinite(distance_m).all() and np.isfinite(ground_m).all()):
        raise InputError("The section has points with no elevation. Draw the line where the elevation model has data.")
    if (np.diff(distance_m) <= 0).any():
        raise InputError("The section's distances must increase. Give a vertical face a width of a millimetre.")
    if np.ptp(ground_m) < LEAST_RELIEF_M:
        raise InputError("The ground is flat along the section. Draw the line across a slope, from crest to toe.")


def _check_layers(layers: Sequence[Layer]) -> None:
    if not layers:
        raise InputError("The section has no layers. Give at least one.")
    for number, layer in enumerate(layers, 1):
        if number > 1 and not -np.inf < layer.top_m < layers[number - 2].top_m:
            raise InputError(
                f"The top of layer {number}, {layer.top_m:g} m, is not below that of the layer before it, "
                f"{layers[number - 2].top_m:g} m. List the layers from the top down, by elevation."
            )
        for valid, found, remedy in (
            (0 < layer.unit_weight_kn_m3 < np.inf, f"a unit weight of {layer.unit_weight_kn_m3:g}", "more than zero"),
            (0 <= layer.cohesion_kpa < np.inf, f"a cohesion of {layer.cohesion_kpa:g} kPa", "zero or more"),
            (0 <= layer.friction_deg < 90, f"a friction angle of {layer.friction_deg:g}°", "from 0 to under 90"),
            (0 <= layer.ru < 1, f"an ru of {layer.ru:g}", "from 0 to under 1"),
            (layer.cohesion_kpa > 0 or layer.friction_deg > 0, "no strength", "a cohesion or a friction angle"),
        ):
            if not valid:
                raise InputError(f"Layer {number} has {found}. Give {remedy}.")
