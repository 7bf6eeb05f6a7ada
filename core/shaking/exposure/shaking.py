"""The map of shaking: its values at any place, its classes and its edge."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Progress, Warn
from ...files.missing_values import is_code
from ...files.numerals import short
from ...geometry import antimeridian, geodesy
from ...geometry.bilinear import centre_positions, read_bilinear
from ...geometry.coverage import shared_window
from ...geometry.grid import Bounds, Grid, Transform, Window
from ...geometry.map_grids import MapGrid
from ...geometry.rasters import Raster
from ...geometry.tiles import Band, Overview, windows_of
from ...language import tr
from .blocks import slices_within
from .scale import HIGHEST_INTENSITY, Measure, Scale, measure_of, scale_of

_LATTICE = 33
_PROBES_ACROSS = 160


@dataclass(frozen=True)
class Shaking:
    raster: Raster
    band_number: int
    scale: Scale
    overview: Overview
    #: The highest class beside a place without a value. It and those below may run on where the map does not.
    edge_class: int

    def at(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        return read_bilinear(self.raster, self._read, *self.raster.positions(longitude, latitude))

    def on(self, to_degrees: Transform, window: Window, wanted: np.ndarray) -> np.ndarray:
        """The values at the centres of the `wanted` cells of another grid's window."""
        return read_bilinear(self.raster, self._read, *centre_positions(self.raster, to_degrees, window)[:, wanted])

    def lattice(self) -> tuple[np.ndarray, np.ndarray]:
        """Longitudes and latitudes from corner to corner, each as (rows, columns)."""
        rows, columns = (np.linspace(0, count, _LATTICE) for count in (self.raster.rows, self.raster.columns))
        return self.raster.degrees(*np.meshgrid(rows, columns, indexing="ij"))

    def box(self) -> Bounds:
        """Degrees that hold the map with a little to spare. Longitudes run on past 180°."""
        longitude, latitude = self.lattice()
        places = np.array([antimeridian.around(longitude, geodesy.centre(longitude, latitude)[0], 360), latitude])
        low, high = places.min(axis=(1, 2)), places.max(axis=(1, 2))
        (west, south), (east, north) = low - 0.01 * (high - low), high + 0.01 * (high - low)
        return Bounds(west, max(south, -90), min(east, west + 360), min(north, 90))

    def probes(self) -> np.ndarray:
        """The classes on a coarse grid over the map: enough to tell how much of each something covers."""
        preview = self.overview.preview[0]
        counts = np.ceil(np.array(preview.shape) * _PROBES_ACROSS / max(preview.shape))
        rows, columns = (((np.arange(n) + 0.5) * side / n).astype(int) for n, side in zip(counts, preview.shape))
        return self.scale.classes(preview[rows[:, None], columns])

    def _read(self, window: Window) -> np.ndarray:
        values = self.raster.read(*window, self.band_number)
        return np.where(_is_no_value(values, self.scale.measure), np.nan, values)


def read_shaking(
    raster: Raster, band_number: int, stated: str | None, limits: Sequence[float], warn: Warn, progress: Progress
) -> Shaking:
    measure = measure_of(raster, band_number, stated, bool(limits), warn)
    overview, at_edge = _survey(raster, band_number, measure, warn, progress)
    low, high = float(overview.low[0]), float(overview.high[0])
    if not math.isfinite(high):
        raise InputError(tr("{file} has no cell with a value. Choose another raster.").format(file=raster.name))
    if measure.is_intensity and high > HIGHEST_INTENSITY:
        raise InputError(
            tr("{file} holds values up to {high}, which are not intensities. Check INPUT and MEASURE.").format(
                file=raster.name, high=short(high)
            )
        )
    scale = scale_of(measure, low, high, limits, warn)
    return Shaking(raster, band_number, scale, overview, int(scale.classes(np.array([at_edge]))[0]))


def _survey(
    raster: Raster, band_number: int, measure: Measure, warn: Warn, progress: Progress
) -> tuple[Overview, float]:
    """The overview, and the highest value at the edge."""
    map_grid = _map_grid(raster)
    overview, at_edge, codes = Overview(map_grid, [Band(measure.name, measure.unit)]), -math.inf, []
    for window in windows_of(map_grid.grid, progress):
        values = _with_border(raster, band_number, window)
        coded = _is_no_value(values, measure)
        codes += values[coded][:1].tolist()
        values[coded] = np.nan
        own, empty = values[1:-1, 1:-1], np.isnan(values)
        edge = empty[:-2, 1:-1] | empty[2:, 1:-1] | empty[1:-1, :-2] | empty[1:-1, 2:]
        at_edge = np.fmax.reduce(own[edge], initial=at_edge)
        overview.add(window, own[None])
    if codes:
        warn(no_data_warning(raster, codes[0]))
    return overview, float(at_edge)


def no_data_warning(raster: Raster, code: float) -> str:
    return tr(
        "{file} holds {code:.10g}, which was taken to mean no data. Set it as the raster's no-data value if it does."
    ).format(file=raster.name, code=code)


def _is_no_value(values: np.ndarray, measure: Measure) -> np.ndarray:
    """Codes that the raster does not declare. 999 is ShakeMap's, but is a possible number of gal."""
    coded = (values < 0) | (values >= 9999)
    coded[coded] = (values[coded] < 0) | is_code(values[coded])
    if measure.is_intensity:
        return coded | np.isin(values, (0, 99, 255, 999))
    return coded | ((values == 999) & (measure.unit != "gal"))


def _with_border(raster: Raster, band_number: int, window: Window) -> np.ndarray:
    wider = Window(window.row - 1, window.column - 1, window.rows + 2, window.columns + 2)
    held = shared_window(wider, Window(0, 0, raster.rows, raster.columns)) or window
    values = np.full((wider.rows, wider.columns), np.nan)
    values[slices_within(held, wider)] = raster.read(*held, band_number)
    return values


def _map_grid(raster: Raster) -> MapGrid:
    left, width, shear, top, tilt, height = raster.geotransform
    if shear or tilt or width <= 0 or height >= 0:
        raise InputError(
            tr("{file} is rotated, upside down or not placed on the Earth. Save it again with “Warp”.").format(
                file=raster.name
            )
        )
    projection, middle = raster.projection, (left + width * raster.columns / 2, top + height * raster.rows / 2)
    from_degrees = projection.unwrapped_around(middle[0], projection.turn_at(*middle))
    grid = Grid(left, top, width, -height, raster.columns, raster.rows, projection.to_degrees, from_degrees)
    longitude, latitude = raster.degrees(np.array([raster.rows / 2]), np.array([raster.columns / 2]))
    return MapGrid(grid, projection, projection.metres_per_unit(longitude.item(), latitude.item()))
