"""Numbers, places and times in the free text of a header."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from ...files.text import fold
from ...language import tr
from .common import UnknownFormatError

NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def first_number(text: str) -> float | None:
    match = re.search(NUMBER, text)
    return float(match.group().replace(",", ".")) if match else None


def number_after(pattern: str, text: str) -> float | None:
    match = re.search(rf"(?:{pattern})\s*[=:]?\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?)", text, re.IGNORECASE)
    return float(match[1]) if match else None


def required(value: Any, name: str) -> Any:
    if value is None or value == "":
        raise UnknownFormatError(tr("its header gives no {name}").format(name=name))
    return value


def position(longitude: float | None, latitude: float | None) -> tuple[float | None, float | None]:
    """Nothing for the zeros and out-of-range codes that headers use for an unknown place."""
    if (
        longitude is None
        or latitude is None
        or abs(latitude) > 90
        or abs(longitude) > 360
        or longitude == latitude == 0
    ):
        return None, None
    return longitude - 360 if longitude > 180 else longitude, latitude


def lettered_position(text: str) -> tuple[float | None, float | None]:
    """As in ``37.87N 27.59E``."""
    match = re.search(r"(\d+\.\d*)\s*([NS])[-, ]+(\d+\.\d*)\s*([EW])", text)
    if not match:
        return None, None
    return position(float(match[3]) * (1 if match[4] == "E" else -1), float(match[1]) * (1 if match[2] == "N" else -1))


def time_in(text: str) -> datetime | None:
    """A date and time with the year first, in any punctuation, or month/day/year as in American formats."""
    clock = r"\D{1,3}(\d{1,2}):? ?(\d{1,2})(?::? *(\d{0,2}\.?\d*))?"
    if match := re.search(rf"(?<![\d/])(\d{{4}})[-/]?(\d\d)[-/]?(\d\d){clock}", text):
        year, month, day, hour, minute, second = match.groups()
    elif match := re.search(rf"(\d{{1,2}})/ ?(\d{{1,2}})/(\d{{4}}|\d\d){clock}", text):
        month, day, year, hour, minute, second = match.groups()
        year = year if len(year) == 4 else f"{19 if int(year) >= 33 else 20}{year}"  # the first record is of 1933
    else:
        return None
    try:
        seconds = min(float("0" + (second or "")), 59.999999)
        return datetime(int(year), int(month), int(day), int(hour), int(minute), int(seconds), round(seconds % 1 * 1e6))
    except ValueError:
        return None


def labelled(lines: Sequence[str]) -> dict[str, str]:
    """``Label: value`` lines by their folded labels."""
    return {fold(label): value.strip() for label, colon, value in (line.partition(":") for line in lines) if colon}
