"""A run's contours and station colours go with the band that its raster shows."""

from __future__ import annotations

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsRenderContext,
    QgsSymbolLayer,
    QgsVectorLayer,
)

from ..processing.layouts.captions import bands_of, plain_name, shown_band
from ..processing.layouts.keeping import is_copy
from ..processing.outputs.origin import origin_of


def follow_band(raster: QgsRasterLayer, project: QgsProject) -> None:
    """A layout's copies stay as they were printed."""
    origin, number = origin_of(raster), shown_band(raster)
    if origin is None or origin.output == "OUTPUT_SIGMA" or is_copy(raster):
        return
    names = [plain_name(band) for band in bands_of(raster)]
    if len(names) < 2 or not 1 <= number <= len(names):
        return
    for layer in project.mapLayers().values():
        if not isinstance(layer, QgsVectorLayer) or is_copy(layer) or layer.renderer() is None:
            continue
        if (made := origin_of(layer)) is not None and made.run == origin.run:
            if made.output == "OUTPUT_CONTOURS":
                _tick_only(layer, names[number - 1])
            elif made.output == "OUTPUT_STATIONS":
                _fill_by_value(layer, number == 1)
            layer.emitStyleChanged()
            layer.triggerRepaint()


def _tick_only(contours: QgsVectorLayer, band_name: str) -> None:
    renderer = contours.renderer().clone()
    if isinstance(renderer, QgsCategorizedSymbolRenderer) and renderer.classAttribute() in ("band", "measure"):
        for index, category in enumerate(renderer.categories()):
            renderer.updateCategoryRenderState(index, category.value() == band_name)
        contours.setRenderer(renderer)


def _fill_by_value(stations: QgsVectorLayer, is_on: bool) -> None:
    """Their colours are those of the first band's scale."""
    key = QgsSymbolLayer.Property.PropertyFillColor
    for symbol in stations.renderer().symbols(QgsRenderContext()):
        for part in symbol.symbolLayers():
            if (fill := QgsProperty(part.dataDefinedProperties().property(key))).expressionString():
                fill.setActive(is_on)
                part.setDataDefinedProperty(key, fill)
