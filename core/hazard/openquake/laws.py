"""NRML's magnitude laws, and the bins that OpenQuake computes them in."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple, Union

import numpy as np

from .. import magnitudes as mfd

#: Magnitudes, and the annual rate of each.
Bins = tuple[tuple[float, ...], np.ndarray]
# OpenQuake balances a slip rate with log10 M0 = 1.5 M + 9.1, where Sismo has 9.05.
_SLIP_MOMENT_RATIO = 10 ** (9.05 - 9.1)


class GutenbergRichter(NamedTuple):
    """``10^(a - b M)`` a year exceed M, times ``exp(-M0(M) / M0(corner))`` if it is tapered."""

    a: float
    b: float
    low: float
    high: float
    bin_width: float | None = None  # the job's, unless it has its own
    corner: float = math.inf

    def binned(self, width: float) -> Bins:
        magnitudes, rates = _unit_bins(self.b, self.low, self.high, self.bin_width or width, self.corner)
        return magnitudes, rates * 10**self.a

    def with_moment_of(self, other: GutenbergRichter) -> GutenbergRichter:
        return self._replace(a=self.a + math.log10(other._moment() / self._moment()))

    def _moment(self) -> float:
        """In proportion to the moment rate between its limits: ``10^a b (10^(c high) - 10^(c low)) / c``."""
        c = 1.5 - self.b
        span = (self.high - self.low) * math.log(10)
        return float(10 ** (self.a + c * self.low) * self.b * (math.expm1(c * span) / c if c else span))


class YoungsCoppersmith(NamedTuple):
    """Flat within 0.25 of the `characteristic` magnitude, and exponential below."""

    b: float
    low: float
    characteristic: float
    characteristic_rate: float
    bin_width: float | None = None

    @property
    def shape(self) -> mfd.Magnitudes:
        return mfd.characteristic(self.b, self.low, self.characteristic + 0.25)

    def releasing(self, moment_nm_yr: float) -> YoungsCoppersmith:
        return self._replace(characteristic_rate=self.shape.releasing(moment_nm_yr).spans[1].rate)

    def binned(self, width: float) -> Bins:
        """A bin is wholly flat or wholly exponential, as its centre is."""
        width = self.bin_width or width
        edges = _edges(self.low, self.characteristic + 0.25, width)
        # Adding widths one by one settles a centre that lies on the step as OpenQuake settles it.
        centres = np.cumsum([edges[0] + width / 2] + [width] * (len(edges) - 2))
        density = self.characteristic_rate / 0.5
        exceeding = density / (self.b * math.log(10)) * 10 ** (self.b * (self.characteristic - 1.25 - edges))
        rates = np.where(centres < self.characteristic - 0.25, -np.diff(exceeding), density * width)
        return tuple(centres.round(6).tolist()), rates


class Listed(NamedTuple):
    magnitudes: tuple[float, ...]
    rates: np.ndarray

    def binned(self, width: float) -> Bins:
        return self.magnitudes, self.rates


Law = Union[GutenbergRichter, YoungsCoppersmith, Listed]


def slipping(b: float, low: float, high: float, moment_nm_yr: float) -> GutenbergRichter:
    """The law whose earthquakes, from magnitude zero, release a fault's moment."""
    rate = mfd.gutenberg_richter(b, low, high).releasing(moment_nm_yr * _SLIP_MOMENT_RATIO).rate
    return GutenbergRichter(math.log10(rate / mfd.rate_from_a(0, b, low, high)) if rate else -math.inf, b, low, high)


@lru_cache(maxsize=1024)
def evenly_spaced(first: float, width: float, count: int) -> tuple[float, ...]:
    return tuple(round(first + index * width, 6) for index in range(count))


@lru_cache(maxsize=1024)
def _unit_bins(b: float, low: float, high: float, width: float, corner: float) -> Bins:
    edges = _edges(low, high, width)
    moments = 10 ** (1.5 * (edges - corner))  # over that of the corner
    exceeding = 10 ** (-b * edges) * np.exp(-moments)
    return evenly_spaced(float(edges[0]) + width / 2, width, len(edges) - 1), -np.diff(exceeding)


def _edges(low: float, high: float, width: float) -> np.ndarray:
    """Both limits are rounded to multiples of the width, and exact halves upwards, as OpenQuake 3.26 does."""
    first, last = (math.floor(limit / width + 0.5) for limit in (low, high))
    if not 0 < last - first <= 10_000:
        raise ValueError(f"minMag {low:g}, maxMag {high:g}, bin {width:g}")
    return np.arange(first, last + 1) * width
