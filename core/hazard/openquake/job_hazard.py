"""The job of `hazardjob`: the curves of an OpenQuake job, and the motions of its probabilities."""

from __future__ import annotations

import itertools
import math
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...compute.cluster import on_cluster
from ...compute.parallel import threaded
from ...errors import InputError, Progress, Warn, ignore
from ...language import grouped, tr
from ...motion.model import GroundMotionModel
from ...motion.registry import find_model
from ...motion.situation import Situation
from ..ground_nodes import GroundNodes
from ..planned_study import statistic_names
from ..realisations import SAMPLED
from ..study import checked_return_periods
from .job import Job
from .job_places import PlaceRequest, SiteGrid, plan_places
from .job_sites import SOIL, VS30, JobSites
from .job_statistics import TreeStatistics
from .job_tiles import JobPlan, JobTile, tile_curves, tile_rows

#: 10 % and 2 % in 50 years, for a job that names no probability.
_USUAL_RATES = (-math.log(0.9) / 50, -math.log(0.98) / 50)
_MOST_VALUES_IN_MEMORY, _VALUES_IN_BLOCK = 8_000_000, 500_000
_MOST_REALISATIONS_WRITTEN = 500


@dataclass(frozen=True)
class JobHazard:
    job: Job
    sites: JobSites
    grid: SiteGrid | None
    plan: JobPlan
    probabilities: tuple[float, ...]  # of maps and spectra, in the investigation time
    quantiles: tuple[float, ...]
    #: (sites, statistics, measures, levels): the mean, the quantiles, then the rest of the plan's `wanted`.
    curves: np.ndarray

    @property
    def statistics(self) -> list[str]:
        return statistic_names(self.quantiles)

    @property
    def return_periods_yr(self) -> list[float]:
        return [float(f"{-self.plan.investigation_yr / math.log1p(-each):.6g}") for each in self.probabilities]

    def blocks(self) -> Iterator[slice]:
        """Of the sites, for reading many curves."""
        size = max(1, _VALUES_IN_BLOCK // self.curves[0].size)
        return (slice(start, min(start + size, len(self.sites))) for start in range(0, len(self.sites), size))

    def motions(self, rows: slice | np.ndarray, statistics: slice | None = None) -> np.ndarray:
        """(sites, statistics, measures, probabilities), each in its measure's unit. By default of `statistics`."""
        curves = self.curves[rows, statistics or slice(len(self.statistics))]
        by_measure = [
            [
                map_values(measure.levels, curves[:, :, index, : len(measure.levels)], each)
                for each in self.probabilities
            ]
            for index, measure in enumerate(self.job.settings.measures)
        ]
        return np.array(by_measure).transpose(2, 3, 0, 1)


def compute_job(
    job: Job,
    places: PlaceRequest | None = None,
    return_periods_yr: Sequence[float] = (),
    quantiles: Sequence[float] = (),
    scheduler: str = "",
    extras: bool = False,
    warn: Warn = ignore,
    inform: Warn = ignore,
    progress: Progress = ignore,
) -> JobHazard:
    """Empty lists take the job's. `extras` adds what it asks for of the maximum, the deviation and each realisation."""
    settings = job.settings
    if not all(0 < quantile < 1 for quantile in quantiles):
        raise InputError(tr("QUANTILES must be between 0 and 1."))
    quantiles = tuple(sorted(set(map(float, quantiles or settings.quantiles))))
    rates = [1 / years for years in checked_return_periods(return_periods_yr)] if return_periods_yr else ()
    probabilities = settings.probabilities
    if rates or not probabilities:
        probabilities = tuple(-math.expm1(-rate * settings.investigation_yr) for rate in rates or _USUAL_RATES)
    if max(probabilities) > 1 - 1e-9:
        raise InputError(tr("RETURN_PERIODS are too short for the job's investigation time. Give longer ones."))
    sites, grid = plan_places(job, places or PlaceRequest(), warn, inform)
    _review_vs30(job, sites, warn if places and places.ground else inform)
    soils = _soils(job, sites, warn)
    plan = _plan(job, sites, soils)
    plan = replace(plan, wanted=(*quantiles, *(_extras(job, plan.statistics, inform) if extras else ())))
    inform(realisations_note(job, plan))
    curves = _storage((len(sites), *plan.shape))
    tiles = list(tile_rows(plan, sites.longitude, sites.latitude, soils))
    work = (JobTile(sites.select(rows), int(soils[rows[0]])) for rows in tiles)
    if scheduler:
        computed = on_cluster(scheduler, tile_curves, plan, work, progress)
    else:
        computed = threaded(lambda tile: tile_curves(plan, tile, lambda share: progress(share / len(tiles))), work)
    for number, values in enumerate(computed):
        curves[tiles[number]] = values
        progress((number + 1) / len(tiles))
    return JobHazard(job, sites, grid, plan, probabilities, quantiles, curves)


def compute_job_site(
    job: Job,
    sites: JobSites,
    site: int,
    probabilities: tuple[float, ...],
    quantiles: tuple[float, ...],
    progress: Progress,
) -> JobHazard:
    """One of the sites, exactly as it comes out among them all."""
    soils = _soils(job, sites, ignore)
    plan = replace(_plan(job, sites, soils), wanted=quantiles)
    curves = tile_curves(plan, JobTile(sites.select(slice(site, site + 1)), int(soils[site])), progress)
    alone = JobSites([], sites.longitude[[site]], sites.latitude[[site]], sites.ground[[site]])
    return JobHazard(job, alone, None, plan, probabilities, quantiles, curves)


def map_values(levels: Sequence[float], curves: np.ndarray, probability: float) -> np.ndarray:
    """The level of each curve along the last axis, linear in ln probability and ln level.

    As in OpenQuake, it is 0 if the curve never reaches the probability, and the highest level if it never falls to it.
    """
    ln_levels, reached = np.log(levels), (curves >= probability).sum(axis=-1)
    before, after = np.maximum(reached - 1, 0), np.minimum(reached, len(levels) - 1)
    upper, lower = (
        np.log(np.maximum(np.take_along_axis(curves, index[..., None], axis=-1)[..., 0], 1e-30))
        for index in (before, after)
    )
    share = np.clip((upper - math.log(probability)) / np.maximum(upper - lower, 1e-30), 0, 1)
    return np.where(reached > 0, np.exp(ln_levels[before] + share * (ln_levels[after] - ln_levels[before])), 0.0)


def realisations_note(job: Job, plan: JobPlan) -> str:
    statistics = plan.statistics
    count = grouped(statistics.count) if statistics.count < 10**9 else f"10^{math.floor(math.log10(statistics.count))}"
    notes = [tr("Realisations of the logic trees: {count}.").format(count=count)]
    notes.append(
        tr("The mean is of their rates.") if job.settings.use_rates else tr("The mean is of their probabilities.")
    )
    if job.settings.samples:
        notes.append(
            tr(
                "The job draws {samples:,} samples. Sismo's mean takes every realisation, so it lacks their noise."
            ).format(samples=job.settings.samples)
        )
    if plan.wanted and not statistics.enumerated:
        notes.append(tr("Quantiles are those of {sampled:,} sampled realisations.").format(sampled=SAMPLED))
    return " ".join(notes)


def _plan(job: Job, sites: JobSites, soils: np.ndarray) -> JobPlan:
    settings, branches = job.settings, {region: each for region, each in job.branches.items() if each}
    return JobPlan(
        job.tree.sources,
        TreeStatistics(job.tree, branches, [measure.period_s for measure in settings.measures], settings.use_rates),
        {region: settings.for_region(region) for region in branches},
        {
            soil: {region: [_on_soil(branch.model, soil) for branch in each] for region, each in branches.items()}
            for soil in np.unique(soils).tolist()
        },
        settings.investigation_yr,
        GroundNodes.for_sites(sites.select(slice(None))),
    )


def _review_vs30(job: Job, sites: JobSites, tell: Warn) -> None:
    """Magnitudes and distances beyond a model's range are its authors' choice, but the ground may be the user's."""
    vs30_ms = np.array([sites.ground[:, VS30].min(), sites.ground[:, VS30].max()])
    cautions = (
        model.cautions(Situation(model.magnitude_range[0], np.full(2, model.distance_range_km[0]), vs30_ms))
        for model in job.models
    )
    for caution in dict.fromkeys(itertools.chain(*cautions)):
        tell(caution)


def _reads_soil(model: GroundMotionModel) -> bool:
    return model.id == "idini2017" and "site_class=" not in str(model)


def _soils(job: Job, sites: JobSites, warn: Warn) -> np.ndarray:
    """Each site's `soiltype`, or 0 where it has none or no model reads it."""
    soils = sites.ground[:, SOIL]
    if not any(map(_reads_soil, job.models)):
        return np.zeros(len(sites), dtype=int)
    if not np.isin(soils[~np.isnan(soils)], range(1, 7)).all():
        raise InputError(tr("The sites' “soiltype” must be a class of Idini et al. (2017), from 1 to 6."))
    if np.isnan(soils).any():
        warn(tr("Sites with no “soiltype” are rock for Idini et al. (2017), whatever their Vs30."))
    return np.nan_to_num(soils).astype(int)


def _on_soil(model: GroundMotionModel, soil: int) -> GroundMotionModel:
    return find_model(f"{model} site_class={soil}") if soil and _reads_soil(model) else model


def _extras(job: Job, statistics: TreeStatistics, inform: Warn) -> Iterator[str | int]:
    yield from (name for name in job.settings.extras if name != "realisations")
    if "realisations" in job.settings.extras or statistics.count == 1:
        if statistics.count <= _MOST_REALISATIONS_WRITTEN:
            yield from range(statistics.count)
        else:
            inform(
                tr("Each realisation is written only if there are {limit} or fewer.").format(
                    limit=_MOST_REALISATIONS_WRITTEN
                )
            )


def _storage(shape: tuple[int, ...]) -> np.ndarray:
    """Many curves wait in a file without a name, which goes when they do."""
    if math.prod(shape) <= _MOST_VALUES_IN_MEMORY:
        return np.zeros(shape)
    with tempfile.TemporaryFile() as file:
        return np.memmap(file, dtype=float, mode="w+", shape=shape)
