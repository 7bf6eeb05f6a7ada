"""Mexico's Archivo Estándar de Aceleración (ASA) 2.0, as written by CIRES and II-UNAM."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ...files.channels import is_vertical
from ...files.text import fold
from ...files.unit_spellings import ACCELERATION
from ...language import tr
from ..record import Channel, Record, Station
from .accelerations import check_peak, unit_of_quantity
from .asa_header import Header, time_of_day
from .common import File, Reading
from .header_values import first_number, required
from .truncation import count_warning, too_few_samples

# Published files fall up to about 3 % short of their header and are otherwise whole.
_MOST_MISSING_SAMPLES = 0.05


def recognises(file: File) -> bool:
    return "archivo_estandar_de_aceleraci" in fold(file.start[:2000])


def read(file: File, reading: Reading) -> list[Record]:
    """A record for each sensor of the file."""
    lines = file.text.rstrip().split("\n")
    marker, first_row = _find_data(lines)
    header = Header(lines[:marker])
    if first_number(header.text("version_del_formato")) not in (None, 2.0):
        raise InputError(
            tr("it is ASA version {version}, and only 2.0 is read.").format(version=header.text("version_del_formato"))
        )
    orientations = _orientations(header)
    unit = unit_of_quantity(header.text("unidades_de_los_datos"), ACCELERATION)
    samples_gal = _samples(lines, first_row, len(orientations), _field_width(header)) * unit.scale
    channels = [
        Channel(orientation, is_vertical(orientation), values_gal, unit=unit.symbol)
        for orientation, values_gal in zip(orientations, samples_gal)
    ]
    time_step_s = _time_step_s(header, len(channels), samples_gal.shape[1])
    warnings = [
        *_check_length(header, channels, time_step_s),
        *_check_peaks(header, channels),
        *_check_headings(lines[first_row - 2].split(), channels),
        *_check_description(header, len(channels), time_step_s),
    ]
    station = Station(
        header.text("clave_de_la_estacion"),
        *header.position("coordenadas_de_la_estacion"),
        header.text("nombre_de_la_estacion"),
        header.placement() if len(channels) <= 3 else "unknown",
    )
    sensors = [tuple(channels[start : start + 3]) for start in range(0, len(channels), 3)]
    return [Record(station, time_step_s, sensor, header.earthquake(), warnings=tuple(warnings)) for sensor in sensors]


def _find_data(lines: list[str]) -> tuple[int, int]:
    """The lines of the data section's marker and of its first row, which follows the second ruler."""
    for marker, line in enumerate(lines[:1000]):
        if re.fullmatch(r"datos_de_aceleraci\w{0,6}n", fold(line)):
            rulers = [index for index in range(marker, min(marker + 20, len(lines))) if "-----+" in lines[index]]
            if len(rulers) >= 2 and rulers[1] + 2 < len(lines):
                return marker, rulers[1] + 1
    required(any(fold(line).startswith("versi") for line in lines[:100]) or None, "VERSION DEL FORMATO")
    raise InputError(tr("it is truncated: no samples follow a “DATOS DE ACELERACION” marker. Download it again."))


def _orientations(header: Header) -> list[str]:
    orientations = [part.rstrip("; ") for part in header.per_channel("orientacion") if part]
    if not orientations:
        raise InputError(tr("its header declares no channel orientation, so the vertical cannot be told."))
    if not header.text("clave_de_la_estacion"):
        raise InputError(tr("its header has no station code. Fill in “CLAVE DE LA ESTACION”."))
    return orientations


def _field_width(header: Header) -> int:
    match = re.search(r"[FEG]([1-9]\d?)\.\d+", header.text("formato_datos").upper())
    return int(match[1]) if match else 10  # the standard's width


def _samples(lines: list[str], first_row: int, channels: int, width: int) -> np.ndarray:
    """The (channels, samples) values. They are cut by position because large ones touch."""
    rows = list(map(str.rstrip, lines[first_row:]))
    length = channels * width
    if len(rows[-1]) < length == len(rows[0]):
        raise InputError(tr("it is truncated in the middle of line {line}. Download it again.").format(line=len(lines)))
    if set(map(len, rows)) == {length}:
        try:
            values = np.frombuffer("".join(rows).encode("ascii"), dtype=f"S{width}").astype(float)
        except ValueError:
            values = np.array([np.nan])
        if np.isfinite(values).all():
            return values.reshape(-1, channels).T
    numbered = enumerate(rows, first_row + 1)
    return np.array([_row(row, line, channels, width) for line, row in numbered if row]).T


