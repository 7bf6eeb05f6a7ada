"""What a source's events and its neighbours' say of its b and its rate.

Events are a Poisson process with Gutenberg-Richter magnitudes. A source's b scatters about its region's, and a
region's about the world's. Given b, the rate of counted events has a gamma distribution.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .recurrence import Periods, Slope, annual_a

B_GRID = np.linspace(0.3, 3.0, 541)
GLOBAL_B, GLOBAL_B_SIGMA = 1.0, 0.15
#: How far the sources of one region may differ in b, as standard deviations. The events weigh these.
B_SPREADS = (0.05, 0.1, 0.2)
#: A source without events is taken to have had this many, or in proportion fewer if it is smaller than this.
UNSEEN_EVENTS, UNSEEN_AREA_KM2 = 0.5, 50_000.0
#: The lower and higher branches of an mmax that nobody stated lie this far from it.
MMAX_SPREAD = 0.3

# Hazard follows the rate of earthquakes of about this size, or of this far below mmax if that is less.
_PIVOT_MAGNITUDE, _PIVOT_BELOW_MMAX = 5.75, 0.75
# Nine equal weights put the 16, 50 and 84 % quantiles in the middle of a branch. The columns are standard normal
# scores of the rate at the pivot (the means of nine equally likely slices) and of the slope about it, and the side of
# mmax. They are nearly uncorrelated.
_UPPER_SCORES = np.array([[0.28, 2.0, 0], [0.59, 0.0, 1], [0.97, 0.0, -1], [1.70, -0.33, 0]])
_SCORES = np.vstack([-_UPPER_SCORES[::-1], np.zeros(3), _UPPER_SCORES])


class Rate(NamedTuple):
    """Events a year between two magnitudes, with the standard error and the 90 % interval."""

    rate: float
    sigma: float
    low: float
    high: float


class Branch(NamedTuple):
    """One of a source's alternative laws. `rate` is of the events a year from mmin to this `mmax`."""

    name: str
    weight: float
    b: float
    rate: float
    mmax: float


def ending_at(periods: Periods, mmax: float) -> Periods:
    """With no time of observation above `mmax`, which makes the likelihood and the rate those of a truncated law.

    The untruncated one reads the lack of larger events as a steeper slope: by 4 % for some fifty events.
    """
    below = periods.edges < mmax
    return replace(
        periods,
        magnitude=np.append(periods.magnitude[below], mmax),
        start_year=np.append(periods.start_year[below], periods.end_year),
        edge=np.append(periods.edges[below], mmax),
        edge_variance=np.append(np.broadcast_to(periods.edge_variance, below.shape)[below], 0.0),
    )


def regional_prior(log_likelihoods: np.ndarray | Sequence[np.ndarray]) -> np.ndarray:
    """The log prior on `B_GRID` of one more source, from those of its kind: (sources, grid), or one for all together.

    For the sources themselves use `source_priors`, which does not count their own events twice.
    """
    rows = np.reshape(log_likelihoods, (-1, len(B_GRID)))
    return source_priors([*rows, np.zeros(len(B_GRID))])[-1]


def source_priors(log_likelihoods: np.ndarray | Sequence[np.ndarray]) -> np.ndarray:
    """Each source's log prior on `B_GRID`, from the other sources of its kind. Both are (sources, grid).

    p(b) = sum over spread s and regional B of N(b; B, s) N(B; 1, 0.15) times, for each other source,
    the sum over b' of its likelihood at b' and N(b'; B, s).
    """
    rows = np.reshape(log_likelihoods, (-1, len(B_GRID)))
    likelihood = np.exp(rows - rows.max(axis=1, keepdims=True))
    kernels = np.exp(-0.5 * ((B_GRID[:, None] - B_GRID) / np.reshape(B_SPREADS, (-1, 1, 1))) ** 2)
    kernels /= kernels.sum(axis=2, keepdims=True)  # (spreads, regional b, own b)
    evidence = np.log(likelihood @ kernels.transpose(0, 2, 1) + 1e-300)  # (spreads, sources, regional b)
    regional = evidence.sum(axis=1, keepdims=True) - evidence - 0.5 * ((B_GRID - GLOBAL_B) / GLOBAL_B_SIGMA) ** 2
    prior = (np.exp(regional - regional.max(axis=(0, 2), keepdims=True)) @ kernels).sum(axis=0)
    return np.log(prior / prior.sum(axis=1, keepdims=True) + 1e-300)


def unseen_events(counts: Sequence[int], observed_km2: Sequence[float]) -> np.ndarray:
    """The count to expect of each empty source, if it is like the others until its silence shows otherwise.

    A gamma prior of shape k = `UNSEEN_EVENTS`, whose mean is the count E at the region's density, has the mean
    k E / (E + k) after no event. Silence says little of a small zone. So that cutting an empty zone into many adds
    little, all of them together get at most k for each source that has events.
    """
    count, area_km2 = np.asarray(counts), np.asarray(observed_km2)
    expected = np.where(count, 0.0, area_km2 * count.sum() / max(area_km2.sum(), 1e-9))
    unseen = UNSEEN_EVENTS * expected / (expected + UNSEEN_EVENTS)
    return np.asarray(unseen * min(UNSEEN_EVENTS * np.count_nonzero(count) / max(unseen.sum(), 1e-9), 1.0))


