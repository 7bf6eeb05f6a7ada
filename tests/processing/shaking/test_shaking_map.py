import re
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterLayer, QgsVectorLayer

from sismo.tests.qgis_support import by_code, cells, rows, sample
from sismo.tests.support import EXAMPLE, box, geojson, qgis_process, stations_csv, synthetic_stations

STATIONS = synthetic_stations(40)
HEADER = "code,latitude,longitude,pga_gal\n"
ZONES = geojson(
    ("Polygon", [box(-99.3, 19.2, -99.2, 19.5)], {"zone": "Rock"}),
    ("Polygon", [box(-99.3, 19.2, -99.0, 19.5)], {"zone": "soil"}),
)


@pytest.fixture
def shake(run, write):
    def make_map(text=None, **parameters):
        defaults = {"INPUT": write("in.csv", text or stations_csv(STATIONS)), "FIELD": "pga_gal", "OUTPUT": "map.tif"}
        return run("shakingmap", **(defaults | parameters))

    return make_map


@pytest.mark.parametrize("method", ["kriging", "idw", "universal"])
def test_outputs_agree_with_each_other_and_open_styled(shake, method):
    results = shake(
        METHOD=method,
        CELL_SIZE_M=110,
        OUTPUT_SIGMA="sigma.tif",
        OUTPUT_CONTOURS="map.gpkg",
        OUTPUT_CLASSES="classes.shp",
        OUTPUT_STATIONS="stations.gpkg",
        OUTPUT_MAP="map.png",
        REPORT="report.html",
    )
    values, raster = cells(results["OUTPUT"]), QgsRasterLayer(results["OUTPUT"])
    assert (raster.crs().authid(), raster.rasterUnitsPerPixelX()) == ("EPSG:32614", pytest.approx(110))
    assert gdal.Open(results["OUTPUT"]).GetMetadata("IMAGE_STRUCTURE")["COMPRESSION"] == "DEFLATE"
    assert "30 gal" in [label for label, _ in raster.renderer().legendSymbologyItems()]
    assert (cells(results["OUTPUT_SIGMA"]) > 0).all()
    for row in rows(results["OUTPUT_CLASSES"]):
        inside = (values >= row["lower"]) & (values < (row["upper"] or np.inf))
        assert row["geometry"].area() == pytest.approx(inside.sum() * 110**2) and row["geometry"].isGeosValid()
    longest = max(rows(results["OUTPUT_CONTOURS"]), key=lambda row: row["geometry"].length())
    on_line = [raster.dataProvider().sample(point, 1)[0] for point in longest["geometry"].asPolyline()]
    assert np.nanmedian(on_line) == pytest.approx(longest["level"], rel=0.01)
    assert QgsVectorLayer(results["OUTPUT_CONTOURS"]).labelsEnabled()
    classes = QgsVectorLayer(results["OUTPUT_CLASSES"])
    assert classes.renderer().categories()[6].label() == "severe (≥ 160 gal)"
    residuals = [row["loo_residual_ln"] for row in rows(results["OUTPUT_STATIONS"])]
    assert np.sqrt(np.mean(np.square(residuals))) == pytest.approx(results["LOO_RMSE_LN"])
    assert Path(results["OUTPUT_MAP"]).read_bytes().startswith(b"\x89PNG")
    page = Path(results["REPORT"]).read_text()
    assert f"{round(results['LOO_RMSE_LN'], 3):g}" in page and not re.search(r'(src|href)="(?!data:)', page)


def test_zones_put_the_step_where_the_ground_changes(shake, write):
    """The synthetic rock shakes a third as hard as the soil. Its polygon lies inside the soil's, and wins."""
    results = shake(stations_csv(synthetic_stations(300)), SITE_ZONES=write("zones.geojson", ZONES))
    step = sample(results["OUTPUT"], -99.198, 19.35) / sample(results["OUTPUT"], -99.202, 19.35)
    assert step == pytest.approx(3, rel=0.2)
    assert results["LOO_RMSE_LN"] < results["LOO_RMSE_CLASS_FREE_LN"]


def test_classes_without_zones_are_not_passed_off_as_the_maps_score(shake):
    results = shake(REPORT="r.html")
    assert results["LOO_RMSE_LN"] < results["LOO_RMSE_MAP_LN"] and not results.warnings
    assert f"{round(results['LOO_RMSE_MAP_LN'], 3):g}" in Path(results["REPORT"]).read_text()


def test_idw_is_exact_at_stations_and_at_both_kinds_of_control_point(shake, write):
    controls = write("c.csv", "code,lat,lon,donor_station,pga_gal\nC1,19.25,-99.25,s7,\nC2,19.45,-99.05,,3.5\n")
    results = shake(METHOD="idw", CONTROL_POINTS=controls, OUTPUT_STATIONS="s.gpkg")
    found = by_code(results["OUTPUT_STATIONS"])
    assert (found["C1"]["pga_gal"], found["C2"]["pga_gal"], found["C1"]["status"]) == (
        STATIONS.value[6],
        3.5,
        "control",
    )
    for row in found.values():
        assert sample(results["OUTPUT"], row["longitude"], row["latitude"]) == pytest.approx(row["pga_gal"], rel=1e-6)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:6372"])
