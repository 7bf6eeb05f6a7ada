"""The offline geography as styled layers, for the canvas and for print. It follows the rules of docs/maps.md."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProject,
    QgsProperty,
    QgsRectangle,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor, QFont

from ...core.errors import InputError
from ...core.geometry import antimeridian
from ...core.geometry.projections import Projection
from ...core.language import tr
from ...reports.maps.geography import SEA as SEA_COLOUR
from ...reports.maps.views import View
from ...reports.maps.world import COUNTRIES, DISPUTED, STATES
from ..framework.crs import Crs, projection_of
from .geography_tables import LAND, LIMITS, SEA, TOWNS, limit_rows, surface_rows, town_rows, world_shapes, write_tables

LAND_COLOUR = "#f6f4ee"
_VEIL = "#c4e2fa"  # bluer than the sea, since the yellows and reds under it would turn it grey
# The world map's lines can be a few kilometres off, which on a city's map puts districts across a limit or at sea.
FINEST_LIMITS_KM, FINEST_COAST_KM, WIDEST_STATES_KM = 100, 20, 2500
_KM_PER_DEGREE, _POLE = 111.2, 89.9
_LARGEST_SCALE = 150_000  # zoomed in beyond this, the world map's lines would mislead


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
    region, span_km = _region_around(view, projection, 0.1 if locator else 1.5), span_of(view)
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

    towns = [_as_towns(layer, locator) for layer in opened(TOWNS, tr("Towns"))]
    lines = [_as_limits(layer, locator) for layer in opened(LIMITS, tr("Coasts and limits"))]
    sea = tr("Sea") if exact else tr("Approximate sea")
    veil = [_filled(layer, _VEIL, 220 if exact else 100) for layer in opened(SEA, tr("Sea over the result"))]
    under = [_filled(layer, SEA_COLOUR, 255 if exact else 140) for layer in opened(SEA, sea)]
    under += [_filled(layer, LAND_COLOUR, 255) for layer in opened(LAND, tr("Land"))]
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
    latitude = np.clip(latitude, -_POLE, _POLE)
    return View(float(longitude.min()), float(latitude.min()), float(longitude.max()), float(latitude.max()))


def span_of(view: View) -> float:
    """The longer side, in km."""
    return _KM_PER_DEGREE * float(max(view.size[0] * np.cos(np.radians(view.middle[1])), view.size[1]))


def _region_around(view: View, projection: Projection, margin: float) -> View:
    """A canvas is seldom the shape of its map. The margin shrinks to what the CRS can hold."""
    (longitude, _), reach = view.middle, min(max(margin * float(view.size.max()), 0.3), 12.0)
    for degrees in (reach, reach / 4):
        half = min(view.size[0] / 2 + degrees, 179.99)
        region = View(
            longitude - half, max(view.south - degrees, -_POLE), longitude + half, min(view.north + degrees, _POLE)
        )
        along = np.linspace(region.west, region.east, 60)
        try:
            rows = [projection.from_degrees(along, np.full(60, edge))[0] for edge in (region.south, region.north)]
        except InputError:
            continue
        if all(
            np.abs(np.diff(x)).max() < 20 * np.abs(np.diff(x)).mean() for x in rows
        ):  # it crosses no edge of the CRS
            return region
    return view


def text_format(size_pt: float, colour: str, bold: bool = False, halo_mm: float = 0.0) -> QgsTextFormat:
    font = QFont("Arial")  # every system has it or a stand-in of the same widths
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setBold(bold)
    text = QgsTextFormat()
    text.setFont(font)
    text.setSize(size_pt)
    text.setColor(QColor(colour))
    halo = text.buffer()
    halo.setEnabled(halo_mm > 0)
    halo.setSize(halo_mm)
    halo.setOpacity(0.75)
    text.setBuffer(halo)
    return text


def _filled(layer: QgsVectorLayer, colour: str, alpha: int) -> QgsVectorLayer:
    fill, symbol = QColor(colour), QgsFillSymbol.createSimple({"outline_style": "no"})
    fill.setAlpha(alpha)
    symbol.setColor(fill)
    symbol.setClipFeaturesToExtent(False)  # an island clipped to nothing leaves a faulty path in a PDF
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    return layer


def _as_limits(layer: QgsVectorLayer, small: bool) -> QgsVectorLayer:
    kinds = (
        (STATES, tr("States and provinces"), {"color": "100,116,139,80", "width": "0.18"}),
        (
            COUNTRIES,
            tr("Coasts and borders"),
            {"color": "#8b95a3" if small else "#475569", "width": "0.12" if small else "0.25"},
        ),
        (DISPUTED, tr("Disputed borders"), {"color": "white", "width": "0.32", "line_style": "dash"}),
    )
    items = [QgsRendererCategory(kind, QgsLineSymbol.createSimple(look), label) for kind, label, look in kinds]
    layer.setRenderer(QgsCategorizedSymbolRenderer("kind", items))
    layer.setMinimumScale(0)
    layer.setMaximumScale(_LARGEST_SCALE)
    layer.setScaleBasedVisibility(True)
    return layer


def _as_towns(layer: QgsVectorLayer, small: bool) -> QgsVectorLayer:
    """A town shows when the nearest larger one is far enough away on the page, so more appear as one zooms in."""
    dot = {"color": "#1f2937", "outline_color": "white", "outline_width": "0.2", "size": "0.9" if small else "1.4"}
    root, room_mm = QgsRuleBasedRenderer.Rule(None), 14 if small else 20
    shown = f'"room_km" * 1e6 > {room_mm} * @map_scale'
    root.appendChild(QgsRuleBasedRenderer.Rule(QgsMarkerSymbol.createSimple(dot), 0, 0, shown, tr("Towns")))
    layer.setRenderer(QgsRuleBasedRenderer(root))
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.dist = "name", 0.5 if small else 0.9
    labels.setFormat(text_format(5.5 if small else 8, "#1f2937", halo_mm=0.4 if small else 0.6))
    rank = QgsProperty.fromExpression('min(10, 2 + 1.3 * log10(max("people", 1)))')
    labels.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Priority, rank)
    if not small:
        size_pt = QgsProperty.fromExpression('if("people" >= 1e6, 9.5, if("people" >= 1e5, 8.5, 7.5))')
        labels.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Size, size_pt)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
    return layer
