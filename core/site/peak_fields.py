"""The period and height of the H/V peak in every cell: interpolated from sites, read from a raster, or given."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..arguments import require_positive
from ..errors import InputError, Progress, Warn, listing, reworded, unused
from ..files.text import key
from ..geometry.grid import Window
from ..geometry.map_grids import GridRequest, MapGrid
from ..geometry.positions import Points, check_nearby, check_strays, require_positions
from ..geometry.raster_contents import require_periods
from ..geometry.rasters import Raster
from ..language import tr
from ..shaking.methods import Method, fit_surface
from ..shaking.observations import Observations
from ..shaking.station_tables import CONTROL_SIGMA_LN, MAXIMUM_STATIONS, control_observations
from ..shaking.surface import LeaveOneOut, Surface
from .amplification import REFERENCE_HV
from .classes import LOWEST_PEAK
from .sites import PEAK_NAMES, read_peaks


@dataclass(frozen=True)
class PeakSources:
    """Sites, whose periods a raster may replace; or else that raster and one height for every peak."""

    sites: Points | None = None
    control_points: Points | None = None
    period_raster: Raster | None = None
    peak_amplitude: float | None = None
    method: Method = field(default_factory=Method)
    control_sigma_ln: float = CONTROL_SIGMA_LN


@dataclass(frozen=True)
class PeakField:
    """A value and its ln sigma in each cell."""

    source: Surface | Raster | float

    @property
    def leave_one_out(self) -> LeaveOneOut | None:
        return None if isinstance(self.source, (Raster, int, float)) else self.source.leave_one_out

    def tile(self, map_grid: MapGrid, window: Window, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
        zeros = np.zeros((window.rows, window.columns))
        if isinstance(self.source, Raster):
            return require_periods(self.source, self.source.on(map_grid, window)), zeros
        if isinstance(self.source, (int, float)):
            return zeros + self.source, zeros
        return self.source.tile(map_grid.grid, window, None, progress)


@dataclass(frozen=True)
class PeakFields:
    period_s: PeakField
    amplitude: PeakField
    map_grid: MapGrid
    points: Observations | None = None  # the sites and control points


def fit_peak_fields(sources: PeakSources, grid: GridRequest, warn: Warn, progress: Progress) -> PeakFields:
    if sources.sites is None:
        if sources.control_points is not None:
            warn(unused("CONTROL_POINTS", "INPUT"))
        return _from_raster(sources.period_raster, sources.peak_amplitude, grid, warn)
    if sources.peak_amplitude is not None:
        warn(tr("PEAK_AMPLITUDE is not used: the sites in INPUT give the peak's height."))
    sites, periods, heights = _observations(sources.sites, warn)
    if sources.control_points is not None:
        periods, heights = _with_controls(sources.control_points, sources.control_sigma_ln, sites, periods, heights)
    map_grid = grid.plan(heights.longitude, heights.latitude, cells_across=500)
    return PeakFields(
        PeakField(sources.period_raster or _surface(periods, PEAK_NAMES[0], sources.method, warn, progress)),
        PeakField(_surface(heights, PEAK_NAMES[1], sources.method, warn, progress)),
        map_grid,
        heights,
    )


def _from_raster(raster: Raster | None, amplitude: float | None, grid: GridRequest, warn: Warn) -> PeakFields:
    if raster is None or amplitude is None:
        raise InputError(tr("Give the sites in INPUT, or else PERIOD_RASTER and PEAK_AMPLITUDE."))
    warn(tr("The peak's height is one assumed number, so the amplification is illustrative."))
    require_positive("PEAK_AMPLITUDE", amplitude)
    return PeakFields(PeakField(raster), PeakField(amplitude), grid.plan(*raster.outline(), margin=0))


def _observations(points: Points, warn: Warn) -> tuple[Points, Observations, Observations]:
    """A flat site has no period to speak of. It takes part by its low height alone, and marks reference ground."""
    peaks = read_peaks(points.table, warn)
    flat, peaked = peaks.shape_class == "I", peaks.shape_class == "II"
    points.table.refuse(
        peaked & np.isnan(peaks.period_s + peaks.amplitude),
        tr("a site of class II needs its peak's period and height."),
    )
    if not (flat | peaked).all():
        codes = points.table.select(np.flatnonzero(~(flat | peaked))).labels()
        warn(
            tr("Left out, because the model is not for classes III to V: {codes}. Distrust the map near them.").format(
                codes=listing(codes)
            )
        )
    if not peaked.any() or not 2 <= (flat | peaked).sum() <= MAXIMUM_STATIONS:
        raise InputError(
            tr("A map needs 2 to {most} sites of class I or II, and one of class II among them.").format(
                most=MAXIMUM_STATIONS
            )
        )
    used = points.select(np.flatnonzero(flat | peaked))
    require_positions(used)
    check_strays(used, warn)
    heights = np.where(flat & ~(peaks.amplitude < LOWEST_PEAK), REFERENCE_HV, peaks.amplitude)
    sites = replace(
        Observations.of_readings(points.longitude, points.latitude, heights),
        code=np.array(points.table.labels(), dtype=object),
    )
    return used, replace(sites, value=peaks.period_s).select(peaked), sites.select(flat | peaked)


def _with_controls(
    controls: Points, sigma_ln: float, sites: Points, periods: Observations, heights: Observations
) -> tuple[Observations, Observations]:
    table = controls.table
    own = control_observations(controls, heights, PEAK_NAMES[1], None, sigma_ln)
    check_nearby(controls, sites)
    donors, peaked = (
        map(key, table.texts(table.find("donor_station", "donor"))),
        set(map(key, periods.code)),
    )
    has_period = ~np.isnan(table.numbers(table.find(PEAK_NAMES[0]))) | np.array(
        [donor in peaked for donor in donors], dtype=bool
    )
    with_period = controls.select(np.flatnonzero(has_period & (own.value >= LOWEST_PEAK)))
    return periods.join(control_observations(with_period, periods, PEAK_NAMES[0], None, sigma_ln)), heights.join(own)


def _surface(observations: Observations, name: str, method: Method, warn: Warn, progress: Progress) -> Surface | float:
    if np.ptp(observations.value) == 0:
        warn(tr("Every site has the same “{field}”, so the map has it everywhere, with no sigma.").format(field=name))
        return float(observations.value[0])
    return fit_surface(observations, method, lambda message: warn(reworded(message, f"{name}: {message}")), progress)
