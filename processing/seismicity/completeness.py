"""``sismo:completeness``: from which magnitude, and from which year, a catalogue misses nothing."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.language import tr
from ...core.seismicity.completeness_table import assess_completeness, parse_years
from ...reports.seismicity.completeness import completeness_page
from ...reports.seismicity.names import catalogue_title
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import catalogues


class Completeness(Algorithm):
    ID, GROUP = "completeness", "seismicity"
    MAIN = ("INPUT", "MC", "YEARS")

    def displayName(self) -> str:
        return tr("Completeness")

    def shortHelpString(self) -> str:
        return tr(
            "Give the main shocks from “Decluster”. You get a table of the year since which the catalogue "
            "misses no earthquake of each magnitude, for “Zone recurrence” or “Smooth seismicity”.\n\nThe "
            "proposal is a reading of the plots in the report. Look at them, and override it here or edit the "
            "table. It is one for the whole catalogue: select the events of a region to have its own."
        )

    def declare(self) -> Iterable[Any]:
        yield catalogues.main_shocks_parameter()
        yield catalogues.mc_parameter()
        years_help = tr("Magnitudes with their years, such as 4=1990; 5=1950. They replace the proposal for those.")
        yield parameters.text("YEARS", tr("Your own years (as 4=1990; 5=1950)"), years_help)
        yield from catalogues.sample_parameters()
        yield parameters.layer_output(
            "OUTPUT", tr("Completeness"), tr("A table of “magnitude” and “year”."), compat.SOURCE_TABLE
        )
        yield parameters.report()
        yield QgsProcessingOutputNumber("MC", tr("Completeness magnitude"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        table = assess_completeness(
            catalogues.read_catalogue_table(run),
            catalogues.read_selection(run),
            run.optional_number("MC"),
            parse_years(run.text("YEARS")),
            run.warn,
            run.inform,
        )
        columns = {"magnitude": float, "year": int, "events": int, "rate": float, "source": str}
        title = catalogue_title(tr("Completeness"), table.sample.events)
        outputs.layer("OUTPUT", title, table_features(columns, table.levels))
        outputs.number("MC", table.mc)
        write_report(run, outputs, lambda: completeness_page(table))
