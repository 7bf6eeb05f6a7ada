"""The report of a disaggregation."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.hazard.disaggregation import Bins, Disaggregation
from ...core.hazard.site_disaggregation import SiteDisaggregation
from ...core.language import tr
from .. import figures
from ..page import Page
from .study import add_study, study_references

_MOST_FIGURES = 12


def disaggregation_page(result: SiteDisaggregation) -> Page:
    page = Page(tr("Disaggregation"), tr("Shares of the mean rate of exceedance."), study_references(result.study))
    settings = result.study.settings
    level = tr("Level (g)") if settings.unit == "g" else tr("Level (cm/s)")
    headings = [tr("Site"), tr("Period (s)"), level, tr("Return period (years)"), tr("Annual rate")]
    means = [
        tr("Mean magnitude"),
        tr("Mean distance (km)"),
        tr("Mean epsilon"),
        tr("Modal magnitude"),
        tr("Modal distance (km)"),
    ]
    page.table([*headings, *means], result.summary_rows())
    for case in result.cases[:_MOST_FIGURES]:
        page.heading(f"{case.code}: {settings.measure_name(case.period_s)} > {short(case.level_g)} {settings.unit}")
        page.figure(
            _figure(case.result, result.bins),
            tr("Percent of the hazard by magnitude and distance, by source, and by epsilon."),
        )
    add_study(page, result.study, result.sources)
    return page


def _figure(result: Disaggregation, bins: Bins) -> bytes:
    def draw(figure: Any) -> None:
        layout = figure.add_gridspec(2, 2, width_ratios=(3, 2))
        _draw_bins(figure.add_subplot(layout[:, 0]), result, bins)
        ranked = sorted(result.shares("source").items(), key=lambda item: item[1])[-6:]
        limits = ["−∞", *(f"{limit:g}" for limit in bins.epsilon_limits), "∞"]
        by_epsilon = [
            ((f"ε {limits[index]} … {limits[index + 1]}",), result.shares("epsilon").get((index,), 0))
            for index in range(len(limits) - 1)
        ]
        for row, items in enumerate((ranked, by_epsilon)):
            axes = figure.add_subplot(layout[row, 1])
            labels = [figures.literal(str(name)[:22]) for (name,), _ in items]
            axes.barh(
                range(len(items)), [100 * share for _, share in items], color="#b91c35", tick_label=labels, height=0.65
            )
        axes.set_xlabel("%")
        figure.tight_layout()

    return figures.render(draw, 10, 4.4)


def _draw_bins(axes: Any, result: Disaggregation, bins: Bins) -> None:
    shares = result.shares("magnitude", "distance")
    cells, percent = np.array(list(shares)), 100 * np.array(list(shares.values()))
    cells, percent = cells[percent > 0.005 * percent.max()], percent[percent > 0.005 * percent.max()]
    table = np.full((np.ptp(cells[:, 0]) + 1, cells[:, 1].max() + 1), np.nan)
    table[cells[:, 0] - cells[:, 0].min(), cells[:, 1]] = percent
    magnitudes = (cells[:, 0].min() + np.arange(len(table) + 1)) * bins.magnitude_step
    distances_km = np.arange(table.shape[1] + 1) * bins.distance_step_km
    mesh = axes.pcolormesh(
        distances_km, magnitudes, np.ma.masked_invalid(table), cmap="YlOrRd", vmin=0, edgecolors="white", lw=0.5
    )
    axes.plot(result.mean_distance_km, result.mean_magnitude, "o", color="white", mec="black", label=tr("Mean"))
    axes.set(xlabel=tr("Distance to the rupture (km)"), ylabel=tr("Magnitude"))
    axes.legend(loc="lower right", fontsize=8, frameon=True)
    axes.figure.colorbar(mesh, ax=axes, label="%")
