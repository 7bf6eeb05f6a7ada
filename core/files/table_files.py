"""The one reader of tables in files: delimited text and workbooks."""

from __future__ import annotations

import csv
import io
import itertools
import re
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..errors import InputError, Warn, ignore
from ..language import tr
from .headers import ROWS_SEARCHED, filled, find_header, table_from_rows
from .limits import RowLimit, read_within
from .sheets import Row
from .tables import Table
from .text import first_bytes, read_text
from .workbooks import read_workbook

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".psv", ".tab", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_DELIMITERS = (",", ";", "\t", "|", " ")
_SHEET_MARK = "|layername="
_ZIP_START, _LEGACY_EXCEL_START, _MAPINFO_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"!table"


def split_sheet(address: Path | str) -> tuple[Path, str]:
    """The file and the sheet or layer in ``book.xlsx|layername=final``. The second may be empty."""
    file, _, sheet = str(address).partition(_SHEET_MARK)
    return address if isinstance(address, Path) and file == str(address) else Path(file), sheet


def is_table_file(path: Path) -> bool:
    """Whether `read_table` is the reader for it. MapInfo and Excel 97 share suffixes with files that it reads."""
    if path.suffix.lower() not in _TABLE_SUFFIXES or not path.is_file():
        return False
    start = first_bytes(path)
    return not (start.startswith(_LEGACY_EXCEL_START) or start.lstrip().lower().startswith(_MAPINFO_START))


def read_table(
    path: Path,
    expected: Sequence[str] = (),
    warn: Warn = ignore,
    malformed: Warn | None = None,
    limit: RowLimit | None = None,
    sheet: str = "",
) -> Table:
    """Read delimited text or a workbook. `expected` names columns that help to tell the header from a title.

    A row with too many values is an error, unless `malformed` is given to hear of it. A workbook's sheet is named
    by `sheet`, or after the path as `split_sheet` takes it.
    """
    path, named = split_sheet(path)
    if first_bytes(path).startswith(_ZIP_START):
        return read_workbook(path, sheet or named, expected, warn, malformed, limit)
    text = read_text(path, warn)
    delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(text, candidate, expected))
    try:
        rows = read_within(limit, _split(text, delimiter), lambda first: table_from_rows(path.name, first, expected))
    except csv.Error as error:
        raise InputError(
            tr("{file} is not a well-formed table: {cause}. Look for a quotation mark that is never closed.").format(
                file=path.name, cause=error
            )
        ) from error
    return table_from_rows(path.name, rows, expected, warn, malformed)


def _split(text: str, delimiter: str) -> Iterator[Row]:
    # A last line of its own reveals an open quotation mark, which would swallow the rows below it.
    end = "\x1e"
    lines = (line.strip(" \n") + "\n" for line in io.StringIO(f"{text}\n{end}"))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        if cells == [end]:
            return
        yield reader.line_num, cells
    raise csv.Error(tr("it ends inside quotation marks"))


def _fitness(text: str, delimiter: str, expected: Sequence[str]) -> tuple[bool, bool, float]:
    """How much the start of the text looks like a table with this delimiter."""
    rows: list[Row] = []
    try:
        for row in itertools.islice(_split(text[:500_000], delimiter), ROWS_SEARCHED):
            if filled(row[1]):
                rows.append(row)
    except csv.Error:
        rows = rows[:-1] or rows  # judge by what was read; the full reading reports the fault
    if not rows:
        return False, False, 0.0
    start, recognised = find_header(rows, expected)
    width = len(rows[start][1])
    regular = statistics.mean(len(cells) == width for _, cells in rows[start:])
    if delimiter == " " and len(re.findall(r"[,;|]", "".join(map(str, rows[start][1])))) > 1:
        recognised = False  # by one word of a longer heading
    # Blanks also split titles and names, so they win only where no other delimiter is recognised.
    return recognised and width > 1, width > 1 and delimiter != " ", regular
