"""The layers around an extent, and which of them its size allows. It follows the rules of docs/maps.md."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
from qgis.core import (
    QgsProcessingContext,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

from ...core.errors import InputError
from ...core.geometry import antimeridian
from ...core.geometry.projections import Projection
from ...core.language import tr
from ...reports.maps.geography import FINEST_COAST_KM, FINEST_LIMITS_KM, SEA as SEA_COLOUR, VEIL, WIDEST_STATES_KM
from ...reports.maps.views import POLE, View
from ...reports.maps.world import COUNTRIES, DISPUTED, STATES
from ..framework.crs import Crs, projection_of
from .styles import as_limits, as_towns, filled
from .tables import LAND, LIMITS, SEA, TOWNS, limit_rows, surface_rows, town_rows, world_shapes, write_tables

_LAND_COLOUR = "#f6f4ee"
_KM_PER_DEGREE = 111.2


class Geography(NamedTuple):
    """Each list runs from the top down. The layers are not yet in the project."""

    #: Towns, then coasts, borders and states.
    over: list[QgsVectorLayer]
    #: A translucent sea, which belongs just above a raster and below its contours and stations.
    veil: list[QgsVectorLayer]
    #: Sea and land.
    under: list[QgsVectorLayer]
    credits: list[str]


def geography_layers(project: QgsProject, extent: QgsRectangle, crs: Crs, locator: bool = False) -> Geography:
    """For a map of `extent`, and well beyond it. Call it on the project's thread.

    The data is attached to the project, so it is saved and travels with it. A `locator` is a small map of a wide
    region, with no states.
    """
    context = QgsProcessingContext()
    context.setTransformContext(project.transformContext())
    projection = projection_of(crs, context)
    view = view_in_degrees(extent, projection)
    region, span_km = _region_around(view, projection, 0.1 if locator else 1.5), _span_km(view)
    exact = span_km >= FINEST_LIMITS_KM
    countries = world_shapes(COUNTRIES, region) if span_km >= FINEST_COAST_KM else []
    states = world_shapes(STATES, region) if exact and span_km < WIDEST_STATES_KM and not locator else []
    limits = {STATES: states, COUNTRIES: countries, DISPUTED: world_shapes(DISPUTED, region)} if exact else {}
    tables = surface_rows(region, countries) | {LIMITS: limit_rows(region, limits), TOWNS: town_rows(view, region)}

    path = Path(project.createAttachedFile("geography.gpkg"))
    path.unlink()  # it is made empty, and GDAL wants none
    written = write_tables(path, tables, region, crs, projection.from_degrees)

    def opened(table: str, name: str) -> list[QgsVectorLayer]:
        layers = [QgsVectorLayer(f"{path}|layername={table}", name, "ogr")] if table in written else []
        for layer in layers:
            layer.setCrs(crs)
            layer.setReadOnly(True)
            layer.setCustomProperty("skipMemoryLayersCheck", 1)  # its folder is temporary, but it is saved
        return layers

    towns = [as_towns(layer, locator) for layer in opened(TOWNS, tr("Towns"))]
    lines = [as_limits(layer, locator) for layer in opened(LIMITS, tr("Coasts and limits"))]
    sea = tr("Sea") if exact else tr("Approximate sea")
    veil = [filled(layer, VEIL, 220 if exact else 100) for layer in opened(SEA, tr("Sea over the result"))]
    under = [filled(layer, SEA_COLOUR, 255 if exact else 140) for layer in opened(SEA, sea)]
    under += [filled(layer, _LAND_COLOUR, 255) for layer in opened(LAND, tr("Land"))]
    credits = (
        [tr("Coasts and limits: Natural Earth")] if lines else [tr("Approximate coast: Natural Earth")] * len(veil)
    )
    return Geography(towns + lines, veil, under, credits + [tr("Towns: GeoNames (CC BY 4.0)")] * len(towns))


def view_in_degrees(extent: QgsRectangle, projection: Projection) -> View:
    """Its longitudes run on past 180°."""
    across = np.linspace(extent.xMinimum(), extent.xMaximum(), 9)
    x, y = np.meshgrid(across, np.linspace(extent.yMinimum(), extent.yMaximum(), 9))
    longitude, latitude = projection.to_degrees(x.ravel(), y.ravel())
    if not projection.crs.isGeographic():
        longitude = antimeridian.around(longitude, float(longitude[40]), 360)
    latitude = np.clip(latitude, -POLE, POLE)
    return View(float(longitude.min()), float(latitude.min()), float(longitude.max()), float(latitude.max()))


def _span_km(view: View) -> float:
    """The longer side, in km."""
    return _KM_PER_DEGREE * float(max(view.size[0] * np.cos(np.radians(view.middle[1])), view.size[1]))


def _region_around(view: View, projection: Projection, margin: float) -> View:
    """A canvas is seldom the shape of its map. The margin shrinks to what the CRS can hold."""
    (longitude, _), reach = view.middle, min(max(margin * float(view.size.max()), 0.3), 12.0)
    for degrees in (reach, reach / 4):
        half = min(view.size[0] / 2 + degrees, 179.99)
        region = View(
            longitude - half, max(view.south - degrees, -POLE), longitude + half, min(view.north + degrees, POLE)
        )
        along = np.linspace(region.west, region.east, 60)
        try:
            rows = [projection.from_degrees(along, np.full(60, edge))[0] for edge in (region.south, region.north)]
        except InputError:
            continue
        steps = np.abs(np.diff(rows))
        if (steps.max(axis=1) < 20 * steps.mean(axis=1)).all():  # it crosses no edge of the CRS
            return region
    return view
