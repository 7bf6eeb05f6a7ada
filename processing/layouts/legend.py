"""The legend: only what the map shows, under captions in words, and small enough to fit."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from qgis.core import (
    QgsLayerTreeLayer,
    QgsLayoutItemLegend,
    QgsLegendRenderer,
    QgsMapLayer,
    QgsMapLayerLegendUtils,
    QgsPrintLayout,
    QgsRasterLayer,
    QgsSimpleLegendNode,
)
from qgis.PyQt.QtCore import QRectF, QSizeF, Qt

from ...core.errors import Warn
from ...core.language import tr
from ...reports.colours import INK
from ..framework import compat
from ..outputs.text_formats import text_format
from .items import placed

_SIZES_PT, _BREAK = (8.5, 7.5, 6.5, 5.5), "¶"
_LETTER_MM_PER_POINT, _LOW_MM = 0.19, 48.0


def add_legend(
    layout: QgsPrintLayout, layers: Sequence[tuple[QgsMapLayer, str]], room: QSizeF, columns: int, warn: Warn
) -> tuple[QgsLayoutItemLegend, QSizeF]:
    """`layers` come with their captions. Returns the item, which is yet to be moved into place, and its size."""
    legend = placed(layout, QgsLayoutItemLegend(layout), tr("Legend"), QRectF(0, 0, room.width(), room.height()))
    legend.setAutoUpdateModel(False)
    legend.setBackgroundEnabled(False)
    legend.setBoxSpace(0)
    legend.setWrapString(_BREAK)
    legend.setColumnSpace(5)
    for size_pt in _SIZES_PT:
        compat.set_legend_text_format(legend, "Subgroup", text_format(size_pt, INK, bold=True), 0.35 * size_pt)
        compat.set_legend_text_format(legend, "SymbolLabel", text_format(size_pt, INK), 0.12 * size_pt)
        legend.setSymbolWidth(0.75 * size_pt)
        legend.setSymbolHeight(0.42 * size_pt)
        # A scale reads best in one column, so it is split only when it must be.
        for split, height_mm in ((False, min(_LOW_MM, room.height())), (False, room.height()), (True, room.height())):
            for count in range(1, columns + 1):
                size = _fill(legend, layers, count, split, room.width() / (_LETTER_MM_PER_POINT * size_pt))
                if size.width() <= room.width() and size.height() <= height_mm:
                    return legend, size
    warn(tr("The legend is too long for the page. Choose a larger PAPER or fewer layers, or edit the layout."))
    legend.setResizeToContents(False)
    return legend, room


def _fill(
    legend: QgsLayoutItemLegend, layers: Sequence[tuple[QgsMapLayer, str]], columns: int, split: bool, letters: float
) -> QSizeF:
    legend.setColumnCount(columns)
    legend.setSplitLayer(split)
    legend.model().rootGroup().removeAllChildren()
    for layer, caption in layers:
        _add_layer(legend, layer, caption, int(letters / columns) - 2)
    return QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()


def _add_layer(legend: QgsLayoutItemLegend, layer: QgsMapLayer, caption: str, letters: int) -> None:
    def wrapped(text: str, width: int) -> str:
        return _BREAK.join(textwrap.wrap(text.replace("[%", "[ %"), width))

    model = legend.model()
    node: QgsLayerTreeLayer = model.rootGroup().addLayer(layer)
    entries = model.layerOriginalLegendNodes(node)
    is_raster = isinstance(layer, QgsRasterLayer)
    # A raster's first entry is “Band 1”. Unticked categories are not on the map.
    shown = [
        index
        for index, entry in enumerate(entries)
        if not (is_raster and isinstance(entry, QgsSimpleLegendNode))
        and entry.data(Qt.ItemDataRole.CheckStateRole) != Qt.CheckState.Unchecked
    ]
    labels = {index: str(entries[index].data(Qt.ItemDataRole.DisplayRole) or "") for index in shown}
    alone = len(shown) == 1 and not is_raster and (len(entries) == 1 or layer.geometryType() == compat.GEOMETRY_LINE)
    if alone:
        labels[shown[0]] = caption
    node.setCustomProperty("legend/title-label", wrapped(caption, letters - 6 * alone))
    node.setCustomProperty("legend/title-style", "hidden" if alone else "subgroup")
    for index, label in labels.items():
        if label and (alone or len(label) > letters - 4):
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, wrapped(label, letters - 4))
    if len(shown) < len(entries):
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, shown)
    model.refreshLayerLegend(node)
