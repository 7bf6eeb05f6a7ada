"""No output destroys anything. What should be left is read back with OGR, or compared byte for byte."""

import os
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from osgeo import gdal, ogr
from pytest import approx
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)

from sismo.tests.qgis_support import Feedback, rows, write_raster
from sismo.tests.support import asa_text, sine_channels, snapshot, stations_csv, synthetic_stations


@pytest.fixture
def stations(write):
    return write("stations.csv", stations_csv(synthetic_stations(12)))


@pytest.fixture
def shake(run, stations):
    usual = {"INPUT": stations, "FIELD": "pga_gal", "CELL_SIZE_M": 2000, "OUTPUT": "pga.tif"}
    return lambda **parameters: run("shakingmap", **usual | parameters)


def convert(source, target, layer=None):
    options = ["-oo", "X_POSSIBLE_NAMES=longitude", "-oo", "Y_POSSIBLE_NAMES=latitude", "-a_srs", "EPSG:4326"]
    table = gdal.OpenEx(str(source), open_options=options[1:4:2])
    more = [*(["-nln", layer] if layer else []), *(["-update"] if target.exists() else [])]
    gdal.VectorTranslate(str(target), table, options=options[4:] + more)
    return target


@pytest.fixture
def project(qgis, stations, tmp_path):
    convert(stations, tmp_path / "project.gpkg", "stations")
    return convert(stations, tmp_path / "project.gpkg", "boreholes")


def counts(path):
    dataset = ogr.Open(str(path))
    return {layer.GetName(): layer.GetFeatureCount() for layer in dataset if layer.GetName() != "layer_styles"}


def named_by_options(path):
    definition = QgsProcessingOutputLayerDefinition(str(path))
    definition.createOptions = {"layerName": "checked"}
    return definition


@pytest.mark.parametrize(
    ("target", "layer"),
    [
        (str, "project"),
        ("{}|layername=checked".format, "checked"),
        ("ogr:dbname='{}' table=\"checked\" (geom)".format, "checked"),
        ("ogr:dbname='{}' table=\"año 2\" (geom) sql=".format, "año 2"),
        (named_by_options, "checked"),
    ],
)
def test_a_geopackage_gains_one_styled_layer_and_a_second_run_replaces_it(shake, project, target, layer):
    for _ in range(2):
        result = shake(OUTPUT_STATIONS=target(project))["OUTPUT_STATIONS"]
        assert counts(project) == {"stations": 12, "boreholes": 12, layer: 12}
    opened = QgsVectorLayer(result)
    assert "loo_residual_ln" in opened.fields().names() and opened.renderer().type() == "categorizedSymbol"
    assert len(rows(f"{project}|layername=layer_styles")) == 1
    assert sorted(path.name for path in project.parent.glob("project*")) == ["project.gpkg"]


@pytest.mark.parametrize("name", ["project.gpkg", "new.gpkg", "new.sqlite"])
def test_several_outputs_share_a_database(shake, project, name):
    path = project.with_name(name)
    for _ in range(2):
        results = shake(OUTPUT_CONTOURS=str(path), OUTPUT_STATIONS=f"{path}|layername=residuals")
    assert set(counts(path)) == {path.stem, "residuals", *(["stations", "boreholes"] if path == project else [])}
    assert "level" in rows(results["OUTPUT_CONTOURS"])[0] and len(rows(results["OUTPUT_STATIONS"])) == 12


def test_a_layer_is_added_while_another_is_open_and_read_from(shake, project):
    layer = QgsVectorLayer(f"{project}|layername=boreholes")
    shake(INPUT=layer, OUTPUT_STATIONS=f"{project}|layername=checked")
    assert layer.startEditing() and layer.deleteFeature(1) and layer.commitChanges()
    assert counts(project) == {"stations": 12, "boreholes": 11, "checked": 12}


def test_a_users_style_in_a_geopackage_stays_the_default(shake, tmp_path):
    path = shake(OUTPUT_STATIONS="checked.gpkg")["OUTPUT_STATIONS"]
    layer = QgsVectorLayer(path)
    layer.setOpacity(0.25)
    layer.saveStyleToDatabase("mine", "", True, "")
    del layer
    assert QgsVectorLayer(shake(OUTPUT_STATIONS="checked.gpkg")["OUTPUT_STATIONS"]).opacity() == 0.25


