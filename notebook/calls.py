"""What every notebook function does around its job: its warnings and its report."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path

from ..core.language import tr
from ..reports.page import Page, Provenance


class Call:
    """One call of a notebook function, as `Run` is one run of an algorithm."""

    def __init__(self, function: str, settings: Mapping[str, object]) -> None:
        self._function = function
        self._settings = {name: value for name, value in settings.items() if name not in ("output", "report")}
        self._warnings: list[str] = []

    def warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.append(message)
            warnings.warn(message, stacklevel=2)

    def write_report(self, path: Path | None, make_page: Callable[[], Page]) -> None:
        if path is not None:
            page = make_page()
            settings = [(name, _setting(value)) for name, value in self._settings.items() if value is not None]
            made_by = tr("Made by Sismo ({function}) in Python.").format(function=self._function)
            path.write_text(page.html(Provenance(settings, self._warnings, made_by)), encoding="utf-8")


def floats(numbers: Iterable[float]) -> list[float]:
    return [float(number) for number in numbers]


def _setting(value: object) -> str:
    """Reports get passed around, so files go by their names."""
    return Path(value).name if isinstance(value, (str, PathLike)) and Path(value).exists() else str(value)
