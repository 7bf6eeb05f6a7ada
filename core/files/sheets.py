"""What the readers of workbooks share: sheets, their parts in the archive, and cells that are dates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from ..errors import InputError
from ..language import tr
from .dates import DAY_MS
from .packed import check_unpacked_size

MAXIMUM_UNPACKED_BYTES = 2**30
MAXIMUM_CELLS = 50_000_000
MOST_COLUMNS = 16_384  # as many as Excel and LibreOffice have
DAY_ZERO = datetime(1899, 12, 30)

Row = tuple[int, Sequence[object]]  # line number and cells


class Percent(float):
    """A fraction that the sheet shows as a percentage."""


class Merge(NamedTuple):
    """A block of merged cells. Lines count from 1 and columns from 0."""

    line: int
    column: int
    height: int
    width: int


@dataclass(frozen=True)
class Sheet:
    """`rows` leaves out empty rows, and is read once, before the next sheet. `merges` is whole only after that."""

    name: str
    hidden: bool
    rows: Iterator[Row]
    merges: Sequence[Merge]


class Archive(ZipFile):
    """Closes the parts that were left half read, which would keep the file open, and locked on Windows."""

    def __init__(self, path: Path) -> None:
        self._parts = ExitStack()
        super().__init__(path)

    def open(self, *arguments: Any, **options: Any) -> IO[bytes]:
        return self._parts.enter_context(super().open(*arguments, **options))

    def close(self) -> None:
        self._parts.close()
        super().close()


def open_part(archive: ZipFile, part: str) -> IO[bytes]:
    check_unpacked_size(file_name(archive), archive.getinfo(part).file_size, MAXIMUM_UNPACKED_BYTES)
    return archive.open(part)


def file_name(archive: ZipFile) -> str:
    return Path(str(archive.filename)).name


def check_size(name: str, rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS or rows * columns > MAXIMUM_CELLS:
        raise InputError(
            tr("{file} has a sheet of more than {cells} million cells or {columns} columns. Split it.").format(
                file=name, cells=MAXIMUM_CELLS // 10**6, columns=MOST_COLUMNS
            )
        )


def number_cell(text: str) -> int | float:
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def date_text(days: float, day_zero: datetime) -> str:
    """ISO text, to the millisecond. Midnight is left out."""
    moment = day_zero + timedelta(milliseconds=round(days * DAY_MS))
    return moment.isoformat(timespec="milliseconds").removesuffix(".000").removesuffix("T00:00:00")


def time_text(days: float, day_zero: datetime) -> str:
    """A cell that shows only a time of day may hold its date too. A clock that ran past midnight holds none."""
    if not 0 <= days < 2:
        return date_text(days, day_zero)
    minutes, milliseconds = divmod(round(days * DAY_MS), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}".removesuffix(".000")
