"""The import job: one earthquake's station values, under Sismo's names and in its units."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, Warn, ignore, listing
from ..files.columns import LATITUDE, LONGITUDE, coordinates_in
from ..files.tables import CODE_NAMES, Table
from ..files.text import fold
from ..geometry.positions import crowded_rows
from ..language import tr
from .network import Station
from .observations import ESTIMATED
from .readings import one_place
from .site_classes import ZONE_NAMES
from .station_columns import measure_columns
from .station_lists import FELT, FELT_TYPES, INSTRUMENT, UNORIENTED, warn_of_unoriented
from .station_positions import PositionReaders, locate
from .station_statuses import read_statuses

_FELT_SIGMA_LN = 0.8  # what ShakeMap gives PGA converted from intensity

#: Each field's type, and its value in every row of the input.
Columns = Mapping[str, tuple[type, Sequence[object]]]


@dataclass(frozen=True)
class ImportedStations:
    columns: Columns
    kept_rows: Sequence[int]
    superseded: Sequence[str]  # names of the input's columns that are not to be passed on
    instruments: int
    felt_reports: int  # kept or not
    measure_fields: Sequence[str] = ()
    places: Sequence[Station] = ()  # of the strongest readings, by which the earthquake is known


def import_stations(
    table: Table,
    readers: PositionReaders,
    unit: str = "",
    include_felt: bool = False,
    warn: Warn = ignore,
    note: Warn | None = None,
) -> ImportedStations:
    """`unit` is that of accelerations whose name gives none."""
    values, replaced = measure_columns(table, unit, warn)
    types = table.texts(table.find("station_type"))
    felt = np.array([fold(text) in FELT_TYPES for text in types], dtype=bool)
    rows = _kept_rows(table, felt, include_felt, note or warn)
    stations = locate(table, table.texts(table.find(*CODE_NAMES)), table.texts(table.find(*ZONE_NAMES)), readers, warn)
    columns = _columns(table, stations, values, felt, warn)
    _check_places(table, [stations[row] for row in rows], warn)
    flags = table.texts(table.find("flag"))
    warn_of_unoriented([code for code, flag in zip(table.labels(), flags) if UNORIENTED in flag], warn)
    if unplaced := [stations[row].code for row in rows if stations[row].longitude is None]:
        warn(tr("These have no position; STATIONS can give them one: {codes}.").format(codes=listing(unplaced)))
    degrees = [each for axis in (LATITUDE, LONGITUDE) for each in coordinates_in(table.columns, axis)]
    superseded = [*columns, *replaced, *(each.column for each in degrees if not each.of_station)]
    first = np.nan_to_num(next(iter(values.values())))
    strongest = [stations[row] for row in sorted(rows, key=lambda row: -first[row])[:5]]
    return ImportedStations(columns, rows, superseded, int((~felt).sum()), int(felt.sum()), list(values), strongest)


def _kept_rows(table: Table, felt: np.ndarray, include_felt: bool, note: Warn) -> list[int]:
    rows = np.flatnonzero(~felt | include_felt).tolist()
    if not rows:
        raise InputError(
            tr("{table} holds no instrument. For felt reports, turn on INCLUDE_FELT.").format(table=table.name)
        )
    if len(rows) < len(table):
        note(tr("Felt reports were left out: {count}. INCLUDE_FELT keeps them.").format(count=felt.sum()))
    return rows


def _check_places(table: Table, stations: Sequence[Station], warn: Warn) -> None:
    placed = {station.code or row: station for row, station in enumerate(stations) if station.longitude is not None}
    places = np.array([(station.longitude, station.latitude) for station in placed.values()], dtype=float)
    count = crowded_rows(*places.T) if placed else 0
    if count > 2:  # two codes may be two networks' sensors in one hut
        warn(one_place(table, count, len(placed)))


def _columns(
    table: Table, stations: Sequence[Station], values: Mapping[str, np.ndarray], felt: np.ndarray, warn: Warn
) -> Columns:
    sigma_ln = table.numbers(table.find("sigma_ln", "pga_ln_sigma"))
    return {
        "code": (str, [station.code for station in stations]),
        "station_type": (str, np.where(felt, FELT, INSTRUMENT).tolist()),
        **{field: (float, column.tolist()) for field, column in values.items()},
        "status": (str, np.where(felt, ESTIMATED, read_statuses(table, warn)).tolist()),
        "sigma_ln": (float, np.where(felt & ~(sigma_ln > 0), _FELT_SIGMA_LN, sigma_ln).tolist()),
        "zone": (str, [station.zone for station in stations]),
        "placement": (str, _placements(table)),
        "flag": (str, _flags(table, stations, values)),
        "latitude": (float, [station.latitude for station in stations]),
        "longitude": (float, [station.longitude for station in stations]),
    }


def _flags(table: Table, stations: Sequence[Station], values: Mapping[str, np.ndarray]) -> list[str]:
    """Why a row has no value or no position."""
    flags = []
    for row, (station, flag) in enumerate(zip(stations, table.texts(table.find("flag")))):
        lacking = [f"{field}: missing" for field in values if np.isnan(values[field][row]) and field not in flag]
        flags.append("; ".join(filter(None, [flag, *lacking, "position: missing" * (station.longitude is None)])))
    return flags


def _placements(table: Table) -> list[str]:
    """II-UNAM lists sensors in buildings under their soil type."""
    pairs = zip(table.texts(table.find("placement")), table.texts(table.find("soil_type")))
    return [own or "structure" * bool(re.match("e?structur", fold(soil))) for own, soil in pairs]
