"""California's CSMIP Volume 1 and Volume 2 files, and the Volume 1 files of Chile's RENADIC."""

from __future__ import annotations

import math
import re
from datetime import datetime, timedelta

import numpy as np

from ...errors import InputError
from ...files.unit_spellings import ACCELERATION
from ...files.units import GAL_PER_G
from ...language import tr
from ..record import Earthquake, Record, Station
from .accelerations import channel_of, check_peak, not_acceleration
from .common import File, Reading
from .header_values import lettered_position, number_after, required, time_in
from .sample_numbers import counted, fixed_numbers
from .truncation import too_few_channels

_ZONE_HOURS = {"PST": 8, "PDT": 7, "MST": 7, "MDT": 6}
_DATA_LINE = re.compile(r"\s*(\d+)\s+(?:POINTS OF ACCEL DATA|ACCELEROGRAM POINTS)")
# A Volume 1 block has 13 lines of text, 7 of integers and 7 of reals.
_VOLUME_1_HEADER_LINES = 27


def recognises(file: File) -> bool:
    return re.match(r"\s*((un)?corrected accelerogram|response and fourier)", file.start, re.IGNORECASE) is not None


def read(file: File, reading: Reading) -> list[Record]:
    if file.start.lstrip().upper().startswith("RESPONSE"):
        raise not_acceleration(tr("response spectra"))
    blocks = [block.strip("\n").split("\n") for block in re.split(r"(?m)^/&.*$", file.text) if block.strip()]
    records = [_block(block) for block in blocks]
    declared = re.search(r"\(\s*(\d+)\s+CHNS OF", file.start.upper())
    if declared and 1 < len(records) < min(int(declared[1]), 3):
        raise too_few_channels(len(records), int(declared[1]))
    return records


def _block(lines: list[str]) -> Record:
    corrected = lines[0].lstrip().upper().startswith("CORRECTED")
    text_lines = lines[1:25] if corrected else lines[:13]
    header, warnings = "\n".join(text_lines).upper(), list[str]()
    orientation, place = _orientation(required(re.search(r"(?m)^CHAN\s*\d+:(.*)", header), "CHAN")[1])
    values, unit, time_step_s = _samples(lines, header, warnings)
    channel = channel_of(orientation, values, unit, time_step_s, quantity=ACCELERATION)
    if corrected:
        warnings += check_peak(channel, number_after("PEAK ACCELERATION", header), 0.002)
    elif (peak_g := number_after("MAX", header)) is not None:
        warnings += check_peak(channel, peak_g * GAL_PER_G, 0.001 * GAL_PER_G)
    corners = re.search(r"(?:PTS|RAMPS) AT\s*(?:[\d.]+\s*-)?\s*([\d.]+)", header)
    return Record(
        _station(text_lines, header, place),
        time_step_s,
        (channel,),
        _earthquake(header, text_lines),
        _time(r"(?:START|TRIGGER) TIME", header),
        sensor=f"{'V2' if corrected else 'V1'} {place}".strip(),
        corrected=corrected,
        highpass_hz=float(corners[1]) if corners else None,
        warnings=tuple(warnings),
    )


def _orientation(text: str) -> tuple[str, str]:
    """The direction, and where the sensor is if the station has several."""
    match = required(re.match(r"\s*(\d+(?=\s*DEG)|\S+)(?:\s*DEG)?(.*)", text), "CHAN")
    return match[1], " ".join(re.sub(r"\(.*?\)|LOCATION:", "", match[2]).split())


def _samples(lines: list[str], header: str, warnings: list[str]) -> tuple[np.ndarray, str, float]:
    """Values, their unit and their time step."""
    for index, line in enumerate(map(str.upper, lines[:60])):
        if match := _DATA_LINE.match(line):
            layout = re.search(r"\((\d+)[FE](\d+)\.", line)
            per_line, width = map(int, layout.groups()) if layout else (8, 10)
            rows = lines[index + 1 : index + 1 + math.ceil(int(match[1]) / per_line)]
            unit = required(re.search(r"(?:UNITS OF|UNITS:|, IN)(.+?)(?:\. |\.$|FORMAT|\(\d+[FE]|$)", line), "UNITS")[1]
            time_step_s = number_after("SPACED AT", line) or 1 / required(number_after("POINTS AT", line), "PTS/SEC")
            return counted(fixed_numbers(rows, width), int(match[1]), warnings), unit, time_step_s
    unit = required(re.search(r"ARE SEC AND (.+?)(?:\. |\.?\n|  |$)", header), "UNITS")[1]
    pairs = fixed_numbers(lines[_VOLUME_1_HEADER_LINES:], 7)
    count = len(counted(pairs[1::2], required(number_after("NO. OF POINTS", header), "NO. OF POINTS"), warnings))
    values, time_step_s = _evenly(pairs[0 : 2 * count : 2], pairs[1 : 2 * count : 2], warnings)
    return values, unit, time_step_s


def _evenly(times_s: np.ndarray, values: np.ndarray, warnings: list[str]) -> tuple[np.ndarray, float]:
    """Film was digitised at uneven times. Those are resampled, as finely as they were taken."""
    time_step_s = float(times_s[-1] - times_s[0]) / (len(times_s) - 1)
    if (
        np.abs(times_s - times_s[0] - time_step_s * np.arange(len(times_s))).max() < 0.00075
    ):  # times have three decimals
        return values, round(time_step_s, 6)
    if (np.diff(times_s) < 0).any():
        raise InputError(tr("its times run backwards."))
    warnings.append(tr("its uneven samples were interpolated to 0.005 s."))
    return np.interp(np.arange(0, times_s[-1], 0.005), times_s, values), 0.005


def _station(lines: list[str], header: str, place: str) -> Station:
    row = required(
        next((index for index, line in enumerate(lines[:-1]) if line.upper().startswith("STATION")), None), "STATION"
    )
    name = re.split(r"\s{3,}|\s+S/N", lines[row + 1].strip())[0]
    code = re.match(r"STATION (?:NO|ID)\.\s{0,3}(\w+)\s", lines[row].upper())
    structure = re.search(r"FLOOR|ROOF|BLDG|STORY|DECK|CREST|BASEMENT|ABUT|PIER", f"{place} {name.upper()}")
    placement = "borehole" if "DEPTH" in place else "structure" if structure and "FREE" not in place else "surface"
    return Station(code[1] if code else name, *lettered_position(lines[row].upper()), name, placement)


def _earthquake(header: str, lines: list[str]) -> Earthquake:
    source = re.search(r"(?m)^HYPOCENTER.*", header)
    text = source[0] if source else ""
    magnitude = number_after("MW", text) or number_after("M[LS]", text) or None
    if "RENADIC" in header:  # its origin times come from each instrument's own clock
        return Earthquake(magnitude=magnitude, name=lines[1].strip())
    return Earthquake(
        _time(r"ORIGIN(?:\(\w+\))?", header), magnitude, *lettered_position(text), number_after(r"\bH", text)
    )


def _time(label: str, header: str) -> datetime | None:
    match = re.search(rf"{label}:(.*?)(UTC|GMT|[PM][SD]T)", header)
    time = time_in(match[1]) if match else None
    return time + timedelta(hours=_ZONE_HOURS.get(match[2], 0)) if time and match else None
