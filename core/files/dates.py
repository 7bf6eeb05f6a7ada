"""Dates and times as agencies and spreadsheets write them. What could be read two ways is refused."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date

import numpy as np

from ..errors import InputError
from ..language import tr
from .tables import Reject
from .text import key

NO_TIME = np.datetime64("NaT", "ms")
DAY_MS = 86_400_000

_MONTH_NAMES = ("jan ene", "feb", "mar", "apr abr", "may", "jun", "jul", "aug ago", "sep set", "oct", "nov", "dec dic")
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_CLOCK = re.compile(
    r"(?:^|[\st,]+)(\d{1,2}):(\d{1,2})(?::(\d{1,2}(?:[.,]\d*)?|\.\d+))?\s*(?:([ap])\.?\s?m\.?)?\s*"
    r"(z|utc|gmt)?\s*(?:([+-])(\d{1,2}):?(\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ]+(\d{1,2})[-/. ]+(\d{1,2})|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4})")
_SHORT_YEAR = re.compile(r"\d{1,2}[-/. ]+\w{1,9}[-/. ]+\d\d?")
_COMPACT = re.compile(
    r"(\d{8}(?:[t_ -]?)|\d{4}[-/.]\d\d[-/.]\d\d[t_ ])(\d\d)(\d\d)(\d\d(?:[.,]\d+)?)?( ?(?:z|utc|gmt|[+-]\d\d:?\d\d))?"
)
_BEFORE_CHRIST = re.compile(r"-(.+)|(.+?) ?(?:b\.? ?c\.?(?:e\.?)?|a\.? ?(?:de )?c\.?)")
_HISTORICAL = (
    re.compile(r"(?P<year>\d{3,4})(?:[-/](?P<month>\d\d?)?(?:[-/](?P<day>\d\d?)?)?)?"),
    re.compile(r"(?P<year>\d{3,4})[. ](?P<month>\d\d?)[. ](?P<day>\d\d?)"),
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"),
    re.compile(r"(?:(?P<day>00?)[-/.])?(?P<month>\d\d?)[-/.](?P<year>\d{4})"),
)
_DAYS_IN_400_YEARS, _LAST_YEAR = 146_097, 2100
_EPOCH_DAY = date(1970, 1, 1).toordinal()


def is_clock(text: str) -> bool:
    """Whether the text is a time of day with no date."""
    return _CLOCK.match(text.lower()) is not None


def with_colons(texts: list[str]) -> list[str]:
    """A column of clocks such as 164512, which may have lost their leading zeros. Any other column is unchanged.

    The longest tells HHMMSS from HHMM.
    """
    matches = [re.fullmatch(r"(\d{1,6})([.,]\d+)?", text) for text in texts]
    found = list(filter(None, matches))
    digits = max((len(match[1]) for match in found), default=0)
    if digits < (5 if any(match[2] for match in found) else 3) or len(found) <= sum(map(bool, texts)) / 2:
        return texts
    width = 6 if digits > 4 else 4
    return [
        ":".join(re.findall("..", match[1].zfill(width))) + (match[2] or "") if match else text
        for match, text in zip(matches, texts)
    ]


def read_times(
    texts: Sequence[str], order: str, utc_offset_h: float, reject: Reject, partial: Callable[[int], None] | None = None
) -> np.ndarray:
    """UTC times, NaT where rejected. `utc_offset_h` applies to those that state no zone of their own.

    With `partial`, historical dates are read too. It hears of each row that lacks its month or day, and whose time
    is therefore the start of its year or month. A year before Christ keeps its number: 464 BC is -464.
    """
    parts = [_split(text) for text in texts]
    day_first = _day_first([day for day, _ in parts], order)
    days = {text: _day_number(text, day_first) for text in {day for day, _ in parts}}
    times = np.full(len(texts), NO_TIME)
    for row, (day, clock) in enumerate(parts):
        number, clock_ms = days[day], 0 if clock is None else _clock_ms(clock, utc_offset_h)
        if number is None and partial and (historical := _historical_day(day)):
            number, whole = historical
            if not whole:
                clock_ms = 0
                partial(row)
        if number is not None and clock_ms is not None:
            times[row] = number * DAY_MS + clock_ms
        elif _SHORT_YEAR.fullmatch(day):
            reject(row, tr("“{text}” has no century. Write years with four digits.").format(text=texts[row]))
        else:
            reject(row, tr("“{text}” is not a date and time such as 2017-09-19 18:14:40.").format(text=texts[row][:60]))
    return times


def decimal_years(times: np.ndarray) -> np.ndarray:
    years = times.astype("datetime64[Y]")
    start, end = years.astype(times.dtype), (years + 1).astype(times.dtype)
    return 1970 + years.astype(int) + (times - start) / (end - start)


def iso_texts(times: np.ndarray) -> list[str]:
    texts = (re.sub(r"^-(\d{3})-", r"-0\1-", text) for text in np.datetime_as_string(times, "ms"))
    return [text.replace(".000", "") + "Z" for text in texts]


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    text = " ".join(text.lower().split()) if text.isascii() else key(text)
    if compact := _COMPACT.fullmatch(text):
        text = f"{compact[1].rstrip('t_ -')} {compact[2]}:{compact[3]}:{compact[4] or 0}{compact[5] or ''}"
    clock = _CLOCK.search(text) if len(text) < 80 else None
    return (text[: clock.start()] if clock else text), clock


def _day_first(days: Sequence[str], order: str) -> bool:
    if order != "auto":
        return order == "day_first"
    pairs = {(int(match[1]), int(match[2])): match[0] for match in map(_YEAR_LAST.fullmatch, set(days)) if match}
    day_first, month_first = (any(pair[side] > 12 >= pair[1 - side] for pair in pairs) for side in (0, 1))
    doubtful = [text for (first, second), text in pairs.items() if first != second]
    if doubtful and day_first == month_first:
        raise InputError(
            tr(
                "Day and month are ambiguous in dates such as “{text}”. Write them as 2017-09-19, or set DATE_ORDER "
                "in “Import catalogue”."
            ).format(text=min(doubtful))
        )
    return day_first


def _day_number(text: str, day_first: bool) -> int | None:
    """Days since 1970."""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
    elif match := _YEAR_LAST.fullmatch(text):
        day, month, year = (int(match[index]) for index in ((1, 2, 3) if day_first else (2, 1, 3)))
    else:
        if _BEFORE_CHRIST.fullmatch(text):
            return None
        # The last, because a Spanish weekday may come first: martes is not March.
        months = [_MONTHS[word[:3]] for word in re.findall("[a-z]+", text) if word[:3] in _MONTHS]
        numbers = sorted(re.findall(r"\d+", text), key=len)
        if not months or len(numbers) != 2 or len(numbers[1]) != 4:
            return None
        month, (day, year) = months[-1], map(int, numbers)
    try:
        return date(year, month, day).toordinal() - _EPOCH_DAY
    except ValueError:
        return None


def _historical_day(text: str) -> tuple[int, bool] | None:
    """Days since 1970, and whether the month and the day are known."""
    if before := _BEFORE_CHRIST.fullmatch(text):
        text = (before[1] or before[2]).zfill(4)
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _HISTORICAL)), None)
    if match is None:
        return None
    year, month, day = (int(match[part] or 0) for part in ("year", "month", "day"))
    if not year or (year > _LAST_YEAR and not before):
        return None
    year = -year if before else year
    julian_leap_day = (month, day) == (2, 29) and year % 100 == 0
    # The calendar repeats every 400 years, and Python's has no year before 1.
    cycles, within = divmod(year - 2000, 400)
    try:
        start = date(2000 + within, month or 1, (month and day - julian_leap_day) or 1)
    except ValueError:
        return None
    return start.toordinal() + cycles * _DAYS_IN_400_YEARS - _EPOCH_DAY, bool(month and day)


def _clock_ms(clock: re.Match[str], utc_offset_h: float) -> int | None:
    hours, minutes, seconds, half, utc, sign, zone_hours, zone_minutes = clock.groups()
    hour, second = int(hours), float((seconds or "0").replace(",", "."))
    last_hour = 12 if half else 23 if int(minutes) or second else 24
    if hour > last_hour or int(minutes) > 59 or second >= 61:
        return None
    if half:
        hour = hour % 12 + 12 * (half == "p")
    if utc or sign:
        utc_offset_h = (int(zone_hours or 0) + int(zone_minutes or 0) / 60) * (-1 if sign == "-" else 1)
    return round(1000 * (3600 * (hour - utc_offset_h) + 60 * int(minutes) + second))