def test_the_layer_that_was_added_is_the_one_loaded(qgis, stations, project):
    import processing

    context, target = QgsProcessingContext(), QgsProject()
    context.setProject(target)
    parameters = {"INPUT": str(stations), "FIELD": "pga_gal", "CELL_SIZE_M": 2000, "OUTPUT": "TEMPORARY_OUTPUT"}
    parameters["OUTPUT_STATIONS"] = QgsProcessingOutputLayerDefinition(str(project), target)
    processing.run("sismo:shakingmap", parameters, context=context, feedback=Feedback(), is_child_algorithm=True)
    assert {source: each.name for source, each in context.layersToLoadOnCompletion().items()} == {
        f"{project}|layername=project": "Stations: Mexico City"
    }


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_workbook_keeps_its_sheets_and_sismos_own_is_replaced(shake, stations, tmp_path, suffix):
    book = convert(stations, tmp_path / f"book.{suffix}", "field notes")
    before = snapshot(tmp_path)
    with pytest.raises(QgsProcessingException, match="would destroy “field notes”"):
        shake(OUTPUT_STATIONS=book)
    assert snapshot(tmp_path) == before
    for _ in range(2):
        assert (
            len(rows(shake(OUTPUT_STATIONS=f"a long name of more than thirty-one letters.{suffix}")["OUTPUT_STATIONS"]))
            == 12
        )


def linked(path, how):
    how(path, path.with_name("link.csv"))
    return path.with_name("link.csv")


def in_project(path):
    return QgsProject.instance().addMapLayer(QgsVectorLayer(str(path), "readings")).id()


@pytest.mark.parametrize(
    "names",
    [
        lambda csv, gpkg: (csv, csv.parent / "x" / ".." / csv.name),
        lambda csv, gpkg: (linked(csv, os.symlink), csv),
        lambda csv, gpkg: (csv, linked(csv, os.link)),
        lambda csv, gpkg: (in_project(csv), csv),
        lambda csv, gpkg: (QgsVectorLayer(f"{csv.as_uri()}?geomType=none", "a", "delimitedtext"), csv),
        lambda csv, gpkg: (gpkg, f"ogr:dbname='{gpkg}' table=\"stations\" (geom)"),
        lambda csv, gpkg: (f"{gpkg}|layername=boreholes", f"{gpkg}|layername=BOREHOLES"),
        lambda csv, gpkg: (f"{gpkg}|layerid=1", f"{gpkg}|layername=boreholes"),
        lambda csv, gpkg: (convert(csv, csv.with_name("one.gpkg")), csv.with_name("one.gpkg|layername=stations")),
        lambda csv, gpkg: (convert(csv, csv.with_name("a.shp")).with_suffix(".dbf"), csv.with_name("a.shp")),
        lambda csv, gpkg: (csv.rename(csv.with_name("a.dat")), csv.with_name("a.tab")),
    ],
)
def test_an_input_is_never_replaced_and_that_is_known_before_the_work(shake, stations, project, tmp_path, names):
    (tmp_path / "x").mkdir()
    source, target = names(stations, project)
    feedback, before = Feedback(), snapshot(tmp_path)
    with pytest.raises(QgsProcessingException, match="OUTPUT_STATIONS would overwrite an input"):
        shake(feedback=feedback, INPUT=source, OUTPUT_STATIONS=target)
    assert snapshot(tmp_path) == before and feedback.progress() == 0
    QgsProject.instance().clear()


def test_a_raster_behind_a_virtual_one_is_an_input(shake, tmp_path):
    periods = write_raster(tmp_path / "periods.tif", np.ones((4, 4)), (-99.4, 19.6), 0.2)
    gdal.BuildVRT(str(tmp_path / "periods.vrt"), [str(periods)])
    with pytest.raises(QgsProcessingException, match="OUTPUT would overwrite an input"):
        shake(SITE_PERIOD_RASTER=tmp_path / "periods.vrt", OUTPUT=periods)


