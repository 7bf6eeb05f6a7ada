"""Catalogue files that the reader of tables cannot take: QuakeML, ISF, NDK, ZMAP and the ISC's ragged CSV."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..errors import InputError, Warn
from ..files.numerals import to_number
from ..files.tables import Table
from ..files.text import first_bytes, first_character, read_text
from ..language import tr
from .isf import read_isf
from .ndk import read_ndk
from .quakeml import read_quakeml

_ZMAP_COLUMNS = ("longitude", "latitude", "year", "month", "day", "magnitude", "depth_km", "hour", "minute", "second")
_ZMAP_RANGES = ((-180, 360), (-90, 90), (-3000, 2100), (0, 12), (0, 31), (-4, 10), (-10, 800), (0, 24), (0, 60))
_ISC_HEADING = re.compile(r"^ *EVENTID *,.*DEPFIX *, *AUTHOR *, *TYPE *, *MAG.*$", re.MULTILINE)


def read_special_format(path: Path, depth_unit: str, warn: Warn) -> Table | None:
    """The format is told from the content. None for an ordinary table."""
    if first_bytes(path).startswith(b"PK"):  # a workbook
        return None
    if first_character(path) == "<" and not re.search(rb"(?i)<(?:!doctype )?html", first_bytes(path)):
        return read_quakeml(path, warn, depth_unit)
    text = _without_page(read_text(path))
    tables = (reader(path.name, text) for reader in (read_isf, read_ndk, _read_isc_csv, _read_zmap))
    table = next(filter(None, tables), None)
    if table is None and first_character(path) == "<":
        raise InputError(tr("{file} is a web page that holds no bulletin. Download it again.").format(file=path.name))
    return table


def _without_page(text: str) -> str:
    """The ISC serves its bulletins inside a web page. The lines keep their numbers."""
    block = re.search(r"(?is)<pre>(.*?)(?:</pre>|\Z)", text) if text.lstrip().startswith("<") else None
    if block is None:
        return text
    return "\n" * text.count("\n", 0, block.start()) + html.unescape(re.sub(r"</?[a-zA-Z][^<>\n]*>", "", block[1]))


def _read_isc_csv(name: str, text: str) -> Table | None:
    """Its rows go on past the header, with an author, a scale and a value for each further magnitude."""
    heading = _ISC_HEADING.search(text[:20_000])
    if heading is None:
        return None
    lines = enumerate(text[heading.start() :].split("\n"), text.count("\n", 0, heading.start()) + 1)
    rows = {number: [cell.strip() for cell in line.rstrip(", ").split(",")] for number, line in lines if "," in line}
    columns = rows.pop(min(rows))
    while len(columns) < max(map(len, rows.values()), default=0):
        columns += ["AUTHOR", "TYPE", "MAG"]
    return _table(name, tuple(columns), rows)


def _read_zmap(name: str, text: str) -> Table | None:
    """Numbers with no header, known by the range of each column. Those after the tenth are left out."""
    lines = {number: line.strip() for number, line in enumerate(text.split("\n"), 1)}
    lines = {number: line for number, line in lines.items() if line and line[0] not in "#%"}
    first = [_zmap_cells(line) for line in list(lines.values())[:50]]
    if not first or any(isinstance(cell, str) for cell in first[0]) or sum(map(_fits_zmap, first)) < 0.8 * len(first):
        return None
    return _table(name, _ZMAP_COLUMNS, {number: _zmap_cells(line) for number, line in lines.items()})


def _zmap_cells(line: str) -> list[float | str]:
    cells = (cell if cell and cell.lower() != "nan" else None for cell in re.split(r"\s*[,;]\s*|\s+", line))
    return [
        math.nan if cell is None else cell if (number := to_number(cell, ".")) is None else number for cell in cells
    ]


def _fits_zmap(cells: list[float | str]) -> bool:
    return len(cells) >= _ZMAP_COLUMNS.index("hour") and not any(
        isinstance(cell, str) or cell < low or cell > high for cell, (low, high) in zip(cells, _ZMAP_RANGES)
    )


def _table(name: str, columns: tuple[str, ...], rows: Mapping[int, Sequence[object]]) -> Table:
    cells = [[*row, *[None] * len(columns)][: len(columns)] for row in rows.values()]
    return Table(name, columns, cells, [tr("line {number}").format(number=number) for number in rows])
