"""The report of “Zone recurrence”, with each zone's magnitude-frequency plot."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...core.errors import Progress, ignore
from ...core.files.numerals import short
from ...core.language import tr
from ...core.motion.region_kinds import CRUSTAL, INTERFACE, SLAB
from ...core.seismicity.recurrence import Periods, annual_a, cumulative_rates
from ...core.seismicity.zone_events import Zones
from ...core.seismicity.zone_fits import ZoneFit
from ...core.seismicity.zone_parameters import ALMOST_NO_EVENTS, GOOD, NONE, SPARSE
from ...core.seismicity.zone_sources import Family, FittedSource, Recurrence
from .. import figures, references
from ..colours import INK
from ..page import Page
from .epicentres import add_zone_map
from .names import catalogue_title
from .zone_findings import recurrence_answer, recurrence_verdict

_ACROSS, _IN_A_FIGURE, _MOST_EMPTY = 3, 12, 10
#: A plot's title, law and periods.
Plot = tuple[str, ZoneFit, Periods]


def kind_labels() -> dict[str, str]:
    return {CRUSTAL: tr("Crustal"), INTERFACE: tr("Interface"), SLAB: tr("Slab")}


def support_labels() -> dict[str, str]:
    return {GOOD: tr("enough data"), SPARSE: tr("few data"), NONE: tr("almost no data")}


def recurrence_page(recurrence: Recurrence, zones: Zones, progress: Progress = ignore) -> Page:
    title = catalogue_title(tr("Zone recurrence"), recurrence.periods.events)
    cited = [references.MORALES_2009, references.WEICHERT_1980]
    page = Page(title, recurrence_answer(recurrence), cited, recurrence_verdict(recurrence))
    add_zone_map(page, zones.select(recurrence.input_rows, recurrence.table), recurrence.periods.events)
    add_plots(page, recurrence, progress)
    _add_sources(page, _busiest_first(recurrence))
    add_completeness(page, recurrence)
    return page


def _busiest_first(recurrence: Recurrence) -> list[FittedSource]:
    return sorted(recurrence.sources, key=lambda source: -source.parameters.events)


def add_plots(page: Page, recurrence: Recurrence, progress: Progress = ignore) -> None:
    page.heading(tr("Magnitude and frequency"))
    # A family of one source would repeat that source's plot.
    sizes = Counter((source.place.family[0], source.place.family[2]) for source in recurrence.sources)
    plots = [
        (_title(each), each.fit, each.periods)
        for each in recurrence.families
        if sizes[each.kind, each.is_very_deep] > 1
    ]
    plots += [(source.label, source.fit, source.periods) for source in _busiest_first(recurrence)]
    plots = [plot for plot in plots if plot[1].slope and len(plot[1].magnitude) >= ALMOST_NO_EVENTS]
    caption = tr("Earthquakes a year that reach each magnitude, and the fitted law with the 90 % interval of b.")
    for first in range(0, len(plots), _IN_A_FIGURE):
        progress(first / len(plots))
        some = plots[first : first + _IN_A_FIGURE]
        page.figure(figures.render(partial(_draw, some), 9.5, 2.7 * math.ceil(len(some) / _ACROSS), 100), caption)


def _title(family: Family) -> str:
    return tr("All zones") + ": " + (tr("Very deep") if family.is_very_deep else kind_labels()[family.kind]).lower()


def _add_sources(page: Page, sources: Sequence[FittedSource]) -> None:
    page.heading(tr("Sources"))
    page.paragraph(
        tr(
            "Brackets hold 90 % intervals. With few data, b is mostly the regional one. With almost none, the rate "
            "rests on the time observed, and a low hazard there is no evidence of safety."
        )
    )
    # A continent's zones with a country's catalogue would fill the page with rows that say the same.
    empty = [source for source in sources if not source.parameters.events]
    if len(empty) > _MOST_EMPTY and len(empty) < len(sources):
        _add_laws(page, sources[: -len(empty)])
        with page.folded(tr("Sources without events: {count}").format(count=len(empty))):
            _add_laws(page, empty)
    else:
        _add_laws(page, sources)
    with page.folded(tr("Depths and magnitudes")):
        _add_details(page, sources)


def _add_laws(page: Page, sources: Sequence[FittedSource]) -> None:
    page.table(
        [tr("Source"), tr("Kind"), tr("Events"), tr("Support"), "b", tr("Events a year"), "mmax"],
        [
            [
                source.name,
                kind_labels()[source.place.layer.kind],
                zone.events,
                support_labels()[zone.support],
                _with_interval(zone.b, zone.b_low, zone.b_high, "{:.2f}".format),
                _with_interval(zone.rate, zone.rate_low, zone.rate_high, lambda rate: short(rate, 2)),
                zone.mmax,
            ]
            for source, zone in ((source, source.parameters) for source in sources)
        ],
    )


def _add_details(page: Page, sources: Sequence[FittedSource]) -> None:
    headings = [tr("Source"), tr("Median depth (km)"), tr("Ruptures (km)"), tr("Mechanism"), "mmin"]
    page.table(
        [*headings, tr("Origin of mmax"), tr("Reason")],
        [
            [
                *(name, zone.depth_km, f"{zone.upper_km:g}–{zone.lower_km:g}"),
                *(zone.mechanism, zone.mmin, zone.mmax_from, zone.reason),
            ]
            for name, zone in ((source.name, source.parameters) for source in sources)
        ],
    )


def _with_interval(best: float | None, low: float | None, high: float | None, text: Callable[[float], str]) -> str:
    if best is None:
        return ""
    return text(best) if low is None or high is None or math.isnan(low) else f"{text(best)} ({text(low)}–{text(high)})"


def add_completeness(page: Page, recurrence: Recurrence) -> None:
    page.heading(tr("Completeness"))
    both = recurrence.periods
    used = [
        (name, periods)
        for name, periods in ((tr("Shallow"), both.shallow), (tr("Deep"), both.deep))
        if any(family.periods is periods for family in recurrence.families)
    ]
    page.table(
        [tr("Sources"), tr("Magnitude"), tr("Years"), tr("Magnitude step"), tr("Method")],
        [
            [name, magnitude, f"{start:.1f} – {periods.end_year:.1f}", periods.step, both.method(periods)]
            for name, periods in used
            for magnitude, start in zip(periods.magnitude, periods.start_year)
        ],
    )


def _draw(plots: Sequence[Plot], figure: Any) -> None:
    for index, (name, fit, periods) in enumerate(plots):
        if fit.slope is None:
            continue
        axes = figure.add_subplot(math.ceil(len(plots) / _ACROSS), min(len(plots), _ACROSS), index + 1)
        thresholds, rates = cumulative_rates(fit.magnitude, periods)
        thresholds = thresholds - (periods.magnitude[0] - periods.lowest)  # the law is of continuous magnitudes
        ends = np.array([thresholds[0], thresholds[-1] + 0.5])
        law, low, high = (
            10 ** (annual_a(len(fit.magnitude), b, periods) - b * ends)
            for b in (fit.slope.b, fit.slope.low, fit.slope.high)
        )
        axes.fill_between(ends, low, high, color="#d63b2b", alpha=0.15, lw=0)
        axes.semilogy(ends, law, color="#d63b2b", ls="--" if fit.borrowed else "-")
        axes.plot(thresholds, rates, "o", ms=3, color=INK)
        slope = tr("regional b") if fit.borrowed else "b"
        axes.set(
            title=f"{figures.literal(name[:36])}\n{slope} = {fit.slope.b:.2f}, n = {len(fit.magnitude)}",
            xlabel=tr("Magnitude"),
        )
        axes.set_ylabel(tr("Events a year") if index % _ACROSS == 0 else "")
        figures.plain_log_axis(axes.yaxis)
    figure.tight_layout()
