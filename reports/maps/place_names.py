"""Places in words, by the towns near them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ...core.errors import InputError
from ...core.geometry import antimeridian, sphere
from ...core.geometry.grid import Grid
from ...core.language import tr
from .locations import grid_around
from .views import View, view_of
from .world import Towns, towns_in

#: A longitude and a latitude, which a record may lack.
Position = tuple["float | None", "float | None"]
_REACH_DEGREES = 2.0


def coordinates_text(longitude: float, latitude: float) -> str:
    east = float(antimeridian.around(np.array(longitude), 0, 360))
    north_south = tr("{degrees:.3f}° N") if latitude >= 0 else tr("{degrees:.3f}° S")
    east_west = tr("{degrees:.3f}° E") if east >= 0 else tr("{degrees:.3f}° W")
    return f"{north_south.format(degrees=abs(latitude))}, {east_west.format(degrees=abs(east))}"


def place_name(longitude: float, latitude: float) -> str:
    """“Granada”, “35 km from Granada” or, with no town near, the coordinates."""
    across = min(_REACH_DEGREES / max(np.cos(np.radians(latitude)), 1e-3), 90)
    towns = towns_in(View(longitude - across, latitude - _REACH_DEGREES, longitude + across, latitude + _REACH_DEGREES))
    if not towns.names:
        return coordinates_text(longitude, latitude)
    away_km = sphere.arc_km(sphere.to_vectors(longitude, latitude), sphere.to_vectors(towns.longitude, towns.latitude))
    # A town of 3,000 people to the km², so that a city outranks its own districts but not a town beyond its edge.
    radius_km = np.maximum(np.sqrt(towns.people / (3000 * np.pi)), 1.5)
    within = np.flatnonzero(away_km < radius_km)
    if len(within):
        return towns.names[within[np.argmax(towns.people[within])]]
    best = int(np.argmin(away_km / np.sqrt(radius_km)))
    return tr("{distance:.0f} km from {town}").format(distance=away_km[best], town=towns.names[best])


def towns_on(grid: Grid, most: int) -> Towns:
    """The most populous on a map and in its margin."""
    try:
        return towns_in(view_of(grid), most)
    except InputError:  # a grid that leaves its CRS has no view
        return Towns(np.zeros(0), np.zeros(0), np.zeros(0), [])


def map_name(grid: Grid) -> str:
    """The town by which a map is best known: a large one near its middle. Failing any, where its middle is."""
    with suppress(InputError):  # a grid that leaves its CRS has no view
        view = view_of(grid)
        towns, (longitude, latitude) = towns_in(view), view.middle
        if not towns.names:
            return place_name(longitude, latitude)
        off_centre = np.hypot((towns.longitude - longitude) / view.size[0], (towns.latitude - latitude) / view.size[1])
        return towns.names[int(np.argmax(towns.people / (1 + (5 * off_centre) ** 2) ** 2))]
    return ""


def area_name(positions: Iterable[Position]) -> str:
    """The town by which a survey or a network is best known. Empty if no site has a position."""
    known = np.array(list(positions), float).reshape(-1, 2)
    known = np.unique(known[np.isfinite(known).all(axis=1)], axis=0)
    if len(known) < 2:
        return place_name(*known[0]) if len(known) else ""
    return map_name(grid_around(*known.T).grid)


def whereabouts(longitude: float | None, latitude: float | None) -> str:
    """“Oaxaca, 17.059° N, 96.719° W”, or nothing without a position."""
    if longitude is None or latitude is None:
        return ""
    return ", ".join(dict.fromkeys([place_name(longitude, latitude), coordinates_text(longitude, latitude)]))


def placed(name: str, longitude: float | None, latitude: float | None) -> str:
    where = whereabouts(longitude, latitude)
    return f"{name} ({where})" if where else name


def titled(subject: str, place: str) -> str:
    """The name of a report, a layer or a group."""
    return f"{subject}: {place}" if place else subject
