"""How much of a map lies farther from the stations than its leave-one-out scores have tried."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..files.numerals import short
from ..geometry.geodesy import distances_km, to_cartesian_km
from ..geometry.grid import Grid
from ..geometry.tiles import Overview

_SAMPLES, _MOST_STATIONS, _SAME_PLACE_KM = 1500, 500, 0.2


class Gaps(NamedTuple):
    distance_km: float  # nine stations in ten have a neighbour this near
    share: float  # of the map's cells, which have no station so near


def on_map(grid: Grid, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    x, y = grid.from_degrees(longitude, latitude)
    x_min, y_min, x_max, y_max = grid.bounds
    return (x >= x_min) & (x <= x_max) & (y >= y_min) & (y <= y_max)


def station_gaps(raster: Overview, longitude: np.ndarray, latitude: np.ndarray) -> Gaps | None:
    """None unless there are stations at two places. The spacing is that of the stations on the map, if it has some."""
    positions_km = to_cartesian_km(longitude, latitude)
    shown_km = positions_km[on_map(raster.map_grid.grid, longitude, latitude)]
    tried_km = shown_km if len(shown_km) else positions_km
    apart_km = distances_km(tried_km[:: len(tried_km) // _MOST_STATIONS + 1], positions_km)
    nearest_km = np.where(apart_km > _SAME_PLACE_KM, apart_km, np.inf).min(axis=1, initial=np.inf)
    rows, columns = np.nonzero(np.isfinite(raster.preview[0]))
    if not np.isfinite(nearest_km).any() or not len(rows):
        return None
    distance_km = float(short(np.quantile(nearest_km[np.isfinite(nearest_km)], 0.9), 2))
    # Steps of the golden ratio fall evenly on any shape, where a fixed step could follow one column.
    chosen = (np.arange(_SAMPLES) * (5**0.5 - 1) / 2 % 1 * len(rows)).astype(int)
    grid = raster.map_grid.grid
    x = grid.x_min + (columns[chosen] * raster.stride + 0.5) * grid.cell_width
    y = grid.y_max - (rows[chosen] * raster.stride + 0.5) * grid.cell_height
    away_km = distances_km(to_cartesian_km(*grid.to_degrees(x, y)), positions_km).min(axis=1)
    return Gaps(distance_km, float(np.mean(away_km > distance_km)))
