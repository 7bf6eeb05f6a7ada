"""The report of a folder's record measures."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.files.units import GAL_PER_G
from ...core.language import tr
from ...core.records.description import Row
from ...core.records.record_measures import FolderMeasures
from ...core.records.traces import Trace
from .. import figures, references
from ..colours import INK
from ..maps.locations import MappedStation, add_station_map
from ..maps.place_names import placed, titled
from ..page import Page
from ..scales import Scale, values_scale
from ..verdict import Trust, Verdict
from .notes import event_text, processing_note, record_notes, records_name


def measures_title(measures: FolderMeasures) -> str:
    return titled(tr("Record measures"), records_name(measures.rows))


def peak_scale(measures: FolderMeasures) -> Scale:
    return values_scale("pga_gal", "gal", [row["pga_gal"] for row in measures.rows])


def record_measures_page(measures: FolderMeasures) -> Page:
    rows = measures.rows
    verdict = Verdict(
        Trust.SOUND, tr("These are measurements, which hold at the stations alone.") + " " + processing_note(rows)
    )
    page = Page(measures_title(measures), _answer(measures), [references.HERNANDEZ_MEZA_2021], verdict)
    strongest = {row["code"]: row for row in sorted(rows, key=lambda row: row["pga_gal"])}
    stations = [
        MappedStation(code, row["longitude"], row["latitude"], row["pga_gal"]) for code, row in strongest.items()
    ]
    caption = tr("The largest acceleration at each station, in any channel.")
    add_station_map(page, stations, tr("PGA (gal)"), peak_scale(measures), caption)
    _add_table(page, rows)
    page.heading(tr("Traces"))
    for row, traces in zip(rows, measures.traces):
        caption = ", ".join(filter(None, [_station(row), event_text(row["event"])]))
        page.figure(_traces_figure(traces), " ".join([f"{caption}: {row['file']}.", *record_notes(row)]))
    if len(measures.traces) < len(rows):
        page.paragraph(
            tr("These are the first {shown} of {count} rows.").format(shown=len(measures.traces), count=len(rows))
        )
    return page


def _station(row: Row) -> str:
    return placed(row["code"], row["longitude"], row["latitude"])


def _answer(measures: FolderMeasures) -> str:
    rows = measures.rows
    counts = tr("Records: {records}. Stations: {stations}.").format(
        records=len(rows), stations=len({row["code"] for row in rows})
    )
    if not rows:
        return counts
    top = max(rows, key=lambda row: row["pga_gal"])
    text = tr("The largest acceleration is {gal} gal ({g} g), at {station}.")
    peak_gal = top["pga_gal"]
    return f"{text.format(gal=short(peak_gal), g=short(peak_gal / GAL_PER_G, 2), station=_station(top))} {counts}"


def _add_table(page: Page, rows: list[Row]) -> None:
    page.heading(tr("Measures"))
    headings = {
        "pga_gal": tr("PGA (gal)"),
        "pgh_gal": tr("PGH (gal)"),
        "arias_cms": tr("Arias (cm/s)"),
        "duration_s": tr("Duration (s)"),
        "pgv_cms": tr("PGV (cm/s)"),
        "d5_95_s": "D5–95 (s)",
        "file": tr("File"),
    }
    if len({row["event"] for row in rows}) > 1:  # or else the title names it
        headings = {"event": tr("Earthquake")} | headings
    ordered = sorted(
        (row | {"event": event_text(row["event"])} for row in rows), key=lambda row: (row["event"], row["code"])
    )
    page.table([tr("Station"), *headings.values()], [[row["code"], *map(row.get, headings)] for row in ordered])


def _traces_figure(traces: list[Trace]) -> bytes:
    return figures.render(lambda figure: draw_traces(figure, traces), 9, 2.6, 100)


def draw_traces(figure: Any, traces: list[Trace]) -> None:
    rows = np.ravel(figure.subplots(len(traces), sharex=True, sharey=True, gridspec_kw={"hspace": 0}))
    for axes, trace in zip(rows, traces):
        axes.plot(trace.times_s, trace.acceleration_gal, color=INK, lw=0.6)
        label = f"{figures.literal(trace.orientation)}   {np.abs(trace.acceleration_gal).max():.4g} gal"
        label += "   " + tr("clipped") if trace.clipped else ""
        axes.text(0.99, 0.92, label, transform=axes.transAxes, ha="right", va="top", size=8)
        axes.set_xlim(trace.start_s, trace.start_s + trace.duration_s)
    top_gal = max(np.abs(trace.acceleration_gal).max() for trace in traces) or 1.0
    rows[0].set_ylim(-1.25 * top_gal, 1.25 * top_gal)
    rows[0].set_yticks(float(f"{0.7 * top_gal:.1g}") * np.array([-1, 0, 1]))  # clear of the next channel's
    rows[-1].set_xlabel(tr("Time (s)"))
    rows[len(rows) // 2].set_ylabel("gal")
    figure.subplots_adjust(0.08, 0.17, 0.98, 0.98)
