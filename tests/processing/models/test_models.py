"""The shipped graphical models through the real qgis_process, by their ids and as saved files."""

import pytest
from pytest import approx
from qgis.core import QgsProcessingModelAlgorithm

from sismo.processing.framework import compat
from sismo.tests.qgis_support import by_code, rows, sample
from sismo.tests.support import ROOT, asa_text, box, geojson, qgis_process, quake_channels

NAMES = ("rapidshakingmap", "eventtoexposure", "cataloguetohazard", "surveytorecords", "noisetoperiodmap")


@pytest.mark.parametrize("name", NAMES)
def test_the_saved_file_is_valid_and_is_the_providers_model(qgis, name):
    saved, shipped = QgsProcessingModelAlgorithm(), qgis.processingRegistry().algorithmById(f"sismo:{name}")
    assert saved.fromFile(str(ROOT / "processing" / "models" / f"{name}.model3")) and saved.validate() == (True, [])

    def outline(model):
        steps = {key: sorted(child.parameterSources()) for key, child in model.childAlgorithms().items()}
        return steps, sorted((each.name(), each.description()) for each in model.parameterDefinitions())

    assert outline(saved) == outline(shipped), "run ./scripts/python scripts/parameter_reference.py"


@pytest.mark.parametrize("name", NAMES)
def test_a_dialog_is_short_and_hides_nothing_that_must_be_given(qgis, name):
    model = qgis.processingRegistry().createAlgorithmById(f"sismo:{name}")
    inputs = [each for each in model.parameterDefinitions() if not each.isDestination()]
    main = [each for each in inputs if not each.flags() & compat.FLAG_ADVANCED]
    assert len(main) <= 9 and inputs[: len(main)] == main and not main[0].flags() & compat.FLAG_OPTIONAL
    assert all(each.flags() & compat.FLAG_OPTIONAL or each.defaultValue() for each in inputs[len(main) :])


@pytest.mark.parametrize(
    "model", ["rapidshakingmap", ROOT / "processing/models/rapidshakingmap.model3"], ids=["id", "file"]
)
def test_records_to_rapid_shaking_map(qgis, write, tmp_path, model):
    for seed, (code, peak) in enumerate((("AL01", 40), ("CE18", 9), ("TH35", 60))):
        write(f"records/{code}.asa", asa_text(quake_channels(seed, peak_gal=peak), code=code))
    outputs = {"shakingmap:OUTPUT": tmp_path / "a.tif", "shakingmap:OUTPUT_STATIONS": tmp_path / "a.gpkg"}
    qgis_process(model, INPUT=tmp_path / "records", CELL_SIZE_M=200, **outputs)
    stations = by_code(tmp_path / "a.gpkg")
    assert len(stations) == 68 and stations["TH35"]["pga_gal"] == approx(60, abs=0.1)
    assert 20 < sample(tmp_path / "a.tif", -99.1453, 19.4356) < 60


@pytest.mark.parametrize(
    "model", ["eventtoexposure", ROOT / "processing/models/eventtoexposure.model3"], ids=["id", "file"]
)
def test_event_folder_to_exposure(qgis, tmp_path, model):
    example = ROOT / "examples" / "synthetic_event"
    given = {
        "INPUT": example / "event",
        "AREAS": example / "districts.geojson",
        "FACILITIES": example / "hospitals.csv",
    }
    outputs = {f"exposure:OUTPUT{end}": tmp_path / f"a{end}.gpkg" for end in ("", "_AREAS", "_FACILITIES")}
    qgis_process(model, **given, CELL_SIZE_M=2000, **outputs, **{"eventmap:OUTPUT": tmp_path / "a.tif"})
    classes, districts, hospitals = map(rows, outputs.values())
    assert sum(row["people"] for row in classes) == approx(525_000) and districts[0]["name"] == "Centre"
    nearest = hospitals[0]
    assert nearest["beds"] == 600 and nearest["mmi"] == approx(sample(tmp_path / "a.tif", -3.66, 37.17), abs=0.2)
    assert nearest["low_90"] < nearest["mmi"] < nearest["high_90"]


def test_catalogue_and_zones_to_hazard_map(qgis, tmp_path):
    example = ROOT / "examples" / "synthetic_catalogue"
    outputs = {"hazardmap:OUTPUT": tmp_path / "a.tif", "zonerecurrence:OUTPUT": tmp_path / "a.gpkg"}
    given = {"INPUT": example / "catalogue.csv", "ZONES": example / "zones.geojson", "GMPE": "akkar2014", "MMAX": 7}
    outputs["hazardmap:OUTPUT_CONTOURS"] = tmp_path / "contours.gpkg"
    qgis_process("cataloguetohazard", **given, CELL_SIZE_M=10000, **outputs)
    assert len(rows(tmp_path / "contours.gpkg")) > 1
    centre = by_code(tmp_path / "a.gpkg")["Centre"]
    assert centre["b_low"] < 1.15 < centre["b_high"] and centre["rate"] == approx(14 * 10**-1.15, rel=0.2)
    assert sample(tmp_path / "a.tif", -3.5, 37.1) > 2 * sample(tmp_path / "a.tif", -3.5, 38.05)


def test_survey_and_zones_to_selected_records(qgis, write, tmp_path):
    for seed in range(4):
        write(f"records/{seed}.asa", asa_text(quake_channels(seed), date=f"1{seed}/ABR/07"))
    given = dict.fromkeys(("SURVEY", "RECORDS"), tmp_path / "records")
    given["OVERRIDES"] = write("a.csv", "code,shape_class\nAL01,I")
    zone = box(-99.6, 19, -98.6, 20)
    given["ZONES"] = write("a.geojson", geojson(("Polygon", [zone], {"rate": 0.1, "b": 1, "mmin": 5, "mmax": 7})))
    names = ("hvratio:OUTPUT", "hazardcurves:OUTPUT_SPECTRA", "soilspectra:OUTPUT", "selectrecords:OUTPUT")
    outputs = {name: tmp_path / f"{index}.gpkg" for index, name in enumerate(names)}
    qgis_process("surveytorecords", **given, GMPE="akkar2014", COUNT=3, RETURN_PERIOD=975, **outputs)
    _, rock, surface, selected = map(rows, outputs.values())
    assert {row["return_period_yr"] for row in rock} == {975}
    assert surface[0]["sa_g"] == approx(rock[0]["sa_g"]) and [row["rank"] for row in selected] == [1, 2, 3]


@pytest.mark.parametrize(
    "model", ["noisetoperiodmap", ROOT / "processing/models/noisetoperiodmap.model3"], ids=["id", "file"]
)
def test_noise_survey_to_site_period_map(qgis, tmp_path, model):
    example = ROOT / "examples" / "synthetic_noise"
    outputs = {"hvratio:OUTPUT": tmp_path / "a.gpkg", "amplificationmap:OUTPUT_PERIOD": tmp_path / "a.tif"}
    qgis_process(model, INPUT=example / "records", STATIONS=example / "points.csv", CELL_SIZE_M=50, **outputs)
    assert [row["shape_class"] for row in rows(tmp_path / "a.gpkg")] == ["II"] * 12
    for point in rows(example / "points.csv"):
        mapped_s = sample(tmp_path / "a.tif", float(point["longitude"]), float(point["latitude"]))
        assert mapped_s == approx(float(point["built_period_s"]), rel=0.12)
