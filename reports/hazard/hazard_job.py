"""The report of a published hazard model's job."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from ...core.errors import Progress, ignore
from ...core.geometry.tiles import Overviews
from ...core.hazard.maps import MOTION
from ...core.hazard.openquake.job import Job, describe_unsupported
from ...core.hazard.openquake.job_hazard import JobHazard, realisations_note
from ...core.hazard.openquake.job_sites import VS30
from ...core.hazard.sources import Fault, PointSet, Surface, Zone
from ...core.language import tr
from ...core.motion.spectra import Spectrum
from .. import figures
from ..maps.bands import add_band_maps
from ..motion.spectra import draw_spectra, finish_spectra
from ..page import Page

_MOST_FIGURES, _MOST_SITES_LISTED = 8, 100


def hazard_job_page(result: JobHazard, rasters: Overviews, progress: Progress = ignore) -> Page:
    job, count = result.job, len(result.sites)
    summary = tr("{file}, run by Sismo with OpenQuake's conventions. It is not an official map. Sites: {count:,}.")
    page = Page(
        job.title + (" " + tr("(incomplete)") if job.missing else ""),
        summary.format(file=job.ini.name, count=count),
        list(dict.fromkeys(model.reference for model in job.models)),
    )
    if job.unsupported:
        page.heading(tr("What is missing"))
        page.table([tr("Left out")], [[describe_unsupported(item)] for item in job.unsupported])
    if rasters:
        raster = rasters[MOTION]
        page.heading(tr("Hazard map"))
        add_band_maps(page, raster, ignore, tr("Grey has no value."), drawn=len(raster.bands) // len(result.statistics))
    first = np.concatenate([result.motions(rows, slice(1))[:, 0, _shown(result)[0], 0] for rows in result.blocks()])
    listed = np.arange(count) if count <= _MOST_SITES_LISTED and not rasters else np.argsort(-first, kind="stable")[:10]
    _add_motions(page, result, listed)
    for site in listed[: 1 if rasters else _MOST_FIGURES].tolist():
        if result.curves[site, 0].any():
            progress(0.0)
            place = f"{result.sites.longitude[site]:.4f}, {result.sites.latitude[site]:.4f}"
            page.heading(f"{tr('Site')} {result.sites.id(site)} ({place})")
            caption = tr(
                "Mean hazard curves and uniform hazard spectra. Shading spans the quantiles, if any were asked for."
            )
            page.figure(_site_figure(result, site), caption)
    _add_model(page, result)
    return page


def _shown(result: JobHazard) -> list[int]:
    """Up to three accelerations, and PGV."""
    periods_s = np.array([measure.period_s for measure in result.job.settings.measures])
    gaps = (np.where(periods_s < 0, np.inf, np.abs(periods_s - wanted)) for wanted in (0, 0.2, 1))
    return list(dict.fromkeys([*(int(each.argmin()) for each in gaps), *np.flatnonzero(periods_s < 0).tolist()]))


def _add_motions(page: Page, result: JobHazard, listed: np.ndarray) -> None:
    sites, shown, measures = result.sites, _shown(result), result.job.settings.measures
    page.heading(tr("Mean motion") if len(listed) == len(sites) else tr("Mean motion where it is highest"))
    headings = [tr("Site"), tr("Longitude"), tr("Latitude"), "Vs30 (m/s)", tr("Return period (years)")]
    page.table(
        [*headings, *(f"{measures[index].name} ({measures[index].unit})" for index in shown)],
        [
            [
                sites.id(site),
                f"{sites.longitude[site]:.4f}",
                f"{sites.latitude[site]:.4f}",
                sites.ground[site, VS30],
                round(years),
                *values,
            ]
            for site, motions in zip(listed.tolist(), result.motions(listed)[:, 0, shown])
            for years, values in zip(result.return_periods_yr, motions.T.tolist())
        ],
    )


def _site_figure(result: JobHazard, site: int) -> bytes:
    measures, count = result.job.settings.measures, len(result.statistics)
    spectral = [index for index, measure in enumerate(measures) if measure.unit == "g"]
    units = list(dict.fromkeys(measures[index].unit for index in _shown(result)))

    def draw(figure: Any) -> None:
        panels = figure.subplots(1, len(units) + (len(spectral) > 1), squeeze=False)[0]
        for axes, unit in zip(panels, units):
            _draw_curves(axes, result, site, unit)
        if len(spectral) > 1:
            periods_s = np.array([measures[index].period_s for index in spectral])
            motions = result.motions(np.array([site]))[0][:, spectral]
            for years, spectra_g in zip(result.return_periods_yr, np.moveaxis(motions, -1, 0)):
                draw_spectra(
                    panels[-1], [Spectrum(tr("{years:g} years").format(years=round(years)), periods_s, spectra_g[0])]
                )
                band = spectra_g[min(1, count - 1)], spectra_g[-1]
                panels[-1].fill_between(periods_s, *band, color=panels[-1].lines[-1].get_color(), alpha=0.18, lw=0)
            finish_spectra(panels[-1])
        figure.tight_layout()

    return figures.render(draw, 10, 4)


def _draw_curves(axes: Any, result: JobHazard, site: int, unit: str) -> None:
    count, measures = len(result.statistics), result.job.settings.measures
    for index in (index for index in _shown(result) if measures[index].unit == unit):
        levels, name = measures[index].levels, figures.literal(measures[index].name)
        curves = result.curves[site, :count, index, : len(levels)]
        (line,) = axes.plot(levels, np.where(curves[0] > 0, curves[0], np.nan), ".-", ms=3, label=name)
        axes.fill_between(levels, curves[min(1, count - 1)], curves[-1], color=line.get_color(), alpha=0.18, lw=0)
    for years, probability in zip(result.return_periods_yr, result.probabilities):
        label = tr("{years:g} years").format(years=round(years))
        axes.axhline(probability, color="#6b7280", lw=0.7, ls=":")
        axes.text(0.01, probability, label, transform=axes.get_yaxis_transform(), size=7.5, va="bottom", clip_on=True)
    top = max(result.curves[site, 0].max(), *result.probabilities)
    axes.set(
        xscale="log",
        yscale="log",
        xlabel=tr("Level ({unit})").format(unit=unit),
        ylabel=tr("Probability of exceedance in {years:g} yr").format(years=result.plan.investigation_yr),
        ylim=(min(result.probabilities) / 100, 2 * top),
    )
    figures.plain_log_axis(axes.xaxis)
    axes.grid(color="#e5e7eb")
    axes.legend(fontsize=8, loc="upper right")


def _add_model(page: Page, result: JobHazard) -> None:
    job = result.job
    page.heading(tr("Ground-motion models"))
    page.paragraph(realisations_note(job, result.plan))
    page.table(
        [tr("Region"), tr("Model"), tr("Weight"), ""],
        [
            [region, str(branch.model), branch.weight, tr("varies by measure") if branch.period_weights else ""]
            for region, branches in job.branches.items()
            for branch in branches
        ],
    )
    page.heading(tr("Sources"))
    page.paragraph(tr("A source that the logic tree varies counts once for each variant. Rates are their mean."))
    headings = [tr("Region"), tr("Points"), tr("Zones"), tr("Faults"), "Mmin", "Mmax", tr("Earthquakes a year")]
    page.table([*headings, tr("Maximum distance (km)")], [_region_row(job, region) for region in job.tree.regions])
    with page.folded(job.ini.name):
        page.facts((key, value[:300]) for key, value in job.ini.values.items() if key != "export_dir")


def _region_row(job: Job, region: str) -> list[object]:
    own = [pair for pair in zip(job.tree.sources, job.tree.mean_weights()) if pair[0].region == region]
    counts: Counter[type] = Counter()
    for source, _ in own:
        counts[type(source)] += len(source.paths[0]) if isinstance(source, PointSet) else 1
    limits = [limit for source, _ in own if source.magnitudes.rate > 0 for limit in source.magnitudes.limits]
    rate = float(sum(weight * source.magnitudes.rate for source, weight in own))
    kinds = counts[PointSet], counts[Zone], counts[Fault] + counts[Surface]
    return [region, *kinds, min(limits, default=None), max(limits, default=None), rate, job.settings.limit(region).km]
