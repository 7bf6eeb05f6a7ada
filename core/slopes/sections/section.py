"""A cross-section as the user gives it: the ground, its horizontal layers, its water and its support."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...language import tr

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
            raise InputError(tr("The water table is not a number. Give an elevation in metres, or none."))
        if not 0 <= self.support_kpa < np.inf:
            message = tr("The support pressure is {value:g} kPa. Give zero or more.")
            raise InputError(message.format(value=self.support_kpa))


def _check_ground(distance_m: np.ndarray, ground_m: np.ndarray) -> None:
    if distance_m.ndim != 1 or distance_m.shape != ground_m.shape or distance_m.size < 2:
        raise InputError(tr("A section needs two points or more, each with a distance and an elevation."))
    if not (np.isfinite(distance_m).all() and np.isfinite(ground_m).all()):
        raise InputError(tr("The section has points with no elevation. Draw the line where there are data."))
    if (np.diff(distance_m) <= 0).any():
        raise InputError(tr("The section's distances must increase. Give a vertical face a width of a millimetre."))
    if np.ptp(ground_m) < LEAST_RELIEF_M:
        raise InputError(tr("The ground is flat along the section. Draw the line across a slope, from crest to toe."))


def _check_layers(layers: Sequence[Layer]) -> None:
    if not layers:
        raise InputError(tr("The section has no layers. Give at least one."))
    for number, layer in enumerate(layers, 1):
        if number > 1 and not -np.inf < layer.top_m < layers[number - 2].top_m:
            message = tr(
                "The top of layer {number}, {top:g} m, is not below that of the layer before it, {above:g} m. "
                "List the layers from the top down, by elevation."
            )
            raise InputError(message.format(number=number, top=layer.top_m, above=layers[number - 2].top_m))
        fault = _fault_of(layer)
        if fault:
            raise InputError(fault.format(number=number, **vars(layer)))


def _fault_of(layer: Layer) -> str | None:
    if not 0 < layer.unit_weight_kn_m3 < np.inf:
        return tr("Layer {number} has a unit weight of {unit_weight_kn_m3:g} kN/m³. Give more than zero.")
    if not 0 <= layer.cohesion_kpa < np.inf:
        return tr("Layer {number} has a cohesion of {cohesion_kpa:g} kPa. Give zero or more.")
    if not 0 <= layer.friction_deg < 90:
        return tr("Layer {number} has a friction angle of {friction_deg:g}°. Give from 0 to under 90.")
    if not 0 <= layer.ru < 1:
        return tr("Layer {number} has an ru of {ru:g}. Give from 0 to under 1.")
    if layer.cohesion_kpa == layer.friction_deg == 0:
        return tr("Layer {number} has no strength. Give a cohesion or a friction angle.")
    return None
