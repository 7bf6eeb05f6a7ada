"""PEER's AT2, VT2 and DT2 files, of NGA-West2 and of the older database. They give no coordinates."""

from __future__ import annotations

import re

from ...files.unit_spellings import ACCELERATION, DISPLACEMENT, VELOCITY
from ..record import Earthquake, Record, Station
from .accelerations import channel_of, not_acceleration
from .common import File, Reading
from .header_values import number_after, required
from .sample_numbers import counted, free_numbers

_QUANTITIES = {"ACCELERATION": ACCELERATION, "VELOCITY": VELOCITY, "DISPLACEMENT": DISPLACEMENT}
_UNIT = re.compile(
    r"UNITS OF\s+(.+?)(?:\.?\s*$|\.\s|[,;]|\s\s|\.?\s*(?:FILTER|HP|PGA)\b)"
)  # older files go on after it


def recognises(file: File) -> bool:
    lines = file.start.upper().split("\n")
    return len(lines) > 3 and "NPTS" in lines[3] and "DT" in lines[3] and "TIME" in lines[2]


def read(file: File, reading: Reading) -> list[Record]:
    lines, warnings = file.lines, list[str]()
    kind = lines[2].split()[0].upper()
    if kind not in _QUANTITIES:
        raise not_acceleration(kind)
    count, time_step_s = number_after("NPTS", lines[3]), number_after("DT", lines[3])
    if count is None or time_step_s is None:  # the older files put both numbers before their names
        count, time_step_s = map(float, lines[3].replace(",", " ").split()[:2])
    unit = required(_UNIT.search(lines[2].upper()), "UNITS")[1]
    event, station, orientation = _names(lines[1], file)
    values = counted(free_numbers(lines[4:]), count, warnings)
    channel = channel_of(orientation, values, unit, time_step_s, quantity=_QUANTITIES[kind])
    sequence = re.match(r"RSN\d+", file.path.name.upper())
    highpass_hz = number_after("HP", lines[2])
    return [
        Record(
            Station(station, name=station),
            time_step_s,
            (channel,),
            Earthquake(name=event),
            sensor=f"{kind[0]}T2",
            corrected=True,
            number=sequence[0] if sequence else "",
            derived=kind != "ACCELERATION",
            highpass_hz=highpass_hz or None,
            warnings=tuple(warnings),
        )
    ]


def _names(line: str, file: File) -> tuple[str, str, str]:
    """From "earthquake, date, station, component", where the names may hold commas themselves."""
    names, _, component = re.sub(r"\([^()]*\)\s*$", "", line).rstrip(" ,").rpartition(",")
    match = re.match(r"(.*?\d{1,2}/\d{1,2}/\d{2,4}[^,]*),(.*)", names)
    event, station = match.groups() if match else names.partition(",")[::2]
    return (
        " ".join(event.replace(",", " ").split()),
        station.strip() or file.path.stem,
        component.strip().removeprefix("-"),
    )
