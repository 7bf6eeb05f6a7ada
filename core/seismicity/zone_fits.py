"""The Gutenberg-Richter law of a zone's events."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..language import tr
from .posterior import Posterior
from .recurrence import Periods, Slope, aki_utsu, annual_a, least_squares, rate_between, weichert

METHODS = ("auto", "aki_utsu", "weichert", "least_squares")
# A few events can give any slope. Outside these limits it would multiply or erase the rate of large earthquakes.
USABLE_B = (0.3, 3.0)


@dataclass(frozen=True)
class ZoneFit:
    magnitude: np.ndarray  # of the events that count
    slope: Slope | None = None
    a: float = math.nan
    borrowed: bool = False
    reason: str = ""
    posterior: Posterior | None = None

    def rate(self, mmin: float, mmax: float) -> float:
        return rate_between(self.a, self.slope.b, mmin, mmax) if self.slope else math.nan

    def relative_error(self, mmin: float, periods: Periods) -> float:
        """Of the rate: the count's error, and b's over the way from the counted magnitudes to `mmin`."""
        if self.slope is None:
            return math.nan
        b, shift = self.slope.b, 1e-4
        ln_rate_per_b = math.log(periods.exposure_years(b) / periods.exposure_years(b + shift)) / shift
        ln_rate_per_b -= math.log(10) * (mmin - periods.lowest)
        return math.hypot(len(self.magnitude) ** -0.5, ln_rate_per_b * self.slope.sigma)


def estimate(method: str, magnitude: np.ndarray, periods: Periods, steps: np.ndarray | None = None) -> Slope | None:
    if method == "aki_utsu":
        return aki_utsu(magnitude, periods.magnitude[0], periods.step if steps is None else steps, periods)
    return weichert(magnitude, periods, steps) if method == "weichert" else least_squares(magnitude, periods)


def fit_zone(
    method: str,
    magnitude: np.ndarray,
    periods: Periods,
    regional: Slope | None = None,
    borrow_below: float = 0,
    steps: np.ndarray | None = None,
) -> ZoneFit:
    count = len(magnitude)
    if count < 2:
        return ZoneFit(magnitude, reason=tr("fewer than two events in the complete periods"))
    slope, reason = estimate(method, magnitude, periods, steps), ""
    if slope is None:
        reason = tr("its magnitudes hardly differ")
    elif not USABLE_B[0] <= slope.b <= USABLE_B[1]:
        reason = tr("its own b, {b:.2f}, is not credible").format(b=slope.b)
        slope = None
    elif regional and count < borrow_below:
        slope, reason = None, tr("fewer than {count:g} events").format(count=borrow_below)
    chosen = slope or regional
    if chosen is None:
        return ZoneFit(magnitude, reason=reason)
    return ZoneFit(magnitude, chosen, annual_a(count, chosen.b, periods), slope is None, reason)
