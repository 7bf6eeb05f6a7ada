"""The hazard map's job. A cluster's workers receive only `map_tile`, the study and the sites."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..compute.cluster import on_cluster
from ..compute.parallel import threaded
from ..errors import Progress, Warn, ignore
from ..geometry.grid import Window
from ..geometry.map_grids import GridRequest, MapGrid
from ..geometry.tiles import WITH_MARKS, Band, Overview, Overviews, Tile, TiledMaps
from ..language import tr
from ..motion.ground import Ground, Sites
from .curves import hazard_curves, motion_at
from .map_bands import DISPLAY, SHARE, motion_bands
from .planned_study import Study
from .reach import review_reach
from .source_model import source_paths
from .sources import Source
from .study import (
    DEFAULT_RETURN_PERIODS_YR,
    StudyRequest,
    checked_return_periods,
    plan_study,
    state_cautions,
    warn_unreached,
)
from .support import MOST, NO_RATE, little_data_shares, marked_motion, warn_of_little_data

MOTION = "motion"
MAXIMUM_CELLS = 10_000_000
_FRINGE = 0.5  # of the largest motion
_REVIEWED_IN_TILE = 50  # cells, on which the reach is judged


@dataclass
class Tally:
    """What the warnings and legends need to know of the cells that have been computed."""

    vs30_limits_ms: list[float] = field(default_factory=list)
    unreached: int = 0
    beyond_curve: int = 0
    resting: int = 0  # on little data
    unrated: int = 0


@dataclass(frozen=True)
class HazardMaps:
    study: Study
    sources: Sequence[Source]
    #: MOTION, with a band for each statistic, period and return period. If some source has little data or no rate, more
    #: follow: `little_data_shares`, and then the `marked_motion` of each.
    maps: TiledMaps
    tally: Tally  # filled as the tiles pass
    return_periods_yr: Sequence[float]
    amplified: bool


def compute_hazard_map(
    request: StudyRequest,
    ground: Ground,
    grid: GridRequest,
    return_periods_yr: Sequence[float] = DEFAULT_RETURN_PERIODS_YR,
    scheduler: str = "",
    warn: Warn = ignore,
    inform: Warn = ignore,
) -> HazardMaps:
    """`scheduler` is the address of a Dask cluster. Without one, this machine's cores work."""
    return_periods_yr = checked_return_periods(return_periods_yr)
    study = map_study(request, ground, warn)
    ground.check_models(study.tree.models)
    places = ground.default_places(*np.concatenate(source_paths(request.sources), axis=1))
    map_grid = grid.plan(*places, 250, MAXIMUM_CELLS, least_margin_m=30_000, margin=0 if ground.amplifies else 0.08)
    bands = [Band(name, study.settings.unit) for name in _band_names(study, return_periods_yr)]
    if _is_marked(study):
        bands += [
            Band("Share from little data (-2: no rate)", SHARE),
            *(Band(band.name + WITH_MARKS, DISPLAY) for band in bands),
        ]
    tiling = _Tiling(study, return_periods_yr, map_grid, ground, scheduler, warn, inform, grid.outline is None)
    maps = TiledMaps(map_grid, {MOTION: bands}, tiling.tiles, tiling.review)
    return HazardMaps(study, request.sources, maps, tiling.tally, return_periods_yr, ground.amplifies)


def map_study(request: StudyRequest, ground: Ground, warn: Warn) -> Study:
    study = plan_study(request, False, None if ground.vs30_raster else np.array([ground.uniform_ms]), warn)
    return replace(study, settings=replace(study.settings, precise_tails=False))


def map_tile(study: Study, sites: Sites, return_periods_yr: Sequence[float], progress: Progress = ignore) -> np.ndarray:
    """Motion in g as (bands, sites). Bands run through the return periods of each period of each statistic.

    If some source has little data or no rate, `little_data_shares` follows.
    """
    if not len(sites):
        return np.empty((len(_band_names(study, return_periods_yr)) + _is_marked(study), 0))
    rates = hazard_curves(study, sites, progress)
    motion_g = np.stack([motion_at(study.settings.levels_g, rates, years) for years in return_periods_yr], axis=-1)
    bands = np.moveaxis(motion_g, 1, -1).reshape(-1, len(sites))
    if _is_marked(study):
        return np.vstack([bands, little_data_shares(study, sites, rates, return_periods_yr[0], progress)])
    return bands


def _is_marked(study: Study) -> bool:
    return bool(study.with_little_data or study.unrated)


def _band_names(study: Study, return_periods_yr: Sequence[float]) -> list[str]:
    return [
        f"{study.settings.measure_name(period_s)}, {years:g} yr" + ("" if statistic == "mean" else f", {statistic}")
        for statistic, period_s, years in itertools.product(
            study.statistics, study.settings.periods_s, return_periods_yr
        )
    ]


