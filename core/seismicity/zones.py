"""The points inside a zone, and the Gutenberg-Richter law of its events."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..language import tr
from .posterior import Posterior
from .recurrence import Periods, Slope, aki_utsu, annual_a, least_squares, weichert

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
        return 10 ** (self.a - self.slope.b * mmin) - 10 ** (self.a - self.slope.b * mmax) if self.slope else math.nan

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


def members(rings: Sequence[np.ndarray], x: np.ndarray, y: np.ndarray, wraps: bool) -> np.ndarray:
    """The points inside a zone's rings. One on an edge that two zones share falls in just one of them.

    `x` must be rising. It `wraps` if it is a longitude.
    """
    found = []
    for ring in rings:
        for shift in (-360, 0, 360) if wraps else (0,):
            near = np.arange(*np.searchsorted(x, [ring[:, 0].min() + shift, ring[:, 0].max() + shift]))
            near = near[(y[near] >= ring[:, 1].min()) & (y[near] <= ring[:, 1].max())]
            found.append(near[_inside(ring, x[near] - shift, y[near])])
    points, counts = np.unique(np.concatenate(found), return_counts=True)
    return points[counts % 2 == 1]


def _inside(ring: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """By the edges that pass above each point."""
    inside = np.zeros(len(x), dtype=bool)
    places = np.searchsorted(x, ring[:, 0])
    for edge in np.flatnonzero(np.diff(places)):
        (x0, y0), (x1, y1) = sorted(ring[edge : edge + 2].tolist())
        below = slice(*sorted(places[edge : edge + 2]))
        inside[below] ^= y[below] < y0 + (x[below] - x0) * (y1 - y0) / (x1 - x0)
    return inside
