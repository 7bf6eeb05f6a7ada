"""Stations and sites in words."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..maps.locations import grid_around
from ..maps.place_names import coordinates_text, map_name, place_name

#: A longitude and a latitude, which a record may lack.
Position = tuple["float | None", "float | None"]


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
