"""The polygons of an amplification map's site classes, traced from a raster that is no output itself."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...core.errors import Progress
from ...core.geometry.map_grids import MapGrid
from ...core.language import tr
from ...core.site.amplification_map import CELL_CLASSES
from ...core.site.classes import PERIOD_LIMITS_S
from ...reports.colours import INK, class_labels
from ...reports.maps.place_names import map_name, titled
from ..framework import compat
from ..outputs.features import Features
from ..outputs.staging import Outputs
from ..outputs.styles import outlines
from ..outputs.tracing import class_polygons


def write_class_areas(outputs: Outputs, path: Path, map_grid: MapGrid, progress: Progress) -> None:
    labels = [
        tr("I: reference ground"),
        *(f"II-{number}: {span}" for number, span in enumerate(class_labels(PERIOD_LIMITS_S, "s"), 1)),
    ]
    polygons = class_polygons(path, outputs.scratch("classes.tif"), map_grid, np.rint, progress)
    rows = [(polygon, (*CELL_CLASSES[number], labels[number])) for number, polygon in polygons.items()]
    columns = {"shape_class": str, "period_class": int, "label": str}
    features = Features(columns, rows, compat.WKB_MULTIPOLYGON, map_grid.projection.crs)
    # They lie over the site periods, whose colours a fill would only repeat.
    style = outlines(INK, "label", filled=False, width_mm=0.15)
    outputs.layer("OUTPUT_CLASSES", titled(tr("Site classes"), map_name(map_grid.grid)), features, style)
