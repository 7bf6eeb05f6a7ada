"""A zone's depth layers, each of one kind of earthquake, and which events belong to which."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError, listing
from ..hazard.source_planes import median_km
from ..language import tr
from ..motion.region_kinds import CRUSTAL, INTERFACE, SLAB, region_kinds

#: Where the crust's and the interface's earthquakes usually end, and where the deep-focus ones begin.
CRUST_KM, INTERFACE_KM, VERY_DEEP_KM = 40.0, 60.0, 300.0
#: No crust is thicker.
THICKEST_CRUST_KM = 70.0
#: Stands for the depth of a shallow event that has none.
USUAL_DEPTH_KM = 10.0
# Agencies print these, 0 or 10, for a shallow event whose depth they could not find.
_FIXED_KM = (33.0, 35.0)
_FEWEST_THRUSTS = 3


@dataclass(frozen=True)
class Layering:
    """`limits_km` of None are the usual ones; with no limit, all depths are pooled. `kinds` go from the top down."""

    limits_km: tuple[float, ...] | None = None
    kinds: tuple[str, ...] = ()

    @property
    def first_limit_km(self) -> float:
        return CRUST_KM if self.limits_km is None else min(self.limits_km, default=math.inf)


class Layer(NamedTuple):
    """An event on a limit belongs to the layer above."""

    top_km: float
    bottom_km: float
    kind: str

    def holds(self, depth_km: float) -> bool:
        return (self.top_km < depth_km or self.top_km == 0) and depth_km <= self.bottom_km


@dataclass(frozen=True)
class OwnDepths:
    """What a zone's fields say of where it lies. NaN is not stated."""

    upper_km: float = math.nan
    lower_km: float = math.nan
    depths_km: tuple[tuple[float, float], ...] = ()  # depth and weight
    region: str = ""

    @property
    def range_km(self) -> tuple[float, float] | None:
        if math.isnan(self.upper_km) and math.isnan(self.lower_km):
            return None
        return float(np.fmax(self.upper_km, 0)), float(np.fmin(self.lower_km, math.inf))

    @property
    def typical_km(self) -> float | None:
        """The depth that tells which layer the zone's own fields describe."""
        if self.depths_km:
            return median_km(self.depths_km)
        if self.range_km is None:
            return None
        upper_km, lower_km = self.range_km
        middle_km = (upper_km + min(lower_km, upper_km + 100)) / 2
        return min(USUAL_DEPTH_KM, middle_km) if upper_km < USUAL_DEPTH_KM else middle_km


def checked_layering(limits_km: Sequence[float] | None, kind_names: Sequence[str]) -> Layering:
    if limits_km is not None and not all(np.diff([0, *limits_km, 800]) > 0):
        raise InputError(tr("DEPTH_LIMITS_KM must rise, between 0 and 800, as in 40; 300. “none” pools all depths."))
    kinds = [region_kinds(name) for name in kind_names]
    if kinds and (limits_km is None or len(kinds) != len(limits_km) + 1 or any(len(kind) != 1 for kind in kinds)):
        raise InputError(
            tr("LAYER_KINDS needs DEPTH_LIMITS_KM, and one more item than it, each one of: {kinds}.").format(
                kinds=listing((CRUSTAL, INTERFACE, SLAB))
            )
        )
    return Layering(None if limits_km is None else tuple(limits_km), tuple(kind[0] for kind in kinds))


