"""The job that converts a raster of motion to intensity, on its own grid.

σ_I² = (dI / d ln motion · σ_ln)² + σ_conversion²
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore
from ..geometry.grid import Window
from ..geometry.map_grids import MapGrid
from ..geometry.rasters import Raster
from ..geometry.tiles import Band, Overviews, Tile, TiledMaps, windows_of
from ..language import tr
from ..motion.earthquake import Earthquake
from ..motion.intensity import Conversion, velocity_share
from .intensity_bands import BandChoice, MotionBand, check_file_name, choose_bands, sigma_band

INTENSITY, SIGMA = "intensity", "sigma"
# Beyond any record, in each measure's unit.
_IMPLAUSIBLE = {"pga_gal": 5000.0, "pgv_cms": 600.0, "sa_0p3_g": 12.0, "sa_1_g": 8.0, "sa_3_g": 5.0}
_LARGEST_SIGMA_LN, _FARTHEST_KM = 3.0, 1000.0


@dataclass(frozen=True)
class IntensityMap:
    conversion: Conversion
    earthquake: Earthquake | None  # only if the conversion used it
    sources: Mapping[str, Sequence[MotionBand]]  # of each band of the maps, by its variant
    has_motion_sigma: bool
    maps: TiledMaps  # INTENSITY and SIGMA

    @property
    def is_hazard(self) -> bool:
        return _is_hazard(self.sources)


def compute_intensity_map(
    raster: Raster,
    conversion: Conversion,
    choice: BandChoice,
    sigmas: Raster | None = None,
    earthquake: Earthquake | None = None,
    warn: Warn = ignore,
) -> IntensityMap:
    check_file_name(raster, warn)
    sources, map_grid = choose_bands(raster, conversion, choice), raster.own_grid()
    used = [band for bands in sources.values() for band in bands]
    sigma_numbers = {band: sigma_band(sigmas, raster, band) for band in used} if sigmas else {}
    earthquake = _usable(earthquake, conversion, _is_hazard(sources), warn)
    cells = _Cells(raster, map_grid, conversion, sigmas, sigma_numbers, earthquake, warn)

    def tiles(progress: Progress) -> Iterator[Tile]:
        nearest_km = np.inf
        for window in windows_of(map_grid.grid, progress):
            distance_km = cells.distance_km(window)
            nearest_km = min(nearest_km, 0 if distance_km is None else distance_km.min())
            tile = np.array([cells.converted(bands, window, distance_km) for bands in sources.values()])
            yield window, {INTENSITY: tile[:, 0], SIGMA: tile[:, 1]}
        if nearest_km > _FARTHEST_KM:
            warn(
                Grave(
                    tr(
                        "The earthquake is {distance:,.0f} km from the map. Check that its longitude comes first."
                    ).format(distance=nearest_km)
                )
            )

    def review(overviews: Overviews) -> None:
        overviews[INTENSITY].require_values()
        if used[0].unit_is_users and overviews[INTENSITY].high.max() < 2.5:
            warn(Grave(tr("In {unit}, this motion is hardly felt anywhere. Check UNIT.").format(unit=used[0].unit)))

    names = [", ".join(filter(None, [conversion.scale.lower(), variant])) for variant in sources]
    bands = {
        INTENSITY: [Band(name, conversion.scale) for name in names],
        SIGMA: [Band(f"{name}, sigma", conversion.scale) for name in names],
    }
    return IntensityMap(conversion, earthquake, sources, sigmas is not None, TiledMaps(map_grid, bands, tiles, review))


def _is_hazard(sources: Mapping[str, object]) -> bool:
    return any(re.search(r"\d yr\b", variant) for variant in sources)


def _usable(earthquake: Earthquake | None, conversion: Conversion, is_hazard: bool, warn: Warn) -> Earthquake | None:
    if earthquake and is_hazard:
        raise InputError(tr("A hazard map comes from many earthquakes. Leave the earthquake's parameters empty."))
    if earthquake and not conversion.uses_earthquake:
        warn(tr("{conversion} has no term for the earthquake, which was not used.").format(conversion=conversion.id))
        return None
    return earthquake


@dataclass(frozen=True)
class _Cells:
    raster: Raster
    map_grid: MapGrid
    conversion: Conversion
    sigmas: Raster | None
    sigma_numbers: Mapping[MotionBand, int]
    earthquake: Earthquake | None
    warn: Warn

    def distance_km(self, window: Window) -> np.ndarray | None:
        if self.earthquake is None:
            return None
        longitude, latitude = map(np.ravel, self.map_grid.places(window))
        return self.earthquake.distance_km("rrup", longitude, latitude).reshape(window.rows, window.columns)

    def converted(self, bands: Sequence[MotionBand], window: Window, distance_km: np.ndarray | None) -> np.ndarray:
        """The intensity and its sigma, as (2, rows, columns), from one band or from those of PGV and PGA."""
        first, *others = (self._of_band(band, window, distance_km) for band in bands)
        if not others:
            return first
        share = velocity_share(others[0][0])
        return share * first + (1 - share) * others[0]

    def _of_band(self, band: MotionBand, window: Window, distance_km: np.ndarray | None) -> np.ndarray:
        motion, conversion = self._motion(band, window), self.conversion
        magnitude = self.earthquake.magnitude if self.earthquake else None
        carried = conversion.slope(band.measure, motion) * self._sigma_ln(band, window, motion)
        sigma = np.hypot(carried, conversion.sigma_intensity(band.measure))
        return np.array([conversion.intensity(band.measure, motion, magnitude, distance_km), sigma])

    def _motion(self, band: MotionBand, window: Window) -> np.ndarray:
        motion = self.raster.read(*window, band.number) * band.factor
        if ((motion < 0) | np.isinf(motion)).any():
            raise InputError(
                tr(
                    "{file} has negative or infinite values, so it is not a motion. Declare its no-data value or, if "
                    "it holds logarithms, undo them."
                ).format(file=self.raster.name)
            )
        if (motion > _IMPLAUSIBLE[band.measure]).any():
            message = tr(
                "Read in {unit}, {file} holds motion beyond any ever recorded. Check its unit and its no-data value."
            ).format(unit=band.unit, file=self.raster.name)
            if band.unit_is_users:
                raise InputError(message)
            self.warn(Grave(message))
        return motion

    def _sigma_ln(self, band: MotionBand, window: Window, motion: np.ndarray) -> np.ndarray | float:
        if self.sigmas is None:
            return 0.0
        sigma_ln = self.sigmas.on(self.map_grid, window, self.sigma_numbers[band])
        if ((sigma_ln < 0) | (sigma_ln > _LARGEST_SIGMA_LN)).any():
            raise InputError(
                tr("SIGMA_RASTER: {file} has values outside 0 to 3, which are not sigmas of ln.").format(
                    file=self.sigmas.name
                )
            )
        if (np.isnan(sigma_ln) & ~np.isnan(motion)).any():
            self.warn(tr("{raster} does not cover every place; those get no value.").format(raster=self.sigmas.name))
        return sigma_ln
