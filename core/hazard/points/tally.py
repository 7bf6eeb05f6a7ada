"""``Σ rate · P(Y > y)`` for terms that keep their rates and owners from one model and period to the next.

P is read from a table against ln median and sigma, as in `motion_sums`. Here the rates of an owner with many terms are
first added up in the table's cells, and the result never depends on how many terms or owners come at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...motion.model import Motion
from ..exceedance import Settings, in_single_precision, sum_rows, survival

_LN_STEP, _LN_MARGIN = 0.025, 7.0  # of the medians, and how far they run beyond the levels
_SIGMA_STEP, _LEAST_SIGMA = 0.015, 0.25
_CELLS_PER_TERM = 6  # up to which a histogram is the quicker


class Tally:
    """`rates` is (magnitudes, pairs), and `owners` (pairs,) never falls."""

    def __init__(self, rates: np.ndarray, owners: np.ndarray, count: int) -> None:
        self.rates, self.count = np.ascontiguousarray(rates.T), count
        self._owners, self._starts = owners[:, None], len(rates) * np.searchsorted(owners, np.arange(count + 1))

    def sums(self, motions: Sequence[Motion], ln_levels: np.ndarray, settings: Settings) -> np.ndarray:
        """(owners, levels), from the motions of each magnitude."""
        ln_median, sigma_ln = np.empty((2, *self.rates.shape), dtype=np.float32)
        for index, motion in enumerate(motions):
            ln_median[:, index], sigma_ln[:, index] = motion[:2]
        if settings.sharp or not sigma_ln.min() >= _LEAST_SIGMA or np.isnan(ln_median).any():
            epsilons = (ln_levels - ln_median.reshape(-1, 1)) / sigma_ln.reshape(-1, 1)
            chances = survival(epsilons, settings.truncation_sigmas)
            return sum_rows(chances, np.arange(self.rates.size), self.rates.ravel(), self._starts)
        levels, lowest = tuple(ln_levels.tolist()), float(ln_levels.min()) - _LN_MARGIN
        highest = float(ln_levels.max()) + _LN_MARGIN
        across = np.minimum(np.maximum(ln_median - lowest, 0), highest - lowest) * (1 / _LN_STEP)
        down = sigma_ln * (1 / _SIGMA_STEP)
        median, sigma = np.floor(across), np.floor(down)
        medians, sigmas = slice(int(median.min()), int(median.max()) + 2), range(int(sigma.min()), int(sigma.max()) + 2)
        table = np.concatenate([_chances(levels, each, settings.truncation_sigmas)[medians] for each in sigmas])
        width, higher, wider = medians.stop - medians.start, across - median, (down - sigma) * self.rates
        cell = ((sigma - sigmas.start) * width + (median - medians.start)).astype(np.int32)
        narrower = self.rates - wider
        corners = {1: narrower * higher, width + 1: wider * higher}
        corners |= {0: narrower - corners[1], width: wider - corners[width + 1]}
        return self._weighted_rows(table, cell, corners)

    def _weighted_rows(self, table: np.ndarray, cell: np.ndarray, corners: dict[int, np.ndarray]) -> np.ndarray:
        """``Σ weight · table[cell + offset]`` for each owner, over the offsets and weights of the `corners`."""
        size = self.count * len(table)
        if size > _CELLS_PER_TERM * cell.size:
            index, weights = np.empty((cell.size, 4), dtype=np.int32), np.empty((cell.size, 4), dtype=np.float32)
            for column, (offset, each) in enumerate(corners.items()):
                index[:, column], weights[:, column] = cell.ravel() + offset, each.ravel()
            return sum_rows(table, index.ravel(), weights.ravel(), (4 * self._starts).astype(np.int32))
        places, histogram = (cell + self._owners * len(table)).ravel(), np.zeros(size)
        for offset, each in corners.items():
            histogram[offset:] += np.bincount(places, each.ravel(), size - offset)
        return in_single_precision(histogram).reshape(self.count, -1) @ table


@lru_cache(maxsize=512)
def _chances(ln_levels: tuple[float, ...], sigma_steps: int, truncation_sigmas: float | None) -> np.ndarray:
    """(medians, levels) for one sigma."""
    ln_medians = np.arange(min(ln_levels) - _LN_MARGIN, max(ln_levels) + _LN_MARGIN + 3 * _LN_STEP, _LN_STEP)
    epsilons = (np.array(ln_levels) - ln_medians[:, None]) / (sigma_steps * _SIGMA_STEP)
    return in_single_precision(survival(epsilons, truncation_sigmas))