@dataclass(frozen=True)
class Posterior:
    """Of a source with `count` events in the complete periods. The two logarithms are on `B_GRID`.

    With `area_km2`, cutting an empty zone into small ones adds no earthquakes, and a huge one gets no more than
    `UNSEEN_EVENTS`.
    """

    count: int
    log_likelihood: np.ndarray
    log_prior: np.ndarray
    periods: Periods
    area_km2: float = UNSEEN_AREA_KM2
    weight: float = 1.0  # how many earthquakes each counted one stands for
    least_events: float = 0.0  # for a source without any, from `unseen_events`

    @cached_property
    def weights(self) -> np.ndarray:
        logarithm = self.log_likelihood + self.log_prior
        weights = np.exp(logarithm - logarithm.max())
        return weights / weights.sum()

    @cached_property
    def b(self) -> Slope:
        mean = float(self.weights @ B_GRID)
        low, high = self._b_at(np.array([0.05, 0.95])).tolist()
        return Slope(mean, math.sqrt(self.weights @ (B_GRID - mean) ** 2), low, high)

    @property
    def events(self) -> float:
        """The count that the rate rests on. Any real event outweighs the unseen ones."""
        return self.count * self.weight or max(
            UNSEEN_EVENTS * min(self.area_km2 / UNSEEN_AREA_KM2, 1.0), self.least_events
        )

    @property
    def a(self) -> float:
        """log10 of the yearly number of events above a continuous magnitude of 0."""
        return annual_a(self.events, self.b.b, self.periods)

    def rate(self, mmin: float, mmax: float) -> Rate:
        """The interval is Jeffreys's for a Poisson count, gamma(count + 1/2), joined with the posterior of b."""
        from scipy.special import gammaincinv

        shares = (np.arange(210) + 0.5) / 210  # 5 % falls in the middle of a slice
        counts = self.weight * gammaincinv(self.count + 0.5, shares)
        rates = np.outer(counts, self._rate_per_event(self._b_at(shares[2::5]), mmin, mmax))
        best = self.events * float(self._rate_per_event(self.b.b, mmin, mmax))
        low, high = np.quantile(rates, [0.05, 0.95]).tolist()
        return Rate(best, float(rates.std()), min(low, best), high)

    def branches(self, mmin: float, mmax: float, mmax_spread: float = 0.0, largest: float = math.nan) -> list[Branch]:
        """Nine equally likely laws, by rising rate of damaging earthquakes. Their mean count is `events`.

        Give `MMAX_SPREAD` for an mmax that nobody stated. No branch then ends below the `largest` event.
        """
        from scipy.special import gammaincinv, ndtr

        # The count and b err independently. Turn the scores so that the first lies along their joint effect.
        pivot = max(min(_PIVOT_MAGNITUDE, mmax - _PIVOT_BELOW_MMAX), mmin)
        shape, slope = self.count or UNSEEN_EVENTS, self.b
        at_pivot = self._rate_per_event(slope.b + np.array([-0.5, 0.5]) * slope.sigma, pivot, math.inf)
        angle = math.atan2(math.log(at_pivot[1] / at_pivot[0]), shape**-0.5)
        along, across, side = _SCORES.T
        counts = gammaincinv(shape, ndtr(along * math.cos(angle) - across * math.sin(angle)))
        counts = counts * self.events / counts.mean()
        b = self._b_at(ndtr(along * math.sin(angle) + across * math.cos(angle)))
        b += slope.b - b[len(b) // 2]
        spread = max(min(mmax_spread, mmax - float(np.fmax(largest, mmin + 0.1)), 10 - mmax), 0.0)
        ends = (mmax + side * spread).round(6)
        laws = zip(b.tolist(), (counts * self._rate_per_event(b, mmin, ends)).tolist(), ends.tolist())
        return [Branch(str(number), 1 / len(b), *law) for number, law in enumerate(laws, 1)]

    def _b_at(self, shares: np.ndarray) -> np.ndarray:
        half = (B_GRID[1] - B_GRID[0]) / 2
        return np.interp(shares, np.append(0, self.weights.cumsum()), np.append(B_GRID[0] - half, B_GRID + half))

    def _rate_per_event(self, b: np.ndarray | float, mmin: float, mmax: np.ndarray | float) -> np.ndarray:
        lowest = self.periods.lowest
        return np.asarray(
            (10 ** (-b * (mmin - lowest)) - 10 ** (-b * (mmax - lowest))) / self.periods.exposure_years(b)
        )
