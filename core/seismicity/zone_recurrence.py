"""The zone recurrence job: each zone's Gutenberg-Richter law, depth and mechanism, from a catalogue."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, listing
from ..files.tables import Table
from ..hazard.repeated_ids import repeated_ids
from ..language import tr
from . import completeness
from .catalogue import Catalogue, scale_of
from .recurrence import Periods
from .samples import CatalogueTable, Sample, Selection, select_sample
from .zone_events import OVERLAPS, Zones, share_events
from .zone_parameters import OBSERVED, MagnitudeLimits, ZoneParameters, stated_mmax, with_ruptures, zone_law
from .zones import METHODS, ZoneFit, fit_zone


@dataclass(frozen=True)
class RecurrenceSettings:
    completeness: Table | None = None  # of magnitudes and years; proposed if it and `mc` are None
    mc: float | None = None
    limits: MagnitudeLimits = field(default_factory=MagnitudeLimits)
    borrow_below: float = 0  # zones with fewer events take the regional b
    method: str = METHODS[0]
    overlaps: str = OVERLAPS[0]


@dataclass(frozen=True)
class Recurrence:
    names: list[str]
    zones: list[ZoneParameters]
    fits: list[ZoneFit]
    regional: ZoneFit  # of all zones together
    periods: Periods
    method: str


def fit_recurrence(
    catalogue: CatalogueTable,
    selection: Selection,
    zones: Zones,
    settings: RecurrenceSettings,
    warn: Warn = ignore,
    inform: Warn = ignore,
    progress: Progress = ignore,
) -> Recurrence:
    if repeated := repeated_ids(zones.table):
        warn(
            tr(
                "{table} repeats these ids: {ids}. Each feature is fitted to its own earthquakes. Merge the parts of "
                "one zone, or give each its own id."
            ).format(table=zones.table.name, ids=listing(repeated))
        )
    sample = select_sample(catalogue, selection, warn, inform)
    events, inside = sample.events, share_events(zones, sample.events, settings.overlaps, warn, progress)
    years = _complete_years(sample, settings.completeness, settings.mc, warn)
    method, periods = _choose_method(settings.method, completeness.periods_of(years, sample, warn))
    counted = periods.holds(events.magnitude, events.year)
    anywhere = np.unique(np.concatenate(inside))
    regional = fit_zone(
        method, events.magnitude[anywhere[counted[anywhere]]], periods, steps=sample.steps[anywhere[counted[anywhere]]]
    )
    fits = [
        fit_zone(
            method,
            events.magnitude[rows[counted[rows]]],
            periods,
            regional.slope,
            settings.borrow_below,
            sample.steps[rows[counted[rows]]],
        )
        for rows in inside
    ]
    own_events = [events.select(rows) for rows in inside]
    laws = [
        zone_law(fit, method, periods, own, mmax, settings.limits)
        for fit, own, mmax in zip(fits, own_events, stated_mmax(zones.table, settings.limits))
    ]
    names, described = zones.table.labels(), with_ruptures(laws, zones.table, own_events)
    _review_zones(names, described, float(np.ptp(events.year)), warn)
    _review_magnitudes(regional, events, warn)
    return Recurrence(names, described, fits, regional, periods, method)


def _complete_years(sample: Sample, table: Table | None, mc: float | None, warn: Warn) -> dict[float, float]:
    """The year from which each magnitude counts."""
    events = sample.events
    if table is not None:
        years = _read_years(table)
        return years if mc is None else completeness.from_magnitude(years, mc)
    if mc is None:
        mc = completeness.propose_mc(events.magnitude[completeness.recent(events.year)], sample.step)
        years = completeness.propose_years(events.magnitude, events.year, mc, sample.span)
        pairs = listing(f"M {magnitude:g}: {year:g}" for magnitude, year in years.items())
        warn(tr("Completeness was proposed, as {pairs}. Check it with “Completeness”.").format(pairs=pairs))
        return years
    since = completeness.propose_years(events.magnitude, events.year, mc, sample.span)[mc]
    if since > sample.span[0]:
        warn(
            tr("MC seems complete only since {year:g}, so the rates may be too low. Give COMPLETENESS.").format(
                year=since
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


def _choose_method(method: str, periods: Periods) -> tuple[str, Periods]:
    if method == "auto":
        method = "weichert" if np.ptp(periods.start_year) > 0 else "aki_utsu"
    return method, periods.first() if method == "aki_utsu" else periods


def _review_zones(labels: Sequence[str], zones: Sequence[ZoneParameters], years: float, warn: Warn) -> None:
    def name(message: str, chosen: Iterable[object]) -> None:
        if names := [label for label, marked in zip(labels, chosen) if marked]:
            warn(message.format(zones=listing(names, 12), count=completeness.FEW_EVENTS))

    name(tr("These zones stay without a rate, for the “reason” given: {zones}."), (zone.rate is None for zone in zones))
    name(
        tr("These zones have fewer than {count} events, so their b is poorly known; see BORROW_BELOW: {zones}."),
        (zone.b_from == "zone" and zone.events < completeness.FEW_EVENTS for zone in zones),
    )
    name(tr("These zones borrow the regional b: {zones}."), (zone.b_from == "regional" for zone in zones))
    name(
        tr("These zones have had an earthquake above their mmax: {zones}."),
        (zone.mmax is not None and zone.mmax_obs > zone.mmax + 1e-6 for zone in zones),
    )
    name(
        tr("These zones' mmax rests on the largest event of a catalogue shorter than its return period: {zones}."),
        (_too_short_for_mmax(zone, years) for zone in zones),
    )


def _too_short_for_mmax(zone: ZoneParameters, years: float) -> bool:
    """Whether mmax comes from the largest event, and the law expects under one of that size in these years."""
    if zone.a is None or zone.b is None or zone.mmax is None or zone.mmax_from is None:
        return False
    return zone.mmax_from.startswith(OBSERVED) and years * 10 ** (zone.a - zone.b * zone.mmax) < 1


def _review_magnitudes(regional: ZoneFit, events: Catalogue, warn: Warn) -> None:
    if len(regional.magnitude) and np.ptp(regional.magnitude) < 3:
        warn(tr("The magnitudes span under 3 units, so the law is an extrapolation for large earthquakes."))
    scales = set(map(scale_of, set(events.magnitude_type)))
    if len(scales) == 1 and scales - {"mw", ""}:
        warn(
            tr("The magnitudes are {scale}, and the hazard algorithms will take them as Mw.").format(scale=min(scales))
        )
