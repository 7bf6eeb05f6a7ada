"""The report of a folder's response spectra."""

from __future__ import annotations

import numpy as np

from ...core.files.numerals import short
from ...core.language import tr
from ...core.records.folder_spectra import FolderSpectra, RecordResponses
from ..maps.place_names import placed, titled, whereabouts
from ..motion.spectra import spectra_figure
from ..page import Page
from ..verdict import Trust, Verdict
from .notes import processing_note, record_notes, records_name

_MOST_DRAWN, _PER_FIGURE = 100, 10


def component_labels() -> dict[str, str]:
    return {
        "geomean": tr("Geometric mean of the horizontals"),
        "larger": tr("Larger horizontal"),
        "rotd50": tr("Median of all directions (RotD50)"),
        "rotd100": tr("Strongest direction (RotD100)"),
        "h1": tr("First horizontal"),
        "h2": tr("Second horizontal"),
        "vertical": tr("Vertical"),
    }


def spectra_title(result: FolderSpectra) -> str:
    return titled(tr("Response spectra"), records_name([record.description for record in result.records]))


def response_spectra_page(result: FolderSpectra) -> Page:
    page, drawn = Page(spectra_title(result), _answer(result), [], _verdict(result)), result.spectra()[:_MOST_DRAWN]
    for start in range(0, len(drawn), _PER_FIGURE):
        figure = spectra_figure(drawn[start : start + _PER_FIGURE], logarithmic=result.periods_s[-1] > 0)
        rows = [record.description for record in result.records[start : start + _PER_FIGURE]]
        notes = [f"{row['id']}: {text}" for row in rows if (text := " ".join(record_notes(row)))]
        page.figure(figure, " ".join([tr("Pseudo-acceleration."), *notes]))
    page.table(
        [tr("Record"), tr("Place"), tr("Highest Sa (g)"), tr("At period (s)"), tr("Usable up to (s)")],
        [_row(result, record) for record in result.records],
    )
    return page


def _peak(result: FolderSpectra, record: RecordResponses) -> tuple[float, float]:
    """The highest pseudo-acceleration in g, and its period in s."""
    return float(record.values[0].max()), float(result.periods_s[record.values[0].argmax()])


def _row(result: FolderSpectra, record: RecordResponses) -> list[object]:
    row = record.description
    return [
        row["id"],
        whereabouts(row["longitude"], row["latitude"]),
        *_peak(result, record),
        row["usable_period_s"] or tr("Not known"),
    ]


def _answer(result: FolderSpectra) -> str:
    top = max(result.records, key=lambda record: record.values[0].max())
    (sa_g, period_s), row = _peak(result, top), top.description
    return tr(
        "The highest spectral acceleration is {sa} g, at a period of {period} s, at {station}. {component}, "
        "{damping:.3g} % damping. Records: {count}."
    ).format(
        sa=short(sa_g),
        period=short(period_s),
        station=placed(row["code"], row["longitude"], row["latitude"]),
        component=component_labels()[result.component],
        damping=100 * result.damping,
        count=len(result.records),
    )


def _verdict(result: FolderSpectra) -> Verdict:
    rows = [record.description for record in result.records]
    reason = processing_note(rows)
    if limits_s := [
        row["usable_period_s"] for row in rows if (row["usable_period_s"] or np.inf) < result.periods_s[-1]
    ]:
        text = tr("Some are usable only up to {period} s: the table gives each one's limit.")
        reason += " " + text.format(period=short(min(limits_s)))
    return Verdict(Trust.SOUND, reason)
