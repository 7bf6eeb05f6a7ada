"""What lies under a click: Sismo's stations within a few pixels, and then its hazard maps from the top down."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsMapSettings,
    QgsPointXY,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)

from ..core.errors import InputError, Progress
from ..core.language import tr
from ..processing.cards.card import Card
from ..processing.cards.keeping import Surroundings
from ..processing.framework import compat
from ..processing.framework.crs import Crs, wgs84
from ..processing.hazard.place_cards import cell_card, site_card
from ..processing.outputs.origin import Origin, file_of, origin_of
from ..processing.records.record_cards import record_card
from ..processing.site.station_cards import hv_card, ratio_card

REACH_PIXELS = 9
_MAPS = ("sismo:hazardmap", "sismo:hazardjob")
#: The answer of each algorithm's places, and the field by which it knows a point.
_STATIONS = {
    "sismo:hazardcurves": (site_card, "id"),
    "sismo:hvratio": (hv_card, "code"),
    "sismo:spectralratio": (ratio_card, "code"),
    "sismo:recordmeasures": (record_card, "id"),
}


@dataclass(frozen=True)
class Pick:
    label: str
    origin: Origin
    place: QgsPointXY  # of the station, or of the cell's centre
    crs: Crs
    #: It touches no layer, so it can run on any thread.
    answer: Callable[[Progress], Card]


def picks_at(point: QgsPointXY, view: QgsMapSettings, project: QgsProject) -> list[Pick]:
    """`point` is in the CRS of `view`. The first is the one to show."""
    click = _Click(point, view, project)
    drawn = [layer for layer in view.layers() if layer.isInScaleRange(view.scale())]
    nodes = project.layerTreeRoot().findLayers()
    tables = [node.layer() for node in nodes if node.isVisible() and node.layer() and not node.layer().isSpatial()]
    stations: dict[tuple[str, str], tuple[float, Pick]] = {}
    cells: list[tuple[bool, Pick]] = []
    for layer in (*drawn, *tables):
        origin = origin_of(layer) if layer.isValid() else None
        if origin is None or not {"kept", "kept_in_session"} & set(origin.details):
            continue
        with suppress(QgsCsException):  # the click is beyond the layer's CRS
            if origin.algorithm in _MAPS and isinstance(layer, QgsRasterLayer):
                cells += click.cell(layer, origin)
            elif origin.algorithm in _STATIONS and isinstance(layer, QgsVectorLayer):
                for code, pixels, pick in click.stations(layer, origin):
                    stations.setdefault((origin.run, code), (round(pixels), pick))
    # A cell without a value is transparent, and the map under it is the one that was seen.
    return [pick for found in (stations.values(), cells) for _, pick in sorted(found, key=lambda each: each[0])]


@dataclass(frozen=True)
class _Click:
    point: QgsPointXY
    view: QgsMapSettings
    project: QgsProject

    def cell(self, layer: QgsRasterLayer, origin: Origin) -> Iterator[tuple[bool, Pick]]:
        """The one under the click, if any, and whether it is empty."""
        point, extent, (path, _) = self._to(layer.crs()).transform(self.point), layer.extent(), file_of(layer)
        width, height = extent.width() / layer.width(), extent.height() / layer.height()
        east = point.x() - extent.xMinimum()
        east = east % 360 if layer.crs().isGeographic() else east  # a map may run on past 180°
        row, column = (extent.yMaximum() - point.y()) // height, east // width
        if path and 0 <= row < layer.height() and 0 <= column < layer.width():
            centre = QgsPointXY(extent.xMinimum() + (column + 0.5) * width, extent.yMaximum() - (row + 0.5) * height)
            crs_wkt, transforms = layer.dataProvider().crs().toWkt(compat.WKT_FOR_GDAL), self.project.transformContext()
            answer = partial(cell_card, origin, path, crs_wkt, (int(row), int(column)), transforms, self._around(layer))
            is_empty = math.isnan(layer.dataProvider().sample(centre, 1)[0])
            yield is_empty, Pick(layer.name(), origin, centre, layer.crs(), answer)

    def stations(self, layer: QgsVectorLayer, origin: Origin) -> Iterator[tuple[str, float, Pick]]:
        """Those in reach, with their codes and their distances in pixels."""
        card, field = _STATIONS[origin.algorithm]
        crs = layer.crs() if layer.isSpatial() else wgs84()
        to_view = QgsCoordinateTransform(crs, self.view.destinationCrs(), self.project)
        for code, place in self._points(layer, field) if layer.isSpatial() else _marked(origin):
            with suppress(QgsCsException):
                if (
                    pixels := to_view.transform(place).distance(self.point) / self.view.mapUnitsPerPixel()
                ) <= REACH_PIXELS:
                    answer = partial(_station_card, card, origin, code, self._around(layer))
                    yield code, pixels, Pick(f"{code} · {layer.name()}", origin, place, crs, answer)

    def _points(self, layer: QgsVectorLayer, field: str) -> Iterator[tuple[str, QgsPointXY]]:
        reach, (x, y) = REACH_PIXELS * self.view.mapUnitsPerPixel(), (self.point.x(), self.point.y())
        box = self._to(layer.crs()).transformBoundingBox(QgsRectangle(x - reach, y - reach, x + reach, y + reach))
        index = layer.fields().lookupField(field)
        index = layer.fields().lookupField("code") if index < 0 else index
        for feature in layer.getFeatures(QgsFeatureRequest(box)):
            yield "" if index < 0 else str(feature[index]), feature.geometry().centroid().asPoint()

    def _to(self, crs: Crs) -> QgsCoordinateTransform:
        return QgsCoordinateTransform(self.view.destinationCrs(), crs, self.project)

    def _around(self, layer: QgsMapLayer) -> Surroundings:
        files = [file_of(each)[0] for each in self.project.mapLayers().values()]
        files.append(Path(self.project.absoluteFilePath()) if self.project.fileName() else None)
        own, _ = file_of(layer)
        return Surroundings(own.parent if own else None, list(filter(None, files)))


def _marked(origin: Origin) -> Iterator[tuple[str, QgsPointXY]]:
    return ((code, QgsPointXY(x, y)) for code, x, y in origin.details.get("places", ()))


def _station_card(
    card: Callable[..., Card], origin: Origin, code: str, around: Surroundings, progress: Progress
) -> Card:
    try:
        return card(origin, code, around, progress)
    except KeyError as error:
        if error.args != (code,):
            raise
        raise InputError(
            tr("The run that made this layer has no result for “{code}”. Was the point added or renamed?").format(
                code=code
            )
        ) from None
