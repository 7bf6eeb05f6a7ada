"""The menu's entry that prints the active layer, and the check that earlier pages still hold."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProcessingException, QgsProject
from qgis.PyQt.QtCore import Qt, QUrl

from ..core.language import tr
from ..processing.layouts.staleness import mark_stale_layouts


def check_layouts(*_: object) -> None:
    """A model, another project or ``qgis_process`` may have replaced a printed file unseen."""
    mark_stale_layouts(QgsProject.instance())


def print_active_layer(iface: Any) -> None:
    """Opens its layout in the designer."""
    import processing

    layer = iface.activeLayer()
    if layer is None:
        iface.messageBar().pushInfo("Sismo", tr("First choose the map to print in the Layers panel."))
        return
    QgsApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        results = processing.run("sismo:printlayout", {"INPUT": layer, "OUTPUT": "TEMPORARY_OUTPUT"})
    except QgsProcessingException as error:
        iface.messageBar().pushCritical("Sismo", str(error))
        return
    finally:
        QgsApplication.restoreOverrideCursor()
    designer = iface.openLayoutDesigner(QgsProject.instance().layoutManager().layoutByName(results["LAYOUT"]))
    link = f'<a href="{QUrl.fromLocalFile(results["OUTPUT"]).toString()}">{tr("Open the PDF")}</a>'
    designer.messageBar().pushMessage(link, tr("After editing the page, use Layout → Export as PDF."), duration=0)
