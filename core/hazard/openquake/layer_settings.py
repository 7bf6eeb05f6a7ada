"""What a job sets besides its sources: carried in fields and in the models' options, or stated as parameters."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import InputError, Warn, ignore, listing
from ...files.text import key
from ...language import tr
from ...motion.model import GroundMotionModel
from ...motion.registry import find_model, model_file
from ..settings import PGV_PERIOD
from .job import Job
from .job_settings import JobSettings
from .job_sites import (
    BACKARC,
    MEASURED,
    SOIL,
    VS30,
    Z1,
    Z2P5,
    bare_sites,
    completed,
    listed_sites,
    site_model,
)

#: For each column of the ground: OpenQuake's name, the field of `Situation`, and the option that sets it.
_GROUND = {
    Z1: ("z1pt0", "z1_m", "z1"),
    Z2P5: ("z2pt5", "z2p5_km", "z2p5"),
    MEASURED: ("vs30measured", "vs30_measured", "vs30"),
    BACKARC: ("backarc", "backarc", "arc"),
    SOIL: ("soiltype", "", "site_class"),
}
_FLAG_VALUES = {MEASURED: "measured", BACKARC: "back"}


def job_ground(job: Job, warn: Warn) -> np.ndarray:
    """That of the job's own sites, as `JobSites.ground`, or its reference ground if it has none."""
    model = site_model(job)
    sites = listed_sites(job) or model or bare_sites(np.zeros(1), np.zeros(1))
    return completed(sites, job, model, ignore if model else warn).ground


def limit_fields(settings: JobSettings, region: str) -> dict[str, Any]:
    own = settings.for_region(region)
    listed = "; ".join(f"{magnitude:.9g}={km:.9g}" for magnitude, km in own.limits_by_magnitude)
    most = listed or f"{own.maximum_distance_km:.9g}"
    return {f"max_{own.limit_measure}": most, "min_dist": own.minimum_distance_km or None}


def model_rows(job: Job, regions: list[str], ground: np.ndarray, warn: Warn) -> list[dict[str, Any]]:
    """The models' rows of a logic-tree table, with the ground that all the job's sites share as options."""
    if len(set(map(key, regions))) < len(regions):
        raise InputError(
            tr("A logic-tree table cannot tell apart regions that differ only in case or accents: {regions}.").format(
                regions=listing(regions)
            )
        )
    rows, varying = [], dict[str, None]()
    for region in regions:
        for branch in job.branches[region]:
            by_period = "; ".join(
                f"{_period_name(period_s)}={weight:.9g}" for period_s, weight in branch.period_weights.items()
            )
            text = " ".join([_text_of(branch.model, job), *_ground_options(branch.model, ground, varying)])
            find_model(text, region)  # what cannot be read back is refused now
            rows.append({"region": region, "gmpe": text, "weight": branch.weight, "by_period": by_period or None})
    if varying:
        warn(
            tr(
                "The job's sites differ in {names}, which the hazard algorithms do not take site by site, so the "
                "models take their defaults. For one site, add its values to the models as z1=, z2p5=, vs30=measured, "
                "arc=back or site_class=."
            ).format(names=listing(varying))
        )
    return rows


def _period_name(period_s: float) -> str:
    return {0.0: "PGA", PGV_PERIOD: "PGV"}.get(period_s, f"{period_s:.9g}")


def _text_of(model: GroundMotionModel, job: Job) -> str:
    if (file := model_file(str(model))) and file[0].resolve() not in job.files.on_disk:
        raise InputError(
            tr(
                "A logic-tree table cannot name {file}, which is in an archive. Unpack the job, and import that."
            ).format(file=file[0].name)
        )
    return str(model)


def _ground_options(model: GroundMotionModel, ground: np.ndarray, varying: dict[str, None]) -> Iterator[str]:
    """The names of what the model reads, and differs between sites, are added to `varying`."""
    for column, (name, field, option) in _GROUND.items():
        read = model.id == "idini2017" if column == SOIL else field in model.needs
        if not read or f" {option}=" in str(model):
            continue
        values = np.unique(np.where(ground[:, column] >= 0, ground[:, column], -1))
        if len(values) > 1:
            varying[name] = None
        elif values[0] >= (1 if column in _FLAG_VALUES else 0):
            yield f"{option}={_FLAG_VALUES.get(column, f'{values[0]:.10g}')}"


def study_parameters(settings: JobSettings, ground: np.ndarray) -> dict[str, str]:
    """The values that Hazard curves needs to follow the job."""
    spectral = [measure for measure in settings.measures if measure.period_s != PGV_PERIOD]
    measures = spectral or settings.measures
    levels = sorted({level for measure in measures for level in measure.levels})
    years = [-settings.investigation_yr / math.log1p(-probability) for probability in settings.probabilities]
    velocities_ms = np.unique(ground[:, VS30]).tolist()
    values = {
        "TRUNCATION": [] if settings.truncation_sigmas is None else [settings.truncation_sigmas],
        "VS30": velocities_ms if len(velocities_ms) == 1 else [],
        "YEARS": [settings.investigation_yr],
        "PERIODS": [measure.period_s for measure in spectral],
        "LEVELS_G" if spectral else "LEVELS_CM_S": levels,
        "RETURN_PERIODS": [float(f"{each:.6g}") for each in years if each >= 1],
        "QUANTILES": [quantile for quantile in settings.quantiles if 0 < quantile < 1],
    }
    texts = {name: ", ".join(f"{number:.6g}" for number in numbers) for name, numbers in values.items() if numbers}
    return texts if spectral else {"MEASURE": "pgv"} | texts


def study_notes(job: Job, ground: np.ndarray) -> Iterator[str]:
    """What else stands between the layers' hazard and the job's."""
    settings = job.settings
    if np.ptp(ground[:, VS30]):
        yield tr(
            "The job's Vs30 differs between its sites, from {low:g} to {high:g} m/s. Give yours in VS30_FIELD or "
            "VS30_RASTER."
        ).format(low=ground[:, VS30].min(), high=ground[:, VS30].max())
    if len(settings.measures) > 1 and any(measure.period_s == PGV_PERIOD for measure in settings.measures):
        yield tr("PGV takes a run of its own, with MEASURE=pgv and no PERIODS or LEVELS_G.")
    if (
        not settings.use_rates
        and job.tree.realisation_count * math.prod(map(len, filter(None, job.branches.values()))) > 1
    ):
        yield tr(
            "The job takes the mean of probabilities, and the hazard algorithms that of rates. The two agree at small "
            "probabilities, and the mean of rates is higher at large ones."
        )
    if settings.quantiles:
        yield tr("The job's quantiles are interpolated between realisations, and those of the layers are not.")
