"""The Volume 1 files of Iran's Building and Housing Research Center. They give no peak, and no first sample's time."""

from __future__ import annotations

import re

from ..record import Earthquake, Record, Station
from .accelerations import channel_of, three_channels
from .common import File, Reading
from .header_values import lettered_position, number_after, required, time_in
from .sample_numbers import FILM_STEP_S, counted, free_numbers, from_film

# A component has 13 lines of text, 7 of integers and 7 of reals.
_TEXT_LINES, _HEADER_LINES = 13, 27


def recognises(file: File) -> bool:
    return re.match(r"\s*\*\s*VOL1\w* FILE", file.start) is not None


def read(file: File, reading: Reading) -> list[Record]:
    blocks = [block.strip().split("\n") for block in re.split(r"(?m)^/&.*$", file.text) if block.strip()]
    return three_channels([_component(block) for block in blocks])


def _component(lines: list[str]) -> Record:
    text, warnings = "\n".join(lines[:_TEXT_LINES]), list[str]()
    name = required(re.search(r"(?m)^COMP\s+([LVT])", text), "COMP")[1]
    unit = required(re.search(r"UNITS ARE SEC\w* AND (\S+)", text), "UNITS")[1]
    count = required(number_after("NO. OF POINTS", text), "NO. OF POINTS")
    values = free_numbers(lines[_HEADER_LINES:])
    if len(values) == 2 * count and (values[2::2] >= values[:-2:2]).mean() > 0.99:
        values, time_step_s = from_film(values), FILM_STEP_S
    else:
        values = counted(values, count, warnings)
        time_step_s = 1 / round(count / required(number_after("DURATION", text), "DURATION"))
    channel = channel_of(name, values, unit, time_step_s)
    # The number in the title is the record's. A station has only its name.
    site = required(re.search(r"(?m)^(.*?)\s*Station\b(.*)", text), "Station")
    station = Station(required(site[1].strip(), "Station"), *lettered_position(site[2]), site[1].strip())
    return Record(
        station, time_step_s, (channel,), _earthquake(text), sensor=lines[0].split()[-1], warnings=tuple(warnings)
    )


def _earthquake(text: str) -> Earthquake:
    origin, source = (" ".join(re.findall(f"{label}(.*)", text)) for label in ("Origin Time", "Epicenter"))
    magnitudes = (number_after(rf"\b{scale}", source) for scale in ("Mw", "Ms", "mb", "ML", "M"))
    return Earthquake(
        time_in(" ".join(origin.split())),
        next(filter(None, magnitudes), None),
        *lettered_position(source),
        number_after("FD", source),
    )
