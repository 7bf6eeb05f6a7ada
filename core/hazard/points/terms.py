"""The ruptures of a run of magnitudes beside their sites, worked out once and summed under each model."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..exceedance import Exceedance
from ..motion_sums import sum_motions
from ..settings import Settings
from .runs import Run
from .ruptures import Pairs, geometry_names


class Terms:
    """`rates` is (magnitudes, pairs). Each pair adds to one of `count` owners, and `owners` never falls.

    A pair that stands for many, spread over `blur_km`, counts by the part of that which is within the maximum distance.
    """

    def __init__(
        self,
        pairs: Pairs,
        run: Run,
        rates: np.ndarray,
        owners: tuple[np.ndarray, int],
        exceedances: Sequence[Exceedance],
        blur_km: np.ndarray | float = 0.0,
    ) -> None:
        blur_km = np.broadcast_to(blur_km, pairs.along_km.shape) + np.float32(1e-6)
        rates = run.transfer @ _within_limit(pairs, run.magnitudes, rates, exceedances[0].settings, blur_km)
        kept = np.flatnonzero(rates.any(axis=0))
        pairs, models = pairs.select(kept), [each.model for each in exceedances]
        self._rake_deg, self._rates = pairs.sizing.rake_deg, np.ascontiguousarray(rates[:, kept].T)
        self._starts = len(rates) * np.searchsorted(owners[0][kept], np.arange(owners[1] + 1))
        self._found = []
        for magnitude in run.nodes.tolist():
            wanted = {name for model in models for name in (f"{model.distance_for(magnitude)}_km", *model.needs)}
            self._found.append((magnitude, pairs.measures(magnitude, wanted)))

    def sums(self, exceedance: Exceedance) -> np.ndarray:
        """``Σ rate · P(Y > y)`` as (owners, columns), for one of the exceedances."""
        model, settings = exceedance.model, exceedance.settings
        if not self._rates.size:
            return np.zeros((len(self._starts) - 1, exceedance.columns))
        motions = np.empty((len(settings.periods_s), 2, *self._rates.shape), np.float32)
        for index, (magnitude, found) in enumerate(self._found):
            distance_km = found[f"{model.distance_for(magnitude)}_km"]
            geometry = {name: found[name] for name in geometry_names(model)}
            situation = exceedance.situation(magnitude, distance_km, self._rake_deg, found["depth_km"], **geometry)
            for target, motion in zip(motions, exceedance.motions(situation)):
                target[0, :, index], target[1, :, index] = motion[:2]
        # These sums are parts of longer ones.
        return sum_motions(settings, motions, self._rates, self._starts, few_terms=0)


def _within_limit(
    pairs: Pairs, magnitudes: np.ndarray, rates: np.ndarray, settings: Settings, blur_km: np.ndarray
) -> np.ndarray:
    """The rates that count. A larger rupture holds the smaller ones, so the least settles most pairs."""
    measure, limits_km = f"{settings.limit_measure}_km", [settings.limit_km(each) for each in magnitudes.tolist()]
    least_km = pairs.measures(float(magnitudes[0]), {measure})[measure]
    doubtful = np.flatnonzero(least_km + blur_km / 2 > min(limits_km))
    if not doubtful.size:
        return rates
    pairs, rates, blur_km = pairs.select(doubtful), rates.copy(), blur_km[doubtful]
    for each, magnitude, limit_km in zip(rates, magnitudes.tolist(), limits_km):
        within = 0.5 + (limit_km - pairs.measures(magnitude, {measure})[measure]) / blur_km
        each[doubtful] *= np.minimum(np.maximum(within, 0), float(limit_km >= 0))
    return rates
