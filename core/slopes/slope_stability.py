"""The slope stability job: safety factors, critical acceleration and sliding displacement on an elevation model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..errors import Grave, Progress, Warn, ignore
from ..geometry.map_grids import MapGrid
from ..geometry.tiles import Band, Overviews, Tile, TiledMaps, windows_of
from ..language import tr
from .elevations import Elevations
from .infinite_slope import Layer
from .loading import Loading, Shaking
from .sliding import JIBSON_RANGE_G
from .strengths import Strengths
from .terrain import Terrain

STATIC, CRITICAL, PSEUDOSTATIC, DISPLACEMENT = "static", "critical", "pseudostatic", "displacement"
#: Models of one arc-second pass.
_COARSEST_CELL_M = 40
_SAFETY_FACTORS = (1.0, 1.25, 1.5, 2.0)
#: Where each map's classes start, in the unit of its bands.
CLASS_LIMITS = {
    STATIC: _SAFETY_FACTORS,
    CRITICAL: (0.05, 0.1, 0.2, 0.4),
    PSEUDOSTATIC: _SAFETY_FACTORS,
    DISPLACEMENT: (1, 5, 15, 100),
}


def compute_slope_stability(
    elevations: Elevations, strengths: Strengths, shaking: Shaking, warn: Warn = ignore, progress: Progress = ignore
) -> TiledMaps:
    """STATIC and CRITICAL, and the other two if there is shaking for them. `progress` follows the records' reading."""
    terrain, loading = Terrain(elevations), Loading(shaking, warn, progress)
    map_grid, bands, counts = terrain.map_grid, _bands(loading), Counter[str]()
    _warn_of_coarse_cells(map_grid, warn)

    def tiles(tile_progress: Progress) -> Iterator[Tile]:
        counts.clear()
        for window in windows_of(map_grid.grid, tile_progress):
            gradient, layer = terrain.gradient(window), strengths.layer(map_grid, window)
            tile = _tile(gradient, layer, loading, loading.pga_g(map_grid, window))
            counts.update(_count_cells(tile))
            yield window, {name: tile[name] for name in bands}

    def review(overviews: Overviews) -> None:
        overviews[STATIC].require_values()
        _warn_of_cells(counts, loading, warn)

    return TiledMaps(map_grid, bands, tiles, review)


def cell_length_m(map_grid: MapGrid) -> float:
    grid, (across_m, down_m) = map_grid.grid, map_grid.metres_per_unit
    return max(grid.cell_width * across_m, grid.cell_height * down_m)


def _warn_of_coarse_cells(map_grid: MapGrid, warn: Warn) -> None:
    if (size_m := cell_length_m(map_grid)) > _COARSEST_CELL_M:
        warn(
            Grave(
                tr(
                    "The elevation model's cells are {size:.0f} m long. They flatten every slope shorter than about "
                    "{length:.0f} m, so the map shows the ground as safer than it is. Use cells of 30 m or less."
                ).format(size=size_m, length=round(2 * size_m, -1))
            )
        )


def _bands(loading: Loading) -> dict[str, list[Band]]:
    bands = {STATIC: [Band(tr("Static safety factor"), "")], CRITICAL: [Band(tr("Critical acceleration"), "g")]}
    if loading.has_coefficient:
        bands[PSEUDOSTATIC] = [Band(tr("Pseudo-static safety factor"), "")]
    if loading.has_pga:
        upper = tr("Largest of the records") if loading.has_records else tr("84th percentile")
        bands[DISPLACEMENT] = [Band(tr("Sliding displacement"), "cm"), Band(upper, "cm")]
    return bands


def _tile(gradient: np.ndarray, layer: Layer, loading: Loading, pga_g: np.ndarray) -> dict[str, np.ndarray]:
    static, critical_g = layer.safety_factor(gradient), layer.critical_acceleration_g(gradient)
    return {
        STATIC: static,
        CRITICAL: critical_g,
        PSEUDOSTATIC: layer.safety_factor(gradient, loading.seismic_coefficient(pga_g)),
        DISPLACEMENT: np.where(static > 1, loading.displacement_cm(critical_g, pga_g), np.nan),
    }


def _count_cells(tile: dict[str, np.ndarray]) -> dict[str, int]:
    low_g, high_g = JIBSON_RANGE_G
    outside = (tile[CRITICAL] < low_g) | (tile[CRITICAL] > high_g)
    return {
        "mapped": int(np.isfinite(tile[STATIC]).sum()),
        "unstable": int((tile[STATIC] < 1).sum()),
        "extrapolated": int((outside & (tile[DISPLACEMENT][0] > 0)).sum()),
    }


def _warn_of_cells(counts: Counter[str], loading: Loading, warn: Warn) -> None:
    if counts["unstable"]:
        warn(
            tr(
                "{count:,} cells ({share:.1%}) are unstable at rest, and have no displacement value. They are the "
                "worst cells, or else their strength is set too low."
            ).format(count=counts["unstable"], share=counts["unstable"] / counts["mapped"])
        )
    if counts["extrapolated"] and not loading.has_records:
        warn(
            tr("{count:,} sliding cells have a critical acceleration outside the regression's 0.05–0.40 g.").format(
                count=counts["extrapolated"]
            )
        )
