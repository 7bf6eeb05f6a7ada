"""QGIS's three real dialogs, in this process."""

from contextlib import contextmanager

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProject, QgsVectorLayer
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QComboBox

from sismo.core.language import set_language


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"sismo:{name}")


def all_algorithms():
    return QgsApplication.processingRegistry().providerById("sismo").algorithms()


@contextmanager
def language(code):
    provider = QgsApplication.processingRegistry().providerById("sismo")
    try:
        set_language(code)
        provider.refreshAlgorithms()
        yield
    finally:
        set_language("en")
        provider.refreshAlgorithms()


@contextmanager
def in_project(*layers):
    layers = [
        each if isinstance(each, QgsVectorLayer) or hasattr(each, "bandCount") else QgsVectorLayer(str(each), each.stem)
        for each in layers
    ]
    QgsProject.instance().addMapLayers(layers)
    try:
        yield layers
    finally:
        QgsProject.instance().removeMapLayers([layer.id() for layer in layers])


@contextmanager
def _closed_after(dialog):
    try:
        yield dialog
    finally:
        sip.delete(dialog)


@contextmanager
def toolbox_dialog(source):
    """The widgets' wrappers, by parameter."""
    from processing.gui.AlgorithmDialog import AlgorithmDialog

    with _closed_after(AlgorithmDialog(algorithm(source) if isinstance(source, str) else source)) as dialog:
        yield dialog.mainWidget().wrappers


@contextmanager
def batch_dialog(source):
    """The wrappers of the first row."""
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    with _closed_after(BatchAlgorithmDialog(algorithm(source) if isinstance(source, str) else source)) as dialog:
        yield {each.parameterDefinition().name(): each for each in dialog.mainWidget().wrappers[0] if each}


@contextmanager
def designer_dialog(name):
    """The dialog of a new step, and the model that it is for."""
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    model = QgsProcessingModelAlgorithm("mine", "mine")
    with _closed_after(ModelerParametersDialog(algorithm(name), model)) as dialog:
        yield dialog, model


def entries(box):
    return [box.itemText(row) for row in range(box.count())]


def box_with(widget, option):
    return next(box for box in widget.findChildren(QComboBox) if box.findData(option) >= 0)
