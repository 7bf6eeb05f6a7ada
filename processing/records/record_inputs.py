"""The parameters that the algorithms on folders of records share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.files.staging import overwrites_input
from ...core.language import tr
from ...core.records.batch import FileCounts, RecordFolder
from ...core.records.filtering import LEVELS, Processing
from ...core.records.formats.common import UNITS, Reading
from ...core.records.record import Station
from ...core.records.record_files import holds_input
from ...core.records.settings import choose_processing, choose_reading, choose_window, listed_stations
from ...core.records.window import Window
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.layers import read_source
from ..inputs.points import has_positions, points_of
from ..outputs.staging import Outputs


def folder_parameters() -> Iterator[Parameter]:
    yield parameters.folder(
        "INPUT",
        tr("Records (a folder, or type a file's path)"),
        tr(
            "The folder as it came, with its subfolders and ZIP files. The button picks only folders: for one ZIP"
            " file or one record, type or paste its path."
        ),
    )
    stations_help = tr(
        "By “code”, and “network” if present: coordinates, which replace those of the headers, “site_class” and “vs30”."
    )
    yield optional(parameters.layer("STATIONS", tr("Station positions (if the files lack them)"), stations_help))
    yield from reading_parameters()
    yield parameters.table_crs()


def reading_parameters() -> Iterator[Parameter]:
    unit_help = tr("For plain columns and SAC files that state none. A file's own unit always stands.")
    yield parameters.optional_choice("UNIT", tr("Unit of files that state none"), unit_help, unit_labels(UNITS))
    yield parameters.number("TIME_STEP_S", tr("Time step (s)"), tr("For plain columns with no time column."))
    yield parameters.text(
        "COLUMNS", tr("Order of plain columns"), tr("A list of time, h, v and skip. By default time,h,h,v.")
    )
    vertical_help = tr("For channels such as 1, 2 and 3, if the files declare no vertical: its number or its name.")
    yield parameters.text("VERTICAL", tr("Vertical channel"), vertical_help)


def unit_labels(units: Iterable[str]) -> dict[str, str]:
    return {unit: "gal (cm/s²)" if unit == "gal" else unit.replace("s2", "s²") for unit in units}


def processing_parameters(levels: tuple[str, ...] = LEVELS) -> Iterator[Parameter]:
    labels = {
        "none": tr("As recorded"),
        "baseline": tr("Remove the mean"),
        "filter": tr("Remove the mean, and filter"),
    }
    help_text = tr("Raw counts always lose their offset. The filter also tapers and pads each record.")
    yield parameters.choice("PROCESSING", tr("Processing"), help_text, {level: labels[level] for level in levels})
    yield parameters.number(
        "HIGHPASS_HZ",
        tr("High-pass corner (Hz)"),
        tr("Turns the filter on. By default it is chosen for each record."),
    )
    yield parameters.number(
        "LOWPASS_HZ", tr("Low-pass corner (Hz)"), tr("Turns the filter on. By default there is none.")
    )


def window_parameters() -> Iterator[Parameter]:
    main_help = tr("Cuts each record at the lulls that part its strongest earthquake from any other.")
    yield optional(parameters.switch("MAIN_SHOCK", tr("Keep only the main shock"), main_help))
    time_help = tr("From each record's first sample. By default the whole record is used.")
    yield parameters.number("START_S", tr("Start of the window (s)"), time_help)
    yield parameters.number("END_S", tr("End of the window (s)"), time_help)


def count_outputs() -> Iterator[Any]:
    yield QgsProcessingOutputNumber("RECORD_COUNT", tr("Records read"))
    yield QgsProcessingOutputNumber("SKIPPED_COUNT", tr("Files skipped"))


def write_counts(outputs: Outputs, counts: FileCounts) -> None:
    outputs.number("RECORD_COUNT", counts.records)
    outputs.number("SKIPPED_COUNT", counts.skipped)


def read_record_folder(run: Run, name: str = "INPUT") -> RecordFolder:
    path, unit = run.path(name), run.choice("UNIT") if run.given("UNIT") else None
    reading = choose_reading(unit, run.optional_positive("TIME_STEP_S"), run.text("COLUMNS"), run.text("VERTICAL"))
    reading = replace(reading, inform=run.inform)
    _spare_records(run, path, reading)
    return RecordFolder(path, reading, _read_stations(run))


def _spare_records(run: Run, folder: Path, reading: Reading) -> None:
    """An output may go among the records, as long as it replaces none."""
    for name, replaced in run.replaced.items():
        files = replaced.iterdir() if replaced.is_dir() else [replaced]
        within = [file for file in files if file.resolve().is_relative_to(folder.resolve()) and file.is_file()]
        records = [file for file in within if holds_input(file, reading)]
        if records and not replaced.is_dir():
            raise overwrites_input(name)
        run.input_files.update(records)  # which names a folder output takes is known only at the end


def read_window(run: Run) -> Window:
    return choose_window(run.optional_number("START_S"), run.optional_number("END_S"), run.switch("MAIN_SHOCK"))


def read_processing(run: Run, window: Window | None = None) -> Processing:
    corners_hz = run.optional_positive("HIGHPASS_HZ"), run.optional_positive("LOWPASS_HZ")
    return choose_processing(run.choice("PROCESSING"), *corners_hz, window)


def _read_stations(run: Run) -> dict[str, Station]:
    if not run.given("STATIONS"):
        return {}
    source = read_source(run, "STATIONS")
    return listed_stations(source.table, points_of(run, source)[0] if has_positions(source) else None)
