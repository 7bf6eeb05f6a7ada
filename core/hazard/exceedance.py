"""The chance that one earthquake exceeds each level, tabulated against distance.

    P(Y > y) = survival(ε),    ε = (ln y - ln median) / sigma

The tables' nodes are evenly spaced in ln(1 + distance in km), and P is interpolated linearly in that.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..compute.parallel import ArrayCache
from ..compute.row_sums import sum_rows
from ..motion.model import GroundMotionModel, Motion
from ..motion.situation import SiteDetail, Situation
from .settings import PGV_PERIOD, Settings

_LEAST_EPSILON, _STEPS_IN_SIGMA = -6, 4096


def survival(epsilon: np.ndarray, truncation_sigmas: float | None) -> np.ndarray:
    """The upper tail of a normal distribution that is cut at ± t sigmas and renormalised.

    ``(Φ(-ε) - Φ(-t)) / (1 - 2 Φ(-t))``, kept between 0 and 1.
    """
    from scipy.special import ndtr

    if truncation_sigmas is None:
        return ndtr(-epsilon)
    if truncation_sigmas == 0:
        return (epsilon < 0).astype(float)
    cut = ndtr(-truncation_sigmas)
    return np.clip((ndtr(-epsilon) - cut) / (1 - 2 * cut), 0, 1)


def in_single_precision(values: np.ndarray) -> np.ndarray:
    """Twice as fast to sum. Values near its underflow would be many times slower, and are of no account."""
    return np.where(values > 1e-22, values, 0).astype(np.float32, copy=False)


def level_chances(settings: Settings, ln_levels: np.ndarray, ln_median: np.ndarray, sigma_ln: np.ndarray) -> np.ndarray:
    """P for every level, read from a fine table of the normal's tail, which is within 0.05 % at four sigmas."""
    if settings.sharp or not (np.isfinite(ln_median) & (sigma_ln > 0)).all():
        return in_single_precision(survival((ln_levels - ln_median) / sigma_ln, settings.truncation_sigmas))
    places = (ln_levels - ln_median) * (_STEPS_IN_SIGMA / sigma_ln) + (0.5 - _LEAST_EPSILON * _STEPS_IN_SIGMA)
    return _normal_tail(settings.truncation_sigmas).take(places.astype(np.intp), mode="clip")


@lru_cache(maxsize=8)
def _normal_tail(truncation_sigmas: float | None) -> np.ndarray:
    return in_single_precision(survival(np.arange(_LEAST_EPSILON, 10, 1 / _STEPS_IN_SIGMA), truncation_sigmas))


