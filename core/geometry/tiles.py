"""A job's rasters. They stay lazy, and are computed tile by tile for whoever writes them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Progress, ignore
from ..language import tr
from .grid import Grid, Window
from .map_grids import MapGrid

_PREVIEW_SIDE, _PREVIEW_VALUES = 1200, 20_000_000

#: A window, and each raster's values on it: (bands, rows, columns), or any shape of that size. NaN is no value.
Tile = tuple[Window, Mapping[str, np.ndarray]]
#: Receives a window and its (bands, rows, columns) values in single precision.
TileWriter = Callable[[Window, np.ndarray], None]

#: The units of a hazard map's bands that hold marks, and no motion.
SHARE, DISPLAY = "share", "display"


#: Ends the name of a band that is another with marks drawn in, and is only for showing.
WITH_MARKS = ", with marks"


class Band(NamedTuple):
    name: str
    unit: str


class Overview:
    """What is kept of a raster once its tiles have passed: each band's range, and a thinned copy for figures."""

    def __init__(self, map_grid: MapGrid, bands: Sequence[Band]) -> None:
        self.map_grid, self.bands = map_grid, bands
        grid = map_grid.grid
        side = min(_PREVIEW_SIDE, math.sqrt(_PREVIEW_VALUES / len(bands)))
        self.stride = math.ceil(max(grid.rows, grid.columns) / side)
        shape = len(bands), math.ceil(grid.rows / self.stride), math.ceil(grid.columns / self.stride)
        self.preview = np.full(shape, np.nan, dtype=np.float32)
        self.low, self.high = np.full(len(bands), np.inf), np.full(len(bands), -np.inf)

    def add(self, window: Window, values: np.ndarray) -> None:
        flat = values.reshape(len(values), -1)
        self.low = np.fmin(self.low, np.fmin.reduce(flat, axis=1))
        self.high = np.fmax(self.high, np.fmax.reduce(flat, axis=1))
        thinned = values[:, -window.row % self.stride :: self.stride, -window.column % self.stride :: self.stride]
        row, column = math.ceil(window.row / self.stride), math.ceil(window.column / self.stride)
        self.preview[:, row : row + thinned.shape[1], column : column + thinned.shape[2]] = thinned

    def require_values(self) -> None:
        if not np.isfinite(self.high).any():
            raise InputError(tr("No cell has a value. Check the mask and the input rasters against the extent."))


Overviews = Mapping[str, Overview]


@dataclass(frozen=True)
class TiledMaps:
    """Rasters on one grid, each under a name of the job's choosing."""

    map_grid: MapGrid
    bands: Mapping[str, Sequence[Band]]
    tiles: Callable[[Progress], Iterable[Tile]]
    #: Raises or warns of what shows only in the finished maps.
    review: Callable[[Overviews], None] = ignore
    #: Notes that go into a raster's file, for the algorithms that read it.
    tags: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def compute(self, writers: Mapping[str, TileWriter], progress: Progress = ignore) -> Overviews:
        """Pass every tile to the writer of its raster, if it has one."""
        overviews = {name: Overview(self.map_grid, bands) for name, bands in self.bands.items()}
        for window, rasters in self.tiles(progress):
            for name, tile in rasters.items():
                values = tile.astype(np.float32).reshape(-1, window.rows, window.columns)
                overviews[name].add(window, values)
                if name in writers:
                    writers[name](window, values)
        self.review(overviews)
        return overviews


def windows_of(grid: Grid, progress: Progress) -> Iterator[Window]:
    """The grid's tiles, with the share done reported before each."""
    windows = list(grid.tiles())
    for index, window in enumerate(windows):
        progress(index / len(windows))
        yield window
