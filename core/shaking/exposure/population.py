"""A population raster's people, and the checks that they are counts of people."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from ...errors import Grave, Warn
from ...files.missing_values import is_code
from ...files.text import fold
from ...geometry.geodesy import to_cartesian_km
from ...geometry.grid import Window
from ...geometry.raster_contents import Contents, check_contents, wrong_raster
from ...geometry.rasters import Raster
from ...language import tr
from ..motion_bands import is_sigma, named_measure
from .shaking import no_data_warning

COUNTS, PER_KM2 = "people_per_cell", "people_per_km2"
#: WorldPop marks its densities “pd”.
DENSITY_WORDS = re.compile(r"dens|(^|_)pd(_|$)|km_?2|sq_?km|hectare|(per|por|hab)_ha(_|$)")
#: People per km² around the average inhabitant: above this, it is no real city.
MOST_CROWDED_PER_KM2 = 150_000

_INTEGER_ENDS = (65535, 2**31 - 1, 2**32 - 1)


@dataclass
class Population:
    raster: Raster
    unit: str | None = None  # None where the user has not said
    _codes: list[float] = field(default_factory=list)
    _seen: float = 0.0
    _summed_crowding: float = 0.0

    def check_band(self, warn: Warn) -> None:
        band = self.raster.bands[0]
        if named_measure(band) or is_sigma(band):
            raise wrong_raster(self.raster, "POPULATION")
        check_contents(self.raster, Contents("population"), "POPULATION", warn)
        if self.unit is None and DENSITY_WORDS.search(fold(f"{self.raster.name} {band.name} {band.unit}")):
            warn(
                Grave(
                    tr(
                        "{file} is named as a density, but was read as people per cell. Set POPULATION_UNIT to say "
                        "which it is."
                    ).format(file=self.raster.name)
                )
            )
        if len(self.raster.bands) > 1:
            warn(tr("{file} has several bands. Only the first was counted.").format(file=self.raster.name))

    def people(self, window: Window) -> np.ndarray:
        """0 where there is no value."""
        values = self.raster.read(*window)
        coded = _is_no_value(values)
        self._codes += values[coded][:1].tolist()
        values[coded | np.isnan(values)] = 0
        if self.unit == PER_KM2:
            rows, columns = np.nonzero(values)
            values[rows, columns] *= self.cell_sizes_km2(window.row + rows, window.column + columns)
        return values

    def cell_sizes_km2(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Neighbours share the size of one among them, which hardly changes within a hundredth of a degree."""
        _, width, _, _, _, height = self.raster.geotransform
        step = max(1, int((0.01 if self.raster.projection.is_geographic else 10_000) / abs(height or width)))
        _, first, group = np.unique(rows // step * 2**32 + columns // step, return_index=True, return_inverse=True)
        north, south, west, east = (
            to_cartesian_km(*self.raster.degrees(rows[first] + down, columns[first] + across))
            for down, across in ((0.45, 0.5), (0.55, 0.5), (0.5, 0.45), (0.5, 0.55))
        )
        return 100 * np.linalg.norm(np.cross(south - north, east - west), axis=1)[group]

    def note_crowding(self, window: Window, people: np.ndarray) -> None:
        row, column = np.unravel_index(people.argmax(), people.shape)
        size_km2 = self.cell_sizes_km2(np.array([window.row + row]), np.array([window.column + column]))
        self._seen += people.sum()
        self._summed_crowding += (people**2).sum() / size_km2.item()

    def review(self, warn: Warn) -> None:
        """Of what has been read."""
        if self._codes:
            warn(no_data_warning(self.raster, self._codes[0]))
        if self._summed_crowding > MOST_CROWDED_PER_KM2 * self._seen:
            warn(
                Grave(
                    tr(
                        "{file} puts {crowding:,.0f} people in a km² around the average inhabitant, more than any "
                        "city. If it is a density, set POPULATION_UNIT; otherwise check its no-data value."
                    ).format(file=self.raster.name, crowding=self._summed_crowding / self._seen)
                )
            )


def _is_no_value(values: np.ndarray) -> np.ndarray:
    """A cell can hold 9,999 people, but not many cells, or one among villages."""
    suspect = values >= 9999
    suspect[suspect] = is_code(values[suspect]) | np.isin(values[suspect], _INTEGER_ENDS)
    others = values[~suspect & (values >= 0)]
    if suspect.sum() < 4:
        suspect &= values > 5 * others.max(initial=0)
    return suspect | (values < 0)
