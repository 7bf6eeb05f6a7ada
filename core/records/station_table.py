"""What the user's table says of the stations. Its places stand over the headers'."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePath

from ..errors import Warn, listing
from ..files.text import key
from ..language import tr
from .record import Record, Station
from .stations import apart_km, place_text

_ROUNDING_KM = 0.05


def with_listed_stations(
    records: Sequence[Record], table: Mapping[str, Station], other_files: Collection[Path], warn: Warn
) -> list[Record]:
    """A row names a record's file or its station. Rows may also name `other_files`, which the caller reads."""
    if not table:
        return list(records)
    rows, namesakes = defaultdict(list), defaultdict(set)
    for row in table.values():
        for name in {key(name).replace("\\", "/").removeprefix("./") for name in (row.code, *row.files)}:
            rows[name].append(row)
    for record in records:
        namesakes[key(record.station.code)].add(record.station)
    by_number = _rows_by_number(records, rows)
    used = {row for path in other_files for name in (path.name, path.stem) for row in rows.get(key(name), ())}
    changed, moves = [], dict[str, None]()
    for record in records:
        found = _row_of(record, rows, namesakes[key(record.station.code)], warn)
        if found is None and record.number:
            found = by_number.get(key(record.station.code))
        if found is not None:
            used.add(found)
            if (distance_km := apart_km(record.station, found) or 0) > _ROUNDING_KM:
                moves[_move(record.station, found, distance_km)] = None
            station = described_by(record.station, found)
            if record.is_plain_columns and found.files:  # they have no code of their own
                station = replace(station, code=found.code, network=found.network)
            record = replace(record, station=station)
        changed.append(record)
    if moves:
        warn(tr("STATIONS corrects the place in these headers: {moves}.").format(moves=listing(moves, 8)))
    if unused := [row.code for row in table.values() if row not in used]:
        warn(tr("These rows of STATIONS match no record: {codes}.").format(codes=listing(unused, 8)))
    return changed


def _rows_by_number(records: Sequence[Record], rows: Mapping[str, list[Station]]) -> dict[str, Station]:
    """A record's number, such as PEER's RSN, also names its station, unless that station's rows disagree."""
    found: dict[str, list[Station]] = defaultdict(list)
    for record in records:
        if record.number:
            found[key(record.station.code)] += rows.get(key(record.number), [])
    return {
        code: listed[0]
        for code, listed in found.items()
        if len({replace(row, code="", name="", files=()) for row in listed}) == 1
    }


def _row_of(record: Record, rows: Mapping[str, list[Station]], namesakes: set[Station], warn: Warn) -> Station | None:
    station = record.station
    own = [name for file in map(PurePath, record.files) for name in (*_endings(file), file.stem)]
    own += [record.number, f"{station.network}.{station.code}"]
    found = next((rows[key(name)] for name in own if key(name) in rows and key(name) != key(station.code)), None)
    if found is None:
        found = rows.get(key(station.code)) or rows.get(key(station.name), [])
        found = [row for row in found if _is_meant(row, station, namesakes)]
    if len(set(found)) > 1 and any(apart_km(station, row) is None for row in found):
        warn(tr("STATIONS has several rows for {code}, so none was used. Keep one.").format(code=station.code))
        return None
    return min(found, key=lambda row: apart_km(station, row) or 0, default=None)


def _endings(file: PurePath) -> list[str]:
    """The longest first. A table may leave out the archive or the folders that hold a file."""
    return ["/".join(file.parts[first:]) for first in range(len(file.parts))]


def _is_meant(row: Station, station: Station, namesakes: set[Station]) -> bool:
    """A row with no network, for a code that two networks use, is of the station nearer to its place."""
    if not station.network:
        return True
    if row.network:
        return key(row.network) == key(station.network)
    own_km = apart_km(row, station)
    others_km = [apart_km(row, other) for other in namesakes if other.network not in ("", station.network)]
    return all(own_km is not None and own_km < (math.inf if km is None else km) for km in others_km)


def described_by(station: Station, row: Station) -> Station:
    """With the place, class and Vs30 that the row gives, in place of its own."""
    placed = station if row.longitude is None else row
    return replace(
        station,
        longitude=placed.longitude,
        latitude=placed.latitude,
        site_class=row.site_class or station.site_class,
        vs30_ms=row.vs30_ms or station.vs30_ms,
    )


def _move(station: Station, row: Station, distance_km: float) -> str:
    return tr("{code} from {header} to {table} ({distance:.1f} km)").format(
        code=station.code, header=place_text(station), table=place_text(row), distance=distance_km
    )
