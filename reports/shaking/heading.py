"""The words that say which place and earthquake a map shows."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...core.geometry.tiles import Overview
from ...core.language import tr
from ...core.motion.earthquake import Earthquake
from ...core.shaking.network import Station
from ...core.shaking.shaking_map import ShakingMap
from ...core.shaking.stated_event import stated_event
from ..intensity_names import intensity_label, roman
from ..maps.locations import grid_around
from ..maps.place_names import area_name, map_name, place_name
from ..motion.earthquakes import earthquake_heading, earthquake_place

_LARGEST_CITY_M = 100_000


def earthquake_name(earthquake: Earthquake) -> str:
    """Such as “M 6.5, Norcia”, unless its files give it a name."""
    place = earthquake.name.rstrip(".") or earthquake_place(earthquake)
    return place if re.match(r"M\w? ?\d", place) else f"M {earthquake.magnitude:g}, {place}"


def peak_intensity_sentence(raster: Overview, scale: str, index: int = 0) -> str:
    """How high a band of intensity gets, and where."""
    highest, values = raster.high[index], np.nan_to_num(raster.preview[index])
    # A conversion stops at X, so many cells may share the peak.
    peaks = np.argwhere(values == values.max())
    row, column = peaks[len(peaks) // 2, :, None] * raster.stride
    place = place_name(*(degrees.item() for degrees in raster.map_grid.grid.degrees(row, column)))
    return tr("Intensity reaches {label}, or {value:.1f} on the {scale} scale. Place of the peak: {place}.").format(
        label=intensity_label(highest) if scale == "MMI" else roman(highest), value=highest, scale=scale, place=place
    )


def shaken_place(raster: Overview) -> str:
    """A region goes by the chief town of its strongest shaking, and not by a capital at its edge."""
    map_grid, values = raster.map_grid, raster.preview[0]
    grid = map_grid.grid
    if grid.rows * grid.cell_height * map_grid.metres_per_unit[1] < _LARGEST_CITY_M or not np.isfinite(values).any():
        return map_name(grid)
    rows, columns = np.nonzero(values >= np.nanpercentile(values, 98))
    corners = grid.degrees(*(raster.stride * np.array([each.min(), each.max()]) for each in (rows, columns)))
    return map_name(grid_around(*map(np.ravel, corners)).grid)


def network_place(stations: Sequence[Station]) -> str:
    """Empty if no station has a position."""
    return area_name((each.longitude, each.latitude) for each in stations)


def map_subject(result: ShakingMap) -> str:
    return earthquake_name(result.earthquake) if result.earthquake else map_name(result.layout.map_grid.grid)


def event_line(result: ShakingMap) -> str:
    """From the earthquake, or else from the stations' table. Empty if neither tells."""
    stated, earthquake = stated_event(result.layout.stations), result.earthquake
    when = f"{stated.time:%Y-%m-%d %H:%M} UTC" if stated.time else stated.label[:40]
    if earthquake is not None:
        parts = [earthquake_heading(earthquake), when if earthquake.time is None else ""]
    else:
        magnitude = "" if stated.magnitude is None else f"M {stated.magnitude:.1f}"
        depth = "" if stated.depth_km is None else tr("{depth:.0f} km deep").format(depth=stated.depth_km)
        parts = [magnitude, when, depth]
    return " · ".join(filter(None, parts))
