"""The depths and planes of a source's ruptures, from its fields."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

from ..errors import InputError
from ..files.text import fold
from ..language import tr
from ..motion.model import MECHANISM_RAKES
from ..motion.scaling import usual_dip_deg
from .source_fields import Row, to_number, weighted, within
from .sources import Plane

_MECHANISMS = MECHANISM_RAKES | {
    "reverse": 90.0,
    "inversa": 90.0,
    "inverso": 90.0,
    "strikeslip": 0.0,
    "desgarre": 0.0,
    "ss": 0.0,
    "nf": -90.0,
    "tf": 90.0,
}
_SIDEWAYS = dict.fromkeys(("sinistral", "sinestral", "left"), 0.0) | dict.fromkeys(("dextral", "right"), 180.0)
_FILLER = {"lateral", "transform", "subduction", "blind"}
_DEFAULT_DEPTH_KM = 10.0


def read_layer_km(row: Row, default_lower_km: float | None) -> tuple[float, float]:
    upper_km, lower_km = row.number("upper_km", 0.0), row.number("lower_km", default_lower_km)
    if lower_km <= upper_km:
        raise InputError(tr("“lower_km” must be deeper than “upper_km”."))
    return upper_km, lower_km


def median_km(depths_km: Sequence[tuple[float, float]]) -> float:
    """Of depths and their weights. Of two middle depths it is the shallower, though the weights are rounded."""
    rising = sorted(depths_km)
    reached = list(accumulate(weight for _, weight in rising))
    return next(depth_km for (depth_km, _), weight in zip(rising, reached) if weight >= 0.49999 * reached[-1])


def read_depths_km(row: Row) -> tuple[tuple[float, float], ...]:
    if row.text("depths"):
        depths_km = tuple((within("depth_km", to_number(text)), weight) for text, weight in weighted(row, "depths"))
        # “Zone recurrence” writes their median beside them.
        if row.has("depth_km") and not math.isclose(row.number("depth_km"), median_km(depths_km), abs_tol=1e-3):
            row.assume(tr("Sources with both “depths” and “depth_km” use “depths”."))
        return depths_km
    if row.has("depth_km"):
        return ((row.number("depth_km"), 1.0),)
    if row.has("lower_km") or row.has("upper_km"):
        row.assume(tr("Sources without “depth_km” have their earthquakes in the middle of their layer."))
        return ((sum(read_layer_km(row, row.number("upper_km", 0.0) + 20)) / 2, 1.0),)
    row.assume(tr("Sources without “depth_km” are taken as {depth:g} km deep.").format(depth=_DEFAULT_DEPTH_KM))
    return ((_DEFAULT_DEPTH_KM, 1.0),)


def read_hypocentres(row: Row) -> tuple[tuple[tuple[float, float], ...], tuple[float, float]]:
    """The depths and weights of a zone or a point, and the layer that its ruptures stay in."""
    depths_km = read_depths_km(row)
    deepest_km = max(depths_km)[0]
    layer_km = read_layer_km(row, max(20.0, 2 * deepest_km, row.number("upper_km", 0.0) + 10))
    if min(depths_km)[0] < layer_km[0] or deepest_km > layer_km[1]:
        raise InputError(tr("its depths must lie between “upper_km” and “lower_km”."))
    return depths_km, layer_km


def read_planes(row: Row) -> tuple[Plane, ...]:
    if row.text("planes"):
        return tuple(_plane(text, weight) for text, weight in weighted(row, "planes"))
    if row.has("rake"):
        rakes = [(_signed(row.number("rake")), 1.0)]
    elif row.text("mechanism"):
        rakes = [(_rake(text), weight) for text, weight in weighted(row, "mechanism")]
    else:
        row.assume(tr("Sources without a “mechanism” are taken as strike-slip."))
        rakes = [(0.0, 1.0)]
    strike_deg = row.number("strike") if row.has("strike") else None
    return tuple(Plane(strike_deg, row.number("dip", usual_dip_deg(rake)), rake, weight) for rake, weight in rakes)


def _plane(text: str, weight: float) -> Plane:
    angles = text.split("/")
    if len(angles) != 3:
        raise InputError(tr("“planes” must list strike/dip/rake=weight, as in 10/90/0=0.7; 100/45/90=0.3."))
    strike, dip, rake = (within(field, to_number(angle)) for field, angle in zip(("strike", "dip", "rake"), angles))
    return Plane(strike, dip, _signed(rake), weight)


def _rake(mechanism: str) -> float:
    """An oblique mechanism, such as ``Dextral-Reverse``, lies halfway between its two parts."""
    if fold(mechanism) in _MECHANISMS:
        return _MECHANISMS[fold(mechanism)]
    words = [word for word in fold(mechanism).split("_") if word not in _FILLER]
    along = [_SIDEWAYS[word] for word in words if word in _SIDEWAYS]
    down = [_MECHANISMS[word] for word in words if _MECHANISMS.get(word)]
    if not words or len(along) > 1 or len(down) > 1 or len(along + down) < len(words):
        raise InputError(
            tr("“{mechanism}” is not a mechanism. Use strike_slip, normal or thrust.").format(mechanism=mechanism)
        )
    return math.copysign((along[0] + 90) / 2, down[0]) if along and down else (along + down)[0]


def _signed(rake_deg: float) -> float:
    return rake_deg - 360 if rake_deg > 180 else rake_deg
