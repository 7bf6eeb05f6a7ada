"""The text files of Peru's CISMID. Their numbered sections describe the station, the earthquake and the record."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

from ...files.units import motion_unit
from ...language import tr
from ..record import Earthquake, Record, Station
from . import headed_table
from .accelerations import check_peak
from .common import File, Reading
from .headed_table import Header
from .header_values import required

_SECTION = re.compile(r"\s*\d\.\s+[^\W\d]")
_PERU_OFFSET_H = -5
_SUMMER_TIME_YEARS = (1986, 1987, 1990, 1994)  # from January to March


def recognises(file: File) -> bool:
    start = file.start[:3000]
    return bool(
        re.search(r"(?im)^\s*1\.\s+INFORMA.*(STATION|ESTACI)", start) and re.search(r"(?im)^\s*2\.\s+INFORMA", start)
    )


def read(file: File, reading: Reading) -> list[Record]:
    (header, rows), warnings = headed_table.split(file.lines), list[str]()
    starts = [index for index, line in enumerate(header.lines) if _SECTION.match(line)]
    required(starts[2:] or None, "3. INFORMATION ABOUT THE RECORD")
    site, source, record = (Header(header.lines[start:end]) for start, end in zip(starts, [*starts[1:3], None]))
    time_step_s = 1 / required(header.number("sampling_freq|frecuencia_de_muestreo"), "SAMPLING FREQUENCY")
    unit = required(record.text("data_units|unidad"), "DATA UNITS")
    count = required(record.number("number_of|numero_de"), "NUMBER OF SAMPLES")
    channels = headed_table.channels_of(rows, header.lines[-1].split(), unit, time_step_s, count, warnings)
    for channel, peak in zip(channels, record.numbers("maximum_acc|aceleracion(es)?_maxima|maxima_acel")):
        warnings += check_peak(channel, peak * motion_unit(unit).scale, 0.01)
    day = source.text("date|fecha")
    origin = _time(day, *source.labelled("origin_time|hora|tiempo"), warnings)
    start = _time(day, *record.labelled("record_time|hora|tiempo"), warnings)
    if origin and start:  # it has no date of its own, and midnight may lie between them
        start += timedelta(days=round((origin - start) / timedelta(days=1)))
    name = site.text("station_name|nombre")
    station = Station(
        required(site.text("station_code|codigo") or name, "STATION CODE"), *site.place("longitud", "latitud"), name
    )
    earthquake = Earthquake(
        origin, source.number("magnitud"), *source.place("longitud", "latitud"), source.number("depth|profundidad")
    )
    return [Record(station, time_step_s, channels, earthquake, start, warnings=tuple(warnings))]


def _time(day: str, label: str, clock: str, warnings: list[str]) -> datetime | None:
    time, written = headed_table.utc_time(f"{day} {clock}"), f"{label} {clock}".lower()
    local = re.search(r"local|(utc|gmt) ?[-_] ?0?5", written)
    if time is None or (not local and re.search("utc|gmt", written)):
        return time
    if not local:
        warnings.append(tr("its times name no zone, and were taken as {zone}.").format(zone="UTC-5"))
    return time - timedelta(hours=_PERU_OFFSET_H + (time.year in _SUMMER_TIME_YEARS and time.month <= 3))
