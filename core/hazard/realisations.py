"""The paths through a logic tree, all of them or a sample, and the quantiles of their rates."""

from __future__ import annotations

import math
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

MOST_ENUMERATED = 5000
SAMPLED = 1000


class Realisations(NamedTuple):
    weights: np.ndarray  # (realisations,)
    picks: np.ndarray  # (sets, realisations) the alternative that each takes from each set

    def quantiles(self, rates: np.ndarray, quantiles: Sequence[float]) -> np.ndarray:
        """From (values, realisations) to (quantiles, values): the lowest rate at which the weights add up to each."""
        targets = np.array(quantiles) - 1e-9
        if (self.weights == self.weights[0]).all():
            return np.sort(rates, axis=1)[:, np.searchsorted(self.weights.cumsum(), targets)].T
        order, rows = rates.argsort(axis=1), np.arange(len(rates))
        reached = self.weights[order].cumsum(axis=1)
        return np.array([rates[rows, order[rows, (reached < target).sum(axis=1)]] for target in targets])


def realisations(weights: Sequence[Sequence[float]], names: Sequence[str]) -> Realisations:
    """Of independent sets of alternatives, which have these weights and names."""
    if math.prod(map(len, weights)) > MOST_ENUMERATED:
        return Realisations(np.full(SAMPLED, 1 / SAMPLED), np.array(list(map(_sample, weights, names))))
    shares: np.ndarray = np.ones(1)
    picks: np.ndarray = np.zeros((0, 1), dtype=int)
    for each in weights:
        picks = np.vstack([np.repeat(picks, len(each), axis=1), np.tile(np.arange(len(each)), len(shares))])
        shares = np.outer(shares, each).ravel()
    return Realisations(shares, picks)


def _sample(weights: Sequence[float], name: str) -> np.ndarray:
    """One column of a Latin hypercube: each alternative as often as its weight says, in a shuffled order.

    The set's name is the seed, so other sets do not change it. RandomState's stream is the same in every NumPy.
    """
    places = (np.random.RandomState(zlib.crc32(name.encode())).permutation(SAMPLED) + 0.5) / SAMPLED
    return np.searchsorted(np.cumsum(weights), places)
