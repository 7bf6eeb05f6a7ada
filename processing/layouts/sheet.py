"""One page: the heading and grave warnings, the map, a panel with the legend and the locator, and the credits."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from qgis.core import (
    QgsLayoutItemMap,
    QgsLayoutSize,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProcessingContext,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPointF, QRectF, QSizeF, Qt
from qgis.PyQt.QtGui import QColor

from ...core.errors import Warn
from ...core.language import tr
from ..framework import compat
from ..geography.layers import Geography, geography_layers
from . import items
from .captions import shown_band
from .content import Content
from .framing import WIDEST_REGION_DEGREES, Framing, frame_locator
from .items import GREY, Text
from .keeping import kept
from .legend import add_legend
from .staleness import remember_runs

PAPERS_MM = {"a4": (210.0, 297.0), "letter": (215.9, 279.4), "a3": (297.0, 420.0)}
_MARGIN, _GAP, _DEGREES_ROOM, _CREDITS_ROOM = 11.0, 5.0, 4.5, 6.0  # mm
_LANDSCAPE_FROM, _NARROW_BELOW = 1.15, 0.7  # width over height
_MOST_WARNINGS_SHARE, _NO_VALUE = 0.25, "#d9d9d9"


class Boxes(NamedTuple):
    map: QRectF
    locator: QRectF


def add_layout(
    project: QgsProject, content: Content, framing: Framing, paper: str, context: QgsProcessingContext, warn: Warn
) -> QgsPrintLayout:
    """Under a name that no other has. The layers that it brings go in an unticked group of that name."""
    layout, body = _blank(project, content.title, PAPERS_MM[paper], landscape=framing.shape > _LANDSCAPE_FROM)
    body.setTop(_add_heading(layout, content, body))
    layers = [kept(project, each.layer, each.renderer, framing.projection.crs) for each in content.layers]
    keyed = [(layer, each.caption) for layer, each in zip(layers, content.layers)][::-1]
    # Blank land beside a raster would read as its lowest class, so the frame takes the raster's shape.
    tight = framing.is_world or isinstance(content.main, QgsRasterLayer)
    boxes = _add_panel(layout, keyed, body, framing.shape, tight, warn)
    framing = framing.filling(boxes.map.width(), boxes.map.height())
    geography = geography_layers(project, framing.extent, framing.projection.crs)
    stack, credits = _stacked(layers, geography), [*content.credits, *geography.credits]
    if _leaves_gaps(layers[-1]):
        geography.under[-1].renderer().symbol().setColor(QColor(_NO_VALUE))
        credits.insert(0, tr("Grey land has no value"))
    main = items.add_map(layout, tr("Map"), framing, stack, boxes.map)
    layout.setReferenceMap(main)
    items.add_graticule(main, framing)
    if not framing.is_world and framing.view.size[0] < WIDEST_REGION_DEGREES:
        items.add_scale_bar(layout, main, framing, boxes.map)
        items.add_north_arrow(layout, main, boxes.map)
        if abs(framing.metres_per_unit(0) / framing.metres_per_unit(1) - 1) > 0.04:
            credits.insert(0, tr("The scale is true at the middle of the map"))
        around = _add_locator(layout, main, framing, boxes.locator, context)
        stack += [*around.over, *around.under]
        credits += [tr("Locator: Natural Earth")] * (not geography.veil and len(geography.over) < 2)
        credits += [credit for credit in around.credits if "GeoNames" in credit and credit not in credits]
    foot = QRectF(body.left(), body.bottom() + 3, body.width(), _CREDITS_ROOM + 3)
    items.add_label(layout, tr("Credits"), Text(". ".join(credits) + ".", 7, GREY), foot)
    _add_group(project, tr("Layout: {name}").format(name=layout.name()), stack)
    remember_runs(layout, layers)
    layout.undoStack().stack().clear()
    project.layoutManager().addLayout(layout)
    return layout


def _blank(
    project: QgsProject, title: str, paper_mm: tuple[float, float], landscape: bool
) -> tuple[QgsPrintLayout, QRectF]:
    """The layout, and the part of its page between the margins and above the credits."""
    layout, (width, height) = QgsPrintLayout(project), paper_mm[:: -1 if landscape else 1]
    layout.initializeDefaults()
    names = (title if number == 1 else f"{title} ({number})" for number in count(1))
    layout.setName(next(name for name in names if project.layoutManager().layoutByName(name) is None))
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(width, height))
    return layout, QRectF(_MARGIN, _MARGIN, width - 2 * _MARGIN, height - 2 * _MARGIN - _CREDITS_ROOM)


def _add_heading(layout: QgsPrintLayout, content: Content, body: QRectF) -> float:
    """Returns where it ends."""
    top, scale = body.top(), (max(body.width(), body.height()) / 270) ** 0.5
    for name, text in (
        (tr("Title"), Text(content.title, round(18 * scale), bold=True)),
        (tr("Subtitle"), Text(content.subtitle, round(12 * scale), GREY)),
        (tr("Note"), Text(content.note, round(9 * scale))),
    ):
        if height := text.height_mm(body.width()):
            items.add_label(layout, name, text, QRectF(body.left(), top, body.width(), height))
            top += height + 0.6
    if content.grave_warnings:
        lines = [
            tr("Do not rely on this until the warnings are settled."),
            *(f"• {each}" for each in content.grave_warnings),
        ]
        texts = [Text("\n".join(lines), size_pt, "#9b1c1c") for size_pt in (8.5, 7.5, 6.5)]
        room = _MOST_WARNINGS_SHARE * body.height()
        text = next((each for each in texts if each.height_mm(body.width() - 4) < room), texts[-1])
        box = QRectF(body.left(), top + 1, body.width(), text.height_mm(body.width() - 4) + 4)
        items.add_label(layout, tr("Warnings"), text, box, fill="#fdeeec")
        top = box.bottom()
    return float(top + 2.5)


def _add_panel(
    layout: QgsPrintLayout,
    layers: Sequence[tuple[QgsMapLayer, str]],
    body: QRectF,
    shape: float,
    tight: bool,
    warn: Warn,
) -> Boxes:
    """Adds the legend beside the map or below it, and shares out the rest. A `tight` frame has the map's `shape`."""
    frame = body.adjusted(_DEGREES_ROOM, 0, 0, -_DEGREES_ROOM)
    beside = body.width() > body.height() or shape < _NARROW_BELOW
    locator = QRectF(QPointF(0, 0), QSizeF(4, 3) * body.width() * (0.052 if body.width() > body.height() else 0.064))
    if beside:
        room = QSizeF(locator.width(), frame.height() - locator.height() - _GAP)
        legend, size = add_legend(layout, layers, room, 1, warn)
        frame.setRight(frame.right() - locator.width() - _GAP)
    else:
        room = QSizeF(frame.width() - locator.width() - _GAP, 0.26 * body.height())
        legend, size = add_legend(layout, layers, room, 3, warn)
        frame.setBottom(frame.bottom() - max(size.height(), locator.height()) - 3)
    if tight:
        frame.setSize(QSizeF(min(max(shape, 0.3), 3), 1).scaled(frame.size(), Qt.AspectRatioMode.KeepAspectRatio))
    if beside:
        corner = QPointF(frame.right() + _GAP, frame.top())
        locator.moveBottomLeft(
            QPointF(corner.x(), max(frame.bottom(), corner.y() + size.height() + _GAP + locator.height()))
        )
    else:
        corner = QPointF(frame.left(), frame.bottom() + _DEGREES_ROOM + 3)
        locator.moveTopLeft(QPointF(max(frame.right() - locator.width(), corner.x() + size.width() + _GAP), corner.y()))
    legend.attemptSetSceneRect(QRectF(corner, size))
    return Boxes(frame, locator)


