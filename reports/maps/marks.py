"""A map's graticule, scale bar, north arrow, credits and colour bar."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.files.numerals import round_up, short
from ...core.geometry.antimeridian import wrapped
from ...core.geometry.grid import Grid
from ...core.geometry.map_grids import MapGrid
from ...core.language import tr
from ..colours import INK
from ..scales import bar_ticks
from .labels import labels_of
from .lettering import Font, text_size, write
from .painting import Brush, joined, rectangle, when_drawn

_CREDIT, _TICK = Font(5.5, color="#4b5563"), Font(7.5, color="#4b5563")
_WIDEST_SCALED_KM = 12_000  # no one scale holds across a map of the world


def draw_marks(axes: Any, map_grid: MapGrid, width_km: float, credits: Sequence[str]) -> None:
    length_km, north = round_up(width_km / 9), _north(map_grid)

    def paint(brush: Brush) -> None:
        bar, arrow, *lines = _boxes(brush, length_km / width_km, credits)
        if width_km < _WIDEST_SCALED_KM:
            _scale_bar(brush, bar, f"{short(length_km)} km" if length_km >= 1 else f"{short(1000 * length_km)} m")
        _north_arrow(brush, arrow, north)
        for box, credit in zip(lines, credits):
            write(brush, box[:2], credit, _CREDIT, 1.4)

    labels_of(axes).fixtures.append(lambda brush, _: _boxes(brush, length_km / width_km, credits))
    when_drawn(axes, 9, paint)


def draw_graticule(axes: Any, grid: Grid) -> None:
    """Ticks where round meridians cross the bottom edge and round parallels the left one."""
    x_min, y_min, x_max, y_max = grid.bounds
    x, y = np.linspace(x_min, x_max, 40), np.linspace(y_min, y_max, 40)
    longitude = np.degrees(np.unwrap(np.radians(grid.to_degrees(x, np.full(40, y_min))[0])))
    east_west = tr("EW")  # a letter for each
    meridians, parallels = _ticks(x, longitude, east_west), _ticks(y, grid.to_degrees(np.full(40, x_min), y)[1], "NS")

    def paint(brush: Brush) -> None:
        _paint_ticks(brush, [(brush.pixels(at, y_min)[0], text) for at, text in meridians], (0, -1))
        _paint_ticks(brush, [(brush.pixels(x_min, at)[0], text) for at, text in parallels], (-1, 0))

    for axis in (axes.xaxis, axes.yaxis):
        axis.set_visible(False)
    when_drawn(axes, 9, paint).margins_pt = (-44, -16, 14, 0)


def draw_colour_bar(axes: Any, colouring: Any, label: str) -> None:
    """To the right of a map, for an image or a scatter."""
    from matplotlib.colors import LogNorm

    low, high = map(float, colouring.get_clim())
    values = bar_ticks(low, high, isinstance(colouring.norm, LogNorm))

    def paint(brush: Brush) -> None:
        _, bottom, right, top = brush.frame
        left, start, width = round(right + 10 * brush.point), round(0.9 * bottom + 0.1 * top), round(12 * brush.point)
        height = round(0.8 * (top - bottom))
        paint_ramp(brush, colouring.cmap, left, start, width, height)
        shares = [float(colouring.norm(value)) for value in values]
        ticks = [
            (np.array([left + width, start + share * height]), f"{value:g}") for share, value in zip(shares, values)
        ]
        _paint_ticks(brush, ticks, (1, 0))
        widest = max((text_size(brush, text, _TICK)[0] for _, text in ticks), default=0)
        length, thickness = text_size(brush, label, Font(9))
        if length < 40 * brush.point:  # a unit alone reads badly on its side
            write(brush, (left, start + height + 7 * brush.point), label, Font(9), halo=0)
            return
        corner = left + width + widest + thickness + 9 * brush.point, start + (height - length) / 2
        write(brush, corner, label, Font(9), halo=0, upwards=True)

    when_drawn(axes, 9, paint).margins_pt = (0, 0, 70, 0)


def paint_ramp(brush: Brush, ramp: Any, left: int, bottom: int, width: int, height: int) -> None:
    colours = np.repeat(ramp(np.linspace(0, 1, height), bytes=True)[:, None], width, axis=1)
    brush.renderer.draw_image(brush.renderer.new_gc(), left, bottom, colours)
    brush.paint(joined([rectangle(left, bottom, left + width, bottom + height)]), width=0.5)


def _ticks(places: np.ndarray, degrees: np.ndarray, letters: str) -> list[tuple[float, str]]:
    if not (np.diff(degrees) > 0).all():
        return []
    step = round_up(np.ptp(degrees) / 6)
    ticks = step * np.arange(np.ceil(degrees[0] / step), np.floor(degrees[-1] / step) + 1)
    texts = [f"{short(abs(tick), 7)}°{letters[int(tick < 0)]}" for tick in wrapped(ticks).round(7)]
    return list(zip(np.interp(ticks, degrees, places), texts))


def _paint_ticks(brush: Brush, ticks: Sequence[tuple[np.ndarray, str]], outwards: tuple[int, int]) -> None:
    """On a narrow map, a tick too near the last goes without its text."""
    step, last = brush.point * np.array(outwards), np.full(2, np.inf)
    for place, text in ticks:
        brush.paint(joined([np.array([place, place + 3.5 * step])]), line=_TICK.color, width=0.8)
        size = text_size(brush, text, _TICK)
        if (np.abs(place - last) > 1.15 * size).any():
            write(brush, place + 6 * step + (np.array(outwards) - 1) * size / 2, text, _TICK, halo=0)
            last = place


def _boxes(brush: Brush, bar_share: float, credits: Sequence[str]) -> list[np.ndarray]:
    (left, bottom, right, top), point = brush.frame, brush.point
    bar = np.array([left, bottom, left + bar_share * (right - left), bottom]) + point * np.array([12, 9, 12, 24])
    boxes = [bar, np.array([right, top, right, top]) - point * np.array([32, 40, 4, 4])]
    for row, credit in enumerate(credits):
        width, height = text_size(brush, credit, _CREDIT)
        corner = np.array([right - 3 * point - width, bottom + 2 * point + 1.15 * row * height])
        boxes.append(np.concatenate([corner, corner + (width, height)]))
    return boxes


def _scale_bar(brush: Brush, box: np.ndarray, text: str) -> None:
    for colour, width in (("white", 5), (INK, 3)):
        brush.paint(joined([np.array([box[:2], box[[2, 1]]])]), line=colour, width=width)
    left = (box[0] + box[2] - text_size(brush, text, Font(9))[0]) / 2
    write(brush, (left, box[1] + 4 * brush.point), text, Font(9))


def _north_arrow(brush: Brush, box: np.ndarray, north: np.ndarray) -> None:
    middle, font = (box[:2] + box[2:]) / 2, Font(9, "bold")
    turn = brush.point * np.array([(north[1], -north[0]), north])
    brush.paint(joined([middle + np.array([(0, 16), (-4, -2), (0, 2), (4, -2), (0, 16)]) @ turn]), INK, "white", 0.5)
    write(brush, middle - 9 * turn[1] - text_size(brush, "N", font) / 2, "N", font)


def _north(map_grid: MapGrid) -> np.ndarray:
    """The direction of true north at the top right corner."""
    grid = map_grid.grid
    longitude, latitude = (degrees.item() for degrees in grid.degrees(np.array([0.0]), np.array([grid.columns - 1.0])))
    x, y = grid.from_degrees(np.array([longitude, longitude]), np.array([latitude - 0.01, latitude]))
    direction = np.array([x[1] - x[0], y[1] - y[0]]) * map_grid.metres_per_unit
    return direction / np.linalg.norm(direction)
