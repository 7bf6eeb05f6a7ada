"""The bands of a finished hazard map, and the levels of their contours."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import Progress
from ..files.numerals import round_up
from ..geometry.tiles import DISPLAY as DISPLAY, SHARE as SHARE, Overview, Tile, TiledMaps
from ..motion.intensity_classes import contour_levels
from .support import NO_RATE

KNOWN = "known"


def motion_bands(raster: Overview) -> list[int]:
    """The indices of the bands that hold motion, and not marks."""
    return [index for index, band in enumerate(raster.bands) if band.unit not in (SHARE, DISPLAY)]


def little_data_band(raster: Overview) -> np.ndarray | None:
    """The preview of `little_data_shares`, if the map has them."""
    return next((values for band, values in zip(raster.bands, raster.preview) if band.unit == SHARE), None)


def with_known_motion(maps: TiledMaps) -> TiledMaps:
    """A map that has shares gains KNOWN: its motion, with no value in a zone that has no rate. Contours trace that."""
    ((name, bands),) = maps.bands.items()
    if not (count := next((index for index, band in enumerate(bands) if band.unit == SHARE), 0)):
        return maps

    def tiles(progress: Progress) -> Iterator[Tile]:
        for window, rasters in maps.tiles(progress):
            values = rasters[name].reshape(len(bands), -1)
            yield window, {name: values, KNOWN: np.where(values[count] == NO_RATE, np.nan, values[:count])}

    return replace(maps, bands={name: bands, KNOWN: bands[:count]}, tiles=tiles)


def hazard_contour_levels(raster: Overview, band: int) -> list[float]:
    """Up to ten, evenly spaced. A map that is nearly level gets few or none, as they would trace only its noise."""
    low, high = float(raster.low[band]), float(raster.high[band])
    return contour_levels(low, high, round_up(max(high - low, high / 5) / 10)) if high > low else []
