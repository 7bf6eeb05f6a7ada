"""A table from an XLSX or ODS workbook: which sheet, and what its merged and percentage cells mean."""

from __future__ import annotations

import itertools
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from zipfile import BadZipFile

from ..errors import InputError, Warn, listing
from ..language import tr
from .headers import ROWS_SEARCHED, known_names, table_from_rows
from .limits import RowLimit, read_within
from .ods import ODS_CONTENT, ods_sheets
from .sheets import Archive, Merge, Percent, Row, Sheet, check_size
from .tables import Table
from .text import empty_file, key
from .xlsx import xlsx_sheets

_DAMAGE = (BadZipFile, zlib.error, EOFError, LookupError, ValueError, OverflowError, RuntimeError)


def read_workbook(
    path: Path, sheet: str, expected: Sequence[str], warn: Warn, malformed: Warn | None, limit: RowLimit | None
) -> Table:
    """Without a `sheet`, the first visible one that has the expected columns."""
    try:
        with Archive(path) as archive:
            reader = ods_sheets if ODS_CONTENT in archive.namelist() else xlsx_sheets
            names = (each.name for each in reader(archive))
            chosen = named_sheet(path.name, names, sheet) if sheet else _default(path.name, reader(archive), expected)
            rows, others = [], []
            for each in reader(archive):
                if each.name == chosen:
                    rows = _rows(path.name, each, limit, lambda first: table_from_rows(path.name, first, expected))
                elif not sheet and next(each.rows, None):
                    others.append(_label(each))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            tr("{file} is not a sound workbook. Save it again as XLSX, ODS or CSV.").format(file=path.name)
        ) from error
    if others:
        warn(choice_warning(path.name, chosen, others))
    return _with_plain_numbers(table_from_rows(path.name, rows, expected, warn, malformed))


def named_sheet(file: str, names: Iterator[str], wanted: str) -> str:
    """The sheet or layer of that name, whatever its case."""
    seen = []
    for name in names:
        if name == wanted:
            return name
        seen.append(name)
    if alike := [name for name in seen if key(name) == key(wanted)]:
        return alike[0]
    raise InputError(
        tr("{file} has no sheet or layer “{name}”. It has: {names}.").format(
            file=file, name=wanted, names=listing(seen)
        )
    )


def choice_warning(file: str, chosen: str, others: Sequence[str]) -> str:
    return tr(
        "{file}: “{name}” was read. It also holds: {others}. To choose, write {file}|layername={name} or another name."
    ).format(file=file, name=chosen, others=listing(others))


def _label(sheet: Sheet) -> str:
    return tr("{name} (hidden)").format(name=sheet.name) if sheet.hidden else sheet.name


def _default(file: str, sheets: Iterator[Sheet], expected: Sequence[str]) -> str:
    """A cover or a sheet of notes may come first, and may hold one of the names by chance."""
    scores, hidden = {}, []
    for sheet in sheets:
        first = list(itertools.islice(sheet.rows, ROWS_SEARCHED))
        if first and sheet.hidden:
            hidden.append(sheet.name)
        elif first:
            scores[sheet.name] = max(known_names([cells for _, cells in first], expected))
            if scores[sheet.name] > 1:
                break
    if scores:
        return max(scores, key=scores.__getitem__)
    if hidden:
        raise InputError(
            tr("{file} has data only in hidden sheets: {names}. To read one, write {file}|layername={name}.").format(
                file=file, names=listing(hidden), name=hidden[0]
            )
        )
    raise empty_file(file)


def _rows(file: str, sheet: Sheet, limit: RowLimit | None, table_of: Callable[[list[Row]], Table]) -> list[Row]:
    read = read_within(limit, _bounded(file, sheet.rows), table_of)
    width = max((len(cells) for _, cells in read), default=0)
    rows = {line: [*cells, *[None] * (width - len(cells))] for line, cells in read}
    merges = [merge for merge in sheet.merges if merge.line in rows and merge.column < width]
    if merges:
        check_size(file, sum(min(merge.height, len(rows)) for merge in merges), 1)
        _join_headings(rows, merges)
        _fill_down(rows, merges)
    margin = next((column for column in range(width) if any(row[column] is not None for row in rows.values())), 0)
    return [(line, cells[margin:]) for line, cells in rows.items()]


def _bounded(file: str, rows: Iterator[Row]) -> Iterator[Row]:
    width = 0
    for count, row in enumerate(rows, 1):
        width = max(width, len(row[1]))
        check_size(file, count, max(width, 10))  # a row takes the memory of several cells
        yield row


def _join_headings(rows: dict[int, list[object]], merges: Sequence[Merge]) -> None:
    """Make one row of a header of two, in which some headings span both rows and others stand over their parts."""
    line = min((merge.line for merge in merges if (merge.height, merge.width) == (2, 1)), default=0)
    upper, lower = rows.get(line, []), rows.get(line + 1, [])
    so_far = (cell for number, cells in rows.items() if number <= line + 1 for cell in cells)
    if not lower or any(cell is not None and not isinstance(cell, str) for cell in so_far):
        return
    if any(re.match(r"\s*-?[\d.,]+\s*$", str(cell)) for cell in upper):
        return  # data whose numbers are text
    for merge in (merge for merge in merges if merge.line == line):
        for column in range(merge.column, min(merge.column + merge.width, len(upper))):
            upper[column] = upper[merge.column]
    rows[line] = [" ".join(str(part) for part in parts if part) or None for parts in zip(upper, lower)]
    del rows[line + 1]


def _fill_down(rows: dict[int, list[object]], merges: Sequence[Merge]) -> None:
    """A cell that spans rows belongs to each of them."""
    for merge in (merge for merge in merges if merge.line in rows):
        for line in range(merge.line + 1, merge.line + min(merge.height, len(rows))):
            if line in rows:
                rows[line][merge.column] = rows[merge.line][merge.column]


def _with_plain_numbers(table: Table) -> Table:
    """A cell that shows 5% is 5 under a heading in per cent, and 0.05 under any other."""
    columns = []
    for name, cells in zip(table.columns, zip(*table.rows)):
        scale = 100 if re.search("%|pct|per ?cent|por ?c(ient|entaj)", name.lower()) else 1
        values = [float(f"{cell * scale:.15g}") if isinstance(cell, Percent) else cell for cell in cells]
        if any(isinstance(value, float) for value in values):
            values = [float(value) if isinstance(value, int) else value for value in values]
        columns.append(values)
    return replace(table, rows=[list(row) for row in zip(*columns)])
