"""The ordinary items of a layout, in Sismo's look. Lengths are in millimetres."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from qgis.core import (
    QgsFillSymbol,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid as Grid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLineSymbol,
    QgsMapLayer,
    QgsPrintLayout,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFontMetricsF

from ...core.language import tr
from ...reports.colours import INK
from ...reports.maps.geography import SEA
from ..framework import compat
from ..framework.crs import wgs84
from ..outputs.text_formats import text_format
from .framing import Framing

GREY = "#5b6370"
_MM_PER_POINT, _MEASURING_PIXELS = 25.4 / 72, 200


class Text(NamedTuple):
    words: str
    size_pt: float
    colour: str = INK
    bold: bool = False

    def height_mm(self, width_mm: float) -> float:
        """Once wrapped. It is measured large, where hinting does not count, and a little narrow."""
        font = text_format(self.size_pt, self.colour, self.bold).font()
        font.setPixelSize(_MEASURING_PIXELS)
        mm = self.size_pt * _MM_PER_POINT / _MEASURING_PIXELS
        box = QFontMetricsF(font).boundingRect(
            QRectF(0, 0, 0.97 * width_mm / mm, 0), Qt.TextFlag.TextWordWrap, self.words
        )
        return float(box.height() * mm * 1.04 + 0.5) if self.words else 0.0


def placed(layout: QgsPrintLayout, item: Any, name: str, box: QRectF) -> Any:
    item.setId(name)
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(box)
    return item


def add_label(layout: QgsPrintLayout, name: str, text: Text, box: QRectF, fill: str = "") -> None:
    """A label with a `fill` has a margin of 2 mm."""
    label = QgsLayoutItemLabel(layout)
    label.setText(text.words.replace("[%", "[ %"))  # a layer's text must not run as an expression
    compat.set_label_text_format(label, text_format(text.size_pt, text.colour, text.bold))
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    label.setMargin(2 if fill else 0)
    if fill:
        label.setBackgroundEnabled(True)
        label.setBackgroundColor(QColor(fill))
        _outline(label, text.colour)
    placed(layout, label, name, box)


def add_map(
    layout: QgsPrintLayout, name: str, framing: Framing, layers: Sequence[QgsMapLayer], box: QRectF
) -> QgsLayoutItemMap:
    item = placed(layout, QgsLayoutItemMap(layout), name, box)
    item.setCrs(framing.projection.crs)
    item.setLayers(list(layers))
    item.setKeepLayerSet(True)
    item.zoomToExtent(framing.extent)
    item.setLabelMargin(QgsLayoutMeasurement(1))
    _outline(item, GREY)
    return item


def mark_on_locator(locator: QgsLayoutItemMap, main: QgsLayoutItemMap) -> None:
    """The outline is broad, so that a city's still shows as a dot."""
    locator.setBackgroundColor(QColor(SEA))
    look = {"color": "200,30,30,40", "outline_color": "#c81e1e", "joinstyle": "round"}
    is_dot = main.scale() * main.rect().width() < 2 * locator.scale()
    overview = locator.overview()
    overview.setLinkedMap(main)
    overview.setFrameSymbol(QgsFillSymbol.createSimple(look | {"outline_width": "1.2" if is_dot else "0.4"}))
    overview.setEnabled(True)


def add_graticule(item: QgsLayoutItemMap, framing: Framing) -> None:
    grid, size = item.grid(), framing.view.size
    steps = [_round_down(float(degrees) / 3, (1, 2, 5)) for degrees in size]
    grid.setCrs(wgs84())
    grid.setIntervalX(steps[0])
    grid.setIntervalY(steps[1])
    grid.setLineSymbol(QgsLineSymbol.createSimple({"color": "71,85,105,55", "width": "0.1"}))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationFormat(Grid.AnnotationFormat.DecimalWithSuffix)
    grid.setAnnotationPrecision(max(0, -math.floor(math.log10(min(steps)))))
    grid.setAnnotationTextFormat(text_format(7, GREY))
    sides, shown = Grid.BorderSide, Grid.DisplayMode
    for side, mode in ((sides.Left, shown.LatitudeOnly), (sides.Bottom, shown.LongitudeOnly)):
        grid.setAnnotationDisplay(mode, side)
    for side in (sides.Right, sides.Top):
        grid.setAnnotationDisplay(shown.HideAll, side)
    grid.setAnnotationDirection(Grid.AnnotationDirection.Vertical, sides.Left)
    grid.setEnabled(True)
    item.updateBoundingRect()


def add_scale_bar(layout: QgsPrintLayout, item: QgsLayoutItemMap, framing: Framing, box: QRectF) -> None:
    """It counts the map's units. In metres QGIS would go by the project's ellipsoid, or with none by the CRS's word."""
    metres = framing.metres_per_unit()
    segment_m = _round_down(framing.extent.width() * metres / 7, (1, 2, 5))
    bar = QgsLayoutItemScaleBar(layout)
    bar.setStyle("Single Box")
    bar.setLinkedMap(item)
    bar.setUnits(compat.UNKNOWN_UNIT)
    bar.setUnitLabel("km" if segment_m >= 1000 else "m")
    bar.setMapUnitsPerScaleBarUnit((1000 if segment_m >= 1000 else 1) / metres)
    bar.setUnitsPerSegment(segment_m / metres)
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.4)
    bar.setLabelBarSpace(1)
    bar.setBoxContentSpace(1.2)
    bar.setTextFormat(text_format(7.5, INK))
    bar.setBackgroundEnabled(True)
    bar.setBackgroundColor(QColor(255, 255, 255, 215))
    placed(layout, bar, tr("Scale"), box)
    bar.resizeToMinimumWidth()
    size = bar.minimumSize()
    bar.attemptSetSceneRect(QRectF(box.left() + 2, box.bottom() - 2 - size.height(), size.width(), size.height()))
    item.addLabelBlockingItem(bar)


def add_north_arrow(layout: QgsPrintLayout, item: QgsLayoutItemMap, box: QRectF) -> None:
    arrow = placed(layout, QgsLayoutItemPicture(layout), tr("North"), QRectF(box.right() - 10, box.top() + 2, 8, 9))
    arrow.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    arrow.setLinkedMap(item)
    arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    item.addLabelBlockingItem(arrow)


def _outline(item: Any, colour: str) -> None:
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(colour))
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.25))


def _round_down(value: float, steps: Sequence[int]) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * max((step for step in steps if step * decade <= value), default=1)
