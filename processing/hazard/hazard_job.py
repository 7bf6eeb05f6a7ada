"""``sismo:hazardjob``: a published hazard model, run from its OpenQuake job."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.geometry import raster_contents
from ...core.geometry.tiles import Overviews
from ...core.hazard.openquake import job_tables
from ...core.hazard.openquake.job_export import export_job
from ...core.hazard.openquake.job_grids import MOST_SITES
from ...core.hazard.openquake.job_hazard import JobHazard, compute_job
from ...core.hazard.openquake.job_places import PlaceRequest
from ...core.hazard.openquake.job_review import review_curves, site_namer
from ...core.language import tr
from ...core.motion.ground import DEFAULT_VS30_MS, Ground
from ...core.motion.sea_vs30 import SeaVs30
from ...reports.hazard.hazard_job import hazard_job_page
from ...reports.maps.place_names import place_name, titled
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import wgs84
from ..framework.parameters import advanced, optional
from ..framework.run import Run
from ..inputs.grids import grid_parameters, read_grid_request
from ..inputs.land import land_within
from ..inputs.points import read_points
from ..inputs.rasters import optional_raster
from ..motion import ground_inputs
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import job_inputs, map_layers, study_inputs
from .kept_studies import keep_job


class HazardJob(Algorithm):
    ID, GROUP = "hazardjob", "hazard"
    MAIN = ("INPUT", "SITES", "EXTENT", "CELL_SIZE_M", "RETURN_PERIODS", "VS30", "SKIP_UNSUPPORTED")

    def displayName(self) -> str:
        return tr("Run a published hazard model")

    def shortHelpString(self) -> str:
        return tr(
            "Give a published hazard model as an OpenQuake job.ini or its ZIP. You get hazard curves and spectra "
            "and, with an extent or a job on a grid, a map with contours. OpenQuake is not needed.\n\n"
            "It follows the job's own conventions, and uses its sites and ground unless you give yours. Whatever "
            "Sismo does not support stops the job, with a list."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.file(
            "INPUT", tr("OpenQuake job (job.ini or ZIP)"), tr("An OpenQuake job.ini, or an archive that holds it.")
        )
        yield optional(ground_inputs.sites_parameter())
        yield from grid_parameters(tr("the job's own sites"), MOST_SITES)
        yield parameters.number("VS30", tr("Vs30 (m/s)"), tr("In place of the job's. Its basin depths go with it."))
        yield from list(ground_inputs.ground_parameters(with_field=True))[1:]
        periods_help = tr("Of maps and spectra. By default those of the job's probabilities, or 475 and 2475.")
        yield parameters.text("RETURN_PERIODS", tr("Return periods (years)"), periods_help)
        yield study_inputs.quantiles_parameter()
        yield from job_inputs.job_parameters()
        yield study_inputs.scheduler_parameter()
        yield parameters.table_crs()
        table = compat.SOURCE_TABLE
        curves_help = tr("A row for each site, measure and level, with the mean probability and any quantiles.")
        yield parameters.layer_output("OUTPUT", tr("Hazard curves"), curves_help, table)
        yield optional(
            parameters.layer_output("OUTPUT_SPECTRA", tr("Uniform hazard spectra"), tr("A spectrum table."), table)
        )
        raster_help = tr("A band for each measure and return period. It needs an extent, or sites on a grid.")
        yield optional(parameters.raster_output("OUTPUT_RASTER", tr("Hazard map"), raster_help))
        yield map_layers.contours_parameter()
        folder_help = tr("Curves, maps and spectra as OpenQuake writes them.")
        yield advanced(optional(parameters.folder_output("OUTPUT_FOLDER", tr("CSV files"), folder_help), created=False))
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        points = read_points(run, "SITES")[0] if run.given("SITES") else None
        places = PlaceRequest(points, read_grid_request(run, wgs84()), _read_ground(run))
        job = job_inputs.read_job_input(run, part_of(run.progress, 0, 0.1))
        result = compute_job(
            job,
            places,
            run.numbers("RETURN_PERIODS", large=True),
            run.numbers("QUANTILES"),
            run.text("SCHEDULER"),
            outputs.wanted("OUTPUT_FOLDER"),
            run.warn,
            run.inform,
            part_of(run.progress, 0.1, 0.9),
        )
        run.input_files |= job.files.on_disk
        motions_wanted = any(
            map(outputs.wanted, ("OUTPUT_SPECTRA", "OUTPUT_RASTER", "OUTPUT_CONTOURS", "OUTPUT_FOLDER", "REPORT"))
        )
        site_at = site_namer(result, points, place_name)
        outputs.subject(job.title)
        review_curves(result, site_at, motions_wanted, run.warn, run.inform)
        _write_tables(run, outputs, result)
        rasters = _write_raster(run, outputs, result)
        if outputs.wanted("OUTPUT_FOLDER"):
            export_job(result, outputs.folder("OUTPUT_FOLDER"), run.progress)
        keep_job(run, outputs, result)
        write_report(run, outputs, lambda: hazard_job_page(result, rasters, site_at, run.progress))


def _read_ground(run: Run) -> Ground | None:
    if not any(map(run.given, ("VS30", "VS30_FIELD", "VS30_RASTER"))):
        return None
    return Ground(
        run.number("VS30") if run.given("VS30") else DEFAULT_VS30_MS,
        optional_raster(run, "VS30_RASTER", raster_contents.VS30),
        run.text("VS30_FIELD"),
        sea=SeaVs30(land_within, run.inform),
    )


def _write_tables(run: Run, outputs: Outputs, result: JobHazard) -> None:
    if any(measure.unit != "g" for measure in result.job.settings.measures):
        run.inform(tr("The levels of PGV are in cm/s, as the field “unit” says, though they stand in “level_g”."))
    curves = table_features(job_tables.curve_columns(result), job_tables.curve_rows(result))
    spectra = table_features(job_tables.spectrum_columns(result), job_tables.spectrum_rows(result))
    name, mark = job_inputs.short_title(result.job), " " + tr("(incomplete)") if result.job.missing else ""
    outputs.layer("OUTPUT", titled(tr("Hazard curves") + mark, name), curves)
    outputs.layer("OUTPUT_SPECTRA", titled(tr("Uniform hazard spectra") + mark, name), spectra)


def _write_raster(run: Run, outputs: Outputs, result: JobHazard) -> Overviews:
    if result.grid is None:
        for name in filter(outputs.wanted, ("OUTPUT_RASTER", "OUTPUT_CONTOURS")):
            outputs.missed(name, tr("The sites lie on no grid, so there is no raster. An EXTENT gives one."))
        return {}
    return map_layers.write_map(run, outputs, job_tables.job_maps(result, result.grid), "OUTPUT_RASTER", run.progress)
