"""The bands of a finished hazard map, and the levels of their contours."""

from __future__ import annotations

import numpy as np

from ..files.numerals import round_up
from ..geometry.tiles import Overview
from ..motion.intensity_classes import contour_levels

#: The units of the bands that hold no motion.
SHARE, DISPLAY = "share", "display"


def motion_bands(raster: Overview) -> list[int]:
    """The indices of the bands that hold motion, and not marks."""
    return [index for index, band in enumerate(raster.bands) if band.unit not in (SHARE, DISPLAY)]


def little_data_band(raster: Overview) -> np.ndarray | None:
    """The preview of `little_data_shares`, if the map has them."""
    return next((values for band, values in zip(raster.bands, raster.preview) if band.unit == SHARE), None)


def hazard_contour_levels(raster: Overview, band: int) -> list[float]:
    """Up to ten, evenly spaced. A map that is nearly level gets few or none, as they would trace only its noise."""
    low, high = float(raster.low[band]), float(raster.high[band])
    return contour_levels(low, high, round_up(max(high - low, high / 5) / 10)) if high > low else []
