"""The scenario job: the motion of one earthquake, at sites and on a grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, Progress, Warn, ignore
from ..geometry import sphere
from ..geometry.map_grids import GridRequest, MapGrid
from ..geometry.positions import Points
from ..geometry.tiles import Band, Tile, TiledMaps, windows_of
from ..language import tr
from .earthquake import Earthquake
from .ground import Ground, Sites
from .model import GroundMotionModel, Motion
from .periods import choose_periods
from .spectra import period_name

MEDIAN, SIGMA = "median", "sigma"


@dataclass(frozen=True)
class SiteMotion:
    codes: list[str]
    longitude: np.ndarray
    latitude: np.ndarray
    periods_s: list[float]
    motion: Motion  # of (periods, sites), at the surface
    amplification: np.ndarray  # (periods, sites)
    vs30_ms: np.ndarray
    distances_km: dict[str, np.ndarray]  # rrup, rjb and rhypo


@dataclass(frozen=True)
class Scenario:
    earthquake: Earthquake
    model: GroundMotionModel
    ground: Ground
    at_sites: SiteMotion | None
    maps: TiledMaps | None  # MEDIAN and SIGMA, with a band for each period


def compute_scenario(
    earthquake: Earthquake,
    model: GroundMotionModel,
    ground: Ground,
    periods_s: Sequence[float] = (),
    sites: Points | None = None,
    grid: GridRequest | None = None,
    warn: Warn = ignore,
) -> Scenario:
    ground.check_models([model])
    if grid is None and sites is None:
        raise InputError(tr("Ask for the raster OUTPUT, or give SITES."))
    return Scenario(
        earthquake,
        model,
        ground,
        None if sites is None else _at_sites(earthquake, model, ground, periods_s, sites, warn),
        None if grid is None else _maps(earthquake, model, ground, periods_s, grid, warn),
    )


def _surface_motion(
    earthquake: Earthquake, model: GroundMotionModel, periods_s: list[float], sites: Sites, warn: Warn
) -> Motion:
    motion = earthquake.motion(model, periods_s, sites.longitude, sites.latitude, sites.vs30_ms, warn)
    if sites.amplification is None:
        return motion
    ln_factors, sigma_ln = sites.amplification.T
    return Motion(
        motion.ln_median + ln_factors,
        np.hypot(motion.sigma_ln, sigma_ln),
        motion.between_ln,
        np.hypot(motion.within_ln, sigma_ln),
    )


def _at_sites(
    earthquake: Earthquake,
    model: GroundMotionModel,
    ground: Ground,
    asked_s: Sequence[float],
    points: Points,
    warn: Warn,
) -> SiteMotion:
    codes, sites = ground.sites(points, warn)
    periods_s = choose_periods(asked_s, [model], whole_spectrum=True)
    sites = ground.amplified_sites(codes, sites, periods_s, warn)
    motion = _surface_motion(earthquake, model, periods_s, sites, warn)
    factors = np.ones_like(motion.ln_median) if sites.amplification is None else np.exp(sites.amplification[..., 0].T)
    distances_km = {
        measure: earthquake.distance_km(measure, sites.longitude, sites.latitude)
        for measure in ("rrup", "rjb", "rhypo")
    }
    return SiteMotion(codes, sites.longitude, sites.latitude, periods_s, motion, factors, sites.vs30_ms, distances_km)


def _maps(
    earthquake: Earthquake,
    model: GroundMotionModel,
    ground: Ground,
    asked_s: Sequence[float],
    grid: GridRequest,
    warn: Warn,
) -> TiledMaps:
    periods_s = choose_periods(asked_s, [model], whole_spectrum=False)
    map_grid = _plan(earthquake, model, ground, grid)

    def tiles(progress: Progress) -> Iterator[Tile]:
        for window in windows_of(map_grid.grid, progress):
            cells, sites = ground.cells(map_grid, window, periods_s, warn)
            tile = np.full((2, len(periods_s), len(cells)), np.nan)
            tile[:, :, cells] = _surface_motion(earthquake, model, periods_s, sites, warn)[:2]
            yield window, {MEDIAN: np.exp(tile[0]), SIGMA: tile[1]}

    names = [band_name(model, period_s) for period_s in periods_s]
    bands = {
        MEDIAN: [Band(name, model.unit) for name in names],
        SIGMA: [Band(f"{name}, sigma", "ln") for name in names],
    }
    return TiledMaps(map_grid, bands, tiles, lambda overviews: overviews[MEDIAN].require_values())


def band_name(model: GroundMotionModel, period_s: float) -> str:
    """It says whatever sets the motion apart from a horizontal one at 5 % damping, which a reader would assume."""
    name, damping = period_name(period_s, model.unit), model.options.get("damping", "5")
    name += ", vertical" if model.component == "vertical" else ""
    return f"{name}, damping {damping} %" if period_s and damping != "5" else name


def _plan(earthquake: Earthquake, model: GroundMotionModel, ground: Ground, grid: GridRequest) -> MapGrid:
    """By default the rupture and the distance over which it is strongly felt."""
    reach_km = min(10 ** (0.3 * earthquake.magnitude - 0.05), model.distance_range_km[1] / 1.7)
    corners_km = np.transpose(sphere.to_plane_km(earthquake.origin, *np.hstack(earthquake.outlines())))
    box_km = np.array([corners_km.min(axis=0) - reach_km, corners_km.max(axis=0) + reach_km])
    corners = sphere.from_plane_km(earthquake.origin, *np.meshgrid(*box_km.T))
    return grid.plan(*ground.default_places(*corners), cells_across=500, margin=0)