class Exceedance:
    """Tables for one model and one Vs30. Their columns run over the levels of each period in turn."""

    def __init__(
        self,
        model: GroundMotionModel,
        vs30_ms: float,
        settings: Settings,
        cache: ArrayCache,
        site: SiteDetail | None = None,
        others_ms: tuple[float, ...] = (),
    ) -> None:
        """`others_ms` are velocities whose tables are wanted too. One call of the model then serves them all."""
        self._velocities_ms = tuple(sorted({vs30_ms, *others_ms}))
        self.model, self.vs30_ms, self.settings, self.cache = model, vs30_ms, settings, cache
        self.site = site or SiteDetail()
        self.key = (model, vs30_ms, self.site, settings)
        self.columns = len(settings.periods_s) * len(settings.levels_g)
        # With no scatter a table is a step, as fine as its size allows.
        self._step = min(max(0.0003, 1e-5 * self.columns), 0.02) if settings.sharp else 0.02
        # A hypocentre can lie far beyond the nearest point of its rupture, and far below it.
        self.nodes = math.ceil(math.log1p(settings.maximum_distance_km + 1200) / self._step)
        self._stacked: tuple[object, np.ndarray] = None, np.empty(0)

    def varied(self, **changes: Any) -> Exceedance:
        """The tables for other settings, in the same cache."""
        return Exceedance(self.model, self.vs30_ms, replace(self.settings, **changes), self.cache, self.site)

    def for_periods(self, chosen: slice) -> Exceedance:
        settings = self.settings.for_periods(chosen)
        return Exceedance(self.model, self.vs30_ms, settings, self.cache, self.site, self._velocities_ms)

    def situation(
        self, magnitude: float, distance_km: np.ndarray, rake_deg: float, depth_km: np.ndarray | float, **geometry: Any
    ) -> Situation:
        """On this ground. `geometry` holds the further distances and the shape that the model `needs`."""
        if least_km := self.settings.minimum_distance_km:
            distance_km = np.maximum(distance_km, least_km)
            for name in {"rjb_km", "rrup_km", "rhypo_km"} & set(geometry):
                geometry[name] = np.maximum(geometry[name], least_km)
        return Situation(magnitude, distance_km, self.vs30_ms, rake_deg, depth_km, **geometry, **self.site._asdict())

    def motions(self, situation: Situation) -> list[Motion]:
        """One for each period."""
        velocity = self.model.for_velocity() if PGV_PERIOD in self.settings.periods_s else None
        return [
            velocity.predict(0.0, situation)
            if velocity and period_s == PGV_PERIOD
            else self.model.predict(period_s, situation)
            for period_s in self.settings.periods_s
        ]

    def epsilons(self, situation: Situation) -> np.ndarray:
        """How many sigmas each level lies above the median, as (distances, periods, levels)."""
        motions = self.motions(situation)
        ln_median = np.stack([motion.ln_median for motion in motions], axis=-1)
        sigma_ln = np.stack([motion.sigma_ln for motion in motions], axis=-1)
        return (self.settings.ln_levels - ln_median[..., None]) / sigma_ln[..., None]

    def table(self, magnitude: float, rake_deg: float, depth_km: float, **shape: float) -> np.ndarray:
        """(distance nodes, columns) probabilities. `shape` holds those of `RUPTURE_SHAPE` that the model `needs`."""
        depth_km = round(depth_km, 1) if self.model.uses_depth else 10.0

        kind, velocities_ms = (magnitude, rake_deg, depth_km, *sorted(shape.items())), self._velocities_ms

        def motions() -> np.ndarray:
            """ln median and sigma, as (2, velocities, nodes, periods)."""
            distance_km = np.expm1(self._step * np.arange(self.nodes))
            situation = self.situation(magnitude, distance_km, rake_deg, depth_km, **shape)
            if len(velocities_ms) > 1:
                situation = replace(situation, vs30_ms=np.array(velocities_ms)[:, None])
            values = np.empty((2, len(velocities_ms), self.nodes, len(self.settings.periods_s)))
            for period, motion in enumerate(self.motions(situation)):
                values[0, ..., period], values[1, ..., period] = motion[:2]
            return values

        def compute() -> np.ndarray:
            key = self.model, velocities_ms, self.site, self.settings, kind
            values = self.cache.get(key, motions) if len(velocities_ms) > 1 else motions()
            ln_median, sigma_ln = values[:, velocities_ms.index(self.vs30_ms), ..., None]
            return level_chances(self.settings, self.settings.ln_levels, ln_median, sigma_ln).reshape(self.nodes, -1)

        return self.cache.get((self.key, kind), compute)

    def tables(self, kinds: tuple[tuple[float, float, float], ...]) -> np.ndarray:
        """The tables of several magnitudes, rakes and depths, one after another."""
        if self._stacked[0] != kinds:
            self._stacked = kinds, np.concatenate([self.table(*kind) for kind in kinds])
        return self._stacked[1]

    def table_terms(
        self, distance_km: np.ndarray, weights: np.ndarray, table_index: np.ndarray | int = 0
    ) -> TableTerms:
        """For (rows, terms) distances and weights. `table_index` (terms,) says which of several tables each reads."""
        place = np.minimum(np.log1p(distance_km) * (1 / self._step), self.nodes - 1.01)
        floor = np.floor(place)
        upper = (place - floor) * weights
        count = place.shape[1]
        terms = TableTerms(np.empty((len(place), 2 * count), np.int32), np.empty((len(place), 2 * count), np.float32))
        terms.rows[:, :count] = floor
        terms.rows[:, :count] += np.asarray(table_index * self.nodes, np.int32)
        np.add(terms.rows[:, :count], 1, out=terms.rows[:, count:])
        terms.weights[:, :count], terms.weights[:, count:] = weights - upper, upper
        return terms


class TableTerms(NamedTuple):
    """Sums of the rows of tables, as (sums, terms). They serve a model on any ground."""

    rows: np.ndarray
    weights: np.ndarray

    def sums(self, tables: np.ndarray, chosen: np.ndarray | slice = slice(None)) -> np.ndarray:
        index, weights = self.rows[chosen], self.weights[chosen]
        if index.shape[1] > len(tables) / 2:  # many terms are cheaper as a histogram
            cells = (index + len(tables) * np.arange(len(index))[:, None]).ravel()
            histogram = np.bincount(cells, weights.ravel(), len(index) * len(tables))
            return histogram.astype(tables.dtype, copy=False).reshape(len(index), -1) @ tables
        starts = np.arange(len(index) + 1, dtype=np.int32) * np.int32(index.shape[1])
        return sum_rows(tables, index.ravel(), weights.ravel(), starts)


class Demand(NamedTuple):
    """One model on one kind of ground, and the sites that it is wanted for: rising rows of those at hand."""

    exceedance: Exceedance
    rows: np.ndarray


def ground_order(rows: Sequence[np.ndarray], sites: int) -> np.ndarray:
    """The first demand that wants each site. Sites in that order read few tables at a time, which is much faster."""
    first = np.full(sites, len(rows))
    for index, own in reversed(list(enumerate(rows))):
        first[own] = index
    return first
