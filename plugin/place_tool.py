"""The map tool that answers a click in the dock, and marks the place."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qgis.core import QgsApplication, QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject
from qgis.gui import QgsMapTool, QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..core.errors import Grave
from ..core.language import tr
from ..processing.cards.card import Card
from .picking import Pick, picks_at
from .place_dock import PlaceDock
from .place_task import PlaceTask

_MOST_WAIT_MS = 30_000


class PlaceTool(QgsMapTool):
    def __init__(self, iface: Any) -> None:
        super().__init__(iface.mapCanvas())
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._iface = iface
        self.picks: list[Pick] = []
        #: The one whose answer is awaited. Cancelled ones stay in `_tasks` until they end.
        self.task: PlaceTask | None = None
        self._tasks: list[PlaceTask] = []
        self.markers: list[QgsVertexMarker] = []
        self.dock = PlaceDock(iface)
        iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, self.dock)
        self._connections = [
            (self.dock.closed, self._close),
            (self.dock.choices.activated, self.choose),
            (self.canvas().destinationCrsChanged, self._mark),
            (QgsProject.instance().cleared, self.clear),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self.clear()

    def activate(self) -> None:
        super().activate()
        self.dock.setUserVisible(True)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.click(event.mapPoint())

    def click(self, point: QgsPointXY) -> None:
        """`point` is in the canvas's CRS."""
        self._offer(picks_at(point, self.canvas().mapSettings(), QgsProject.instance()))
        if self.picks:
            self.choose(0)
        else:
            self.dock.show_card(Card(tr("Nothing to show here"), [_hint()]))

    def choose(self, index: int) -> None:
        self._cancel()
        self.dock.choices.setCurrentIndex(index)
        self._mark()
        self.dock.show_card(Card(self.picks[index].label, [tr("Computing…")]), is_busy=True)
        self.task = PlaceTask(self.picks[index], self._answer)
        self._tasks.append(self.task)
        QgsApplication.taskManager().addTask(self.task)

    def clear(self) -> None:
        self._offer([])
        self.dock.show_card(Card("", [_hint()]))

    def remove(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._offer([])
        for task in self._tasks:
            task.on_end = None
            if not sip.isdeleted(task):
                task.waitForFinished(_MOST_WAIT_MS)  # its code is about to be unloaded
        self._tasks.clear()
        self.canvas().unsetMapTool(self)
        self._iface.removeDockWidget(self.dock)
        self.dock.setParent(None)
        self.dock.deleteLater()
        self.deleteLater()

    def _close(self) -> None:
        self.clear()
        self.canvas().unsetMapTool(self)

    def _offer(self, picks: list[Pick]) -> None:
        self._cancel()
        self.picks = picks
        self.dock.offer([pick.label for pick in picks])
        self._mark()

    def _cancel(self) -> None:
        task, self.task = self.task, None
        if task is not None and not sip.isdeleted(task):
            task.cancel()

    def _answer(self, task: PlaceTask) -> None:
        self._tasks.remove(task)
        if task is self.task:
            self.task, origin = None, task.pick.origin
            warnings = origin.grave_warnings if task.picture else []
            more = [Grave(tr("The run warned: {warning}").format(warning=each)) for each in warnings]
            self.dock.show_card(task.card, task.picture, more)

    def _mark(self) -> None:
        """A dark ring in a white one, which shows on any colour."""
        while self.markers:
            self.canvas().scene().removeItem(self.markers.pop())
        if not self.picks:
            return
        pick, crs = self.picks[self.dock.choices.currentIndex()], self.canvas().mapSettings().destinationCrs()
        with suppress(QgsCsException):
            centre = QgsCoordinateTransform(pick.crs, crs, QgsProject.instance()).transform(pick.place)
            for colour, width in (("white", 6), ("#22252a", 2)):
                marker = QgsVertexMarker(self.canvas())
                marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
                marker.setIconSize(22)
                marker.setPenWidth(width)
                marker.setColor(QColor(colour))
                marker.setCenter(centre)
                self.markers.append(marker)


def _hint() -> str:
    return tr(
        "Click a visible hazard map that Sismo made, or a site or station for which it gave hazard curves, an H/V "
        "ratio, a spectral ratio or record measures."
    )
