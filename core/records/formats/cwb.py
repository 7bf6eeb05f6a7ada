"""The text files of Taiwan's Central Weather Bureau, now Administration."""

from __future__ import annotations

import re
from datetime import datetime

from ...language import tr
from ..record import Earthquake, Record, Station
from . import headed_table
from .accelerations import check_peak, without_offset
from .common import File, Reading
from .headed_table import Header
from .header_values import required


def recognises(file: File) -> bool:
    return re.search(r"(?m)^#\s*StationCode\s*:", file.start) is not None and "SampleRate" in file.start


def read(file: File, reading: Reading) -> list[Record]:
    (header, rows), warnings = headed_table.split(file.lines), list[str]()
    rate_hz = required(header.number("samplerate"), "SampleRate")
    count = round(rate_hz * required(header.number("recordlength"), "RecordLength"))
    names = re.findall(r"\w+", required(header.text("datasequence"), "DataSequence"))
    amplitude = required(header.text("amplitudeunit"), "AmplitudeUnit")
    if abs(len(rows) - count) <= 1:  # the last instant may be counted or not
        count = len(rows)
    channels = headed_table.channels_of(rows, names, amplitude.split()[0].rstrip("."), 1 / rate_hz, count, warnings)
    for channel in channels:
        extremes = header.numbers(f"amplitudemax_{channel.orientation.lower()}")
        warnings += check_peak(channel, max(map(abs, extremes), default=None), 0.002)
    if "dcoffset(non" in amplitude.lower():
        channels = tuple(map(without_offset, channels))
    station = Station(
        required(header.text("stationcode"), "StationCode"),
        *header.place("stationlongitude", "stationlatitude"),
        header.text("stationname"),
        network="TW",
    )
    earthquake = Earthquake(
        _time(header, "Origin ?Time", warnings),
        header.number("magnitude"),
        *header.place("epicenterlongitude", "epicenterlatitude"),
        header.number("depth"),
    )
    start = _time(header, "Start ?Time", warnings)
    return [Record(station, 1 / rate_hz, channels, earthquake, start, warnings=tuple(warnings))]


def _time(header: Header, label: str, warnings: list[str]) -> datetime | None:
    """The label gives the zone, as in ``StartTime(GMT+08)``."""
    match = re.search(rf"{label}\s*(\((?:GMT|UTC?)\s*([-+]\d\d?)?[:0]*\))?\s*:(.*)", "\n".join(header.lines))
    if match is None:
        return None
    if not match[1]:
        warnings.append(tr("its times name no zone, and were taken as {zone}.").format(zone="UTC"))
    return headed_table.utc_time(match[3], int(match[2] or 0))
