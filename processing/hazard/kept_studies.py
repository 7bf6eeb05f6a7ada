"""What a hazard map keeps, and a cell's hazard from it. It keeps the sources, so their layers may change or go."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsProcessingContext

from ...core.errors import InputError, Progress
from ...core.files.tables import Table
from ...core.geometry.rasters import Raster
from ...core.hazard.magnitudes import Magnitudes, Span
from ...core.hazard.openquake.job import Job, read_job
from ...core.hazard.openquake.job_hazard import JobHazard
from ...core.hazard.openquake.job_place import compute_job_place
from ...core.hazard.openquake.job_sites import JobSites
from ...core.hazard.place_hazard import PlaceHazard, compute_cell_hazard
from ...core.hazard.sources import DistanceLimits, Fault, Plane, PointSet, Surface, Zone
from ...core.hazard.study import StudyRequest, checked_return_periods
from ...core.language import tr
from ...core.motion.ground import Ground
from ...core.motion.registry import model_file
from ...core.motion.sea_vs30 import SeaVs30
from ..cards.keeping import Surroundings, changed, fingerprint, keep, kept, link, locate
from ..framework import compat
from ..framework.crs import Crs, projection_of
from ..framework.run import Run
from ..inputs.land import land_within
from ..inputs.rasters import written_raster
from ..outputs.origin import Origin, file_of
from ..outputs.staging import Outputs

_STUDY_KINDS = (StudyRequest, Table, Zone, Fault, PointSet, Surface, Magnitudes, Span, Plane, DistanceLimits)
_GROUND_RASTERS = {
    "vs30_raster": "VS30_RASTER",
    "factors": "AMPLIFICATION",
    "factor_sigmas": "AMPLIFICATION_SIGMA_RASTER",
}


def keep_study(run: Run, outputs: Outputs, request: StudyRequest, ground: Ground, years: Sequence[float]) -> None:
    if not outputs.wanted("OUTPUT"):
        return

    def linked(text: Any) -> Any:
        file = model_file(text) if isinstance(text, str) else None
        return (link(_on_disk(file[0]), outputs, "OUTPUT"), _within(file[0]), file[1]) if file else text

    rasters = {}
    for field, name in _GROUND_RASTERS.items():
        if raster := getattr(ground, field):
            layer = run.algorithm.parameterAsRasterLayer(run.parameters, name, run.context)
            path = file_of(layer)[0] or Path(raster.name)
            rasters[field] = link(path, outputs, "OUTPUT"), raster.projection.crs.toWkt(compat.WKT_FOR_GDAL)
    settings = ground.uniform_ms, ground.sigma_ln, rasters
    keep(outputs, ["OUTPUT"], (_with_models(request, linked), settings, checked_return_periods(years)))


def study_cell(
    origin: Origin, raster: Raster, cell: tuple[int, int], around: Surroundings, context: Any, progress: Progress
) -> PlaceHazard:
    def located(model: Any) -> Any:
        return f"{locate(model[0], around) / model[1]}{model[2]}" if isinstance(model, tuple) else model

    request, (vs30_ms, sigma_ln, links), years = kept(origin, _STUDY_KINDS)
    rasters: dict[str, Any] = {
        field: raster_file(locate(each, around), crs, context) for field, (each, crs) in links.items()
    }
    ground = Ground(vs30_ms, sigma_ln=sigma_ln, sea=SeaVs30(land_within), **rasters)
    request = _with_models(request, located)
    return compute_cell_hazard(request, ground, raster.own_grid(), cell, years, cell_values(raster, cell), progress)


def keep_job(run: Run, outputs: Outputs, result: JobHazard) -> None:
    """A published model is too large to keep, so it is linked."""
    if result.grid is not None and outputs.wanted("OUTPUT_RASTER"):
        job = link(run.path("INPUT"), outputs, "OUTPUT_RASTER", fingerprinted=False)
        reading = run.text("JOB_FILE"), run.switch("SKIP_UNSUPPORTED")
        prints = tuple(map(fingerprint, result.job.files.on_disk))
        places = replace(result.sites, ids=()), result.grid.site_of_cell
        keep(outputs, ["OUTPUT_RASTER"], (job, reading, prints, *places, result.probabilities, result.quantiles))


def job_cell(
    origin: Origin, raster: Raster, cell: tuple[int, int], around: Surroundings, _: Any, progress: Progress
) -> PlaceHazard:
    linked, (member, skip), prints, sites, site_of_cell, probabilities, quantiles = kept(origin, [JobSites])
    if site_of_cell.shape != (raster.rows, raster.columns) or site_of_cell[cell] < 0:
        raise InputError(tr("The map's cells have changed since it was made. Make it again."))
    last = _last_job(origin.run)
    if not last:
        job = read_job(locate(linked, around), member, skip, progress=lambda _: progress(0.0))
        for file in sorted(job.files.on_disk):
            if fingerprint(file) not in prints:
                raise changed(file.name)
        last.append(job)
    site, mapped = int(site_of_cell[cell]), cell_values(raster, cell)
    return compute_job_place(last[0], sites, site, probabilities, quantiles, mapped, progress)


def raster_file(path: Path, crs_wkt: str, context: QgsProcessingContext) -> Raster:
    return written_raster(path, projection_of(Crs.fromWkt(crs_wkt), context))


def cell_values(raster: Raster, cell: tuple[int, int]) -> np.ndarray:
    return np.array([raster.read(*cell, 1, 1, band + 1).item() for band in range(len(raster.bands))])


@lru_cache(maxsize=1)
def _last_job(run_id: str) -> list[Job]:
    """A place for the job of the map that was clicked last: a national one takes long to read."""
    return []


def _with_models(request: StudyRequest, change: Callable[[Any], Any]) -> StudyRequest:
    tree = request.logic_tree
    if tree is not None:
        column = tree.find("gmpe", "model")
        rows = [
            [change(cell) if name == column else cell for name, cell in zip(tree.columns, row)] for row in tree.rows
        ]
        tree = replace(tree, rows=rows)
    return replace(request, model=change(request.model), logic_tree=tree)


def _on_disk(path: Path) -> Path:
    """The file itself, or the archive that holds it."""
    return next((each for each in (path, *path.parents) if each.is_file()), path)


def _within(path: Path) -> str:
    return path.relative_to(_on_disk(path)).as_posix()
