"""``sismo:trainneural``: a neural network for durations or spectra, scored beside its baselines."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import part_of
from ...core.language import tr
from ...core.learning.neural_model import write_neural
from ...core.learning.neural_training import TrainingColumns, TrainingSettings, train_neural
from ...reports.learning.neural_training import training_page
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import flatfile_inputs


class TrainNeural(Algorithm):
    ID, GROUP = "trainneural", "motion"
    MAIN = ("INPUT", "INPUT_FIELDS", "TARGET_FIELDS", "EVENT_FIELD")

    def displayName(self) -> str:
        return tr("Train neural model")

    def shortHelpString(self) -> str:
        return tr(
            "Give a table with a row for each record, the fields to estimate (a duration or a spectrum) and those"
            " to estimate them from. You get a model file for “Predict with neural model”, and its error on "
            "earthquakes that it has not seen.\n\nThe network (Alcántara 2013) is scored beside a regression, the"
            " mean and, for durations, the equation of Reinoso and Ordaz. With a few hundred records a regression"
            " often does as well, and you are warned if it does. The thesis's large network memorises its "
            "records; it is here for comparison."
        )

    def declare(self) -> Iterable[Any]:
        yield from flatfile_inputs.flatfile_parameters()
        inputs_help = tr("Such as magnitude, distance, depth and station.")
        yield parameters.field("INPUT_FIELDS", tr("Fields to estimate from"), inputs_help, several=True)
        targets_help = tr("Positive values: a duration, or a spectral value for each period.")
        yield parameters.field("TARGET_FIELDS", tr("Fields to estimate"), targets_help, several=True)
        sizes = {"small": tr("Small: five networks of 8 units"), "thesis": tr("The thesis's: two layers of 200 (slow)")}
        yield parameters.choice(
            "ARCHITECTURE", tr("Network"), tr("Only the small one has a penalty on its weights."), sizes
        )
        codings_help = tr(
            "Such as soil=class; vs=log; strike=angle; r=linear. By default distances are logarithms, azimuths "
            "angles, and text and codes classes."
        )
        yield parameters.text("CODINGS", tr("How inputs are coded"), codings_help)
        yield parameters.number(
            "PENALTY",
            tr("Penalty"),
            tr("On the squared weights. For the small network it is by default 1, or more for noisy records."),
        )
        yield parameters.seed()
        yield flatfile_inputs.model_output()
        yield parameters.report()
        yield QgsProcessingOutputNumber("RMSE_LN", tr("RMS ln error on unseen earthquakes"))
        yield QgsProcessingOutputNumber("RMSE", tr("The same in the targets' unit"))
        yield QgsProcessingOutputNumber("BASELINE_RMSE_LN", tr("The best baseline's RMS ln error"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        inputs, targets = run.fields("INPUT_FIELDS"), run.fields("TARGET_FIELDS")
        training = train_neural(
            flatfile_inputs.read_flatfile(run, [*inputs, *targets]).table,
            TrainingColumns(inputs, targets, run.text("EVENT_FIELD"), run.text("CODINGS"), run.switch("SIGNED")),
            TrainingSettings(run.choice("ARCHITECTURE"), run.optional_number("PENALTY"), int(run.number("SEED"))),
            run.warn,
            part_of(run.progress, 0, 0.95),
        )
        model = training.model
        write_neural(outputs.file("OUTPUT"), model)
        outputs.number("RMSE_LN", model.score["network"]["rmse_ln"])
        outputs.number("RMSE", model.score["network"]["rmse"])
        outputs.number("BASELINE_RMSE_LN", model.baseline_rmse_ln)
        write_report(run, outputs, lambda: training_page(training))
