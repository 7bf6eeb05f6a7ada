"""The project's layers that show a file which a run replaces."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsDataProvider,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread

from ...core.errors import InputError
from ...core.files.staging import same_file
from ...core.geometry.tiles import Band
from ...core.language import tr
from ..layouts.captions import bands_of
from .containers import layer_names
from .destinations import Destination
from .loading import Style
from .origin import origin_of


def check_not_edited(name: str, destination: Destination, context: QgsProcessingContext) -> None:
    """Edits that were saved afterwards would change or delete whichever new features had the same ids."""
    for layer in _showing(destination, context):
        if isinstance(layer, QgsVectorLayer) and layer.isEditable():
            raise InputError(
                tr(
                    "{name} would replace “{layer}”, which is being edited. Stop editing, or choose another name."
                ).format(name=name, layer=layer.name())
            )


def reopen(destination: Destination, context: QgsProcessingContext) -> None:
    """Otherwise a layer shows the new values under its old headings, and keeps its old count, extent and CRS."""
    for layer in _showing(destination, context):
        if layer.thread() == QThread.currentThread():  # not so in a model that runs in the background
            layer.setDataSource(layer.source(), layer.name(), layer.providerType(), QgsDataProvider.ProviderOptions())
            layer.reload()
            layer.triggerRepaint()


class Shown(NamedTuple):
    """A layer of a raster that Sismo made, before a run replaces its file."""

    layer_id: str
    title: str
    bands: list[Band]


def shown_rasters(destination: Destination, context: QgsProcessingContext) -> list[Shown]:
    rasters = (layer for layer in _showing(destination, context) if isinstance(layer, QgsRasterLayer))
    return [Shown(layer.id(), origin.title, bands_of(layer)) for layer in rasters if (origin := origin_of(layer))]


def restyle(shown: Shown, title: str, style: Style | None, context: QgsProcessingContext) -> None:
    """A legend in g must not stay over values in cm/s. With the same bands, the user's style stays."""
    layer = context.project().mapLayer(shown.layer_id)
    if layer is None or style is None or layer.thread() != QThread.currentThread() or bands_of(layer) == shown.bands:
        return
    style(layer)
    if layer.name() == shown.title:
        layer.setName(title)


def _showing(destination: Destination, context: QgsProcessingContext) -> list[QgsMapLayer]:
    layers = context.project().mapLayers().values() if context.project() else ()
    return [layer for layer in layers if layer.isValid() and _shows(layer, destination)]


def _shows(layer: QgsMapLayer, destination: Destination) -> bool:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    with suppress(OSError, ValueError):  # a source that is no path at all
        if parts.get("path") and same_file(Path(parts["path"]), destination.path):
            if not destination.shared:
                return True
            shown = parts.get("layerName") or next(iter(layer_names(destination.path)[parts.get("layerId") or 0 :]), "")
            return layer.providerType() != "gdal" and shown.lower() == destination.layer.lower()
    return False
