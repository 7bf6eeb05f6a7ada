"""A proposal for the magnitude from which a catalogue is complete today."""

from __future__ import annotations

import math

import numpy as np

from .completeness_years import propose_year
from .magnitude_steps import usual_step
from .recurrence import TOLERANCE, Slope, Step, aki_utsu

FEW_EVENTS = 50


def recent(year: np.ndarray) -> np.ndarray:
    """The events that show what the network detects now.

    Those are the last quarter of the time or the last 500, but none from before the last rise in the rate.
    """
    since = min(year.max() - np.ptp(year) / 4, np.sort(year)[-min(500, len(year))])
    risen = propose_year(year, (year.min(), year.max()))
    return year >= (max(since, risen) if np.count_nonzero(year >= risen) >= FEW_EVENTS else since)


def histogram(magnitude: np.ndarray, step: Step) -> tuple[np.ndarray, np.ndarray]:
    """Bins of 0.1, or of the usual step if that is coarser, and their events.

    Each event is spread over its own step as a law with b = 1 would be, so that mixed steps leave no comb.
    """
    step = np.broadcast_to(step, magnitude.shape)
    width = max(usual_step(step), 0.1)
    origin = float(magnitude[step == width][0] % width) if width > 0.1 else 0.0
    (values, steps), counts = np.unique([magnitude, np.maximum(step, TOLERANCE)], axis=1, return_counts=True)
    first, last = np.round((np.array([magnitude.min(), magnitude.max()]) - origin) / width)
    bins = (origin + width * np.arange(first, last + 1)).round(6)
    below = [
        counts @ ((1 - 10 ** -np.clip(edge - values + steps / 2, 0, steps)) / (1 - 10**-steps))
        for edge in np.append(bins - width / 2, bins[-1] + width / 2)
    ]
    return bins, np.diff(below).round(3)


def slope_above(magnitude: np.ndarray, step: Step, threshold: float) -> Slope | None:
    reached = magnitude > threshold - TOLERANCE
    return aki_utsu(magnitude[reached], threshold, np.broadcast_to(step, magnitude.shape)[reached])


def propose_mc(magnitude: np.ndarray, step: Step) -> float:
    """The first magnitude, from the histogram's peak up, at which b stops changing (Cao and Gao 2002).

    If too few events are left to tell, it is the peak plus 0.2 (Woessner and Wiemer 2005).
    """
    bins, counts = histogram(magnitude, step)
    width = float(bins[1] - bins[0]) if len(bins) > 1 else 0.1
    lowest, fallback = _least_mc(bins, counts, width)
    ahead = width * np.arange(max(round(0.4 / width), 1) + 1)
    for mc in np.arange(lowest, lowest + 1.01, width).round(6):
        found = list(filter(None, (slope_above(magnitude, step, at) for at in (mc + ahead).round(6))))
        if len(found) < len(ahead) or np.count_nonzero(magnitude > mc - TOLERANCE) < FEW_EVENTS:
            break
        if abs(np.mean([slope.b for slope in found]) - found[0].b) <= max(found[0].sigma, 0.03):
            return float(mc)
    return round(min(fallback, float(magnitude.max())), 6)


def _least_mc(bins: np.ndarray, counts: np.ndarray, width: float) -> tuple[float, float]:
    """Where the search for Mc starts, and the Mc to take if it fails.

    A catalogue cut at a magnitude can be complete from there. One that fades out still misses events at its peak, and
    too few for b to show it unless there are thousands.
    """
    # The first bin near the top: magnitudes rounded after a conversion crowd into some bins, up to twice as many.
    first = int(np.argmax(counts >= 0.8 * counts.max()))
    if first < 2 or counts[:first].sum() < 0.05 * counts.sum() or counts[0] >= 0.45 * counts.max() or width > 0.15:
        return float(bins[first]), float(bins[first]) + width * math.ceil(0.2 / width - 1e-3)
    if counts[first - 1] < 0.6 * counts[first]:  # it fades fast
        return float(bins[first]) + 0.1, float(bins[first]) + 0.2
    peak = float(bins[np.convolve(counts, [1, 2, 1])[1:-1].argmax()])
    return peak + (0.1 if counts.sum() > 5000 else 0.2), peak + 0.2
