"""Estimates of the Gutenberg-Richter law of continuous magnitudes, from magnitudes that are printed to a step.

An event printed as m to a step s lies between m - s/2 and m + s/2. A `step` is one number or each event's own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Union

import numpy as np

LOG_E = math.log10(math.e)
TOLERANCE = 1e-6  # magnitudes are decimals, which floats hold only nearly
Step = Union[float, np.ndarray]
_NEAR = 0.3  # the events this close above a threshold tell which scales and steps are in use there


@dataclass(frozen=True)
class Periods:
    """Rising magnitudes as printed, and the year from which each is complete. `step` is the usual one."""

    magnitude: np.ndarray
    start_year: np.ndarray
    end_year: float
    step: float
    edge: np.ndarray | None = None  # the continuous magnitude at which each begins; by default half a step lower
    edge_variance: np.ndarray | float = 0.0  # among the events, where scales that begin at different edges are mixed

    @property
    def edges(self) -> np.ndarray:
        return self.magnitude - self.step / 2 if self.edge is None else self.edge

    @property
    def lowest(self) -> float:
        """The continuous magnitude from which events count: 3.95 for 4.0 printed to 0.1."""
        return float(self.edges[0])

    def years(self, magnitude: np.ndarray) -> np.ndarray:
        """For how long each magnitude has been complete; 0 below the lowest."""
        return np.append(0.0, self.end_year - self.start_year)[np.searchsorted(self.magnitude - TOLERANCE, magnitude)]

    def holds(self, magnitude: np.ndarray, year: np.ndarray) -> np.ndarray:
        years = self.years(magnitude)
        return (years > 0) & (year >= self.end_year - years - 1e-9) & (year <= self.end_year)

    def first(self) -> Periods:
        variance = np.atleast_1d(self.edge_variance)[:1]
        return Periods(self.magnitude[:1], self.start_year[:1], self.end_year, self.step, self.edges[:1], variance)

    def exposure_years(self, b: Any) -> Any:
        """The expected number of complete events over the annual rate above `lowest`, for one b or an array."""
        added_years = np.diff(self.end_year - self.start_year, prepend=0)
        b = np.asarray(b)[..., None]
        # An edge is exact for b = 1. For another b, a mixture of edges acts as a slightly different one.
        above = self.edges - self.lowest - (b - 1) * self.edge_variance / (2 * LOG_E)
        return 10 ** (-b * above) @ added_years


@dataclass(frozen=True)
class Slope:
    """b, its standard error and its 90 % interval. Least squares has neither."""

    b: float
    sigma: float = math.nan
    low: float = math.nan
    high: float = math.nan


def rounded(magnitude: np.ndarray, step: float) -> np.ndarray:
    return (np.floor(magnitude / step + 0.5 + TOLERANCE) * step).round(6) if step else magnitude


def interval_factors(count: float) -> tuple[float, float]:
    """The exact 90 % interval of b from `count` events, as multiples of the estimate."""
    from scipy.special import gammaincinv

    return float(gammaincinv(count, 0.05) / count), float(gammaincinv(count, 0.95) / count)


def first_printed(magnitude: np.ndarray, step: Step, threshold: float) -> np.ndarray:
    """For each event, the first value that reaches the threshold on the scale that it is printed on."""
    steps_above = np.floor((magnitude - threshold + 5 * TOLERANCE) / np.maximum(step, TOLERANCE))
    return np.where(np.asarray(step) > 0, magnitude - steps_above * step, threshold)


def continuous_edge(magnitude: np.ndarray, step: Step, threshold: float) -> tuple[float, float]:
    """The continuous magnitude whose rate is that of the events printed as `threshold` or more, and its variance.

    A scale that has a share p of the earthquakes, and whose first bin begins at e, gives events in proportion to
    p 10^(-b e). So 10^(b edge) is the mean of 10^(b e) over the events. Here b is 1; some event must reach `threshold`.
    """
    step = np.broadcast_to(step, magnitude.shape)
    first, fine = first_printed(magnitude, step, threshold), np.maximum(step, TOLERANCE)
    width = np.ceil(_NEAR / fine - TOLERANCE) * fine
    reached = magnitude > threshold - TOLERANCE
    weights = (reached & (magnitude < first + width - fine / 2)) / (1 - 10**-width)
    weights, edges = weights if weights.any() else reached, first - step / 2
    variance = np.average((edges - np.average(edges, weights=weights)) ** 2, weights=weights)
    return round(math.log10(np.average(10**edges, weights=weights)), 7), float(variance)


def log_likelihood(b_grid: np.ndarray, magnitude: np.ndarray, step: Step, periods: Periods) -> np.ndarray:
    """Of the counted events' magnitudes given their number, for each b, less a constant.

    With beta = b ln 10, an event's bin has the probability exp(-beta (m - lowest)) 2 sinh(beta s / 2) / exposure(b).
    """
    beta = np.asarray(b_grid, dtype=float) / LOG_E
    steps, counts = np.unique(np.broadcast_to(step, magnitude.shape), return_counts=True)
    half = np.maximum(steps, TOLERANCE) / 2
    bins = np.log(np.sinh(np.multiply.outer(beta, half)) / half) @ counts
    exposure = np.log(periods.exposure_years(beta * LOG_E))
    return np.asarray(bins - beta * np.sum(magnitude - periods.lowest) - len(magnitude) * exposure)


def aki_utsu(magnitude: np.ndarray, mc: float, step: Step, periods: Periods | None = None) -> Slope | None:
    """By maximum likelihood, with Shi and Bolt's error. None for under two events, or all in the first bin.

    For one step s, b = log10(1 + s / (mean - mc)) / s. Utsu's half-bin correction is its limit for a small s, and is
    a tenth too low for 0.5. `periods` tells where `mc` begins; by default these events do.
    """
    count = len(magnitude)
    if count < 2 or magnitude.max() < mc + TOLERANCE:
        return None
    if periods is None:
        edge, variance = continuous_edge(magnitude, step, mc)
        periods = Periods(np.array([mc]), np.zeros(1), 1, 0, np.array([edge]), variance)
    slope = weichert(magnitude, periods.first(), step)
    if slope is None:
        return None
    b, (low, high) = slope.b, interval_factors(count)
    return Slope(b, 2.30 * b**2 * float(magnitude.std(ddof=1)) / math.sqrt(count), b * low, b * high)


def weichert(magnitude: np.ndarray, periods: Periods, step: Step | None = None) -> Slope | None:
    """Weichert (1980) with no upper bound, which is the peak of `log_likelihood`.

    The interval is the exact one for a sample of equal precision.
    """
    from scipy.optimize import brentq

    if len(magnitude) < 2 or magnitude.max() < periods.magnitude[0] + TOLERANCE:
        return None
    step = periods.step if step is None else step
    steps, counts = np.unique(np.broadcast_to(step, magnitude.shape), return_counts=True)
    half, observed = np.maximum(steps, TOLERANCE) / 2, float(np.sum(magnitude - periods.lowest))

    def score(b: float) -> float:
        ln_exposure_per_b = np.diff(np.log(periods.exposure_years([b - 1e-4, b + 1e-4])))[0] / 2e-4
        return float(
            (counts @ (half / np.tanh(half * b / LOG_E)) - observed) / LOG_E - counts.sum() * ln_exposure_per_b
        )

    if not score(0.01) > 0 > score(20):
        return None
    b = float(brentq(score, 0.01, 20))
    sigma = math.sqrt(2e-3 * b / (score(0.999 * b) - score(1.001 * b)))
    low, high = interval_factors((b / sigma) ** 2)
    return Slope(b, sigma, b * low, b * high)


def cumulative_rates(magnitude: np.ndarray, periods: Periods) -> tuple[np.ndarray, np.ndarray]:
    """Printed thresholds up to the largest magnitude, and the yearly number of events that reach each."""
    spacing = periods.step * max(round(0.1 / periods.step), 1) if periods.step else 0.1
    printed = np.arange(periods.magnitude[0], magnitude.max() + 1e-4, spacing)
    rising = np.sort(magnitude)
    rates = (1 / periods.years(rising))[::-1].cumsum()[::-1]
    reaching = np.minimum(np.searchsorted(rising, printed - 1e-4), len(rising) - 1)
    return printed, rates[reaching]


def least_squares(magnitude: np.ndarray, periods: Periods) -> Slope | None:
    if len(magnitude) < 2:
        return None
    thresholds, rates = cumulative_rates(magnitude, periods)
    return Slope(-float(np.polyfit(thresholds, np.log10(rates), 1)[0])) if len(thresholds) > 1 else None


def annual_a(count: float, b: float, periods: Periods) -> float:
    """log10 of the annual number of earthquakes above magnitude 0, in continuous magnitudes."""
    return math.log10(count / periods.exposure_years(b)) + b * periods.lowest


def rate_between(a: float, b: float, mmin: float, mmax: float) -> float:
    """Earthquakes a year between two continuous magnitudes."""
    return 10 ** (a - b * mmin) - 10 ** (a - b * mmax)
