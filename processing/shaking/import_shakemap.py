"""``sismo:importshakemap``: a published ShakeMap to a raster with Sismo's bands and units."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.language import tr
from ...core.shaking.shakemap_import import MEDIAN, SIGMA, import_shakemap
from ...reports.maps.place_names import titled
from ...reports.shaking.shakemap_import import imported_subject, shakemap_page
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import projection_of, wgs84
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.context import context_parameter
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .layer_styles import style_measures


class ImportShakeMap(Algorithm):
    ID, GROUP = "importshakemap", "shaking"
    MAIN = ("INPUT",)

    def displayName(self) -> str:
        return tr("Import ShakeMap")

    def shortHelpString(self) -> str:
        return tr(
            "Give the grid.xml or raster.zip of a published ShakeMap. You get one raster of its intensity and "
            "motion, with the bands mmi, pga_gal, pgv_cms, sa_0p3_g, sa_1_g and sa_3_g, ready for “Exposure”.\n\n"
            "It keeps the publisher's cells, in longitude and latitude, and changes only the units."
        )

    def declare(self) -> Iterable[Any]:
        input_help = tr("grid.xml of version 3.5 or 4, which may be compressed, or raster.zip of version 4.")
        yield parameters.file("INPUT", tr("ShakeMap grid.xml or raster.zip"), input_help)
        yield context_parameter()
        yield parameters.raster_output("OUTPUT", "ShakeMap", tr("Intensity and five measures of motion."))
        sigma_help = tr(
            "Each band's sigma: of intensity, or of ln. From raster.zip, or uncertainty.xml beside grid.xml."
        )
        yield optional(parameters.raster_output("OUTPUT_SIGMA", tr("Uncertainty"), sigma_help), False)
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        imported = import_shakemap(
            run.path("INPUT"),
            projection_of(wgs84(), run.context),
            outputs.wanted("OUTPUT_SIGMA"),
            run.warn,
            part_of(run.progress, 0, 0.6),
        )
        run.input_files.update(file.resolve() for file in imported.files)
        names = {MEDIAN: "OUTPUT", SIGMA: "OUTPUT_SIGMA"}
        rasters = write_maps(outputs, imported.maps, names, part_of(run.progress, 0.6, 0.8))
        subject = imported_subject(imported)
        title = titled("ShakeMap", subject)
        outputs.subject(title)
        style_measures(outputs, rasters[MEDIAN], rasters.get(SIGMA), "ShakeMap", subject)
        write_report(run, outputs, lambda: shakemap_page(imported, rasters, title))
