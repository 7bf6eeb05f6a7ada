"""The job that estimates Vs30 from the slope of the terrain (Wald and Allen 2007; Allen and Wald 2009)."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore
from ..files.text import fold
from ..geometry.projections import Projection
from ..geometry.raster_contents import ELEVATION, check_contents
from ..geometry.rasters import Raster
from ..geometry.tiles import Band, Overviews, Tile, TiledMaps, windows_of
from ..language import tr
from ..motion.coefficients import coefficient_table
from ..motion.ground import checked_vs30
from .coarse_terrain import CoarseTerrain

VS30 = "vs30"
CRUSTS = ("active", "stable")
ELEVATION_UNITS_M = {"m": 1.0, "ft": 0.3048}
CLASS_LIMITS_MS = (240.0, 300.0, 360.0, 490.0, 620.0, 760.0)
#: The usual scatter of measured Vs30 about such a map. It is an assumption: no measurements were compared.
SIGMA_LN = 0.35
_RANGE_MS, _ELEVATIONS_M = (180.0, 900.0), (-11_000.0, 8_900.0)
_SPELLINGS = {"m": r"m|met(er|re|ro)s?", "ft": r"(us_)?(survey_)?(ft|feet|foot)(_?us)?|pies?"}


@dataclass
class Tally:
    """Counts of cells, complete once the tiles have passed."""

    by_class: np.ndarray = field(default_factory=lambda: np.zeros(len(CLASS_LIMITS_MS) + 1, dtype=int))  # above 0 m
    at_or_below_sea_level: int = 0
    without_value: int = 0


@dataclass(frozen=True)
class SlopeVs30:
    crust: str
    sea_vs30_ms: float | None
    averaged_from_m: float | None  # the elevation model's cell size, unless its grid was kept
    tally: Tally
    maps: TiledMaps  # VS30


def vs30_of_slope(slope: np.ndarray, crust: str) -> np.ndarray:
    """ln Vs30 is linear in ln slope (m/m, over 30″) between the table's rows and beyond, within 180 to 900 m/s."""
    x, y = np.log([(getattr(row, f"slope_{crust}"), row.vs30) for row in coefficient_table("vs30_slope")]).T
    ln_slope = np.log(np.maximum(slope, 1e-12))
    beyond = np.maximum(ln_slope - x[-1], 0) * (y[-1] - y[-2]) / (x[-1] - x[-2])
    return np.clip(np.exp(np.interp(ln_slope, x, y) + beyond), *_RANGE_MS)


def compute_slope_vs30(
    raster: Raster,
    wgs84: Projection,
    crust: str = CRUSTS[0],
    elevation_unit: str | None = None,
    sea_vs30_ms: float | None = None,
    warn: Warn = ignore,
) -> SlopeVs30:
    """Cells at or below 0 m take `sea_vs30_ms` if it is given. Elevation alone cannot tell them from low land."""
    if sea_vs30_ms is not None:
        checked_vs30(np.array([sea_vs30_ms]), "SEA_VS30")
    terrain, tally = CoarseTerrain(raster, to_metres(raster, elevation_unit, warn), wgs84, warn), Tally()

    def tiles(progress: Progress) -> Iterator[Tile]:
        vars(tally).update(vars(Tally()))
        for window in windows_of(terrain.map_grid.grid, progress):
            elevation_m, slope = terrain.elevation_and_slope(window, progress)
            vs30_ms, low = vs30_of_slope(slope, crust), elevation_m <= 0
            if sea_vs30_ms is not None:
                vs30_ms[low] = sea_vs30_ms
            classes = np.searchsorted(CLASS_LIMITS_MS, vs30_ms[~low & ~np.isnan(vs30_ms)], side="right")
            tally.by_class += np.bincount(classes, minlength=len(tally.by_class))
            tally.at_or_below_sea_level += int(low.sum())
            tally.without_value += int(np.isnan(vs30_ms).sum())
            yield window, {VS30: vs30_ms}

    def review(overviews: Overviews) -> None:
        if not np.isfinite(overviews[VS30].high).any():
            raise InputError(
                tr("{file} has too few elevations for any slope over 30″. Check its no-data value.").format(
                    file=raster.name
                )
            )

    maps = TiledMaps(terrain.map_grid, {VS30: [Band("Vs30", "m/s")]}, tiles, review)
    return SlopeVs30(crust, sea_vs30_ms, terrain.cell_size_m if terrain.is_resampled else None, tally, maps)


def to_metres(raster: Raster, given_unit: str | None, warn: Warn) -> Callable[[np.ndarray], np.ndarray]:
    """Takes a model's values to metres, and refuses any that no ground has. The band's own unit stands."""
    scale = ELEVATION_UNITS_M[_elevation_unit(raster, given_unit, warn)]

    def converted(values: np.ndarray) -> np.ndarray:
        (low_m, high_m), elevation_m = _ELEVATIONS_M, values * scale
        for value in values[(elevation_m < low_m) | (elevation_m > high_m) | (values == -9999)][:1]:
            raise InputError(
                tr(
                    "{file} has an elevation of {value:g}. Declare its no-data value or, if it is in feet, set "
                    "ELEVATION_UNIT."
                ).format(file=raster.name, value=value)
            )
        return elevation_m

    return converted


def _elevation_unit(raster: Raster, given: str | None, warn: Warn) -> str:
    band = raster.bands[0]
    own = next((unit for unit, spelling in _SPELLINGS.items() if re.fullmatch(spelling, fold(band.unit))), None)
    check_contents(replace(raster, bands=[Band(band.name, "m")]) if own else raster, ELEVATION, "INPUT", warn)
    if own and given and own != given:
        raise InputError(
            tr("ELEVATION_UNIT is {given}, but {file} says {own}. Leave it empty, or correct the band's unit.").format(
                given=given, file=raster.name, own=own
            )
        )
    crs_in_feet = not raster.projection.is_geographic and abs(raster.own_grid().metres_per_unit[1] - 0.3048) < 0.005
    if crs_in_feet and not raster.projection.in_metres and not (own or given):
        warn(
            Grave(
                tr(
                    "The CRS of {file} is in feet, and its elevations were taken as metres. State their unit in "
                    "ELEVATION_UNIT."
                ).format(file=raster.name)
            )
        )
    return own or given or "m"
