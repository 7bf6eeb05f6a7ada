"""The shaking-map job: from stations to rasters of the median and its sigma, with classes and scores."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import Grave, Progress, Warn, ignore
from ..files.numerals import short
from ..files.units import Quantity, quantity_of
from ..geometry.map_grids import GridRequest
from ..geometry.tiles import Band, Overview, Overviews, Tile, TiledMaps, windows_of
from ..language import tr
from ..motion.earthquake import Earthquake
from ..motion.intensity_classes import LIMITS_TAG, IntensityClasses, contour_levels, intensity_classes
from .conditioning import ConditionedSurface
from .kriged_surface import KrigedSurface
from .map_layout import MapData, MapLayout, lay_out
from .methods import Method, fit_surface
from .priors import Prior, covariate_of, trends_of
from .surface import LeaveOneOut, Surface

MEDIAN, SIGMA = "median", "sigma"


@dataclass(frozen=True)
class MapSettings:
    method: Method = Method()
    class_limits: Sequence[float] = ()
    contour_interval: float | None = None


@dataclass(frozen=True)
class ShakingMap:
    layout: MapLayout
    settings: MapSettings
    earthquake: Earthquake | None
    quantity: Quantity
    surface: Surface
    classes: IntensityClasses
    maps: TiledMaps  # MEDIAN and SIGMA
    notes: Sequence[str] = ()

    @property
    def class_free_scores(self) -> LeaveOneOut | None:
        surface = self.surface
        return surface.class_free.leave_one_out if isinstance(surface, KrigedSurface) else surface.leave_one_out

    @cached_property
    def cell_scores(self) -> LeaveOneOut | None:
        """The scores of the map as drawn: a hidden station has the class of its cell, and not its own."""
        if isinstance(self.surface, KrigedSurface):
            return self.surface.model.leave_one_out_as_mapped(self.layout.point_zones)
        return self.surface.leave_one_out

    @property
    def site_classes(self) -> tuple[str, ...]:
        """Those that shape the map."""
        return self.surface.model.class_names if isinstance(self.surface, KrigedSurface) else ()

    def station_rows(self) -> Iterator[dict[str, Any]]:
        points, scores = self.layout.observations, self.surface.leave_one_out
        scored = {}
        if scores is not None:
            triples = zip(scores.residual_ln, scores.sigma_ln, scores.outliers)
            scored = dict(zip(np.flatnonzero(points.is_measured), triples))
        names = ("code", "site_class", "value", "sigma_ln", "status", "longitude", "latitude")
        for row in range(len(points)):
            residual_ln, sigma_ln, outlier = scored.get(row, (None, None, False))
            yield {name: getattr(points, name)[row] for name in names} | {
                "loo_residual_ln": residual_ln,
                "loo_sigma_ln": sigma_ln,
                "outlier": int(outlier),
            }

    @property
    def event_term_ln(self) -> float | None:
        return self.surface.event_term_ln if isinstance(self.surface, ConditionedSurface) else None

    @property
    def model_rmse_ln(self) -> float | None:
        return self.surface.model_rmse_ln if isinstance(self.surface, ConditionedSurface) else None

    def contour_levels(self, median: Overview) -> list[float]:
        return contour_levels(float(median.low[0]), float(median.high[0]), self.settings.contour_interval)


def compute_shaking_map(
    data: MapData,
    grid: GridRequest,
    settings: MapSettings,
    prior: Prior,
    warn: Warn = ignore,
    progress: Progress = ignore,
) -> ShakingMap:
    notes: list[str] = []
    layout = lay_out(data, prior.earthquake, grid, warn, notes.append, find_classes=settings.method.name == "kriging")
    quantity = quantity_of(layout.field)
    classes = intensity_classes(quantity, layout.observations.value, settings.class_limits)
    if classes.relative:
        warn(
            tr(
                "The name “{field}” gives no measure and unit, as pga_gal does, so the classes only divide this "
                "map's range. Set CLASS_LIMITS for named intensities."
            ).format(field=layout.field)
        )
    trends, covariate = trends_of(prior, layout, warn, progress), covariate_of(prior, layout, warn)
    surface = fit_surface(layout.observations, settings.method, warn, progress, trends, covariate)
    maps = TiledMaps(
        layout.map_grid,
        {MEDIAN: [Band(layout.field, quantity.unit)], SIGMA: [Band("sigma_ln", "ln")]},
        lambda progress: _tiles(layout, surface, progress),
        lambda rasters: _review(result, rasters, warn),
        {MEDIAN: {LIMITS_TAG: ", ".join(map(repr, classes.limits))}} if settings.class_limits else {},
    )
    result = ShakingMap(layout, settings, prior.earthquake, quantity, surface, classes, maps, notes)
    return result


def _tiles(layout: MapLayout, surface: Surface, progress: Progress) -> Iterator[Tile]:
    grid = layout.map_grid.grid
    for window in windows_of(grid, progress):
        inside = layout.map_grid.inside(window)
        tile: Sequence[np.ndarray | float] = (np.nan, np.nan)
        if inside.any():
            tile = surface.tile(grid, window, layout.cell_classes(grid, window), progress)
        yield window, {name: np.where(inside, values, np.nan) for name, values in zip((MEDIAN, SIGMA), tile)}


def _review(result: ShakingMap, rasters: Overviews, warn: Warn) -> None:
    rasters[MEDIAN].require_values()
    high, strongest = rasters[MEDIAN].high[0], result.layout.observations.value.max()
    if high > 3 * strongest:
        warn(
            Grave(
                tr(
                    "The map reaches {high}, far above the largest station value, {strongest}. Distrust it there."
                ).format(high=short(high), strongest=short(strongest))
            )
        )
