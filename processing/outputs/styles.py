"""The styles of vector layers. Each function returns one that can be applied to a layer now, or when QGIS loads it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsExpression,
    QgsFillSymbol,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRenderContext,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...reports.band_labels import band_label
from ...reports.colours import INK, Marker, class_labels
from ...reports.scales import Scale
from ..framework import compat
from .loading import Style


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
            items = [
                QgsRendererCategory(value, line.clone(), band_label(value), value == values[0]) for value in values
            ]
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

    return apply


def outlines(colour: str, label_expression: str, filled: bool = True, width_mm: float = 0.4) -> Style:
    """Labelled polygons, or labelled lines."""

    def apply(layer: QgsVectorLayer) -> None:
        if layer.geometryType() == compat.GEOMETRY_POLYGON:
            fill = QColor(colour)
            fill.setAlpha(35 if filled else 0)
            symbol = QgsFillSymbol.createSimple({"outline_color": colour, "outline_width": str(width_mm)})
            symbol.setColor(fill)
        else:
            symbol = QgsLineSymbol.createSimple({"color": colour, "width": "0.7"})
        layer.setRenderer(QgsSingleSymbolRenderer(symbol))
        labels = _labels(label_expression, 8)
        labels.centroidInside = labels.labelPerPart = True  # the middle of a ring lies in its neighbour
        if layer.geometryType() != compat.GEOMETRY_POLYGON:
            labels.placement = compat.LABEL_ALONG_LINE
        _show_labels(layer, labels)

    return apply


def plain_markers(label_expression: str) -> Style:
    def apply(layer: QgsVectorLayer) -> None:
        layer.setRenderer(QgsSingleSymbolRenderer(_symbol(Marker("", "triangle", "white", INK, 3.2))))
        _show_labels(layer, _labels(label_expression, 8))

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
