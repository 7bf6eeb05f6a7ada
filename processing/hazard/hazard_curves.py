"""``sismo:hazardcurves``: hazard curves and uniform hazard spectra at sites."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.hazard import site_hazard
from ...core.language import tr
from ...reports.hazard.site_hazard import site_hazard_page
from ...reports.hazard.wording import sites_title
from ...reports.maps.place_names import place_name
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.points import read_points
from ..motion import ground_inputs, model_inputs
from ..motion.spectrum_tables import input_spectra
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import study_inputs
from .place_cards import keep_sites
from .source_layers import read_sources


class HazardCurves(Algorithm):
    ID, GROUP = "hazardcurves", "hazard"
    MAIN = ("SITES", "ZONES", "FAULTS", "GMPE", "LOGIC_TREE", "RETURN_PERIODS", "VS30", "CODE_SPECTRUM")
    OPEN_CHOICES = model_inputs.OPEN_CHOICES

    def displayName(self) -> str:
        return tr("Hazard curves")

    def shortHelpString(self) -> str:
        return tr(
            "Give sites, and source zones or faults. You get each site's design motions: how often each level of "
            "shaking is exceeded there (its hazard curves), and the uniform hazard spectrum of each return "
            "period.\n\n"
            "Choose a ground-motion model that was made for the region if you know one, or weigh several in a "
            "logic tree. A return period that the curve does not reach gets no value."
        )

    def declare(self) -> Iterable[Any]:
        yield ground_inputs.sites_parameter()
        yield from study_inputs.study_parameters(tr("a spectrum up to 4 s"), site_hazard.SPECTRA_RETURN_PERIODS_YR)
        yield study_inputs.quantiles_parameter()
        yield parameters.number(
            "YEARS", tr("Exposure time (years)"), tr("For the field “probability”."), site_hazard.DEFAULT_EXPOSURE_YR
        )
        yield from ground_inputs.ground_parameters(with_field=True)
        yield from ground_inputs.amplification_parameters()
        yield optional(
            parameters.layer(
                "CODE_SPECTRUM", tr("Code spectrum to compare"), tr("A spectrum table to draw in the report.")
            )
        )
        table = compat.SOURCE_TABLE
        yield parameters.layer_output(
            "OUTPUT", tr("Hazard curves"), tr("A row for each site, period and level."), table
        )
        yield optional(
            parameters.layer_output("OUTPUT_SPECTRA", tr("Uniform hazard spectra"), tr("A spectrum table."), table)
        )
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        sources, _ = read_sources(run)
        points, _ = read_points(run, "SITES")
        code_spectra = input_spectra(run, "CODE_SPECTRUM") if run.given("CODE_SPECTRUM") else []
        if code_spectra and run.choice("MEASURE") == "pgv":
            run.warn(tr("CODE_SPECTRUM is not drawn, since PGV has no spectrum."))
        result = site_hazard.compute_site_hazard(
            study_inputs.read_study(run, sources),
            points,
            ground_inputs.read_ground(run),
            run.numbers("RETURN_PERIODS", large=True),
            run.number("YEARS"),
            outputs.wanted("OUTPUT_SPECTRA") or outputs.wanted("REPORT"),
            run.warn,
            part_of(run.progress, 0, 0.8),
            place_name,
        )
        study_inputs.tell_default_models(run, result.study)
        curves = table_features(site_hazard.curve_columns(result), site_hazard.curve_rows(result))
        spectra = table_features(site_hazard.uniform_hazard_columns(result), site_hazard.spectrum_rows(result))
        title = sites_title(tr("Hazard curves"), result.named)
        outputs.subject(title)
        outputs.layer("OUTPUT", title, curves)
        outputs.layer("OUTPUT_SPECTRA", sites_title(tr("Uniform hazard spectra"), result.named), spectra)
        keep_sites(outputs, result, ["OUTPUT"])
        write_report(run, outputs, lambda: site_hazard_page(result, code_spectra, part_of(run.progress, 0.9, 1)))
