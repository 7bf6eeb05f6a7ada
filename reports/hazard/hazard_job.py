"""The report of a published hazard model's job."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.errors import Progress, ignore
from ...core.geometry.tiles import Overviews
from ...core.hazard.maps import MOTION
from ...core.hazard.named_sites import NamedSite
from ...core.hazard.openquake.job import describe_unsupported
from ...core.hazard.openquake.job_hazard import JobHazard, realisations_note
from ...core.hazard.openquake.job_sites import VS30
from ...core.language import tr
from .. import figures
from ..motion.spectra import finish_spectra
from ..page import Page
from . import wording
from .map_figures import add_hazard_maps, largest_towns, map_answer
from .site_figures import (
    add_design_values,
    curves_caption,
    draw_curve,
    draw_uniform_spectra,
    finish_curves,
    usual_periods,
)
from .study import add_filled_columns, region_headings, region_row
from .trust import job_verdict

_MOST_FIGURES, _MOST_SITES_LISTED = 8, 100


def hazard_job_page(
    result: JobHazard, rasters: Overviews, site_at: Callable[[int], NamedSite], progress: Progress = ignore
) -> Page:
    job, count, shown, years = result.job, len(result.sites), _shown(result), result.return_periods_yr
    measures = [job.settings.measures[index] for index in shown]
    first = np.concatenate([result.motions(rows, slice(1))[:, 0, shown[0], 0] for rows in result.blocks()])
    every = count <= _MOST_SITES_LISTED and not rasters
    listed = np.arange(count) if every else np.argsort(-first, kind="stable")[: 1 if rasters else 10]
    sites = [site_at(row) for row in listed.tolist()]
    names, towns = [site.name for site in sites], largest_towns(rasters[MOTION], job.tree.sources) if rasters else []
    page = Page(
        job.title + (" " + tr("(incomplete)") if job.missing else ""),
        map_answer(rasters[MOTION], towns, years[0])
        if rasters
        else wording.sites_answer(names, first[listed], count, measures[0].name, measures[0].unit, years[0]),
        list(dict.fromkeys(model.reference for model in job.models)),
        job_verdict(result),
    )
    page.setting(tr("Sites"), count)
    if job.unsupported:
        page.heading(tr("What is missing"))
        page.table([tr("Left out")], [[describe_unsupported(item)] for item in job.unsupported])
    if rasters:
        raster = rasters[MOTION]
        page.setting(tr("Grid"), raster.map_grid.describe())
        add_hazard_maps(page, raster, towns, len(raster.bands) // len(result.statistics), ignore, "")
    page.heading(tr("Design values") if len(listed) == count else tr("Where the hazard is highest"))
    motions = result.motions(listed)[:, 0, shown].swapaxes(1, 2)
    headings = [f"{each.name} ({each.unit})" for each in measures]
    add_design_values(page, names, years, headings, motions, [each.levels[-1] for each in measures])
    reached = [(row, site) for row, site in zip(listed.tolist(), sites) if result.curves[row, 0].any()]
    caption = curves_caption(len(_spectral(result)) > 1, bool(result.quantiles))
    for row, site in reached[:_MOST_FIGURES]:
        progress(0.0)
        page.heading(wording.site_heading(site))
        page.figure(_site_figure(result, row), caption)
    wording.add_figure_limit(page, _MOST_FIGURES, len(reached))
    if not rasters:
        wording.add_sites(page, sites, result.sites.ground[listed, VS30])
    _add_model(page, result)
    return page


def _shown(result: JobHazard) -> list[int]:
    """Up to three accelerations, and PGV."""
    periods_s = np.array([measure.period_s for measure in result.job.settings.measures])
    accelerations = usual_periods(np.where(periods_s < 0, np.inf, periods_s))
    return list(dict.fromkeys([*accelerations, *np.flatnonzero(periods_s < 0).tolist()]))


def _spectral(result: JobHazard) -> list[int]:
    return [index for index, measure in enumerate(result.job.settings.measures) if measure.unit == "g"]


def _site_figure(result: JobHazard, site: int) -> bytes:
    measures, spectral = result.job.settings.measures, _spectral(result)
    units = list(dict.fromkeys(measures[index].unit for index in _shown(result)))

    def draw(figure: Any) -> None:
        panels = figure.subplots(1, len(units) + (len(spectral) > 1), squeeze=False)[0]
        for axes, unit in zip(panels, units):
            _draw_curves(axes, result, site, unit)
        if len(spectral) > 1:
            periods_s = np.array([measures[index].period_s for index in spectral])
            spectra_g = np.moveaxis(result.motions(np.array([site]))[0][:, spectral], -1, 0)
            draw_uniform_spectra(panels[-1], periods_s, result.return_periods_yr, spectra_g)
            finish_spectra(panels[-1])
        figure.tight_layout()

    return figures.render(draw, 10, 4)


def _draw_curves(axes: Any, result: JobHazard, site: int, unit: str) -> None:
    for index in _shown(result):
        if (measure := result.job.settings.measures[index]).unit == unit:
            curves = result.curves[site, : len(result.statistics), index, : len(measure.levels)]
            draw_curve(axes, measure.levels, curves, measure.name, marker=".", ms=3)
    label = tr("Probability of exceedance in {years:g} yr").format(years=result.plan.investigation_yr)
    marks = list(zip(result.return_periods_yr, result.probabilities))
    finish_curves(axes, unit, label, marks, result.curves[site, 0].max())


def _add_model(page: Page, result: JobHazard) -> None:
    job = result.job
    page.heading(tr("Ground-motion models"))
    page.paragraph(realisations_note(job, result.plan))
    rows = [
        [region, str(branch.model), branch.weight, tr("varies by measure") if branch.period_weights else ""]
        for region, branches in job.branches.items()
        for branch in branches
    ]
    with wording.folded_if_long(page, len(rows)):
        add_filled_columns(page, [tr("Region"), tr("Model"), tr("Weight"), ""], rows)
    page.heading(tr("Sources"))
    page.paragraph(tr("Rates are the mean over the logic tree."))
    weighted = list(zip(job.tree.sources, job.tree.mean_weights()))
    page.table(
        [*region_headings(), tr("Maximum distance (km)")],
        [
            [
                *region_row(region, [pair for pair in weighted if pair[0].region == region]),
                job.settings.limit(region).km,
            ]
            for region in job.tree.regions
        ],
    )
    with page.folded(job.ini.name):
        page.facts((key, value[:300]) for key, value in job.ini.values.items() if key != "export_dir")
