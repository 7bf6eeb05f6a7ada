"""The report of hazard curves and uniform hazard spectra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...core.errors import Progress, ignore
from ...core.hazard.site_hazard import SiteHazard, far_share
from ...core.hazard.support import MOST, NO_RATE
from ...core.language import tr
from ...core.motion.spectra import Spectrum
from .. import figures
from ..motion.spectra import draw_spectra, finish_spectra
from ..page import Page
from .study import add_study, study_references

_MOST_FIGURES = 12


def site_hazard_page(result: SiteHazard, code_spectra: Sequence[Spectrum] = (), progress: Progress = ignore) -> Page:
    summary = tr("Sites: {sites}. Sources: {sources}.").format(
        sites=len(result.codes), sources=len(result.study.tree.sources)
    )
    page = Page(tr("Hazard curves"), summary, study_references(result.study))
    periods_s, in_g = result.study.settings.periods_s, result.study.settings.unit == "g"
    shown = sorted({int(np.abs(np.subtract(periods_s, wanted)).argmin()) for wanted in (0, 0.2, 1)})
    page.heading(tr("Mean motion (g)") if in_g else tr("Mean motion (cm/s)"))
    page.table(
        [
            tr("Site"),
            "Vs30 (m/s)",
            tr("Return period (years)"),
            *(result.study.settings.measure_name(periods_s[index]) for index in shown),
        ],
        [
            [code, result.sites.vs30_ms[site], years, *result.spectra_g[index, 0, site, shown]]
            for site, code in enumerate(result.codes)
            for index, years in enumerate(result.return_periods_yr)
        ],
    )
    if result.study.with_little_data or result.study.unrated:
        _add_support(page, result)
    for site in np.flatnonzero(result.reached)[:_MOST_FIGURES].tolist():
        progress(0.0)
        page.heading(result.codes[site])
        caption = (
            tr("Mean hazard curves and uniform hazard spectra. Shading spans the quantiles, if any were asked for.")
            if in_g
            else tr("Mean hazard curve. Shading spans the quantiles, if any were asked for.")
        )
        page.figure(
            _site_figure(result, site, shown, code_spectra),
            " ".join([caption, *_far_share_note(result, site, progress)]),
        )
    add_study(page, result.study, result.sources)
    return page


def _add_support(page: Page, result: SiteHazard) -> None:
    page.heading(tr("What the hazard rests on"))
    page.paragraph(
        tr(
            "The share of the {years:g}-year hazard at {band} that comes from sources with few or no earthquakes."
        ).format(
            years=result.return_periods_yr[0],
            band=result.study.settings.measure_name(result.study.settings.periods_s[0]),
        )
    )
    rows = [
        [code, None, tr("Zone with no rate: hazard unknown")]
        if share == NO_RATE
        else [code, round(100 * share), tr("Rests on few or no earthquakes") if share > MOST else ""]
        for code, share in zip(result.codes, result.little_data.tolist())
    ]
    page.table([tr("Site"), "%", ""], rows)


def _far_share_note(result: SiteHazard, site: int, progress: Progress) -> Iterator[str]:
    if far := far_share(result, site, progress):
        yield tr(
            "{share:.0%} of the {years:g}-year hazard at {band} comes from beyond {limit:g} km, where a "
            "model's range ends."
        ).format(
            share=far.share,
            years=result.return_periods_yr[0],
            band=result.study.settings.measure_name(result.study.settings.periods_s[0]),
            limit=far.beyond_km,
        )


def _site_figure(result: SiteHazard, site: int, shown: list[int], code_spectra: Sequence[Spectrum]) -> bytes:
    levels_g, periods_s = np.array(result.study.settings.levels_g), np.array(result.study.settings.periods_s)
    in_g = result.study.settings.unit == "g"

    def draw(figure: Any) -> None:
        left = figure.add_subplot(1, 1 + in_g, 1)
        for index in shown:
            rates = result.rates[:, site, index]
            (line,) = left.loglog(
                levels_g,
                np.where(rates[0] > 0, rates[0], np.nan),
                label=result.study.settings.measure_name(periods_s[index]),
            )
            left.fill_between(
                levels_g, rates[min(1, len(rates) - 1)], rates[-1], color=line.get_color(), alpha=0.18, lw=0
            )
        for years in result.return_periods_yr:
            label = tr("{years:g} years").format(years=years)
            left.axhline(1 / years, color="#6b7280", lw=0.7, ls=":")
            left.text(0.01, 1 / years, label, transform=left.get_yaxis_transform(), size=7.5, va="bottom", clip_on=True)
        if in_g:
            _draw_uniform_spectra(figure.add_subplot(1, 2, 2), result, site, code_spectra)
        top = result.rates[0, site].max()
        left.set(
            xlabel=tr("Level (g)") if in_g else tr("Level (cm/s)"),
            ylabel=tr("Annual rate of exceedance"),
            ylim=(min(1e-5, top / 1e3, 0.1 / result.return_periods_yr[-1]), 2 * top),
        )
        figures.plain_log_axis(left.xaxis)
        left.grid(color="#e5e7eb")
        left.legend(fontsize=8, loc="upper right")
        figure.tight_layout()

    return figures.render(draw, 10, 4)


def _draw_uniform_spectra(axes: Any, result: SiteHazard, site: int, code_spectra: Sequence[Spectrum]) -> None:
    periods_s = np.array(result.study.settings.periods_s)
    for years, spectra_g in zip(result.return_periods_yr, result.spectra_g[:, :, site]):
        draw_spectra(axes, [Spectrum(tr("{years:g} years").format(years=years), periods_s, spectra_g[0])])
        band = spectra_g[min(1, len(spectra_g) - 1)], spectra_g[-1]
        axes.fill_between(periods_s, *band, color=axes.lines[-1].get_color(), alpha=0.18, lw=0)
    draw_spectra(axes, code_spectra[:3], color="#22252a", ls="--", marker="")
    finish_spectra(axes)
