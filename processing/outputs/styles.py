"""Layer styles. Each function returns one that can be applied to a layer now, or when QGIS loads it."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsExpression,
    QgsFillSymbol,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMapLayer,
    QgsMapLayerStyle,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRasterLayer,
    QgsRasterShader,
    QgsReadWriteContext,
    QgsRenderContext,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from ...core.files.numerals import short
from ...core.geometry.tiles import Overview
from ...reports.colours import INK, Marker, class_labels
from ...reports.scales import Scale, Stop, band_scale
from ..framework import compat
from .loading import Style

_LOOKS = "sismo/band_styles"


class BandLook(NamedTuple):
    """One named style of a raster. Bands are numbered from 1."""

    name: str
    number: int
    stops: Sequence[Stop]
    stepped: bool = False


def raster_ramp(
    stops: Sequence[tuple[float, str, str]], opacity: float = 0.85, stepped: bool = False, band: int = 1
) -> Style:
    """A continuous ramp through stops of value, colour and label."""

    def apply(layer: QgsRasterLayer) -> None:
        ramp = QgsColorRampShader(stops[0][0], stops[-1][0])
        ramp.setColorRampType(compat.RAMP_DISCRETE if stepped else compat.RAMP_INTERPOLATED)
        ramp.setColorRampItemList(
            [QgsColorRampShader.ColorRampItem(value, QColor(colour), label) for value, colour, label in stops]
        )
        legend = QgsColorRampLegendNodeSettings()
        legend.setUseContinuousLegend(False)  # a continuous legend would drop the labels and their units
        ramp.setLegendSettings(legend)
        shader = QgsRasterShader(stops[0][0], stops[-1][0])
        shader.setRasterShaderFunction(ramp)
        renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), band, shader)
        renderer.setClassificationMin(stops[0][0])
        renderer.setClassificationMax(stops[-1][0])
        renderer.setOpacity(opacity)
        layer.setRenderer(renderer)

    return apply


def raster_classes(limits: Sequence[float], colours: Sequence[str], unit: str) -> Style:
    return raster_ramp(list(zip([*limits, 1e30], colours, class_labels(limits, unit))), stepped=True)


def raster_range(low: float, high: float, colours: Sequence[str], unit: str) -> Style:
    values = np.linspace(low, max(high, low + max(abs(low), 1e-6) * 0.1), len(colours))
    return raster_ramp(
        [(float(value), colour, f"{short(value)} {unit}".strip()) for value, colour in zip(values, colours)]
    )


def scale_style(scale: Scale, band: int = 1) -> Style:
    return raster_ramp(scale.stops(), stepped=scale.ramp.stepped, band=band)


def band_style(raster: Overview, unit: str = "", colours: Sequence[str] = ()) -> Style:
    """A named style for each band, on its own measure's scale. Name the layer with `band_title`."""
    return named_styles(band_looks(raster))


def band_title(subject: str, raster: Overview) -> str:
    """Only a raster of one band is named after it: another style shows another band, which the legend names."""
    return f"{subject}: {raster.bands[0].name}" if len(raster.bands) == 1 else subject


def band_looks(raster: Overview) -> list[BandLook]:
    """For `named_styles`. A caller may drop, add or reorder them."""
    scales = [band_scale(raster, index) for index in range(len(raster.bands))]
    return [
        BandLook(band.name, number, scale.stops(), scale.ramp.stepped)
        for number, (band, scale) in enumerate(zip(raster.bands, scales), 1)
    ]


def band_stops(raster: Overview, unit: str = "", index: int = 0) -> list[Stop]:
    """For a band that has marks as negative codes: ``BandLook(name, number, [*marks, *band_stops(raster)])``.

    They reach down to the lowest value, which would otherwise blend with a mark's colour.
    """
    scale = band_scale(raster, index)
    stops = scale.stops()
    return [(0.0, stops[0][1], f"0 {scale.unit}"), *stops] if 0 <= scale.low < stops[0][0] else stops


