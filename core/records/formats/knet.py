"""ASCII files of Japan's K-NET and KiK-net: counts with an offset, in Japanese time."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

from ..record import Earthquake, Record, Station
from .accelerations import channel_of, check_peak, without_offset
from .common import File, Reading
from .header_values import first_number, position, required, time_in
from .sample_numbers import counted, free_numbers

_HEADER_LINES, _LABEL_WIDTH = 17, 18
_JAPAN_TIME = timedelta(hours=9)
_TRIGGER_DELAY = timedelta(seconds=15)  # the recorder adds it to the time of the first sample
_DIRECTIONS = ("N-S", "E-W", "U-D")  # KiK-net numbers them 1 to 3 in the borehole, and 4 to 6 at the surface


def recognises(file: File) -> bool:
    return file.start.startswith("Origin Time") and "\nLat." in file.start


def read(file: File, reading: Reading) -> list[Record]:
    lines, warnings = file.lines, list[str]()
    header = {line[:_LABEL_WIDTH].strip(): line[_LABEL_WIDTH:].strip() for line in lines[:_HEADER_LINES]}

    def number(label: str) -> float | None:
        return first_number(header.get(label, ""))

    rate_hz, direction = required(number("Sampling Freq(Hz)"), "Sampling Freq"), required(header.get("Dir."), "Dir.")
    scale = required(re.fullmatch(r"([\d.]+)\((.+)\)/([\d.]+)", header.get("Scale Factor", "")), "Scale Factor")
    declared = round(rate_hz * required(number("Duration Time(s)"), "Duration Time"))
    values = counted(free_numbers(lines[_HEADER_LINES:]), declared, warnings) * float(scale[1]) / float(scale[3])
    buried = direction in ("1", "2", "3")
    orientation = _DIRECTIONS[(int(direction) - 1) % 3] if direction.isdigit() else direction
    channel = without_offset(channel_of(orientation, values, scale[2], 1 / rate_hz))
    warnings += check_peak(channel, number("Max. Acc. (gal)"), 0.002)
    place = position(number("Station Long."), number("Station Lat."))
    start = _utc(header.get("Record Time", ""))
    return [
        Record(
            Station(
                required(header.get("Station Code"), "Station Code"),
                *place,
                placement="borehole" if buried else "surface",
            ),
            1 / rate_hz,
            (channel,),
            Earthquake(
                _utc(header["Origin Time"]),
                number("Mag."),
                *position(number("Long."), number("Lat.")),
                number("Depth. (km)"),
            ),
            start - _TRIGGER_DELAY if start else None,
            sensor="borehole" if buried else "",
            warnings=tuple(warnings),
        )
    ]


def _utc(text: str) -> datetime | None:
    time = time_in(text)
    return time - _JAPAN_TIME if time else None
