"""Clicks without a desktop: what the map tool would find, and its answer."""

from pathlib import Path

import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsMapLayer,
    QgsMapSettings,
    QgsProcessingUtils,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from sismo.core.errors import ignore
from sismo.plugin.picking import picks_at
from sismo.processing.cards.card import save_table
from sismo.tests.qgis_support import rows


class Canvas:
    """In Web Mercator, at 100 m to the pixel."""

    def __init__(self, folder):
        self.project, self.layers, self._folder = QgsProject.instance(), [], folder

    def add(self, source):
        kind = QgsRasterLayer if str(source).endswith(".tif") else QgsVectorLayer
        layer = source if isinstance(source, QgsMapLayer) else kind(str(source), "layer")
        self.layers.insert(0, self.project.addMapLayer(layer))
        return layer

    def picks(self, longitude, latitude):
        view, crs = QgsMapSettings(), QgsCoordinateReferenceSystem("EPSG:3857")
        to_view = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), crs, self.project)
        point = to_view.transform(longitude, latitude)
        view.setDestinationCrs(crs)
        view.setOutputSize(QSize(100, 100))
        view.setExtent(QgsRectangle(point.x() - 5e3, point.y() - 5e3, point.x() + 5e3, point.y() + 5e3))
        view.setLayers([layer for layer in self.layers if layer.isSpatial()])
        return picks_at(point, view, self.project)

    def card(self, longitude, latitude):
        return self.picks(longitude, latitude)[0].answer(ignore)

    def exported(self, table):
        """Its rows, read back from the CSV, with numbers as numbers."""
        path = self._folder / "exported.csv"
        save_table(table, path)
        texts = ("id", "code", "statistic", "component", "geometry")
        return [
            {name: cell if name in texts else float(cell or "nan") for name, cell in row.items()} for row in rows(path)
        ]

    def another_day(self):
        self.layers.clear()
        self.project.clear()
        for file in Path(QgsProcessingUtils.tempFolder()).glob("sismo_*.txt"):
            file.unlink()


@pytest.fixture
def canvas(qgis, tmp_path):
    canvas = Canvas(tmp_path)
    yield canvas
    canvas.another_day()
