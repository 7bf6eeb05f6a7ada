"""Synthetic catalogues with a known law, as networks of growing reach and changing habits would print them."""

import numpy as np
from scipy.special import ndtr

from sismo.core.seismicity.catalogue import Catalogue


def printed(magnitude, step, offset=0.0, decimals=6):
    return (np.round((magnitude - offset) / step) * step + offset).round(decimals)


def true_events(random, rate, b, lowest=3.0, years=(1900, 2020)):
    """Years and continuous magnitudes from `lowest` up, with `rate` a year above 4."""
    count = random.poisson(rate * 10 ** (b * (4 - lowest)) * (years[1] - years[0]))
    return np.sort(random.uniform(*years, count)), lowest + random.exponential(1 / (b * np.log(10)), count)


def detected(random, magnitude, limit, width):
    """Half are detected two widths below the limit, and 98 % at it."""
    return random.random(len(magnitude)) < ndtr((magnitude - limit) / width + 2)


def as_catalogue(year, magnitude, scale=None):
    count = len(year)
    time = ((year - 1970) * 365.2425 * 86400e3).astype("int64").astype("datetime64[ms]")
    blank, zero = np.full(count, "", dtype=object), np.zeros(count)
    types = blank if scale is None else np.asarray(scale, dtype=object)
    return Catalogue(np.arange(count), blank, time, zero, zero, zero, magnitude, types, blank, blank, blank)


def quantiles(count, b, lowest):
    """The exact quantiles of a law, in a fixed random order."""
    return np.random.default_rng(0).permutation(lowest - np.log10((np.arange(count) + 0.5) / count) / b)
