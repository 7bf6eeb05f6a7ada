"""A job's results as Sismo's tables and raster. Each says what is missing, if anything was skipped."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from ...errors import Progress
from ...geometry.tiles import Band, Tile, TiledMaps
from ...motion.spectra import period_name
from ..maps import MOTION
from .job_hazard import JobHazard
from .job_places import SiteGrid
from .job_settings import Measure
from .job_sites import VS30


def curve_columns(result: JobHazard) -> dict[str, type]:
    """`unit` is that of `level_g`, which is cm/s for PGV. Each quantile is a field, so that a row is one level."""
    quantiles = {name.replace(".", "p"): float for name in result.statistics[1:]}
    place = {"id": str, "longitude": float, "latitude": float}
    return {
        **place,
        "measure": str,
        "level_g": float,
        "probability": float,
        **quantiles,
        "unit": str,
        "years": float,
    } | _missing(result)


def curve_rows(result: JobHazard) -> Iterator[tuple[object, ...]]:
    years, missing = result.plan.investigation_yr, [result.job.missing] * len(_missing(result))
    for rows in result.blocks():
        curves = np.moveaxis(result.curves[rows, : len(result.statistics)], 1, -1)
        for place, of_site in zip(_places(result, rows), curves):
            for measure, curve in zip(result.job.settings.measures, of_site.tolist()):
                start, end = (*place, measure.name), (measure.unit, years, *missing)
                yield from ((*start, level, *values, *end) for level, values in zip(measure.levels, curve))


def spectrum_columns(result: JobHazard) -> dict[str, type]:
    spectrum = {"id": str, "period_s": float, "sa_g": float, "return_period_yr": float, "statistic": str}
    return {**spectrum, "probability": float, "vs30_ms": float, "longitude": float, "latitude": float} | _missing(
        result
    )


def spectrum_rows(result: JobHazard) -> Iterator[tuple[object, ...]]:
    """PGV is no part of a spectrum."""
    missing, statistics = [result.job.missing] * len(_missing(result)), result.statistics
    spectral = [(index, each.period_s) for index, each in enumerate(result.job.settings.measures) if each.unit == "g"]
    chances = list(enumerate(zip(result.return_periods_yr, result.probabilities)))
    for rows in result.blocks():
        sites = zip(_places(result, rows), result.sites.ground[rows, VS30].tolist(), result.motions(rows).tolist())
        for (name, *place), vs30_ms, motions in sites:
            for (chance, (years, probability)), (statistic, of_it) in itertools.product(
                chances, zip(statistics, motions)
            ):
                end = years, statistic, probability, vs30_ms, *place, *missing
                yield from ((name, period_s, of_it[index][chance], *end) for index, period_s in spectral)


def job_maps(result: JobHazard, site_grid: SiteGrid) -> TiledMaps:
    """MOTION, with a band for each statistic, measure and probability. PGV comes after the accelerations."""
    measures = result.job.settings.measures
    order = sorted(range(len(measures)), key=lambda index: measures[index].unit != "g")
    bands = [
        _band(measures[index], years, statistic, bool(result.job.missing))
        for statistic, index, years in itertools.product(result.statistics, order, result.return_periods_yr)
    ]

    def tiles(progress: Progress) -> Iterator[Tile]:
        for window in site_grid.map_grid.grid.tiles(64):
            progress(0.0)
            rows = site_grid.site_of_cell[window.slices].ravel()
            values = np.full((len(bands), len(rows)), np.nan)
            values[:, rows >= 0] = result.motions(rows[rows >= 0])[:, :, order].reshape(-1, len(bands)).T
            yield window, {MOTION: values}

    tags = {"MISSING": result.job.missing} if result.job.missing else {}
    return TiledMaps(site_grid.map_grid, {MOTION: bands}, tiles, tags={MOTION: tags})


def _band(measure: Measure, years: float, statistic: str, incomplete: bool) -> Band:
    parts = [period_name(max(measure.period_s, 0), measure.unit), f"{round(years, 0 if years > 50 else 1):g} yr"]
    parts += [statistic] * (statistic != "mean") + ["INCOMPLETE"] * incomplete
    return Band(", ".join(parts), measure.unit)


def _missing(result: JobHazard) -> dict[str, type]:
    return {"missing": str} if result.job.missing else {}


def _places(result: JobHazard, rows: slice) -> Iterator[tuple[str, float, float]]:
    sites = result.sites
    return zip(
        map(sites.id, range(rows.start, rows.stop)), sites.longitude[rows].tolist(), sites.latitude[rows].tolist()
    )
