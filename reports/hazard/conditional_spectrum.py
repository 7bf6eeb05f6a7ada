"""The report of conditional spectra."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.hazard import conditional_spectrum
from ...core.hazard.site_conditional_spectra import ConditionalSpectra, SiteSpectrum
from ...core.language import tr
from ...core.motion import period_correlation
from ...core.motion.spectra import Spectrum, period_name
from .. import figures
from ..colours import INK
from ..motion.spectra import draw_spectra, finish_spectra
from ..page import Page
from . import wording
from .study import add_study, study_references
from .trust import study_verdict

_MOST_FIGURES = 12
_RED, _GREY = "#b91c35", "#6b7280"


def conditional_spectra_page(result: ConditionalSpectra) -> Page:
    band = period_name(result.period_s)
    sites, vs30_ms = [each.site for each in result.spectra], [each.vs30_ms for each in result.spectra]
    references = [conditional_spectrum.REFERENCE, period_correlation.REFERENCE, *study_references(result.study)]
    title = wording.sites_title(tr("Conditional spectrum"), sites)
    page = Page(title, _answer(result), references, study_verdict(result.study, vs30_ms))
    page.heading(tr("Design values"))
    means = tr("Mean magnitude"), tr("Mean distance (km)"), tr("Mean epsilon")
    rows = [
        [each.site.name, float(short(each.level_g)), *wording.rounded_means(each.conditional)]
        for each in result.spectra
    ]
    page.table([tr("Site"), f"{band} (g)", *means], rows)
    page.paragraph(
        tr(
            "The means are of the earthquakes that give this level. Those of a disaggregation are of the ones that "
            "exceed it, so they differ. The correlation between periods was fitted to shallow crustal earthquakes."
        )
    )
    for each in result.spectra[:_MOST_FIGURES]:
        page.heading(wording.site_heading(each.site))
        caption = tr("The conditional spectrum beside the uniform hazard spectrum, on plain and on logarithmic axes.")
        page.figure(_figure(result, each), caption)
    wording.add_figure_limit(page, _MOST_FIGURES, len(sites))
    wording.add_sites(page, sites, vs30_ms)
    add_study(page, result.study, result.sources)
    return page


def _answer(result: ConditionalSpectra) -> str:
    first = result.spectra[0]
    sentences = tr(
        "At {site}, the {measure} for {years:g} years is {motion}. The spectrum to expect with it comes from "
        "earthquakes of magnitude {magnitude:.1f} at {distance:.0f} km, on average."
    ).format(
        site=first.site.name,
        measure=wording.measure_words(period_name(result.period_s)),
        years=result.return_period_yr,
        motion=wording.motion_text(first.level_g, "g"),
        magnitude=first.conditional.mean_magnitude,
        distance=first.conditional.mean_distance_km,
    )
    return f"{sentences} {wording.return_period_sentence(result.return_period_yr)}"


def _figure(result: ConditionalSpectra, site: SiteSpectrum) -> bytes:
    def draw(figure: Any) -> None:
        plain, logarithmic = figure.subplots(1, 2)
        _draw(plain, result, site, False)
        _draw(logarithmic, result, site, True)
        found = site.conditional
        title = f"M {found.mean_magnitude:.1f}, {found.mean_distance_km:.0f} km, ε {found.mean_epsilon:.2f}"
        plain.legend(fontsize=8, title=title, title_fontsize=9)
        logarithmic.get_legend().remove()
        figure.tight_layout()

    return figures.render(draw, 10, 4)


def _draw(axes: Any, result: ConditionalSpectra, site: SiteSpectrum, logarithmic: bool) -> None:
    periods_s, found = np.array(result.study.settings.periods_s), site.conditional
    shown = periods_s > 0 if logarithmic else slice(None)
    low_g, high_g = ((found.sa_g * np.exp(side * found.sigma_ln))[shown] for side in (-1, 1))
    uniform = tr("Uniform hazard, {years:g} years").format(years=result.return_period_yr)
    draw_spectra(axes, [Spectrum(uniform, periods_s, site.uniform_g)], logarithmic, color=INK, ls="--", marker="")
    draw_spectra(axes, [Spectrum(tr("Conditional mean"), periods_s, found.sa_g)], logarithmic, color=_RED, lw=1.8)
    axes.fill_between(periods_s[shown], low_g, high_g, color=_RED, alpha=0.15, lw=0, label="± σ")
    if result.period_s:
        axes.axvline(result.period_s, color=_GREY, lw=0.7, ls=":")
    finish_spectra(axes, logarithmic)
    if logarithmic:
        axes.set_ylim(0.8 * low_g.min(), 1.25 * np.nanmax([high_g, site.uniform_g[shown]]))
        axes.set_yscale("log")
        figures.plain_log_axis(axes.yaxis)
