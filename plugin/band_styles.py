"""Gives a raster that is opened from its file the styles of its other bands."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsProject
from qgis.PyQt.QtCore import QObject, QTimer

from ..processing.outputs.raster_styles import restore_named_styles


class BandStyles(QObject):
    """The desktop reads a layer's ``.qml`` only after adding the layer, so the work waits for the event loop."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: list[str] = []
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._restore)
        QgsProject.instance().layerWasAdded.connect(self._note)

    def remove(self) -> None:
        QgsProject.instance().layerWasAdded.disconnect(self._note)
        self._timer.stop()

    def _note(self, layer: QgsMapLayer) -> None:
        self._waiting.append(layer.id())
        self._timer.start(0)

    def _restore(self) -> None:
        while self._waiting:
            if (layer := QgsProject.instance().mapLayer(self._waiting.pop())) is not None:
                restore_named_styles(layer)