def test_an_output_may_go_among_the_records_but_not_onto_one(run, write):
    record = write("records/AL01.csv", asa_text(sine_channels()))
    assert run("recordmeasures", INPUT=record.parent, OUTPUT="records/measures.csv")["SKIPPED_COUNT"] == 0
    assert run("recordmeasures", INPUT=record.parent, OUTPUT="records/measures.csv")["RECORD_COUNT"] == 1
    with pytest.raises(QgsProcessingException, match="OUTPUT would overwrite an input"):
        run("recordmeasures", INPUT=record.parent, OUTPUT=record)
    assert record.read_text() == asa_text(sine_channels())


def test_a_style_file_is_replaced_only_if_sismo_wrote_it_for_that_output(shake, stations, write, tmp_path):
    layer, style = convert(stations, tmp_path / "quake.shp"), write("quake.qml", "<qgis>mine</qgis>")
    assert "quake.qml was kept" in shake(INPUT=layer, OUTPUT="quake.tif").warnings
    assert style.read_text() == "<qgis>mine</qgis>"
    shake()
    assert "kept" not in shake(CLASS_LIMITS="1,2,3,4,5,777").warnings and "777" not in style.read_text()
    ours = (tmp_path / "pga.qml").read_text()
    assert "100 gal" in ours  # a stop of the fixed scale of PGA
    assert "pga.qml was kept" in shake(OUTPUT="other.tif", OUTPUT_CONTOURS="pga.shp").warnings
    write("pga.qml", ours.replace("100 gal", "most"))
    assert "pga.qml was kept" in shake().warnings


@pytest.mark.parametrize("suffix", ["geojson", "gml", "kml", "tab", "shp", "fgb", "gpkg"])
@pytest.mark.parametrize("west", [-105, 172])
def test_shapes_keep_their_place_in_a_crs_that_has_no_code(run, write, suffix, west):
    from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform

    lines = [f"S{i},{15 + 4 * (i % 3)},{west + 8 * (i // 3)},{10 + 9 * i}" for i in range(9)]
    table = write("wide.csv", "\n".join(["code,latitude,longitude,pga_gal", *lines]))
    results = run(
        "shakingmap", INPUT=table, FIELD="pga_gal", CELL_SIZE_M=5e4, OUTPUT="a.tif", OUTPUT_CLASSES=f"b.{suffix}"
    )
    layer = QgsVectorLayer(results["OUTPUT_CLASSES"])
    to_degrees = QgsCoordinateTransform(layer.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), QgsProject.instance())
    places = [to_degrees.transform(v.x(), v.y()) for row in rows(layer) for v in row["geometry"].vertices()]
    longitudes = [place.x() % 360 for place in places]
    assert (min(longitudes), max(longitudes)) == approx((west % 360 - 1.5, west % 360 + 17.5), abs=1.2)


def test_a_cut_name_keeps_its_unit(run, write):
    table = write("in.csv", stations_csv(synthetic_stations(12), "pga_mean_gal"))
    path = run("shakingmap", INPUT=table, FIELD="pga_mean_gal", OUTPUT="a.tif", OUTPUT_STATIONS="b.shp")[
        "OUTPUT_STATIONS"
    ]
    assert {"pga_me_gal", "loo_residu", "loo_sigma_"} <= set(rows(path)[0])


def test_the_result_is_the_file_that_was_written(run, shake, tmp_path):
    spectrum = {"CODE": "ncse02", "ACCELERATION_G": 0.2}
    shake(OUTPUT_STATIONS="table.shp")
    assert run("codespectrum", **spectrum, OUTPUT="table.shp")["OUTPUT"] == str(tmp_path / "table.dbf")
    assert not (tmp_path / "table.shp").exists()  # its points would be shown with the spectrum's rows
    assert run("codespectrum", **spectrum, OUTPUT=tmp_path / "bare")["OUTPUT"] == str(tmp_path / "bare.gpkg")


