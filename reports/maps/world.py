"""Countries and states from the world map that QGIS installs (Natural Earth), and towns from GeoNames."""

from __future__ import annotations

import csv
import sqlite3
import struct
from contextlib import closing
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.geometry import antimeridian
from ...core.geometry.wkb import POLYGON, read_geopackage_geometry
from ...core.language import current_language
from .views import View, turned

COUNTRIES, STATES, DISPUTED = "countries", "states_provinces", "disputed_borders"
_QUERIES = {
    COUNTRIES: ("SELECT * FROM rtree_countries_geom", "SELECT geom FROM countries WHERE fid = ?"),
    STATES: ("SELECT * FROM rtree_states_provinces_geom", "SELECT geom FROM states_provinces WHERE fid = ?"),
    DISPUTED: ("SELECT * FROM rtree_disputed_borders_geom", "SELECT geom, name FROM disputed_borders WHERE fid = ?"),
}
#: Among the disputed borders, lines of history that cross ground whose borders are not in dispute today.
PAST_CLAIMS = ("Bolivian claim", "Former USSR oblast in 1991", "Ceasefire Line 1994")
_TOWNS = Path(__file__).with_name("data") / "towns.npz"
_SPANISH_NAMES = _TOWNS.with_name("towns_es.csv")


class Towns(NamedTuple):
    """The most populous first."""

    longitude: np.ndarray
    latitude: np.ndarray
    people: np.ndarray
    names: list[str]


@lru_cache(maxsize=12)  # a report's maps share their views
def outlines_in(world_map: Path | None, layer: str, view: View, steps: int = 900) -> list[np.ndarray] | None:
    """Rings with the land on their right, or lines. None if there is no such layer to read."""
    if world_map is None:
        return None
    boxes, geometry = _QUERIES[layer]
    try:
        with closing(sqlite3.connect(f"{world_map.resolve().as_uri()}?mode=ro&immutable=1", uri=True)) as database:
            found = [
                (number,)
                for number, west, east, south, north in database.execute(boxes)
                if view.shifts(west, south, east, north)
            ]
            rows = [database.execute(geometry, number).fetchone() for number in found]
        blobs = [row[0] for row in rows if row[-1] not in PAST_CLAIMS]
        shapes = [shape for blob in blobs if blob for shape in read_geopackage_geometry(blob)]
    except (sqlite3.Error, struct.error, IndexError, ValueError):  # a later QGIS's file must not cost anyone a map
        return None
    least = view.size / steps
    return [
        turned(piece, clockwise=index == 0) if shape.kind == POLYGON else piece
        for shape in shapes
        # Most islets of a country are far out of view, and one vertex tells.
        if len(shape.paths[0]) > 60 or _is_near(view, *shape.paths[0][0].tolist())
        for index, path in enumerate(shape.paths)
        for piece in view.cut(path, steps)
        if (np.ptp(piece, axis=0) > least).any()
    ]


def towns_in(view: View, most: int = 3000) -> Towns:
    degrees, people, letters, starts = _all_towns()
    rows = np.flatnonzero((degrees[1] > view.south) & (degrees[1] < view.north))
    longitude = antimeridian.around(degrees[0, rows], view.middle[0], 360)
    inside = np.flatnonzero((longitude > view.west) & (longitude < view.east))[:most]
    rows = rows[inside]
    names = [letters[starts[row] : starts[row + 1] - 1].decode() for row in rows]
    if current_language() == "es":
        names = list(map(_in_spanish, names, degrees[0, rows].tolist()))
    return Towns(longitude[inside], degrees[1, rows], people[rows], names)


def _is_near(view: View, longitude: float, latitude: float) -> bool:
    reach = 15  # degrees, more than any ring of few vertices spans
    return bool(view.shifts(longitude - reach, latitude - reach, longitude + reach, latitude + reach))


@cache
def _all_towns() -> tuple[np.ndarray, np.ndarray, bytes, np.ndarray]:
    with np.load(_TOWNS) as stored:
        letters = stored["names"]
        starts = np.concatenate([[0], np.flatnonzero(letters == ord("\n")) + 1])
        return stored["millidegrees"] / 1000, stored["people"], letters.tobytes(), starts


def _in_spanish(name: str, longitude: float) -> str:
    """The longitude tells namesakes apart: Florida's Panama City keeps its name."""
    spanish, its_longitude = _spanish_names().get(name, (name, longitude))
    return spanish if abs(longitude - its_longitude) < 0.1 else name


@cache
def _spanish_names() -> dict[str, tuple[str, float]]:
    with _SPANISH_NAMES.open(encoding="utf-8", newline="") as file:
        return {row["name"]: (row["spanish"], float(row["longitude"])) for row in csv.DictReader(file)}
