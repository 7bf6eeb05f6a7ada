"""The times of a catalogue: in one column, as a date and a clock, or as year, month, day and so on."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from ..errors import listing
from ..files.dates import is_clock, read_times, with_colons
from ..files.numerals import EMPTY_WORDS, to_number
from ..language import tr
from . import catalogue_dates as spellings, catalogue_headings as headings
from .catalogue_columns import Columns

_TIME_PARTS = (
    ("year", "ano", "anio", "yr", "decimal_year", "decyear"),
    ("month", "mes", "mo"),
    ("day", "dia", "dy", "da"),
    ("hour", "hora", "hr", "hh", "ho"),
    ("minute", "minuto", "min", "mi", "mn", "mm"),
    ("second", "segundo", "sec", "seg", "ss", "se"),
)
_DECIMAL_YEAR = re.compile(r"-?\d{2,4}\.\d*[1-9]\d*")
_UNKNOWN_PARTS = EMPTY_WORDS | {"-1", "-9", "99", "-99", "-999", "xx", "??"}
#: The field that keeps, from one algorithm to the next, which dates are partial, and the days that each may span.
DATED_TO, UNKNOWN_DAYS = "dated_to", {"year": 365.0, "month": 31.0}


def event_times(columns: Columns) -> tuple[np.ndarray, dict[int, str]]:
    """UTC times, and the rows that are dated only to their “year” or “month”."""
    order = columns.layout.date_order
    if order == "auto" and columns.table.find("evento") and columns.table.find("tipo_mag"):
        order = "day_first"  # IGN's layout
    texts, names = _time_texts(columns)
    if zones := headings.zone_texts(columns.table, columns.warn):
        texts = [
            text + zone if re.search(r":[\d.,]+$", text) and not re.search(r":.*[+-]", text) else text
            for text, zone in zip(texts, zones)
        ]
    stated_h = headings.stated_offset_h(names)
    local = any(map(headings.looks_local, names)) or columns.table.find("referencia_de_localizacion")
    if local and stated_h is None and not columns.layout.utc_offset_h and not texts[0].endswith("Z"):
        columns.warn(tr("The times look local, and were taken as UTC. Set UTC_OFFSET_H in “Import catalogue”."))
    offset_h = columns.layout.utc_offset_h if stated_h is None else stated_h
    texts = spellings.from_decimal_years(spellings.with_separators(texts))
    times, partial, refused = _read(texts, order, offset_h)
    if refused:
        texts = [spellings.respelled(text) if row in refused else text for row, text in enumerate(texts)]
        times, partial, still = _read(texts, order, offset_h)
        for row in still:
            columns.reject(row, refused.get(row, still[row]))
    in_january = times.astype("datetime64[M]") == times.astype("datetime64[Y]")
    return times, {
        row: "year" if in_january[row] and not spellings.names_january(texts[row]) else "month" for row in partial
    }


def _read(texts: list[str], order: str, offset_h: float) -> tuple[np.ndarray, list[int], dict[int, str]]:
    partial: list[int] = []
    refused: dict[int, str] = {}
    return read_times(texts, order, offset_h, refused.__setitem__, partial.append), partial, refused


def warn_of_partial_dates(columns: Columns, rows: Iterable[int]) -> None:
    if kept := [row for row in rows if row not in columns.rejected]:
        columns.warn(
            tr(
                "Partial dates, without a month or a day: {count} ({rows}). They were put at the start of their year "
                "or month, and are marked in “dated_to”."
            ).format(count=len(kept), rows=listing(columns.table.select(kept).places, 5))
        )


def _time_texts(columns: Columns) -> tuple[list[str], list[str]]:
    """Each row's date and time as one text, and the headings that may state their zone."""
    table, clock = columns.table, columns.column("time") or columns.use(headings.clock_column(columns.table))
    clocks = table.texts(clock)
    if (punctuated := with_colons(clocks)) != clocks and (columns.column("date") or _time_part(columns, 0)):
        clocks = punctuated
    filled = [text for text in clocks if text][:200]
    only_clocks = sum(map(is_clock, filled)) > len(filled) / 2
    whole = any(len(text) >= 8 or re.fullmatch(r"\d{4}\.\d+", text) for text in filled)
    if clock and not only_clocks and whole and "date" not in columns.layout.columns:
        return clocks, [clock]
    day = columns.column("date")
    if not only_clocks and (hour := _time_part(columns, 3)) and (not day or clock in (None, hour)):
        parts = (_part_texts(columns, index) for index in (3, 4, 5))
        clock, clocks = hour, [":".join(time) for time in zip(*parts)]
    elif not day and not only_clocks:
        clocks = ["0:0"] * len(table)
    if not day:
        years = table.texts(_time_part(columns, 0))
        if not (_time_part(columns, 1) or _time_part(columns, 2)) and any(map(_DECIMAL_YEAR.fullmatch, years)):
            return years, []
        return [f"{text} {time}".strip() for text, time in zip(_dates_from_parts(columns), clocks)], [clock or ""]
    # A spreadsheet's date cell may come with a midnight of its own.
    days = [text.partition("T00:00:00")[0] if time else text for text, time in zip(table.texts(day), clocks)]
    if not any(":" in text for text in days[:200]) or clock == columns.column("time"):
        return [f"{text} {time}".strip() for text, time in zip(days, clocks)], [day, clock or ""]
    return table.texts(day), [day]


def _dates_from_parts(columns: Columns) -> list[str]:
    year, month, day = (_time_part(columns, index) for index in range(3))
    years, months = columns.table.texts(year), _part_texts(columns, 1)
    if year is None or (month is None and day):
        columns.required("date")
    if any(map(_DECIMAL_YEAR.fullmatch, years)):
        years = [_whole_year(*texts) for texts in zip(years, months)]
    years = [re.sub(r"\.0*$", "", text) for text in years]
    eras = columns.table.texts(columns.use(columns.table.find("era", "bc_ad", "ad_bc")))
    years = [_signed_year(*texts) for texts in zip(years, eras)]
    # Years of two digits lack their century, and are refused, unless the catalogue is plainly a historical one.
    if any(re.fullmatch(r"-\d+|0?\d{3}|1[0-7]\d\d", text) for text in years):
        years = [text.zfill(4 + text.startswith("-")) if text else text for text in years]
    return ["-".join(date) for date in zip(years, months, _part_texts(columns, 2))]


def _signed_year(year: str, era: str) -> str:
    if year.isdigit() and not era:
        return year
    text = f"{year} {era}".strip()
    number = spellings.without_era(text)
    if not number.isdigit():
        return year
    return "-" * spellings.is_before_christ(text) + number.zfill(4)


def _whole_year(year: str, month: str) -> str:
    """The month decides, because the last hours of December are rounded up to the next year."""
    number = to_number(year, ".")
    if number is None or not month.isdigit() or not int(month):
        return year.partition(".")[0]
    return str(round(number - (int(month) - 0.5) / 12))


def _part_texts(columns: Columns, index: int) -> list[str]:
    texts = columns.table.texts(_time_part(columns, index))
    return ["0" if text.lower() in _UNKNOWN_PARTS else re.sub(r"\.0*$", "", text) for text in texts]


def _time_part(columns: Columns, index: int) -> str | None:
    names = _TIME_PARTS[index]
    return columns.use(columns.table.find(*names) or headings.described_column(columns.table, names))
