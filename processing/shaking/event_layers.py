"""An event map's rasters, and the layers and files that are derived from them."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...core.errors import Progress, part_of
from ...core.geometry.tiles import Overviews
from ...core.language import tr
from ...core.shaking.event_map import MEDIAN, SIGMA, EventMap, contour_levels
from ...core.shaking.event_stations import OUTLIER, UNUSED, USED
from ...core.shaking.grid_xml_writing import write_grid_xml
from ...core.shaking.station_lists import FELT, INSTRUMENT
from ...core.shaking.station_reports import MEASURES
from ...reports.maps.place_names import titled
from ...reports.scales import scale_of
from ...reports.shaking.event_briefing import event_markers
from ...reports.shaking.heading import earthquake_name
from ..inputs.rasters import written_raster
from ..outputs import styles
from ..outputs.features import Features, point_features
from ..outputs.rasters import write_maps
from ..outputs.staging import Outputs
from ..outputs.tracing import band_contours
from .layer_styles import filled_by_value, style_measures


def write_event_layers(outputs: Outputs, result: EventMap, progress: Progress) -> Overviews:
    rasters = write_maps(outputs, result.maps, {MEDIAN: "OUTPUT", SIGMA: "OUTPUT_SIGMA"}, part_of(progress, 0, 0.8))
    path, subject = outputs.file("OUTPUT"), earthquake_name(result.earthquake)
    style_measures(outputs, rasters[MEDIAN], rasters[SIGMA], tr("Intensity and motion"), subject)
    if outputs.wanted("OUTPUT_CONTOURS"):
        levels = {index: contour_levels(rasters[MEDIAN], index) for index in range(len(MEASURES))}
        lines = band_contours(path, rasters[MEDIAN], levels, "measure", part_of(progress, 0.8, 0.9))
        outputs.layer(
            "OUTPUT_CONTOURS", titled(tr("Contours"), subject), lines, styles.contours("label", ("measure", MEASURES))
        )
    kinds = f"if(status = '{USED}', kind, status)"
    markers = {kind: event_markers()[kind] for kind in (INSTRUMENT, FELT, OUTLIER, UNUSED)}
    style = styles.marker_categories(kinds, markers, f"if(kind = '{INSTRUMENT}', code, NULL)")
    style = filled_by_value(style, "mmi", scale_of("mmi", result.conversion.scale))
    outputs.layer("OUTPUT_STATIONS", titled(tr("Stations"), subject), _stations(result), style)
    if outputs.wanted("OUTPUT_GRID_XML"):
        _write_grid(outputs.file("OUTPUT_GRID_XML"), path, result, part_of(progress, 0.9, 1))
    return rasters


def _stations(result: EventMap) -> Features:
    columns = result.stations.columns()
    types = {name: {"f": float, "i": int}.get(values.dtype.kind, str) for name, values in columns.items()}
    cells = zip(*(values.tolist() for values in columns.values()))
    return point_features(
        types, [{name: None if cell != cell else cell for name, cell in zip(columns, row)} for row in cells]
    )


def _write_grid(path: Path, shaking: Path, result: EventMap, progress: Progress) -> None:
    raster = written_raster(shaking, result.maps.map_grid.projection)

    def values_at(longitude: np.ndarray, latitude: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(MEASURES, raster.at(longitude, latitude, tuple(range(1, len(MEASURES) + 1)))))

    write_grid_xml(path, result.earthquake, result.maps.map_grid, values_at, progress)
