"""What the formats share that put a labelled header over a table with a column for each channel."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from ...errors import InputError
from ...files.channels import HORIZONTAL, VERTICAL, direction_of
from ...files.dates import read_times
from ...files.text import fold
from ...language import tr
from ..record import Channel
from .accelerations import channel_of
from .header_values import NUMBER, first_number, labelled, position, required
from .sample_numbers import counted, free_numbers

_ROW = re.compile(r"\s*[-+]?\.?\d[-+\d\s.eE]*")
_TIME_HEADINGS = ("t", "time", "tiempo")


@dataclass(frozen=True)
class Header:
    """``Label: value`` lines. A label is found by a pattern for the start of its folded text."""

    lines: Sequence[str]

    def labelled(self, pattern: str) -> tuple[str, str]:
        found = (item for item in labelled(self.lines).items() if re.match(pattern, item[0]))
        return next(found, ("", ""))

    def text(self, pattern: str) -> str:
        return self.labelled(pattern)[1]

    def number(self, pattern: str) -> float | None:
        return first_number(self.text(pattern))

    def numbers(self, pattern: str) -> list[float]:
        return [float(each.replace(",", ".")) for each in re.findall(NUMBER, self.text(pattern))]

    def place(self, longitude: str, latitude: str) -> tuple[float | None, float | None]:
        return position(self.number(longitude), self.number(latitude))


def split(lines: Sequence[str]) -> tuple[Header, list[str]]:
    """The header, and the rows of samples. Blank lines are left out."""
    filled = [line for line in lines if line.strip()]
    first = next((index for index, line in enumerate(filled) if _ROW.fullmatch(line)), len(filled))
    return Header(filled[:first]), filled[first:]


def channels_of(
    rows: Sequence[str], names: Sequence[str], unit: str, time_step_s: float, declared: float, warnings: list[str]
) -> tuple[Channel, ...]:
    """In the order of the columns' `names`, the first of which may be the time."""
    timed = bool(names) and fold(names[0]) in _TIME_HEADINGS
    named = bool(names[timed:]) and all(direction_of(name) in (HORIZONTAL, VERTICAL) for name in names[timed:])
    required(named or None, tr("names of its channels"))
    values = free_numbers(rows)
    counted(np.ones(len(values) // len(names)), declared, warnings)
    if len(values) != len(rows) * len(names):
        raise InputError(tr("its rows do not all have the {count} columns that it names.").format(count=len(names)))
    columns = values.reshape(-1, len(names)).T
    channels = tuple(
        channel_of(name, column, unit, time_step_s) for name, column in zip(names[timed:], columns[timed:])
    )
    if timed:
        _check_times(columns[0], time_step_s)
    return channels


def utc_time(text: str, utc_offset_h: float = 0.0) -> datetime | None:
    """A date with the year or the day first, or the month by name, and then a clock."""
    clock = re.search(r"(\d{1,2}): ?(\d{1,2})(?:: ?(\d{1,2}(?:\.\d+)?))?", text)
    if clock is None:
        return None
    day = re.sub(r"([-/]) ", r"\1", text[: clock.start()]).strip(" -T")
    plain = f"{day} {int(clock[1]):02}:{int(clock[2]):02}:{float(clock[3] or 0):06.3f}"
    time: datetime | None = read_times([plain], "day_first", utc_offset_h, lambda row, cause: None)[0].item()
    return time


def _check_times(times_s: np.ndarray, time_step_s: float) -> None:
    found_s = float(times_s[-1] - times_s[0]) / (len(times_s) - 1)
    if abs(found_s / time_step_s - 1) > 0.01:
        raise InputError(
            tr("its header gives a time step of {declared:g} s and its times one of {found:.3g} s.").format(
                declared=time_step_s, found=found_s
            )
        )
