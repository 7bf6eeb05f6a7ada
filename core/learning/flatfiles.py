"""Tables with a row per record: their columns, their missing-value codes, and the rows that a fit can use."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.missing_values import is_code, is_peak_code, without_codes
from ..files.numerals import to_number
from ..files.tables import Table
from ..files.text import key
from ..language import tr

EVENT_NAMES = ("event", "event_id", "esm_event_id", "eventid", "event_no", "cuspid", "eqid", "evento", "sismo")
MAGNITUDE_NAMES = ("magnitude", "mw", "mag", "magnitud", "m")


def find_column(table: Table, chosen: str, usual: Sequence[str], parameter: str) -> str:
    """The column that was chosen in `parameter`, or one with a usual name if `chosen` is empty."""
    found = table.require(chosen) if chosen else table.find(*usual)
    if found is None:
        raise InputError(
            tr("{table} has no column “{usual}”. Choose its field in {name}.").format(
                table=table.name, usual=usual[0], name=parameter
            )
        )
    return found


def find_columns(table: Table, chosen: Sequence[str], parameter: str) -> list[str]:
    """Those of a parameter with several fields, which a script may separate with commas."""
    names = [part for text in chosen for part in ([text] if table.find(text) else text.split(","))]
    if not names:
        raise InputError(tr("{name} is missing.").format(name=parameter))
    return list(dict.fromkeys(table.require(part.strip()) for part in names))


def measured(table: Table, column: str) -> np.ndarray:
    """A column's numbers, NaN where a cell is empty or holds a code such as -999."""
    return without_codes(table.numbers(column))


def peaks(table: Table, column: str, signed: bool, warn: Warn) -> np.ndarray:
    """A column that logarithms can be taken of, NaN elsewhere."""
    values = table.numbers(column)
    values = np.where(
        is_peak_code(values) & (is_code(values) | (values < 0)), np.nan, np.abs(values) if signed else values
    )
    if (values < 0).sum() > 0.2 * np.isfinite(values).sum():
        raise InputError(
            tr(
                "Many values of “{column}” are negative. For peaks with their sign, turn on SIGNED. Logarithms "
                "cannot be used."
            ).format(column=column)
        )
    _warn_of_rows(
        table, np.isnan(values), tr("“{column}” is empty or a missing-value code").format(column=column), warn
    )
    _warn_of_rows(table, values <= 0, tr("“{column}” is not above zero").format(column=column), warn)
    if not (values > 0).any():
        raise InputError(tr("“{column}” holds no value above zero.").format(column=column))
    return np.where(values > 0, values, np.nan)


def complete_rows(table: Table, columns: Mapping[str, np.ndarray], warn: Warn) -> np.ndarray:
    """Which rows have a value in all these columns of numbers or text."""
    complete = np.ones(len(table), dtype=bool)
    for column, values in columns.items():
        lacking = np.isnan(values) if values.dtype == float else values == ""
        _warn_of_rows(table, lacking, tr("“{column}” is empty or a missing-value code").format(column=column), warn)
        complete &= ~lacking
    return complete


def labels(table: Table, column: str) -> np.ndarray:
    texts = np.array([key(text) for text in table.texts(column)], dtype=object)
    numbers = np.array([to_number(text, ".") for text in texts], dtype=float)
    return np.where(is_code(numbers) & (numbers < 0), "", texts)  # 9999 may be an event's number


def input_column(table: Table, column: str, coding: str) -> np.ndarray:
    """A network's input: labels for classes, and otherwise numbers."""
    if coding == "class":
        return labels(table, column)
    numbers = measured(table, column)
    if coding == "log":
        table.refuse(numbers < 0, tr("“{column}” is negative, and has no logarithm.").format(column=column))
    return numbers


def _warn_of_rows(table: Table, bad: np.ndarray, cause: str, warn: Warn) -> None:
    if bad.any():
        rows = listing((table.places[row] for row in np.flatnonzero(bad)), 5)
        warn(tr("{count} rows were left out because {cause}: {rows}.").format(count=bad.sum(), cause=cause, rows=rows))
