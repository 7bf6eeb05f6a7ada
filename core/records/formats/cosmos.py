"""The COSMOS strong-motion format 1.20: raw counts (V0), uncorrected (V1) and corrected (V2) acceleration.

Each channel has text lines, integers, reals, comments and samples, and each part states its own size. Header entries
are numbered from 1, as in the specification.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from ...errors import InputError
from ...files.channels import is_vertical
from ...files.units import GAL_PER_G, motion_unit
from ...language import tr
from ..record import Channel, Earthquake, Record, Station
from .accelerations import channel_of, check_peak, not_acceleration, without_offset
from .common import File, Reading
from .header_values import first_number, number_after, position, required, time_in
from .sample_numbers import counted, fixed_numbers

_MARK = re.compile(r"\(Format v\d+\.\d+ with\s*(\d+) text lines\)", re.IGNORECASE)
_UNITS = {2: "g", 4: "cm/s2", 7: "in/s2", 10: "gal", 11: "mg", 12: "ug"}
_COUNTS = 50
_VERTICAL_CODES = (400, 401, 402)
# Station types: 1 to 5 are in the free field or in small buildings.
_STRUCTURE_TYPES, _ARRAY_TYPE = range(10, 50), 50


@dataclass(frozen=True)
class _Block:
    text: list[str]
    integers: np.ndarray
    reals: np.ndarray
    comments: list[str]
    samples: np.ndarray

    def integer(self, number: int) -> int | None:
        value = self._entry(self.integers, number)
        return None if value is None else round(value)

    def real(self, number: int) -> float | None:
        return self._entry(self.reals, number)

    def line(self, start: str) -> str:
        return next((line for line in self.text if line.lower().startswith(start)), "")

    def _entry(self, values: np.ndarray, number: int) -> float | None:
        unknown = first_number(self.line("values used")) or -999
        return float(values[number - 1]) if number <= len(values) and values[number - 1] != unknown else None


def recognises(file: File) -> bool:
    return _MARK.search(file.start[:100]) is not None


def read(file: File, reading: Reading) -> list[Record]:
    if "accel" not in file.start[:26].lower():
        raise not_acceleration(file.start.partition("(")[0])
    return [_record(block) for block in _blocks(file.lines)]


def _blocks(lines: list[str]) -> Iterator[_Block]:
    """The acceleration blocks. A V2 file may hold velocity and displacement after each."""
    starts = [index for index, line in enumerate(lines) if "text lines" in line and _MARK.search(line)]
    for start, end in zip(starts, [*starts[1:], len(lines)]):
        if "accel" in lines[start][:26].lower():
            rest = lines[start:end]
            count = int(required(_MARK.search(rest[0]), "Format")[1])
            integers, after = _numbers(rest[count:])
            reals, after = _numbers(after)
            comments = 1 + int(required(first_number(after[0]), "Comment"))
            yield _Block(rest[:count], integers, reals, after[1:comments], _numbers(after[comments:])[0])


def _numbers(lines: list[str]) -> tuple[np.ndarray, list[str]]:
    """The values that the first line announces, and the lines after them."""
    layout = required(re.search(r"\(\s*(\d*)[IFEG](\d+)", lines[0].upper().partition("FORMAT")[2]), "Format")
    count = int(required(first_number(lines[0]), "pts"))
    end = 1 + math.ceil(count / int(layout[1] or 1))
    rows = [row for row in lines[1:end] if not row.lower().startswith("end-of")]
    return counted(fixed_numbers(rows, int(layout[2])), count, []), lines[end:]


def _record(block: _Block) -> Record:
    time_step_s = (block.real(62) or 0) / 1000 or required(block.real(34), "sample interval")
    names = re.search(r"<SCNL>(\S+?)\.(\w+)\.\w+\.(\S*)", " ".join(block.comments))
    channel, warnings = _channel(block, names[2] if names else "", time_step_s)
    place = block.line("sta chan").partition("Location:")[2].strip()
    volume = block.integer(1)
    return Record(
        _station(block, place),
        time_step_s,
        (channel,),
        Earthquake(
            time_in(block.line("origin")),
            next(filter(None, map(block.real, (13, 14, 15, 16))), None),
            *position(block.real(11), block.real(10)),
            block.real(12),
        ),
        _start_time(block),
        sensor=" ".join(filter(None, [f"V{volume}", names[3].strip("-") if names else "", place])),
        corrected=volume == 2,
        highpass_hz=number_after("filtered below", block.line("record filt")),
        warnings=tuple(warnings),
    )


def _channel(block: _Block, stream: str, time_step_s: float) -> tuple[Channel, list[str]]:
    described = re.search(r":\s*(\w+)", block.line("sta chan"))
    orientation = stream or (described[1] if described else str(block.integer(54)))
    vertical = (
        block.integer(54) in _VERTICAL_CODES
        or is_vertical(orientation)
        or bool(described and is_vertical(described[1]))
    )
    code = block.integer(3)
    if code == _COUNTS:
        # Microvolts a count, over the sensor's volts a g and the gain.
        g_per_count = (
            1e-6 * required(block.real(22), "LSB") / (required(block.real(42), "sensitivity") * (block.real(47) or 1))
        )
        scale_gal = g_per_count * GAL_PER_G
    elif code in _UNITS:
        scale_gal = motion_unit(_UNITS[code]).scale
    else:
        raise InputError(tr("its unit “{unit}” is not one of acceleration or velocity.").format(unit=code))
    channel = channel_of(orientation, block.samples * scale_gal, "gal", time_step_s, vertical)
    channel = replace(channel, unit=_UNITS.get(code or 0, ""))
    peak = block.real(64)
    warnings = list(check_peak(channel, None if peak is None else peak * scale_gal, 0.001 * scale_gal))
    return without_offset(channel) if code == _COUNTS else channel, warnings


def _station(block: _Block, place: str) -> Station:
    match = re.search(r"Code:\s*(\w*)-\s*(\S+)\s+\S+\s+(.*)", block.line("statn"))
    kind = block.integer(19) or 0
    placement = (
        "structure"
        if kind in _STRUCTURE_TYPES or (place and kind == 5)
        else "unknown"
        if kind >= _ARRAY_TYPE
        else "surface"
    )
    code = match[2] if match else str(required(block.integer(8), "Statn No"))
    network, name = (match[1], match[3].strip()) if match else ("", "")
    return Station(code, *position(block.real(2), block.real(1)), name, placement, network=network)


def _start_time(block: _Block) -> datetime | None:
    year, month, day, hour, minute = (block.integer(number) for number in (40, 42, 43, 44, 45))
    if year and month and day and hour is not None and minute is not None:
        return datetime(year, month, day, hour, minute) + timedelta(seconds=block.real(30) or 0)
    return time_in(block.line("rcrd start"))
