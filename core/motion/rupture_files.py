"""USGS ShakeMap's rupture files: ``rupture.json`` and ``*_fault.txt``."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, Warn, ignore
from ..files.model_files import DAMAGE
from ..files.numerals import tidy, to_number
from ..files.packed import read_unpacked_text
from ..geometry.antimeridian import wrapped
from ..language import tr
from .origins import DEEPEST_KM, Origin, origin_of
from .segments import edges

_MOST_POINTS = 5000
_TALLEST_KM, _HIGHEST_KM = 300.0, 9.0


@dataclass(frozen=True, eq=False)
class RuptureFile:
    name: str
    #: Closed rings of two coordinates, in the file's order, and a depth in km. A point has none.
    rings: tuple[np.ndarray, ...]
    origin: Origin = Origin()
    longitude_first: bool = False  # whether the format says so


def read_rupture_file(path: Path, warn: Warn = ignore) -> RuptureFile:
    text = read_unpacked_text(path)
    if not text.lstrip().startswith("{"):
        return RuptureFile(path.name, _rings(_text_paths(text, path.name), path.name, warn))
    try:
        return _read_json(json.loads(text), path.name, warn)
    except InputError:
        raise
    except (*DAMAGE, RecursionError) as error:
        raise InputError(
            tr(
                "{file} is not a ShakeMap rupture. It needs a Point or a MultiPolygon, with a longitude, a latitude "
                "and a depth in km at each corner."
            ).format(file=path.name)
        ) from error


def _read_json(content: Any, name: str, warn: Warn) -> RuptureFile:
    origin = origin_of(content.get("metadata") or {}, name, warn)
    shapes = [feature.get("geometry", feature) for feature in content.get("features", [content])]
    polygons = [shape for shape in shapes if shape["type"] != "Point"]
    if not polygons:
        (shape,) = shapes
        point = dict(zip(("lon", "lat", "depth"), np.ravel(shape["coordinates"]).tolist()))
        return RuptureFile(name, (), origin.completed_by(origin_of(point, name, warn)), True)
    # Further rings of a polygon are further segments, not holes.
    paths = [
        np.array([(x, y, depth) for x, y, depth in ring], dtype=float)
        for shape in polygons
        for polygon in {"Polygon": [shape["coordinates"]], "MultiPolygon": shape["coordinates"]}[shape["type"]]
        for ring in polygon
    ]
    if not np.isfinite(np.concatenate(paths)).all():
        raise ValueError(name)
    return RuptureFile(name, _rings(paths, name, warn), origin, True)


def _text_paths(text: str, name: str) -> list[np.ndarray]:
    paths: list[list[list[float | None]]] = [[]]
    for number, line in enumerate(text.split("\n"), 1):
        content = line.partition("#")[0].strip()
        if content.startswith(">"):
            paths.append([])
        elif content:
            point = [to_number(tidy(word), ".") for word in re.split(r"[\s,;]+", content)]
            if len(point) != 3 or None in point:
                raise InputError(
                    tr(
                        "{file}, line {line}: a fault file has a longitude, a latitude and a depth in km on each "
                        "line, with “>” between segments. Correct the line, or choose a rupture.json."
                    ).format(file=name, line=number)
                )
            paths[-1].append(point)
    return [np.array(path, dtype=float) for path in paths if path]


def _rings(paths: list[np.ndarray], name: str, warn: Warn) -> tuple[np.ndarray, ...]:
    if not 0 < sum(map(len, paths)) <= _MOST_POINTS:
        raise InputError(tr("{file} must hold from 4 to {most} corners.").format(file=name, most=_MOST_POINTS))
    depths_km = np.concatenate(paths)[:, 2]
    if depths_km.max() > DEEPEST_KM or np.ptp(depths_km) > _TALLEST_KM or depths_km.min() < -_HIGHEST_KM:
        raise InputError(
            tr(
                "{file} has depths from {least:g} to {most:g}, which no rupture has. Give them in km, not in metres, "
                "and positive downwards."
            ).format(file=name, least=depths_km.min(), most=depths_km.max())
        )
    pieces = [piece for path in paths for piece in _cut_where_closed(path)]
    return tuple(_closed(piece, name, number, warn) for number, piece in enumerate(pieces, 1))


def _cut_where_closed(path: np.ndarray) -> Iterator[np.ndarray]:
    """A ring ends where it returns to its first point, with or without a “>” after it."""
    while len(path):
        returns = np.flatnonzero((path[4:] == path[0]).all(axis=1))
        end = returns[0] + 5 if returns.size else len(path)
        yield path[:end]
        path = path[end:]


def _closed(path: np.ndarray, name: str, number: int, warn: Warn) -> np.ndarray:
    is_closed = bool((path[0] == path[-1]).all())
    corners = path[:-1] if is_closed else path
    ring = np.vstack([corners, corners[:1]])
    if len(corners) < 4 or len(corners) % 2 or not _are_edges(*edges(ring)):
        raise InputError(
            tr(
                "{file}, segment {number}: its corners must run along the top edge, back along a deeper bottom edge "
                "with as many corners, and end on the first. Correct their order and depths."
            ).format(file=name, number=number)
        )
    if not is_closed:
        warn(tr("{file} has segments that do not end on their first corner. They were closed.").format(file=name))
    return ring


def _are_edges(top: np.ndarray, bottom: np.ndarray) -> bool:
    """Whether one lies below the other, and both run the same way. Which comes first changes no distance."""
    drops_km = bottom[:, 2] - top[:, 2]
    top_steps, bottom_steps = (wrapped(np.diff(edge[:, :2], axis=0)) for edge in (top, bottom))
    one_below = (
        drops_km.any() and (drops_km.min() >= 0 or drops_km.max() <= 0) and max(top[:, 2].max(), bottom[:, 2].max()) > 0
    )
    return bool(one_below and (top_steps * bottom_steps).sum() >= 0 and (top_steps.any() or bottom_steps.any()))
