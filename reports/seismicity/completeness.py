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


def completeness_page(table: CompletenessTable) -> Page:
    sample, mc, years = table.sample, table.mc, {level.magnitude: level.year for level in table.levels}
    summary = tr("Complete from magnitude {mc:g} since {year:g}.").format(mc=mc, year=years[mc])
    page = Page(tr("Completeness"), summary, [references.MORALES_2009])
    page.table([tr("Magnitude"), tr("Complete since"), tr("Events"), tr("Events a year"), tr("Origin")], table.levels)
    page.paragraph(describe_steps(sample.events))
    page.figure(
        figures.render(lambda figure: _draw_magnitudes(figure, sample, mc), 9, 3.6),
        tr("The recent events. From the completeness magnitude up, the counts fall in a line and b stops changing."),
    )
    page.figure(
        figures.render(lambda figure: _draw_years(figure, sample, years), 9, 2.6 * ((len(years) + 2) // 3)),
        tr("Events counted back from the end. The count follows the dashed line for as long as it is complete."),
    )
    return page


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
