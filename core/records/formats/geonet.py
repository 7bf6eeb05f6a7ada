"""The Volume 1 and Volume 2 files, V1A and V2A, of New Zealand's GeoNet.

Each of three components has 16 lines of text, 40 integers and 60 reals, and then acceleration, velocity and
displacement. Cells are numbered from 1, as in GNS Science's description of the format (Cousins, 2008).
"""

from __future__ import annotations

import math
import re
from datetime import datetime, timedelta

import numpy as np

from ..record import Earthquake, Record, Station
from .accelerations import channel_of, check_peak, three_channels
from .common import File, Reading
from .header_values import number_after, position, required
from .sample_numbers import counted, fixed_numbers, header_cells

_TITLE = r"(?:un)?corrected accelerogram"
_TEXT_LINES, _HEADER_LINES, _PER_LINE, _WIDTH = 16, 26, 10, 8
_ANGLE = r"(\d+)\s+(\d+)\s+(\d+(?:\.\d*)?)\s*"


def recognises(file: File) -> bool:
    return re.match(rf"(?i)\s*{_TITLE}.*\n\s*Site\s", file.start) is not None


def read(file: File, reading: Reading) -> list[Record]:
    lines = file.lines
    starts = [index for index, line in enumerate(lines) if line[:1].isalpha() and re.match(f"(?i){_TITLE}", line)]
    records = [_component(lines[start:end]) for start, end in zip(starts, [*starts[1:], None])]
    return three_channels(records)


def _component(lines: list[str]) -> Record:
    text, warnings = "\n".join(lines[:_TEXT_LINES]), list[str]()
    orientation = required(re.search(r"(?mi)^Component\s+(\S+)", text), "Component")[1]
    cells = [0.0, *header_cells(lines[_TEXT_LINES:_HEADER_LINES], _WIDTH, 100)]
    count, time_step_s = int(cells[34]), float(cells[40 + 26])
    rows = lines[_HEADER_LINES : _HEADER_LINES + math.ceil(count / _PER_LINE)]
    values = counted(fixed_numbers(rows, _WIDTH)[:count], count, warnings)
    peak_mms2 = number_after(r"Acceleration:\s*peak", text)
    channel = channel_of(orientation, values * _scale(values, text, peak_mms2), "mm/s2", time_step_s)
    warnings += check_peak(channel, None if peak_mms2 is None else peak_mms2 / 10, 0.011)
    corrected = lines[0].lower().startswith("corrected")
    start = _time(cells[9], cells[10], cells[19], cells[20], cells[39], cells[40] / 1000)
    location = re.search(r"\d_[A-Z0-9]+_(\w\w)\b", lines[0])
    return Record(
        Station(lines[1].split()[1], *_position(lines[1]), lines[2].strip(), network="NZ"),
        time_step_s,
        (channel,),
        _earthquake(text, cells),
        start and start - timedelta(seconds=cells[32] * time_step_s),  # the filter's pad comes before the buffer
        sensor=f"{'V2' if corrected else 'V1'} {location[1] if location else ''}".strip(),
        corrected=corrected,
        highpass_hz=number_after(r"transition bands? (?:are|is)\s*[\d.]+\s*-", text),
        warnings=tuple(warnings),
    )


def _scale(values: np.ndarray, text: str, peak_mms2: float | None) -> float:
    """Volume 1 states the size of its readings. It does not apply if they reach the header's peak as they are."""
    size = number_after("readings in units of", text) or 1.0
    return 1.0 if peak_mms2 and math.isclose(np.abs(values).max(), abs(peak_mms2), rel_tol=0.005) else size


def _earthquake(text: str, cells: list[float]) -> Earthquake:
    found = re.search(r"(?mi)^Epicentre.*", text)
    line = found[0] if found else ""
    return Earthquake(
        _time(cells[1], cells[2], cells[3], cells[4], cells[5], cells[6] / 10),
        number_after(r"\bMw", line) or number_after(r"\bM[A-Z]?", line) or None,
        *_position(line),
        number_after("Depth", line),
    )


def _position(line: str) -> tuple[float | None, float | None]:
    match = re.search(rf"{_ANGLE}([NS])\s+{_ANGLE}([EW])", line)
    if match is None:
        return None, None
    latitude, longitude = (
        round(sum(float(match[first + step]) / 60**step for step in range(3)), 5) for first in (1, 5)
    )
    return position(longitude if match[8] == "E" else -longitude, latitude if match[4] == "N" else -latitude)


def _time(year: float, month: float, day: float, hour: float, minute: float, second: float) -> datetime | None:
    try:
        return datetime(int(year), int(month), int(day)) + timedelta(hours=hour, minutes=minute, seconds=second)
    except ValueError:
        return None  # zeros, from an instrument with no clock
