"""``sismo:printlayout``, on synthetic maps. Distances are checked against QGIS's own geodesics."""

import json
import subprocess

import numpy as np
import pytest
from qgis.core import (
    QgsDistanceArea,
    QgsLayoutExporter,
    QgsPointXY,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsVectorTileLayer,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt

from sismo.core.errors import Grave
from sismo.processing.outputs import raster_styles
from sismo.processing.outputs.loading import covers
from sismo.processing.outputs.origin import Origin, stamp_file
from sismo.tests.qgis_support import Feedback, write_raster
from sismo.tests.support import ROOT

ZONES = str(ROOT / "examples" / "granada_hazard" / "zones_illustrative.geojson")
HAZARD = {"ZONES": ZONES, "GMPE": "akkar2014", "EXTENT": "-4.4,-3,36.8,37.5 [EPSG:4326]", "CELL_SIZE_M": 15_000}


@pytest.fixture
def project(qgis):
    project = QgsProject()
    yield project
    project.layoutManager().clear()
    sip.delete(project)  # before QGIS itself goes


@pytest.fixture
def printed(project, tmp_path):
    """Print into `project`, and give the layout."""
    import processing

    def print_map(layer, **given):
        context, feedback = QgsProcessingContext(), Feedback()
        context.setProject(project)
        given = {"INPUT": layer, "OUTPUT": str(tmp_path / "page.pdf")} | given
        results = processing.run("sismo:printlayout", given, context=context, feedback=feedback)
        assert not feedback.warnings and (tmp_path / "page.pdf").read_bytes().startswith(b"%PDF")
        return project.layoutManager().layoutByName(results["LAYOUT"])

    return print_map


def red_raster(path, top_left, cell_size, crs):
    layer = QgsRasterLayer(str(write_raster(path, np.ones((10, 10)), top_left, cell_size, crs)), path.stem)
    raster_styles.raster_ramp([(0, "#ff0000", "0 m"), (2, "#ff0000", "2 m")], opacity=1)(layer)
    return layer


def colours_on_map(layout):
    """Those of 81 points over the map."""
    image, item = QgsLayoutExporter(layout).renderPageToImage(0, dpi=50.8), layout.itemById("Map")
    box, shares = item.mapRectToScene(item.rect()), np.linspace(0.1, 0.9, 9)
    places = [(box.left() + x * box.width(), box.top() + y * box.height()) for x in shares for y in shares]
    return np.array([image.pixelColor(int(2 * x), int(2 * y)).getRgb()[:3] for x, y in places])


def red_share(layout):
    red, green, _ = colours_on_map(layout).T
    return (red - green > 200).mean()


def legend_texts(layout):
    model = layout.itemById("Legend").model()
    return [
        str(text).replace("¶", " ")
        for node in model.rootGroup().children()
        for text in (
            node.customProperty("legend/title-label"),
            *(entry.data(Qt.ItemDataRole.DisplayRole) for entry in model.layerLegendNodes(node)),
        )
    ]


def test_a_hazard_maps_band_is_printed_in_words_with_its_own_contours(run, printed):
    made = run("hazardmap", **HAZARD, RETURN_PERIODS="475;2475", OUTPUT="h.tif", OUTPUT_CONTOURS="lines.gpkg")
    layout = printed(made["OUTPUT"], BAND="PGA, 2475 yr", PAPER="a3", TITLE="Granada")
    assert layout.itemById("Subtitle").text() == "Peak ground acceleration (g), return period of 2475 years"
    page = layout.pageCollection().page(0).pageSize()
    assert (page.width(), page.height()) == (420, 297)
    contours, *_ = layers = layout.itemById("Map").layers()
    assert [each.value() for each in contours.renderer().categories() if each.renderState()] == ["PGA, 2475 yr"]
    assert [each.renderer().usesBands()[0] for each in layers if isinstance(each, QgsRasterLayer)] == [2]
    texts = legend_texts(layout)
    assert "Contours" in texts and sum(text.endswith(" g") for text in texts) > 2
    assert not [text for text in texts if "Band" in text or "yr" in text or ".tif" in text]
    assert all(word in layout.itemById("Credits").text() for word in ("Sismo 0.", "Natural Earth", "CC BY 4.0"))
    assert layout.itemById("Warnings") is None
    again = printed(made["OUTPUT"])  # the file's own style, and not that of the copy in the project
    assert again.itemById("Subtitle").text().endswith("of 475 years") and "Contours" in legend_texts(again)


@pytest.mark.parametrize(
    ("crs", "top_left", "cell_size"),
    [
        ("EPSG:4326", (10, 61), 0.01),
        ("EPSG:3857", (1.2e6, 8.5e6), 2000),  # twice its length on the ground
        ("EPSG:2227", (6.3e6, 2.1e6), 300),  # feet
        ("EPSG:6933", (1e6, 6.4e6), 1000),  # equal areas, and no true shapes
    ],
)
def test_the_scale_bar_is_true_on_the_ground_both_ways(project, printed, tmp_path, crs, top_left, cell_size):
    layout = printed(red_raster(tmp_path / "red.tif", top_left, cell_size, crs))
    item, bar, ruler = layout.itemById("Map"), layout.itemById("Scale"), QgsDistanceArea()
    ruler.setSourceCrs(item.crs(), project.transformContext())
    ruler.setEllipsoid("EPSG:7030")
    stated_m = bar.unitsPerSegment() / bar.mapUnitsPerScaleBarUnit() * {"km": 1000, "m": 1}[bar.unitLabel()]
    # What a reader would lay a ruler on: the bar's drawn length, less its last label and its margins.
    drawn_mm = bar.unitsPerSegment() * item.rect().width() / item.extent().width()
    assert 4 < bar.rect().width() - 2 * drawn_mm < 16
    (x, y), length = item.extent().center(), bar.unitsPerSegment()
    for end in (QgsPointXY(x + length, y), QgsPointXY(x, y + length)):
        assert ruler.measureLine(QgsPointXY(x, y), end) == pytest.approx(stated_m, rel=0.01)


def test_a_raster_in_degrees_is_whole_across_the_antimeridian(printed, tmp_path):
    layout = printed(red_raster(tmp_path / "red.tif", (179.95, -16.8), 0.01, "EPSG:4326"))
    assert red_share(layout) > 0.8


def test_points_on_both_sides_of_the_antimeridian_make_a_small_map(printed, write):
    points = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": at}} for at in ([179, -17], [-179, -18])]
    layout = printed(str(write("fiji_sites.geojson", json.dumps({"type": "FeatureCollection", "features": points}))))
    assert 212e3 < layout.itemById("Map").extent().width() < 300e3  # 2° of longitude there are 212 km
    assert layout.name() == "fiji sites" and "no record of a Sismo run" in layout.itemById("Credits").text()


def test_grave_warnings_travel_on_the_page(printed, tmp_path):
    path = write_raster(tmp_path / "map.tif", np.ones((4, 4)), (-99.2, 19.4), 0.01)
    warnings = (Grave("The readings may be in g."), "Few stations.")
    stamp_file(path, "", Origin("sismo:shakingmap", "OUTPUT", "PGA", "A city", "1", "2020-01-02T00:00", warnings))
    layout = printed(str(path))
    warned, credits = layout.itemById("Warnings"), layout.itemById("Credits").text()
    assert "The readings may be in g." in warned.text() and "Few stations" not in warned.text()
    assert "report: 1" in credits and "2020-01-02" in credits
    assert warned.sceneBoundingRect().bottom() < layout.itemById("Map").pos().y()


def test_a_layout_of_temporary_layers_outlives_them_and_replaces_none(run, project, printed, tmp_path):
    raster = red_raster(tmp_path / "red.tif", (-3.7, 37.2), 0.01, "EPSG:4326")
    temporary = run("createsources", INPUT=ZONES, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    project.addMapLayers([raster, temporary])
    first, second = printed(raster, TITLE="Mine"), printed(raster, TITLE="Mine", LAYERS=[temporary])
    assert (first.name(), second.name()) == ("Mine", "Mine (2)") and raster in first.itemById("Map").layers()
    before, zones, temporary_name = colours_on_map(second), temporary.featureCount(), temporary.name()
    assert project.write(str(tmp_path / "saved.qgz")) and project.read(str(tmp_path / "saved.qgz"))
    reopened = project.layoutManager().layoutByName("Mine (2)")
    (copy,) = [each for each in reopened.itemById("Map").layers() if each.name() == temporary_name]
    assert copy.featureCount() == zones > 0
    assert (colours_on_map(reopened) == before).all(axis=1).mean() > 0.9  # all but the edges of letters
    assert "2 m" in legend_texts(reopened) and not any("Band" in text for text in legend_texts(reopened))


def test_bad_input_is_named_and_leaves_the_project_alone(project, printed, tmp_path):
    raster = red_raster(tmp_path / "red.tif", (-3.7, 37.2), 0.01, "EPSG:4326")
    for layer, given, message in (
        (raster, {"BAND": "7"}, "has no band “7”"),
        (raster, {"OUTPUT": str(tmp_path / "page.png")}, r"with \.pdf"),
        (ZONES, {"BAND": "1"}, "is for rasters"),
        (QgsVectorLayer("None", "table", "memory"), {}, "is a table, or has no CRS"),
        (QgsVectorLayer("Point?crs=EPSG:4326", "empty", "memory"), {}, "no features to print"),
    ):
        with pytest.raises(QgsProcessingException, match=message):
            printed(layer, **given)
    assert not project.mapLayers() and not project.layoutManager().layouts() and not list(tmp_path.glob("page.*"))


def test_qgis_process_gives_a_pdf_a_picture_and_a_project_to_edit(project, tmp_path):
    red_raster(tmp_path / "red.tif", (-3.7, 37.2), 0.01, "EPSG:4326").saveNamedStyle(str(tmp_path / "red.qml"))
    files = ["OUTPUT=page.pdf", "OUTPUT_IMAGE=page.png", "OUTPUT_PROJECT=page.qgz", "REPORT=page.html"]
    command = [ROOT / "scripts" / "qgis_process", "run", "sismo:printlayout", "--", "INPUT=red.tif", *files]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "page.png").stat().st_size > 20_000 and "data:image/png" in (tmp_path / "page.html").read_text()
    assert b"/FontFile" in (tmp_path / "page.pdf").read_bytes()
    assert project.read(str(tmp_path / "page.qgz")) and all(each.isValid() for each in project.mapLayers().values())
    assert red_share(project.layoutManager().layoutByName("red")) > 0.7


def test_a_layer_of_tiles_covers_what_is_under_it(qgis):
    """Towns and coasts can be added to any active layer, and this kind has no geometry type."""
    assert covers(QgsVectorTileLayer())


def test_a_page_says_so_once_its_file_is_overwritten(run, printed, project):
    import processing

    made = run("hazardmap", **HAZARD, OUTPUT="h.tif")["OUTPUT"]
    layout, context = printed(made), QgsProcessingContext()
    context.setProject(project)
    processing.run("sismo:hazardmap", HAZARD | {"OUTPUT": made.replace("h.tif", "other.tif")}, context=context)
    assert layout.itemById("Out of date") is None
    processing.run("sismo:hazardmap", HAZARD | {"RETURN_PERIODS": "2475", "OUTPUT": made}, context=context)
    assert "overwritten" in layout.itemById("Out of date").text()


def test_a_published_shakemap_is_not_credited_to_sismo(printed, tmp_path):
    path = write_raster(tmp_path / "usgs.tif", np.ones((10, 10)), (-118, 34), 0.01, "EPSG:4326")
    stamp_file(path, "", Origin("sismo:importshakemap", "OUTPUT", "ShakeMap", "ShakeMap", "1", "2020-01-01"))
    assert printed(str(path)).itemById("Credits").text().startswith("Values from a published ShakeMap")
