"""Response spectra of a record's components."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import InputError, Progress, ignore
from ..language import tr
from . import oscillator
from .record import Record

COMPONENTS = ("geomean", "larger", "rotd50", "rotd100", "h1", "h2", "vertical")
DEFAULT_DAMPING = 0.05
DEFAULT_PERIODS_S = (0.0, *(float(f"{period:.3g}") for period in np.geomspace(0.01, 10, 100)))


def channels_for(record: Record, component: str) -> np.ndarray:
    """The (channels, samples) acceleration that a component is made from."""
    horizontals = record.horizontals
    chosen = {"h1": horizontals[:1], "h2": horizontals[1:], "vertical": (record.vertical,)}.get(component)
    channels = [channel for channel in (horizontals if chosen is None else chosen) if channel is not None]
    if len(channels) != (2 if chosen is None else 1):
        raise InputError(
            tr("it lacks the channels for {component}; it has {names}.").format(
                component=component, names="/".join(channel.orientation for channel in record.channels)
            )
        )
    return np.array([channel.acceleration_gal for channel in channels])


def peak_response(
    acceleration: np.ndarray,
    time_step_s: float,
    periods_s: Sequence[float],
    damping: float = DEFAULT_DAMPING,
    component: str = COMPONENTS[0],
    response: str = "displacement",
    progress: Progress = ignore,
) -> np.ndarray:
    """The peak at each period. At period 0 the acceleration is the ground's, and the relative motion is zero."""
    periods = np.asarray(periods_s, dtype=float)
    result = np.zeros(len(periods))
    if response == "acceleration":
        result[periods == 0] = ground_peak(acceleration, component)
    for index, history in zip(
        np.flatnonzero(periods),
        oscillator.histories(acceleration, time_step_s, periods[periods > 0].tolist(), damping, response),
    ):
        progress(0.0)
        result[index] = _peak(history, component, oscillator.needs_refining(periods[index], time_step_s))
    return result


def pseudo_acceleration(
    acceleration: np.ndarray,
    time_step_s: float,
    periods_s: Sequence[float],
    damping: float = DEFAULT_DAMPING,
    component: str = COMPONENTS[0],
    progress: Progress = ignore,
) -> np.ndarray:
    displacement = peak_response(acceleration, time_step_s, periods_s, damping, component, progress=progress)
    periods = np.asarray(periods_s, dtype=float)
    peak = ground_peak(acceleration, component) if (periods == 0).any() else 0.0
    return np.where(periods > 0, displacement * (2 * np.pi / np.where(periods > 0, periods, 1)) ** 2, peak)


def ground_peak(acceleration: np.ndarray, component: str) -> float:
    return _peak(acceleration, component, False)


def geometric_mean(values: np.ndarray) -> float:
    return float(np.prod(values) ** (1 / len(values)))


def _peak(history: np.ndarray, component: str, between_samples: bool) -> float:
    peaks = (oscillator.rotated_peaks if component.startswith("rotd") else oscillator.peaks)(history, between_samples)
    if component == "geomean":
        return geometric_mean(peaks)
    return float(np.median(peaks) if component == "rotd50" else peaks.max())
