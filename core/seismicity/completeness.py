"""A sample's completeness: the proposals, and the periods that a table of magnitudes and years gives."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ..errors import InputError, Warn
from ..language import tr
from .completeness_magnitude import FEW_EVENTS as FEW_EVENTS, propose_mc, recent
from .completeness_years import propose_years
from .recurrence import TOLERANCE, Periods, continuous_edge, first_printed
from .samples import Sample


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
    edges, variances = np.transpose([_edge(sample, level, era) for level, era in zip(magnitude, eras)])
    return Periods(np.round(printed, 6), start_year, span[1], sample.step, edges, variances)


def _edge(sample: Sample, level: float, era: np.ndarray) -> tuple[float, float]:
    """Where the level begins in continuous magnitudes, in the years for which it is the lowest one complete."""
    magnitude, year = sample.events.magnitude, sample.events.year
    reached = magnitude > level - TOLERANCE
    for rows in (reached & (year >= era[0]) & (year <= era[1]), reached):
        if rows.any():
            return continuous_edge(magnitude[rows], sample.steps[rows], level)
    largest = [magnitude.argmax()]
    return float((first_printed(magnitude[largest], sample.steps[largest], level) - sample.steps[largest] / 2)[0]), 0.0


def from_magnitude(years: Mapping[float, float], mc: float) -> dict[float, float]:
    """The same table, starting at `mc`."""
    below = [magnitude for magnitude in years if magnitude < mc + TOLERANCE]
    if not below:
        raise InputError(tr("MC is below every magnitude of the completeness table. Raise it, or leave it out."))
    return {mc: years[max(below)]} | {magnitude: year for magnitude, year in years.items() if magnitude not in below}