def _row(row: str, line: int, channels: int, width: int) -> list[float]:
    """One row of a file that is not regular throughout."""
    by_position = [row[start : start + width] for start in range(0, len(row), width)]
    fields = by_position if len(row) == channels * width else row.split()
    try:
        values = [float(field) for field in fields]
    except ValueError:
        values = []
    if len(values) != channels or not all(map(math.isfinite, values)):
        raise InputError(
            tr("line {line} does not hold {count} numbers: “{text}”. Download the file again.").format(
                line=line, count=channels, text=row[:80]
            )
        )
    return values


def _time_step_s(header: Header, channels: int, samples: int) -> float:
    """The declared interval, or the inverse of the declared rate where that fits the duration better."""
    intervals = {step for step in header.numbers("intervalo_de_muestreo", channels) if step and step > 0}
    inverses = {1 / rate for rate in header.numbers("vel_de_muestreo", channels) if rate and rate > 0}
    if len(intervals) > 1:
        raise InputError(tr("its channels have different sampling intervals, which one table of rows cannot hold."))
    steps = [*intervals, *sorted(inverses)]
    if not steps:
        raise InputError(tr("its header gives neither a sampling interval nor a sampling rate."))
    duration_s = header.numbers("duracion_del_registro", 1)[0]
    declared = header.numbers("num_total_de_muestras", 1)[0] or samples
    return min(steps, key=lambda step: abs(step * declared - duration_s)) if duration_s else steps[0]


def _check_length(header: Header, channels: list[Channel], time_step_s: float) -> Iterator[str]:
    found = len(channels[0].acceleration_gal)
    duration_s = header.numbers("duracion_del_registro", 1)[0]
    counts = [count for count in header.numbers("num_total_de_muestras", len(channels)) if count]
    declared = round(max(counts, default=(duration_s or 0) / time_step_s)) or found
    last_peak = max(sample or 0 for sample in header.numbers(r"acel_max\w*muestra", len(channels)))
    if found < declared * (1 - _MOST_MISSING_SAMPLES) or found < min(last_peak, declared):
        raise too_few_samples(found, declared)
    if found != declared:
        yield count_warning(found, declared)
    elif duration_s and not math.isclose(duration_s, found * time_step_s, rel_tol=0.01):
        yield tr("the header declares a length of {declared:g} s and the data span {found:g} s.").format(
            declared=duration_s, found=found * time_step_s
        )


def _check_peaks(header: Header, channels: list[Channel]) -> Iterator[str]:
    for channel, declared_gal in zip(channels, header.numbers("acel_max_gal", len(channels))):
        yield from check_peak(channel, declared_gal, 0.011)  # some headers round to two decimals


def _check_headings(headings: list[str], channels: list[Channel]) -> Iterator[str]:
    declared = [channel.orientation for channel in channels]
    if (
        len(headings) == len(declared)
        and [each.rstrip(";") for each in headings] != declared
        and not headings[0].upper().startswith("CANAL")
    ):
        yield tr(
            "the header declares channels {declared} and the data columns are headed {found}; the header was used."
        ).format(declared="/".join(declared), found="/".join(headings))


def _check_description(header: Header, channels: int, time_step_s: float) -> Iterator[str]:
    count = first_number(header.text("numero_de_canales"))
    if count and count != channels:
        yield tr("the header declares {declared:g} channels and the data hold {found}.").format(
            declared=count, found=channels
        )
    rate, interval_s = header.numbers("vel_de_muestreo", 1)[0], header.numbers("intervalo_de_muestreo", 1)[0]
    if rate and interval_s and not math.isclose(rate * interval_s, 1, rel_tol=0.01):
        yield tr(
            "the header declares {rate:g} samples a second but an interval of {interval:g} s; {used:g} s was used."
        ).format(rate=rate, interval=interval_s, used=time_step_s)
    times = header.text("hora_de_la_primera"), header.text("hora_epicentro")
    start, origin = map(time_of_day, times)
    if start is not None and origin is not None and 1800 < (start - origin).seconds < 86400 - 1800:
        yield tr("the first sample is timed {start} and the earthquake {origin}; one may be in local time.").format(
            start=times[0], origin=times[1]
        )
    quality = header.text("calidad_del_acelerograma")
    if re.search("incompleto|falta|glitch|dudos|saturad", fold(quality)):
        yield tr("the network's quality note reads: {note}").format(note=quality)
    if channels > 3:
        yield tr("it holds several sensors, a row each. Keep only the one at the surface before mapping.")
