"""Proposals for the completeness magnitude, and for the year from which each magnitude is complete."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

import numpy as np

from ..errors import InputError, Warn
from ..language import tr
from .magnitude_steps import usual_step
from .recurrence import TOLERANCE, Periods, Slope, Step, aki_utsu, continuous_edge, first_printed
from .samples import Sample

FEW_EVENTS = 50
_LEVEL_SPACING, _FEWEST_AT_A_LEVEL = 0.5, 10
# Twice the gain in log likelihood that a split must bring. A steady catalogue passes it less than one time in ten.
_SPLIT_GAIN = 7.0
_KNOWN_SPLIT_GAIN = 2.0
_BAND = 0.3  # above a level, the magnitudes in which its incompleteness shows most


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


def propose_year(
    year: np.ndarray, span: tuple[float, float], weights: np.ndarray | None = None, changes: Iterable[float] = ()
) -> int:
    """The last rise in the rate of a fifth or more, by the likelihood of two Poisson rates against one.

    Less evidence is asked of a rise in one of the years of `changes`, when the network is known to have changed.
    """
    from scipy.special import xlogy

    start, end = span
    splits = np.arange(math.floor(start) + 1, end - max(3, 0.08 * (end - start)))
    counts = np.histogram(year, np.concatenate([[start], splits, [end]]), weights=weights)[0]
    total, before = counts.sum(), counts.cumsum()[:-1]
    after = np.maximum(total - before, 0)
    rates = before / (splits - start), after / (end - splits)
    rises = (rates[1] > 1.2 * rates[0]) & (after >= 4.5)
    if not rises.any():
        return math.floor(start)
    gain = 2 * (xlogy(before, rates[0]) + xlogy(after, rates[1]) - xlogy(total, total / (end - start)))
    # Swarms scatter the yearly counts more than chance does, and must not pass for a better network.
    yearly = counts[1:-1]
    scatter = max(np.sum(np.diff(yearly) ** 2) / max(2 * yearly.sum(), 1), 1)
    needed = np.where(np.isin(splits, list(changes)), _KNOWN_SPLIT_GAIN, _SPLIT_GAIN) * scatter
    margin = np.where(rises, gain - needed, -np.inf)
    if margin.max() < 0:
        return math.floor(start)
    return propose_year(year, (float(splits[margin.argmax()]), end), weights, changes)


def propose_years(
    magnitude: np.ndarray, year: np.ndarray, mc: float, span: tuple[float, float], step: Step = 0.0
) -> dict[float, float]:
    """For `mc` and each half magnitude above it that has events enough. A larger one is never complete later."""
    years: dict[float, float] = {}
    changes = _network_changes(year, span)
    first = math.ceil(mc / _LEVEL_SPACING + 0.3) * _LEVEL_SPACING
    for level in (mc, *np.arange(first, 10, _LEVEL_SPACING).tolist()):
        reached = magnitude > level - TOLERANCE
        if years and reached.sum() < _FEWEST_AT_A_LEVEL:
            break
        since = _complete_since(magnitude, year, step, level, span, [*changes, *years.values()])
        years[level] = min([since, *years.values()])
    return years


def _network_changes(year: np.ndarray, span: tuple[float, float]) -> list[float]:
    """The years in which the rate of all events rose. The small ones, being many, date them best."""
    changes: list[float] = [span[1]]
    while (since := propose_year(year[year < changes[-1]], (span[0], changes[-1]))) > span[0]:
        changes.append(since)
    return changes[1:]


def _complete_since(
    magnitude: np.ndarray, year: np.ndarray, step: Step, level: float, span: tuple[float, float], changes: list[float]
) -> int:
    """By all the events that reach the level, and then by those just above it, which are the first to be missed.

    They are weighted so that a change of step or scale, which moves the level's lower edge, is no change of rate.
    """
    first, fine = first_printed(magnitude, step, level), np.maximum(step, TOLERANCE)
    since = math.floor(span[0])
    for band in (10.0, _BAND):
        width = np.maximum(np.round(band / fine), 1) * fine
        rows = (magnitude > level - TOLERANCE) & (magnitude < first + width - fine / 2)
        if rows.any():
            weights = (10 ** (first - fine / 2) / (1 - 10**-width))[rows]
            since = propose_year(year[rows], (max(since, span[0]), span[1]), weights / weights.mean(), changes)
    return since


def sample_mc(sample: Sample) -> float:
    rows = recent(sample.events.year)
    return propose_mc(sample.events.magnitude[rows], sample.steps[rows])


def sample_years(sample: Sample, mc: float) -> dict[float, float]:
    return propose_years(sample.events.magnitude, sample.events.year, mc, sample.span, sample.steps)


def periods_of(years: Mapping[float, float], sample: Sample, warn: Warn) -> Periods:
    """Time before the catalogue starts is not counted as time without earthquakes."""
    span = sample.span
    magnitude, start_year = np.array(sorted(years.items()), dtype=float).T
    if (start_year >= span[1]).any() or (np.abs(magnitude) > 10).any():
        raise InputError(
            tr("Completeness must pair magnitudes with years before the catalogue's end, {end:.1f}.").format(
                end=span[1]
            )
        )
    if (np.diff(start_year) > 0).any():
        warn(tr("A larger magnitude is complete from a later year than a smaller one. Check the completeness."))
    if start_year.min() < math.floor(span[0]):
        warn(
            tr(
                "Completeness reaches back to {year:g}, but the catalogue starts in {start:.1f}, and time counts from "
                "then. If it does cover the earlier years, set START_YEAR."
            ).format(year=start_year.min(), start=span[0])
        )
    start_year = np.maximum(start_year, span[0])
    eras = np.sort([start_year, np.append(span[1], start_year[:-1])], axis=0).T
    printed = [first_printed(sample.events.magnitude, sample.steps, level).min() for level in magnitude]
    edges = [_edge(sample, level, era) for level, era in zip(magnitude, eras)]
    return Periods(np.round(printed, 6), start_year, span[1], sample.step, np.array(edges))


def _edge(sample: Sample, level: float, era: np.ndarray) -> float:
    """Where the level begins in continuous magnitudes, in the years for which it is the lowest one complete."""
    magnitude, year = sample.events.magnitude, sample.events.year
    reached = magnitude > level - TOLERANCE
    for rows in (reached & (year >= era[0]) & (year <= era[1]), reached):
        if rows.any():
            return continuous_edge(magnitude[rows], sample.steps[rows], level)
    largest = [magnitude.argmax()]
    return float((first_printed(magnitude[largest], sample.steps[largest], level) - sample.steps[largest] / 2)[0])


def from_magnitude(years: Mapping[float, float], mc: float) -> dict[float, float]:
    """The same table, starting at `mc`."""
    below = [magnitude for magnitude in years if magnitude < mc + TOLERANCE]
    if not below:
        raise InputError(tr("MC is below every magnitude of the completeness table. Raise it, or leave it out."))
    return {mc: years[max(below)]} | {magnitude: year for magnitude, year in years.items() if magnitude not in below}
