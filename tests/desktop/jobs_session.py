"""A newcomer's four jobs, through the dialogs, with only what each requires."""

import os
import sys

import qgis.utils
from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsCoordinateTransform
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest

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

NOTICES = []


def result(algorithm):
    from sismo.processing.outputs.origin import origin_of

    origins = ((origin_of(layer), layer) for layer in PROJECT.mapLayers().values())
    return next(layer for made, layer in origins if made and (made.algorithm, made.output) == (algorithm, "OUTPUT"))


def value_at(raster, longitude, latitude):
    return raster.dataProvider().sample(in_crs(raster.crs(), longitude, latitude), 1)[0]


def in_crs(crs, longitude, latitude):
    return QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), crs, PROJECT).transform(
        longitude, latitude
    )


def click(layer, longitude, latitude, name):
    """With the mouse. Returns what the dock shows, and exports all that it offers."""
    places, canvas = qgis.utils.plugins["sismo"].places, IFACE.mapCanvas()
    if not places.action.isChecked():
        places.action.trigger()
    shoot(IFACE.mainWindow(), name)
    IFACE.setActiveLayer(layer)
    IFACE.zoomToActiveLayer()
    wait(300)
    pixel = canvas.getCoordinateTransform().transform(
        in_crs(canvas.mapSettings().destinationCrs(), longitude, latitude)
    )
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(pixel.x()), round(pixel.y())))
    wait_until(lambda: places.tool.task is None)
    dock = places.tool.dock
    for index, action in enumerate(dock.export.menu().actions()):
        dock.ask_path = lambda _, formats, index=index: FOLDER / f"{name}{index}.{formats[0]}"
        action.trigger()
    return {"title": dock.card.title, "drawn": dock.isVisible() and not dock.picture.pixmap.isNull()}


def city_map(examples):
    """Nothing is typed: each dialog takes the active layer, and proposes its measure."""
    IFACE.addVectorLayer(str(examples / "mexico_city_2007" / "readings.csv"), "readings", "ogr")
    run_in_dialog("completenetwork")
    IFACE.setActiveLayer(result("sismo:completenetwork"))
    run_in_dialog("shakingmap")
    shaking, panel = result("sismo:shakingmap"), IFACE.layerTreeView()
    has_legend = panel.isExpanded(panel.node2index(PROJECT.layerTreeRoot().findLayer(shaking.id())))
    return {"at_AL01": value_at(shaking, -99.1453, 19.4356), "has_legend": has_legend}


def event_map(examples):
    run_in_dialog("eventmap", {"INPUT": str(examples / "synthetic_event" / "event" / "event.xml")})
    return {}


def hazard_map(examples):
    zones = IFACE.addVectorLayer(str(examples / "granada_hazard" / "zones_illustrative.geojson"), "", "ogr")
    run_in_dialog("hazardmap", {"ZONES": zones})
    hazard = result("sismo:hazardmap")
    return {"click": click(hazard, -3.6, 37.18, "curve"), "at_granada": value_at(hazard, -3.6, 37.18)}


def noise_survey(examples):
    survey = examples / "synthetic_noise"
    run_in_dialog("hvratio", {"INPUT": str(survey / "records"), "STATIONS": str(survey / "points.csv")})
    sites = result("sismo:hvratio")
    run_in_dialog("amplificationmap", {"INPUT": sites})
    periods_s = {site["code"]: site["peak_period_s"] for site in sites.getFeatures()}
    return {"click": click(sites, -96.71884, 17.05862, "ratio"), "periods_s": periods_s}


def bad_input(examples):
    """A model of deep earthquakes for shallow zones."""
    zones = str(examples / "granada_hazard" / "zones_illustrative.geojson")
    run_in_dialog("hazardmap", {"ZONES": zones, "GMPE": "garcia2005", "CELL_SIZE_M": 40000})
    return {}


def outcome(job, examples):
    NOTICES.clear()
    earlier = len(reports())
    seen = job(examples)
    shoot(IFACE.mainWindow(), job.__name__)
    alarming = Qgis.MessageLevel.Warning, Qgis.MessageLevel.Critical
    bar = [item for item in IFACE.messageBar().items() if item.level() in alarming]
    seen |= {"layers": layers(), "groups": groups(), "reports": reports()[earlier:]}
    seen["warnings"] = [warning for notice in NOTICES for warning in notice.warnings]
    seen["bar"] = [[item.level() == Qgis.MessageLevel.Critical, item.duration(), item.text()] for item in bar]
    new_project()
    return seen


def session():
    examples = install() / "examples"
    from sismo.processing.outputs import notices

    notices.NOTICES.posted.connect(NOTICES.append)
    new_project()
    return {job.__name__: outcome(job, examples) for job in (city_map, event_map, hazard_map, noise_survey, bad_input)}


start(session)
