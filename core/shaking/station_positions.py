"""Positions for rows that name a station: their own, or those of a station table."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import Warn
from ..files.tables import CODE_NAMES, Table
from ..files.text import key
from ..geometry.positions import STATION_ONLY, Points, degrees_from_columns
from ..language import tr
from .network import Station, read_network
from .site_classes import ZONE_NAMES

#: Gives None where there are no positions to read.
ReadPoints = Callable[[], "Points | None"]


@dataclass(frozen=True)
class PositionReaders:
    """Read on demand: a table's own coordinates may be its earthquakes', and a fault in those must stop nothing."""

    own: ReadPoints  # a position for each row of the table
    station_table: ReadPoints


def locate(
    table: Table, codes: Sequence[str], zones: Sequence[str], readers: PositionReaders, warn: Warn
) -> list[Station]:
    """A station for each row."""
    stations = _stations(table, codes, zones, readers.own)
    listed = readers.station_table()
    known = _built_in(stations, warn) if listed is None else _listed(listed)
    by_code = {
        key(station.code): station for station in (*known, *(own for own in stations if own.longitude is not None))
    }
    zone_by_code = {key(station.code): station.zone for station in known}
    return [
        replace(
            by_code.get(key(own.code), own) if own.longitude is None and own.code else own,
            code=own.code,
            zone=own.zone or zone_by_code.get(key(own.code), ""),
        )
        for own in stations
    ]


def _listed(points: Points) -> Sequence[Station]:
    table = points.table
    codes, zones = table.texts(table.require(*CODE_NAMES)), table.texts(table.find(*ZONE_NAMES))
    return _stations(table, codes, zones, lambda: points)


def _built_in(stations: Sequence[Station], warn: Warn) -> Sequence[Station]:
    """Mexico City's network, if no station has a position and most codes are that network's."""
    if any(station.longitude is not None for station in stations):
        return ()
    if not are_mexico_citys({station.code for station in stations}):
        return ()
    warn(tr("The codes are those of Mexico City's network, whose positions and zones were used."))
    return read_network().stations


def are_mexico_citys(codes: Collection[str]) -> bool:
    return len({key(station.code) for station in read_network().stations} & set(map(key, codes))) > len(codes) / 2


def _stations(table: Table, codes: Sequence[str], zones: Sequence[str], read_points: ReadPoints) -> list[Station]:
    points = degrees_from_columns(table, STATION_ONLY) or read_points()
    places = np.full((2, len(table)), np.nan) if points is None else np.array([points.longitude, points.latitude])
    unknown = np.isnan(places).any(axis=0) | (places == 0).all(axis=0)
    return [
        Station(code, zone, None, None) if lacking else Station(code, zone, x, y)
        for code, zone, lacking, x, y in zip(codes, zones, unknown, *places.tolist())
    ]
