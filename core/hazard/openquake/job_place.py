"""One site of a job's map: its curves and spectra, computed again and checked against the map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import Progress, ignore
from ...motion.periods import choose_periods
from ..place_hazard import MeasureHazard, PlaceHazard, model_names, require_as_mapped
from ..settings import DEFAULT_LEVELS_G
from .job import Job
from .job_hazard import compute_job_site
from .job_settings import Measure
from .job_sites import VS30, JobSites

_FEWEST_OF_A_SPECTRUM = 5


def compute_job_place(
    job: Job,
    sites: JobSites,
    site: int,
    probabilities: Sequence[float],
    quantiles: Sequence[float],
    mapped: np.ndarray,
    progress: Progress = ignore,
) -> PlaceHazard:
    """`mapped` is what the map's bands hold there."""
    asked = sorted(job.settings.measures, key=lambda measure: measure.unit != "g")
    measures = (*asked, *_added_measures(job))
    job = replace(job, settings=replace(job.settings, measures=measures))
    result = compute_job_site(job, sites, site, tuple(probabilities), tuple(quantiles), progress)
    with np.errstate(divide="ignore"):
        rates = -np.log1p(-np.minimum(result.curves[0], 1)) / result.plan.investigation_yr
    rates, motions = np.where(np.isfinite(rates), rates, np.nan), result.motions(slice(1))[0]  # NaN if it is certain
    curves = [
        MeasureHazard(
            each.period_s,
            each.unit,
            np.array(each.levels),
            rates[:, i, : len(each.levels)],
            motions[:, i],
            each in asked,
        )
        for i, each in enumerate(measures)
    ]
    where = float(sites.longitude[site]), float(sites.latitude[site]), float(sites.ground[site, VS30]), False
    place = PlaceHazard(*where, result.statistics, result.return_periods_yr, curves, model_names(job.models))
    require_as_mapped(place, mapped)
    return place


def _added_measures(job: Job) -> list[Measure]:
    """A job that has a spectrum of its own, or only PGV, gets none."""
    own_s = [measure.period_s for measure in job.settings.measures if measure.unit == "g"]
    if not 0 < len(own_s) < _FEWEST_OF_A_SPECTRUM:
        return []
    periods_s = choose_periods((), job.models, True)
    return [Measure(f"SA({each})", each, DEFAULT_LEVELS_G) for each in periods_s if each not in own_s]
