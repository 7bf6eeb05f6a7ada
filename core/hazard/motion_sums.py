"""Exceedance rates from each rupture's own median and sigma, where no table against one distance will do.

P(Y > y) depends on a rupture only through its ln median and its sigma. It is tabulated once against those two and
interpolated in both, which costs far less than a normal integral for every level.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from ..motion.model import Situation
from .exceedance import Exceedance, Settings, in_single_precision, sum_rows, survival

# With these steps P is within about 1 % at three sigmas above the median, and far closer below.
_LN_STEP, _SIGMA_STEP = 0.03, 0.02
_LEAST_SIGMA, _MOST_SIGMA = 0.3, 1.2
_LN_MARGIN = 7.0  # beyond the levels, where P is 0 or 1
_FEW_TERMS = 300


def sum_exceedances(exceedance: Exceedance, situation: Situation, rates: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """``Σ rate · P(Y > y)`` over the terms between consecutive `starts`, as (len(starts) - 1, columns).

    The situation's arrays broadcast to the shape of `rates`, and the terms are counted along that when it is flat.
    """
    return sum_motions(exceedance.settings, exceedance.motions(situation), rates, starts)


def sum_motions(settings: Settings, motions: Iterable[Any], rates: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The same from each period's ln medians and sigmas."""
    parts = []
    for motion, ln_levels in zip(motions, settings.ln_levels):
        ln_median, sigma_ln = (np.broadcast_to(each, rates.shape).ravel() for each in motion[:2])
        if settings.sharp or rates.size < _FEW_TERMS or sigma_ln.min() < _LEAST_SIGMA or sigma_ln.max() > _MOST_SIGMA:
            chances = survival((ln_levels - ln_median[:, None]) / sigma_ln[:, None], settings.truncation_sigmas)
            parts.append(sum_rows(chances, np.arange(rates.size), rates.ravel(), starts))
        else:
            table = _table(tuple(ln_levels), settings.truncation_sigmas)
            parts.append(_interpolated(table, ln_median - ln_levels[0], sigma_ln, rates.ravel(), starts))
    return np.hstack(parts)


@lru_cache(maxsize=64)
def _table(ln_levels: tuple[float, ...], truncation_sigmas: float | None) -> np.ndarray:
    """(sigmas, medians, levels). The medians start `_LN_MARGIN` below the first level."""
    ln_medians = np.arange(ln_levels[0] - _LN_MARGIN, ln_levels[-1] + _LN_MARGIN, _LN_STEP)
    sigmas = _LEAST_SIGMA + _SIGMA_STEP * np.arange(math.ceil((_MOST_SIGMA - _LEAST_SIGMA) / _SIGMA_STEP) + 2)
    epsilons = (np.array(ln_levels) - ln_medians[:, None]) / sigmas[:, None, None]
    return in_single_precision(survival(epsilons, truncation_sigmas))


def _interpolated(
    table: np.ndarray, ln_above_first: np.ndarray, sigma_ln: np.ndarray, rates: np.ndarray, starts: np.ndarray
) -> np.ndarray:
    medians, rows = table.shape[1], table.reshape(-1, table.shape[2])
    across = np.clip((ln_above_first + _LN_MARGIN) * (1 / _LN_STEP), 0, medians - 1.001)
    down = np.maximum(sigma_ln - _LEAST_SIGMA, 0) * (1 / _SIGMA_STEP)
    index = down.astype(np.int32) * medians + across.astype(np.int32)
    higher, wider = across - np.floor(across), (down - np.floor(down)) * rates
    total = np.zeros((len(starts) - 1, table.shape[2]))
    for offset, weights in ((0, rates - wider), (medians, wider)):
        upper = weights * higher
        total += sum_rows(rows[offset:], index, weights - upper, starts)
        total += sum_rows(rows[offset + 1 :], index, upper, starts)
    return total
