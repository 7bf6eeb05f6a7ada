"""``sismo:recordmeasures``: a folder of accelerograms to a point per record."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.language import tr
from ...core.records.measures import DURATION_THRESHOLD_GAL
from ...core.records.record_measures import compute_record_measures
from ...reports.records.record_measures import measures_title, peak_scale, record_measures_page
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..outputs import styles
from ..outputs.features import point_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import record_inputs
from .record_cards import keep_records


class RecordMeasures(Algorithm):
    ID, GROUP = "recordmeasures", "records"
    MAIN = ("INPUT", "STATIONS", "PERIODS", "PROCESSING")

    def displayName(self) -> str:
        return tr("Record measures")

    def shortHelpString(self) -> str:
        return tr(
            "Give a folder of accelerograms. You get a point for each record, with its peak acceleration and "
            "velocity, durations and Arias intensity, ready for “Shaking map”, and a report with the "
            "traces.\n\npga_gal, arias_cms and duration_s include the vertical channel; the other measures are "
            "horizontal.\n\nIt reads ASA, CSN, RENADIC, CSMIP, COSMOS, PEER, K-NET, KiK-net, SGC, CISMID, AFAD, "
            "GeoNet, USGS SMC, CWB, BHRC, ESM, ITACA and plain columns, and with ObsPy miniSEED and SAC. A file "
            "that cannot be read is named and the rest go on."
        )

    def declare(self) -> Iterable[Any]:
        yield from record_inputs.folder_parameters()
        yield parameters.text(
            "PERIODS",
            tr("Spectral periods to add (s)"),
            tr("Each adds a field such as sa_0p3_g: the geometric mean at 5 % damping."),
        )
        yield from record_inputs.processing_parameters()
        yield from record_inputs.window_parameters()
        yield parameters.number(
            "THRESHOLD_GAL",
            tr("Duration threshold (gal)"),
            tr("The bracket runs from the first to the last sample that reaches it. Mexico City's model needs 3.5."),
            DURATION_THRESHOLD_GAL,
        )
        yield parameters.layer_output("OUTPUT", tr("Record measures"), tr("A point for each record."))
        yield parameters.report()
        yield from record_inputs.count_outputs()

    def execute(self, run: Run, outputs: Outputs) -> None:
        folder = record_inputs.read_record_folder(run)
        processing = record_inputs.read_processing(run, record_inputs.read_window(run))
        measures = compute_record_measures(
            folder,
            processing,
            run.numbers("PERIODS"),
            run.number("THRESHOLD_GAL"),
            run.warn,
            run.progress,
        )
        record_inputs.write_counts(outputs, measures.counts)
        style = styles.scaled_markers(
            "pga_gal", peak_scale(measures), "code || ' ' || round(pga_gal, if(pga_gal < 10, 1, 0))"
        )
        outputs.layer("OUTPUT", measures_title(measures), point_features(measures.columns, measures.rows), style)
        keep_records(outputs, folder, processing, measures)
        write_report(run, outputs, lambda: record_measures_page(measures))
