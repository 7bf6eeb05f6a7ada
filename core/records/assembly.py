"""Gathering channels that come one at a time into records, by station, sensor and time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from ..errors import InputError
from ..files.channels import is_called, split_file_name
from ..language import tr
from .formats.common import UNITS
from .record import Channel, Record
from .shelf import Shelf, Shelved
from .stations import may_be_one


class Assembler:
    """Channels wait on the shelf for the rest of their record."""

    def __init__(self, shelf: Shelf) -> None:
        self._shelf = shelf
        self._open: dict[tuple[object, ...], list[list[Shelved]]] = {}

    def add(self, part: Record) -> list[Record] | None:
        """The parts of a record, once it has three channels."""
        if len(part.channels) > 1:
            return [part]
        key = part.format, _shared_code(part), part.sensor, part.event, round(part.time_step_s, 7)
        groups, folder = self._open.setdefault(key, []), PurePath(part.files[0]).parent
        fitting = [group for group in groups if _belongs(part, [each.header for each in group])]
        group = max(fitting, key=lambda group: PurePath(group[0].header.files[0]).parent == folder, default=None)
        if group is None:
            groups.append(group := [])
        if len(group) < 2:
            group.append(self._shelf.put(part))
            return None
        groups.remove(group)
        if not groups:
            del self._open[key]
        parts = [*map(self._shelf.get, group), part]
        if not self._open:
            self._shelf.clear()
        return parts

    def rest(self) -> Iterator[list[Record]]:
        """The records that lack a channel. It is empty afterwards."""
        for groups in self._open.values():
            yield from (list(map(self._shelf.get, group)) for group in groups)
        self._open.clear()
        self._shelf.clear()


def with_vertical(parts: list[Record], name: str) -> list[Record]:
    """Make a channel the vertical, by its name or its number, if the files declare none."""
    if not name or any(part.vertical for part in parts):
        return parts

    def marked(channel: Channel) -> Channel:
        return replace(channel, vertical=is_called(channel.orientation, name))

    return [replace(part, channels=tuple(map(marked, part.channels))) for part in parts]


def merge(parts: Sequence[Record]) -> Record:
    """Channels are padded to the span of all, so that none loses its peak."""
    first, starts = parts[0], [part.start_time for part in parts if part.start_time]
    start = min(starts, default=None)
    offsets = [
        round((part.start_time - start).total_seconds() / first.time_step_s) if part.start_time and start else 0
        for part in parts
    ]
    length = max(offset + part.samples for offset, part in zip(offsets, parts))
    channels = tuple(
        _padded(channel, offset, length) for offset, part in zip(offsets, parts) for channel in part.channels
    )
    verticals = sum(channel.vertical for channel in channels)
    if verticals > 1 or len(channels) - verticals > 2:
        raise InputError(
            tr(
                "its channels {names} are not two horizontals and a vertical, so the vertical cannot be told. If "
                "none is declared, name it in VERTICAL."
            ).format(names="/".join(channel.orientation for channel in channels))
        )
    bands = [part.usable_band_hz for part in parts if part.usable_band_hz]
    warnings = [warning for part in parts for warning in part.warnings]
    if min(part.samples for part in parts) < 0.9 * length:
        warnings.append(tr("its channels cover different times, and the shorter were padded."))
    return replace(
        first,
        station=replace(first.station, code=_shared_code(first))
        if len(parts) > 1 and first.is_plain_columns
        else first.station,
        channels=channels,
        start_time=start,
        highpass_hz=max((part.highpass_hz for part in parts if part.highpass_hz), default=None),
        usable_band_hz=(max(low for low, _ in bands), min(high for _, high in bands)) if bands else None,
        response=max(part.response for part in parts),  # "sensitivity" if any channel has no more
        derived=any(part.derived for part in parts),
        calibrated=all(part.calibrated for part in parts),
        warnings=tuple(dict.fromkeys(warnings)),
        files=tuple(dict.fromkeys(name for part in parts for name in part.files)),
    )


def calibrated_by_gravity(record: Record) -> Record:
    """A sensor that responds down to zero frequency reads one g on its vertical, which gives away its unit."""
    vertical = record.vertical
    for unit in ("g", "m/s2") if vertical is not None else ():
        if vertical and math.isclose(abs(vertical.offset_gal) * UNITS[unit], UNITS["g"], rel_tol=0.02):
            size = UNITS[unit]
            channels = tuple(
                replace(each, acceleration_gal=each.acceleration_gal * size, offset_gal=each.offset_gal * size)
                for each in record.channels
            )
            note = tr("its values are in {unit}: its vertical channel's offset is gravity in that unit.").format(
                unit=unit
            )
            return replace(record, channels=channels, calibrated=True, warnings=(*record.warnings, note))
    raise InputError(
        tr("its unit is not known. Put its StationXML in the folder or, if it is not in counts, state UNIT.")
    )


def _shared_code(part: Record) -> str:
    """The code of plain columns is their file's name, which may end in their channel's."""
    return split_file_name(part.code)[0] if part.is_plain_columns else part.code


def _are_named_alike(first: Record, second: Record) -> bool:
    """Plain columns have no clock, so only their folder and their names tell that they were recorded together."""
    folders = {PurePath(each.files[0]).parent for each in (first, second)}
    return len(folders) == 1 and all(split_file_name(each.code)[1] for each in (first, second))


def _belongs(part: Record, group: list[Record]) -> bool:
    channel = part.channels[0]
    for other in group:
        known = other.channels[0]
        if known.orientation == channel.orientation or (known.vertical and channel.vertical):
            return False
        if part.is_plain_columns and not _are_named_alike(part, other):
            return False
        if not may_be_one(part.station, other.station):
            return False
        if part.start_time and other.start_time:
            lead_s = (other.start_time - part.start_time).total_seconds()
            own_s, other_s = part.samples * part.time_step_s, other.samples * other.time_step_s
            if min(own_s, lead_s + other_s) - max(0, lead_s) < 0.5 * min(own_s, other_s):
                return False
    return True


def _padded(channel: Channel, offset: int, length: int) -> Channel:
    end = offset + len(channel.acceleration_gal)
    if offset == 0 and end == length:
        return channel
    values = np.pad(channel.acceleration_gal, (offset, length - end), constant_values=channel.acceleration_gal.mean())
    missing = [(0, offset), *((low + offset, high + offset) for low, high in channel.missing), (end, length)]
    if raw := channel.raw:
        raw = replace(raw, samples=np.pad(raw.samples, (offset, length - end), constant_values=np.nan))
    return replace(
        channel, acceleration_gal=values, missing=tuple((low, high) for low, high in missing if high > low), raw=raw
    )