def layers_of(layering: Layering, own: OwnDepths, thrusts_below_crust: bool = False) -> list[Layer]:
    """From the surface down. Depth cannot tell an interface from crust, so that takes a region or mechanisms."""
    stated = region_kinds(own.region)
    limits_km = _usual_limits_km(own, thrusts_below_crust) if layering.limits_km is None else layering.limits_km
    spans = list(zip([0.0, *limits_km], [*limits_km, math.inf]))
    if layering.kinds:
        return [Layer(*span, kind) for span, kind in zip(spans, layering.kinds)]
    if not limits_km:
        return [Layer(*spans[0], (*stated, CRUSTAL)[0])]

    def kind(top_km: float, bottom_km: float) -> str:
        if top_km and (bottom_km > THICKEST_CRUST_KM or stated == (SLAB,)):
            return SLAB
        if INTERFACE in stated and (own.typical_km or 0) <= THICKEST_CRUST_KM:
            return INTERFACE if bottom_km > np.fmax(own.upper_km, 0) else CRUSTAL
        return CRUSTAL if not top_km or bottom_km <= CRUST_KM else INTERFACE if thrusts_below_crust else SLAB

    return [Layer(*span, kind(*span)) for span in spans]


def _usual_limits_km(own: OwnDepths, thrusts_below_crust: bool) -> tuple[float, ...]:
    stated, typical_km = region_kinds(own.region), own.typical_km or 0.0
    own_bottom_km = np.nanmax([0, own.lower_km, *(depth_km for depth_km, _ in own.depths_km)])
    if stated == (SLAB,) or typical_km > (THICKEST_CRUST_KM if stated else CRUST_KM):
        return (own.upper_km if 2 * USUAL_DEPTH_KM <= own.upper_km < CRUST_KM else CRUST_KM), VERY_DEEP_KM
    bottom_km = INTERFACE_KM if INTERFACE in stated else CRUST_KM
    if own_bottom_km <= THICKEST_CRUST_KM:
        bottom_km = max(bottom_km, float(own_bottom_km))
    if thrusts_below_crust and bottom_km < INTERFACE_KM:
        return bottom_km, INTERFACE_KM, VERY_DEEP_KM
    return bottom_km, VERY_DEEP_KM


def home_of(layers: Sequence[Layer], own: OwnDepths) -> Layer:
    """The layer that a zone's own fields describe. It is a source even without events."""
    if own.typical_km is not None:
        return next(layer for layer in layers if layer.holds(own.typical_km))
    return next((layer for layer in layers if layer.kind in region_kinds(own.region)), layers[0])


def mostly_thrusts(mechanism: np.ndarray) -> bool | None:
    """None if too few mechanisms are known to tell."""
    known = Counter(name for name in mechanism if name)
    return None if sum(known.values()) < _FEWEST_THRUSTS else known["thrust"] > sum(known.values()) / 2


def has_deep_thrusts(depth_km: np.ndarray, mechanism: np.ndarray) -> bool:
    return bool(mostly_thrusts(mechanism[(depth_km > CRUST_KM) & (depth_km <= INTERFACE_KM)]))


def unmeasured(depth_km: np.ndarray) -> np.ndarray:
    return np.asarray(np.isnan(depth_km) | np.isin(depth_km, (0, USUAL_DEPTH_KM, *_FIXED_KM)))


def placed_km(depth_km: np.ndarray, layers: Sequence[Layer], least_km: float = 0.0) -> np.ndarray:
    """Depths to sort events by. An unmeasured one is shallow, unless it was fixed at that of an interface.

    `least_km` is the shallowest depth that the user kept.
    """
    assumed = unmeasured(depth_km)
    for fixed_km in _FIXED_KM:
        if any(layer.kind == INTERFACE and layer.holds(fixed_km) for layer in layers):
            assumed &= depth_km != fixed_km
    usual_km = min(USUAL_DEPTH_KM, layers[0].bottom_km)
    return np.clip(np.where(assumed, usual_km, depth_km), least_km + 1e-6, 800)


def claims(depth_km: np.ndarray, layers: Sequence[Layer], own: OwnDepths) -> np.ndarray:
    """A zone's right to events at these depths, where zones overlap: from 0, in its own range, to 3."""
    home = home_of(layers, own)
    at_home = (depth_km > home.top_km) & (depth_km <= home.bottom_km)
    if own.range_km:
        return np.select([(depth_km > own.range_km[0]) & (depth_km <= own.range_km[1]), at_home], [0, 1], 3)
    return np.where(at_home, 0, 3 if own.depths_km or region_kinds(own.region) else 2)
