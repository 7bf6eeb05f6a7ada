"""Which records are of one station: those that share its network, code and place."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from ..errors import Warn, listing
from ..files.text import key
from ..geometry import sphere
from ..language import tr
from .record import Earthquake, Record, Station

_SAME_PLACE_KM = 0.3  # headers of different years place one station this far apart
_ROUNDED_PLACE_KM = 1.0  # for a position in hundredths of a degree
#: What a sensor's name says of the version or the instrument, and not of where it is.
_NOT_A_POSITION = re.compile(r"^V\d\w?\b|\bunprocessed\b|\bborehole\b|^\w*\.|\.[A-Z]{2}$|^[BEH][HLNG]\b")


def apart_km(first: Station | Earthquake, second: Station | Earthquake) -> float | None:
    """None if either has no place."""
    places = np.array([[each.longitude, each.latitude] for each in (first, second)], dtype=float)
    return None if np.isnan(places).any() else float(sphere.arc_km(*(sphere.to_vectors(*place) for place in places)))


def place_text(station: Station) -> str:
    latitude, longitude = station.latitude or 0.0, station.longitude or 0.0
    return f"{abs(latitude):.4f}{'S' if latitude < 0 else 'N'} {abs(longitude):.4f}{'W' if longitude < 0 else 'E'}"


def may_be_one(first: Station, second: Station) -> bool:
    """Whether neither network nor place tells two stations of one code apart."""
    if first.network and second.network and key(first.network) != key(second.network):
        return False
    if (first.longitude, first.latitude) == (second.longitude, second.latitude):
        return True
    rounded = any(
        all(value is None or abs(value - round(value, 2)) < 1e-7 for value in (each.longitude, each.latitude))
        for each in (first, second)
    )
    return (apart_km(first, second) or 0) <= (_ROUNDED_PLACE_KM if rounded else _SAME_PLACE_KM)


def name_sites(records: Sequence[Record], warn: Warn) -> list[str]:
    """The `Record.site` of each."""
    by_code: dict[str, dict[Station, None]] = defaultdict(dict)
    for record in records:
        by_code[key(record.station.code)][record.station] = None
    names, shared = dict[Station, str](), list[str]()
    for stations in by_code.values():
        groups = _same_stations(list(stations))
        labels = _labels(groups)
        names |= {station: label for label, group in zip(labels, groups) for station in group}
        if len(groups) > len({key(group[0].network) for group in groups} - {""}) and len(groups) > 1:
            shared += labels
    if shared:
        warn(
            tr(
                "These share a code but not a place, and were kept apart: {codes}. If a header is wrong, give the "
                "station's place in STATIONS."
            ).format(codes=listing(shared, 6))
        )
    return _with_positions(records, [names[record.station] for record in records])


def _same_stations(stations: list[Station]) -> list[list[Station]]:
    """The best described go first, so that one which could be either of two joins neither."""
    groups: list[list[Station]] = []
    for station in sorted(stations, key=lambda each: (each.longitude is None, not each.network)):
        fitting = [group for group in groups if may_be_one(station, group[0])]
        twins = [group for group in fitting if _known(group[0]) == _known(station)]
        if twins or len(fitting) == 1:
            (twins or fitting)[0].append(station)
        else:
            groups.append([station])
    return groups


def _known(station: Station) -> tuple[bool, bool]:
    return bool(station.network), station.longitude is not None


def _labels(groups: list[list[Station]]) -> list[str]:
    stations = [group[0] for group in groups]
    if len(stations) == 1:
        return [stations[0].code]
    names = [".".join(filter(None, [each.network, each.code])) for each in stations]
    counts = Counter(map(key, names))
    return [
        f"{name} {place_text(each)}" if counts[key(name)] > 1 and each.longitude is not None else name
        for name, each in zip(names, stations)
    ]


def _with_positions(records: Sequence[Record], sites: list[str]) -> list[str]:
    """Each floor of a building and each depth of a borehole is a site. A lone borehole is told by its placement."""
    positions, in_file = [], Counter[tuple[object, ...]]()
    found = defaultdict(set)
    for record, site in zip(records, sites):
        placement, position = record.station.placement, ""
        if placement != "surface":
            sensor = record.files, record.sensor, placement, site, record.start_time
            in_file[sensor] += 1
            position = " ".join(_NOT_A_POSITION.sub("", record.sensor).split()) or str(in_file[sensor])
        positions.append(position)
        found[site, placement == "borehole"].add(position)
    return [
        f"{site} {position}".strip() if len(found[site, record.station.placement == "borehole"]) > 1 else site
        for record, site, position in zip(records, sites, positions)
    ]
