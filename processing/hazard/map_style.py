"""The style of a hazard map, with marks where it rests on almost no data."""

from __future__ import annotations

from ...core.geometry.tiles import Overviews
from ...core.hazard.maps import MOTION, HazardMaps
from ...reports.hazard.hazard_map import map_marks
from ..outputs.loading import Style
from ..outputs.styles import band_stops, raster_ramp


def hazard_style(result: HazardMaps, rasters: Overviews) -> Style:
    raster, marks = rasters[MOTION], map_marks(result)
    return raster_ramp([*marks, *band_stops(raster, raster.bands[0].unit)], band=len(raster.bands) if marks else 1)
