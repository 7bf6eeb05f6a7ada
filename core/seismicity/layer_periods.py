"""The periods in which shallow and deep earthquakes are complete. Deep events have no say in the shallow ones'."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import Grave, InputError, Warn, ignore, listing
from ..files.tables import Table
from ..language import tr
from . import completeness
from .catalogue import Catalogue
from .magnitude_steps import usual_step, with_steps
from .recurrence import Periods
from .samples import CatalogueTable, Sample, Selection, read_earthquakes

# n events span (n - 1) / (n + 1) of their time, so fewer than these would overstate their rate by over a tenth.
_FEWEST_FOR_A_SPAN = 20


@dataclass(frozen=True)
class LayerPeriods:
    events: Catalogue
    shallow: Periods
    deep: Periods
    asked_method: str

    def method(self, periods: Periods) -> str:
        return _method(self.asked_method, periods)


def _method(asked: str, periods: Periods) -> str:
    return asked if asked != "auto" else "weichert" if np.ptp(periods.start_year) > 0 else "aki_utsu"


def shallow_sample(catalogue: CatalogueTable, selection: Selection, whole: Sample, limit_km: float) -> Sample:
    """As if the catalogue held nothing below the limit. If that leaves too few events, it is the whole."""
    is_deep = whole.events.depth_km > limit_km
    year = whole.events.year[~is_deep]
    if len(year) < _FEWEST_FOR_A_SPAN or not np.ptp(year):
        return whole
    events = whole.events.select(~is_deep)
    if is_deep.any() and selection.magnitude_step is None:
        reading = read_earthquakes(catalogue)  # afresh, since the sample's magnitudes are already rounded
        printed = with_steps(reading.events.select(~(reading.events.depth_km > limit_km)), reading.table, ignore)
        events = printed.select(np.isin(printed.row, events.row))
    start = float(year.min()) if selection.start_year is None else whole.span[0]
    end = float(year.max()) if selection.end_year is None else whole.span[1]
    return Sample(events, usual_step(events.magnitude_step), (start, end))


def layer_periods(
    whole: Sample, shallow: Sample, table: Table | None, mc: float | None, method: str, warn: Warn, inform: Warn
) -> LayerPeriods:
    is_deep = ~np.isin(whole.events.row, shallow.events.row)
    magnitude, step = whole.events.magnitude.copy(), whole.steps.copy()
    magnitude[~is_deep], step[~is_deep] = shallow.events.magnitude, shallow.steps
    events = replace(whole.events, magnitude=magnitude, magnitude_step=step)
    years = _complete_years(shallow, table, mc, warn, inform)
    deep, deep_years = replace(whole, events=events), years
    if table is None and mc is not None:
        deep_years = {mc: whole.span[0]}
    if is_deep.sum() >= completeness.FEW_EVENTS:
        deep = replace(whole, events=events.select(is_deep))
        deep_years = _complete_years(deep, table, mc, warn, ignore)
    # A table's years are judged against the whole catalogue, which is what they were drawn from.
    deep_periods = completeness.periods_of(deep_years, deep, warn)
    if max(years.values()) >= shallow.span[1]:
        shallow = replace(shallow, span=whole.span)
    upper, lower = (
        periods.first() if _method(method, periods) == "aki_utsu" else periods
        for periods in (completeness.periods_of(years, shallow, ignore), deep_periods)
    )
    return LayerPeriods(events, upper, lower, method)


def _complete_years(
    sample: Sample, table: Table | None, mc: float | None, warn: Warn, inform: Warn
) -> dict[float, float]:
    """The year from which each magnitude counts."""
    if table is not None:
        years = _read_years(table)
        return years if mc is None else completeness.from_magnitude(years, mc)
    if mc is None:
        mc = completeness.sample_mc(sample)
        years = completeness.sample_years(sample, mc)
        pairs = listing(f"M {magnitude:g}: {year:g}" for magnitude, year in years.items())
        inform(tr("Completeness was proposed, as {pairs}. Check it with “Completeness”.").format(pairs=pairs))
        return years
    since = completeness.sample_years(sample, mc)[mc]
    if since > sample.span[0]:
        warn(
            Grave(
                tr("MC seems complete only since {year:g}, so the rates may be too low. Give COMPLETENESS.").format(
                    year=since
                )
            )
        )
    return {mc: sample.span[0]}


def _read_years(table: Table) -> dict[float, float]:
    columns = (
        table.require("magnitude", "magnitud", "mc", "mag", "min_magnitude_mb"),
        table.require("year", "ano", "complete_from_year"),
    )
    years = dict(zip(*map(table.filled_numbers, columns)))
    if not years or len(years) < len(table):
        raise InputError(tr("{table} must list each magnitude once.").format(table=table.name))
    return years
