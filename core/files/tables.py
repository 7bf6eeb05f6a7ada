"""A table of cells that knows where each row came from, so that errors can point at it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..errors import InputError, Warn, ignore, listing
from ..language import tr
from . import numerals
from .cut_names import contradicts, ends_at_a_word, is_cut_of, stands_alone
from .text import fold, key, restored

CODE_NAMES = ("code", "station_code", "station_id", "station", "clave", "codigo", "estacion", "id", "name", "nombre")

#: Receives a row that cannot be read and the cause, for readers that list such rows instead of stopping.
Reject = Callable[[int, str], None]


def _nowhere(_place: str) -> str:
    return ""


@dataclass(frozen=True)
class Table:
    """Cells are text, numbers or None. `places` holds a label such as "line 7" for each row."""

    name: str
    columns: tuple[str, ...]
    rows: Sequence[Sequence[object]]
    places: Sequence[str]
    #: Other names by which columns may be asked for.
    aliases: Mapping[str, str] = field(default_factory=dict)
    #: What `warn` is told if a column's numbers are read.
    doubts: Mapping[str, str] = field(default_factory=dict)
    warn: Warn = field(default=ignore, compare=False)
    #: Whether its format cuts names. In any other, only a name that breaks off within a word is taken as cut.
    cuts_names: bool = False
    #: How to find a row that has no code, given its place: QGIS's tables do not show the number of a feature.
    locate: Callable[[str], str] = field(default=_nowhere, compare=False)

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *names: str) -> str | None:
        """The column that has the first of these names, ignoring case, accents, punctuation and a cut."""
        searches = [(name, search) for name in names for search in (self._named, self._aliased, self._cut_from)]
        for name, search in [*searches, *((name, self._begun_with) for name in names)]:
            matches = search(name)
            if len(matches) > 1:
                raise InputError(
                    tr("{table} has several columns named “{name}”. Rename all but one.").format(
                        table=self.name, name=name
                    )
                )
            if matches:
                return matches[0]
        return None

    def require(self, *names: str) -> str:
        column = self.find(*names)
        if column is None:
            raise InputError(
                tr("{table} has no column “{name}”. Its columns are: {columns}.").format(
                    table=self.name, name=names[0], columns=listing(self.columns, 40)
                )
            )
        return column

    def where(self, row: int) -> str:
        """The file, the line and the code of a row, for a message."""
        code = self._codes[row] or self.locate(self.places[row])
        return f"{self.name}, {self.places[row]}" + (f" ({code})" if code else "")

    def labels(self) -> list[str]:
        """Each row's code or, without one, its place."""
        return [code or place for code, place in zip(self._codes, self.places)]

    def select(self, rows: Iterable[int]) -> Table:
        kept = list(rows)
        return replace(self, rows=[self.rows[row] for row in kept], places=[self.places[row] for row in kept])

    def cells(self, column: str) -> list[object]:
        index = self.columns.index(column)
        return [row[index] for row in self.rows]

    def texts(self, column: str | None) -> list[str]:
        """A column as trimmed text. An absent column is all empty."""
        return [""] * len(self) if column is None else [_as_text(cell) for cell in self.cells(column)]

    def numbers(self, column: str | None, reject: Reject | None = None) -> np.ndarray:
        """A column as numbers, NaN where a cell is empty. An absent column is all empty."""
        if column is None:
            return np.full(len(self), np.nan)
        if column in self.doubts:
            self.warn(self.doubts[column])
        cells = [numerals.tidy(cell) if isinstance(cell, str) else cell for cell in self.cells(column)]
        marks = numerals.decimal_marks(cell for cell in cells if isinstance(cell, str))
        numbers = [self._number(cell, row, column, marks) for row, cell in enumerate(cells)]
        for row in (row for row, number in enumerate(numbers) if number is None):
            cause = tr("“{column}” holds “{text}”, which is not a number.").format(
                column=column, text=str(cells[row])[:60]
            )
            if reject is None:
                raise InputError(f"{self.where(row)}: {cause} " + tr("Correct it or remove the row."))
            reject(row, cause)
        return np.array(numbers, dtype=float)

    def filled_numbers(self, column: str) -> np.ndarray:
        numbers = self.numbers(column)
        self.refuse(np.isnan(numbers), tr("“{column}” is empty. Fill it in or remove the row.").format(column=column))
        return numbers

    def refuse(self, bad: Sequence[bool] | np.ndarray, cause: str) -> None:
        """Raise for the first row that is marked `bad`, if any."""
        rows = np.flatnonzero(bad)
        if rows.size:
            others = " " + tr("Rows with this fault: {count}.").format(count=rows.size) if rows.size > 1 else ""
            raise InputError(f"{self.where(rows[0])}: {cause}{others}")

    def _named(self, name: str) -> list[str]:
        return [column for column in self.columns if column == name] or [
            column for column in self._by_folded_name.get(fold(name), ()) if not ends_at_a_word(column)
        ]

    def _aliased(self, name: str) -> list[str]:
        return sorted({column for alias, column in self.aliases.items() if key(alias) == key(name)})

    def _cut_from(self, name: str) -> list[str]:
        cuts = (column for column in self.columns if is_cut_of(column, name, self.columns))
        cuts = (column for column in cuts if self.cuts_names or not stands_alone(column, name))
        return [column for column in cuts if not contradicts(column, name)]

    def _begun_with(self, name: str) -> list[str]:
        """The last resort: ``magnitude_`` is more likely the magnitude's type or error than the magnitude."""
        return self._by_folded_name.get(fold(name), [])

    @cached_property
    def _by_folded_name(self) -> dict[str, list[str]]:
        columns: dict[str, list[str]] = {}
        for column in filter(None, self.columns):
            columns.setdefault(fold(column), []).append(column)
        return columns

    def _number(self, cell: object, row: int, column: str, marks: set[str]) -> float | None:
        if cell is None or (isinstance(cell, str) and cell.casefold() in numerals.EMPTY_WORDS):
            return math.nan
        if isinstance(cell, (int, float)) and not isinstance(cell, bool) and not math.isinf(cell):
            return float(cell)
        text = str(cell)
        if numerals.reads_either_way(text):
            return numerals.to_number(text, self._settle_mark(text, row, column, marks))
        number = numerals.to_number(text, ".")
        return numerals.to_number(text, ",") if number is None else number

    def _settle_mark(self, text: str, row: int, column: str, column_marks: set[str]) -> str:
        """The decimal mark for a cell such as 1,234, from its column or else from the whole table."""
        written = "." if "." in text else ","
        marks = column_marks or self._decimal_marks or {"."}
        if marks == {written}:
            return written
        # Thousands are assumed only where the column itself shows both marks in one number.
        if len(column_marks) == 1 and any("." in cell and "," in cell for cell in self.texts(column)):
            return next(iter(column_marks))
        raise InputError(
            tr(
                "{where}: in “{column}”, the mark in “{text}” could be decimal or thousands. Save the table with "
                "decimal points and no thousands separators."
            ).format(where=self.where(row), column=column, text=text)
        )

    @cached_property
    def _decimal_marks(self) -> set[str]:
        cells = (cell for row in self.rows[:2000] for cell in row if isinstance(cell, str))
        return numerals.decimal_marks(map(numerals.tidy, cells))

    @cached_property
    def _codes(self) -> list[str]:
        found = (column for name in CODE_NAMES for column in self._begun_with(name) or self._cut_from(name))
        return self.texts(next(found, None))


def _as_text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))  # class 3 is the same class in a real field and in a text field
    return restored(str(cell).replace("\u00a0", " ").strip().strip("\u200b\ufeff"))
