"""The SESAME ASCII format (SAF) of noise recorders: ``KEY = value`` lines, a line of ####, and three columns."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import datetime, timedelta

from ...errors import InputError
from ...files.channels import VERTICAL, direction_in, direction_of_code
from ...files.text import fold
from ...files.unit_spellings import parse_unit
from ...language import tr
from ..record import Record, Station
from .accelerations import channel_of, without_offset
from .common import File, Reading
from .header_values import first_number, position, required, time_in
from .sample_numbers import counted, free_numbers

_USUAL_ORDER = ("V", "N", "E")  # the format's own


def recognises(file: File) -> bool:
    return "sesame ascii data format" in file.start[:200].lower()


def read(file: File, reading: Reading) -> list[Record]:
    header, rows = _split(file.lines)
    rate_hz = required(first_number(header.get("samp_freq", "")) or None, "SAMP_FREQ")
    values = free_numbers([row.replace(",", " " if row.count(",") == 2 else ".") for row in rows])
    if len(values) != 3 * len(rows):
        raise InputError(tr("it is truncated or damaged: some of its lines do not hold three samples."))
    names = [header.get(f"ch{column}_id") or usual for column, usual in enumerate(_USUAL_ORDER)]
    stated = header.get("units", "")
    unit = stated if parse_unit(stated) else None if stated else reading.unit
    declared, channels = first_number(header.get("ndat", "")) or len(rows), []
    warnings: list[str] = []
    for name, column in zip(names, values.reshape(-1, 3).T):
        vertical = VERTICAL in (direction_in(name), direction_of_code(name))
        samples = counted(column, declared, warnings)
        channel = without_offset(channel_of(name, samples, unit or "gal", 1 / rate_hz, vertical))
        channels.append(channel if unit else replace(channel, unit=""))
    if len({len(channel.acceleration_gal) for channel in channels}) > 1:
        raise InputError(tr("it is truncated or damaged: some of its lines do not hold three samples."))
    station = Station(header.get("sta_code") or file.path.stem, *_place(header))
    start = _start(header.get("start_time", ""))
    return [
        Record(station, 1 / rate_hz, tuple(channels), start_time=start, calibrated=bool(unit), warnings=tuple(warnings))
    ]


def _split(lines: list[str]) -> tuple[dict[str, str], list[str]]:
    """The header by its folded keys, and the lines of samples."""
    first = next((row for row, line in enumerate(lines) if re.match(r"\s*[-+.]?\d", line)), len(lines))
    pairs = (line.partition("#")[0].partition("=") for line in lines[:first])
    header = {fold(name): value.strip() for name, equals, value in pairs if equals}
    return header, [line for line in lines[first:] if line.strip() and not line.startswith("#")]


def _place(header: dict[str, str]) -> tuple[float | None, float | None]:
    """Coordinates of type 0 are local, and say nothing of where on Earth the site is."""
    if first_number(header.get("sta_coord_type", "")) != 1:
        return None, None
    return position(*(first_number(header.get(name, "")) for name in ("sta_x", "sta_y")))


def _start(text: str) -> datetime | None:
    try:
        year, month, day, hour, minute, second = text.split()
        return datetime(int(year), int(month), int(day), int(hour), int(minute)) + timedelta(seconds=float(second))
    except ValueError:
        return time_in(text)
