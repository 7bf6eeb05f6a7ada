"""The spectrum to expect at one site, given that the motion at one period T* equals a level y.

The exact method of Lin, Harmsen, Baker and Luco (2013), whose equations were not checked against the paper. Each
rupture under each model, k, has its own conditional mean and variance of ln Sa(T)::

    m_k = μ_k(T) + ρ(T, T*) ε_k σ_k(T),    v_k = σ_k(T)² (1 - ρ²),    ε_k = (ln y - μ_k(T*)) / σ_k(T*)

Its weight is its share of the rate at which y occurs, and not of that at which y is exceeded::

    p_k ∝ rate_k φ(ε_k) / σ_k(T*),    mean = Σ p_k m_k,    variance = Σ p_k (v_k + (m_k - mean)²)
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import InputError, Progress, ignore
from ..language import tr
from ..motion.ground import Sites
from ..motion.period_correlation import period_correlation
from .disaggregation import Contributors, contributors
from .planned_study import Study

REFERENCE = (
    "Lin, T., Harmsen, S. C., Baker, J. W. and Luco, N. (2013). Conditional spectrum computation incorporating "
    "multiple causal earthquakes and ground-motion prediction models. Bulletin of the Seismological Society of "
    "America 103(2A), 1103–1116."
)


@dataclass(frozen=True)
class Conditional:
    """At the study's periods. The means are over the earthquakes that give the level; distance is to the rupture."""

    sa_g: np.ndarray  # exp of the mean ln
    sigma_ln: np.ndarray
    mean_magnitude: float
    mean_distance_km: float
    mean_epsilon: float


def conditional_spectrum(
    study: Study, site: Sites, period_s: float, level_g: float, progress: Progress = ignore
) -> Conditional | None:
    """`site` holds one site. None if no rupture can give the level."""
    periods_s = study.settings.periods_s
    (correlations,) = period_correlation([period_s], periods_s)
    total, earthquake, moments = 0.0, np.zeros(3), np.zeros((2, len(periods_s)))
    for each in contributors(study, site, period_s, level_g, progress):
        weights = _occurrence_rates(each, study.settings.truncation_sigmas)
        if not (counted := weights > 0).any():
            continue
        weights, epsilon = weights[counted], each.epsilon[counted]
        total += weights.sum()
        earthquake += weights.sum() * each.magnitude, weights @ each.rupture_distance_km[counted], weights @ epsilon
        for index, (other_s, correlation) in enumerate(zip(periods_s, correlations)):
            ln_median, sigma_ln = (part.ravel()[counted] for part in each.model.predict(other_s, each.situation)[:2])
            mean = ln_median + correlation * epsilon * sigma_ln
            moments[:, index] += weights @ mean, weights @ (mean**2 + sigma_ln**2 * (1 - correlation**2))
    if not total:
        return None
    mean, square = moments / total
    own = np.equal(periods_s, period_s)  # where the sums give the level and no spread, but for rounding
    sigma_ln = np.sqrt(np.maximum(square - mean**2, 0))
    return Conditional(np.where(own, level_g, np.exp(mean)), np.where(own, 0, sigma_ln), *(earthquake / total).tolist())


def _occurrence_rates(each: Contributors, truncation_sigmas: float | None) -> np.ndarray:
    """The density of the rate in ln level, without the factors that all ruptures share."""
    if (each.sigma_ln <= 0).any():
        raise InputError(
            tr("{model} has no scatter, which a conditional spectrum needs. Choose a model that has a sigma.").format(
                model=each.model
            )
        )
    density = np.exp(-0.5 * each.epsilon**2) / each.sigma_ln
    if truncation_sigmas is not None:
        density = np.where(np.abs(each.epsilon) <= truncation_sigmas, density, 0)
    return np.asarray(each.rates * density)
