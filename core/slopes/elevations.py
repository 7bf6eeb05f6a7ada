"""An elevation model's values in metres, whatever unit it holds them in."""

from __future__ import annotations

import numpy as np

from ..errors import Warn, ignore
from ..geometry.grid import Window
from ..geometry.rasters import Raster
from ..site.slope_vs30 import to_metres


class Elevations:
    def __init__(self, raster: Raster, unit: str | None = None, warn: Warn = ignore) -> None:
        self.raster, self._to_metres = raster, to_metres(raster, unit, warn)

    def read_m(self, window: Window) -> np.ndarray:
        return self._to_metres(self.raster.read(*window))
