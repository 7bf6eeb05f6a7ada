"""The shipped examples: what each is called, which files it loads, and which algorithms it runs."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsVectorLayer

from ..core.language import tr
from ..processing.outputs import styles
from ..processing.outputs.loading import Style

FOLDER = Path(__file__).resolve().parent.parent / "examples"
TEMPORARY = "TEMPORARY_OUTPUT"


class Setup(NamedTuple):
    """The last step of an example, which is run with the outputs that its dialog would make."""

    algorithm: str
    given: dict[str, Any]
    #: Those that the results show again, such as stations, are loaded unticked.
    shown: tuple[QgsVectorLayer, ...] = ()
    hidden: tuple[QgsVectorLayer, ...] = ()


class Example(NamedTuple):
    label: str
    #: What the user must know about it.
    note: str
    prepare: Callable[[], Setup]


def examples() -> list[Example]:
    never = tr("Never use this map for design.")
    return [
        Example(
            tr("Shaking map of Mexico City"),
            tr("Mexico City, 13 April 2007, from seven readings (Hernández Meza 2021)."),
            _city_map,
        ),
        Example(tr("Event map of an invented earthquake"), tr("The earthquake and its readings are invented."), _event),
        Example(tr("Hazard in southern Spain"), f"{tr('The zones are illustrative.')} {never}", _hazard_map),
        Example(tr("Microzonation of Oaxaca"), f"{tr('The peak heights are illustrative.')} {never}", _microzonation),
        Example(tr("Noise survey of an invented basin"), tr("The noise and the basin are invented."), _noise_survey),
    ]


def _city_map() -> Setup:
    import processing

    readings = _table("mexico_city_2007/readings.csv", tr("Readings"))
    hills = _points("mexico_city_2007/control_points.csv", tr("Control points"), "place")
    stations = processing.run("sismo:completenetwork", {"INPUT": readings, "FIELD": "pga_gal", "OUTPUT": TEMPORARY})
    stations["OUTPUT"].setName(tr("Readings and estimates"))
    title = tr("Mexico City, 13 April 2007")
    given = {"INPUT": stations["OUTPUT"], "FIELD": "pga_gal", "CONTROL_POINTS": hills, "TITLE": title}
    return Setup("shakingmap", given, hidden=(stations["OUTPUT"], hills, readings))


def _event() -> Setup:
    hospitals = _points("synthetic_event/hospitals.csv", tr("Invented hospitals"), "name")
    districts = _outlines("synthetic_event/districts.geojson", tr("Invented districts"), "name")
    given = {"INPUT": str(FOLDER / "synthetic_event" / "event"), "TITLE": tr("An invented earthquake of magnitude 6.2")}
    return Setup("eventmap", given, hidden=(hospitals, districts))


def _hazard_map() -> Setup:
    zones = _outlines("granada_hazard/zones_illustrative.geojson", tr("Illustrative source zones"), "id")
    given = {"ZONES": zones, "GMPE": "akkar2014"}
    return Setup("hazardmap", given, hidden=(zones,))


def _microzonation() -> Setup:
    sites = _points("oaxaca_sites/sites.csv", tr("Sites"), "code")
    return Setup("amplificationmap", {"INPUT": sites, "PERIODS": "0.5, 0.2, 1"}, shown=(sites,))


def _noise_survey() -> Setup:
    points = _points("synthetic_noise/points.csv", tr("Survey points"), "code")
    given = {"INPUT": str(FOLDER / "synthetic_noise" / "records"), "STATIONS": points}
    return Setup("noisetoperiodmap", given, hidden=(points,))


def _table(file: str, name: str, options: str = "geomType=none") -> QgsVectorLayer:
    return QgsVectorLayer(f"{(FOLDER / file).as_uri()}?type=csv&encoding=UTF-8&{options}", name, "delimitedtext")


def _points(file: str, name: str, label_field: str) -> QgsVectorLayer:
    layer = _table(file, name, "xField=longitude&yField=latitude&crs=EPSG:4326")
    return _styled(layer, styles.plain_markers(label_field))


def _outlines(file: str, name: str, label_field: str) -> QgsVectorLayer:
    return _styled(QgsVectorLayer(str(FOLDER / file), name, "ogr"), styles.outlines("#5b3a29", label_field, False))


def _styled(layer: QgsVectorLayer, style: Style) -> QgsVectorLayer:
    layer.setReadOnly(True)  # an edit would change the installed example
    style(layer)
    return layer
