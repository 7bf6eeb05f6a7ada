"""USGS ShakeMap's station lists, in GeoJSON and XML, as tables in Sismo's units."""

from __future__ import annotations

import csv
import json
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.channels import HORIZONTAL, NUMBERED, VERTICAL, direction_of_code
from ..files.missing_values import is_code
from ..files.packed import is_gzip, read_unpacked_text
from ..files.tables import Table
from ..files.text import first_character
from ..files.unit_spellings import ACCELERATION, GAL_PER_G, VELOCITY, parse_unit
from ..files.units import spectral_field
from ..files.xml_files import Element, parse_xml
from ..language import tr
from . import felt_reports

INSTRUMENT, FELT = "instrument", "felt"
#: What a “station_type” may call a felt report.
FELT_TYPES = (FELT, "macroseismic")
UNORIENTED = "orientation unknown"
_FELT_NETWORKS = ("dyfi", "ciim", "mmi", "intensity")
_FIRST = ("code", "name", "network", "station_type", "latitude", "longitude", "mmi", "vs30_ms", "sigma_ln", "flag")
_NOT_COLUMNS = ("sigmas", "responses", "mmi_flag")

#: A station. A measure is None where it was rejected, and absent where it was not given.
Row = dict[str, Any]
#: A channel's name, and an amplitude with its name, value, units, flag and, if stated, orientation.
_Amplitudes = Sequence[tuple[str, Mapping[str, Any]]]


def read_station_list(path: Path) -> Table | None:
    """None for a file of another kind."""
    rows = read_station_rows(path) if first_character(path) in ("<", "{") or is_gzip(path) else None
    return None if rows is None else _table(path, rows)


def read_station_rows(path: Path) -> list[Row] | None:
    """Those of a station list or of a file of felt reports. None for a file of another kind."""
    text = read_unpacked_text(path).lstrip()
    try:
        if text.startswith("<"):
            return _xml_rows(parse_xml(text, path.name))
        if text.startswith("{"):
            return _json_rows(json.loads(text)["features"])
        places = felt_reports.text_attributes(text)
        return None if places is None else [_from_attributes(place) for place in places]
    except InputError:
        raise
    except (AttributeError, KeyError, IndexError, TypeError, ValueError, RecursionError, csv.Error) as error:
        raise InputError(
            tr("{file} is not a sound ShakeMap station list ({cause}).").format(file=path.name, cause=error)
        ) from error


def station_places(count: int) -> list[str]:
    """For messages about the rows of a list, which has no lines."""
    return [tr("station {number}").format(number=index + 1) for index in range(count)]


def warn_of_unoriented(codes: Sequence[str], warn: Warn) -> None:
    if codes:
        message = tr("Numbered channels were left out, because the file does not say which is vertical: {codes}.")
        warn(message.format(codes=listing(codes, 5)))


def _json_rows(features: Sequence[Mapping[str, Any]]) -> list[Row] | None:
    if not features or any("channels" in feature["properties"] for feature in features):
        return [_from_feature(feature) for feature in features]
    cells = [feature for feature in features if {"cdi", "nresp"} <= set(feature["properties"])]
    return [_from_attributes(felt_reports.cell_attributes(cell)) for cell in cells] or None


def _xml_rows(root: Element) -> list[Row]:
    if root.tag == "cdidata":
        return [_from_attributes(felt_reports.location_attributes(each)) for each in root.descendants("location")]
    return [_from_element(station) for station in root.descendants("station")]


def _from_feature(feature: Mapping[str, Any]) -> Row:
    given, place = feature["properties"], (feature["geometry"] or {"coordinates": (None, None)})["coordinates"]
    felt = given.get("station_type") == "macroseismic" or str(given.get("network")).lower() in _FELT_NETWORKS
    amplitudes = [
        (_channel_name(channel, given), each)
        for channel in given.get("channels") or ()
        for each in channel["amplitudes"]
    ]
    intensities = [each for _, each in amplitudes if each["name"] == "mmi"]
    if felt:
        amplitudes = [("", each) for each in _named(given.get("pgm_from_mmi") or ())] or amplitudes
    amplitudes = amplitudes or [("", {"name": name, "value": given.get(name)}) for name in ("pga", "pgv")]
    row = {name: given.get(name) for name in ("code", "name", "network")} | dict(zip(("longitude", "latitude"), place))
    row |= {"mmi": _finite(given.get("intensity")), "vs30_ms": _finite(given.get("vs30"))}
    return _with_intensity(
        row | {"station_type": FELT if felt else INSTRUMENT} | _peaks(amplitudes), given, intensities
    )


def _channel_name(channel: Mapping[str, Any], station: Mapping[str, Any]) -> str:
    """Nothing where it only repeats the station's: ALBAIDA.V is a town of Valencia, and no vertical."""
    name = channel.get("name", "")
    return "" if name == station.get("name") else name


def _named(amplitudes: Any) -> Sequence[Mapping[str, Any]]:
    """Early lists of version 4 key them by name."""
    return [{**each, "name": name} for name, each in amplitudes.items()] if isinstance(amplitudes, dict) else amplitudes


