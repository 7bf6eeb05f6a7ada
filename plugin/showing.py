"""Putting an example on the canvas, and the offline geography around any result."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProcessingException,
    QgsProject,
)
from qgis.PyQt.QtCore import Qt

from ..core.errors import InputError
from ..core.language import tr
from ..processing.framework import compat
from ..processing.geography.layers import geography_layers
from ..processing.outputs.loading import covers
from .examples import TEMPORARY, Example, Setup
from .messages import list_report, report_button


def show_example(iface: Any, example: Example) -> None:
    """Its inputs, results and geography go in one group, and its report in the Results Viewer."""
    project = QgsProject.instance()
    before = set(project.mapLayers())
    QgsApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        setup = example.prepare()
        reports = _run(setup)
    except QgsProcessingException as error:
        iface.messageBar().pushCritical("Sismo", str(error))
        return
    finally:
        QgsApplication.restoreOverrideCursor()
    nodes = (node for node in project.layerTreeRoot().findLayers() if node.layerId() not in before)
    node = next(node for node in nodes if node.layer().isSpatial() and covers(node.layer()))
    result, group = node.layer(), node.parent()
    group.setName(example.label)
    _add_inputs(project, group, setup, group.children().index(node))
    iface.setActiveLayer(result)
    if not before:
        iface.mapCanvas().setDestinationCrs(result.crs())
        QgsApplication.processEvents()  # QGIS would take the CRS of the first layer loaded, and does so later
        project.setCrs(result.crs())
    add_geography(iface)
    iface.zoomToActiveLayer()
    for report in reports:
        list_report(example.label, report)
    message = iface.messageBar().createMessage(example.label, example.note)
    message.layout().addWidget(report_button(reports[-1]))
    iface.messageBar().pushItem(message)


def add_geography(iface: Any) -> None:
    """Towns and limits go just above the active layer, and sea and land below its group."""
    project, layer = QgsProject.instance(), iface.activeLayer()
    if layer is None or not layer.isSpatial() or not layer.crs().isValid() or layer.extent().isEmpty():
        iface.messageBar().pushInfo("Sismo", tr("Select a map in the Layers panel first."))
        return
    try:
        geography = geography_layers(project, layer.extent(), layer.crs())
    except InputError as error:
        iface.messageBar().pushCritical("Sismo", str(error))
        return
    node = project.layerTreeRoot().findLayer(layer.id())
    group, is_sheet = node.parent(), covers(layer)
    over = [*geography.over, *(geography.veil if is_sheet else [])]
    _add_group(project, group, group.children().index(node) + (not is_sheet), tr("Towns and coasts"), over)
    _add_group(project, group, -1, tr("Sea and land"), geography.under)
    iface.setActiveLayer(layer)


def _run(setup: Setup) -> list[str]:
    """Returns the reports, the last step's last."""
    import processing

    algorithm = QgsApplication.processingRegistry().algorithmById(f"sismo:{setup.algorithm}")
    outputs = algorithm.destinationParameterDefinitions()
    wanted = [each.name() for each in outputs if each.createByDefault() or not each.flags() & compat.FLAG_OPTIONAL]
    results = processing.runAndLoadResults(algorithm.id(), setup.given | dict.fromkeys(wanted, TEMPORARY))
    return [results[name] for name in reversed(wanted) if name.endswith("REPORT")]


def _add_inputs(project: QgsProject, parent: QgsLayerTreeGroup, setup: Setup, index: int) -> None:
    group = _add_group(project, parent, index, tr("Inputs"), [*setup.shown, *setup.hidden])
    for layer in setup.hidden:
        group.findLayer(layer.id()).setItemVisibilityChecked(False)


def _add_group(
    project: QgsProject, parent: QgsLayerTreeGroup, index: int, name: str, layers: Iterable[QgsMapLayer]
) -> QgsLayerTreeGroup:
    """Folded, so that the result's legend stays in view."""
    group = parent.insertGroup(index, name)
    for layer in layers:
        group.addLayer(project.addMapLayer(layer, False)).setExpanded(False)
    group.setExpanded(False)
    return group
