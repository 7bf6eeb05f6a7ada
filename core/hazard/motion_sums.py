"""Exceedance rates from each rupture's own median and sigma, where no table against one distance will do.

P(Y > y) depends on a rupture only through its ln median and its sigma. It is tabulated once against those two and
interpolated in both, which costs far less than a normal integral for every level. The way in which a term is taken
depends on its own sum alone, so a site's rate does not depend on the sites that are computed with it.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from ..compute.row_sums import sum_rows
from ..motion.situation import Situation
from .exceedance import Exceedance, in_single_precision, level_chances, survival
from .settings import Settings

_LN_STEP, _LN_MARGIN = 0.025, 7.0  # of the medians, and how far they run beyond the levels, where P is 0 or 1
_SIGMA_STEP, _LEAST_SIGMA, _MOST_SIGMA = 0.015, 0.25, 2.0
_FEW_TERMS = 8  # in one sum: too few for the errors of interpolation to average out
_CELLS_PER_TERM = 6  # up to which a histogram is the quicker


def sum_exceedances(exceedance: Exceedance, situation: Situation, rates: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """``Σ rate · P(Y > y)`` over the terms between consecutive `starts`, as (len(starts) - 1, columns).

    The situation's arrays broadcast to the shape of `rates`, and the terms are counted along that when it is flat.
    """
    return sum_motions(exceedance.settings, exceedance.motions(situation), rates, starts)


def sum_motions(
    settings: Settings, motions: Iterable[Any], rates: np.ndarray, starts: np.ndarray, few_terms: int = _FEW_TERMS
) -> np.ndarray:
    """The same from each period's ln medians and sigmas. A sum of up to `few_terms` of its own is not interpolated."""
    parts, flat_rates, counts = [], rates.ravel(), np.diff(starts)
    allowed = np.repeat((counts > few_terms) & (not settings.sharp), counts)
    for motion, ln_levels in zip(motions, settings.ln_levels):
        ln_median, sigma_ln = (np.broadcast_to(each, rates.shape).ravel() for each in motion[:2])
        tabulated = allowed & (sigma_ln >= _LEAST_SIGMA) & (sigma_ln <= _MOST_SIGMA) & ~np.isnan(ln_median)
        parts.append(_sums(settings, ln_levels, (ln_median, sigma_ln, flat_rates), starts, tabulated))
    return np.hstack(parts).astype(float, copy=False)


def _sums(
    settings: Settings, ln_levels: np.ndarray, terms: tuple[np.ndarray, ...], starts: np.ndarray, tabulated: np.ndarray
) -> np.ndarray:
    """(sums, levels), from ln medians, sigmas and rates. Terms that are not `tabulated` take each level's own P."""
    ln_median, sigma_ln, rates = terms
    if rates.size and tabulated.all():
        return _interpolated(settings, ln_levels, ln_median, sigma_ln, rates, starts)
    rest, usual = np.flatnonzero(~tabulated), np.flatnonzero(tabulated)
    chances = level_chances(settings, ln_levels, ln_median[rest, None], sigma_ln[rest, None])
    chances = chances.astype(float) if settings.sharp else chances  # those sums are very long
    total = sum_rows(chances, np.arange(rest.size), rates[rest], np.searchsorted(rest, starts))
    if usual.size:
        own_starts = np.searchsorted(usual, starts)
        total += _interpolated(settings, ln_levels, ln_median[usual], sigma_ln[usual], rates[usual], own_starts)
    return total


def _interpolated(
    settings: Settings,
    ln_levels: np.ndarray,
    ln_median: np.ndarray,
    sigma_ln: np.ndarray,
    rates: np.ndarray,
    starts: np.ndarray,
) -> np.ndarray:
    levels, lowest = tuple(ln_levels.tolist()), float(ln_levels.min()) - _LN_MARGIN
    highest = float(ln_levels.max()) + _LN_MARGIN
    across = np.minimum(np.maximum(ln_median - lowest, 0), highest - lowest) * (1 / _LN_STEP)
    down = sigma_ln * (1 / _SIGMA_STEP)
    median, sigma = np.floor(across), np.floor(down)
    medians, sigmas = slice(int(median.min()), int(median.max()) + 2), range(int(sigma.min()), int(sigma.max()) + 2)
    table = np.concatenate([_chances(levels, each, settings.truncation_sigmas)[medians] for each in sigmas])
    width, higher, wider = medians.stop - medians.start, across - median, (down - sigma) * rates
    cell = ((sigma - sigmas.start) * width + (median - medians.start)).astype(np.int32)
    narrower = rates - wider
    corners = {1: narrower * higher, width + 1: wider * higher}
    corners |= {0: narrower - corners[1], width: wider - corners[width + 1]}
    return _weighted_rows(table, cell, corners, starts)


def _weighted_rows(
    table: np.ndarray, cell: np.ndarray, corners: dict[int, np.ndarray], starts: np.ndarray
) -> np.ndarray:
    """``Σ weight · table[cell + offset]`` between consecutive `starts`, over the `corners`' offsets and weights."""
    count = len(starts) - 1
    size = count * len(table)
    if size > _CELLS_PER_TERM * cell.size:
        index, weights = np.empty((cell.size, 4), dtype=np.int32), np.empty((cell.size, 4), dtype=np.float32)
        for column, (offset, each) in enumerate(corners.items()):
            index[:, column], weights[:, column] = cell + offset, each
        return sum_rows(table, index.ravel(), weights.ravel(), (4 * starts).astype(np.int32))
    places, histogram = cell + np.repeat(np.arange(count) * len(table), np.diff(starts)), np.zeros(size)
    for offset, each in corners.items():
        histogram[offset:] += np.bincount(places, each, size - offset)
    return in_single_precision(histogram).reshape(count, -1) @ table


@lru_cache(maxsize=512)
def _chances(ln_levels: tuple[float, ...], sigma_steps: int, truncation_sigmas: float | None) -> np.ndarray:
    """(medians, levels) for one sigma."""
    ln_medians = np.arange(min(ln_levels) - _LN_MARGIN, max(ln_levels) + _LN_MARGIN + 3 * _LN_STEP, _LN_STEP)
    epsilons = (np.array(ln_levels) - ln_medians[:, None]) / (sigma_steps * _SIGMA_STEP)
    return in_single_precision(survival(epsilons, truncation_sigmas))