def _from_element(station: Element) -> Row:
    amplitudes = [
        (
            _channel_name(channel.attributes, station.attributes),
            {**each.attributes, "name": each.tag, "orientation": channel.attributes.get("orientation")},
        )
        for channel in station.descendants("comp")
        for each in channel.children
    ]
    return _from_attributes(station.attributes, amplitudes)


def _from_attributes(given: Mapping[str, Any], amplitudes: _Amplitudes = ()) -> Row:
    names = {"code": "code", "name": "name", "network": "netid", "latitude": "lat", "longitude": "lon"}
    row = {ours: given.get(theirs) for ours, theirs in names.items()} | _peaks(amplitudes)
    row |= {axis: row[axis] if _finite(row[axis]) is None else _finite(row[axis]) for axis in ("longitude", "latitude")}
    felt = given.get("netid", "").lower() in _FELT_NETWORKS
    row |= {"station_type": FELT if felt else INSTRUMENT, "mmi": _finite(given.get("intensity"))}
    return _with_intensity(row, given, [each for _, each in amplitudes if each["name"] == "mmi"])


def _with_intensity(row: Row, given: Mapping[str, Any], amplitudes: Sequence[Mapping[str, Any]]) -> Row:
    """Older lists give the number of responses only in the name, and the flag only in a channel."""
    named = re.search(r"(\d+) responses?", str(given.get("name")))
    responses = max(_finite(given.get("nresp")) or 0, int(named[1]) if named else 0)
    flags = [given.get("intensity_flag"), *(each.get("flag") for each in amplitudes)]
    row["sigmas"]["mmi"] = _finite(given.get("intensity_stddev"))
    return row | {"responses": responses or None, "mmi_flag": next(filter(_is_flag, flags), None)}


def _is_flag(flag: object) -> bool:
    return str(flag or "0").strip() not in ("", "0")


def _peaks(amplitudes: _Amplitudes) -> Row:
    """For each measure, the largest horizontal amplitude that ShakeMap has not flagged."""
    row: Row = {"sigmas": {}}
    flags = {}
    for direction, (_, amplitude) in zip(_directions(amplitudes), amplitudes):
        field, value = _converted(amplitude)
        if not field or direction == VERTICAL:
            continue
        if direction == NUMBERED:
            flags[field] = UNORIENTED
        elif _is_flag(amplitude.get("flag")):
            flags[field] = amplitude["flag"]
        elif value and value > row.get(field, 0):
            row[field] = value
            row["sigmas"][field] = _finite(amplitude.get("ln_sigma", amplitude.get("ln_stddev")))
    row["sigma_ln"] = row["sigmas"].get("pga_gal")
    return dict.fromkeys(flags) | row | {"flag": "; ".join(f"{field}: {flag}" for field, flag in flags.items())}


def _directions(amplitudes: _Amplitudes) -> list[str | None]:
    """Numbered channels are horizontal unless the vertical may be one of them."""
    stated = {"h": HORIZONTAL, "v": VERTICAL, "z": VERTICAL}
    directions = [
        VERTICAL if named == VERTICAL else stated.get(str(amplitude.get("orientation")).lower()[:1], named)
        for channel, amplitude in amplitudes
        for named in [direction_of_code(channel)]
    ]
    endings = {channel[-1] for (channel, _), direction in zip(amplitudes, directions) if direction == NUMBERED}
    if len(endings) > 2 or ("3" in endings and VERTICAL not in directions):
        return directions
    return [HORIZONTAL if direction == NUMBERED else direction for direction in directions]


def _converted(amplitude: Mapping[str, Any]) -> tuple[str, float | None]:
    name = amplitude["name"].lower()
    spectral = re.fullmatch(r"sa\(([\d.]+)\)|p?sa(\d+p\d+)|psa(\d+)", name)
    field = {"pga": "pga_gal", "acc": "pga_gal", "pgv": "pgv_cms", "vel": "pgv_cms"}.get(name, "")
    if spectral:
        field = spectral_field(
            int(spectral[3]) / 10 if spectral[3] else float(spectral[1] or spectral[2].replace("p", "."))
        )
    unit, value = amplitude.get("units") or ("cm/s" if field == "pgv_cms" else "%g"), _finite(amplitude.get("value"))
    if not field or value is None or is_code(np.array(value)):
        return field, None
    if unit.startswith("ln("):
        unit, value = unit[3:-1], math.exp(min(value, 50))
    known = parse_unit(unit)
    if known is None or known.kind != (VELOCITY if field == "pgv_cms" else ACCELERATION):
        raise InputError(tr("“{unit}” is not a unit that Sismo knows.").format(unit=unit))
    return field, value * known.scale / (GAL_PER_G if spectral else 1) if value > 0 else None


def _finite(value: Any) -> float | None:
    try:
        return float(value) if math.isfinite(float(value)) else None
    except (TypeError, ValueError):
        return None


def _table(path: Path, rows: list[Row]) -> Table:
    if not rows:
        raise InputError(tr("{file} holds no station.").format(file=path.name))
    columns = (*_FIRST, *sorted({name for row in rows for name in row} - {*_FIRST, *_NOT_COLUMNS}))
    return Table(path.name, columns, [[row.get(name) for name in columns] for row in rows], station_places(len(rows)))
