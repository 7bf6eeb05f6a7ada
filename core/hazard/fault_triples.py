"""A fault's numbers where they are published as ``(best, low, high)``."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..errors import Warn, listing
from ..files.tables import Table
from ..language import tr

_TRIPLE = re.compile(r"[(\[]([^,]*),([^,]*),([^,]*)[)\]]")
_POINT_FOR_COMMA = re.compile(r"\((\d+)\.(\d+), *(\d+)\)")
# Their ranges may run through north, so they have neither an order nor a plain middle.
_ROUND_ANGLES = ("strike", "rake")


def fault_numbers(table: Table, column: str | None, field: str, warn: Warn, inform: Warn) -> np.ndarray:
    texts = [_mended(text, table, row, warn) for row, text in enumerate(table.texts(column))]
    triples = [_TRIPLE.fullmatch(text) for text in texts]
    if column is None or not any(triples):
        return table.numbers(column)
    inform(tr("“{column}” holds (best, low, high) values. Only the best is used.").format(column=column))
    limits = [[triple[2], triple[3]] if triple else [None, None] for triple in triples]
    low, high = (Table("", ("0", "1"), limits, table.places).numbers(name, lambda *_: None) for name in "01")
    no_best = np.array([bool(triple and not triple[1].strip()) for triple in triples])
    halfway = no_best & np.isfinite(low + high) & (field not in _ROUND_ANGLES)
    index = table.columns.index(column)
    cells = (None if skipped else best_of(text) for skipped, text in zip(halfway, texts))
    rows = [[*row[:index], cell, *row[index + 1 :]] for row, cell in zip(table.rows, cells)]
    best = np.where(halfway, (low + high) / 2, replace(table, rows=rows).numbers(column))
    outside = ((best < np.minimum(low, high)) | (best > np.maximum(low, high))) & (field not in _ROUND_ANGLES)
    middle = tr("“{column}” has a range but no best value, so its middle is used: {faults}.")
    order = tr("In “{column}” the first value is used, but it lies outside the other two. Check the order: {faults}.")
    for marked, message in ((halfway, middle), (outside, order)):
        if marked.any():
            warn(message.format(column=column, faults=listing(table.select(np.flatnonzero(marked)).labels(), 8)))
    return best


def best_of(text: str) -> str:
    """A range with no best value stays as it is, to be refused."""
    triple = _TRIPLE.fullmatch(text)
    if triple is None:
        return text
    best, low, high = (part.strip() for part in triple.groups())
    return best or (text if low or high else "")


def _mended(text: str, table: Table, row: int, warn: Warn) -> str:
    """``(45.30,60)`` is a slip of the finger, if its three numbers are in order."""
    parts = _POINT_FOR_COMMA.fullmatch(text)
    if parts is None or not int(parts[2]) <= int(parts[1]) <= int(parts[3]):
        return text
    mended = f"({','.join(parts.groups())})"
    warn(tr("{where}: “{text}” is read as “{mended}”.").format(where=table.where(row), text=text, mended=mended))
    return mended