@dataclass
class _Tiling:
    study: Study
    return_periods_yr: Sequence[float]
    map_grid: MapGrid
    ground: Ground
    scheduler: str
    warn: Warn
    inform: Warn
    own_extent: bool  # the user gave none
    tally: Tally = field(default_factory=Tally)

    def tiles(self, progress: Progress) -> Iterator[Tile]:
        tally = self.tally
        vars(tally).update(vars(Tally()))  # the result holds this one
        most_cells = self.study.sites_per_tile() / (3 if self.ground.amplifies else 1)
        windows = list(self.map_grid.grid.tiles(next((side for side in (128, 64, 32) if side**2 <= most_cells), 16)))
        masks: dict[Window, np.ndarray] = {}
        reviewed: list[np.ndarray] = []

        def sites_of(window: Window) -> Sites:
            masks[window], sites = self.ground.cells(self.map_grid, window, self.study.settings.periods_s, self.warn)
            tally.vs30_limits_ms += [sites.vs30_ms.min(), sites.vs30_ms.max()] if len(sites) else []
            rows = np.linspace(0, len(sites) - 1, min(len(sites), _REVIEWED_IN_TILE)).astype(int)
            reviewed.append(np.array([sites.longitude[rows], sites.latitude[rows], sites.vs30_ms[rows]]))
            return sites

        for index, computed in enumerate(self._computed(map(sites_of, windows), progress)):
            progress((index + 1) / len(windows))
            motion_g = computed[:-1] if _is_marked(self.study) else computed
            tally.unreached += int((motion_g == 0).all(axis=0).sum())
            tally.beyond_curve += int(np.isnan(motion_g).any(axis=0).sum())
            cells = masks.pop(windows[index])
            values = np.full((len(computed), len(cells)), np.nan)
            values[:, cells] = computed
            yield (
                windows[index],
                {MOTION: self._with_marks(windows[index], values) if _is_marked(self.study) else values},
            )
        review_reach(self.study, Sites(*np.hstack(reviewed)), self.return_periods_yr, self.warn, progress, _FRINGE)

    def review(self, overviews: Overviews) -> None:
        tally = self.tally
        if not tally.vs30_limits_ms:
            overviews[MOTION].require_values()
        state_cautions(self.study, np.array(tally.vs30_limits_ms), self.warn)
        counts = (
            [tr("{count:,} cells").format(count=count)] if count else [] for count in (tally.resting, tally.unrated)
        )
        warn_of_little_data(next(counts), next(counts), self.warn)
        if self._only_fades_out(overviews[MOTION]):
            self.inform(
                tr("Far from the sources the motion is under {level:g} {unit}, and cells are zero or empty.").format(
                    level=self.study.settings.levels_g[0], unit=self.study.settings.unit
                )
            )
            return
        if tally.unreached:
            warn_unreached(self.study, [tr("{count:,} cells").format(count=tally.unreached)], self.warn)
        if tally.beyond_curve:
            self.warn(
                tr("{count:,} cells have no value in some band: the return period is beyond their curve.").format(
                    count=tally.beyond_curve
                )
            )

    def _only_fades_out(self, raster: Overview) -> bool:
        """Whether the cells without hazard are just the corners of the box that we drew around the sources."""
        settings, highest = self.study.settings, raster.high[motion_bands(raster)]
        usual = self.own_extent and settings.levels_g == settings.default_levels and bool(self.study.reaches_km)
        # A curve may also end above the return period, but then other cells come near the top level.
        within = ((highest > 0) & (highest < settings.levels_g[-1] / 2)).all()
        return bool(usual and within and (self.tally.unreached or self.tally.beyond_curve))

    def _with_marks(self, window: Window, values: np.ndarray) -> np.ndarray:
        shares, grid = values[-1], self.map_grid.grid
        self.tally.resting += int((shares > MOST).sum())
        self.tally.unrated += int((shares == NO_RATE).sum())
        diagonals = np.indices((window.rows, window.columns)).sum(axis=0).ravel() + window.row + window.column
        return np.vstack([values, marked_motion(values[:-1], shares, diagonals, max(grid.rows, grid.columns))])

    def _computed(self, tiles: Iterable[Sites], progress: Progress) -> Iterator[np.ndarray]:
        work = partial(map_tile, return_periods_yr=self.return_periods_yr)
        if self.scheduler:
            return on_cluster(self.scheduler, work, self.study, tiles, progress)
        return threaded(lambda sites: work(self.study, sites, progress=progress), tiles)
