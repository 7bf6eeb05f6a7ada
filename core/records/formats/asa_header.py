"""The header of an ASA 2.0 file: ``LABEL : value`` lines whose spacing and punctuation vary by institution."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

from ...files.text import fold
from ..record import Earthquake
from .header_values import NUMBER, first_number

_MONTHS = "ene jan,feb,mar,abr apr,may,jun,jul,ago aug,sep set,oct,nov,dic dec"
_MONTH_NUMBERS = {name: index + 1 for index, names in enumerate(_MONTHS.split(",")) for name in names.split()}


class Header:
    def __init__(self, lines: list[str]) -> None:
        self._entries: dict[str, list[str]] = {}
        values: list[str] = []
        for line in lines:
            label, colon, value = line.partition(":")
            if line.startswith("==="):
                values = []
            elif colon and label.strip():
                values = [value.strip()]
                self._entries.setdefault(fold(label), values)  # a comment further down never replaces an entry
            else:
                values.append((value if colon else line).strip())

    def text(self, pattern: str) -> str:
        """The entry whose folded label starts with `pattern`, with its continuation lines."""
        values = next((values for label, values in self._entries.items() if re.match(pattern, label)), [])
        return " ".join(filter(None, values))

    def per_channel(self, pattern: str) -> list[str]:
        """The slash-separated values of an entry, channels 1-6 then 7-12."""
        entries = (values[0] for label, values in self._entries.items() if re.match(pattern, label))
        return [part.strip() for entry in entries if entry for part in entry.removeprefix("/").split("/")]

    def numbers(self, pattern: str, channels: int) -> list[float | None]:
        numbers = [first_number(part) for part in self.per_channel(pattern)]
        return (numbers + [None] * channels)[:channels]

    def position(self, pattern: str) -> tuple[float | None, float | None]:
        """Signed longitude and latitude from ``19.4356 LAT. N 99.1453 LONG. W``."""
        text = self.text(pattern).upper()
        latitude = _coordinate(text, r"LAT\w*\.?\s*([NS])", 90)
        longitude = _coordinate(text, r"LON\w*\.?\s*([EWO])", 180)
        if latitude is None or longitude is None or latitude == longitude == 0:
            return None, None
        return longitude, latitude

    def earthquake(self) -> Earthquake:
        day, time = _date(self.text("fecha_del_sismo")), time_of_day(self.text("hora_epicentro"))
        magnitudes = dict(re.findall(rf"(M\w*)\s*=\s*({NUMBER})", self.text("magnitud").upper()))
        magnitude = magnitudes.get("MW") or next(iter(magnitudes.values()), self.text("magnitud"))
        return Earthquake(
            day + time if day and time is not None else None,
            first_number(magnitude),
            *self.position("coordenadas_del_epicentro"),
            first_number(self.text("profundidad_focal")),
        )

    def placement(self) -> str:
        soil, name = fold(self.text("tipo_de_suelo")), fold(self.text("nombre_de_la_estacion"))
        if soil.startswith(("estructura", "edificio")):
            return "structure"
        # Pozo is also a place name, so it counts only with a depth.
        return "borehole" if re.search(r"pozo\w*?\d+_?m(ts?|etros)?(_|$)", f"{name}_{soil}") else "surface"


def time_of_day(text: str) -> timedelta | None:
    match = re.match(r"(\d{1,2}):(\d{1,2}):(\d{1,2})(?:[.,:](\d+))?", text)
    if not match:
        return None
    hours, minutes, seconds, fraction = match.groups()
    return timedelta(hours=int(hours), minutes=int(minutes), seconds=float(f"{seconds}.{fraction or 0}"))


def _coordinate(text: str, hemisphere: str, limit: float) -> float | None:
    match = re.search(rf"({NUMBER})\W*?{hemisphere}", text)
    if not match:
        return None
    degrees = float(match[1].replace(",", "."))
    if abs(degrees) > limit:
        return None
    return -abs(degrees) if match[2] in "SWO" else degrees


def _date(text: str) -> datetime | None:
    """``2017/09/19`` (II-UNAM) or ``19/SEP/17`` (CIRES). Any other all-digit order is ambiguous."""
    try:
        if match := re.match(r"(\d{4})_(\d{1,2})_(\d{1,2})", fold(text)):
            return datetime(int(match[1]), int(match[2]), int(match[3]))
        if match := re.match(r"(\d{1,2})_(?:de_)?([a-z]{3})[a-z]*_(?:de_)?(\d{4}|\d{2})", fold(text)):
            year = int(match[3])
            # Mexico's first accelerographs were installed in 1960.
            year += 0 if year > 99 else 1900 if year >= 60 else 2000
            return datetime(year, _MONTH_NUMBERS[match[2]], int(match[1]))
    except (KeyError, ValueError):
        return None
    return None
