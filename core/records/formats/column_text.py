"""Taking a file of plain columns apart into its header, its headings and its numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...files.unit_spellings import parse_unit
from ...language import tr
from .common import File, UnknownFormatError
from .header_values import NUMBER, number_after, required
from .sample_numbers import free_numbers

_CLOCK = re.compile(r"\s*(?:\d{1,4}[-/]\d\d?[-/]\d{1,4}[T ,;\t]+)?(\d\d?):(\d\d):(\d\d(?:\.\d+)?)(?:Z|[-+]\d\d:\d\d)?")
_ROW = re.compile(rf"(?:{_CLOCK.pattern}[\s,;]+|\s*){NUMBER}(?:[\s,;]+{NUMBER}){{0,11}}[\s,;]*")
_SEPARATORS = (r"[;\t|]", r",(?![^(\[]*[)\]])", r"\s{2,}(?![\s(\[])", r"(?<=[)\]])\s+", r"\s+(?![\s(\[])")
_QUOTED = re.compile(r'"[-+.\d][^"]*"')
_END = re.compile(r"\n\W*(?:end|eof|fin)\b[^\d\n]*\s*$", re.IGNORECASE)
_COUNT = r"\bnpts\b|(?:number|no\.?|n[uú]mero) (?:of|de) (?:data )?(?:points|samples|values|puntos|muestras|datos)"
_FEWEST_ROWS = 20
_DAY_S = 86400


@dataclass(frozen=True)
class PlainTable:
    header: list[str]  # the lines above the headings
    headings: list[str]  # empty where there are none
    columns: np.ndarray  # (columns, rows); clock times are in seconds


def is_plain(file: File) -> bool:
    lines = _unquoted(_END.sub("", file.start).rstrip(" \t\n,;").split("\n")[:-1][-_FEWEST_ROWS:])
    ending = _END.sub("", file.data[-300:].decode("latin-1").replace("\x00", "")).strip().rpartition("\n")[2]
    return (
        not re.search("[A-DF-Za-df-z#]", _CLOCK.sub("", ending)[-12:])
        and len(lines) == _FEWEST_ROWS
        and all(_ROW.fullmatch(line) for line in lines)
    )


def plain_table(file: File) -> PlainTable:
    lines = [line for line in _unquoted(file.lines) if re.search(r"[^\s#=*_+|,;-]", line)]  # neither blank nor a ruler
    lines = lines[:-1] if _END.match(f"\n{lines[-1]}") else lines
    first = _first_row(lines)
    above, rows = [line.strip("#%! \t") for line in lines[:first]], lines[first:]
    if not _CLOCK.match(rows[0]):
        above, rows = _with_bare_header(above, rows)
        if (series := _wrapped_series(above, rows)) is not None:
            return PlainTable(above, [""], series[np.newaxis])
        columns = _numbers(rows)
        return PlainTable(*_headings(above, len(columns)), columns)
    columns = np.vstack([_clock_seconds(rows), _numbers([_CLOCK.sub("", row).lstrip(" \t,;") for row in rows])])
    header, headings = _headings(above, len(columns) + 1)  # the date may have a heading of its own
    if not any(headings):
        header, headings = _headings(above, len(columns))
    return PlainTable(header, ["time (s)", *headings[1 - len(columns) :]], columns)


def _unquoted(lines: list[str]) -> list[str]:
    """Commas between cells become semicolons, since a spreadsheet quotes numbers to keep their decimal commas."""
    quoted = [line for line in lines[:: 1 + len(lines) // 500] if _QUOTED.search(line)]
    quoted = [line for line in quoted if _ROW.fullmatch(line.replace('"', ""))]
    if not quoted:
        return lines
    if not re.search(r"[;\t]", quoted[-1]):
        rows = [re.sub(r'"([^"]*)"|,', lambda match: ";" if match[1] is None else match[1], line) for line in lines]
    else:
        rows = [line.replace('"', "") for line in lines]
    return [row if _ROW.fullmatch(row) else line for row, line in zip(rows, lines)]


def _first_row(lines: list[str]) -> int:
    """A few lines of numbers above a line of words are part of the header, and more are damaged data."""
    numeric = [bool(_ROW.fullmatch(line)) for line in lines[:1000]]
    first = next((index for index in range(len(numeric)) if all(numeric[index : index + _FEWEST_ROWS])), 0)
    return first if sum(numeric[:first]) <= 3 and not numeric[0] else numeric.index(True)


def _with_bare_header(above: list[str], rows: list[str]) -> tuple[list[str], list[str]]:
    """Programs for site response begin with the number of samples and the time step, in no words."""
    for count in (1, 2):
        size, *rest = re.split(r"[\s;]+|,(?=.*\.)\s*", " ".join(rows[:count]).strip())
        if size == str(len(rows) - count) and len(rest) <= 1:
            return [*above, *(f"dt = {step}" for step in rest)], rows[count:]
    return above, rows


def _wrapped_series(above: list[str], rows: list[str]) -> np.ndarray | None:
    """One channel written several samples to a line: the header counts them all, and they run on along the lines."""
    declared, width = number_after(_COUNT, "\n".join(above)), len(rows[0].split())
    if not declared or width < 2 or not width * (len(rows) - 1) < declared <= width * len(rows) or "," in rows[0]:
        return None
    values = free_numbers(rows)[: round(declared)]
    along, down = (np.abs(values[lag:] - values[:-lag]).mean() for lag in (1, width))
    return values if len(values) == declared and along < down else None


def _clock_seconds(rows: list[str]) -> np.ndarray:
    clocks = [required(_CLOCK.match(row), tr("time")).groups() for row in rows]
    seconds = np.array(clocks, dtype=float) @ [3600, 60, 1]
    return seconds + _DAY_S * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -_DAY_S / 2)


def _numbers(lines: list[str]) -> np.ndarray:
    decimal_commas = _has_decimal_commas("\n".join(lines[:: 1 + len(lines) // 500]))
    rows = [line.replace(";", " ").replace(",", "." if decimal_commas else " ") for line in lines]
    # Plain columns have no signature, so a file that breaks their rules may be sound in some other format.
    try:
        width, values = len(rows[0].split()), free_numbers(rows)
    except InputError as error:
        raise UnknownFormatError(tr("some of its values are not numbers")) from error
    if len(values) != width * len(rows):
        raise UnknownFormatError(tr("its rows do not all have {count} numbers").format(count=width))
    return values.reshape(-1, width).T


def _has_decimal_commas(text: str) -> bool:
    """Something else separates the columns, or there is one column, whose digits no whole number would have."""
    if "." in text or not re.search(r"\d,\d", text):
        return False
    alone = not re.search(r",.*,|,-", text) and re.search(r",0\d|-0,", text)
    return bool(alone or re.search(r"\d[ \t;]+[-+\d]", text))


def _headings(lines: list[str], count: int) -> tuple[list[str], list[str]]:
    """The header and the headings, which may have their units on a line below."""
    last = _cells(lines[-1], count) if lines else []
    if not last:
        return lines, [""] * count
    if count == 1:  # any line of a header would pass for the heading of one column
        return lines, last
    names = _cells(lines[-2], count) if len(lines) > 1 else []
    if names and all(not cell or cell[0] in "([-" or parse_unit(cell) for cell in last):
        units = [cell.strip("()[]-") for cell in last]
        return lines[:-2], [f"{name} ({unit})" if unit else name for name, unit in zip(names, units)]
    return lines[:-1], last


def _cells(line: str, count: int) -> list[str]:
    line = re.sub(r"(?i)^(?:columns?|columnas?|fields|campos)\s*[:=]\s*", "", line)
    if re.search(r"[:=]", re.sub(r"\(.*?\)", "", line)) or _ROW.fullmatch(line):
        return []
    for separator in _SEPARATORS:
        cells = [cell.strip(" \"'") for cell in re.split(separator, line)]
        cells = cells[:-1] if len(cells) > count and not cells[-1] else cells
        if len(cells) == count and not {"in", "en", "of", "de", "at"} & set(cells):  # those make it a sentence
            return cells
    return []
