"""An input raster, read at any places a window at a time."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..language import tr
from . import antimeridian
from .grid import Grid, Window
from .map_grids import MapGrid
from .projections import Projection
from .tiles import Band

_MOST_CELLS_READ = 4_000_000


@dataclass(frozen=True)
class Raster(ABC):
    """A subclass reads the cells, with whatever library it has."""

    name: str
    projection: Projection
    geotransform: tuple[float, ...]  # GDAL's six numbers
    rows: int
    columns: int
    bands: Sequence[Band]

    @abstractmethod
    def read(self, row: int, column: int, rows: int, columns: int, band_number: int = 1) -> np.ndarray:
        """A window's values, NaN where there is none."""

    def tag(self, name: str) -> str:
        """A note that the raster's maker left in it, or nothing."""
        return ""

    @property
    def band_names(self) -> list[str]:
        return [band.name for band in self.bands]

    def outline(self) -> tuple[np.ndarray, np.ndarray]:
        """Longitudes and latitudes of a lattice that spans the raster."""
        columns, rows = map(np.ravel, np.meshgrid(np.linspace(0, self.columns, 9), np.linspace(0, self.rows, 9)))
        return self.degrees(rows, columns)

    def degrees(self, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Longitudes and latitudes of positions in cells. Whole numbers are the cells' corners."""
        transform = self.geotransform
        x, y = (transform[i] + transform[i + 1] * columns + transform[i + 2] * rows for i in (0, 3))
        return self.projection.to_degrees(x, y)

    def own_grid(self) -> MapGrid:
        """The grid of a map that keeps this raster's cells."""
        left, width, shear, top, tilt, height = self.geotransform
        if shear or tilt or width <= 0 or height >= 0:
            raise InputError(tr("{file} is rotated or flipped. Warp it so that north is up.").format(file=self.name))
        projection = self.projection
        transforms = projection.to_degrees, projection.unwrapped_around(self._middle[0], self._turn)
        grid = Grid(left, top, width, -height, self.columns, self.rows, *transforms)
        longitude, latitude = (
            each.item() for each in grid.degrees(np.array([grid.rows / 2]), np.array([grid.columns / 2]))
        )
        return MapGrid(grid, projection, projection.metres_per_unit(longitude, latitude))

    def on(self, map_grid: MapGrid, window: Window, band_number: int = 1) -> np.ndarray:
        """The values at a window's cell centres."""
        grid = map_grid.grid
        own = self.projection, self.rows, self.columns, self.geotransform
        if own == (map_grid.projection, grid.rows, grid.columns, grid.geotransform(grid.whole)):
            return self.read(*window, band_number)
        return self.at(*map_grid.places(window), (band_number,)).reshape(window.rows, window.columns)

    def at(self, longitude: np.ndarray, latitude: np.ndarray, bands: tuple[int, ...] = (1,)) -> np.ndarray:
        """The (bands, places) values of the cells that hold these places, NaN outside the raster."""
        rows, columns = self._cells_of(np.ravel(longitude), np.ravel(latitude))
        values = np.full((len(bands), len(rows)), np.nan)
        for window, places in self.windows_holding(rows, columns):
            for index, band in enumerate(bands):
                cells = self.read(*window, band)
                values[index, places] = cells[rows[places] - window.row, columns[places] - window.column]
        return values

    def windows_holding(
        self, rows: np.ndarray, columns: np.ndarray, margin: int = 0, most_cells: int = _MOST_CELLS_READ
    ) -> Iterator[tuple[Window, np.ndarray]]:
        """Windows small enough to read, each with the indices of its positions. Those off the raster are in none."""
        inside = np.flatnonzero((rows >= 0) & (rows < self.rows) & (columns >= 0) & (columns < self.columns))
        pending = [inside] if inside.size else []
        while pending:
            places = pending.pop()
            y, x = rows[places], columns[places]
            top, left = max(int(y.min()) - margin, 0), max(int(x.min()) - margin, 0)
            height = min(int(y.max()) + 1 + margin, self.rows) - top
            width = min(int(x.max()) + 1 + margin, self.columns) - left
            if height * width > most_cells:
                first = y < top + height // 2 if height > width else x < left + width // 2
                pending += [places[first], places[~first]]
            else:
                yield Window(top, left, height, width), places

    @property
    def _middle(self) -> tuple[float, float]:
        left, width, shear, top, tilt, height = self.geotransform
        return left + (width * self.columns + shear * self.rows) / 2, top + (
            tilt * self.columns + height * self.rows
        ) / 2

    @cached_property
    def _turn(self) -> float:
        return self.projection.turn_at(*self._middle)

    @property
    def turn_columns(self) -> float:
        """The columns that go once round the Earth, or 0 where x does not repeat."""
        return abs(self._turn / self.geotransform[1]) if self.geotransform[1] else 0.0

    def _cells_of(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = self.positions(longitude, latitude)
        return np.floor(rows).astype(int), np.floor(columns).astype(int)

    def positions(self, longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The inverse of `degrees`: rows and columns with their fractions."""
        x, y = self.projection.from_degrees(longitude, latitude)
        left, width, shear, top, tilt, height = self.geotransform
        if self._turn:  # rasters may run on past 180°
            x = antimeridian.around(x, self._middle[0], self._turn)
            x[x == self._middle[0] + self._turn / 2] -= self._turn  # a cell holds its western edge
        if shear or tilt:
            columns, rows = np.linalg.solve([[width, shear], [tilt, height]], [x - left, y - top])
        else:  # in GDAL's order of operations, so that a place on an edge falls in the cell that QGIS shows
            columns, rows = -left / width + 1 / width * x, -top / height + 1 / height * y
        return rows, columns
