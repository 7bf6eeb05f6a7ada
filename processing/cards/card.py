"""The answer to a click on a layer: a title, some sentences, a figure and its tables."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...core.files.staging import staged_files
from ...core.files.text import inert
from ...core.optional import missing_packages_explained
from ...reports import figures

FIGURE_FORMATS = ("png", "pdf", "svg")
_DPI = 200


class CardTable(NamedTuple):
    label: str
    columns: Sequence[str]
    rows: Callable[[], Iterable[Sequence[object]]]


@dataclass(frozen=True)
class Card:
    title: str
    #: Those that are `Grave` are shown in red.
    lines: Sequence[str]
    draw: Callable[[Any], None] | None = None
    size_in: tuple[float, float] = (9.0, 3.6)
    tables: Sequence[CardTable] = ()

    def figure(self, file_format: str = "png") -> bytes:
        saved = io.BytesIO()

        def draw(figure: Any) -> None:
            if self.draw is not None:
                self.draw(figure)
            if file_format != "png":
                figure.savefig(saved, format=file_format)

        picture = figures.render(draw, *self.size_in, _DPI)
        return saved.getvalue() or picture


def explained_figure(card: Card) -> bytes:
    """Its PNG, or nothing if it has no figure. A missing Matplotlib is an `InputError`."""
    with missing_packages_explained():
        return card.figure() if card.draw else b""


def save_figure(card: Card, path: Path) -> None:
    """In the one of `FIGURE_FORMATS` that its name ends in."""
    _save(path, card.figure(path.suffix.lower()[1:]))


def save_table(table: CardTable, path: Path) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([table.columns, *(map(_cell, row) for row in table.rows())])
    _save(path, text.getvalue().encode())


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.9g}" if math.isfinite(value) else ""
    return inert(value) if isinstance(value, str) else value


def _save(path: Path, content: bytes) -> None:
    with staged_files({path.name: path}, ()) as staged:
        staged[path.name].write_bytes(content)
