"""Plain columns of numbers: time and up to three channels. The headings, the header or the user state the unit."""

from __future__ import annotations

import re
from dataclasses import replace

from ...errors import InputError
from ...files.channels import VERTICAL, direction_of, is_called, split_file_name
from ...files.text import fold
from ...files.unit_spellings import ACCELERATION, DISPLACEMENT, VELOCITY
from ...files.units import unread_unit
from ...language import tr
from ..record import Channel, Record, Station
from .accelerations import channel_of, not_acceleration
from .column_header import Statements, names_a_spectrum, statements_in
from .column_roles import Column, counters, described, motion_columns, verticals
from .column_scale import scaled
from .column_text import PlainTable, is_plain, plain_table
from .column_times import time_step_of
from .column_values import offset_warnings, without_gravity, without_marks
from .common import File, Reading

_SPECTRAL = re.compile(r"(?:^|_)(?:period[os]*|fre[qc][a-z]*|f_hz|p?s[av]|sd|fas|e?spectr[a-z]*)(?:_|$)")
_RAW = re.compile(r"(?:^|_)(?:counts?|cuentas|cts|volts?|voltios|mv)(?:_|$)")
_ANY_UNIT = {ACCELERATION: "gal", VELOCITY: "cm/s", DISPLACEMENT: "cm"}  # for ratios, in which it cancels


def recognises(file: File) -> bool:
    return is_plain(file)


def read(file: File, reading: Reading) -> list[Record]:
    table, warnings = plain_table(file), list[str]()
    stated, columns = statements_in(table.header), described(table.headings, table.columns)
    if _is_spectrum(table, stated):
        raise not_acceleration(tr("a spectrum"))
    roles = _roles(columns, reading)
    times = [column for column, role in zip(columns, roles) if role == "time"]
    time_step_s = time_step_of(times, stated.time_step_s, reading.time_step_s, warnings)
    moving = [without_marks(column, warnings) for column, role in zip(columns, roles) if role in ("h", "v")]
    if reading.columns:
        upright = [role == "v" for role in roles if role in ("h", "v")]
    else:
        moving = motion_columns(moving, time_step_s, warnings)
        direction = stated.direction or split_file_name(file.path.stem)[1]
        if len(moving) == 1 and not moving[0].direction and direction:
            moving = [replace(moving[0], heading=direction, direction=direction_of(direction))]
        upright = [is_called(column.name, reading.vertical) for column in moving]
        if not any(upright) or any(column.direction == VERTICAL for column in moving):
            upright = verticals(moving, warnings)
    channels: list[Channel] = []
    for column, vertical in zip(scaled(moving, table.header, warnings), upright):
        quantity = _quantity(column, stated)
        unit = _unit(column, quantity, stated, reading, warnings)
        name = column.heading or ("V" if vertical else f"H{1 + sum(not each.vertical for each in channels)}")
        channels.append(channel_of(name, column.values, unit, time_step_s, vertical, quantity))
    if reading.needs_calibration:
        channels = without_gravity(channels, warnings)
        warnings += offset_warnings(channels)
    return [Record(Station(file.path.stem), time_step_s, tuple(channels), warnings=tuple(warnings))]


def _is_spectrum(table: PlainTable, stated: Statements) -> bool:
    """By the headings. A header may speak of frequencies and periods for many reasons."""
    if len(table.headings) > 1 and any(_SPECTRAL.search(fold(name)) for name in table.headings):
        return True
    last = table.header[-1] if table.header and not any(table.headings) else ""
    if _SPECTRAL.match(fold(last)) and not re.search(r"\d(?! ?%)", last):  # headings that could not be split
        return True
    timed = stated.time_step_s or re.match("time|tiempo", fold(table.headings[0]))
    return not timed and names_a_spectrum(table.header)


def _roles(columns: list[Column], reading: Reading) -> list[str]:
    if not reading.columns:
        places = counters(columns)
        return ["time" if index in places else "h" for index in range(len(columns))]
    if len(reading.columns) != len(columns):
        raise InputError(
            tr("it has {found} columns, and COLUMNS names {declared}.").format(
                found=len(columns), declared=len(reading.columns)
            )
        )
    return list(reading.columns)


def _quantity(column: Column, stated: Statements) -> str:
    """A header that speaks of several quantities is of acceleration and what was derived from it."""
    named = stated.quantities or {unit.kind for unit in stated.units}
    return column.quantity or next((kind for kind in _ANY_UNIT if kind in named), ACCELERATION)


def _unit(column: Column, quantity: str, stated: Statements, reading: Reading, warnings: list[str]) -> str:
    if column.unit:
        return column.unit.symbol
    if not reading.needs_calibration and not stated.units:
        return reading.unit if reading.unit and quantity == ACCELERATION else _ANY_UNIT[quantity]
    unread = column.heading if column.unread or _RAW.search(column.name) else ""
    units = {unit.symbol for unit in stated.units if unit.kind == quantity} or {unit.symbol for unit in stated.units}
    if len(units) > 1:
        raise InputError(
            tr("its header states the units {units}. Put each column's own in its heading.").format(
                units=", ".join(sorted(units))
            )
        )
    if units and not (unread and reading.needs_calibration):
        return units.pop()
    return _given_unit(unread or stated.unread, quantity, reading, warnings)


def _given_unit(unread: str, quantity: str, reading: Reading, warnings: list[str]) -> str:
    if _RAW.search(fold(unread)):
        raise InputError(tr("its values are counts or volts (“{text}”). Convert them first.").format(text=unread))
    if quantity != ACCELERATION:
        raise InputError(
            tr(
                "it holds velocity or displacement in no known unit, and UNIT is for acceleration. Put the unit in "
                "its headings, as in “NS (cm/s)”."
            )
        )
    if reading.unit is None:
        if unread:
            raise InputError(unread_unit(unread) + " " + tr("If it is a record, state UNIT."))
        raise InputError(tr("it is plain columns, which state no unit. If it is a record, state UNIT."))
    if unread:
        warnings.append(
            unread_unit(unread) + " " + tr("Its values were taken to be in {unit}.").format(unit=reading.unit)
        )
    return reading.unit
