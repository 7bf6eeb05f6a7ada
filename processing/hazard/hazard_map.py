"""``sismo:hazardmap``: the motion of each return period, on a grid."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.hazard.maps import MAXIMUM_CELLS, MOTION, compute_hazard_map
from ...core.hazard.study import DEFAULT_RETURN_PERIODS_YR
from ...core.language import tr
from ...reports.hazard.hazard_map import hazard_map_page
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..inputs.grids import grid_parameters, read_grid_request
from ..motion import ground_inputs, model_inputs
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import study_inputs
from .map_style import hazard_style
from .source_layers import read_sources


class HazardMap(Algorithm):
    ID, GROUP = "hazardmap", "hazard"
    OPEN_CHOICES = model_inputs.OPEN_CHOICES

    def displayName(self) -> str:
        return tr("Hazard map")

    def shortHelpString(self) -> str:
        return tr(
            "Maps the motion, in g, that is exceeded once in each return period on average. There is a named band for "
            "each period and return period, and each cell is the hazard curve at its centre.\n\nA cell with no source "
            "in reach is zero. A cell whose curve does not reach the return period has no value."
        )

    def declare(self) -> Iterable[Any]:
        yield from study_inputs.study_parameters(tr("PGA"), DEFAULT_RETURN_PERIODS_YR)
        yield study_inputs.quantiles_parameter()
        yield from ground_inputs.ground_parameters(with_field=False)
        yield from ground_inputs.amplification_parameters()
        yield from grid_parameters(tr("that of the sources, with a margin"), MAXIMUM_CELLS)
        yield study_inputs.scheduler_parameter()
        yield parameters.raster_output(
            "OUTPUT", tr("Hazard map"), tr("A band for each period and return period, in g.")
        )
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        sources, crs = read_sources(run)
        result = compute_hazard_map(
            study_inputs.read_study(run, sources),
            ground_inputs.read_ground(run),
            read_grid_request(run, crs),
            run.numbers("RETURN_PERIODS", large=True),
            run.text("SCHEDULER"),
            run.warn,
        )
        run.inform(tr("Grid: {grid}").format(grid=result.maps.map_grid.describe()))
        study_inputs.tell_default_models(run, result.study)
        rasters = write_maps(outputs, result.maps, {MOTION: "OUTPUT"}, part_of(run.progress, 0, 0.95))
        title = tr("Hazard: {band}").format(band=rasters[MOTION].bands[0].name)
        outputs.style_raster("OUTPUT", title, hazard_style(result, rasters))
        write_report(run, outputs, lambda: hazard_map_page(result, rasters))
