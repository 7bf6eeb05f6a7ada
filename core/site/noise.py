"""H/V ratios of ambient noise: windows, their rejection, and lognormal statistics."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..language import tr
from ..records.filtering import cosine_taper
from ..records.record import Record
from .hv_curves import Curve, horizontals_and_vertical
from .smoothing import BANDWIDTH, smooth

HORIZONTALS = ("quadratic", "geometric")
REJECTIONS = ("transients", "none", "peaks")
LEAST_WINDOW_S = 1
_TAPER = 0.1
_LOUDEST_SECOND = 5.0  # times the usual rms of a window
_PEAK_SIGMAS = 2.0


@dataclass(frozen=True)
class NoiseSettings:
    window_s: float = 60.0
    bandwidth: float = BANDWIDTH
    periods_s: tuple[float, float] = (0.04, 5.0)
    horizontals: str = HORIZONTALS[0]
    rejection: str = REJECTIONS[0]
    samples: int = 1024

    @cached_property
    def frequencies_hz(self) -> tuple[float, ...]:
        return tuple(1 / np.geomspace(*self.periods_s, self.samples))


class Windows(NamedTuple):
    ratios: np.ndarray  # (windows, periods), NaN above the Nyquist frequency and where a channel is dead
    sound: np.ndarray  # which have no gap and no transient


def window_ratios(record: Record, settings: NoiseSettings) -> Windows:
    values, length = horizontals_and_vertical(record), round(settings.window_s / record.time_step_s)
    if record.samples < length or length < 16:
        raise InputError(
            tr("it lasts {seconds:.4g} s, less than one window of {window:g} s. Shorten WINDOW_S.").format(
                seconds=record.samples * record.time_step_s, window=settings.window_s
            )
        )
    windows = _detrended(values[:, : record.samples // length * length].reshape(3, -1, length))
    sound = np.ptp(windows, axis=2).all(axis=0)
    for start, end in (span for channel in record.channels for span in channel.missing):
        sound[start // length : (end - 1) // length + 1] = False
    if settings.rejection != "none":
        sound &= _is_steady(windows, min(max(round(1 / record.time_step_s), 1), length))
    if not sound.any():
        raise InputError(tr("every window has a gap or a transient. Try REJECTION=none or a shorter WINDOW_S."))
    windows *= cosine_taper(length, _TAPER).astype(windows.dtype)
    frequencies_hz, step_hz = settings.frequencies_hz, 1 / (length * record.time_step_s)
    above, below = np.split(
        smooth(_amplitudes(windows, settings.horizontals), step_hz, frequencies_hz, settings.bandwidth).astype(float), 2
    )
    known = (np.array(frequencies_hz) < 0.5 / record.time_step_s) & (below > 0)
    return Windows(np.divide(above, below, out=np.full_like(above, np.nan), where=known), sound)


def noise_curve(windows: Windows, settings: NoiseSettings) -> Curve:
    kept = windows.sound.copy()
    known = ~np.isnan(windows.ratios[kept]).any(axis=0)
    if known.sum() < 10:
        raise InputError(tr("The periods asked for are shorter than the records can hold."))
    every, periods_s = windows.ratios[:, known], 1 / np.array(settings.frequencies_hz)[known]
    if settings.rejection == "peaks":
        kept = _agreeing(np.log(periods_s[every.argmax(axis=1)]), kept)
    ratios = every[kept]
    ln_mean = np.log(ratios).mean(axis=0)
    sigma_ln = np.log(ratios).std(axis=0, ddof=1) if len(ratios) > 1 else np.nan
    return Curve(
        periods_s,
        np.exp(ln_mean),
        np.exp(ln_mean - sigma_ln),
        np.exp(ln_mean + sigma_ln),
        len(ratios),
        ratios,
        settings.window_s,
        rejected=every[~kept],
        kept=kept,
    )


def _amplitudes(windows: np.ndarray, horizontals: str) -> np.ndarray:
    """The Fourier amplitudes of each window's mean horizontal, and below them those of its vertical."""
    from scipy.fft import fft, rfft  # several times as fast as NumPy's on many rows

    count, half = windows.shape[1], windows.shape[2] // 2 + 1
    amplitudes = np.empty((half, 2 * count), dtype=windows.dtype).T  # in the order in which they are smoothed
    amplitudes[count:] = np.sqrt(_power(rfft(windows[2])))
    if horizontals == "quadratic":
        # As one complex signal, whose powers at f and -f add up to twice those of its two parts.
        both = np.empty(windows.shape[1:], dtype=np.complex64)
        both.real, both.imag = windows[:2]
        power = _power(fft(both, overwrite_x=True))
        amplitudes[:count] = np.sqrt(power[:, :half] + power[:, -np.arange(half)]) / 2
    else:
        amplitudes[:count] = np.sqrt(np.abs(rfft(windows[:2])).prod(axis=0))
    return amplitudes


def _power(spectra: np.ndarray) -> np.ndarray:
    return spectra.real**2 + spectra.imag**2


def _detrended(windows: np.ndarray) -> np.ndarray:
    """In single precision, which resolves as much as a 24-bit digitiser once the offset is gone."""
    times = np.linspace(-1, 1, windows.shape[2], dtype=np.float32)
    detrended = np.empty(windows.shape, dtype=np.float32)
    np.subtract(windows, windows.mean(axis=2, keepdims=True), out=detrended, casting="same_kind")
    for channel in detrended:
        channel -= np.einsum("ws,s->w", channel, times / (times @ times))[:, None] * times
    return detrended


def _is_steady(windows: np.ndarray, second: int) -> np.ndarray:
    seconds = windows[..., : windows.shape[2] // second * second].reshape(3, windows.shape[1], -1, second)
    power = np.einsum("cwis,cwis->cwi", seconds, seconds)
    return (power.max(axis=2) <= _LOUDEST_SECOND**2 * np.median(power.mean(axis=2), axis=1, keepdims=True)).all(axis=0)


def _agreeing(ln_peaks: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Drop, again and again, the windows that peak far from the others (after Cox et al. 2020)."""
    while kept.sum() > 5:
        near = np.abs(ln_peaks - ln_peaks[kept].mean()) <= _PEAK_SIGMAS * ln_peaks[kept].std(ddof=1) + 1e-9
        if near[kept].all():
            break
        kept = kept & near
    return kept
