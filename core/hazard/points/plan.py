"""How a `PointSet` is computed: which points share a kernel, and the trees of the rest. It depends on no site."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from ..settings import Settings
from ..sources import PointSet
from .cells import Cells, cells_of
from .kernels import Alike, Kernel
from .rows import Rows, by_mechanism, magnitudes_of, rows_of, sizing_of, variants
from .runs import NO_RATE, runs_of
from .ruptures import strike_axes

_LEAST_ALIKE, _LEAST_OF_ANY_STRIKE = 100, 10  # points that repay a table
_SAME_LN_SHARE = 1e-3

_plans: WeakKeyDictionary[PointSet, dict[tuple[bool, bool], Plan]] = WeakKeyDictionary()
_lock = threading.Lock()


class Plan:
    def __init__(self, source: PointSet, settings: Settings) -> None:
        self._kernels: dict[Settings, list[Kernel]] = {}
        self._alike: list[Alike] = []
        rest = source.rates.sum(axis=1) > 0
        # Without scatter P is a step, which no table of this size resolves.
        for points in [] if settings.sharp else _alike_points(source, np.flatnonzero(rest)):
            self._alike.append(_alike(source, points, settings))
            rest[points] = False
        self.trees = list(_trees(source, rows_of(source, np.flatnonzero(rest)), settings))

    def kernels(self, settings: Settings) -> list[Kernel]:
        if settings not in self._kernels:
            self._kernels[settings] = [Kernel(points, settings) for points in self._alike]
        return self._kernels[settings]


def plan_of(source: PointSet, settings: Settings) -> Plan:
    with _lock:
        plans, key = _plans.setdefault(source, {}), (settings.finite_ruptures, settings.sharp)
        if key not in plans:
            plans[key] = Plan(source, settings)
        return plans[key]


def _groups(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An order that puts equal rows together, and where each run of them starts."""
    rows = np.ascontiguousarray(np.nan_to_num(keys, nan=-1000.0) + 0.0)  # adding zero makes -0 the same as 0
    order = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel().argsort(kind="stable")
    return order, np.flatnonzero(np.r_[True, (np.diff(rows[order], axis=0) != 0).any(axis=1)])


def _large_groups(points: np.ndarray, keys: np.ndarray, least: int) -> Iterator[np.ndarray]:
    order, starts = _groups(keys)
    ends = np.r_[starts[1:], len(order)]
    for index in np.flatnonzero(ends - starts >= least):
        yield points[order[starts[index] : ends[index]]]


def _alike_points(source: PointSet, points: np.ndarray) -> Iterator[np.ndarray]:
    any_strike = all(np.isnan(geometry[:, 0]).all() for geometry, _ in variants(source))
    least = _LEAST_OF_ANY_STRIKE if any_strike else _LEAST_ALIKE
    if len(points) < least:
        return
    own = [each[points] for each in (source.own_planes, source.own_depths_km) if each is not None]
    for group in _large_groups(points, np.hstack(own), least) if own else [points]:
        shares = source.rates[group] / source.rates[group].sum(axis=1, keepdims=True)
        ln_shares = np.log(np.maximum(shares, 1e-30))
        # Counted from one of them, so that the rounding of a file's digits does not part equal laws.
        yield from _large_groups(group, np.round((ln_shares - ln_shares[0]) / _SAME_LN_SHARE), least)


def _alike(source: PointSet, points: np.ndarray, settings: Settings) -> Alike:
    every = list(variants(source))
    geometry = np.array([each[points[0] if len(each) > 1 else 0] for each, _ in every])
    strike_deg = next(iter(geometry[~np.isnan(geometry[:, 0]), 0]), 0.0)
    geometry[:, 0] -= strike_deg
    rates, magnitudes = source.rates[points], magnitudes_of(source)
    order, weights = magnitudes.argsort(), np.array([weight for _, weight in every])
    shares, axes = rates.sum(axis=0) / rates.sum(), strike_axes(source.paths[0][points], strike_deg)
    return Alike(
        axes, rates.sum(axis=1), magnitudes[order], shares[order], geometry, weights, sizing_of(source, 0, settings)
    )


def _trees(source: PointSet, rows: Rows, settings: Settings) -> Iterator[Cells]:
    magnitudes = magnitudes_of(source)
    for rake_deg, any_strike, own in by_mechanism(rows):
        order, starts = _groups(np.hstack(own[:2]))
        distinct = own.select(order[starts])._replace(rates=np.add.reduceat(own.rates[order], starts))
        for run in runs_of(magnitudes, distinct.rates, settings.sharp):
            part = distinct._replace(rates=distinct.rates[:, run.columns])
            part = part.select(np.flatnonzero(part.rates.sum(axis=1) > NO_RATE))
            yield cells_of(part, run, sizing_of(source, rake_deg, settings), any_strike)
