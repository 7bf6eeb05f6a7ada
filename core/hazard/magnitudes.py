"""How often a source produces each magnitude."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

RIGIDITY_PA = 3e10


@dataclass(frozen=True)
class Span:
    """Magnitudes from `low` to `high` with a density that falls as ``10^(-b M)``. Equal ends are one magnitude."""

    low: float
    high: float
    b: float
    rate: float  # earthquakes a year


@dataclass(frozen=True)
class Magnitudes:
    spans: tuple[Span, ...]
    #: Smaller earthquakes than the hazard counts, which still release some of a fault's moment.
    minor: Span | None = None

    @cached_property
    def rate(self) -> float:
        return sum(span.rate for span in self.spans)

    @cached_property
    def limits(self) -> tuple[float, float]:
        return min(span.low for span in self.spans), max(span.high for span in self.spans)

    def with_rate(self, rate: float) -> Magnitudes:
        return Magnitudes(tuple(replace(span, rate=span.rate * rate / self.rate) for span in self.spans))

    def within(self, low: float, high: float) -> Magnitudes:
        """Only the earthquakes between two magnitudes. Its rate is zero if there are none."""
        spans = []
        for span in self.spans:
            start, end = (min(max(limit, span.low), span.high) for limit in (low, high))
            if span.high == span.low:
                share = float(low <= span.low <= high)
            elif span.b == 0:
                share = (end - start) / (span.high - span.low)
            else:
                share = _between(span.b, start, end) / _between(span.b, span.low, span.high)
            spans.append(Span(start, end, span.b, span.rate * share))
        return Magnitudes(tuple(spans))

    def bins(self, width: float) -> tuple[np.ndarray, np.ndarray]:
        """Centres and rates, from the lowest magnitude up. The last bin may be narrower. Single magnitudes stay."""
        if any(span.low == span.high for span in self.spans):
            return np.array([span.low for span in self.spans]), np.array([span.rate for span in self.spans])
        low, high = self.limits
        edges = np.minimum(low + np.arange(max(1, math.ceil((high - low) / width - 1e-4)) + 1) * width, high)
        below = np.zeros(len(edges))
        for span in self.spans:
            reach = np.minimum(np.maximum(edges - span.low, 0), span.high - span.low)
            shares = np.expm1(-span.b * math.log(10) * reach) if span.b else reach
            below += shares * (span.rate / shares[-1])
        return ((edges[:-1] + edges[1:]) / 2).round(6), below[1:] - below[:-1]

    def releasing(self, moment_nm_yr: float) -> Magnitudes:
        """Scaled so that all its earthquakes, from magnitude zero, release this much moment."""
        magnitudes, rates = Magnitudes((*self.spans, *filter(None, [self.minor]))).nodes(0.1)
        return self.with_rate(self.rate * moment_nm_yr / float(rates @ moment_nm(magnitudes)))

    def nodes(self, step: float, centres: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Magnitudes and their rates: two Gauss points in each bin, which are far closer than as many bin centres.

        Bins end on multiples of `step`, so that sources share their magnitudes and models' hinges fall between bins.
        """
        magnitudes, rates = [], []
        for span in (span for span in self.spans if span.rate > 0):
            inner = np.arange(math.floor(span.low / step + 1e-6) + 1, math.ceil(span.high / step - 1e-6)) * step
            edges = np.concatenate([[span.low], inner, [span.high]])
            widths = np.diff(edges)[:, None]
            points = edges[:-1, None] + widths * (0.5 + np.array([0] if centres else [-0.5, 0.5]) / math.sqrt(3))
            weights = widths * 10 ** (-span.b * (points - span.low))
            if span.high == span.low:
                points, weights = np.array([span.low]), np.ones(1)
            magnitudes += list(points.ravel().round(9))
            rates += list(span.rate * weights.ravel() / weights.sum())
        if len(set(magnitudes)) < len(magnitudes):  # spans overlap in the mean of several branches
            distinct, places = np.unique(magnitudes, return_inverse=True)
            return distinct, np.bincount(places, rates)
        return np.array(magnitudes), np.array(rates)


def moment_nm(magnitudes: np.ndarray) -> np.ndarray:
    return 10 ** (9.05 + 1.5 * magnitudes)


def gutenberg_richter(b: float, low: float, high: float) -> Magnitudes:
    """Truncated at both ends, with a rate of one."""
    total = _between(b, low, high)
    return Magnitudes((Span(low, high, b, 1.0),), Span(0.0, low, b, _between(b, 0, low) / total))


def characteristic(b: float, low: float, high: float) -> Magnitudes:
    """Youngs and Coppersmith (1985): flat over the last half unit, at the density of one unit below its start."""
    start = high - 0.5
    box = 0.5 * b * math.log(10) * 10 ** (-b * (start - 1))
    spans = Span(low, start, b, _between(b, low, start)), Span(start, high, 0.0, box)
    return Magnitudes(spans, Span(0.0, low, b, _between(b, 0, low)))


def truncated_normal(mean: float, sigma: float, low: float, high: float) -> Magnitudes:
    """With a rate of one. Each short span has the normal law's exact share, and its slope at the span's middle."""
    low, high, step = max(low, mean - 5 * sigma), min(high, mean + 5 * sigma), 0.125 if sigma >= 0.2 else 0.025
    inner = range(math.floor(low / step + 1e-6) + 1, math.ceil(high / step - 1e-6))
    edges = [low, *(index * step for index in inner), high]
    shares = np.diff([math.erf((edge - mean) / sigma / math.sqrt(2)) for edge in edges]).tolist()
    # Beyond 25, powers of ten overflow. Only the far tails of the narrowest laws are that steep.
    slopes = np.clip((np.add(edges[:-1], edges[1:]) / 2 - mean) / sigma**2 / math.log(10), -25, 25).round(6).tolist()
    return Magnitudes(tuple(map(Span, edges, edges[1:], slopes, shares))).with_rate(1.0)


def incremental(magnitudes: list[float], rates: list[float]) -> Magnitudes:
    return Magnitudes(tuple(Span(magnitude, magnitude, 0.0, rate) for magnitude, rate in zip(magnitudes, rates)))


def rate_from_a(a: float, b: float, low: float, high: float) -> float:
    """Earthquakes a year between two magnitudes, where ``10^(a - b M)`` a year would exceed M without truncation."""
    return 10**a * _between(b, low, high)


def _between(b: float, low: float, high: float) -> float:
    return 10 ** (-b * low) - 10 ** (-b * high)
