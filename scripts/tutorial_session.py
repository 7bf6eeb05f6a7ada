"""The steps of docs/tutorial.md, through the real dialogs. scripts/tutorial_pictures runs this inside the desktop.

It prints what each report says, to compare with the tutorial's figures.
"""

from __future__ import annotations

import faulthandler
import html
import os
import re
import shutil
import sys
import traceback
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayoutExporter,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QEventLoop, QPoint, QSize, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar

FOLDER = Path(os.environ["SISMO_PICTURES"])
IFACE, PROJECT = qgis.utils.iface, QgsProject.instance()
WINDOW, CANVAS = IFACE.mainWindow(), IFACE.mapCanvas()
LOADED: list[Any] = []


def wait(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def shoot(widget: Any, name: str) -> None:
    wait(500)
    IFACE.messageBar().clearWidgets()
    CANVAS.waitWhileRendering()
    wait(300)
    widget.grab().save(str(FOLDER / f"tutorial_{name}.png"))


def start_job(height: int) -> None:
    IFACE.newProject(False)
    LOADED.clear()
    WINDOW.resize(1100, height)


def drag_in(file: str) -> Any:
    return IFACE.addVectorLayer(str(Path("examples", file).resolve()), Path(file).stem, "ogr")


def output(name: str) -> Any:
    """The layer that an output of this name last gave."""
    from sismo.processing.outputs.origin import origin_of

    return next(layer for layer in reversed(LOADED) if (origin := origin_of(layer)) and origin.output == name)


def run(algorithm: str, picture: str = "", **given: Any) -> dict[str, Any]:
    """Fills in what the tutorial says to, and leaves the rest as the dialog proposes."""
    import processing

    dialog = processing.createAlgorithmDialog(f"sismo:{algorithm}")
    dialog.resize(860, 640)
    dialog.show()
    for name, value in given.items():
        dialog.mainWidget().wrappers[name].setParameterValue(value, QgsProcessingContext())
    if picture:
        shoot(dialog, picture)
    dialog.runButton().click()
    while not dialog.runButton().isEnabled():
        wait(100)
    results: dict[str, Any] = dialog.results()
    dialog.close()
    wait(300)
    for name in (name for name in results if name.endswith("REPORT")):
        page = Path(results[name]).read_text(encoding="utf-8").partition("<h1>")[2].partition("<img")[0]
        print(algorithm, html.unescape(" ".join(re.sub("<.*?>", " ", page).split()))[:1500], "\n")
    return results


def choose_in_menu(english: str) -> None:
    from sismo.core.language import tr

    next(each for each in qgis.utils.plugins["sismo"].menu.actions() if each.text() == tr(english)).trigger()


def show(layer: Any) -> None:
    IFACE.setActiveLayer(layer)
    choose_in_menu("Add towns and coasts to the active layer")
    clear_the_window()
    wait(200)
    IFACE.zoomToActiveLayer()


def click_for_curves(longitude: float, latitude: float, picture: str) -> None:
    choose_in_menu("Show curves at a place")
    tool = CANVAS.mapTool()
    wait(300)
    IFACE.zoomToActiveLayer()
    wait(300)
    to_map = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), PROJECT.crs(), PROJECT)
    pixel = CANVAS.getCoordinateTransform().transform(to_map.transform(longitude, latitude))
    QTest.mouseClick(CANVAS.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(pixel.x()), round(pixel.y())))
    while tool.task:
        wait(100)
    print(tool.dock.text.toPlainText(), "\n")
    shoot(WINDOW, picture)
    tool.dock.close()


def draw_square(layer: Any, name: str) -> None:
    """For the README: the middle of the canvas's map, without the window."""
    settings = QgsMapSettings(CANVAS.mapSettings())
    extent = settings.layerExtentToOutputExtent(layer, layer.extent())
    side = 0.95 * min(extent.width(), extent.height())
    settings.setOutputSize(QSize(540, 540))
    settings.setExtent(QgsRectangle.fromCenterAndSize(extent.center(), side, side))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(str(FOLDER / f"readme_{name}.png"))


def print_layout() -> None:
    choose_in_menu("Print layout of the active layer")
    (designer,) = IFACE.openLayoutDesigners()
    QgsLayoutExporter(designer.layout()).renderPageToImage(0, dpi=86).save(str(FOLDER / "tutorial_layout.png"))
    designer.close()


def city_map() -> None:
    start_job(660)
    hills, readings = drag_in("mexico_city_2007/control_points.csv"), drag_in("mexico_city_2007/readings.csv")
    run("completenetwork", INPUT=readings)
    network = output("OUTPUT")
    results = run("shakingmap", "dialog", INPUT=network, CONTROL_POINTS=hills)
    PROJECT.layerTreeRoot().findLayer(network.id()).setItemVisibilityChecked(False)
    shutil.copy(results["REPORT"], FOLDER / "report.html")
    show(output("OUTPUT"))
    shoot(WINDOW, "city")
    draw_square(output("OUTPUT"), "shaking")


def event_map() -> None:
    start_job(660)
    run("eventmap", INPUT="examples/synthetic_event/event/event.xml")
    show(output("OUTPUT"))
    shoot(WINDOW, "event")
    print("Styles:", output("OUTPUT").styleManager().styles(), "\n")


def hazard_map() -> None:
    start_job(880)
    run("hazardmap", ZONES=drag_in("granada_hazard/zones_illustrative.geojson"), GMPE="akkar2014")
    show(output("OUTPUT"))
    click_for_curves(-3.6, 37.18, "hazard")
    draw_square(output("OUTPUT"), "hazard")
    print_layout()


def noise_survey() -> None:
    start_job(880)
    run("noisetoperiodmap", INPUT="examples/synthetic_noise/records", STATIONS=drag_in("synthetic_noise/points.csv"))
    show(output("OUTPUT_PERIOD"))
    click_for_curves(-96.71884, 17.05862, "noise")
    draw_square(output("OUTPUT_PERIOD"), "microzonation")


def clear_the_window() -> None:
    """Only the Layers panel stays, so that the map has room in a small picture."""
    for bar in WINDOW.findChildren(QToolBar):
        if bar.parent() is WINDOW:
            bar.hide()
    for dock in WINDOW.findChildren(QDockWidget):
        dock.setVisible(dock.objectName() == "Layers")
    WINDOW.statusBar().hide()
    WINDOW.resizeDocks([WINDOW.findChild(QDockWidget, "Layers")], [290], Qt.Orientation.Horizontal)


def main() -> None:
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, encoding="utf-8")  # QGIS takes them for its console
    PROJECT.layersAdded.connect(LOADED.extend)
    faulthandler.dump_traceback_later(600, exit=True)
    try:
        for job in (city_map, event_map, hazard_map, noise_survey):
            job()
    except Exception:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)  # no question about saving the project


QTimer.singleShot(500, main)
