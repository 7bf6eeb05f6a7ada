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
from . import wording
from .study import add_study, study_references
from .trust import study_verdict

_MOST_FIGURES = 12


def disaggregation_page(result: SiteDisaggregation) -> Page:
    settings, verdict = result.study.settings, study_verdict(result.study, result.vs30_ms)
    title = wording.sites_title(tr("Disaggregation"), result.named)
    page = Page(title, _answer(result), study_references(result.study), verdict)
    page.heading(tr("The earthquakes behind the hazard"))
    headings = [tr("Site"), tr("Measure"), tr("Level ({unit})").format(unit=settings.unit), tr("Return period (years)")]
    means = tr("Mean magnitude"), tr("Mean distance (km)"), tr("Mean epsilon")
    rows = [
        [
            case.site.name,
            settings.measure_name(case.period_s),
            float(short(case.level_g)),
            wording.rounded_years(case.return_period_yr),
            *wording.rounded_means(case.result),
            f"M {magnitude:g}, {distance_km:g} km",
            "{} ({:.0%})".format(*_main_source(case.result)),
        ]
        for case, (*_, magnitude, distance_km) in zip(result.cases, result.summary_rows())
    ]
    page.table([*headings, *means, tr("Largest bin"), tr("Main source")], rows)
    page.paragraph(tr("Epsilon is how many sigmas the level lies above the usual motion of such an earthquake."))
    for case in result.cases[:_MOST_FIGURES]:
        page.heading(wording.site_heading(case.site))
        level = f"{settings.measure_name(case.period_s)} > {short(case.level_g)} {settings.unit}"
        caption = tr("Percent of the hazard by magnitude and distance, by source, and by epsilon.")
        page.figure(
            _figure(case.result, result.bins), f"{level}, {wording.years_text(case.return_period_yr)}. {caption}"
        )
    wording.add_figure_limit(page, _MOST_FIGURES, len(result.cases))
    wording.add_sites(page, result.named, result.vs30_ms)
    add_study(page, result.study, result.sources)
    return page


def _answer(result: SiteDisaggregation) -> str:
    if not result.cases:
        return tr("No source in reach gives that level or return period at any site.")
    case, settings = result.cases[0], result.study.settings
    source, share = _main_source(case.result)
    sentences = tr(
        "At {site}, a {measure} above {motion} comes from earthquakes of magnitude {magnitude:.1f} at {distance:.0f} "
        "km, on average. The source “{source}” gives {share:.0%} of it."
    ).format(
        site=case.site.name,
        measure=wording.measure_words(settings.measure_name(case.period_s)),
        motion=wording.motion_text(case.level_g, settings.unit),
        magnitude=case.result.mean_magnitude,
        distance=case.result.mean_distance_km,
        source=source,
        share=share,
    )
    return f"{sentences} {wording.return_period_sentence(case.return_period_yr)}"


def _main_source(result: Disaggregation) -> tuple[str, float]:
    (source,), share = max(result.shares("source").items(), key=lambda item: item[1])
    return source, share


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
