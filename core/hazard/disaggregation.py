"""Which earthquakes make up the mean rate of exceeding one level at one site."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..errors import Progress, ignore
from ..geometry import sphere
from ..motion.ground import Sites
from ..motion.model import GroundMotionModel
from ..motion.situation import Situation
from .exceedance import Exceedance, survival
from .ground_nodes import site_detail
from .planned_study import Study
from .source_limits import limit_settings
from .source_rates import source_ruptures, within_reach


@dataclass(frozen=True)
class Bins:
    magnitude_step: float = 0.5
    distance_step_km: float = 20.0
    epsilon_limits: Sequence[float] = (-1.0, 0.0, 1.0, 2.0)


class Bin(NamedTuple):
    """Magnitude and distance count steps from zero; epsilon counts the limits below it."""

    source: str
    magnitude: int
    distance: int
    epsilon: int


@dataclass(frozen=True)
class Disaggregation:
    """Distance is to the rupture. Epsilon is how many sigmas the level lies above that earthquake's median."""

    rates: dict[Bin, float]
    mean_magnitude: float
    mean_distance_km: float
    mean_epsilon: float

    @property
    def rate(self) -> float:
        return sum(self.rates.values())

    def shares(self, *parts: str) -> dict[tuple[Any, ...], float]:
        """Shares of the total by some of the parts of `Bin`."""
        shares: dict[tuple[Any, ...], float] = defaultdict(float)
        total = self.rate
        for cell, rate in self.rates.items():
            shares[tuple(getattr(cell, part) for part in parts)] += rate / total
        return dict(shares)


class Contributors(NamedTuple):
    """Earthquakes of one source and magnitude under one model, as they bear on one level at one site."""

    source: str
    model: GroundMotionModel
    magnitude: float
    situation: Situation
    rupture_distance_km: np.ndarray
    rates: np.ndarray  # a year, times the weight of their branches
    epsilon: np.ndarray
    sigma_ln: np.ndarray


def contributors(
    study: Study, site: Sites, period_s: float, level_g: float, progress: Progress = ignore
) -> Iterator[Contributors]:
    """Every rupture in reach of the one site, under every model, with the logic tree's weights at that period."""
    settings = replace(study.settings, periods_s=(period_s,), levels_g=(level_g,), levels_by_period=())
    frames = sphere.frames(site.longitude, site.latitude)
    for group, weight in zip(study.tree.groups, study.tree.at_period(period_s, settings.unit).group_weights):
        detail = None if site.details is None else site_detail(group.model, site.details[0])
        shared = Exceedance(group.model, float(site.vs30_ms[0]), settings, study.cache, detail)
        for source in group.sources:
            exceedance = shared.varied(
                maximum_distance_km=study.reach_km(group.model, source), **limit_settings(source)
            )
            if not within_reach(source, exceedance.settings, frames)[0]:
                continue
            for magnitude, rake_deg, depth_km, model_km, rupture_km, occurrence, geometry in source_ruptures(
                source, exceedance, frames[0]
            ):
                progress(0.0)
                situation = exceedance.situation(magnitude, model_km, rake_deg, depth_km, **geometry)
                ((ln_median, sigma_ln, *_),) = exceedance.motions(situation)
                epsilon = np.ravel((settings.ln_levels[0, 0] - ln_median) / sigma_ln)
                rates = weight * occurrence
                yield Contributors(
                    source.id, group.model, magnitude, situation, rupture_km, rates, epsilon, sigma_ln.ravel()
                )


def disaggregate(
    study: Study, site: Sites, period_s: float, level_g: float, bins: Bins, progress: Progress = ignore
) -> Disaggregation:
    """`site` holds one site. Its rates are empty if the level is never exceeded."""
    rates: dict[Bin, float] = defaultdict(float)
    sums, epsilon_bins = np.zeros(4), len(bins.epsilon_limits) + 1
    for each in contributors(study, site, period_s, level_g, progress):
        magnitude, rupture_km, epsilon = each.magnitude, each.rupture_distance_km, each.epsilon
        exceeding = each.rates * survival(epsilon, study.settings.truncation_sigmas)
        sums += exceeding.sum(), exceeding.sum() * magnitude, exceeding @ rupture_km, exceeding @ epsilon
        distance = (rupture_km / bins.distance_step_km).astype(int)
        totals = np.bincount(distance * epsilon_bins + np.searchsorted(bins.epsilon_limits, epsilon), exceeding)
        for cell in np.flatnonzero(totals):
            place = divmod(int(cell), epsilon_bins)
            rates[Bin(each.source, int(magnitude / bins.magnitude_step + 1e-9), *place)] += float(totals[cell])
    return Disaggregation(dict(rates), *map(float, sums[1:] / (sums[0] or np.nan)))
