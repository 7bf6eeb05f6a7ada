"""Choosing a set of records with a given mean and spread.

After Jayaram, Lin and Baker (2011), not checked against the paper: take the record nearest to each of a set of
simulated spectra, then swap records while that lowers

    E = Σ (mean − μ)² + Σ (s − σ)²

where the sums are over periods, and the mean and the sample standard deviation s are of ln Sa.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import Progress, ignore
from .earthquake_quota import Quota

_STARTS = 20  # single swaps stop at a local optimum, so several simulated sets are tried
_LEAST_GAIN = 1e-10  # more than rounding, so that equal records are not swapped for ever


@dataclass(frozen=True)
class Goal:
    ln_mean: np.ndarray  # (periods,)
    covariance: np.ndarray | None = None  # None matches the mean alone


def match_set(
    ln_sa: np.ndarray, goal: Goal, count: int, quota: Quota, seed: int = 0, progress: Progress = ignore
) -> list[int]:
    """The rising indices of `count` rows of `ln_sa` (records, periods). The quota must allow as many."""
    gaps, generator, found = ln_sa - goal.ln_mean, np.random.default_rng(seed), []
    sigma_ln = None if goal.covariance is None else np.sqrt(np.diag(goal.covariance))
    for start in range(_STARTS):
        progress(start / _STARTS)
        if goal.covariance is None:
            taken = quota.first(generator.permutation(len(gaps)).tolist(), count)
        else:
            taken = _nearest(gaps, simulate(goal.covariance, count, generator), quota)
        found.append(_swapped(gaps, sigma_ln, taken, quota, progress))
    return min(found)[1]


def simulate(covariance: np.ndarray, count: int, generator: np.random.Generator) -> np.ndarray:
    """Normal draws about 0. The symmetric root suits a singular matrix, and ignores the signs of eigenvectors."""
    values, vectors = np.linalg.eigh(covariance)
    root = np.einsum("ik,jk->ij", vectors * np.sqrt(np.maximum(values, 0)), vectors)
    return np.einsum("ik,kj->ij", generator.standard_normal((count, len(root))), root)


def _nearest(gaps: np.ndarray, simulated: np.ndarray, quota: Quota) -> list[int]:
    taken: list[int] = []
    for spectrum in simulated:
        taken.append(int(np.where(quota.open_to(taken), ((gaps - spectrum) ** 2).sum(axis=1), np.inf).argmin()))
    return taken


def _swapped(
    gaps: np.ndarray, sigma_ln: np.ndarray | None, taken: list[int], quota: Quota, progress: Progress
) -> tuple[float, list[int]]:
    """E and the set, once no single swap lowers it."""
    place, settled, error = 0, 0, np.inf
    while settled < len(taken):
        progress(0)
        others = taken[:place] + taken[place + 1 :]
        errors = np.where(quota.open_to(others), _errors_on_joining(gaps, gaps[others], sigma_ln), np.inf)
        best = int(errors.argmin())
        if errors[best] < errors[taken[place]] - _LEAST_GAIN:
            taken[place], settled = best, 0
        error, settled, place = errors[taken[place]], settled + 1, (place + 1) % len(taken)
    return round(float(error), 10), sorted(taken)


def _errors_on_joining(gaps: np.ndarray, others: np.ndarray, sigma_ln: np.ndarray | None) -> np.ndarray:
    """E of `others` with each record in turn. The variance is updated as by Welford."""
    count = len(others) + 1
    errors = ((others.sum(axis=0) + gaps) ** 2).sum(axis=1) / count**2
    if sigma_ln is not None:
        variance = others.var(axis=0) + (gaps - others.mean(axis=0)) ** 2 / count
        errors += ((np.sqrt(variance) - sigma_ln) ** 2).sum(axis=1)
    return errors
