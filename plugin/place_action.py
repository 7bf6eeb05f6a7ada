"""The button and menu entry of the map tool. The tool and its dock are built when they are first wanted."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QMenu

from ..core.language import tr

_ICON = Path(__file__).parents[1] / "icons" / "place.svg"


class PlaceAction:
    def __init__(self, iface: Any, menu: QMenu) -> None:
        self._iface = iface
        self.tool: Any = None
        self.action = QAction(QIcon(str(_ICON)), tr("Show curves at a place"), iface.mainWindow())
        self.action.setObjectName("SismoPlaceAction")
        self.action.setToolTip(
            tr("Sismo: click a hazard map for its curves and spectrum, or a station for its H/V curve or traces")
        )
        self.action.setCheckable(True)
        self.action.triggered.connect(self._switch)
        first = menu.actions()[0]
        menu.insertAction(first, self.action)
        menu.insertSeparator(first)
        iface.addToolBarIcon(self.action)

    def remove(self) -> None:
        self.action.triggered.disconnect(self._switch)
        if self.tool is not None:
            self.tool.remove()
            self.tool = None
        self._iface.removeToolBarIcon(self.action)
        self.action.setParent(None)
        self.action.deleteLater()

    def _switch(self, is_on: bool) -> None:
        if self.tool is None:
            from .place_tool import PlaceTool

            self.tool = PlaceTool(self._iface)
            self.tool.setAction(self.action)
        if is_on:
            self._iface.mapCanvas().setMapTool(self.tool)
        else:
            self._iface.mapCanvas().unsetMapTool(self.tool)