def test_the_map_is_the_same_in_any_crs(shake, crs):
    import processing

    first = shake(OUTPUT_STATIONS="s.gpkg")
    moved = processing.run(
        "native:reprojectlayer", {"INPUT": first["OUTPUT_STATIONS"], "TARGET_CRS": crs, "OUTPUT": "memory:"}
    )
    second = shake(INPUT=moved["OUTPUT"], TARGET_CRS=crs, OUTPUT="other.tif", OUTPUT_MAP="m.png")
    assert second["LOO_RMSE_LN"] == pytest.approx(first["LOO_RMSE_LN"], rel=1e-4)
    assert sample(second["OUTPUT"], -99.1, 19.3) == pytest.approx(sample(first["OUTPUT"], -99.1, 19.3), rel=0.01)


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
def test_the_map_is_the_same_across_the_antimeridian(shake, crs):
    moved = replace(STATIONS, longitude=(STATIONS.longitude + 99.15) % 360 - 180)
    first, second = shake(), shake(stations_csv(moved), OUTPUT="other.tif", OUTPUT_MAP="m.png", TARGET_CRS=crs)
    assert second["LOO_RMSE_LN"] == pytest.approx(first["LOO_RMSE_LN"], rel=1e-4)
    assert cells(second["OUTPUT"]).mean() == pytest.approx(cells(first["OUTPUT"]).mean(), rel=0.02)


def test_extent_mask_and_class_limits(shake, write):
    mask = write(
        "mask.geojson", geojson(("Polygon", [box(-99.2, 19.3, -99.1, 19.4), box(-99.16, 19.34, -99.14, 19.36)], {}))
    )
    masked = shake(MASK=mask, OUTPUT_MAP="m.png")["OUTPUT"]
    assert np.isnan(sample(masked, -99.15, 19.35)) and sample(masked, -99.18, 19.35) > 0
    results = shake(
        EXTENT="480000,490000,2130000,2135000 [EPSG:32614]",
        CELL_SIZE_M=250,
        CLASS_LIMITS="1,2,3,4,5,6",
        OUTPUT_CLASSES="c.gpkg",
    )
    assert cells(results["OUTPUT"]).shape == (20, 40)
    assert [row["name"] for row in rows(results["OUTPUT_CLASSES"])] == ["severe"]
    assert cells(shake(EXTENT="-99.2,-99.1,19.3,19.4", CELL_SIZE_M=1000)["OUTPUT"]).shape == (12, 11)


def test_a_workbook_with_a_title_and_a_utf16_text_file_read_as_the_clean_table(shake, write, tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Lecturas del sismo"])
    workbook.active.append(["Clave", "Latitud", "Longitud", "PGA (gal)", "Zona"])
    for row in zip(STATIONS.code, STATIONS.latitude, STATIONS.longitude, STATIONS.value, STATIONS.site_class):
        workbook.active.append(row)
    workbook.save(tmp_path / "in.xlsx")
    text = write("in.txt", stations_csv(STATIONS).replace(",", "\t").replace(".", ",").encode("utf-16"))
    expected = shake()["LOO_RMSE_LN"]
    for table in (tmp_path / "in.xlsx", text, QgsVectorLayer(str(tmp_path / "in.csv"))):
        assert shake(INPUT=table)["LOO_RMSE_LN"] == pytest.approx(expected)


def test_a_filter_on_a_table_layer_is_kept(shake, write):
    layer = QgsVectorLayer(str(write("all.csv", stations_csv(STATIONS))))
    layer.setSubsetString("zone = 'soil'")
    assert len(rows(shake(INPUT=layer, OUTPUT_STATIONS="s.gpkg")["OUTPUT_STATIONS"])) == sum(
        STATIONS.site_class == "soil"
    )


def test_an_outlier_is_flagged_and_kept(shake):
    results = shake(
        stations_csv(replace(STATIONS, value=STATIONS.value / np.where(STATIONS.code == "5", 20, 1))),
        CLASS_FIELD="zone",
        OUTPUT_STATIONS="s.gpkg",
    )
    assert [row["code"] for row in rows(results["OUTPUT_STATIONS"]) if row["outlier"]] == ["S5"]
    assert "S5 × 0.0" in results.warnings


def test_two_stations_one_of_them_zero(shake):
    results = shake(HEADER + "A,19.3,-99.1,0\nB,19.4,-99.1,50\nC,19.5,-99.1,\n", SKIP_EMPTY=True, REPORT="r.html")
    assert 0 <= sample(results["OUTPUT"], -99.1, 19.3) < sample(results["OUTPUT"], -99.1, 19.4) <= 50
    assert "no value: C" in results.warnings and "Some values are zero" in results.warnings


TWO = HEADER + "A,19.3,-99.1,10\nB,19.4,-99.2,20\n"


@pytest.mark.parametrize(
    ("text", "parameters", "message"),
    [
        (HEADER, {}, "at least 2 stations.*has 0"),
        (HEADER + "A,19.3,-99.1,10\n", {}, "at least 2 stations.*has 1"),
        (TWO.replace("20", "10"), {}, r"are equal \(10\)"),
        (TWO.replace("20", "n.d."), {}, r"line 3 \(B\).*not a number"),
        (TWO.replace("20", ""), {}, r"line 3 \(B\).*is empty"),
        (TWO.replace("20", "-999"), {}, "negative"),
        (TWO.replace("latitude,longitude", "longitude,latitude"), {}, "swapped"),
        (TWO.replace("latitude,longitude", "y,x"), {}, "has no CRS"),
        (TWO.replace("latitude,longitude", "a,b"), {}, "no latitude and longitude columns"),
        (TWO, {"FIELD": "pgv"}, "no column “pgv”"),
        (TWO, {"CONTROL_POINTS": EXAMPLE / "control_points.csv"}, r"\(AN01\).*donor station CE18"),
        (TWO, {"CELL_SIZE_M": 0.1}, r"past the limit of 100,000,000 cells. Use a cell size of 1.\d m"),
        (TWO, {"CELL_SIZE_M": 0}, "above zero"),
        (TWO, {"EXTENT": "2,3,40,41 [EPSG:4326]"}, "km from the nearest station"),
        (TWO, {"EXTENT": "480000,490000,2130000,2135000"}, "not degrees"),
        (TWO, {"METHOD": "spline"}, "Choose one of"),
        (TWO, {"METHOD": "universal"}, "6 or more measured stations"),
        (TWO, {"CLASS_LIMITS": "1,2,3"}, "six positive limits"),
        (TWO, {"CONTOUR_INTERVAL": 1e-6}, "more than 200 levels"),
        (TWO, {"OUTPUT": "map.asc"}, "GeoTIFF|not supported"),
        (TWO, {"OUTPUT_SIGMA": "map.tif"}, "another output"),
        (TWO, {"OUTPUT_STATIONS": "in.csv"}, "overwrite an input"),
    ],
)
def test_bad_input_is_named_and_harms_nothing(shake, write, tmp_path, text, parameters, message):
    earlier = write("map.tif", "an earlier result")
    with pytest.raises(QgsProcessingException, match=message):
        shake(text, **parameters)
    assert earlier.read_text() == "an earlier result"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "map.tif"]


