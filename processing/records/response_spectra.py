"""``sismo:responsespectra``: a folder of accelerograms to a spectrum table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.language import tr
from ...core.records.folder_spectra import COLUMNS, compute_response_spectra
from ...core.records.response_spectra import DEFAULT_DAMPING
from ...reports.records.response_spectra import component_labels, response_spectra_page, spectra_title
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import record_inputs


class ResponseSpectra(Algorithm):
    ID, GROUP = "responsespectra", "records"
    MAIN = ("INPUT", "COMPONENT", "DAMPING", "PERIODS", "PROCESSING")

    def displayName(self) -> str:
        return tr("Response spectra")

    def shortHelpString(self) -> str:
        return tr(
            "Give a folder of accelerograms. You get a table and figures of each record's response spectrum: how "
            "hard it shakes buildings of each period.\n\nThe oscillator is exact for acceleration that is linear "
            "between samples. sa_g is pseudo-acceleration and sa_true_g absolute acceleration; psv_cms is "
            "pseudo-velocity, and sv_cms and sd_cm are relative. Period 0 is the peak ground acceleration. Do not"
            " trust periods beyond usable_period_s."
        )

    def declare(self) -> Iterable[Any]:
        yield from record_inputs.folder_parameters()
        yield parameters.text(
            "PERIODS", tr("Periods (s)"), tr("A list. By default 0, and 100 periods from 0.01 to 10 s.")
        )
        yield parameters.number(
            "DAMPING", tr("Damping (0.05 is 5 %)"), tr("As a fraction of critical."), DEFAULT_DAMPING
        )
        yield parameters.choice(
            "COMPONENT", tr("Component"), tr("The horizontals count in the order of their files."), component_labels()
        )
        yield from record_inputs.processing_parameters()
        yield from record_inputs.window_parameters()
        yield parameters.layer_output("OUTPUT", tr("Response spectra"), tr("A spectrum table."), compat.SOURCE_TABLE)
        yield parameters.report()
        yield from record_inputs.count_outputs()

    def execute(self, run: Run, outputs: Outputs) -> None:
        spectra = compute_response_spectra(
            record_inputs.read_record_folder(run),
            record_inputs.read_processing(run, record_inputs.read_window(run)),
            run.numbers("PERIODS"),
            run.choice("COMPONENT"),
            run.number("DAMPING"),
            run.warn,
            run.progress,
        )
        record_inputs.write_counts(outputs, spectra.counts)
        rows = (list(row.values()) for row in spectra.rows())
        outputs.layer("OUTPUT", spectra_title(spectra), table_features(COLUMNS, rows))
        write_report(run, outputs, lambda: response_spectra_page(spectra))
