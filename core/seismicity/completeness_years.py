"""Proposals for the year from which each magnitude is complete."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from .recurrence import TOLERANCE, Step, first_printed

_LEVEL_SPACING, _FEWEST_AT_A_LEVEL = 0.5, 10
# Twice the gain in log likelihood that a split must bring. A steady catalogue passes it less than one time in ten.
_SPLIT_GAIN = 7.0
_KNOWN_SPLIT_GAIN = 2.0  # in a year in which the smaller events show that the network changed
_BAND = 0.3  # above a level, the magnitudes in which its incompleteness shows most


def propose_year(
    year: np.ndarray, span: tuple[float, float], weights: np.ndarray | None = None, changes: Iterable[float] = ()
) -> int:
    """The last rise in the rate of a fifth or more, by the likelihood of two Poisson rates against one.

    Less evidence is asked of a rise by half in one of `changes`, the years in which the network changed.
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
    known = np.isin(splits, list(changes)) & (rates[1] > 1.5 * rates[0])
    needed = np.where(known, _KNOWN_SPLIT_GAIN, _SPLIT_GAIN) * scatter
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
