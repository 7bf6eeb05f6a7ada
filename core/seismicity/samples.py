"""The earthquakes of a catalogue that count, and the sample of them that statistics are drawn from."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..errors import Grave, InputError, Warn, ignore, listing
from ..files.tables import Table
from ..geometry.positions import Points
from ..language import tr
from .catalogue import Catalogue, check_scales, with_flags
from .catalogue_columns import Layout
from .catalogue_tables import Reading, read_catalogue, warn_of_rejected
from .magnitude_combs import check_combs
from .magnitude_steps import describe_steps, usual_step, with_one_step, with_steps


class CatalogueTable(NamedTuple):
    """A table of events. Without `points`, their positions are read from its columns."""

    table: Table
    points: Points | None = None


@dataclass(frozen=True)
class Selection:
    """The years and depths to keep, and the step of the magnitudes. What is None comes from the catalogue."""

    start_year: float | None = None
    end_year: float | None = None  # counts whole
    min_depth_km: float | None = None
    max_depth_km: float | None = None
    magnitude_step: float | None = None


@dataclass(frozen=True)
class Sample:
    """The events that statistics are drawn from, with rounded magnitudes, and the time that they cover.

    Each event's step is `events.magnitude_step`, so that it follows `select`. `step` is the usual one.
    """

    events: Catalogue
    step: float
    span: tuple[float, float]

    @property
    def steps(self) -> np.ndarray:
        return self.events.magnitude_step


def read_earthquakes(catalogue: CatalogueTable, warn: Warn = ignore, inform: Warn = ignore) -> Reading:
    """In time order, without the events that are flagged."""
    table = catalogue.table
    reading = read_catalogue(table, Layout(), catalogue.points, warn)
    warn_of_rejected(reading.rejected_rows(), warn)
    events = reading.events if table.find("flag") else with_flags(reading.events)
    if flags := Counter(events.flag[events.flag != ""]):
        counts = listing(f"{flag} {count}" for flag, count in flags.items())
        tell = inform if table.find("flag") else warn  # the import has warned of those that it flagged
        tell(tr("Flagged events were left out: {counts}.").format(counts=counts))
    events = events.select(np.flatnonzero(events.flag == ""))
    if not len(events):
        raise InputError(tr("{table} holds no earthquake.").format(table=table.name))
    check_scales(events, warn)
    return replace(reading, events=events.select(np.argsort(events.time, kind="stable")))


def select_sample(
    catalogue: CatalogueTable, selection: Selection, warn: Warn = ignore, inform: Warn = ignore
) -> Sample:
    reading = read_earthquakes(catalogue, warn, inform)
    events, column = reading.events, reading.table.find("mainshock")
    start = float(events.year[0]) if selection.start_year is None else selection.start_year
    end = float(events.year[-1]) if selection.end_year is None else selection.end_year + 1
    if column is None:
        warn(Grave(tr("The catalogue has not been through “Decluster”. Aftershocks in it distort b and the rates.")))
    if start < events.year[0] - 2 or end > events.year[-1] + 2:
        warn(
            tr("The events run from {first:.1f} to {last:.1f}. The years beyond count as years without any.").format(
                first=events.year[0], last=events.year[-1]
            )
        )
    kept = (events.year >= start) & (events.year <= end) & (reading.table.numbers(column)[events.row] != 0)
    if selection.min_depth_km is not None:
        kept &= ~(events.depth_km < selection.min_depth_km)
    if selection.max_depth_km is not None:
        kept &= ~(events.depth_km > selection.max_depth_km)
    if not kept.any() or end <= start:
        raise InputError(tr("No event is left within these years and depths, or they span no time."))
    inform(tr("Events used: {kept} of {count}.").format(kept=kept.sum(), count=len(kept)))
    if selection.magnitude_step is None:
        events = with_steps(events, reading.table, warn).select(kept)
        inform(describe_steps(events))
    else:
        events = with_one_step(events.select(kept), selection.magnitude_step)
    check_combs(events, warn)
    return Sample(events, usual_step(events.magnitude_step), (start, end))
