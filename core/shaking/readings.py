"""The rules that a table of one earthquake's readings must keep, whatever is done with it next."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..errors import Grave, InputError, Warn, listing
from ..files.missing_values import is_code, is_peak_code
from ..files.numerals import short
from ..files.tables import CODE_NAMES, Table
from ..files.text import key
from ..files.unit_spellings import ACCELERATION, GAL_PER_G, VELOCITY
from ..files.units import Quantity, quantity_of
from ..geometry.positions import Points, crowded_rows
from ..language import tr
from ..records.repeats import repeated_rows

# In gal and cm/s, by measure and kind of unit. Round figures of our own above the largest records: a peak of about
# 4 g (Iwate-Miyagi, 2008), over 3 m/s (Chi-Chi, 1999), and 5 %-damped ordinates of about 13 g (Tohoku, 2011).
_CEILINGS: dict[tuple[str | None, str], float] = {
    ("pga", ACCELERATION): 5 * GAL_PER_G,
    ("pgh", ACCELERATION): 5 * GAL_PER_G,
    ("pgv", VELOCITY): 600.0,
    (None, ACCELERATION): 20 * GAL_PER_G,
}
_FAINT_GAL = 0.5  # about intensity I
_NEARLY_ALL = 0.8
_SENSORS_AT_A_STATION = 2


def reading_values(table: Table, column: str, meaning: str = "") -> np.ndarray:
    """A column of shaking values, NaN where empty. `meaning` names their measure and unit, if the column does not."""
    values = table.numbers(column)
    table.refuse(
        values < 0,
        tr("“{column}” is negative. Give peaks without their sign, and remove missing-value codes.").format(
            column=column
        ),
    )
    quantity = quantity_of(meaning or column)
    if quantity.measure or quantity.kind == ACCELERATION:
        table.refuse(
            is_peak_code(values),
            tr("“{column}” holds a missing-value code such as 9999. Leave the cell empty.").format(column=column),
        )
    check_peaks(table, column, values, quantity)
    return values


def with_codes_emptied(table: Table, column: str, warn: Warn, meaning: str = "") -> Table:
    """The table with no value where the column holds a missing-value code."""
    values, quantity = table.numbers(column), quantity_of(meaning or column)
    peaks = quantity.measure or quantity.kind == ACCELERATION
    codes = is_peak_code(values) & (bool(peaks) | is_code(values) | (values < 0))
    if not codes.any():
        return table
    warn_of_codes(column, values[codes], warn)
    index = table.columns.index(column)
    cells = np.where(codes, np.nan, values).tolist()
    return replace(table, rows=[[*row[:index], cell, *row[index + 1 :]] for row, cell in zip(table.rows, cells)])


def warn_of_codes(column: str, codes: np.ndarray, warn: Warn) -> None:
    if len(codes):
        message = tr("In “{column}”, these were taken as missing-value codes, and left empty: {values}.")
        warn(message.format(column=column, values=listing(f"{value:g}" for value in np.unique(codes))))


def check_peaks(table: Table, column: str, values: np.ndarray, quantity: Quantity) -> None:
    """Refuse shaking beyond anything recorded: its unit is wrong, or it is no reading."""
    ceiling = _CEILINGS.get((quantity.measure, quantity.kind))
    if ceiling is None or quantity.scale is None:
        return
    beyond = values * quantity.scale > ceiling
    if beyond.any():
        table.refuse(
            beyond,
            tr(
                "“{column}” gives {value} {unit}, and no earthquake has been recorded above {limit} {unit}. Check the "
                "unit, which a shapefile may have cut from the name, and remove missing-value codes."
            ).format(
                column=column,
                value=short(values[beyond][0], 4),
                unit=quantity.unit,
                limit=short(ceiling / quantity.scale, 2),
            ),
        )


def warn_if_faint(column: str, values: np.ndarray, warn: Warn) -> None:
    """Peaks in g under a heading of gal would make a destructive earthquake look harmless."""
    quantity, highest = quantity_of(column), float(np.max(values))
    is_peak = quantity.measure in ("pga", "pgh") and quantity.kind == ACCELERATION
    if is_peak and quantity.scale == 1 and highest < _FAINT_GAL:
        text = tr("The highest value of “{column}” is {value} gal, too weak to feel. If it is in g, rename the field.")
        warn(text.format(column=column, value=short(highest)))


def check_spread(points: Points, warn: Warn) -> None:
    """Refuse stations of which nearly all are in one place, and warn if most are."""
    count, total = crowded_rows(points.longitude, points.latitude), len(points.table)
    if count >= _NEARLY_ALL * total:
        raise InputError(one_place(points.table, count, total))
    if count > _SENSORS_AT_A_STATION:
        warn(Grave(one_place(points.table, count, total)))


def one_place(table: Table, count: int, total: int) -> str:
    return tr(
        "{table}: {count} of {total} stations are in the same place. If that is the epicentre, give the stations' "
        "own coordinates as “station_latitude” and “station_longitude”."
    ).format(table=table.name, count=count, total=total)


def surface_rows(table: Table, warn: Warn) -> list[int]:
    """The rows that are not marked as sensors in boreholes or buildings, or as repeats of another row."""
    buried = [key(text) in ("borehole", "structure") for text in table.texts(table.find("placement"))]
    if any(buried):
        warn(
            tr("Left out because they are in a borehole or a building: {codes}.").format(
                codes=listing(table.select(np.flatnonzero(buried)).labels())
            )
        )
    repeats = repeated_rows(table, warn)
    return [row for row, left_out in enumerate(buried) if not left_out and row not in repeats]


def check_one_earthquake(table: Table, warn: Warn) -> None:
    """Refuse a station that has rows for several earthquakes. Other mixtures may be two agencies' labels."""
    events = table.texts(table.find("event"))
    distinct = sorted(set(events) - {""})
    if len(distinct) < 2:
        return
    by_station = defaultdict(set)
    for code, event in zip(table.texts(table.find(*CODE_NAMES)), events):
        by_station[key(code)].add(event)
    message = tr("{table} mixes several earthquakes: {events}. Select the rows of one.").format(
        table=table.name, events=listing(distinct)
    )
    if any(len(seen - {""}) > 1 for seen in by_station.values()):
        raise InputError(message)
    warn(message)
