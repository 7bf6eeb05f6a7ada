"""The report of a catalogue's completeness, with the plots that the proposal is read from."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.language import tr
from ...core.seismicity.completeness_magnitude import histogram, recent, slope_above
from ...core.seismicity.completeness_table import CompletenessTable
from ...core.seismicity.magnitude_steps import describe_steps
from ...core.seismicity.recurrence import TOLERANCE
from ...core.seismicity.samples import Sample
from .. import figures, references
from ..colours import INK
from ..page import Page
from ..verdict import Trust, Verdict
from .names import catalogue_title


def completeness_page(table: CompletenessTable) -> Page:
    sample, mc, years = table.sample, table.mc, {level.magnitude: level.year for level in table.levels}
    title = catalogue_title(tr("Completeness"), sample.events)
    page = Page(title, _answer(table), [references.MORALES_2009], _verdict(table))
    page.figure(
        figures.render(lambda figure: _draw_magnitudes(figure, sample, mc), 9, 3.6),
        tr("The recent events. From the completeness magnitude up, the counts fall in a line and b stops changing."),
    )
    page.figure(
        figures.render(lambda figure: _draw_years(figure, sample, years), 9, 2.6 * ((len(years) + 2) // 3)),
        tr("Events counted back from the end. The count follows the dashed line for as long as it is complete."),
    )
    page.heading(tr("Completeness years"))
    origins = {"user": tr("yours"), "proposed": tr("proposed")}
    page.table(
        [tr("Magnitude"), tr("Complete since"), tr("Events"), tr("Events a year"), tr("Origin")],
        [[*level[:-1], origins[level.source]] for level in table.levels],
    )
    page.setting(tr("Magnitude step"), describe_steps(sample.events))
    return page


def _answer(table: CompletenessTable) -> str:
    lowest, longest = table.levels[0], min(table.levels, key=lambda level: level.year)
    answer = tr("Complete from magnitude {mc:g} since {year:g}.").format(mc=lowest.magnitude, year=lowest.year)
    if longest is lowest:
        return answer
    earlier = tr("From magnitude {magnitude:g} it is complete since {year:g}.")
    return f"{answer} {earlier.format(magnitude=longest.magnitude, year=longest.year)}"


def _verdict(table: CompletenessTable) -> Verdict:
    proposed = [level for level in table.levels if level.source == "proposed"]
    if not proposed:
        return Verdict(Trust.ROUGH, tr("The years are your own, and were not tested. Compare them with the plots."))
    reason = tr(
        "Each proposed year is where the yearly count of events becomes steady, and the least certain "
        "rests on {count:,} events, from magnitude {magnitude:g}. A year that is too early lowers the "
        "rates and the hazard: compare them with the plots and with the network's history."
    )
    weakest = min(proposed, key=lambda level: level.events)
    return Verdict(Trust.ROUGH, reason.format(count=weakest.events, magnitude=weakest.magnitude))


def _draw_magnitudes(figure: Any, sample: Sample, mc: float) -> None:
    left, right = figure.subplots(1, 2)
    rows = recent(sample.events.year)
    magnitude, step = sample.events.magnitude[rows], sample.steps[rows]
    bins, counts = histogram(magnitude, step)
    width = bins[1] - bins[0] if len(bins) > 1 else 0.1
    left.bar(bins, counts, 0.85 * width, color="#9db7cf", log=True)
    left.set(xlabel=tr("Magnitude"), ylabel=tr("Events"), ylim=(0.7, None))
    figures.plain_log_axis(left.yaxis)
    for cut in bins[counts[::-1].cumsum()[::-1] >= 20]:
        if slope := slope_above(magnitude, step, cut):
            right.errorbar(cut, slope.b, slope.sigma, fmt="o", ms=3, color=INK, lw=0.8)
    right.set(xlabel=tr("Lowest magnitude used"), ylabel="b")
    for axes in (left, right):
        axes.axvline(mc, color="#d63b2b", ls="--")
    figure.tight_layout()


def _draw_years(figure: Any, sample: Sample, years: dict[float, float]) -> None:
    start, end = sample.span
    for index, (magnitude, since) in enumerate(years.items()):
        axes = figure.add_subplot((len(years) + 2) // 3, min(len(years), 3), index + 1)
        year, since = sample.events.year[sample.events.magnitude > magnitude - TOLERANCE], max(since, start)
        axes.step(year, len(year) - np.arange(len(year)), color=INK, lw=1)
        rate = np.count_nonzero(year >= since) / (end - since)
        axes.plot([start, end], [rate * (end - start), 0], "--", color="#2b8cbe", lw=1)
        axes.axvline(since, color="#d63b2b", lw=1)
        axes.set(title=f"M ≥ {magnitude:g}: {years[magnitude]:g}", ylim=(0, 1.3 * len(year) + 1), xlabel=tr("Year"))
        axes.ticklabel_format(useOffset=False)
        axes.locator_params(axis="x", nbins=4)
    figure.tight_layout()
