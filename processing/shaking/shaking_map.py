"""``sismo:shakingmap``: stations to a raster, contours, classes and a briefing map."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import InputError, part_of
from ...core.files.tables import CODE_NAMES
from ...core.geometry.positions import Points
from ...core.language import tr
from ...core.shaking import shaking_map as job
from ...core.shaking.station_limit import station_limit
from ...core.shaking.station_positions import are_mexico_citys
from ...reports.maps.place_names import titled
from ...reports.shaking.briefing_map import briefing_map
from ...reports.shaking.heading import map_subject
from ...reports.shaking.shaking_map import map_notes, shaking_map_page, shaking_verdict
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import Crs
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.grids import grid_parameters, read_grid_request
from ..inputs.layers import read_source
from ..inputs.points import has_positions, points_of
from ..motion import model_inputs
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .map_layers import write_layers
from .map_parameters import data_parameters, prior_parameters, read_data, read_prior, read_settings, tuning_parameters


class ShakingMap(Algorithm):
    ID, GROUP = "shakingmap", "shaking"
    MAIN = ("INPUT", "FIELD", "SITE_ZONES", "CONTROL_POINTS", "MASK", "CELL_SIZE_M", "TITLE")
    OPEN_CHOICES = model_inputs.OPEN_CHOICES

    def displayName(self) -> str:
        return tr("Shaking map")

    def shortHelpString(self) -> str:
        return tr(
            "Give the stations that recorded one earthquake, and the field with their values, such as pga_gal. "
            "You get a map of the shaking with its contours and stations, and a report that says how far off "
            "it may be.\n\nIt suits a city with a dense network. Where soils differ, give the stations a “zone” "
            "field, and add site zones if you have them. The map passes through the readings; an outlier keeps "
            "its value at its own place only.\n\nFor a region, use “Event map”, or give the earthquake and a "
            "ground-motion model under the advanced parameters. Without those, do not trust the map far "
            "outside the network."
        )

    def declare(self) -> Iterable[Any]:
        yield from data_parameters()
        yield from prior_parameters()
        yield from grid_parameters(
            tr("that of the stations and control points, less those far from an earthquake that hardly shook")
        )
        yield parameters.text("TITLE", tr("Title"), tr("The heading of the picture and the report."))
        yield from tuning_parameters()
        yield parameters.table_crs()
        yield from _outputs()

    def execute(self, run: Run, outputs: Outputs) -> None:
        settings, (stations, crs) = read_settings(run), _read_stations(run)
        result = job.compute_shaking_map(
            read_data(run, stations), read_grid_request(run, crs), settings, read_prior(run), run.warn, run.progress
        )
        run.inform(tr("Grid: {grid}").format(grid=result.maps.map_grid.describe()))
        for note in map_notes(result):
            run.inform(note)
        names = {job.MEDIAN: "OUTPUT", job.SIGMA: "OUTPUT_SIGMA"}
        rasters = write_maps(outputs, result.maps, names, part_of(run.progress, 0.05, 0.75))
        if rasters[job.MEDIAN].high[0] > 2 * result.classes.limits[-1]:
            run.inform(tr("Much of the range is in the top class. Set CLASS_LIMITS, or use “Event map”."))
        _write_scores(outputs, result)
        run.inform(shaking_verdict(result, rasters).reason)
        subject = map_subject(result)
        title = run.text("TITLE") or titled(tr("Shaking map"), subject)
        outputs.subject(title)
        write_layers(outputs, result, rasters, subject, part_of(run.progress, 0.75, 0.92))
        picture = cache(lambda: briefing_map(result, rasters, title))
        if outputs.wanted("OUTPUT_MAP"):
            outputs.file("OUTPUT_MAP").write_bytes(picture())
        run.progress(0.96)
        write_report(run, outputs, lambda: shaking_map_page(result, rasters, title, picture()))


def _read_stations(run: Run) -> tuple[Points, Crs]:
    source = read_source(run, "INPUT", [run.text("FIELD")], station_limit(run.text("FIELD")))
    table = source.table
    if not has_positions(source) and are_mexico_citys(set(table.texts(table.find(*CODE_NAMES)))):
        raise InputError(
            tr(
                "{table} has the codes of Mexico City's stations, but no coordinates. Run “Complete network” on "
                "it, and map the result."
            ).format(table=table.name)
        )
    return points_of(run, source)


def _write_scores(outputs: Outputs, result: job.ShakingMap) -> None:
    scores, class_free = result.surface.leave_one_out, result.class_free_scores
    outputs.number("LOO_RMSE_LN", scores.rmse_ln if scores else None)
    outputs.number("LOO_COVERAGE_90", scores.share_in_90_band if scores else None)
    outputs.number("LOO_RMSE_CLASS_FREE_LN", class_free.rmse_ln if class_free else None)
    outputs.number("LOO_RMSE_MAP_LN", result.cell_scores.rmse_ln if result.cell_scores else None)
    outputs.number("EVENT_TERM_LN", result.event_term_ln)
    outputs.number("MODEL_RMSE_LN", result.model_rmse_ln)


def _outputs() -> Iterator[Any]:
    yield parameters.raster_output("OUTPUT", tr("Shaking"), tr("The median estimate in the field's unit, as GeoTIFF."))
    yield optional(
        parameters.raster_output("OUTPUT_SIGMA", tr("Uncertainty"), tr("The standard deviation of the logarithm.")),
        created=False,
    )
    yield optional(
        parameters.layer_output(
            "OUTPUT_CLASSES",
            tr("Classes"),
            tr("A polygon for each of the seven classes present."),
            compat.SOURCE_POLYGON,
        ),
        created=False,
    )
    yield optional(
        parameters.layer_output("OUTPUT_CONTOURS", tr("Contours"), tr("Labelled lines."), compat.SOURCE_LINE)
    )
    yield optional(
        parameters.layer_output(
            "OUTPUT_STATIONS", tr("Stations"), tr("Stations and control points, with residuals and outlier flags.")
        )
    )
    yield optional(
        parameters.file_output(
            "OUTPUT_MAP", tr("Briefing map"), tr("A picture with legend, scale and uncertainty."), "PNG (*.png)"
        ),
        created=False,
    )
    yield parameters.report()
    yield QgsProcessingOutputNumber("LOO_RMSE_LN", tr("Leave-one-out RMS ln error"))
    yield QgsProcessingOutputNumber("LOO_COVERAGE_90", tr("Share of stations inside the 90 % band"))
    yield QgsProcessingOutputNumber("LOO_RMSE_CLASS_FREE_LN", tr("Leave-one-out RMS ln error without classes"))
    yield QgsProcessingOutputNumber("LOO_RMSE_MAP_LN", tr("Leave-one-out RMS ln error with the class of the cell"))
    yield QgsProcessingOutputNumber("EVENT_TERM_LN", tr("Event term"))
    yield QgsProcessingOutputNumber("MODEL_RMSE_LN", tr("RMS ln error of the ground-motion model alone"))
