"""The layers that a user wants drawn on a run's maps, and the world map that QGIS installs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qgis.core import QgsGeometry

from ...core.files.text import key
from ...core.geometry.wkb import POINT, Shape, read_wkb
from ...core.language import tr
from ...reports.maps.backdrop import Backdrop, Feature
from ..framework import parameters
from ..framework.crs import Crs, wgs84
from ..framework.datasets import world_map_path
from ..framework.run import Run
from .layers import read_source, require_crs, transformed
from .points import in_degrees, points_of

CONTEXT = "CONTEXT_LAYERS"
_NAME_FIELDS = ("name", "nombre", "label", "etiqueta", "nomgeo", "place", "lugar")


def context_parameter() -> parameters.Parameter:
    """Declaring it is enough: every map that the run draws then shows the layers."""
    help_text = tr(
        "Points, lines or polygons to draw on the report's maps, such as districts, roads or hospitals. A field called "
        "name or label gives their labels. They change no value."
    )
    return parameters.layers(CONTEXT, tr("Context layers"), help_text)


def read_backdrop(run: Run) -> Backdrop:
    world_map = world_map_path()
    given = run.several(CONTEXT) if run.algorithm.parameterDefinition(CONTEXT) else []
    layers = [_features(run.having(CONTEXT, each)) for each in given]
    return Backdrop(world_map if world_map.is_file() else None, layers)


def _features(run: Run) -> list[Feature]:
    source = read_source(run, CONTEXT)
    table = source.table
    names = table.texts(_name_field(table.columns))
    if source.geometries is None:
        points = points_of(run, source)[0]
        places = np.column_stack([points.longitude, points.latitude])
        return [Feature(name, [Shape(POINT, [place[None]])]) for name, place in zip(names, places)]
    crs, rows = require_crs(source), [row for row, shape in enumerate(source.geometries) if not shape.isEmpty()]
    if rows:  # a layer in metres that claims to be in degrees would otherwise just fail to appear
        firsts = [source.geometries[row].vertexAt(0) for row in rows]
        x, y = np.array([(first.x(), first.y()) for first in firsts]).T
        in_degrees(run, table.select(rows), x, y, crs)
    return [Feature(names[row], _shapes(run, source.geometries[row], crs)) for row in rows]


def _name_field(columns: Sequence[str]) -> str | None:
    """One of the usual names, or else the first that begins as NAME_2 or NOM_MUN do."""
    exact = (column for name in _NAME_FIELDS for column in columns if key(column) == name)
    return next(exact, None) or next((column for column in columns if key(column).startswith(("name", "nom"))), None)


def _shapes(run: Run, geometry: QgsGeometry, crs: Crs) -> list[Shape]:
    run.progress(0.0)
    return read_wkb(bytes(transformed(run, geometry, crs, wgs84()).asWkb()))
