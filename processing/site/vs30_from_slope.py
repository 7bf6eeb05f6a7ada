"""``sismo:vs30fromslope``: the ground where nothing better is known."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.language import tr
from ...core.site.slope_vs30 import VS30, compute_slope_vs30
from ...reports.site.slope_vs30 import describe_terrain, slope_vs30_page, vs30_title
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import projection_of, wgs84
from ..framework.run import Run
from ..inputs.context import context_parameter
from ..inputs.rasters import read_raster
from ..outputs.raster_styles import band_style
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs


class Vs30FromSlope(Algorithm):
    ID, GROUP = "vs30fromslope", "site"
    MAIN = ("INPUT", "CRUST", "ELEVATION_UNIT", "SEA_VS30")

    def displayName(self) -> str:
        return tr("Vs30 from slope")

    def shortHelpString(self) -> str:
        return tr(
            "Give an elevation model. You get a rough map of how stiff the ground is (Vs30), for the shaking and "
            "hazard algorithms, where nothing better is known.\n\nIt uses the slope over 30 arc seconds, as USGS "
            "does; a finer model is averaged first. It is uncertain by a factor of about 1.4, and never goes "
            "below 180 m/s, so it misses lake clay such as Mexico City's."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.raster("INPUT", tr("Elevation model (DEM)"), tr("In any CRS, with cells of 1 km or less."))
        help_text = tr("Active near plate boundaries, stable in the interior of a continent.")
        crusts = {"active": tr("Active: near a plate boundary"), "stable": tr("Stable: within a continent")}
        yield parameters.choice("CRUST", tr("Kind of region"), help_text, crusts)
        help_text = tr("By default the raster's own, or else metres.")
        yield parameters.optional_choice(
            "ELEVATION_UNIT", tr("Unit of elevation"), help_text, {"m": tr("Metres"), "ft": tr("Feet")}
        )
        help_text = tr(
            "For every cell at or below 0 m, dry land included. USGS gives water 600. By default the slope's."
        )
        yield parameters.number("SEA_VS30", tr("Vs30 of the sea (m/s)"), help_text)
        yield context_parameter()
        yield parameters.table_crs()
        yield parameters.raster_output("OUTPUT", "Vs30", tr("In m/s, on cells of 30″."))
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        result = compute_slope_vs30(
            read_raster(run, "INPUT", None),
            projection_of(wgs84(), run.context),
            run.choice("CRUST"),
            run.choice("ELEVATION_UNIT"),
            run.optional_number("SEA_VS30"),
            run.warn,
        )
        rasters = write_maps(outputs, result.maps, {VS30: "OUTPUT"}, part_of(run.progress, 0, 0.9))
        run.inform(" ".join(describe_terrain(result)))
        outputs.style_raster("OUTPUT", vs30_title(rasters), band_style(rasters[VS30]))
        write_report(run, outputs, lambda: slope_vs30_page(result, rasters))
