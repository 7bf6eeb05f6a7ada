"""``sismo:completenetwork``: a few readings to a value at every station."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.language import tr
from ...core.shaking.completion import MEASURES, Completion, complete_network
from ...core.shaking.network import MEXICO_CITY, Station, read_network
from ...core.shaking.observations import ESTIMATED, MEASURED
from ...core.shaking.stated_event import stated_event
from ...reports.maps.place_names import titled
from ...reports.shaking.completion import completion_page, completion_scale
from ...reports.shaking.heading import network_place
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..inputs.context import context_parameter
from ..inputs.layers import read_source
from ..outputs.features import Features, point_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .choices import measure_labels
from .layer_styles import station_style, value_column

_ESTIMATE_COLUMNS = {"sigma_ln": float, "status": str, "parent": str, "generation": int}


class CompleteNetwork(Algorithm):
    ID, GROUP = "completenetwork", "shaking"
    MAIN = ("INPUT", "FIELD", "MEASURE", "NETWORK")

    def displayName(self) -> str:
        return tr("Complete network")

    def shortHelpString(self) -> str:
        return tr(
            "Give the readings of the stations that reported an earthquake. You get every station of the "
            "network, the silent ones with an estimate, ready for “Shaking map”.\n\nThe model of Mexico City's "
            "68 stations (Hernández Meza 2021) is built in. Each silent station takes the best of its parents "
            "that has a value, and its sigma_ln grows along that chain. For another network, or the more "
            "accurate joint model, use “Fit network”."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.layer(
            "INPUT",
            tr("Station readings"),
            tr("A table or layer with a station “code” and a value, for one earthquake."),
        )
        yield parameters.value_field(
            "FIELD", tr("Value field"), tr("A name that ends in a unit, such as pga_g, is converted for the model.")
        )
        yield parameters.choice(
            "MEASURE",
            tr("Measure"),
            tr("What the field holds: pga or pgh in gal, arias in cm/s, or duration in s. Left out, its name decides."),
            measure_labels(MEASURES),
        )
        yield parameters.optional(
            parameters.file(
                "NETWORK", tr("Network model, if not Mexico City's"), tr("By default Mexico City's."), "JSON (*.json)"
            )
        )
        skip_help = tr("Take a station with a code such as -999 as silent, with a warning, instead of stopping.")
        skip = parameters.switch("SKIP_EMPTY", tr("Skip missing-value codes"), skip_help)
        yield parameters.optional(skip)  # saved models do not give it
        yield parameters.layer_output("OUTPUT", tr("Stations"), tr("Every station of the network, with its status."))
        yield context_parameter()
        yield parameters.report()
        yield QgsProcessingOutputNumber("MEASURED_COUNT", tr("Measured stations"))
        yield QgsProcessingOutputNumber("ESTIMATED_COUNT", tr("Estimated stations"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        network = read_network(run.path("NETWORK") if run.given("NETWORK") else MEXICO_CITY)
        table = read_source(run, "INPUT", [run.text("FIELD")]).table
        measure = run.choice("MEASURE") if run.given("MEASURE") else None
        completion = complete_network(table, run.text("FIELD"), network, measure, run.warn, run.switch("SKIP_EMPTY"))
        column = value_column(completion.field, ("code", "zone", *_ESTIMATE_COLUMNS))
        features = _features(completion, column, stated_event(table).columns())
        title = titled(tr("Completed network"), network_place(network.stations))
        outputs.subject(title)
        style = station_style(completion.statuses, column, completion_scale(completion))
        outputs.layer("OUTPUT", f"{title}, {completion.field}", features, style)
        outputs.number("MEASURED_COUNT", completion.statuses.count(MEASURED))
        outputs.number("ESTIMATED_COUNT", completion.statuses.count(ESTIMATED))
        write_report(run, outputs, lambda: completion_page(completion, column, title))


def _features(completion: Completion, column: str, event: dict[str, str | float]) -> Features:
    """Every row repeats what the readings said of their earthquake, for the map's heading."""

    def row(station: Station) -> dict[str, object]:
        cells = {**event, **vars(station), "status": completion.status(station)}
        if estimate := completion.estimates.get(station.code):
            cells |= {**vars(estimate), column: estimate.value}
        return cells

    columns = {"code": str, "zone": str, column: float, **_ESTIMATE_COLUMNS}
    columns |= {name: type(value) for name, value in event.items()}
    return point_features(columns, map(row, completion.network.stations))