def _add_locator(
    layout: QgsPrintLayout, main: QgsLayoutItemMap, framing: Framing, box: QRectF, context: QgsProcessingContext
) -> Geography:
    region = frame_locator(framing.view, box.width(), box.height(), context)
    around = geography_layers(layout.project(), region.extent, region.projection.crs, locator=True)
    layers = [*around.over, *around.under]
    for layer in layers:
        layer.setName(f"{tr('Locator')}: {layer.name()}")
    items.mark_on_locator(items.add_map(layout, tr("Locator"), region, layers, box), main)
    return around


def _leaves_gaps(layer: QgsMapLayer) -> bool:
    """Whether over a twentieth of a raster has no value."""
    if not (band := shown_band(layer)):
        return False
    block = layer.dataProvider().block(band, layer.extent(), 40, 40)
    return sum(map(block.isNoData, range(1600))) > 80


def _stacked(layers: Sequence[QgsMapLayer], geography: Geography) -> list[QgsMapLayer]:
    """Limits and towns lie over the colours of the map, and under its lines and points."""
    first = next((index for index, layer in enumerate(layers) if _is_area(layer)), len(layers))
    veil = geography.veil if layers[first:] and isinstance(layers[-1], QgsRasterLayer) else []
    return [
        *layers[:first],
        *geography.over,
        *layers[first:-1],
        *veil,
        *layers[max(first, len(layers) - 1) :],
        *geography.under,
    ]


def _is_area(layer: QgsMapLayer) -> bool:
    return not isinstance(layer, QgsVectorLayer) or layer.geometryType() == compat.GEOMETRY_POLYGON


def _add_group(project: QgsProject, name: str, layers: Sequence[QgsMapLayer]) -> None:
    group = project.layerTreeRoot().addGroup(name)
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    for layer in layers:
        if project.mapLayer(layer.id()) is None:
            group.addLayer(project.addMapLayer(layer, False)).setExpanded(False)
