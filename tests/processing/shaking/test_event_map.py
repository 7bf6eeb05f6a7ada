"""The event map on synthetic stations."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsProcessingException

from sismo.core.motion.intensity import CONVERSIONS
from sismo.tests.qgis_support import Feedback, by_code, cells, sample, write_raster
from sismo.tests.support import box, geojson

QUAKE = {"EPICENTRE": "0,40", "MAGNITUDE": 6, "DEPTH_KM": 10, "MECHANISM": "strike_slip"}
GRID = {"EXTENT": "-0.3,0.3,39.8,40.2 [EPSG:4326]", "CELL_SIZE_M": 1000}
#: 200 m around a place east of the epicentre, in cells of 10 m.
PLACE, CLOSE = (0.2, 40.0), {"EXTENT": "0.199,0.201,39.999,40.001 [EPSG:4326]", "CELL_SIZE_M": 10}
RING = [f"R{each},{0.2 * np.cos(each):.3f},{40 + 0.15 * np.sin(each):.3f},{90 + each}" for each in range(1, 13)]


@pytest.fixture
def event(run, write):
    def map_of(columns="", lines=(), **settings):
        stations = {"STATIONS": write("stations.csv", "\n".join([f"code,longitude,latitude,{columns}", *lines]))}
        outputs = {"OUTPUT": "map.tif", "OUTPUT_SIGMA": "sigma.tif", "OUTPUT_STATIONS": "stations.gpkg"}
        return run("eventmap", **(stations if lines else {}) | QUAKE | GRID | outputs | settings)

    return map_of


def notes_of(event, *stations, **settings):
    feedback, notes = Feedback(), []
    feedback.pushInfo = notes.append
    event(*stations, feedback=feedback, **settings)
    return "\n".join(notes)


def at_place(results, band, output="OUTPUT"):
    return sample(results[output], *PLACE, band)


@pytest.mark.parametrize("ground", ["stations", "raster"])
def test_the_map_returns_a_reading_whatever_the_ground(event, tmp_path, ground):
    raster = write_raster(tmp_path / "vs30.tif", np.full((2, 2), 500.0), (-1, 41), 1)
    settings = {"VS30_RASTER": raster} if ground == "raster" else {"VS30": 760}
    results = event("pga_gal,pgv_cms,sa_1_g,vs30_ms", ["A,0.2,40,200,10,0.15,250"], **CLOSE, **settings)
    assert [at_place(results, band) for band in (2, 3, 5)] == pytest.approx([200, 10, 0.15], rel=0.02)
    # Worden et al. (2012): 6.05 for 10 cm/s, plus 0.90 - 0.18 M.
    assert at_place(results, 1) == pytest.approx(6.05 + 0.9 - 0.18 * 6, abs=0.03)
    assert at_place(results, 2, "OUTPUT_SIGMA") < 0.1 < 0.3 < at_place(results, 6, "OUTPUT_SIGMA")
    assert by_code(results["OUTPUT_STATIONS"])["A"]["vs30_ms"] == pytest.approx(500 if ground == "raster" else 250)
    assert not results.warnings


def test_without_stations_it_warns_and_gives_the_model_on_the_larger_component(event, run):
    results = event()
    assert "model's prediction alone" in results.warnings
    bare = run("scenario", **QUAKE, **GRID, GMPE="boore2014", PERIODS="0,1", OUTPUT="a.tif", OUTPUT_SIGMA="b.tif")
    assert cells(results["OUTPUT"], 2) == pytest.approx(1.1 * 981 * cells(bare["OUTPUT"]), rel=1e-3)
    assert cells(results["OUTPUT"], 5) == pytest.approx(1.2 * cells(bare["OUTPUT"], 2), rel=1e-3)
    assert cells(results["OUTPUT_SIGMA"], 2) == pytest.approx(cells(bare["OUTPUT_SIGMA"]), rel=1e-3)


def test_a_felt_report_counts_more_with_more_responses_and_less_than_an_instrument(event):
    bare = at_place(event(**CLOSE), 1)
    few, many = (at_place(event("mmi,responses", [f"F,0.2,40,7.5,{count}"], **CLOSE), 1) for count in (1, 50))
    assert bare + 0.5 < few < many - 0.3 and many < 7.4
    both = event("mmi,pgv_cms", ["F,0.2,40,7.5,", "A,0.2,40,,10"], **CLOSE)
    assert at_place(both, 3) == pytest.approx(10, rel=0.02)


def test_twins_count_as_their_mean(event):
    results = event("pga_gal", ["A,0.2,40,80", "B,0.2,40,180"], **CLOSE)
    assert at_place(results, 2) == pytest.approx(120, rel=0.02)
    assert not any(row["outlier"] for row in by_code(results["OUTPUT_STATIONS"]).values())


def test_an_outlier_is_flagged_and_does_not_pull_the_map(event):
    clean = cells(event("pga_gal", RING)["OUTPUT"], 2)
    results = event("pga_gal", [*RING, "ODD,0.2,40,2000"])
    changed = ~np.isclose(cells(results["OUTPUT"], 2), clean, rtol=1e-4, atol=0)
    assert changed.sum() == 1 and at_place(results, 2) == pytest.approx(2000)
    assert at_place(results, 2, "OUTPUT_SIGMA") > 2
    assert [code for code, row in by_code(results["OUTPUT_STATIONS"]).items() if row["outlier"]] == ["ODD"]
    assert "ODD" in results.warnings  # it is the strongest reading
    assert cells(event("pga_gal", [*RING, "DEAD,0.2,40,0.5"])["OUTPUT"], 2) == pytest.approx(clean, rel=1e-4)
    kept = event("pga_gal", [*RING, "ODD,0.2,40,2000"], OUTLIER_SIGMAS=0, **CLOSE)
    assert at_place(kept, 2) == pytest.approx(2000, rel=0.05)


def test_neighbours_that_agree_are_no_outliers(event):
    basin = [f"B{each},{0.25 + each / 200},40.1,{900 + 20 * each}" for each in range(4)]
    assert not any(row["outlier"] for row in by_code(event("pga_gal", RING + basin)["OUTPUT_STATIONS"]).values())


def test_readings_in_the_wrong_unit_are_warned_of(event):
    assert "Check their units" in event("pga_gal", [f"{line.rsplit(',', 1)[0]},9" for line in RING]).warnings


def test_a_logic_tree_weighs_the_logarithms(event, write):
    first, second = (cells(event(GMPE=name)["OUTPUT"], 2) for name in ("boore2014", "akkar2014"))
    tree = write("tree.csv", "gmpe,weight\nboore2014,0.25\nakkar2014,0.75")
    assert cells(event(LOGIC_TREE=tree)["OUTPUT"], 2) == pytest.approx(first**0.25 * second**0.75, rel=1e-4)


def test_a_model_without_pgv_or_a_split_sigma_says_so(event):
    results = event(GMPE="sadigh1997", REPORT="report.html", CELL_SIZE_M=5000)
    text = Path(results["REPORT"]).read_text(encoding="utf-8")
    assert "gives no PGV" in text and "does not split its sigma" in text
    # Newmark and Hall's 94.6 cm/s for 1 g, each on the larger component.
    assert cells(results["OUTPUT"], 3) / 1.15 == pytest.approx(94.6 * cells(results["OUTPUT"], 5) / 1.2, rel=2e-3)


@pytest.mark.parametrize(
    ("quake", "model"),
    [
        ({}, "boore2014"),
        ({"DEPTH_KM": 55, "MECHANISM": "normal"}, "abrahamson2015 type=inslab"),
        ({"DEPTH_KM": 25, "MAGNITUDE": 7.5, "MECHANISM": "thrust"}, "abrahamson2015 type=interface"),
    ],
)
def test_the_default_model_is_chosen_and_named(event, quake, model):
    assert f"mapped with {model}." in notes_of(event, **quake)


@pytest.mark.parametrize(
    ("lines", "settings", "message"),
    [
        (RING, {"EXTENT": "20,21,40,41 [EPSG:4326]"}, "Check EXTENT"),
        (["A,40,0.2,100"], {}, "not swapped"),
        (RING, {"GMPE": "bufaliza1984"}, "does not give horizontal sa_0p3_g"),
        (RING, {"EPICENTRE": None, "MAGNITUDE": None}, "No earthquake is described"),
    ],
)
def test_bad_input_is_refused(event, lines, settings, message):
    with pytest.raises(QgsProcessingException, match=message):
        event("pga_gal", lines, **settings)


def test_doubtful_input_is_warned_of(event, write, tmp_path):
    assert "misses its strongest" in event("pga_gal", RING, EXTENT="2,2.2,40,40.2 [EPSG:4326]").warnings
    assert "GMPE_OPTIONS is not used" in event("pga_gal", RING, GMPE_OPTIONS="type=inslab").warnings
    corner = write_raster(tmp_path / "corner.tif", np.full((2, 2), 400.0), (0, 40.2), 0.05)
    assert "covers only 4 %" in event("pga_gal", RING, VS30_RASTER=corner).warnings
    fault = write("a_fault.txt", "1 40 0\n1 40.1 0\n1.01 40.1 10\n1.01 40 10\n1 40 0\n")
    assert "epicentre" in event("pga_gal", RING, RUPTURE_FILE=fault).warnings


def test_a_mask_and_a_single_cell(event, write):
    mask = write("mask.geojson", geojson(("Polygon", [box(-0.1, 39.9, 0.1, 40.1)], {})))
    masked = event("pga_gal", RING, MASK=mask, REPORT="report.html")
    assert np.isnan(at_place(masked, 1)) and 5 < sample(masked["OUTPUT"], 0, 40) < 9
    assert cells(event("pga_gal", RING, CELL_SIZE_M=100_000, OUTPUT_CONTOURS="lines.gpkg")["OUTPUT"]).shape == (1, 1)


def test_a_cancelled_run_leaves_no_map(event, tmp_path):
    feedback = Feedback()
    feedback.progressChanged.connect(lambda percent: percent > 10 and feedback.cancel())
    with suppress(QgsProcessingException):
        event("pga_gal", RING, CELL_SIZE_M=50, feedback=feedback)
    assert feedback.isCanceled() and not (tmp_path / "map.tif").exists()


@pytest.mark.parametrize("conversion", CONVERSIONS)
def test_every_conversion_takes_the_weakest_and_the_strongest_reports(event, conversion):
    felt = ["A,0.2,40,1", "B,0,40.1,2", "C,0,40,12"]
    results = event("mmi", felt, CONVERSION=conversion, OUTLIER_SIGMAS=0, CELL_SIZE_M=4000)
    assert all(row["status"] == "used" for row in by_code(results["OUTPUT_STATIONS"]).values())
    assert np.isfinite([cells(results[name], band) for name in ("OUTPUT", "OUTPUT_SIGMA") for band in (1, 2)]).all()


def test_a_coarse_cell_takes_the_reading_of_its_station(event):
    results = event("pga_gal,pgv_cms", ["A,0.2,40,400,30"], CELL_SIZE_M=7000)
    assert [at_place(results, band) for band in (2, 3)] == pytest.approx([400, 30])
    # Worden et al. (2012): 2.89 + 3.16 log10(PGV), plus 0.90 - 0.18 M.
    assert at_place(results, 1) == pytest.approx(2.89 + 3.16 * np.log10(30) + 0.9 - 0.18 * 6, abs=0.03)


def test_a_strongest_reading_that_shares_its_cell_is_named(event):
    assert "B (pga_gal 180 → 120)" in notes_of(event, "pga_gal", ["A,0.2,40,80", "B,0.2,40,180"])


def test_the_report_names_every_station_left_out(event):
    far = [f"FAR{each},{6 + each / 10},40,1" for each in range(9)]
    text = Path(event("pga_gal", RING + far, REPORT="a.html", CELL_SIZE_M=5000)["REPORT"]).read_text(encoding="utf-8")
    assert all(f"FAR{each}" in text for each in range(9))


def test_the_sigma_widens_when_the_readings_scatter_more_than_the_model_says(event):
    places = [line.rsplit(",", 1)[0] for line in RING]
    wild = [f"{place},{(35, 280)[each % 2]}" for each, place in enumerate(places)]
    usual = cells(event("pga_gal", RING)["OUTPUT_SIGMA"], 2)
    assert (cells(event("pga_gal", wild, OUTLIER_SIGMAS=0)["OUTPUT_SIGMA"], 2) > 1.3 * usual).all()
    assert "were widened" in notes_of(event, "pga_gal", wild) and "widened" not in notes_of(event, "pga_gal", RING)


def test_only_the_open_sea_loses_the_softest_vs30(event, tmp_path):
    """The coast runs near 0°, 40° N: 0.25° W, 40.15° N is inland, and 0.28° E, 39.82° N is 25 km out."""
    found = {}
    for vs30 in (180.0, 200.0, 600.0):
        raster = write_raster(tmp_path / f"{vs30}.tif", np.full((2, 2), vs30), (-1, 41), 1)
        output = event(VS30_RASTER=raster, OUTPUT=f"map{vs30}.tif")["OUTPUT"]
        found[vs30] = sample(output, -0.25, 40.15, 5), sample(output, 0.28, 39.82, 5)
    assert found[180][0] > 2 * found[600][0]
    assert found[180][1] == pytest.approx(found[600][1]) and found[200][1] > 2 * found[600][1]


def test_gdal_prints_nothing_of_shapefiles_or_constant_bands(event, capfd):
    event("pga_gal", RING, OUTPUT_STATIONS="stations.shp")
    event(CELL_SIZE_M=100_000)
    assert not capfd.readouterr().err


def test_its_own_stations_give_the_same_map(event):
    first = event("pga_gal,mmi", [*(f"{line}," for line in RING), "F,0.1,40,,6"])
    again = event(STATIONS=first["OUTPUT_STATIONS"], OUTPUT="again.tif", OUTPUT_STATIONS="again.gpkg")
    assert cells(again["OUTPUT"]) == pytest.approx(cells(first["OUTPUT"]), abs=0.01) and not again.warnings


def test_a_table_as_input_is_sent_to_stations(event, write):
    with pytest.raises(QgsProcessingException, match="as STATIONS"):
        event(INPUT=write("a.csv", "code,longitude,latitude,pga_gal\nA,0.2,40,100"))


def test_its_intensity_is_not_taken_for_elevation(event, run):
    with pytest.raises(QgsProcessingException, match="its first band is “mmi"):
        run("vs30fromslope", INPUT=event()["OUTPUT"], OUTPUT="vs30.tif")


def test_what_a_mask_hides_is_not_drawn_as_not_felt(event, write):
    from matplotlib.image import imread

    mask = write("mask.geojson", geojson(("Polygon", [box(-0.05, 39.95, 0.05, 40.05)], {})))
    pixels = imread(event(MASK=mask, OUTPUT_MAP="a.png", CELL_SIZE_M=2000)["OUTPUT_MAP"])
    assert (pixels[300:900, 150:400, :3] > 0.99).all(axis=2).mean() < 0.2  # the land west of the mask


def test_a_column_without_a_unit_is_not_told_to_set_a_parameter_that_is_lacking(event):
    warnings = event("pga,pgv_cms", ["A,0.2,40,200,10"], **CLOSE).warnings
    assert "“pga” states no unit" in warnings and "like pga_gal" in warnings and "UNIT" not in warnings


def test_a_stations_vs30_that_the_models_cannot_take_is_warned_of(event):
    results = event("pga_gal,vs30_ms", ["A,0.2,40,200,40", "B,-0.2,40,100,400"])
    assert by_code(results["OUTPUT_STATIONS"])["A"]["vs30_ms"] == pytest.approx(400)
    assert "outside 50 to 3600 m/s, and was not used: A." in results.warnings
