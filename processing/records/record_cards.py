"""The answer to a click on a station of “Record measures”: its traces as they were processed, and its spectrum."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ...core.errors import Progress
from ...core.files.numerals import short
from ...core.language import tr
from ...core.records.batch import RecordFolder
from ...core.records.filtering import Processing
from ...core.records.formats.common import Reading
from ...core.records.one_record import CHECKED, OneRecord, compute_one_record
from ...core.records.record_measures import FolderMeasures
from ...core.records.window import Window
from ...reports.records.notes import event_text, record_notes
from ...reports.records.one_record import draw_record
from ..cards.card import Card, CardTable
from ..cards.keeping import Surroundings, keep, kept, link, locate
from ..outputs.origin import Origin
from ..outputs.staging import Outputs

_KEPT = ("code", "event", "file", "station_name", "usable_period_s", *CHECKED)


def keep_records(outputs: Outputs, folder: RecordFolder, processing: Processing, measures: FolderMeasures) -> None:
    rows = {row["id"]: ({name: row[name] for name in _KEPT}, list(record_notes(row))) for row in measures.rows}
    linked = link(folder.path, outputs, "OUTPUT", fingerprinted=False)
    keep(outputs, ["OUTPUT"], (linked, replace(folder.reading, inventory=[]), processing, rows))


def record_card(origin: Origin, record_id: str, around: Surroundings, progress: Progress) -> Card:
    linked, reading, processing, rows = kept(origin, (Reading, Processing, Window))
    row, notes = rows[record_id]
    record = compute_one_record(RecordFolder(locate(linked, around), reading), processing, row, progress)
    title = " · ".join(dict.fromkeys(filter(None, (row["code"], row["station_name"], event_text(row["event"])))))
    lines = [
        tr("Peak acceleration: {peak} gal.").format(peak=short(row["pga_gal"], 4)),
        " ".join([f"{row['file']}.", _processing_text(record), *notes]),
        tr("Read again from its file, with the run's processing. It gives the layer's measures."),
    ]
    return Card(title, lines, partial(draw_record, record=record, title=title), tables=list(_tables(record, record_id)))


def _processing_text(record: OneRecord) -> str:
    processed = record.processed
    corners = {tr("High-pass corner (Hz)"): processed.highpass_hz, tr("Low-pass corner (Hz)"): processed.lowpass_hz}
    texts = [f"{label}: {corner_hz:g}." for label, corner_hz in corners.items() if corner_hz]
    return " ".join(texts) or (tr("As recorded") + "." if processed.level == "none" else tr("Without its mean."))


def _tables(record: OneRecord, record_id: str) -> Iterator[CardTable]:
    def spectrum() -> Iterator[tuple[Any, ...]]:
        return ((record_id, *values) for values in zip(record.periods_s, record.spectrum_g))

    channels = record.processed.record.channels
    columns = ["time_s", *(f"{each.orientation}_gal" for each in channels)]
    yield CardTable(tr("Traces"), columns, lambda: record.samples().tolist())
    if len(record.periods_s):
        yield CardTable(tr("Response spectrum"), ("id", "period_s", "sa_g"), spectrum)
