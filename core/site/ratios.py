"""Soil over rock Fourier ratios for shared earthquakes, and soil spectra from rock records (Alcántara 2013)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ..records.earthquakes import SAME_START, is_one_earthquake
from ..records.filtering import integral, tapered
from ..records.measures import significant_duration_s
from ..records.record import Earthquake, Record
from ..records.response_spectra import channels_for
from . import vibration
from .smoothing import BANDWIDTH, smooth

FREQUENCIES_HZ = np.geomspace(0.05, 30, 200)


@dataclass(frozen=True)
class Fourier:
    """A record's smoothed amplitudes in cm/s, NaN where it cannot have any."""

    event: str
    earthquake: Earthquake
    start_time: datetime | None
    horizontal: np.ndarray  # the geometric mean of the two
    vertical: np.ndarray
    duration_s: float  # from 3 to 97 %

    def same_earthquake(self, other: Fourier) -> bool:
        if self.earthquake.origin_time and other.earthquake.origin_time:
            return is_one_earthquake(self.earthquake, other.earthquake)
        if self.event and other.event:
            return self.event == other.event
        return bool(self.start_time and other.start_time and abs(self.start_time - other.start_time) <= SAME_START)


class MeanRatio(NamedTuple):
    """Soil over rock at each of `FREQUENCIES_HZ`."""

    ratio: np.ndarray  # the geometric mean
    sigma_ln: np.ndarray
    events: np.ndarray  # how many earthquakes it rests on


def fourier(record: Record, bandwidth: float = BANDWIDTH) -> Fourier:
    """Power is smoothed, and not amplitude, so that the record's energy is kept."""
    step_s, values = record.time_step_s, channels_for(record, "geomean")
    values = np.vstack([values, record.vertical.acceleration_gal if record.vertical else np.zeros(record.samples)])
    values = tapered(values)
    length = 1 << (2 * record.samples - 1).bit_length()
    power = smooth(
        np.abs(np.fft.rfft(values, length) * step_s) ** 2, 1 / (length * step_s), tuple(FREQUENCIES_HZ), bandwidth
    )
    resolved = (0.45 / step_s > FREQUENCIES_HZ) & (FREQUENCIES_HZ * record.samples * step_s > 2)
    first, second, vertical = np.sqrt(np.where(resolved & (power > 0), power, np.nan))
    duration_s = float(significant_duration_s(integral(values[:2] ** 2, step_s), step_s, 0.03, 0.97).mean())
    return Fourier(record.event, record.earthquake, record.start_time, np.sqrt(first * second), vertical, duration_s)


def mean_ratio(pairs: Sequence[tuple[Fourier, Fourier]], component: str) -> MeanRatio:
    """Each pair is the soil's spectrum and then the rock's."""
    ln_ratios = np.ma.masked_invalid(
        [np.log(getattr(soil, component) / getattr(rock, component)) for soil, rock in pairs]
    )
    counts, mean = ln_ratios.count(axis=0), ln_ratios.mean(axis=0)
    variance = ((ln_ratios - mean) ** 2).sum(axis=0).filled(np.nan) / np.where(counts > 1, counts - 1, np.nan)
    return MeanRatio(np.exp(mean.filled(np.nan)), np.sqrt(variance), counts)


def soil_spectrum_gal(rock: Fourier, ratio: np.ndarray, periods_s: np.ndarray) -> np.ndarray:
    amplitudes = np.nan_to_num(rock.horizontal * ratio)
    dense = np.interp(np.log(vibration.FREQUENCIES_HZ), np.log(FREQUENCIES_HZ), amplitudes, left=0, right=0)
    return vibration.response_spectrum(dense, rock.duration_s, periods_s)
