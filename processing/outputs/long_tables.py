"""The rest of a long table, added in bulk to a CSV file or a GeoPackage that QGIS has begun.

QGIS takes some ten times as long, since each row passes through Python objects on its way.
"""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import Progress
from ...core.files.text import inert
from ..framework.datasets import unwritten
from .destinations import Destination

ROWS_BY_QGIS, _ROWS_AT_ONCE = 1000, 10_000
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|^\s|\s$|^[-+]?[\d.]+([eEdD][-+]?\d+)?$')  # numbers too, to stay text


def takes_bulk(destination: Destination) -> bool:
    """Other options could change how the file is written."""
    options = {name: value for name, value in destination.options.items() if name != "layerName"}
    plain = str(options.pop("fileEncoding", "")).upper() in ("", "UTF-8") and not options
    return plain and destination.suffix in (".csv", ".gpkg")


def append_rows(
    name: str, path: Path, layer: str, columns: dict[str, type], rows: Iterable[Sequence[object]], progress: Progress
) -> int:
    """The count of the rows that were added."""
    count, remaining = 0, iter(rows)
    try:
        while batch := list(islice(remaining, _ROWS_AT_ONCE)):
            progress(0.0)
            values = [_typed(column, kind) for column, kind in zip(zip(*batch), columns.values())]
            if path.suffix.lower() == ".csv":
                _append_to_csv(path, values, list(columns.values()))
            else:
                _append_to_geopackage(path, layer, list(columns), values)
            count += len(batch)
    except (OSError, sqlite3.Error) as error:
        raise unwritten(name, str(error)) from error
    return count


def _typed(values: Sequence[Any], kind: type) -> list[Any]:
    """With None for what is missing."""
    if kind is not float:
        return [None if value is None or (kind is not str and np.isnan(value)) else kind(value) for value in values]
    numbers = np.array(values, dtype=float)
    return list(np.where(np.isnan(numbers), np.array(None), numbers) if np.isnan(numbers).any() else numbers.tolist())


def _append_to_csv(path: Path, columns: list[list[Any]], kinds: list[type]) -> None:
    with path.open("r+b") as file:
        ending = "\r\n" if file.readline().endswith(b"\r\n") else "\n"
        file.seek(0, 2)
        lines = map(",".join, zip(*map(_texts, columns, kinds)))
        file.write((ending.join(lines) + ending).encode("utf-8"))


def _texts(values: list[Any], kind: type) -> Iterator[str]:
    """As GDAL writes them. Most columns repeat a few values."""
    write = {float: "{:.15g}".format, str: _quoted}.get(kind, str)
    distinct = set(values)
    if None not in distinct and 2 * len(distinct) > len(values):
        return map(write, values)
    return map({value: "" if value is None else write(value) for value in distinct}.__getitem__, values)


def _quoted(text: str) -> str:
    text = inert(text)
    return _in_quotes(text) if _NEEDS_QUOTES.search(text) else text


def _in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _append_to_geopackage(path: Path, layer: str, names: list[str], columns: list[list[Any]]) -> None:
    fields, marks = ",".join(map(_in_quotes, names)), ",".join("?" * len(names))
    # SQL cannot bind names, so they are quoted. Every value is bound.
    statement = f"INSERT INTO {_in_quotes(layer)} ({fields}) VALUES ({marks})"  # noqa: S608  # nosec B608
    with closing(sqlite3.connect(path)) as database, database:
        database.executemany(statement, zip(*columns))
