"""A typed FILTER: its values as a table writes them, and the rows that it keeps."""

from __future__ import annotations

import numpy as np

from ..errors import InputError, Warn
from ..files.number_lists import typed_number
from ..files.tables import Table
from ..files.text import key
from ..language import tr
from .flatfiles import labels


def filtered(table: Table, conditions: str) -> np.ndarray:
    """The rows that meet conditions such as ``component=ns|ew; use=1``."""
    kept = np.ones(len(table), dtype=bool)
    for condition in filter(str.strip, conditions.split(";")):
        column, sign, values = condition.partition("=")
        if not sign:
            raise InputError(tr("“{text}” is not a condition such as component=ns.").format(text=condition))
        kept &= np.isin(labels(table, table.require(column.strip())), [key(value) for value in values.split("|")])
    if not kept.any():
        raise InputError(tr("{table} has no row to fit. Check FILTER, if you gave one.").format(table=table.name))
    return np.flatnonzero(kept)


def as_in_table(table: Table, conditions: str, warn: Warn) -> str:
    """Conditions in which ``6,5`` also names the cells that hold ``6.50``. A value that no row has is warned of."""
    return ";".join(_condition(table, condition, warn) for condition in conditions.split(";"))


def _condition(table: Table, condition: str, warn: Warn) -> str:
    name, sign, values = condition.partition("=")
    if not sign:
        return condition
    column = table.require(name.strip())
    cells = {key(text): typed_number(text) for text in set(table.texts(column))}
    spellings = []
    for value in values.split("|"):
        number = typed_number(value)
        equal = [text for text, other in cells.items() if number is not None and other == number]
        # A value that the table spells alike may be a code, and the codes 1.1 and 1.10 differ.
        found = [value] if key(value) in cells else equal
        if not found:
            warn(tr("FILTER: no row has “{value}” in “{column}”.").format(value=value.strip(), column=column))
        spellings += found or [value]
    return f"{name}={'|'.join(spellings)}"
