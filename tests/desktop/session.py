"""For scripts that run inside the QGIS desktop program, and write what they saw to $SISMO_DESKTOP_FOLDER."""

import faulthandler
import json
import os
import sys
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer

FOLDER = Path(os.environ["SISMO_DESKTOP_FOLDER"])
IFACE, PROJECT = qgis.utils.iface, QgsProject.instance()


def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(is_done):
    """The seconds that it took."""
    return next(count for count in range(1800) if wait(100) or is_done()) / 10


def shoot(widget, name):
    widget.resize(1200, 900)
    widget.show()
    wait(50 if widget is not IFACE.mainWindow() else 700)
    widget.grab().save(str(FOLDER / f"{name}.png"))


def new_project():
    IFACE.newProject(False)
    IFACE.messageBar().clearWidgets()
    wait(100)


def layers():
    """The name and renderer of those that show, from the top down."""
    shown = [node.layer() for node in PROJECT.layerTreeRoot().findLayers() if node.isVisible()]
    return [[layer.name(), layer.renderer().type()] for layer in shown if layer.isSpatial()]


def groups():
    return [group.name() for group in PROJECT.layerTreeRoot().findGroups()]


def reports():
    """The name and file of each in the Results Viewer."""
    from processing.core.ProcessingResults import resultsList

    return [[each.name, each.filename] for each in resultsList.getResults()]


def run_in_dialog(algorithm, parameters=None, cancel=False):
    """As a user does: the dialog's own button, a background task, and results loaded into the project."""
    import processing

    dialog = processing.createAlgorithmDialog(f"sismo:{algorithm}", parameters or {})
    dialog.show()
    dialog.runButton().click()
    if cancel:
        wait(1000)
        dialog.cancelButton().click()
    seconds = wait_until(dialog.runButton().isEnabled)
    dialog.close()
    return seconds


def install():
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(os.environ["SISMO_ZIP"])
    return Path(sys.modules["sismo"].__file__).parent


def start(session):
    def main():
        faulthandler.enable(2)
        faulthandler.dump_traceback_later(500, exit=True, file=2)
        errors = []
        sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))  # those of slots
        try:
            seen = session()
        except Exception:
            seen, errors = {}, [*errors, traceback.format_exc()]
        (FOLDER / "seen.json").write_text(json.dumps(seen | {"errors": errors}))
        os._exit(0)  # no question about saving the project

    QTimer.singleShot(500, main)
