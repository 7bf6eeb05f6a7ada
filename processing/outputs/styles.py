"""Layer styles. Each function returns one that can be applied to a layer now, or when QGIS loads it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsColorRampLegendNodeSettings,
    QgsColorRampShader,
    QgsFillSymbol,
    QgsGraduatedSymbolRenderer,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...core.files.numerals import round_up, short
from ...core.geometry.tiles import Overview
from ...reports.colours import INK, SHAKING_COLOURS, Marker, class_labels
from ..framework import compat
from .loading import Style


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


def band_style(raster: Overview, unit: str, colours: Sequence[str] = SHAKING_COLOURS) -> Style:
    return raster_ramp(band_stops(raster, unit, colours))


def band_stops(raster: Overview, unit: str, colours: Sequence[str] = SHAKING_COLOURS) -> list[tuple[float, str, str]]:
    """Round steps from zero to the first band's highest value."""
    high = raster.high[0] if raster.high[0] > 0 else 1.0
    step = round_up(high / (len(colours) + 3))
    values = step * np.arange(np.ceil(high / step) + 1)

    channels = np.array([QColor(colour).getRgb()[:3] for colour in colours]).T
    mixed = [np.interp(values / values[-1], np.linspace(0, 1, len(colours)), channel) for channel in channels]
    names = ["#{:02x}{:02x}{:02x}".format(*map(round, rgb)) for rgb in np.transpose(mixed).tolist()]
    return [(float(value), name, f"{short(value)} {unit}".strip()) for value, name in zip(values, names)]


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