def test_an_outputs_encoding_is_honoured(shake, write, tmp_path):
    table = write("in.csv", stations_csv(synthetic_stations(12)).replace("\nS", "\nÑ"))
    definition = QgsProcessingOutputLayerDefinition(str(tmp_path / "out.csv"))
    definition.createOptions = {"fileEncoding": "windows-1252"}
    shake(INPUT=table, OUTPUT_STATIONS=definition)
    assert b"\n\xd1" in (tmp_path / "out.csv").read_bytes()


@pytest.mark.parametrize("target", ["project.gpkg|layername=stations", "alone.gpkg", "alone.shp"])
def test_a_loaded_layer_is_spared_while_edited_and_shows_what_replaces_it(shake, project, target):
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(shake(OUTPUT_STATIONS=target)["OUTPUT_STATIONS"], "mine"))
    try:
        assert layer.startEditing() and layer.deleteFeature(1)
        with pytest.raises(QgsProcessingException, match="“mine”, which is being edited"):
            shake(OUTPUT_CONTOURS=target)
        shake(OUTPUT_CONTOURS="project.gpkg|layername=other")
        assert layer.commitChanges() and layer.featureCount() == 11
        fresh = QgsVectorLayer(shake(OUTPUT_CONTOURS=target)["OUTPUT_CONTOURS"])
        assert layer.fields().names()[-2:] == ["level", "label"]
        assert (layer.featureCount(), layer.extent(), layer.crs()) == (
            fresh.featureCount(),
            fresh.extent(),
            fresh.crs(),
        )
    finally:
        QgsProject.instance().clear()


def test_a_view_is_not_replaced_nor_the_table_behind_one_that_is_read(shake, project):
    with closing(sqlite3.connect(project)) as database:
        database.executescript(
            "CREATE VIEW near AS SELECT * FROM boreholes; CREATE VIEW good AS SELECT * FROM near;"
            "INSERT INTO gpkg_contents (table_name, data_type, identifier) VALUES ('good', 'attributes', 'good')"
        )
    with pytest.raises(QgsProcessingException, match="something that is not a layer"):
        shake(OUTPUT_STATIONS=f"{project}|layername=good")
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        shake(INPUT=f"{project}|layername=good", OUTPUT_STATIONS=f"{project}|layername=boreholes")
    shake(INPUT=f"{project}|layername=good", OUTPUT_STATIONS=f"{project}|layername=stations")


def test_raster_tiles_in_a_geopackage_stay(shake, tmp_path):
    source, tiles = write_raster(tmp_path / "a.tif", np.ones((4, 4)), (-99.4, 19.6), 0.2), tmp_path / "tiles.gpkg"
    gdal.Translate(str(tiles), str(source), outputType=gdal.GDT_Float32)
    with pytest.raises(QgsProcessingException, match="something that is not a layer"):
        shake(OUTPUT_STATIONS=tiles)
    assert len(rows(shake(OUTPUT_STATIONS=f"{tiles}|layername=checked")["OUTPUT_STATIONS"])) == 12
    assert gdal.Open(str(tiles)).ReadRaster() == np.ones(16, np.float32).tobytes()


def test_a_locked_geopackage_is_called_so_and_no_output_arrives(shake, project, monkeypatch):
    monkeypatch.setenv("SQLITE_BUSY_TIMEOUT", "10")
    with closing(sqlite3.connect(project)) as database:
        database.execute("BEGIN IMMEDIATE")
        with pytest.raises(QgsProcessingException, match="locked by another program"):
            shake(OUTPUT_STATIONS=project)
    assert counts(project) == {"stations": 12, "boreholes": 12} and not project.with_name("pga.tif").exists()


def test_appending_keeps_the_rows_that_were_there(shake, project):
    layer, mapping = QgsVectorLayer(f"{project}|layername=boreholes"), QgsRemappingSinkDefinition()
    mapping.setDestinationFields(layer.fields())
    mapping.setDestinationCrs(layer.crs())
    mapping.setDestinationWkbType(layer.wkbType())
    mapping.addMappedField("code", QgsProperty.fromField("code"))
    definition = QgsProcessingOutputLayerDefinition(f"ogr://{layer.source()}")
    definition.setRemappingDefinition(mapping)
    shake(OUTPUT_STATIONS=definition)
    assert counts(project) == {"stations": 12, "boreholes": 24}
