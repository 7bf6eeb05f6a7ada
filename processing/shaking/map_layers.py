"""The styles of a shaking map's rasters, and the layers that are derived from them."""

from __future__ import annotations

from ...core.errors import Progress, part_of
from ...core.files.numerals import short
from ...core.geometry.tiles import Overviews
from ...core.language import tr
from ...core.shaking.shaking_map import MEDIAN, SIGMA, ShakingMap
from ...reports.maps.place_names import titled
from ...reports.shaking.symbols import map_scale, marker_of
from ..framework import compat
from ..outputs import styles
from ..outputs.features import Features, point_features
from ..outputs.raster_styles import band_style, scale_style
from ..outputs.staging import Outputs
from ..outputs.tracing import class_polygons, contour_lines
from .layer_styles import station_style, value_column

_STATION_COLUMNS = {"sigma_ln": float, "status": str, "loo_residual_ln": float, "loo_sigma_ln": float, "outlier": int}


def write_layers(outputs: Outputs, result: ShakingMap, rasters: Overviews, subject: str, progress: Progress) -> None:
    scale, classes = map_scale(result, rasters[MEDIAN]), result.classes
    levels = result.contour_levels(rasters[MEDIAN])  # a bad interval is refused even if no lines are wanted
    outputs.style_raster("OUTPUT_SIGMA", titled(tr("Uncertainty"), subject), band_style(rasters[SIGMA]))
    outputs.style_raster("OUTPUT", titled(result.quantity.label, subject), scale_style(scale))
    if outputs.wanted("OUTPUT_CLASSES"):
        polygons = _classes(outputs, result, part_of(progress, 0, 0.6))
        style = styles.scaled_classes("class", scale, classes.limits, classes.labels(result.quantity.unit))
        outputs.layer("OUTPUT_CLASSES", titled(tr("Classes"), subject), polygons, style)
    if outputs.wanted("OUTPUT_CONTOURS"):
        lines = _contours(outputs, result, levels, part_of(progress, 0.6, 1))
        outputs.layer("OUTPUT_CONTOURS", titled(tr("Contours"), subject), lines, styles.contours("label"))
    column = value_column(result.layout.field, ("code", "site_class", *_STATION_COLUMNS))
    rows = [row | {column: row["value"]} for row in result.station_rows()]
    features = point_features({"code": str, "site_class": str, column: float, **_STATION_COLUMNS}, rows)
    style = station_style(set(map(marker_of, rows)), column, scale)
    outputs.layer("OUTPUT_STATIONS", titled(tr("Stations"), subject), features, style)


def _contours(outputs: Outputs, result: ShakingMap, levels: list[float], progress: Progress) -> Features:
    lines = contour_lines(outputs.file("OUTPUT"), levels, progress)
    rows = [(line, (level, f"{short(level, 6)} {result.quantity.unit}".strip())) for line, level in lines]
    return Features({"level": float, "label": str}, rows, compat.WKB_LINE, result.layout.map_grid.projection.crs)


def _classes(outputs: Outputs, result: ShakingMap, progress: Progress) -> Features:
    map_grid, classes = result.layout.map_grid, result.classes
    polygons = class_polygons(outputs.file("OUTPUT"), outputs.scratch("classes.tif"), map_grid, classes.index, progress)
    edges, labels = [0.0, *classes.limits, None], classes.labels(result.quantity.unit)
    rows = [
        (polygon, (index + 1, classes.names[index], edges[index], edges[index + 1], labels[index]))
        for index, polygon in polygons.items()
    ]
    columns = {"class": int, "name": str, "lower": float, "upper": float, "label": str}
    return Features(columns, rows, compat.WKB_MULTIPOLYGON, map_grid.projection.crs)
