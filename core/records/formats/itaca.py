"""ITACA's older ``.acc`` files. The ``.metadata`` table beside them, if any, gives the places."""

from __future__ import annotations

import csv
import re

from ...files.unit_spellings import ACCELERATION
from ...language import tr
from ..record import Earthquake, Record, Station
from .accelerations import channel_of, check_peak, not_acceleration
from .common import File, Reading
from .header_values import first_number, labelled, position, required, time_in
from .sample_numbers import counted, free_numbers


def recognises(file: File) -> bool:
    return file.start.startswith(("Event Date & Time", "Per(s)"))


def read(file: File, reading: Reading) -> list[Record]:
    if file.start.startswith("Per(s)"):
        raise not_acceleration(tr("response spectra"))
    lines, warnings = file.lines, list[str]()
    length = required(
        next((index for index, line in enumerate(lines[:20]) if "series in" in line), None), "time series"
    )
    if not lines[length].lower().startswith("accel"):
        raise not_acceleration(lines[length].split()[0])
    header, metadata = labelled(lines[:length]), _metadata(file)

    def number(label: str) -> float | None:
        return first_number(header.get(label) or metadata.get(label) or "")

    time_step_s = required(number("time_increment_s"), "Time Increment")
    values = counted(free_numbers(lines[length + 1 :]), required(number("number_of_data"), "Number of Data"), warnings)
    channel = channel_of(
        required(header.get("orientation"), "Orientation"),
        values,
        lines[length].partition("series in")[2],
        time_step_s,
        quantity=ACCELERATION,
    )
    peak_ms2, highpass_hz = number("pga_m_s_s"), number("filter_cut_off_frequency_hz")
    warnings += check_peak(channel, None if peak_ms2 is None else 100 * peak_ms2, 0.002)
    code, _, name = required(header.get("station_code_name"), "Station Code").partition("/")
    place = position(number("station.longitude"), number("station.latitude"))
    epicentre = position(number("event.longitude"), number("event.latitude"))
    return [
        Record(
            Station(
                code.strip(),
                *place,
                name.strip(),
                site_class=metadata.get("station.ec8", ""),
                vs30_ms=number("station.vs30"),
            ),
            time_step_s,
            (channel,),
            Earthquake(
                time_in(header["event_date_time"]),
                number("event.pref_mag"),
                *epicentre,
                number("event.focaldepth"),
            ),
            sensor="" if highpass_hz else "unprocessed",
            corrected=bool(highpass_hz),
            highpass_hz=highpass_hz or None,
            warnings=tuple(warnings),
        )
    ]


def _metadata(file: File) -> dict[str, str]:
    text = file.beside(re.split(r"[_.]", file.path.name)[0] + ".metadata")
    return next(csv.DictReader(text.splitlines()), {})
