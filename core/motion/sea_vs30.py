"""The sea in a Vs30 raster made from slope, which takes water for the softest soil because both are flat."""

from __future__ import annotations

import numpy as np

from ..errors import Warn, ignore
from ..geometry.grid import Grid
from ..geometry.open_sea import Land, OpenSea
from ..language import tr

#: What Vs30 from slope gives any flat surface, and what USGS gives water in its place.
_FLAT_MS, _WATER_MS = 180.0, 600.0
_COAST_SOUGHT_DEGREES = 1.0  # around sites, which unlike a map may all be offshore


class SeaVs30:
    def __init__(self, land: Land, inform: Warn = ignore) -> None:
        self._land, self._inform = land, inform
        self._seas: dict[Grid, OpenSea] = {}
        self._has_informed = False

    def corrected(self, vs30_ms: np.ndarray, longitude: np.ndarray, latitude: np.ndarray, grid: Grid) -> np.ndarray:
        """For the cells of the map on `grid` and for its stations alike, so that the map returns their readings."""
        flat = _is_flat(vs30_ms)
        if not flat.any():
            return vs30_ms
        if grid not in self._seas:
            self._seas[grid] = OpenSea.on(self._land, grid)
        water = flat & self._seas[grid].holds(longitude, latitude)
        if water.any() and not self._has_informed:
            self._has_informed = True
            self._inform(describe_sea())
        return np.where(water, _WATER_MS, vs30_ms)

    def doubtful(self, vs30_ms: np.ndarray, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        """Which sites seem to have the sea's value. They keep it: the world map may lack their islet."""
        flat = _is_flat(vs30_ms)
        if not flat.any():
            return flat
        sea = OpenSea(self._land, longitude[flat], latitude[flat], _COAST_SOUGHT_DEGREES)
        return flat & sea.holds(longitude, latitude)


def describe_sea() -> str:
    return tr("Any open sea to which the raster gives 180 m/s, as slope does, has USGS's 600 m/s for water.")


def _is_flat(vs30_ms: np.ndarray) -> np.ndarray:
    return np.abs(vs30_ms - _FLAT_MS) < 0.01
