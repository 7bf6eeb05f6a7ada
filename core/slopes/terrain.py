"""The grid of an elevation model, and the slope of its cells."""

from __future__ import annotations

import numpy as np

from ..geometry import geodesy
from ..geometry.grid import Window
from .elevations import Elevations
from .infinite_slope import gradient_of


class Terrain:
    def __init__(self, elevations: Elevations) -> None:
        self._elevations, self.map_grid = elevations, elevations.raster.own_grid()

    def gradient(self, window: Window) -> np.ndarray:
        """The raster's own edge is extended in a straight line, so that its outer cells have a slope too."""
        grid = self.map_grid.grid
        top, left = max(window.row - 1, 0), max(window.column - 1, 0)
        bottom, right = (
            min(window.row + window.rows + 1, grid.rows),
            min(window.column + window.columns + 1, grid.columns),
        )
        lacking = (
            (1 - (window.row - top), window.row + window.rows + 1 - bottom),
            (1 - (window.column - left), window.column + window.columns + 1 - right),
        )
        inside_m = self._elevations.read_m(Window(top, left, bottom - top, right - left))
        elevation_m = np.pad(inside_m, lacking, "reflect", reflect_type="odd")
        rows, middle = window.row + np.arange(window.rows + 1) - 0.5, window.column + window.columns / 2
        corners_km = geodesy.to_cartesian_km(*grid.degrees(rows, np.array([middle - 1, middle])))
        widths_m, heights_m = (1000 * np.linalg.norm(np.diff(corners_km, axis=axis), axis=-1) for axis in (1, 0))
        if self.map_grid.metres_per_unit == (1.0, 1.0):  # as every other slope tool takes a metric CRS
            return gradient_of(elevation_m, grid.cell_width, grid.cell_height)
        return gradient_of(elevation_m, (widths_m[1:] + widths_m[:-1]) / 2, heights_m[:, :1])
