"""The DYNA ASCII files of the Engineering Strong Motion database, also used by ITACA 2 and later, and by AFAD."""

from __future__ import annotations

import re
from datetime import datetime

from ...files.text import fold
from ...files.unit_spellings import ACCELERATION
from ..record import Earthquake, Record, Station
from . import headed_table
from .accelerations import channel_of, check_peak, not_acceleration
from .common import File, Reading
from .header_values import first_number, labelled, position, required, time_in
from .sample_numbers import counted, free_numbers


def recognises(file: File) -> bool:
    return file.start.startswith("EVENT_NAME") and "EVENT_" in file.start[10:200]


def read(file: File, reading: Reading) -> list[Record]:
    lines, warnings = file.lines, list[str]()
    length = next((index for index, line in enumerate(lines) if re.match(r"\s*[-+.\d]", line)), len(lines))
    header = labelled(lines[:length])

    def number(label: str) -> float | None:
        return first_number(header.get(label, ""))

    kind = required(header.get("data_type"), "DATA_TYPE")
    if "acceleration" not in fold(kind) or "spectr" in fold(kind):
        raise not_acceleration(kind)
    time_step_s, stream = (
        required(number("sampling_interval_s"), "SAMPLING_INTERVAL_S"),
        required(header.get("stream"), "STREAM"),
    )
    values = counted(free_numbers(lines[length:]), required(number("ndata"), "NDATA"), warnings)
    channel = channel_of(stream, values, required(header.get("units"), "UNITS"), time_step_s, quantity=ACCELERATION)
    warnings += check_peak(channel, number("pga_cm_s_2"), 0.002)
    station = Station(
        required(header.get("station_code"), "STATION_CODE"),
        *position(number("station_longitude_degree"), number("station_latitude_degree")),
        header.get("station_name", "").replace("None", ""),
        "borehole" if (number("sensor_depth_m") or 0) > 5 else "surface",
        header.get("site_classification_ec8", "")[:1],
        number("vs30_m_s"),
        header.get("network", ""),
    )
    earthquake = Earthquake(
        time_in(f"{header.get('event_date_yyyymmdd')} {header.get('event_time_hhmmss', '').zfill(6)}"),
        number("magnitude_w") or number("magnitude_l"),
        *position(number("event_longitude_degree"), number("event_latitude_degree")),
        number("event_depth_km"),
    )
    highpass_hz = number("low_cut_frequency_hz") or None
    return [
        Record(
            station,
            time_step_s,
            (channel,),
            earthquake,
            _time(header.get("date_time_first_sample_yyyymmdd_hhmmss", "")),
            sensor=" ".join(filter(None, [stream[:2], header.get("location"), "" if highpass_hz else "unprocessed"])),
            corrected=highpass_hz is not None,
            highpass_hz=highpass_hz,
            warnings=tuple(warnings),
        )
    ]


def _time(text: str) -> datetime | None:
    """Where the year comes last the day comes first, as in AFAD's other files."""
    return headed_table.utc_time(text) or time_in(text)
