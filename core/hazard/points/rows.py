"""A `PointSet` with one plane and one depth in each row."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..settings import Settings
from ..sources import PointSet
from .ruptures import Setting, Sizing

_radii_km: WeakKeyDictionary[PointSet, dict[bool, float]] = WeakKeyDictionary()


class Rows(NamedTuple):
    epicentres: np.ndarray  # (rows, 3) unit vectors
    geometry: np.ndarray  # (rows, 6): strike (NaN for any), dip, rake, depth, upper and lower limit
    rates: np.ndarray  # (rows, magnitudes)

    def select(self, rows: np.ndarray) -> Rows:
        return Rows(*(each[rows] for each in self))

    @property
    def setting(self) -> Setting:
        return Setting(*self.geometry.T[[1, 3, 4, 5]])


def magnitudes_of(source: PointSet) -> np.ndarray:
    return np.array([span.low for span in source.magnitudes.spans])


def sizing_of(source: PointSet, rake_deg: float, settings: Settings) -> Sizing:
    scaling = source.scaling if settings.finite_ruptures else "point"
    return Sizing(scaling, source.aspect_ratio, float(rake_deg), source.shift_hypocentres)


def variants(source: PointSet) -> Iterator[tuple[np.ndarray, float]]:
    """Each geometry of the points, as (points, 6) or as (1, 6) if they share it, with its weight."""
    planes = [(np.array([plane[:3]], dtype=float), plane.weight) for plane in source.planes]
    depths = [(np.array([(depth_km, *source.layer_km)], dtype=float), weight) for depth_km, weight in source.depths_km]
    for plane, plane_weight in planes if source.own_planes is None else [(source.own_planes, 1.0)]:
        for depth, depth_weight in depths if source.own_depths_km is None else [(source.own_depths_km, 1.0)]:
            yield np.hstack(np.broadcast_arrays(plane, depth)), plane_weight * depth_weight


def rows_of(source: PointSet, points: np.ndarray | slice = slice(None)) -> Rows:
    epicentres, rates = source.paths[0][points], source.rates[points]
    parts = [
        (epicentres, np.broadcast_to(geometry, (len(source.rates), 6))[points], rates * weight)
        for geometry, weight in variants(source)
    ]
    return Rows(*map(np.concatenate, zip(*parts)))


def by_mechanism(rows: Rows) -> Iterator[tuple[float, bool, Rows]]:
    """The rows of each rake, with those of any strike apart."""
    rakes_deg, any_strike = rows.geometry[:, 2], np.isnan(rows.geometry[:, 0])
    for rake_deg in np.unique(rakes_deg).tolist():
        for free in (False, True):
            if (chosen := np.flatnonzero((rakes_deg == rake_deg) & (any_strike == free))).size:
                yield rake_deg, free, rows.select(chosen)


def point_reach_km(source: PointSet, settings: Settings) -> float:
    """How far from the epicentres their earthquakes count."""
    known = _radii_km.setdefault(source, {})  # every tile asks
    if settings.finite_ruptures not in known:
        known[settings.finite_ruptures] = _largest_radius_km(source, settings)
    return float(reach_km(settings.maximum_distance_km, known[settings.finite_ruptures]))


def _largest_radius_km(source: PointSet, settings: Settings) -> float:
    radius_km = 0.0
    for geometry, _ in variants(source):
        for rake_deg in np.unique(geometry[:, 2]):
            setting = Setting(*geometry[geometry[:, 2] == rake_deg].T[[1, 3, 4, 5]])
            sizing = sizing_of(source, rake_deg, settings)
            radius_km = max(radius_km, sizing.radius_km(source.magnitudes.limits[1], setting).max())
    return radius_km


def reach_km(limit_km: float, radius_km: np.ndarray | float) -> np.ndarray | float:
    """With a margin, because a straight line to a deep rupture is shorter than the way on the ground."""
    return (limit_km + radius_km) * (1.005 + (limit_km / 25_000))
