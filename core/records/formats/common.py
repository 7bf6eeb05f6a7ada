"""What every reader is given. Their errors do not name the file; the caller does."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ...errors import InputError, Warn, ignore
from ...files.text import decode
from ...files.units import motion_unit

#: The units that a user can state, in gal.
UNITS = {name: motion_unit(name).scale for name in ("g", "gal", "m/s2", "mg", "mm/s2", "nm/s2")}


class UnknownFormatError(InputError):
    """A file lacks what every file of the format that it resembles has. So it cannot be called damaged."""


@dataclass(frozen=True)
class Reading:
    """What the user says about a folder."""

    unit: str | None = None  # for files that state none
    time_step_s: float | None = None  # for plain columns with no time
    columns: tuple[str, ...] = ()  # for plain columns with no heading: each of "time", "h", "v" or "skip"
    needs_calibration: bool = True  # ratios between a sensor's channels do not
    vertical: str = ""  # the name or number of the vertical channel, for files that declare none
    longest_gap_s: float = 600.0  # a longer one parts a file into two records
    inventory: list[Any] = field(default_factory=list)  # the StationXML that the folder holds
    inform: Warn = field(default=ignore, compare=False)  # hears of the files that were passed over


@dataclass(frozen=True)
class File:
    path: Path
    data: bytes
    #: The text of a companion file by its name, or nothing. `path` may lead into an archive, and cannot be opened.
    beside: Callable[[str], str] = field(default=lambda name: "")

    @cached_property
    def start(self) -> str:
        """Enough of its text to recognise it, or nothing if it is binary."""
        try:
            return decode(self.data[:6000], self.path.name).lstrip("\n")
        except InputError:
            return ""

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.path.name)

    @property
    def lines(self) -> list[str]:
        return self.text.rstrip().lstrip("\n").split("\n")
