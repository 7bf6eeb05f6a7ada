"""Telling the header and the data from titles, notes and totals, among the rows of a text file or a sheet."""

from __future__ import annotations

import re
import statistics
from collections import Counter
from collections.abc import Sequence

from ..errors import InputError, Warn, ignore, listing
from ..language import tr
from .columns import names_a_place
from .sheets import Row
from .subheadings import whole_header
from .tables import CODE_NAMES, Table
from .text import empty_file, fold

ROWS_SEARCHED = 200
_NOT_A_CODE = re.compile(r" |^\W{3,}$")  # several words, or a rule
# In capitals, the short words could be stations' codes.
_SUMMARY = re.compile(
    r"(?i:(?:grand )?total(?:e?s| general)?|suma?|average|promedio|m[aá]xim(?:um|o)|m[ií]nim(?:um|o))"
    r"|[Mm](?:ean|edian?a?|[aá]x|[ií]n)|[Cc]ount"
)


def table_from_rows(
    name: str, rows: Sequence[Row], expected: Sequence[str] = (), warn: Warn = ignore, malformed: Warn | None = None
) -> Table:
    """Find the header, and leave out titles, comments, empty rows and footnotes."""
    rows = [row for row in rows if filled(row[1])]
    if not rows:
        raise empty_file(name)
    start, _ = find_header(rows, expected)
    header = whole_header(rows, start)
    columns, repeats = header.columns, [cells for _, cells in rows[start : header.end]]
    columns[0] = columns[0].lstrip("# ")
    while columns and not columns[-1]:
        columns.pop()
    body = [row for row in rows[header.end :] if row[1] not in repeats]
    notes = note_lines(body, len(columns))
    warn_of_notes(name, [row for row in body if row[0] in notes], warn)
    for line, cells in body:
        if line not in notes and filled(cells[len(columns) :]):
            message = tr(
                "{file}, line {line} has more values than the header's {count} columns. Quote values that hold "
                "the separator, such as decimal commas, and name every column."
            ).format(file=name, line=line, count=len(columns))
            if malformed is None:
                raise InputError(message)
            malformed(message)
            notes.add(line)
    body = [row for row in body if row[0] not in notes]
    padding = [None] * len(columns)
    line_label = tr("line {number}")
    return Table(
        name,
        tuple(columns),
        [[*cells, *padding][: len(columns)] for _, cells in body],
        [line_label.format(number=line) for line, _ in body],
        header.aliases,
    )


def find_header(rows: Sequence[Row], expected: Sequence[str]) -> tuple[int, bool]:
    """The header's index, and whether it was recognised by its names."""
    rows = rows[:ROWS_SEARCHED]
    usual_width = statistics.median_high(filled(cells) for _, cells in rows[len(rows) // 2 :])
    wide = [index for index, (_, cells) in enumerate(rows) if filled(cells) > usual_width / 2]
    scores = known_names([rows[index][1] for index in wide], expected)
    if max(scores):
        return wide[scores.index(max(scores))], True
    return next((index for index in wide if not str(rows[index][1][0]).startswith("#")), wide[0]), False


def known_names(rows: Sequence[Sequence[object]], expected: Sequence[str]) -> list[int]:
    """For each row, how many of its cells are names that a header might hold."""
    known = {fold(name) for name in (*expected, *CODE_NAMES)} - {""}
    texts = ([cell for cell in cells if isinstance(cell, str)] for cells in rows)
    return [len(known & set(map(fold, cells))) + names_a_place(cells) for cells in texts]


def warn_of_notes(name: str, notes: Sequence[tuple[object, Sequence[object]]], warn: Warn) -> None:
    if noted := [f"{place}: {_first(cells)[:40]}" for place, cells in notes]:
        warn(
            tr("{file}: these lines were taken as notes, not as data. {lines}").format(
                file=name, lines=listing(noted, 8)
            )
        )


def note_lines(body: Sequence[Row], width: int) -> set[int]:
    """The lines of comments, and of totals and sentences below the data."""
    notes = {line for line, cells in body if str(cells[0]).startswith("#") and filled(cells) < width}
    words = {line: word for line, cells in body if _SUMMARY.fullmatch(word := _first(cells).strip(" :."))}
    # A word that is repeated, or that every row has, is data, such as the name of a statistic.
    counts = Counter(map(fold, words.values()))
    totals = {line for line, word in words.items() if counts[fold(word)] == 1 and len(words) < len(body)}
    for line, cells in reversed(body):
        sentence = width > 1 and filled(cells) == 1 and _NOT_A_CODE.search(str(cells[0]).strip())
        if line not in notes and not sentence and line not in totals:
            break
        notes.add(line)
    return notes


def _first(cells: Sequence[object]) -> str:
    return next((text for cell in cells if cell is not None and (text := str(cell).strip())), "")


def filled(cells: Sequence[object]) -> int:
    return sum(1 for cell in cells if cell is not None and str(cell).strip())
