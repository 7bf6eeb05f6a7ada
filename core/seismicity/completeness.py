"""Proposals for the completeness magnitude, and for the year from which each magnitude is complete."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ..errors import InputError, Warn
from ..language import tr
from .recurrence import TOLERANCE, Periods, aki_utsu, continuous_edge, first_printed, rounded
from .samples import Sample

FEW_EVENTS = 50
_LEVEL_SPACING, _FEWEST_AT_A_LEVEL = 0.5, 10
# Twice the gain in log likelihood that a split must bring. A steady catalogue passes it less than one time in ten.
_SPLIT_GAIN = 7.0


def recent(year: np.ndarray) -> np.ndarray:
    """The events that show what the network detects now: the last quarter of the time, or the last 500."""
    return year >= min(year.max() - np.ptp(year) / 4, np.sort(year)[-min(500, len(year))])


def propose_mc(magnitude: np.ndarray, step: float) -> float:
    """The first magnitude, from the histogram's peak up, at which b stops changing (Cao and Gao 2002).

    If too few events are left to tell, it is the peak plus 0.2 (Woessner and Wiemer 2005).
    """
    width = max(step, 0.1)
    bins, counts = np.unique(rounded(magnitude, width), return_counts=True)
    # The first bin near the top, since converted magnitudes crowd into some bins by the accident of rounding.
    peak = float(bins[np.argmax(counts >= 0.8 * counts.max())])
    for mc in np.arange(peak, peak + 1.01, width).round(6):
        slopes = [aki_utsu(magnitude[magnitude > at - TOLERANCE], at, step) for at in mc + width * np.arange(5)]
        found = [slope for slope in slopes if slope]
        if len(found) < 5 or np.count_nonzero(magnitude > mc - TOLERANCE) < FEW_EVENTS:
            break
        if abs(np.mean([slope.b for slope in found]) - found[0].b) <= max(found[0].sigma, 0.03):
            return float(mc)
    return round(min(peak + 0.2, float(bins[-1])), 6)


def propose_year(year: np.ndarray, span: tuple[float, float]) -> int:
    """The last rise in the rate of a fifth or more, by the likelihood of two Poisson rates against one."""
    from scipy.special import xlogy

    start, end = span
    year = np.sort(year[(year >= start) & (year <= end)])
    splits = np.arange(math.floor(start) + 1, end - max(3, 0.08 * (end - start)))
    before = np.searchsorted(year, splits)
    after, rates = len(year) - before, (before / (splits - start), (len(year) - before) / (end - splits))
    likelihood = np.where(
        (rates[1] > 1.2 * rates[0]) & (after >= 5), xlogy(before, rates[0]) + xlogy(after, rates[1]), -np.inf
    )
    if not np.isfinite(likelihood).any():
        return math.floor(start)
    best = int(likelihood.argmax())
    # Swarms scatter the yearly counts more than chance does, and must not pass for a better network.
    yearly = np.diff(before)
    scatter = np.sum(np.diff(yearly) ** 2) / max(2 * yearly.sum(), 1)
    if 2 * (likelihood[best] - xlogy(len(year), len(year) / (end - start))) < _SPLIT_GAIN * max(scatter, 1):
        return math.floor(start)
    return propose_year(year, (float(splits[best]), end))


def propose_years(magnitude: np.ndarray, year: np.ndarray, mc: float, span: tuple[float, float]) -> dict[float, float]:
    """For `mc` and each half magnitude above it that has events enough. A larger one is never complete later."""
    years: dict[float, float] = {}
    first = math.ceil(mc / _LEVEL_SPACING + 0.3) * _LEVEL_SPACING
    for level in (mc, *np.arange(first, 10, _LEVEL_SPACING).tolist()):
        reached = year[magnitude > level - TOLERANCE]
        if years and len(reached) < _FEWEST_AT_A_LEVEL:
            break
        years[level] = min([propose_year(reached, span), *years.values()])
    return years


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
