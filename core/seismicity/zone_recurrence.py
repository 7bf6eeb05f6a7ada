"""The zone recurrence job: the law, depths and mechanism of each zone's depth layers, from a catalogue."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, listing
from ..files.tables import Table
from ..hazard.repeated_ids import repeated_ids
from ..language import tr
from . import zone_review
from .catalogue import Catalogue
from .depth_layers import Layering
from .hidden_events import Windows
from .layer_periods import LayerPeriods, layer_periods, shallow_sample
from .samples import CatalogueTable, Selection, select_sample
from .zone_estimates import ESTIMATES, Evidence, bayesian_fits, classical_fits
from .zone_events import OVERLAPS, Zones, covered_shares
from .zone_fields import original_zones
from .zone_fits import METHODS, ZoneFit
from .zone_layers import ZoneLayer, split_zones
from .zone_parameters import MagnitudeLimits, branches_of, stated_mmax, with_ruptures, zone_law
from .zone_sources import Family, FittedSource, Recurrence


@dataclass(frozen=True)
class RecurrenceSettings:
    completeness: Table | None = None  # of magnitudes and years; proposed if it and `mc` are None
    mc: float | None = None
    limits: MagnitudeLimits = field(default_factory=MagnitudeLimits)
    borrow_below: float = 0  # sources with fewer events take the regional b
    method: str = METHODS[0]
    overlaps: str = OVERLAPS[0]
    layering: Layering = field(default_factory=Layering)
    estimates: str = ESTIMATES[0]
    branches: bool = False

    @property
    def is_bayesian(self) -> bool:
        """Least squares has no likelihood to join with a prior."""
        return self.estimates == "bayesian" and self.method != "least_squares"


def fit_recurrence(
    catalogue: CatalogueTable,
    selection: Selection,
    zones: Zones,
    settings: RecurrenceSettings,
    warn: Warn = ignore,
    inform: Warn = ignore,
    progress: Progress = ignore,
) -> Recurrence:
    input_rows, table = original_zones(zones.table)
    zones = zones.select(input_rows, table)
    _check_branches(table, settings)
    lesser: list[str] = []  # these wait for the graver ones, which only the result shows
    try:
        _check_ids(table, lesser.append)
        whole = select_sample(catalogue, selection, lesser.append, inform)
        shallow = shallow_sample(catalogue, selection, whole, settings.layering.first_limit_km)
        periods = layer_periods(
            whole, shallow, settings.completeness, settings.mc, settings.method, lesser.append, inform
        )
        places = split_zones(
            zones, periods.events, settings.layering, selection, settings.overlaps, lesser.append, progress
        )
        covered = _covered(zones, places, shallow.events, periods.events)
        windows = Windows(catalogue.table, periods.events)
        families, fits = _fit_families(places, zones, covered, periods, windows, settings)
        _tell_of_hidden(families, inform)
        sources = [
            zone_review.with_cover(source, covered[source.place.zone])
            for source in _describe(places, fits, zones, periods, settings)
        ]
        recurrence = Recurrence(table, input_rows, sources, families, periods)
        zone_review.review(recurrence, zones, covered, settings.layering, warn, inform)
    finally:
        for message in dict.fromkeys(lesser):
            warn(message)
    return recurrence


def _check_ids(table: Table, warn: Warn) -> None:
    if repeated := repeated_ids(table):
        warn(
            tr(
                "{table} repeats these ids: {ids}. Each feature is fitted to its own earthquakes. Merge the parts of "
                "one zone, or give each its own id."
            ).format(table=table.name, ids=listing(repeated))
        )


def _check_branches(table: Table, settings: RecurrenceSettings) -> None:
    if settings.branches and not settings.is_bayesian:
        raise InputError(tr("BRANCHES needs ESTIMATES=bayesian, and a METHOD other than least_squares."))
    if settings.branches:
        table.refuse(
            [bool(name) for name in table.texts(table.find("branch"))],
            tr("it has a “branch” of its own, which BRANCHES would replace. Empty it, or leave BRANCHES off."),
        )


def _covered(zones: Zones, places: Sequence[ZoneLayer], shallow: Catalogue, events: Catalogue) -> list[float]:
    """A zone with a shallow source is judged by the box around the shallow events, which deep ones cannot move."""
    at_surface = {place.zone for place in places if not place.layer.top_km}
    shares = zip(covered_shares(zones, shallow), covered_shares(zones, events))
    return [upper if zone in at_surface else whole for zone, (upper, whole) in enumerate(shares)]


def _fit_families(
    places: Sequence[ZoneLayer],
    zones: Zones,
    covered: Sequence[float],
    periods: LayerPeriods,
    windows: Windows,
    settings: RecurrenceSettings,
) -> tuple[list[Family], dict[ZoneLayer, ZoneFit]]:
    families, events = [], periods.events
    fits: dict[ZoneLayer, ZoneFit] = {}
    for kind, is_deep, is_very_deep in sorted({place.family for place in places}):
        members = [place for place in places if place.family == (kind, is_deep, is_very_deep)]
        complete = periods.deep if is_deep else periods.shallow
        counted = complete.holds(events.magnitude, events.year)
        rows = [place.rows[counted[place.rows]] for place in members]
        together, each = events.select(np.unique(np.concatenate(rows))), list(map(events.select, rows))
        if settings.is_bayesian:
            areas_km2 = [zones.outline(place.zone)[1] for place in members]
            largest = [max(events.magnitude[place.rows], default=np.nan) for place in members]
            shares = [covered[place.zone] for place in members]
            evidence = list(map(Evidence, each, windows.weights(rows, complete), areas_km2, shares, largest))
            regional, found = bayesian_fits(together, evidence, complete, kind, settings.borrow_below)
        else:
            regional, found = classical_fits(together, each, complete, periods.method(complete), settings.borrow_below)
        families.append(Family(kind, is_very_deep, regional, complete))
        fits.update(zip(members, found))
    return families, fits


def _tell_of_hidden(families: Sequence[Family], inform: Warn) -> None:
    posteriors = [family.fit.posterior for family in families if family.fit.posterior]
    if (hidden := sum(each.count * (each.weight - 1) for each in posteriors)) >= 0.5:
        inform(
            tr(
                "Declustering removed about {hidden:.0f} independent events by chance. The rates allow for them, "
                "besides the {count} counted."
            ).format(hidden=hidden, count=sum(each.count for each in posteriors))
        )


def _describe(
    places: Sequence[ZoneLayer],
    fits: dict[ZoneLayer, ZoneFit],
    zones: Zones,
    periods: LayerPeriods,
    settings: RecurrenceSettings,
) -> Iterator[FittedSource]:
    """A zone's own mmax and mechanism are those of its own layer, and say nothing of the others."""
    table = zones.table
    labels, own_mmax = table.labels(), stated_mmax(table, settings.limits)
    mechanisms = table.texts(table.find("mechanism"))
    for place in places:
        fit, events = fits[place], periods.events.select(place.rows)
        complete = periods.deep if place.layer.top_km else periods.shallow
        mmax, mechanism = (own_mmax[place.zone], mechanisms[place.zone]) if place.is_home else (np.nan, "")
        law = zone_law(fit, periods.method(complete), complete, events, mmax, settings.limits, place.layer.kind)
        law = with_ruptures(law, place, events, complete.holds(events.magnitude, events.year), mechanism)
        branches = branches_of(fit, law) if settings.branches else []
        yield FittedSource(labels[place.zone] + place.suffix, place, fit, complete, law, branches, zones.is_whole_area)