def named_styles(looks: Sequence[BandLook]) -> Style:
    """The first is shown, and the others are under the layer's Styles menu."""

    def apply(layer: QgsRasterLayer) -> None:
        manager = layer.styleManager()
        for name in set(manager.styles()) - {manager.currentStyle()}:  # a style file of another run may have left them
            manager.removeStyle(name)
        _show(layer, looks[0])
        if len(looks) > 1:
            layer.setCustomProperty(_LOOKS, json.dumps(looks))
            restore_named_styles(layer)

    return apply


def restore_named_styles(layer: QgsMapLayer) -> None:
    """A ``.qml`` file holds one style, so the others travel in it as a property."""
    manager, stored = layer.styleManager(), layer.customProperty(_LOOKS)
    if not stored or not isinstance(layer, QgsRasterLayer) or not layer.isValid() or len(manager.styles()) > 1:
        return
    first, *others = (BandLook(*look) for look in json.loads(stored))
    if max(look.number for look in (first, *others)) > layer.bandCount():  # the style was pasted from another layer
        return
    shown, digits = layer.renderer().clone(), len(str(len(others) + 1))
    # The menu is in alphabetical order.
    manager.renameStyle(manager.currentStyle(), f"{1:0{digits}}. {first.name}")
    for place, look in enumerate(others, 2):
        _show(layer, look)
        document = QDomDocument()
        # With the symbology alone, a change of style leaves the layer's other properties as they are.
        layer.exportNamedStyle(document, QgsReadWriteContext(), QgsMapLayer.StyleCategory.Symbology)
        manager.addStyle(f"{place:0{digits}}. {look.name}", QgsMapLayerStyle(document.toString()))
    layer.setRenderer(shown)


def _show(layer: QgsRasterLayer, look: BandLook) -> None:
    raster_ramp(look.stops, stepped=look.stepped, band=look.number)(layer)


def scaled_markers(
    field: str, scale: Scale, label_expression: str = "", shape: str = "triangle", size_mm: float = 4.2
) -> Style:
    """Points in the very colour of their values. The legend has a class between each two of the scale's ticks."""
    ticks, column = scale.ticks(), QgsExpression.quotedColumnRef(field)
    limits = ticks[1:-1] or [ticks[-1]]
    middles = [(low + high) / 2 for low, high in zip(ticks, [*ticks[1:], ticks[-1]])]
    markers = [
        Marker(label, shape, scale.colour(middle), INK, size_mm)
        for label, middle in zip(class_labels(limits, scale.unit), middles)
    ]
    stops = ", ".join(f"'{(at - ticks[0]) / (ticks[-1] - ticks[0]):.9f}', '{scale.colour(at)}'" for at in ticks)
    fill = f"ramp_color(create_ramp(map({stops})), scale_linear({column}, {ticks[0]!r}, {ticks[-1]!r}, 0, 1))"

    def apply(layer: QgsVectorLayer) -> None:
        graduated_markers(field, limits, markers, label_expression or "NULL")(layer)
        if not scale.ramp.stepped:
            for symbol in layer.renderer().symbols(QgsRenderContext()):
                symbol.symbolLayer(0).setDataDefinedProperty(
                    QgsSymbolLayer.Property.PropertyFillColor, QgsProperty.fromExpression(fill)
                )

    return apply


def scaled_classes(
    field: str, scale: Scale, limits: Sequence[float], labels: Sequence[str] = (), values: Sequence[object] = ()
) -> Style:
    """Polygons of the classes between `limits`, each in its middle's colour. `field` holds `values`, or 1, 2, 3…"""
    colours = scale.class_colours(limits)
    names = labels or class_labels(limits, scale.unit)
    return filled_categories(field, list(zip(values or range(1, len(colours) + 1), colours, names)))


