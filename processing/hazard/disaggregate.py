"""``sismo:disaggregation``: the earthquakes behind a site's hazard."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.hazard.disaggregation import Bins
from ...core.hazard.site_disaggregation import BIN_COLUMNS, SUMMARY_COLUMNS, compute_disaggregation
from ...core.hazard.study import DEFAULT_RETURN_PERIODS_YR
from ...core.language import tr
from ...reports.hazard.disaggregation import disaggregation_page
from ...reports.hazard.wording import sites_title
from ...reports.maps.place_names import place_name
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.points import read_points
from ..motion import ground_inputs, model_inputs
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import study_inputs
from .source_layers import read_sources


class Disaggregate(Algorithm):
    ID, GROUP = "disaggregation", "hazard"
    MAIN = ("SITES", "ZONES", "FAULTS", "GMPE", "LOGIC_TREE", "RETURN_PERIODS", "PERIODS", "VS30")
    OPEN_CHOICES = model_inputs.OPEN_CHOICES

    def displayName(self) -> str:
        return tr("Disaggregation")

    def shortHelpString(self) -> str:
        return tr(
            "Give sites, and source zones or faults. You learn which earthquakes cause each site's hazard: the "
            "share of each source, magnitude and distance.\n\n"
            "It splits the mean rate of exceeding the level of a return period, or a level that you give. "
            "Distance is to the rupture. Epsilon is how many sigmas the level lies above the median motion of "
            "that earthquake."
        )

    def declare(self) -> Iterable[Any]:
        yield ground_inputs.sites_parameter()
        yield from study_inputs.study_parameters(tr("PGA"), DEFAULT_RETURN_PERIODS_YR)
        yield parameters.number("LEVEL_G", tr("Level (g)"), tr("If given, it is used instead of the return periods."))
        level_help = tr("For PGV. If given, it is used instead of the return periods.")
        yield optional(parameters.number("LEVEL_CM_S", tr("Level (cm/s)"), level_help))
        yield from ground_inputs.ground_parameters(with_field=True)
        yield parameters.number(
            "MAGNITUDE_STEP", tr("Magnitude bins"), tr("Their width: a multiple of 0.1."), Bins.magnitude_step
        )
        yield parameters.number(
            "DISTANCE_STEP_KM", tr("Distance bins (km)"), tr("Their width."), Bins.distance_step_km, minimum=1
        )
        yield parameters.text(
            "EPSILON_LIMITS",
            tr("Epsilon bins"),
            tr("The limits between them."),
            ",".join(f"{limit:g}" for limit in Bins.epsilon_limits),
        )
        table = compat.SOURCE_TABLE
        yield parameters.layer_output(
            "OUTPUT", tr("Disaggregation"), tr("The share of each source and bin; they sum to 1."), table
        )
        yield optional(
            parameters.layer_output("OUTPUT_SUMMARY", tr("Summary"), tr("The mean and the modal earthquake."), table)
        )
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        sources, _ = read_sources(run)
        points, _ = read_points(run, "SITES")
        result = compute_disaggregation(
            study_inputs.read_study(run, sources),
            points,
            ground_inputs.read_ground(run),
            Bins(run.number("MAGNITUDE_STEP"), run.number("DISTANCE_STEP_KM"), run.numbers("EPSILON_LIMITS")),
            () if run.given("LEVEL_G") or run.given("LEVEL_CM_S") else run.numbers("RETURN_PERIODS", large=True),
            run.optional_number("LEVEL_G"),
            run.warn,
            part_of(run.progress, 0, 0.9),
            run.optional_number("LEVEL_CM_S"),
            place_name,
        )
        study_inputs.tell_default_models(run, result.study)
        in_unit = result.study.settings.in_unit
        title = sites_title(tr("Disaggregation"), result.named)
        outputs.subject(title)
        outputs.layer("OUTPUT", title, table_features(in_unit(BIN_COLUMNS), result.bin_rows()))
        summary = table_features(in_unit(SUMMARY_COLUMNS), result.summary_rows())
        outputs.layer("OUTPUT_SUMMARY", sites_title(tr("Mean and modal earthquakes"), result.named), summary)
        write_report(run, outputs, lambda: disaggregation_page(result))
