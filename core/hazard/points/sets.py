"""Many point sources, one by one, made into a few `PointSet`s."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...geometry import sphere
from ...motion.scaling import DEFAULT_ASPECT_RATIO
from ..magnitudes import incremental
from ..sources import Plane, PointSet

#: So many points with the same several planes or depths make a set of their own, which need not repeat them.
_LEAST_SHARING = 20


class Point(NamedTuple):
    longitude: float
    latitude: float
    magnitudes: Sequence[float] | np.ndarray  # single ones
    rates: Sequence[float] | np.ndarray  # of each magnitude, a year
    planes: tuple[Plane, ...] = (Plane(None, 90.0, 0.0),)
    depths_km: tuple[tuple[float, float], ...] = ((10.0, 1.0),)  # hypocentral depth and weight
    layer_km: tuple[float, float] = (0.0, 20.0)
    scaling: str = "wells1994"
    aspect_ratio: float = DEFAULT_ASPECT_RATIO
    region: str = ""
    id: str = ""


def point_set(name: str, points: Iterable[Point], **fields: Any) -> list[PointSet]:
    """As few sets as hold the points. Their ids are `name`, then `name-2` and so on. `fields` go to each set."""
    alike = defaultdict(list)
    for point in points:
        several = len(point.planes) * len(point.depths_km) > 1
        alike[point.region, point.scaling, point.aspect_ratio, _geometry(point) if several else None].append(point)
    groups: dict[tuple[Any, ...], list[Point]] = defaultdict(list)
    for (*kind, geometry), members in alike.items():
        groups[(*kind, geometry if len(members) >= _LEAST_SHARING else None)] += members
    return [
        _one_set(f"{name}-{number}" if number > 1 else name, members, fields)
        for number, members in enumerate(groups.values(), 1)
    ]


def set_of_arrays(
    name: str, epicentres: np.ndarray, magnitudes: np.ndarray, rates: np.ndarray, **fields: Any
) -> PointSet:
    """From (points, 3) unit vectors and (points, magnitudes) annual rates. `fields` are those of `PointSet`."""
    total = incremental(np.asarray(magnitudes).tolist(), rates.sum(axis=0).tolist())
    return PointSet(name, total, (epicentres,), rates=rates, **fields)


def _geometry(point: Point) -> tuple[Any, ...]:
    return point.planes, point.depths_km, point.layer_km


def _one_set(name: str, points: list[Point], fields: dict[str, Any]) -> PointSet:
    first = points[0]
    fields = {"region": first.region, "scaling": first.scaling, "aspect_ratio": first.aspect_ratio} | fields
    epicentres = sphere.to_vectors(*np.array([point[:2] for point in points]).T)
    magnitudes, rates = _rate_table(points)
    ids = tuple(point.id for point in points) if any(point.id for point in points) else ()
    if all(_geometry(point) == _geometry(first) for point in points):
        shared = {"planes": first.planes, "depths_km": first.depths_km, "layer_km": first.layer_km}
        return set_of_arrays(name, epicentres, magnitudes, rates, ids=ids, **shared, **fields)
    table = np.array(
        [
            (row, plane.weight * weight, *plane[:3], depth_km, *point.layer_km)
            for row, point in enumerate(points)
            for plane, (depth_km, weight) in product(point.planes, point.depths_km)
        ],
        dtype=float,  # a strike of None becomes NaN
    )
    rows = table[:, 0].astype(int)
    rates = rates[rows] * table[:, 1:2]
    own = own_geometry(table[:, 2:5], table[:, 5:], rates.sum(axis=1))
    ids = tuple(ids[row] for row in rows) if ids else ()
    return set_of_arrays(name, epicentres[rows], magnitudes, rates, ids=ids, **own, **fields)


def own_geometry(planes: np.ndarray, depths_km: np.ndarray, rates: np.ndarray) -> dict[str, Any]:
    """The fields of a set whose points have their own planes and depths, with shared ones that sum them up."""
    shares = rates / rates.sum() if rates.sum() > 0 else np.full(len(rates), 1 / len(rates))
    strike_deg, dip_deg, rake_deg = planes[shares.argmax()].tolist()
    bands = np.unique(depths_km[:, 0] // 10, return_inverse=True)[1]
    weights, moments = np.bincount(bands, shares), np.bincount(bands, shares * depths_km[:, 0])
    return {
        "own_planes": planes,
        "own_depths_km": depths_km,
        "planes": (Plane(None if np.isnan(strike_deg) else strike_deg, dip_deg, rake_deg),),
        "depths_km": tuple(
            (float(moment / weight), float(weight)) for moment, weight in zip(moments, weights) if weight
        ),
        "layer_km": (float(depths_km[:, 1].min()), float(depths_km[:, 2].max())),
    }


def _rate_table(points: list[Point]) -> tuple[np.ndarray, np.ndarray]:
    """The distinct magnitudes, and (points, magnitudes) rates."""
    every = np.concatenate([point.magnitudes for point in points]).round(6)
    magnitudes = np.unique(every)
    rows = np.repeat(np.arange(len(points)), [len(point.magnitudes) for point in points])
    cells = rows * len(magnitudes) + np.searchsorted(magnitudes, every)
    rates = np.bincount(cells, np.concatenate([point.rates for point in points]), len(points) * len(magnitudes))
    return magnitudes, rates.reshape(len(points), -1)