def test_a_layer_without_a_crs_is_refused_until_one_is_given(shake, tmp_path):
    layer = shake(OUTPUT_STATIONS="s.shp")["OUTPUT_STATIONS"]
    (tmp_path / "s.prj").unlink()
    with pytest.raises(QgsProcessingException, match="s.shp has no CRS"):
        shake(INPUT=layer)
    assert shake(INPUT=layer, TABLE_CRS="EPSG:4326")["LOO_RMSE_LN"] > 0


def test_zones_with_other_class_names_are_refused(shake, write):
    with pytest.raises(QgsProcessingException, match="none in common"):
        shake(SITE_ZONES=write("z.geojson", ZONES.replace("Rock", "I").replace("soil", "III")))


def test_without_pykrige_only_universal_stops_and_says_how_to_get_it(shake, monkeypatch):
    monkeypatch.setitem(sys.modules, "pykrige.uk", None)
    assert shake()["LOO_RMSE_LN"] > 0
    with pytest.raises(QgsProcessingException, match="pip install PyKrige"):
        shake(METHOD="universal")


def test_19_september_2017_through_qgis_process(qgis, data, tmp_path):
    results = qgis_process(
        "shakingmap",
        INPUT=data / "prepared/racm_2017-09-19.csv",
        FIELD="pga_gal",
        CONTROL_POINTS=EXAMPLE / "control_points.csv",
        CLASS_FIELD="zone",
        SITE_ZONES=data / "prepared/cdmx_zones.geojson",
        OUTPUT=tmp_path / "map.tif",
    )
    assert results["LOO_RMSE_LN"] < 0.408  # an independent fit that leaves CT64 its full weight
    # Recorded: 174 gal at XO36 on the lake bed, and 73 gal at CE18 on the hill of Cerro de la Estrella.
    assert sample(results["OUTPUT"], -99.1024, 19.2711) == pytest.approx(174, rel=0.15)
    assert sample(results["OUTPUT"], -99.0847, 19.3398) == pytest.approx(73, rel=0.15)


@pytest.mark.parametrize(("field", "warned"), [("pga_gal", True), ("pga_g", False)])
def test_peaks_in_g_under_a_heading_of_gal_are_warned_of(run, write, field, warned):
    readings = "A,-99.1,19.4,0.2\nB,-99.2,19.3,0.08\nC,-99.15,19.45,0.14\nD,-99.05,19.35,0.25\n"
    stations = write("faint.csv", f"code,longitude,latitude,{field}\n{readings}")
    results = run("shakingmap", INPUT=stations, FIELD=field, CELL_SIZE_M=2000, OUTPUT="map.tif")
    assert ("0.25 gal, too weak to feel" in results.warnings) == warned
