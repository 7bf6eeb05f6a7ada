"""The earthquake loading of a slope map: a PGA, a seismic coefficient or records."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, Progress, Warn
from ..files.units import GAL_PER_G, period_of
from ..geometry.grid import Window
from ..geometry.map_grids import MapGrid
from ..geometry.rasters import Raster
from ..language import tr
from ..records.batch import Batch, RecordFolder
from ..records.record import Record
from ..shaking.motion_bands import subject_of
from .sliding import JIBSON_SIGMA_LN, SlidingTable, displacement_from_pga_cm

DEFAULT_PGA_FRACTION = 0.5
_PGA_UNITS_G = {"g": 1.0, "gal": 1 / GAL_PER_G, "m/s²": 100 / GAL_PER_G, "%g": 0.01}


@dataclass(frozen=True)
class Shaking:
    """What the user gives, which may be nothing. The PGA is the raster's, else the number, else the records' mean."""

    pga_g: float | None = None
    pga_raster: Raster | None = None
    records: RecordFolder | None = None
    pga_fraction: float = DEFAULT_PGA_FRACTION
    seismic_coefficient: float | None = None  # it replaces that fraction of the PGA


class Loading:
    """The shaking at each cell. Making it reads the records."""

    def __init__(self, shaking: Shaking, warn: Warn, progress: Progress) -> None:
        self._shaking, self._uniform_g = shaking, shaking.pga_g
        self._scale = 1.0 if shaking.pga_raster is None else _scale_to_g(shaking.pga_raster)
        self._table: SlidingTable | None = None
        if shaking.records is not None:
            self._table, mean_peak_g = _read_records(Batch(shaking.records, warn, progress))
            self._uniform_g = mean_peak_g if shaking.pga_g is None else shaking.pga_g
        self.has_records = self._table is not None
        self.has_pga = shaking.pga_raster is not None or self._uniform_g is not None
        self.has_coefficient = self.has_pga or shaking.seismic_coefficient is not None

    def pga_g(self, map_grid: MapGrid, window: Window) -> np.ndarray:
        raster = self._shaking.pga_raster
        values = np.array(self._uniform_g or 0.0) if raster is None else raster.on(map_grid, window) * self._scale
        if ((values < 0) | (values > 5)).any():
            raise InputError(tr("The PGA is negative or above 5 g somewhere. Give it in g."))
        return values

    def seismic_coefficient(self, pga_g: np.ndarray) -> np.ndarray | float:
        given = self._shaking.seismic_coefficient
        return self._shaking.pga_fraction * pga_g if given is None else given

    def displacement_cm(self, critical_g: np.ndarray, pga_g: np.ndarray) -> np.ndarray:
        """Two bands: the mean and the largest of the records, or else Jibson's median and 84th percentile."""
        if self._table is not None:
            return np.array(self._table.mean_and_largest_cm(critical_g))
        return np.multiply.outer([1, np.exp(JIBSON_SIGMA_LN)], displacement_from_pga_cm(critical_g, pga_g))


def _read_records(batch: Batch) -> tuple[SlidingTable, float]:
    """Their displacements and the mean peak of their horizontals, in one pass so that none stays in memory."""
    peaks_g: list[float] = []

    def records() -> Iterator[Record]:
        for record in batch.records(distinct=True):
            peaks_g.extend(float(np.abs(channel.acceleration_gal).max()) / GAL_PER_G for channel in record.horizontals)
            yield record

    table = SlidingTable(records(), batch.progress)
    return table, float(np.mean(peaks_g))


def _scale_to_g(raster: Raster) -> float:
    unit, name = raster.bands[0].unit or "g", raster.band_names[0]
    if unit not in _PGA_UNITS_G or name.startswith("SA(") or period_of(subject_of(raster.bands[0])):
        raise InputError(
            tr("{file} does not hold PGA: its first band is “{name}”, in {unit}.").format(
                file=raster.name, name=name, unit=unit
            )
        )
    return _PGA_UNITS_G[unit]
