"""The event map job: intensity and motion of one earthquake, from its models, instruments and felt reports."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import Progress, Warn, ignore
from ..files.tables import Table
from ..geometry import sphere
from ..geometry.geodesy import to_cartesian_km
from ..geometry.map_grids import GridRequest, MapGrid
from ..geometry.open_sea import Land
from ..geometry.rasters import Raster
from ..geometry.tiles import Band, Overview, Overviews, Tile, TiledMaps, windows_of
from ..language import tr
from ..motion.earthquake import Earthquake
from ..motion.intensity import CONVERSIONS, Conversion
from .event_checks import review_extent, review_stations
from .event_ground import EventGround, warn_of_unused_vs30
from .event_intensity import IntensityScale
from .event_models import ModelSet, choose_models
from .event_stations import DEFAULT_OUTLIER_SIGMAS, EventStations, condition
from .felt_area import clearly_felt_km, rupture_box_km
from .measure_correlation import MMI
from .motion_bands import event_bands
from .residual_fields import ResidualField
from .residual_tiles import ResidualTiles
from .station_cells import StationCells
from .station_reports import MEASURES, StationReports

MEDIAN, SIGMA, VS30 = "median", "sigma", "vs30"


@dataclass(frozen=True)
class EventSettings:
    model: str = ""  # by default chosen from the earthquake
    logic_tree: Table | None = None
    vs30_raster: Raster | None = None
    vs30_ms: float | None = None
    conversion: str = next(iter(CONVERSIONS))
    outlier_sigmas: float = DEFAULT_OUTLIER_SIGMAS  # 0 keeps every reading
    land: Land | None = None  # tells the sea in `vs30_raster` from flat ground


@dataclass(frozen=True)
class EventMap:
    models: ModelSet
    conversion: Conversion
    stations: EventStations
    event_terms: np.ndarray  # (measures, 2): each near the earthquake in ln, and its sigma
    notes: Sequence[str]  # what was assumed; complete once the tiles have passed
    maps: TiledMaps  # MEDIAN and SIGMA, with a band for each of MEASURES, and VS30

    @property
    def earthquake(self) -> Earthquake:
        return self.models.earthquake


def compute_event_map(
    earthquake: Earthquake,
    reports: StationReports,
    grid: GridRequest,
    settings: EventSettings,
    warn: Warn = ignore,
    progress: Progress = ignore,
) -> EventMap:
    notes: list[str] = []
    conversion = CONVERSIONS[settings.conversion]
    models = choose_models(earthquake, settings.model, settings.logic_tree, warn, notes.append)
    map_grid = _plan(models, grid, warn)
    positions_km = to_cartesian_km(reports.longitude, reports.latitude)
    ground = EventGround(
        settings.vs30_raster, settings.vs30_ms, positions_km, reports.vs30_ms, map_grid.grid, settings.land
    )
    component = tr("Readings and maps of motion are the larger horizontal component.")
    notes += filter(None, [component, ground.describe(), ground.describe_sea(), conversion.sigma_caution()])
    vs30_ms, from_raster = ground.vs30_ms(reports.longitude, reports.latitude)
    warn_of_unused_vs30(reports.code[~from_raster], reports.vs30_ms[~from_raster], warn)
    expected = models.expect(reports.longitude, reports.latitude, vs30_ms)
    stations, fields = condition(
        reports, models, vs30_ms, expected, conversion, settings.outlier_sigmas, warn, progress
    )
    review_stations(stations, models, warn, notes.append)
    at_epicentre = models.expect(*earthquake.epicentre(), np.array([760.0])).between_ln
    event_terms = np.array([field.event_terms(at_epicentre[field.measure]) for field in fields])[..., 0]
    kept = StationCells(stations, expected, fields, map_grid.grid)
    maps = _maps(map_grid, models, ground, conversion, fields, kept, stations.sigma_factors(), warn, notes.append)
    return EventMap(models, conversion, stations, event_terms, notes, maps)


def _plan(models: ModelSet, grid: GridRequest, warn: Warn) -> MapGrid:
    """By default the rupture and the distance over which it is clearly felt, within the models' reach."""
    earthquake = models.earthquake
    felt_km = clearly_felt_km(earthquake)
    margin_km = min(felt_km, models.reach_km / 1.6)
    box_km = rupture_box_km(earthquake, margin_km)
    map_grid = grid.plan(*sphere.from_plane_km(earthquake.origin, *np.meshgrid(*box_km.T)), cells_across=600, margin=0)
    if grid.outline is not None:
        review_extent(map_grid, models, felt_km, warn)
    return map_grid


def _maps(
    map_grid: MapGrid,
    models: ModelSet,
    ground: EventGround,
    conversion: Conversion,
    fields: Sequence[ResidualField],
    kept: StationCells,
    sigma_factors: np.ndarray,
    warn: Warn,
    note: Warn,
) -> TiledMaps:
    grid, earthquake, residuals = map_grid.grid, models.earthquake, ResidualTiles(fields)

    def tiles(progress: Progress) -> Iterator[Tile]:
        cells = covered = 0
        for window in windows_of(grid, progress):
            longitude, latitude = map(np.ravel, map_grid.places(window))
            inside, shape = map_grid.inside(window).ravel(), (len(MEASURES), window.rows, window.columns)
            vs30_ms, from_raster = ground.vs30_ms(longitude, latitude)
            cells, covered = cells + inside.sum(), covered + (from_raster & inside).sum()
            expected = models.expect(longitude, latitude, vs30_ms)
            within, between = expected.within_ln.reshape(shape), expected.between_ln.reshape(*shape, -1)
            shift, sigma = residuals.on(grid, window, within, between, lambda: progress(0.0)).reshape(2, shape[0], -1)
            ln_median = expected.ln_median + shift
            sigma *= sigma_factors[:, None]
            kept.restore(ln_median, sigma, window, inside)
            median, scale = np.exp(ln_median), IntensityScale(conversion, earthquake.magnitude, expected)
            median[MMI], sigma[MMI] = scale.intensity(ln_median[MMI]), scale.sigma(ln_median[MMI], sigma[MMI])
            rasters = {MEDIAN: median, SIGMA: sigma, VS30: vs30_ms}
            yield window, {name: np.where(inside, values, np.nan) for name, values in rasters.items()}
        ground.review(covered / max(cells, 1), warn)

    def review(overviews: Overviews) -> None:
        overviews[MEDIAN].require_values()
        kept.note_understated(note)
        # A few cells of very soft or hard ground should not cast doubt on the whole map.
        usual_ms = np.nanpercentile(np.append(overviews[VS30].preview, overviews[VS30].high), (2, 98))
        for model in models.models:
            at_epicentre = earthquake.situation(model, earthquake.distances(*earthquake.epicentre()), usual_ms)
            for caution in model.cautions(at_epicentre):
                warn(caution)

    medians, sigmas = event_bands(conversion.scale)
    bands = {MEDIAN: medians, SIGMA: sigmas, VS30: [Band("vs30_ms", "m/s")]}
    return TiledMaps(map_grid, bands, tiles, review)


def contour_levels(median: Overview, measure: int) -> list[float]:
    """Half units of intensity, and 1, 2 and 5 in each decade of motion."""
    levels = [float(f"{step}e{power}") for power in range(-8, 5) for step in (1, 2, 5)]
    if measure == MMI:
        levels = [half / 2 for half in range(3, 20)]
    return [level for level in levels if median.low[measure] < level < median.high[measure]]
