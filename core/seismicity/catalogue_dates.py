"""The rarer spellings of a catalogue's dates, rewritten as the reader of times expects them."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..files.dates import iso_texts
from ..files.text import key

_MONTHS = ("jan|ene", "feb", "mar", "apr|abr", "may", "jun", "jul", "aug|ago", "se[pt]", "oct", "nov", "dec|dic")
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_BEFORE_CHRIST = re.compile(r"(?<![a-z])(?:b\.? ?c(?:\.? ?e)?|a\.? ?(?:de )?c)\.?(?![a-z])|^-(?=\d)")
_AFTER_CHRIST = re.compile(r"(?<![a-z])(?:a\.? ?d|c\.? ?e|d\.? ?(?:de )?c)\.?(?![a-z])")
_ABOUT = re.compile(r"^(?:circa|ca?\.?|hacia|~) ?(?=\d)|(?<=\d) ?\?$")
_UNKNOWN_AT_END = re.compile(r"(?:(?:[-/. ](?:x+|\?+|\*+|--))+|(?<=\d{3})[-/. ]99[-/. ]99)$")
_UNKNOWN_AT_START = re.compile(r"^(?:(?:x+|\?+|\*+|--)[-/. ])+")
_CLOCK = re.compile(r"[ t]+([\dx?*-]{1,2}(?::[\dx?*.-]+){1,2})z?$")
_WHOLE_DATE = r"(\d{4}[-/.: ]\d\d?[-/.: ]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})"
_OTHER_CLOCK = re.compile(_WHOLE_DATE + r"[-_:t ](\d\d?)(?:[-:.h ](\d\d?)(?:[-:.m ](\d\d?(?:\.\d+)?)s?|m)?|h)?z?")
_JANUARY = re.compile(r"-?\d{3,4}[-/. ]0?1(?!\d)|\d{4}0100|(?:00?[-/.])?0?1[-/.]\d{4}")
_DECIMAL_YEAR = re.compile(r"(-?\d{3,4})(\.\d+)?")
_RECENT_YEARS = range(1000, 2101)


def is_before_christ(text: str) -> bool:
    return _BEFORE_CHRIST.search(key(text)) is not None


def without_era(text: str) -> str:
    return _AFTER_CHRIST.sub("", _BEFORE_CHRIST.sub("", key(text))).strip(" ,")


def names_january(text: str) -> bool:
    """Whether a date without its day states that month, and not a year alone."""
    return _JANUARY.match(text) is not None


def with_separators(texts: list[str]) -> list[str]:
    """A column of DDMMYYYY or MMDDYYYY. It is told as a whole, because 10111905 could also be a day in 1011."""
    matches = [re.fullmatch(r"(\d\d?)(\d\d)(\d{4})( .*)?", text) for text in texts]
    found = list(filter(None, matches))
    year_last = sum(int(each[3]) in _RECENT_YEARS and min(int(each[1]), int(each[2])) <= 12 for each in found)
    year_first = sum(int(each[3][:2]) <= 12 and int(each[3][2:]) <= 31 for each in found)
    if year_last <= year_first:
        return texts
    return [f"{each[1]}/{each[2]}/{each[3]}{each[4] or ''}" if each else text for each, text in zip(matches, texts)]


def from_decimal_years(texts: list[str]) -> list[str]:
    """A column such as 1990.804. With under three decimals only the year is sure: 1755.11 may be November."""
    if not all(_DECIMAL_YEAR.fullmatch(text) for text in texts if text):
        return texts
    if not any(len(text.partition(".")[2]) >= 3 for text in texts):
        return [text.partition(".")[0] for text in texts]
    return [_instant(float(text)) if text else text for text in texts]


def respelled(text: str) -> str:
    """A second try at a date that was refused. What is not understood comes back to be refused again."""
    text = re.sub(r"(?<=[ t:])99(?=:)|(?<=:)99(?!\d)", "0", key(text))
    if other := _OTHER_CLOCK.fullmatch(text):
        return f"{other[1].replace(':', '-')} {other[2]}:{other[3] or 0}:{other[4] or 0}"
    if compact := re.fullmatch(r"(\d{8})t?(\d\d)", text):
        return f"{compact[1]} {compact[2]}:0"
    clock = _CLOCK.search(text)
    day = text[: clock.start()] if clock else text
    time = " " + re.sub(r"[x?*-]+", "0", clock[1]) if clock else ""
    plain = _ABOUT.sub("", _UNKNOWN_AT_END.sub("", _UNKNOWN_AT_START.sub("", without_era(day))))
    parts = _year_month_day(plain, has_era=without_era(day) != day)
    if parts is None:
        return day + time
    return "-" * is_before_christ(day) + "{:04d}-{:02d}-{:02d}".format(*parts) + time


def _instant(year: float) -> str:
    start, end = (np.datetime64(int(year // 1) + step - 1970, "Y").astype("datetime64[ms]") for step in (0, 1))
    seconds = round(year % 1 * float((end - start).astype(int)) / 1000)
    return iso_texts(np.array([start + np.timedelta64(seconds, "s")]))[0]


def _year_month_day(text: str, has_era: bool) -> tuple[int, int, int] | None:
    """0 stands for what is unknown. A year of two digits needs its era, and a day before its month must prove it."""
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall("[a-z]+", text) if word not in ("de", "del", "of", "st", "nd", "rd", "th")]
    if not 0 < len(numbers) <= 3 - len(words) or len(words) > 1 or re.search(r"\d{5}", text):
        return None
    long = [number for number in numbers if len(number) > 2]
    if len(long) != 1 and (long or not has_era):
        return None
    if words:
        year_at = numbers.index(long[0]) if long else 0 if re.fullmatch(r"\d+-[a-z]+-\d+", text) else -1
        year, month = int(numbers.pop(year_at)), _month(words[0])
        return (year, month, int(numbers[0]) if numbers else 0) if month else None
    if not long or numbers[0] == long[0]:
        year, month, day = (0 if part == "99" and place else int(part) for place, part in enumerate(_padded(numbers)))
        return (year, month, day) if long or "/" not in text else None
    if numbers[-1] != long[0]:
        return None
    month, day = sorted(map(int, numbers[:-1])) if len(numbers) == 3 else (int(numbers[0]), 0)
    return (int(long[0]), month, day) if len(numbers) == 2 or day > 12 or day == month else None


def _padded(numbers: Sequence[str]) -> list[str]:
    return [*numbers, "0", "0"][:3]


def _month(word: str) -> int:
    if word in _ROMAN_MONTHS:
        return _ROMAN_MONTHS.index(word) + 1
    return next((number for number, names in enumerate(_MONTHS, 1) if re.match(names, word)), 0)
