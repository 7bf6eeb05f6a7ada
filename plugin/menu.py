"""The Sismo entry of the Plugins menu: examples, and the graphical models in the designer."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QMenu

from ..core.language import tr
from ..processing.framework import compat
from ..processing.framework.manual import help_url
from ..processing.provider import ICON
from . import examples
from .printing import print_active_layer
from .showing import add_geography, show_example


def add_menu(iface: Any) -> QMenu:
    menu = QMenu("Sismo", iface.pluginMenu())
    menu.setIcon(QIcon(ICON))
    shown = menu.addMenu(tr("Examples"))
    for example in examples.examples():
        shown.addAction(example.label, partial(show_example, iface, example))
    shown.addSeparator()
    shown.addAction(
        tr("Open the examples folder"), lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(str(examples.FOLDER)))
    )
    menu.addAction(tr("Print layout of the active layer"), partial(print_active_layer, iface))
    menu.addAction(tr("Add towns and coasts to the active layer"), partial(add_geography, iface))
    models = menu.addMenu(tr("Edit a copy of a model"))
    for algorithm in QgsApplication.processingRegistry().providerById("sismo").algorithms():
        if algorithm.groupId() == "models":
            models.addAction(algorithm.displayName(), partial(_edit, iface, algorithm.id()))
    menu.addAction(tr("Manual"), lambda: QDesktopServices.openUrl(QUrl(help_url())))
    iface.pluginMenu().addMenu(menu)
    return menu


def _edit(iface: Any, algorithm_id: str) -> None:
    """QGIS offers “Edit Model” only for its own provider, where the designer saves this copy."""
    registry = QgsApplication.processingRegistry()
    shipped, copy = registry.algorithmById(algorithm_id), QgsProcessingModelAlgorithm()
    copy.loadVariant(shipped.toVariant())
    copy.setName(shipped.displayName())
    for child in map(copy.childAlgorithm, copy.childAlgorithms()):  # the canvas shows the outputs' names
        child.setModelOutputs({output.description(): output for output in child.modelOutputs().values()})
    copy.updateDestinationParameters()
    designer = compat.model_designer(copy, iface.mainWindow(), registry.providerById("model").refreshAlgorithms)
    if designer is not None:
        designer.show()
        return
    path = examples.FOLDER.parent / "processing" / "models" / f"{shipped.name()}.model3"
    message = tr("Open {file} in Processing → Model Designer, and save it under another name.").format(file=path)
    iface.messageBar().pushWarning("Sismo", message)
