"""The small map that shows where the large one lies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.geometry import antimeridian
from ...core.geometry.grid import Grid
from .backdrop import current_backdrop
from .geography import SEA
from .labels import labels_of
from .lettering import Font, text_size, write
from .painting import Brush, dots, holds, joined, rectangle, when_drawn
from .views import View
from .world import COUNTRIES, outlines_in, towns_in

_SHAPE = 0.75  # height over width
_MARK = "#c81e1e"


def draw_inset(axes: Any, grid: Grid, view: View, place: Sequence[float] | None) -> None:
    """`place` is left, bottom, right, top as shares of the figure. By default it is the map's emptiest corner."""
    region = _region_around(view)
    land = outlines_in(current_backdrop().world_map, COUNTRIES, region, 160) if view.size[0] < 150 else None
    if land is None:
        return
    longitude, latitude = grid.to_degrees(*_edge_of(grid).T)
    edge = np.column_stack([antimeridian.around(longitude, view.middle[0], 360), latitude])
    box = np.zeros(4)

    def reserve(brush: Brush, markers: np.ndarray) -> list[np.ndarray]:
        box[:] = _emptiest_corner(brush, markers) if place is None else place * np.tile(axes.figure.bbox.size, 2)
        return [box]

    labels_of(axes).fixtures.append(reserve)
    when_drawn(axes, 9, lambda brush: _paint(brush, box, region, land, edge))


def _region_around(view: View) -> View:
    longitude, latitude = view.middle
    narrowing = max(np.cos(np.radians(latitude)), 0.3)
    height = float(np.clip(3.5 * max(view.size[1], view.size[0] * narrowing * _SHAPE), 19, 150))
    width, south = min(height / _SHAPE / narrowing, 359), np.clip(latitude - height / 2, -90, 90 - height)
    return View(longitude - width / 2, south, longitude + width / 2, south + height)


def _edge_of(grid: Grid) -> np.ndarray:
    corners = rectangle(*grid.bounds)
    return np.concatenate([np.linspace(start, end, 8) for start, end in zip(corners, corners[1:])])


def _emptiest_corner(brush: Brush, markers: np.ndarray) -> np.ndarray:
    """The lower ones stand clear of the credits and the scale bar."""
    left, bottom, right, top = brush.frame + 4 * brush.point * np.array([1, 1, -1, -1])
    width = min(92 * brush.point, 0.24 * (right - left), 0.3 * (top - bottom) / _SHAPE)
    corners = [
        (left, top - _SHAPE * width),
        (right - width, bottom + 14 * brush.point),
        (left, bottom + 26 * brush.point),
    ]
    boxes = [np.array([x, y, x + width, y + _SHAPE * width]) for x, y in corners]
    return min(boxes, key=lambda box: int(holds(box, markers).sum()))


def _paint(brush: Brush, box: np.ndarray, region: View, land: list[np.ndarray], edge: np.ndarray) -> None:
    def pixels(degrees: np.ndarray) -> np.ndarray:
        return box[:2] + (degrees - region[:2]) / region.size * (box[2:] - box[:2])

    shores, outline, border = joined(land), pixels(edge), joined([rectangle(*box)])
    shores.vertices = pixels(shores.vertices)
    brush.paint(border, SEA)
    brush.paint(shores, "#f8f7f2", "#8b95a3", 0.35, within=box)
    if np.ptp(outline, axis=0).max() < 5 * brush.point:
        brush.paint(dots(outline.mean(axis=0)[None], 2.4 * brush.point), _MARK, "white", 0.5)
    else:
        brush.paint(joined([outline]), _MARK + "26", _MARK, 1, within=box)
    towns = towns_in(region, 40)
    _name_cities(brush, box, pixels(np.column_stack(towns[:2])), towns.names, outline)
    brush.paint(border, line="#6b7280", width=0.7)


def _name_cities(brush: Brush, box: np.ndarray, places: np.ndarray, names: list[str], outline: np.ndarray) -> None:
    """A few, each on a row of its own and off the mark."""
    font, rows = Font(5.5, color="#4b5563"), list[float]()
    low, high = outline.min(axis=0) - 2 * brush.point, outline.max(axis=0) + 2 * brush.point
    for rank, (place, name) in enumerate(zip(places, names)):
        if (np.hypot(*(places[:rank] - place).T) < 2 * brush.point).any():
            continue  # a district must not stand in for a city whose name did not fit
        size = text_size(brush, name, font)
        corner = place + (2.5 * brush.point, -size[1] / 2)
        if holds(np.concatenate([low, high]), place) and high[0] - low[0] < 12 * brush.point:
            corner[0] = high[0] + brush.point  # the city that the map shows
        clear = not ((corner < high) & (corner + size > low)).all() and all(
            abs(y - place[1]) > 2 * size[1] for y in rows
        )
        if clear and len(rows) < 3 and holds(box, np.array([corner, corner + size])).all():
            rows.append(place[1])
            brush.paint(dots(place[None], 0.8 * brush.point), font.color)
            write(brush, corner, name, font, 1.2)
