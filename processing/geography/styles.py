"""How the geography's layers look. Each function styles a layer, and returns it."""

from __future__ import annotations

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRendererCategory,
    QgsRuleBasedRenderer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...core.language import tr
from ...reports.maps.world import COUNTRIES, DISPUTED, STATES
from ..outputs.text_formats import text_format

_LARGEST_SCALE = 150_000  # zoomed in beyond this, the world map's lines would mislead


def filled(layer: QgsVectorLayer, colour: str, alpha: int) -> QgsVectorLayer:
    fill, symbol = QColor(colour), QgsFillSymbol.createSimple({"outline_style": "no"})
    fill.setAlpha(alpha)
    symbol.setColor(fill)
    symbol.setClipFeaturesToExtent(False)  # an island clipped to nothing leaves a faulty path in a PDF
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    return layer


def as_limits(layer: QgsVectorLayer, small: bool) -> QgsVectorLayer:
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


def as_towns(layer: QgsVectorLayer, small: bool) -> QgsVectorLayer:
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
