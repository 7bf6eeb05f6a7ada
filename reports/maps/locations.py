"""Maps of results that have no raster: stations, epicentres and sources."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.geometry import antimeridian, geodesy
from ...core.geometry.grid import Grid
from ...core.geometry.map_grids import MapGrid
from ...core.geometry.projections import Projection
from .. import figures
from ..colours import INK
from ..page import Page
from ..scales import Scale
from . import frame
from .marks import draw_colour_bar

_METRES_PER_DEGREE = 111_195
_LEAST_SIDE_DEGREES = 0.03


class MappedStation(NamedTuple):
    code: str
    longitude: float | None
    latitude: float | None
    value: float
    measured: bool = True


def location_map(longitude: np.ndarray, latitude: np.ndarray, content: Callable[[Any, MapGrid], None]) -> bytes:
    """The map around these places. `content` draws on it; there is room for a key to its right."""
    map_grid = grid_around(longitude, latitude)
    height_in = 6.6 * frame.aspect(map_grid) + 0.5

    def draw(figure: Any) -> None:
        axes = figure.add_axes([0.08, 0.35 / height_in, 6.6 / 9, 1 - 0.5 / height_in], facecolor="#f8f7f2")
        content(axes, map_grid)
        frame.draw_frame(axes, map_grid)

    return figures.render(draw, 9, height_in)


def grid_around(longitude: np.ndarray, latitude: np.ndarray) -> MapGrid:
    """One cell in degrees, neither a strip nor cut at 180°. It needs no projection library."""
    x = antimeridian.gathered(longitude, geodesy.centre(longitude, latitude)[0], 360)
    middle_x, middle_y = (x.min() + x.max()) / 2, (latitude.min() + latitude.max()) / 2
    narrowing = max(float(np.cos(np.radians(middle_y))), 0.1)
    across, up = 1.2 * np.ptp(x) * narrowing, 1.2 * np.ptp(latitude)
    across = max(across, up, _LEAST_SIDE_DEGREES)
    width, height = min(across / narrowing, 360), min(max(up, 0.6 * across), 180)

    def from_degrees(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return antimeridian.around(np.asarray(x), middle_x, 360), np.asarray(y)

    transforms = (lambda x, y: (x, y)), from_degrees
    top = float(np.clip(middle_y + height / 2, height - 90, 90))
    grid = Grid(middle_x - width / 2, top, width, height, 1, 1, *transforms)
    projection = Projection(None, "EPSG:4326", True, False, *transforms)
    return MapGrid(grid, projection, (_METRES_PER_DEGREE * narrowing, _METRES_PER_DEGREE))


def add_station_map(page: Page, stations: Sequence[MappedStation], label: str, scale: Scale, caption: str) -> None:
    """Stations coloured by their values. Without any that has a position, there is no map."""
    stations = [each for each in stations if each.longitude is not None and each.latitude is not None]
    if not stations:
        return
    codes, longitude, latitude, values, measured = map(np.array, zip(*sorted(stations, key=lambda each: -each.value)))

    def content(axes: Any, map_grid: MapGrid) -> None:
        x, y = map_grid.grid.from_degrees(longitude, latitude)
        for rows, marker, size in ((~measured, "o", 26), (measured, "^", 75)):
            points = draw_scaled_markers(axes, x[rows], y[rows], values[rows], scale, marker, size)
        draw_colour_bar(axes, points, label)
        frame.place_labels(axes, x[measured][:40], y[measured][:40], codes[measured][:40].tolist(), weight="bold")

    page.figure(location_map(longitude, latitude, content), caption)


def draw_scaled_markers(
    axes: Any, x: np.ndarray, y: np.ndarray, values: np.ndarray, scale: Scale, marker: str = "^", size: float = 75
) -> Any:
    """Returns the scatter, for a colour bar. `size` is an area in square points."""
    return axes.scatter(x, y, size, values, marker=marker, edgecolors=INK, lw=0.6, zorder=6, **scale.colouring())
