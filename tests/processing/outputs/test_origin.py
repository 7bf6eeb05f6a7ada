"""Every layer remembers the run that made it, wherever it goes."""

import shutil
from pathlib import Path

import pytest
from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer

from sismo.core.errors import Grave
from sismo.processing.outputs.origin import origin_of, shareable
from sismo.processing.outputs.style_files import may_replace_style
from sismo.tests.support import ROOT

CATALOGUE = ROOT / "examples" / "synthetic_catalogue"


@pytest.fixture
def project(qgis):
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def shaking(run, write):
    lines = "A,37,-3,0.1\nB,37.1,-3.1,0.2\nC,37.2,-3,0.15\nD,37,-3.2,0.3\nE,37.1,-3.3,\n"
    given = {"INPUT": write("stations.csv", f"code,latitude,longitude,pga_g\n{lines}"), "CELL_SIZE_M": 5000}
    return lambda **outputs: run(
        "shakingmap", FIELD="pga_g", SKIP_EMPTY=True, **given, **{"OUTPUT": "map.tif"} | outputs
    )


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.gpkg|layername=x"])
def test_files_that_are_moved_keep_their_origin(shaking, tmp_path, name):
    (tmp_path / "out").mkdir()
    results = shaking(OUTPUT="out/map.tif", OUTPUT_STATIONS=f"out/{name}")
    shutil.move(tmp_path / "out", tmp_path / "moved")
    (tmp_path / "moved/map.tif.aux.xml").unlink(missing_ok=True)
    raster = origin_of(QgsRasterLayer(str(tmp_path / "moved/map.tif")))
    sites = origin_of(QgsVectorLayer(str(tmp_path / "moved" / name)))
    assert (raster.algorithm, raster.output, sites.output) == ("sismo:shakingmap", "OUTPUT", "OUTPUT_STATIONS")
    assert raster.run == sites.run and raster.subject == sites.subject and raster.title != sites.title
    assert results.warnings and set(sites.warnings) == set(results.warnings.split("\n"))
    assert may_replace_style(tmp_path / "moved" / name)


def test_layers_of_one_geopackage_keep_their_own(shaking, tmp_path):
    def origin(layer):
        return origin_of(QgsVectorLayer(f"{tmp_path}/all.gpkg|layername={layer}"))

    for layer in "ab":
        shaking(OUTPUT_STATIONS=f"all.gpkg|layername={layer}")
    first, second = origin("a").run, origin("b").run
    shaking(OUTPUT_STATIONS="all.gpkg|layername=a")
    assert len({first, second, origin("a").run}) == 3 and origin("b").run == second


def test_a_temporary_layer_keeps_it_through_styles_and_a_saved_project(shaking, project, tmp_path):
    results, stranger = shaking(OUTPUT_STATIONS="memory:"), QgsVectorLayer("Point", "stranger", "memory")
    sites, origin = results["OUTPUT_STATIONS"], origin_of(results["OUTPUT_STATIONS"])
    sites.saveNamedStyle(str(tmp_path / "ours.qml"))
    stranger.saveNamedStyle(str(tmp_path / "theirs.qml"))
    stranger.loadNamedStyle(str(tmp_path / "ours.qml"))
    sites.styleManager().addStyleFromLayer("other")
    sites.styleManager().setCurrentStyle("other")
    sites.loadNamedStyle(str(tmp_path / "theirs.qml"))
    assert origin.output == "OUTPUT_STATIONS" and origin_of(sites) == origin and origin_of(stranger) is None
    project.addMapLayers([sites, stranger, QgsRasterLayer(results["OUTPUT"])])
    project.write(str(tmp_path / "saved.qgz"))
    project.clear()
    project.read(str(tmp_path / "saved.qgz"))
    origins = filter(None, map(origin_of, project.mapLayers().values()))
    assert {each.output for each in origins if each.run == origin.run} == {"OUTPUT", "OUTPUT_STATIONS"}


def test_the_layers_that_a_model_loads(project):
    import processing

    outputs = {"hazardmap:OUTPUT": "TEMPORARY_OUTPUT", "zonerecurrence:OUTPUT": "TEMPORARY_OUTPUT"}
    inputs = {"INPUT": str(CATALOGUE / "catalogue.csv"), "ZONES": str(CATALOGUE / "zones.geojson")}
    processing.runAndLoadResults("sismo:cataloguetohazard", inputs | outputs | {"CELL_SIZE_M": 60_000})
    made_by = {origin_of(layer).algorithm for layer in project.mapLayers().values()}
    assert made_by == {"sismo:hazardmap", "sismo:zonerecurrence"}


def test_a_plain_table_has_it_once_it_is_loaded(project, tmp_path):
    import processing

    given = {"INPUT": str(CATALOGUE / "catalogue.csv"), "OUTPUT": str(tmp_path / "events.csv")}
    processing.runAndLoadResults("sismo:importcatalogue", given)
    assert [origin_of(layer).algorithm for layer in project.mapLayers().values()] == ["sismo:importcatalogue"]


def test_warnings_lose_folders_and_logins_but_not_their_gravity():
    file = Path("/home/ana/secret job/a.csv")
    found = shareable([f"{file} is odd", Grave("host=db password='a b' https://ana:x@h/y")], [file])
    assert found == ("… … https://…h/y", "a.csv is odd") and isinstance(found[0], Grave)
    assert shareable(["a/b"], []) == ("a/b",)
