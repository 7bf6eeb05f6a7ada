"""Which column of a table most likely holds its measured values, for a dialog to propose."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .columns import LATITUDE, LONGITUDE, VS30_NAMES, X, Y, coordinates_in
from .numerals import EMPTY_WORDS, tidy, to_number
from .text import fold
from .units import period_of, quantity_of

_PEAKS = ("pga", "pgh", "pgv")
# Numbers that name, place or date a station or its earthquake, or that say how good another number is.
_NO_VALUES = re.compile(
    r"(^|_)(f?id|gid|objectid|code|codigo|clave|station|estacion|name|nombre|no|num|number|numero|index|row|event"
    r"|evento|zone|zona|class|clase|lat|latitude|latitud|lon|long|longitude|longitud|z|elev|elevation|elevacion"
    r"|altitude|altitud|depth|profundidad|distance|distancia|km|azimuth|magnitude|magnitud|mw|year|date|fecha|time"
    r"|hora|sigma|residual|weight|peso|flag|status|count)\d*(_|$)"
)


def likeliest_values(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str | None:
    """A named measure, PGA first; or else the first column of numbers that is no id or coordinate; or none.

    `rows` are the table's first. Their cells may be text, as all of a CSV file's are.
    """
    places = {each.column for axis in (LONGITUDE, LATITUDE, X, Y) for each in coordinates_in(columns, axis)}
    numeric = [name for index, name in enumerate(columns) if not rows or _are_numbers([row[index] for row in rows])]
    if measures := [name for name in numeric if quantity_of(name).measure or quantity_of(name).unit]:
        return min(measures, key=_rank)
    others = [name for name in numeric if name not in places and not _NO_VALUES.search(fold(name))] if rows else []
    return min(others, key=lambda name: fold(name) in VS30_NAMES, default=None)


def _rank(column: str) -> tuple[int, bool, bool]:
    """Peaks, then spectral values, then the rest; and of each, one with a unit and of no single channel."""
    quantity = quantity_of(column)
    later = len(_PEAKS) + (period_of(column) is None)
    order = _PEAKS.index(quantity.measure) if quantity.measure in _PEAKS else later
    return order, bool(quantity.qualifiers), not quantity.unit


def _are_numbers(cells: Sequence[object]) -> bool:
    """Most of those that are filled, since a silent station may have a word in place of its value."""
    texts = [tidy(str(cell)) for cell in cells if cell is not None]
    filled = [text for text in texts if text and text.lower() not in EMPTY_WORDS]
    return 2 * sum(any(to_number(text, mark) is not None for mark in ".,") for text in filled) > len(filled)
