"""Gives a raster that is opened from its file the styles of its other bands, and has its contours follow them."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsProject, QgsRasterLayer
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSlot

from ..processing.layouts.captions import shown_band
from ..processing.outputs.raster_styles import restore_named_styles
from .following import follow_band


class BandStyles(QObject):
    """The desktop reads a layer's ``.qml`` only after adding the layer, so the work waits for the event loop."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: list[str] = []
        #: The band that each raster last showed, by the layer's id.
        self._bands: dict[str, int] = {}
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._update)
        QgsProject.instance().layerWasAdded.connect(self._note)
        for layer in QgsProject.instance().mapLayers().values():
            self._note(layer)

    def remove(self) -> None:
        QgsProject.instance().layerWasAdded.disconnect(self._note)
        self._timer.stop()
        sip.delete(self)  # which ends the layers' connections to it

    def _note(self, layer: QgsMapLayer) -> None:
        if isinstance(layer, QgsRasterLayer):
            self._waiting.append(layer.id())
            layer.rendererChanged.connect(self._soon)
            layer.styleManager().currentStyleChanged.connect(self._soon)
            self._soon()

    @pyqtSlot()
    def _soon(self) -> None:
        self._timer.start(0)

    def _update(self) -> None:
        project = QgsProject.instance()
        while self._waiting:
            if (layer := project.mapLayer(self._waiting.pop())) is not None:
                restore_named_styles(layer)
                self._bands[layer.id()] = shown_band(layer)
        for layer_id, band in list(self._bands.items()):
            if (layer := project.mapLayer(layer_id)) is None:
                del self._bands[layer_id]
            elif shown_band(layer) != band:  # only then, so that contours which the user ticked stay
                self._bands[layer_id] = shown_band(layer)
                follow_band(layer, project)
