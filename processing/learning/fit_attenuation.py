"""``sismo:fitattenuation``: a ground-motion model from the user's own records."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import part_of
from ...core.files.units import UNITS
from ...core.language import tr
from ...core.learning.attenuation import FitSettings, fit_attenuation
from ...core.learning.attenuation_columns import AttenuationColumns
from ...core.learning.attenuation_file import write_attenuation
from ...reports.learning.attenuation import attenuation_page
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from ..records.record_inputs import unit_labels
from . import flatfile_inputs


class FitAttenuation(Algorithm):
    ID, GROUP = "fitattenuation", "motion"
    MAIN = ("INPUT", "FIELD", "MAGNITUDE_FIELD", "DISTANCE_FIELD", "EVENT_FIELD", "SOIL_FIELD", "METHOD", "UNIT")

    def displayName(self) -> str:
        return tr("Fit attenuation")

    def shortHelpString(self) -> str:
        return tr(
            "Give a table with a row for each record: its earthquake, magnitude, distance and measured values. "
            "You get a ground-motion model, scored on earthquakes that it has not seen. Its file serves as the "
            "model of “Scenario”, “Shaking map” and the hazard algorithms.\n\nMixed effects and two stages fit "
            "log y = α + β M + b log R + c R + d S (Bufaliza 1984). Least squares fits the form of Morales "
            "Esteban (2009). Neither form saturates with magnitude, so do not use it beyond its records."
        )

    def declare(self) -> Iterable[Any]:
        yield from flatfile_inputs.flatfile_parameters()
        values_help = tr("One for each period. Names such as pga_gal and sa_0p3_g give the period and the unit.")
        yield parameters.field("FIELD", tr("Value fields"), values_help, several=True)
        yield from _fit_parameters()
        yield flatfile_inputs.model_output()
        yield parameters.report()
        yield QgsProcessingOutputNumber("SIGMA_LN", tr("Total sigma (ln)"))
        yield QgsProcessingOutputNumber("BETWEEN_LN", tr("Between-event sigma (ln)"))
        yield QgsProcessingOutputNumber("WITHIN_LN", tr("Within-event sigma (ln)"))
        yield QgsProcessingOutputNumber("MAGNITUDE_SLOPE", tr("Slope of log10 with magnitude"))
        yield QgsProcessingOutputNumber("RMSE_LN", tr("RMS ln error on unseen earthquakes"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        attenuation = fit_attenuation(
            flatfile_inputs.read_flatfile(run, run.fields("FIELD")).table,
            _read_columns(run),
            FitSettings(run.choice("METHOD"), run.optional_number("SATURATION_KM"), run.optional_number("D0_KM")),
            run.warn,
            part_of(run.progress, 0, 0.9),
        )
        write_attenuation(outputs.file("OUTPUT"), attenuation)
        first = attenuation.fits[0]
        for name, sigma_ln in zip(("SIGMA_LN", "BETWEEN_LN", "WITHIN_LN"), first.sigmas_ln):
            outputs.number(name, sigma_ln)
        outputs.number("MAGNITUDE_SLOPE", first.law.coefficients["magnitude"])
        outputs.number("RMSE_LN", first.rmse_ln)
        write_report(run, outputs, lambda: attenuation_page(attenuation, part_of(run.progress, 0.95, 1)))


def _fit_parameters() -> Iterator[Any]:
    yield optional(parameters.field("MAGNITUDE_FIELD", tr("Magnitude field"), tr("By default “magnitude” or “mw”.")))
    yield optional(
        parameters.field("DISTANCE_FIELD", tr("Distance field (km)"), tr("In km. Needed if there are several."))
    )
    yield optional(
        parameters.field("SOIL_FIELD", tr("Soil field"), tr("1 for soft and 0 for firm ground, or Vs30 in m/s."))
    )
    methods = {
        "mixed": tr("Mixed effects"),
        "two_stage": tr("Two stages (Bufaliza)"),
        "least_squares": tr("Least squares (Morales Esteban)"),
    }
    yield parameters.choice("METHOD", tr("Method"), tr("Mixed effects give each earthquake a random term."), methods)
    yield parameters.optional_choice(
        "UNIT", tr("Unit of the values"), tr("If their names give none."), unit_labels(UNITS)
    )
    yield parameters.text("PERIODS", tr("Periods (s)"), tr("One for each value field, if their names give none."))
    distances = {
        "rjb": tr("To the ground above the rupture (Rjb)"),
        "rrup": tr("To the rupture (Rrup)"),
        "repi": tr("To the epicentre"),
        "rhypo": tr("To the hypocentre"),
    }
    yield parameters.optional_choice("DISTANCE", tr("Distance measure"), tr("If its name does not say."), distances)
    saturation_help = tr("R becomes √(R² + h²). By default 6 for distances that reach zero, and otherwise 0.")
    yield parameters.number("SATURATION_KM", tr("Near-source distance h (km)"), saturation_help)
    yield parameters.number(
        "D0_KM", tr("D0 (km)"), tr("For least_squares. By default it is searched for."), minimum=0.001
    )


def _read_columns(run: Run) -> AttenuationColumns:
    return AttenuationColumns(
        values=run.fields("FIELD"),
        event=run.text("EVENT_FIELD"),
        magnitude=run.text("MAGNITUDE_FIELD"),
        distance=run.text("DISTANCE_FIELD"),
        soil=run.text("SOIL_FIELD"),
        periods_s=run.numbers("PERIODS"),
        unit=run.choice("UNIT") if run.given("UNIT") else "",
        distance_measure=run.choice("DISTANCE") if run.given("DISTANCE") else "",
        signed=run.switch("SIGNED"),
    )