def contours(label_field: str, kinds: tuple[str, Sequence[str]] | None = None) -> Style:
    """`kinds` is a field and its values. Only the lines of the first are shown until the user ticks the others."""

    def apply(layer: QgsVectorLayer) -> None:
        line = QgsLineSymbol.createSimple({"color": "#4a4f57", "width": "0.2"})
        if kinds is None:
            layer.setRenderer(QgsSingleSymbolRenderer(line))
        else:
            field, values = kinds
            items = [QgsRendererCategory(value, line.clone(), value, value == values[0]) for value in values]
            layer.setRenderer(QgsCategorizedSymbolRenderer(field, items))
        labels = _labels(label_field, 8)
        labels.placement = compat.LABEL_ALONG_LINE
        labels.lineSettings().setPlacementFlags(compat.LABEL_ON_LINE)
        labels.priority = 2
        labels.thinningSettings().setMinimumFeatureSize(25)
        _show_labels(layer, labels)

    return apply


def filled_categories(field: str, categories: Sequence[tuple[object, str, str]]) -> Style:
    """Polygons by categories of value, colour and label."""

    def apply(layer: QgsVectorLayer) -> None:
        items = [
            QgsRendererCategory(value, QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"}), label)
            for value, colour, label in categories
        ]
        layer.setRenderer(QgsCategorizedSymbolRenderer(field, items))
        layer.setOpacity(0.85)

    return apply


def outlines(colour: str, label_expression: str, filled: bool = True) -> Style:
    """Labelled polygons, or labelled lines."""

    def apply(layer: QgsVectorLayer) -> None:
        if layer.geometryType() == compat.GEOMETRY_POLYGON:
            fill = QColor(colour)
            fill.setAlpha(35 if filled else 0)
            symbol = QgsFillSymbol.createSimple({"outline_color": colour, "outline_width": "0.4"})
            symbol.setColor(fill)
        else:
            symbol = QgsLineSymbol.createSimple({"color": colour, "width": "0.7"})
        layer.setRenderer(QgsSingleSymbolRenderer(symbol))
        labels = _labels(label_expression, 8)
        if layer.geometryType() != compat.GEOMETRY_POLYGON:
            labels.placement = compat.LABEL_ALONG_LINE
        _show_labels(layer, labels)

    return apply


def marker_categories(expression: str, markers: Mapping[str, Marker], label_expression: str) -> Style:
    def apply(layer: QgsVectorLayer) -> None:
        items = [QgsRendererCategory(value, _symbol(marker), marker.label) for value, marker in markers.items()]
        layer.setRenderer(QgsCategorizedSymbolRenderer(expression, items))
        _show_labels(layer, _labels(label_expression, 8))

    return apply


def graduated_markers(field: str, limits: Sequence[float], markers: Sequence[Marker], label_expression: str) -> Style:
    """Points in the classes between `limits`, which are one fewer than `markers`."""

    def apply(layer: QgsVectorLayer) -> None:
        edges = [-1e12, *limits, 1e12]
        ranges = [
            QgsRendererRange(low, high, _symbol(marker), marker.label)
            for low, high, marker in zip(edges, edges[1:], markers)
        ]
        layer.setRenderer(QgsGraduatedSymbolRenderer(field, ranges))
        _show_labels(layer, _labels(label_expression, 8))

    return apply


def _symbol(marker: Marker) -> QgsMarkerSymbol:
    return QgsMarkerSymbol.createSimple(
        {
            "name": marker.shape,
            "color": marker.fill,
            "outline_color": marker.outline,
            "outline_width": "0.3",
            "size": str(marker.size_mm),
        }
    )


def _labels(expression: str, size_pt: float) -> QgsPalLayerSettings:
    text_format = QgsTextFormat()
    text_format.setSize(size_pt)
    text_format.setColor(QColor(INK))
    halo = text_format.buffer()
    halo.setEnabled(True)
    halo.setSize(0.7)
    text_format.setBuffer(halo)
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.isExpression, labels.dist = expression, True, 1.5
    labels.setFormat(text_format)
    return labels


def _show_labels(layer: QgsVectorLayer, labels: QgsPalLayerSettings) -> None:
    if labels.placement == compat.LABEL_ALONG_LINE:
        labels.dist = 0
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
