"""The SMC files of the United States Geological Survey, a channel each, in gal.

They have 11 lines of text, 48 integers, 50 reals and comments. Cells are numbered from 1. Their meanings were worked
out from real files and other programs' notes, and not checked against the USGS's own description.
"""

from __future__ import annotations

import re
from datetime import datetime, timedelta

from ...files.channels import is_vertical
from ...language import tr
from ..record import Earthquake, Record, Station
from .accelerations import channel_of, check_peak, not_acceleration
from .common import File, Reading
from .header_values import position, required, time_in
from .sample_numbers import FILM_STEP_S, counted, fixed_numbers, from_film, header_cells

_KIND = re.compile(r"\s*\d ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER)", re.I)
_TEXT_LINES, _INTEGER_LINES, _HEADER_LINES = 11, 17, 27
_NO_INTEGER, _LARGEST_REAL = -32768, 1e37
# Cells of the integers, and of the reals.
_SERIAL, _FROM_UP, _AZIMUTH, _COMMENTS, _COUNT, _PROBLEM, _STRUCTURE, _NUMBER = 8, 13, 14, 16, 17, 18, 19, 30
_RATE, _LARGEST, _SMALLEST, _HIGHPASS = 2, 30, 32, 33
#: For a bridge and a dam, the cell that is 0 if the sensor is on open ground nearby.
_PLACE_CELLS = {2: 27, 3: 28}


def recognises(file: File) -> bool:
    return _KIND.match(file.start) is not None


def read(file: File, reading: Reading) -> list[Record]:
    lines, warnings = file.lines, list[str]()
    kind = required(_KIND.match(file.start), "ACCELEROGRAM")[1].upper()
    if "ACCEL" not in kind:
        names = {"VELOCITY": tr("Velocity"), "DISPLACEMENT": tr("Displacement")}
        raise not_acceleration(names.get(kind, tr("a spectrum")))
    integers, reals = _cells(lines)
    rows = lines[_HEADER_LINES + integers.get(_COMMENTS, 0) :]
    values = counted(fixed_numbers(rows, 10), required(integers.get(_COUNT), "NPTS"), warnings)
    even = bool(reals.get(_RATE))
    time_step_s = 1 / reals[_RATE] if even else FILM_STEP_S
    name, vertical = _orientation(lines[5], integers)
    as_given = channel_of(name, values if even else values[1::2], "gal", time_step_s, vertical)
    peak_gal = max((abs(reals[cell]) for cell in (_LARGEST, _SMALLEST) if cell in reals), default=None)
    warnings += check_peak(as_given, peak_gal, 0.01)
    channel = as_given if even else channel_of(name, from_film(values), "gal", time_step_s, vertical)
    if integers.get(_PROBLEM) == 1:
        warnings.append(tr("its header flags a problem with channel {name}. Read its comments.").format(name=name))
    station, corrected = _station(lines, integers, reals), kind.startswith("CORRECTED")
    if 114 < (station.longitude or 0) < 125 and 32 < (station.latitude or 0) < 49:
        warnings.append(tr("its longitude is east. If the station is in the United States, correct it in STATIONS."))
    return [
        Record(
            station,
            time_step_s,
            (channel,),
            _earthquake(lines[3], reals),
            _start(integers),
            # The name is all that tells apart the sensors of one recorder in a structure.
            sensor=f"{'V2' if corrected else 'V1'} {integers.get(_SERIAL, '')} {station.name}",
            corrected=corrected,
            highpass_hz=reals[_HIGHPASS] if corrected and 0 < reals.get(_HIGHPASS, 0) < 5 else None,
            warnings=tuple(warnings),
        )
    ]


def _cells(lines: list[str]) -> tuple[dict[int, int], dict[int, float]]:
    """Those that are defined."""
    integers = header_cells(lines[_TEXT_LINES:_INTEGER_LINES], 10, 48)
    numbers = header_cells(lines[_INTEGER_LINES:_HEADER_LINES], 15, 50)
    reals = {cell: float(value) for cell, value in enumerate(numbers, 1) if abs(value) < _LARGEST_REAL}
    # Some files leave out the sign of one western longitude.
    if reals.get(4, 0) * reals.get(12, 0) < 0 and abs(reals[4] + reals[12]) < 10 and 60 < abs(reals[4]) < 165:
        reals[4], reals[12] = -abs(reals[4]), -abs(reals[12])
    return {cell: int(value) for cell, value in enumerate(integers, 1) if value != _NO_INTEGER}, reals


def _orientation(line: str, integers: dict[int, int]) -> tuple[str, bool]:
    written = re.search(r"(?i)component\s*=\s*(\S+)", line)
    upright = integers.get(_FROM_UP) in (0, 180)
    if written:
        return written[1], is_vertical(written[1]) or (upright and _AZIMUTH not in integers)
    return "up" if upright else str(required(integers.get(_AZIMUTH), "component")), upright


def _station(lines: list[str], integers: dict[int, int], reals: dict[int, float]) -> Station:
    name = re.sub(r"(?i)^\s*station\s*=|component\s*=.*", "", lines[5]).strip()
    code = str(integers.get(_NUMBER) or lines[2][:4].strip(" *") or name)
    structure = integers.get(_STRUCTURE, 0)
    placement = "structure" if structure and integers.get(_PLACE_CELLS.get(structure, 0)) != 0 else "surface"
    if re.search(r"(?i)down ?hole|borehole|\bdepth\b", name) and "surface" not in name.lower():
        placement = "borehole"
    place = position(reals.get(12), reals.get(11))
    return Station(required(code, "station"), *place, name, placement, network="NP")


def _earthquake(line: str, reals: dict[int, float]) -> Earthquake:
    """Its time is given to the minute."""
    match = re.match(r"\s*(\d{4})\s+(\d\d?)\s+(\d\d?)\s+(\d\d):?(\d\d)", line)
    time = time_in("{}-{:0>2}-{:0>2} {}:{}".format(*match.groups())) if match else None
    magnitude = next((reals[cell] for cell in (6, 7, 8, 9) if reals.get(cell)), None)  # Mw, Ms, ML, any other
    name = line[match.end() if match else 0 :].strip(" *")
    return Earthquake(time, magnitude, *position(reals.get(4), reals.get(3)), reals.get(5), name)


def _start(integers: dict[int, int]) -> datetime | None:
    if integers.get(2, 0) < 1900 or not all(cell in integers for cell in (3, 4, 5)):
        return None
    day, hour, minute, second, millisecond = (integers.get(cell, 0) for cell in range(3, 8))
    return datetime(integers[2], 1, 1) + timedelta(day - 1, second, 0, millisecond, minute, hour)
