"""The three-column text files of Turkey's AFAD. Its files of one channel are in the format of `esm`."""

from __future__ import annotations

import re

from ..record import Earthquake, Record, Station
from . import headed_table
from .accelerations import check_peak
from .common import File, Reading
from .header_values import first_number, lettered_position, number_after, required

# The code pages of `decode` are Western, and would misspell Turkish names.
_PLACE = re.compile(rb"PLACE\s*:([^\r\n]*)")


def recognises(file: File) -> bool:
    return file.start.lstrip().upper().startswith("STRONG GROUND MOTION RECORDS OF T")


def read(file: File, reading: Reading) -> list[Record]:
    (header, rows), warnings = headed_table.split(file.lines), list[str]()
    time_step_s = required(header.number("sampling_interval"), "SAMPLING INTERVAL")
    count = required(header.number("number_of_data"), "NUMBER OF DATA")
    label, peaks = header.labelled(r"\w*pga_values")
    unit = required(label.partition("values_")[2], "PGA VALUES (gal)").replace("_", "/")
    channels = headed_table.channels_of(rows, header.lines[-1].split(), unit, time_step_s, count, warnings)
    for channel in channels:
        peak = number_after(rf"\({re.escape(channel.orientation)}\)", peaks)
        warnings += check_peak(channel, peak, 0.01)
    station = Station(
        required(header.text("station_id"), "STATION ID"),
        *lettered_position(header.text("station_coord")),
        _turkish_name(file) or header.text("place"),
        network="TK",
    )
    magnitudes = header.text("earthquake_magnitude")
    moment = re.search(r"(?i)(\d\.?\d*)\s*Mw", magnitudes)
    earthquake = Earthquake(
        headed_table.utc_time(header.text("earthquake_date")),
        first_number(moment[1] if moment else magnitudes),
        *lettered_position(header.text("epicenter_coord")),
        header.number("earthquake_depth"),
    )
    start = headed_table.utc_time(header.text("record_time"))
    return [Record(station, time_step_s, channels, earthquake, start, warnings=tuple(warnings))]


def _turkish_name(file: File) -> str:
    """Nothing if the file is in Unicode."""
    match = _PLACE.search(file.data[:1000])
    if match is None or "\ufffd" not in match[1].decode("utf-8", "replace"):
        return ""
    return match[1].decode("cp1254", "replace").strip()
