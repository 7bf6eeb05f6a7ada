"""Text files of Chile's Centro Sismológico Nacional: one component under a few comment lines."""

from __future__ import annotations

import re

from ...files.text import fold
from ..record import Record, Station
from .accelerations import channel_of
from .common import File, Reading
from .header_values import number_after, position, required, time_in
from .sample_numbers import counted, free_numbers


def recognises(file: File) -> bool:
    return file.start.startswith("#") and "tasa_de_muestreo" in fold(file.start[:600])


def read(file: File, reading: Reading) -> list[Record]:
    lines = file.lines
    header = "\n".join(line for line in lines[:30] if line.startswith("#"))

    def word(label: str) -> str:
        return required(re.search(rf"{label}\s*:\s*(\S+)", header, re.IGNORECASE), label)[1]

    time_step_s, stream, warnings = (
        1 / required(number_after("muestreo", header), "Tasa"),
        word("Componente"),
        list[str](),
    )
    values = counted(
        free_numbers(lines[header.count("\n") + 1 :]), required(number_after("de muestras", header), "Numero"), warnings
    )
    station = Station(word("Estaci.n"), *position(number_after("Longitud", header), number_after("Latitud", header)))
    unit = required(re.search(r"Unidades\s*:(.+)", header, re.IGNORECASE), "Unidades")[1].strip()
    channel = channel_of(stream, values, unit, time_step_s)
    # "Tiempo de Origen" is the first sample, not the earthquake.
    return [
        Record(
            station,
            time_step_s,
            (channel,),
            start_time=time_in(word("Origen")),
            sensor=stream[:2],
            warnings=tuple(warnings),
        )
    ]
