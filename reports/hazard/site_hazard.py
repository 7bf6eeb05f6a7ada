"""The report of hazard curves and uniform hazard spectra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...core.errors import Progress, ignore
from ...core.hazard.site_hazard import SiteHazard, far_share
from ...core.hazard.support import NO_RATE
from ...core.language import tr
from ...core.motion.spectra import Spectrum
from .. import figures
from ..colours import INK
from ..motion.spectra import draw_spectra, finish_spectra
from ..page import Page
from . import wording
from .map_figures import support_words
from .site_figures import (
    add_design_values,
    curves_caption,
    draw_curve,
    draw_uniform_spectra,
    finish_curves,
    usual_periods,
)
from .study import add_study, study_references
from .trust import spread_sentence, study_verdict

_MOST_FIGURES = 12


def site_hazard_page(result: SiteHazard, code_spectra: Sequence[Spectrum] = (), progress: Progress = ignore) -> Page:
    study, settings, names = result.study, result.study.settings, result.names.tolist()
    first, measure = result.spectra_g[0, :, :, 0], settings.measure_name(settings.periods_s[0])
    top = int(np.nan_to_num(first[0]).argmax())
    spread = spread_sentence(study.quantiles, first[1:, top], settings.unit, names[top])
    page = Page(
        wording.sites_title(tr("Hazard curves"), result.named),
        wording.sites_answer(names, first[0], len(names), measure, settings.unit, result.return_periods_yr[0]),
        study_references(study),
        study_verdict(study, result.sites.vs30_ms, result.sites.amplification is not None, spread),
    )
    shown = sorted(usual_periods(settings.periods_s))
    measures = [f"{settings.measure_name(settings.periods_s[index])} ({settings.unit})" for index in shown]
    page.heading(tr("Design values"))
    add_design_values(
        page, names, result.return_periods_yr, measures, result.spectra_g[:, 0][..., shown].swapaxes(0, 1)
    )
    if study.with_little_data or study.unrated:
        _add_support(page, result)
    caption, reached = curves_caption(settings.unit == "g", bool(study.quantiles)), np.flatnonzero(result.reached)
    for site in reached[:_MOST_FIGURES].tolist():
        progress(0.0)
        page.heading(wording.site_heading(result.named[site]))
        notes = _far_share_note(result, site, progress)
        page.figure(_site_figure(result, site, shown, code_spectra), " ".join([caption, *notes]))
    wording.add_figure_limit(page, _MOST_FIGURES, len(reached))
    wording.add_sites(page, result.named, result.sites.vs30_ms)
    add_study(page, study, result.sources)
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
        [site.name, None if share == NO_RATE else round(100 * share), support_words(share)]
        for site, share in zip(result.named, result.little_data.tolist())
    ]
    page.table([tr("Site"), "%", ""], rows)


def _far_share_note(result: SiteHazard, site: int, progress: Progress) -> Iterator[str]:
    if (far := far_share(result, site, progress)) and far.share >= 0.005:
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
    settings, years = result.study.settings, result.return_periods_yr

    def draw(figure: Any) -> None:
        curves, *others = figure.subplots(1, 1 + (settings.unit == "g"), squeeze=False)[0]
        for index in shown:
            name = settings.measure_name(settings.periods_s[index])
            draw_curve(curves, settings.levels_g, result.rates[:, site, index], name)
        marks, top = [(each, 1 / each) for each in years], result.rates[0, site].max()
        finish_curves(curves, settings.unit, tr("Annual rate of exceedance"), marks, top)
        for axes in others:
            draw_uniform_spectra(axes, np.array(settings.periods_s), years, result.spectra_g[:, :, site])
            draw_spectra(axes, code_spectra[:3], color=INK, ls="--", marker="")
            finish_spectra(axes)
        figure.tight_layout()

    return figures.render(draw, 10, 4)
