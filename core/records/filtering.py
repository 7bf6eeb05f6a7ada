"""Baseline, taper, padding and zero-phase filters, as in González Iturriaga (2017)."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from ..errors import InputError, Progress, ignore
from ..language import tr
from .oscillator import respond
from .record import Record
from .window import Window, windowed

LEVELS = ("none", "baseline", "filter")
# The thesis picked corners by eye within this range.
_CORNERS_HZ = (0.065, 0.075, 0.085, 0.095, 0.11, 0.125, 0.15, 0.175, 0.2)
_MOST_DRIFT = 0.2  # displacement in the pads, as a share of that in the record
_ORDER, _TAPER, _PAD_S = 4, 0.05, 30.0
_SHAKING = 0.02  # of a channel's peak: no sample this large is tapered
_USABLE_RATIO, _LONGEST_USABLE_S = 0.94, 11.0


@dataclass(frozen=True)
class Processing:
    level: str = LEVELS[0]
    highpass_hz: float | None = None  # chosen for each record if None
    lowpass_hz: float | None = None
    window: Window | None = None  # None takes the whole record, and does not look for other earthquakes in it


@dataclass(frozen=True)
class Processed:
    record: Record
    original: Record
    level: str
    highpass_hz: float | None = None
    lowpass_hz: float | None = None
    span_s: tuple[float, float] | None = None  # the part of the file's record that `original` is, unless it is all

    @property
    def pad_samples(self) -> int:
        return (self.record.samples - self.original.samples) // 2

    @property
    def start_s(self) -> float:
        """Where `original` begins in the file's record."""
        return self.span_s[0] if self.span_s else 0.0

    def unpadded_gal(self) -> list[np.ndarray]:
        """Each processed channel, without the filter's pads."""
        pad = self.pad_samples
        return [channel.acceleration_gal[pad : pad + self.original.samples] for channel in self.record.channels]

    def usable_period_s(self, progress: Progress = ignore) -> float | None:
        """Where the high-pass first takes 6 % off the displacement spectrum of a channel, from 1 s up to 11 s."""
        limit_s = None if self.record.highpass_hz is None else round(0.71 / self.record.highpass_hz, 1)
        if self.record.usable_band_hz and (longest_s := 1 / self.record.usable_band_hz[0]) < (limit_s or 100):
            limit_s = round(longest_s, 2)
        if self.highpass_hz is None:
            return limit_s
        step_s = self.original.time_step_s
        prepared = _prepared(self.original, self.pad_samples)
        # Periods of a second and more need no finer steps than about 0.04 s.
        stride = max(int(0.04 / step_s), 1)
        both = np.vstack([prepared, _filtered(prepared, step_s, self.highpass_hz, "highpass")])
        both = both[:, : both.shape[1] // stride * stride].reshape(len(both), -1, stride).mean(axis=2)
        for period_s in np.arange(min(1.0, 0.3 / self.highpass_hz), _LONGEST_USABLE_S + 0.05, 0.1).round(2).tolist():
            progress(0.0)
            unfiltered, filtered = np.abs(respond(both, step_s * stride, period_s, 0.05)).max(axis=1).reshape(2, -1)
            if (filtered < _USABLE_RATIO * unfiltered).any():
                break
        return min(period_s, limit_s or period_s)


def process(record: Record, processing: Processing) -> Processed:
    record, span_s = windowed(record, processing.window) if processing.window else (record, None)
    return replace(_processed(record, processing), span_s=span_s)


def _processed(record: Record, processing: Processing) -> Processed:
    if processing.level == "none":
        return Processed(record, record, "none")
    if processing.level == "baseline":
        return Processed(_with(record, _centred(record)), record, "baseline")
    step_s, highpass_hz, lowpass_hz = record.time_step_s, processing.highpass_hz, processing.lowpass_hz
    if max(highpass_hz or 0, lowpass_hz or 0) >= 0.5 / step_s:
        raise InputError(
            tr("a filter's corner is not below its Nyquist frequency, {limit:g} Hz.").format(limit=0.5 / step_s)
        )
    pad = round(max(_PAD_S, 1.95 / (highpass_hz or 1)) / step_s)
    prepared, warnings = _prepared(record, pad), list(record.warnings)
    if highpass_hz is None:
        highpass_hz, drift = _lowest_steady_corner(prepared, step_s, pad)
        if drift > _MOST_DRIFT:
            warnings.append(
                tr("its displacement drifts at every automatic corner; {corner:g} Hz was the best.").format(
                    corner=highpass_hz
                )
            )
    values = _filtered(prepared, step_s, highpass_hz, "highpass")
    if lowpass_hz:
        values = _filtered(values, step_s, lowpass_hz, "lowpass")
    start = record.start_time - timedelta(seconds=pad * step_s) if record.start_time else None
    filtered = replace(_with(record, values), corrected=True, start_time=start, warnings=tuple(warnings))
    return Processed(filtered, record, "filter", highpass_hz, lowpass_hz)


def integral(values: np.ndarray, time_step_s: float) -> np.ndarray:
    """By trapezoids along the last axis, from zero."""
    return (np.cumsum(values, axis=-1) - (values + values[..., :1]) / 2) * time_step_s


def cosine_taper(samples: int, share: float) -> np.ndarray:
    """A Tukey window whose two ramps take `share` of it."""
    from_end = np.minimum(np.arange(samples), np.arange(samples)[::-1])
    return 0.5 - 0.5 * np.cos(np.pi * np.minimum(from_end / max(share * (samples - 1) / 2, 1e-9), 1))


def _centred(record: Record) -> np.ndarray:
    values = record.channels_gal
    return values - values.mean(axis=1, keepdims=True)


def tapered(values: np.ndarray) -> np.ndarray:
    """(channels, samples) less their means. Each end's ramp stops short of the shaking."""
    values = values - values.mean(axis=1, keepdims=True)
    for row in values:
        shaking = np.abs(row) >= _SHAKING * np.abs(row).max()
        for end, quiet in ((row, shaking.argmax()), (row[::-1], shaking[::-1].argmax())):
            ramp = min(_TAPER * (len(row) - 1) / 2, float(quiet))
            end[: math.ceil(ramp)] *= 0.5 - 0.5 * np.cos(np.pi * np.arange(math.ceil(ramp)) / max(ramp, 1e-9))
    return values


def _prepared(record: Record, pad: int) -> np.ndarray:
    return np.pad(tapered(record.channels_gal), ((0, 0), (pad, pad)))


def _filtered(values: np.ndarray, time_step_s: float, corner_hz: float, kind: str) -> np.ndarray:
    from scipy.signal import butter, sosfilt

    sections = butter(_ORDER, corner_hz, kind, fs=1 / time_step_s, output="sos")
    # The trace of noise keeps a decaying filter out of subnormal numbers, which are very slow.
    return sosfilt(sections, sosfilt(sections, values + 1e-100)[:, ::-1] + 1e-100)[:, ::-1]


def _lowest_steady_corner(prepared: np.ndarray, time_step_s: float, pad: int) -> tuple[float, float]:
    """One corner for all channels, so that they can be rotated and compared, and the drift that it leaves."""
    drifts = {}
    for corner_hz in _CORNERS_HZ:
        size = np.abs(
            integral(integral(_filtered(prepared, time_step_s, corner_hz, "highpass"), time_step_s), time_step_s)
        )
        outside = np.maximum(size[:, :pad].max(axis=1), size[:, -pad:].max(axis=1))
        drifts[corner_hz] = float((outside / np.maximum(size[:, pad:-pad].max(axis=1), 1e-30)).max())
        if drifts[corner_hz] <= _MOST_DRIFT:
            break
    return min(drifts.items(), key=lambda item: item[1])


def _with(record: Record, values: np.ndarray) -> Record:
    return replace(
        record, channels=tuple(replace(channel, acceleration_gal=row) for channel, row in zip(record.channels, values))
    )
