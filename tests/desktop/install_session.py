"""From installing the ZIP, through the menu, every dialog and the batch mode, to unloading."""

import os
import sys

import qgis.utils
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeatureSourceDefinition
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QObject
from qgis.PyQt.QtWidgets import QApplication

sys.path.append(os.environ["SISMO_DESKTOP_SCRIPTS"])
from session import (
    FOLDER,
    IFACE,
    PROJECT,
    groups,
    install,
    layers,
    new_project,
    reports,
    run_in_dialog,
    shoot,
    start,
    wait,
    wait_until,
)


def entry(text):
    (action,) = [each for each in qgis.utils.plugins["sismo"].menu.actions() if each.text() == text]
    return action


def show_the_examples():
    seen = []
    for index, action in enumerate(entry("Examples").menu().actions()[:-2]):
        earlier = len(reports())
        action.trigger()
        shoot(IFACE.mainWindow(), f"example{index}")
        (group,) = PROJECT.layerTreeRoot().findGroups()
        seen.append(
            {
                "active": IFACE.activeLayer().name(),
                "layers": layers(),
                "parts": {part.name(): len(part.children()) for part in group.findGroups()},
                "reports": len(reports()) - earlier,
                "messages": len(IFACE.messageBar().items()),
            }
        )
        if index == 0:
            entry("Print layout of the active layer").trigger()
            (designer,) = IFACE.openLayoutDesigners()
            shoot(designer.window(), "layout")
            seen[0]["layout"] = designer.masterLayout().name()
            designer.close()
        new_project()
    return {"examples": seen}


def edit_a_model():
    entry("Edit a copy of a model").menu().actions()[0].trigger()
    (designer,) = [each for each in QApplication.topLevelWidgets() if type(each).__name__ == "ModelerDialog"]
    shoot(designer, "designer")
    steps = len(designer.model().childAlgorithms())
    designer.setDirty(False)
    designer.close()
    return {"designer_steps": steps}


def open_every_dialog():
    import processing

    algorithms = QgsApplication.processingRegistry().providerById("sismo").algorithms()
    for algorithm in algorithms:
        dialog = processing.createAlgorithmDialog(algorithm.id())
        shoot(dialog, f"dialog_{algorithm.name()}")
        dialog.close()
    return {"dialogs": len(algorithms)}


def use_the_dialogs(examples):
    folder = examples / "mexico_city_2007"
    readings = IFACE.addVectorLayer(str(folder / "readings.csv"), "readings", "ogr")
    run_in_dialog("completenetwork", {"INPUT": readings, "FIELD": "pga_gal"})
    network = PROJECT.layerTreeRoot().findLayers()[0].layer()
    network.setSubsetString("zone = 'lake'")
    network.selectByIds([feature.id() for feature in network.getFeatures()][:20])
    run_in_dialog("shakingmap", {"INPUT": QgsProcessingFeatureSourceDefinition(network.id(), True), "FIELD": "pga_gal"})
    seen = {
        "layers": layers(),
        "mapped": PROJECT.layerTreeRoot().findGroups()[0].findLayers()[0].layer().featureCount(),
    }
    long_job = {"ZONES": str(folder.parent / "granada_hazard" / "zones_illustrative.geojson"), "GMPE": "akkar2014"}
    seen["cancel_s"] = run_in_dialog("hazardmap", long_job | {"CELL_SIZE_M": 250}, cancel=True)
    seen["cancel_left"] = len(layers()) - len(seen["layers"])
    new_project()
    run_in_dialog(
        "cataloguetohazard",
        {
            "INPUT": str(examples / "synthetic_catalogue" / "catalogue.csv"),
            "ZONES": str(examples / "synthetic_catalogue" / "zones.geojson"),
            "GMPE": "akkar2014",
            "CELL_SIZE_M": 5000,
        },
    )
    shoot(IFACE.mainWindow(), "model")
    return seen | {"model_layers": layers(), "model_groups": groups()}


def use_batch_mode():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    algorithm = QgsApplication.processingRegistry().createAlgorithmById("sismo:codespectrum")
    dialog = BatchAlgorithmDialog(algorithm, IFACE.mainWindow())
    panel = dialog.mainWidget()
    while panel.batchRowCount() < 2:
        panel.addRow()
    for row in range(2):
        for wrapper in filter(None, panel.wrappers[row]):
            if wrapper.parameterDefinition().name() == "ACCELERATION_G":
                wrapper.setParameterValue(0.1 * (row + 1), QgsProcessingContext())
        panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"]).setValue(
            str(FOLDER / f"batch{row}.csv")
        )
    shoot(dialog, "batch")
    dialog.runAlgorithm()
    wait_until(dialog.runButton().isEnabled)  # later versions run the rows in the background
    dialog.close()
    return {}


def unload():
    """With the map tool in hand, and its dock open."""
    qgis.utils.plugins["sismo"].places.action.trigger()
    before = sismos_widgets()
    qgis.utils.unloadPlugin("sismo")
    wait(100)
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    left = sismos_widgets() + [name for name in sys.modules if name.startswith("sismo")]
    left += [each.id() for each in QgsApplication.processingRegistry().providers() if each.id() == "sismo"]
    return {"before": before, "left": left}


def sismos_widgets():
    names = [each.objectName() for each in IFACE.mainWindow().findChildren(QObject)]
    names += [action.text() for action in IFACE.pluginMenu().actions()]
    tool = type(IFACE.mapCanvas().mapTool())
    return sorted(name for name in [*names, tool.__module__] if name.lower().startswith("sismo"))


def session():
    folder = install()
    new_project()
    seen = show_the_examples() | edit_a_model() | open_every_dialog()
    return seen | use_the_dialogs(folder / "examples") | use_batch_mode() | unload() | {"folder": str(folder)}


start(session)
