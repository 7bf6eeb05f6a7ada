"""``sismo:hazardmap``: the motion of each return period, on a grid."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.hazard.maps import MAXIMUM_CELLS, compute_hazard_map
from ...core.hazard.study import DEFAULT_RETURN_PERIODS_YR
from ...core.language import tr
from ...reports.hazard.hazard_map import hazard_map_page
from ...reports.maps.place_names import map_name, titled
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..inputs.grids import grid_parameters, read_grid_request
from ..motion import ground_inputs, model_inputs
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import map_layers, study_inputs
from .kept_studies import keep_study
from .source_layers import read_sources


class HazardMap(Algorithm):
    ID, GROUP = "hazardmap", "hazard"
    MAIN = ("ZONES", "FAULTS", "GMPE", "LOGIC_TREE", "RETURN_PERIODS", "PERIODS", "VS30", "EXTENT", "CELL_SIZE_M")
    OPEN_CHOICES = model_inputs.OPEN_CHOICES

    def displayName(self) -> str:
        return tr("Hazard map")

    def shortHelpString(self) -> str:
        return tr(
            "Give source zones: polygons with how often earthquakes occur in each. You get a map of the peak "
            "ground acceleration (PGA) on rock that has a 10 % chance of being exceeded in 50 years, its contours "
            "and a report.\n\n"
            "Faults and point sources may join or replace the zones. Choose a ground-motion model that was made "
            "for the region if you know one.\n\n"
            "There is a named band for each period and return period, and each cell is the hazard curve at its "
            "centre. A cell with no source in reach is zero. A cell whose curve does not reach the return period "
            "has no value."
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
        yield map_layers.contours_parameter()
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        sources, crs = read_sources(run)
        request, ground = study_inputs.read_study(run, sources), ground_inputs.read_ground(run)
        return_periods_yr = run.numbers("RETURN_PERIODS", large=True)
        result = compute_hazard_map(
            request,
            ground,
            read_grid_request(run, crs),
            return_periods_yr,
            run.text("SCHEDULER"),
            run.warn,
            run.inform,
        )
        study_inputs.tell_default_models(run, result.study)
        rasters = map_layers.write_map(
            run, outputs, result.maps, "OUTPUT", part_of(run.progress, 0, 0.95), result.tally
        )
        outputs.subject(titled(tr("Hazard map"), map_name(result.maps.map_grid.grid)))
        keep_study(run, outputs, request, ground, return_periods_yr)
        write_report(run, outputs, lambda: hazard_map_page(result, rasters))
