"""Sites as a reader knows them. Output tables keep their codes, on which scripts rely."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..geometry.positions import Points
from ..language import tr

#: A longitude and latitude in words, such as “35 km from Granada”.
PlaceName = Callable[[float, float], str]
_MOST_PLACED = 300  # each takes a search among the towns, and no report or message lists more


class NamedSite(NamedTuple):
    code: str
    name: str
    longitude: float
    latitude: float


def name_sites(points: Points, place_name: PlaceName | None = None) -> list[NamedSite]:
    """By the name, else by a code that is more than a number, else by a number and the place."""
    table, sites = points.table, []
    column = next((column for column in table.columns if column.casefold() in ("name", "nombre")), None)
    for row, (code, name) in enumerate(zip(table.labels(), table.texts(column))):
        position, own = (float(points.longitude[row]), float(points.latitude[row])), code != table.places[row]
        if name:
            name = f"{name} ({code})" if own and code != name else name
        else:
            name = site_name(code if own else str(row + 1), *position, place_name if row < _MOST_PLACED else None)
        sites.append(NamedSite(code, name, *position))
    return sites


def site_name(code: str, longitude: float, latitude: float, place_name: PlaceName | None) -> str:
    if not code.isdigit():
        return code
    name = tr("Site {number}").format(number=code)
    return name if place_name is None else f"{name} ({place_name(longitude, latitude)})"
