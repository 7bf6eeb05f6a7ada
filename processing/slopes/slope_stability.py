"""``sismo:slopestability``: a map that screens slopes for sliding in an earthquake."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.language import tr
from ...core.slopes.slope_stability import (
    CLASS_LIMITS,
    CRITICAL,
    DISPLACEMENT,
    PSEUDOSTATIC,
    STATIC,
    compute_slope_stability,
)
from ...reports.maps.place_names import map_name, titled
from ...reports.slopes.slope_stability import class_colours, slope_stability_page
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..outputs.raster_styles import raster_classes
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from ..records import record_inputs
from .slope_inputs import elevation_unit, read_elevations, read_shaking, read_strengths, slope_parameters

#: From the bottom of the stack up. The displacement has holes at the very worst cells, so it cannot stand alone on top.
_OUTPUTS = {
    CRITICAL: "OUTPUT_CRITICAL",
    DISPLACEMENT: "OUTPUT_DISPLACEMENT",
    STATIC: "OUTPUT",
    PSEUDOSTATIC: "OUTPUT_PSEUDOSTATIC",
}


class SlopeStability(Algorithm):
    ID, GROUP = "slopestability", "hazard"
    MAIN = ("INPUT", "COHESION_KPA", "FRICTION_DEG", "THICKNESS_M", "SATURATION", "PGA_G", "PGA_RASTER", "RECORDS")

    def displayName(self) -> str:
        return tr("Slope stability")

    def shortHelpString(self) -> str:
        return tr(
            "Give an elevation model and the soil's cohesion and friction angle. You get maps of the safety "
            "factor and of the acceleration that starts sliding. With a PGA or records you also get the "
            "pseudo-static factor and how far each cell slides (Newmark displacement).\n\nIt treats each cell "
            "as an infinite slope, and only screens for shallow sliding. It does not replace a "
            "finite-element analysis, and it knows nothing of deep failures, cliffs, rockfall or "
            "liquefaction.\n\nWith a PGA, displacement comes from Jibson's (2007) regression, which is "
            "uncertain by a factor of three. With records, it is integrated from them. A cell that is "
            "unstable at rest has no displacement value."
        )

    def declare(self) -> Iterable[Any]:
        yield from slope_parameters()
        yield elevation_unit()
        yield from record_inputs.reading_parameters()
        yield parameters.table_crs()
        yield parameters.raster_output("OUTPUT", tr("Static safety factor"), tr("Capped at 100."))
        for name, label, help_text in (
            ("OUTPUT_PSEUDOSTATIC", tr("Pseudo-static safety factor"), tr("Under a steady horizontal acceleration.")),
            (
                "OUTPUT_CRITICAL",
                tr("Critical acceleration"),
                tr("The horizontal acceleration, in g, that starts sliding."),
            ),
            (
                "OUTPUT_DISPLACEMENT",
                tr("Sliding displacement"),
                tr("In cm. Its second band is the 84th percentile, or the largest of the records."),
            ),
        ):
            yield optional(parameters.raster_output(name, label, help_text))
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        maps = compute_slope_stability(
            read_elevations(run),
            read_strengths(run),
            read_shaking(run),
            run.warn,
            part_of(run.progress, 0, 0.2),
        )
        for raster, name in _OUTPUTS.items():
            if raster not in maps.bands and outputs.wanted(name):
                outputs.missed(name, tr("{name} was not written: it needs a PGA or records.").format(name=name))
        names = {raster: name for raster, name in _OUTPUTS.items() if raster in maps.bands}
        rasters = write_maps(outputs, maps, names, part_of(run.progress, 0.2, 0.9))
        place = map_name(maps.map_grid.grid)
        outputs.subject(titled(tr("Slope stability"), place))
        for raster, name in names.items():
            title, unit = maps.bands[raster][0]
            style = raster_classes(CLASS_LIMITS[raster], class_colours(raster), unit)
            outputs.style_raster(name, titled(title, place), style)
        write_report(run, outputs, lambda: slope_stability_page(rasters, run.given("RECORDS")))
