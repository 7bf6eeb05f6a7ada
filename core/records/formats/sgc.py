"""The ``.anc`` files of the Servicio Geológico Colombiano. They give no peak, and no time for the first sample."""

from __future__ import annotations

import re

from ...files.text import fold
from ..record import Earthquake, Record, Station
from . import headed_table
from .accelerations import without_offset
from .common import File, Reading
from .headed_table import Header
from .header_values import number_after, required


def recognises(file: File) -> bool:
    start = fold(file.start[:1500])
    return "digo_de_la_estaci" in start and "intervalo_de_muestreo" in start and "del_evento" in start


def read(file: File, reading: Reading) -> list[Record]:
    (header, rows), warnings = headed_table.split(file.lines), list[str]()
    time_step_s = required(header.number("intervalo_de_muestreo"), "INTERVALO DE MUESTREO")
    channels = headed_table.channels_of(
        rows,
        header.lines[-1].split(),
        required(header.text("unidades"), "UNIDADES"),
        time_step_s,
        required(header.number("n.?mero_de_datos"), "NUMERO DE DATOS"),
        warnings,
    )
    if "no_removida" in fold(header.text("correcci")):
        channels = tuple(map(without_offset, channels))
    station = Station(
        required(header.text("c.?digo_de_la_estaci"), "CODIGO DE LA ESTACION"),
        *header.place("longitud_de_la_estaci", "latitud_de_la_estaci"),
        name=re.split(r"(?i)\s*geol\w*:", header.text("estaci"))[0],
        network="CM",
    )
    return [Record(station, time_step_s, channels, _earthquake(header), warnings=tuple(warnings))]


def _earthquake(header: Header) -> Earthquake:
    """A line under the title has its region, its time in UTC and its magnitude."""
    found = re.search(r"(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{4}).*", "\n".join(header.lines[:4]))
    line = found[0] if found else ""
    return Earthquake(
        headed_table.utc_time(line),
        number_after(r"\bM[A-Z_]{0,4}", line),
        *header.place("longitud_del_evento", "latitud_del_evento"),
        header.number("profundidad"),
    )
