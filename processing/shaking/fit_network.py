"""``sismo:fitnetwork``: a model of any network, from its past readings."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.language import tr
from ...core.shaking.network import write_network
from ...core.shaking.network_fitting import LEAST_RECORDS, FitSettings, fit_network
from ...core.shaking.network_history import RecordFields, network_limit
from ...core.shaking.parents import LEAST_SHARED
from ...reports.shaking.network_fitting import fitted_network_page, method_labels
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..learning import flatfile_inputs
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .station_inputs import position_readers, stations_parameter


class FitNetwork(Algorithm):
    ID, GROUP = "fitnetwork", "shaking"
    MAIN = ("INPUT", "FIELD", "EVENT_FIELD", "CODE_FIELD", "STATIONS", "METHOD")

    def displayName(self) -> str:
        return tr("Fit network")

    def shortHelpString(self) -> str:
        return tr(
            "Give a table of a network's past readings, with a row for each station and earthquake. You get a "
            "model file with which “Complete network” estimates the stations that stay silent, and a report of "
            "how well it does.\n\nThe joint method gives each station a term and uses all readings at once. The "
            "pairwise one is that of Hernández Meza (2021), with six parents a station. Both are tried on "
            "earthquakes that they have not seen. They suit a city; neither knows the distance to the "
            "earthquake."
        )

    def declare(self) -> Iterable[Any]:
        yield from flatfile_inputs.flatfile_parameters()
        yield parameters.value_field(
            "FIELD", tr("Value field"), tr("Any positive measure. A name such as pga_gal gives its unit.")
        )
        yield parameters.choice("METHOD", tr("Method"), tr("The report compares both."), method_labels())
        yield optional(parameters.field("CODE_FIELD", tr("Station field"), tr("By default “code” or “station”.")))
        yield optional(
            parameters.field("ZONE_FIELD", tr("Site class field"), tr("By default “zone”, if there is one."))
        )
        yield stations_parameter()
        records_help = tr("Stations with fewer are left out.")
        yield parameters.number("MIN_RECORDS", tr("Fewest records"), records_help, LEAST_RECORDS, 1, whole=True)
        shared_help = tr("For a station to be another's parent.")
        yield parameters.number("MIN_SHARED", tr("Fewest shared earthquakes"), shared_help, LEAST_SHARED, 3, whole=True)
        yield parameters.seed()
        yield parameters.table_crs()
        yield flatfile_inputs.model_output()
        yield parameters.report()
        yield QgsProcessingOutputNumber("RMSE_LN", tr("RMS ln error with half the stations reporting"))
        yield QgsProcessingOutputNumber("COVERAGE_90", tr("Share of stations inside the 90 % band"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        fields, settings = _read_fields(run), _read_settings(run)
        source = flatfile_inputs.read_flatfile(run, [fields.value], network_limit(fields, settings.least_records))
        fitted = fit_network(source.table, fields, position_readers(run, source), settings, run.warn, run.progress)
        write_network(outputs.file("OUTPUT"), fitted.network, fitted.score)
        outputs.number("RMSE_LN", fitted.half_reporting.rmse_ln)
        outputs.number("COVERAGE_90", fitted.half_reporting.coverage_90)
        write_report(run, outputs, lambda: fitted_network_page(fitted))


def _read_fields(run: Run) -> RecordFields:
    return RecordFields(
        value=run.text("FIELD"),
        event=run.text("EVENT_FIELD"),
        code=run.text("CODE_FIELD"),
        zone=run.text("ZONE_FIELD"),
        signed=run.switch("SIGNED"),
    )


def _read_settings(run: Run) -> FitSettings:
    return FitSettings(
        method=run.choice("METHOD"),
        least_records=int(run.number("MIN_RECORDS")),
        least_shared=int(run.number("MIN_SHARED")),
        seed=int(run.number("SEED")),
    )
