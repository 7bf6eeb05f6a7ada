"""Giving each event of a catalogue the step of its magnitude: the user's, the one in its field, or one found."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.tables import Table
from ..language import tr
from .catalogue import Catalogue
from .recurrence import rounded
from .step_detection import detect_steps

STEP_FIELD = "mag_step"  # short enough for a shapefile
_AGENCY_FIELDS = ("magSource", "mag_source", "MagAuthor", "mag_author", "mag_agency", "agency", "agencia", "author")
_FEWEST_IN_A_GROUP = 30  # the events of rarer scales and agencies tell more together


def with_steps(events: Catalogue, table: Table, warn: Warn) -> Catalogue:
    """`events` were read from `table`. A magnitude moves only to the value that it stands for, as 4.3 to 4 1/3."""
    magnitude = events.magnitude.round(6)
    step = _stated_steps(magnitude, table.numbers(table.find(STEP_FIELD), lambda *_: None)[events.row], warn)
    agencies, groups = table.texts(table.find(*_AGENCY_FIELDS)), defaultdict(list)
    order = np.argsort(events.time, kind="stable")
    for row in order[np.isnan(step[order])].tolist():
        groups[events.magnitude_type[row].lower(), agencies[events.row[row]]].append(row)
    rare = np.array([row for rows in groups.values() if len(rows) < _FEWEST_IN_A_GROUP for row in rows], dtype=int)
    common = [np.array(rows) for rows in groups.values() if len(rows) >= _FEWEST_IN_A_GROUP]
    for rows in filter(len, [*common, order[np.isin(order, rare)]]):
        magnitude[rows], step[rows] = detect_steps(magnitude[rows])
    return replace(events, magnitude=magnitude, magnitude_step=step)


def with_one_step(events: Catalogue, step: float) -> Catalogue:
    """Rounded to the step, unless they are that far apart already, as 4.25 and 4.75 are for 0.5."""
    if step > 1 or 0 < step < 0.001:
        raise InputError(tr("BIN_WIDTH must be 0, or between 0.001 and 1."))
    magnitude = events.magnitude.round(6)
    if step:
        offset = float(np.median((magnitude - magnitude[0] + step / 2) % step - step / 2) + magnitude[0])
        shifted = (rounded(magnitude - offset, step) + offset).round(6)
        magnitude = shifted if np.abs(shifted - magnitude).max() <= 0.08 * step else rounded(magnitude, step)
    return replace(events, magnitude=magnitude, magnitude_step=np.full(len(events), float(step)))


def usual_step(step: np.ndarray) -> float:
    steps, counts = np.unique(step, return_counts=True)
    return float(steps[counts.argmax()])


def describe_steps(events: Catalogue) -> str:
    """The commonest steps, each with its events and years."""
    each_step, parts = events.magnitude_step.round(3), []
    steps, counts = np.unique(each_step, return_counts=True)
    for step in steps[np.argsort(-counts, kind="stable")]:
        years = np.floor(events.year[each_step == step])
        parts.append(f"{step:g} ({len(years)}; {years.min():.0f}–{years.max():.0f})")
    return tr("Magnitude steps, with their events and years: {steps}.").format(steps=listing(parts, 8))


def _stated_steps(magnitude: np.ndarray, stated: np.ndarray, warn: Warn) -> np.ndarray:
    """NaN where the field is empty, or no longer true because the magnitudes were edited after the import."""
    step = stated.round(7)
    wrong = (step < 0) | (step > 1)
    for each in np.unique(step[(step > 0) & ~wrong]):
        wrong[step == each] = not _are_spaced(magnitude[step == each], each)
    if wrong.any():
        warn(
            tr(
                "“{field}” does not fit the magnitudes of {count} events, whose step was found anew. Empty that field "
                "after editing magnitudes."
            ).format(field=STEP_FIELD, count=wrong.sum())
        )
    return np.where(wrong, np.nan, step)


def _are_spaced(magnitude: np.ndarray, step: float) -> bool:
    """Whether the common values are whole steps apart. Scales may share a step and differ in offset."""
    values, counts = np.unique(magnitude, return_counts=True)
    if len(values) < 5:
        return True
    apart = np.subtract.outer(*[values[np.argsort(-counts, kind="stable")[:200]]] * 2) / step
    whole = (np.abs(apart - apart.round()) < 1e-5 / step + 1e-4) & (np.abs(apart) > 0.5)
    return bool(np.median(whole.sum(axis=1)) >= (len(whole) - 1) / 4)
