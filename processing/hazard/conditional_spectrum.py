"""``sismo:conditionalspectrum``: the spectrum to expect when one period reaches its uniform hazard."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import InputError, part_of
from ...core.hazard.site_conditional_spectra import CONDITIONAL_COLUMNS, check_conditioning, compute_conditional_spectra
from ...core.hazard.study import DEFAULT_RETURN_PERIODS_YR, MEASURES
from ...core.language import tr
from ...reports.hazard.conditional_spectrum import conditional_spectra_page
from ...reports.hazard.wording import sites_title
from ...reports.maps.place_names import place_name
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import required
from ..framework.run import Run
from ..inputs.points import read_points
from ..motion import ground_inputs, model_inputs
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import study_inputs
from .source_layers import read_sources


class ConditionalSpectrum(Algorithm):
    ID, GROUP = "conditionalspectrum", "hazard"
    MAIN = ("SITES", "ZONES", "PERIOD_S", "FAULTS", "GMPE", "LOGIC_TREE", "RETURN_PERIOD", "VS30")
    OPEN_CHOICES = model_inputs.OPEN_CHOICES

    def displayName(self) -> str:
        return tr("Conditional spectrum")

    def shortHelpString(self) -> str:
        return tr(
            "Give sites, source zones or faults, and the period of a structure. You get the spectrum to expect at "
            "each site when the motion at that period reaches its design value, as a target for “Select records”.\n\n"
            "A uniform hazard spectrum joins the extremes of different earthquakes. This one has the shape of a "
            "single motion. Its median and sigma sum over every source, rupture and model (Lin and others 2013)."
        )

    def declare(self) -> Iterable[Any]:
        yield ground_inputs.sites_parameter()
        yield from study_inputs.source_and_model_parameters()
        period_help = tr("The conditioning period: usually the structure's first. 0 is PGA.")
        yield required(parameters.number("PERIOD_S", tr("Period of the structure (s)"), period_help))
        yield parameters.number(
            "RETURN_PERIOD",
            tr("Return period (years)"),
            tr("475 years is 10 % in 50 years."),
            DEFAULT_RETURN_PERIODS_YR[0],
        )
        yield model_inputs.periods_parameter(tr("a spectrum up to 4 s, or twice the conditioning period"))
        yield from ground_inputs.ground_parameters(with_field=True)
        yield from study_inputs.tuning_parameters()
        yield parameters.table_crs()
        yield parameters.layer_output(
            "OUTPUT", tr("Conditional spectrum"), tr("A spectrum table, with “sigma_ln”."), compat.SOURCE_TABLE
        )
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        _refuse_settings_of_curves(run)
        sources, _ = read_sources(run)
        points, _ = read_points(run, "SITES")
        result = compute_conditional_spectra(
            study_inputs.read_study(run, sources, MEASURES[0]),
            points,
            ground_inputs.read_ground(run),
            run.number("PERIOD_S"),
            run.number("RETURN_PERIOD"),
            run.warn,
            run.inform,
            part_of(run.progress, 0, 0.9),
            place_name,
        )
        study_inputs.tell_default_models(run, result.study)
        title = sites_title(tr("Conditional spectrum"), [each.site for each in result.spectra])
        outputs.subject(title)
        outputs.layer("OUTPUT", title, table_features(CONDITIONAL_COLUMNS, result.rows()))
        write_report(run, outputs, lambda: conditional_spectra_page(result))


def _refuse_settings_of_curves(run: Run) -> None:
    """QGIS passes over names that it does not know, so a command copied from hazardcurves would mean something else."""
    check_conditioning(str(run.raw("MEASURE") or MEASURES[0]), run.given("AMPLIFICATION"))
    if run.given("RETURN_PERIODS"):
        raise InputError(tr("A conditional spectrum has one return period. Give RETURN_PERIOD, not RETURN_PERIODS."))
