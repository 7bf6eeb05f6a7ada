"""Typed values, rasters in the wrong parameter and unused inputs, through the algorithms. All data are synthetic."""

import warnings

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsProcessingException, QgsReferencedPointXY

from sismo.core.errors import InputError
from sismo.core.files.tables import Table
from sismo.core.site.hv_ratios import _read_overrides
from sismo.tests.qgis_support import by_code, rows, write_raster
from sismo.tests.support import ROOT, catalogue_csv, synthetic_catalogue

CASES = ROOT / "tests" / "cases" / "files"
HAZARD = {"GMPE": "akkar2014", "CELL_SIZE_M": 20000, "OUTPUT": "hazard.tif"}
SITES, ZONES = (CASES / "amplification_as_sigma" / name for name in ("sites.csv", "zones.geojson"))


@pytest.fixture
def raster(tmp_path):
    def make(value, name="", unit="", file="r.tif"):
        path = write_raster(tmp_path / file, value + np.zeros((8, 8)), (-3.8, 37.4), 0.05)
        dataset = gdal.Open(str(path), gdal.GA_Update)
        dataset.GetRasterBand(1).SetDescription(name)
        dataset.GetRasterBand(1).SetUnitType(unit)
        return path

    return make


@pytest.fixture
def norcia(run, write):
    def scenario(**changes):
        sites = write("sites.csv", "code,latitude,longitude\nA,42.79,13.09\n")
        given = {"EPICENTRE": "13.096,42.862", "MAGNITUDE": 6.5, "GMPE": "akkar2014", "PERIODS": "0"} | changes
        results = run("scenario", SITES=sites, OUTPUT_SPECTRA="s.csv", OUTPUT="s.tif", CELL_SIZE_M=50000, **given)
        return float(rows(results["OUTPUT_SPECTRA"])[0]["sa_g"]), results.warnings

    return scenario


def test_decimal_commas_in_periods(run):
    results = run("hazardmap", ZONES=CASES / "decimal_comma_periods" / "zones.geojson", PERIODS="0,2; 1,0", **HAZARD)
    dataset = gdal.Open(results["OUTPUT"])
    names = [dataset.GetRasterBand(band + 1).GetDescription() for band in range(dataset.RasterCount)]
    assert [name.split(",")[0] for name in names] == ["SA(0.2 s)", "SA(1 s)"] and not results.warnings


def test_an_epicentre_in_degrees_is_degrees_in_any_project(norcia):
    expected_g, said = norcia()
    assert not said
    labelled = QgsReferencedPointXY(QgsPointXY(13.096, 42.862), QgsCoordinateReferenceSystem("EPSG:32633"))
    for point in (*(f"13.096,42.862 [EPSG:{code}]" for code in (32633, 3857, 2227)), labelled):
        value_g, said = norcia(EPICENTRE=point)
        assert value_g == expected_g and "read as longitude,latitude" in said
    assert norcia(EPICENTRE="42,862 N; 13,096 E", MAGNITUDE="6,5", VS30="760,0") == (expected_g, "")
    # The spherical Mercator formulae, with a radius of 6378137 m.
    x, y = 6378137 * np.radians(13.096), 6378137 * np.arcsinh(np.tan(np.radians(42.862)))
    assert norcia(EPICENTRE=f"{x},{y} [EPSG:3857]") == (pytest.approx(expected_g), "")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"EPICENTRE": "0,0 [EPSG:32633]"}, "empty or 0,0"),
        ({"EPICENTRE": "13,096,42,862"}, "is not a point"),
        ({"EPICENTRE": "13,42 [EPSG:99999]"}, "not a known CRS"),
        ({"EPICENTRE": "17,-99 [EPSG:32614]"}, "swapped"),
        ({"VS30": "1,000"}, "VS30 must be a number"),
    ],
)
def test_unreadable_values_are_refused(norcia, changes, message):
    with pytest.raises(QgsProcessingException, match=message):
        norcia(**changes)


def test_amplification_and_its_sigma_cannot_change_places(run):
    made = run("amplificationmap", INPUT=SITES, PERIODS="0", CELL_SIZE_M=2000, OUTPUT="a.tif", OUTPUT_SIGMA="s.tif")
    factors, sigmas = made["OUTPUT"], made["OUTPUT_SIGMA"]
    for first, second in ((factors, factors), (sigmas, sigmas)):
        with pytest.raises(QgsProcessingException, match="does not hold what AMPLIFICATION"):
            run("hazardmap", ZONES=ZONES, AMPLIFICATION=first, AMPLIFICATION_SIGMA_RASTER=second, **HAZARD)
    alone = run("hazardmap", ZONES=ZONES, AMPLIFICATION_SIGMA_RASTER=sigmas, **HAZARD)
    assert alone.warnings == "AMPLIFICATION_SIGMA_RASTER is not used without AMPLIFICATION."


@pytest.mark.parametrize(
    ("slot", "band"),
    [
        ("INPUT", (400, "", "m/s")),
        ("INPUT", (400, "", "km")),
        ("PGA_RASTER", (0.6, "sigma_ln", "")),
        ("PGA_RASTER", (0.2, "Critical acceleration", "g")),
        ("COHESION_RASTER", (30, "pga_gal", "gal")),
        ("FRICTION_RASTER", (30, "Cohesion", "")),
        ("UNIT_WEIGHT_RASTER", (20, "", "kPa")),
        ("THICKNESS_RASTER", (2, "Static safety factor", "")),
        ("SATURATION_RASTER", (0.4, "Site period", "s")),
    ],
)
def test_a_slope_map_refuses_a_raster_of_something_else(run, raster, slot, band):
    given = {"INPUT": raster(500, file="dem.tif"), slot: raster(*band)}
    with pytest.raises(QgsProcessingException, match=f"does not hold what {slot}"):
        run("slopestability", COHESION_KPA=10, FRICTION_DEG=30, OUTPUT="o.tif", **given)


@pytest.mark.parametrize("band", [(0.4, "sa_1_g", "g"), (400, "sa_0p3_gal", "gal"), (0.4, "SA(1 s), 475 yr", "g")])
def test_a_slope_map_takes_no_spectral_acceleration_for_pga(run, raster, band):
    given = {"INPUT": raster(500, file="dem.tif"), "PGA_RASTER": raster(*band)}
    with pytest.raises(QgsProcessingException, match="does not hold PGA"):
        run("slopestability", COHESION_KPA=10, FRICTION_DEG=30, OUTPUT="o.tif", **given)


def test_rasters_of_the_ground(run, raster):
    with pytest.raises(QgsProcessingException, match="does not hold what VS30_RASTER"):
        run("hazardmap", ZONES=ZONES, VS30_RASTER=raster(300, "pga_gal", "gal"), **HAZARD)
    given = {"PEAK_AMPLITUDE": 3, "PERIODS": "0", "CELL_SIZE_M": 5000, "OUTPUT": "a.tif"}
    with pytest.raises(QgsProcessingException, match="does not hold what PERIOD_RASTER"):
        run("amplificationmap", PERIOD_RASTER=raster(2, "", "Hz", "hz.tif"), **given)
    with pytest.raises(QgsProcessingException, match="above 30"):
        run("amplificationmap", PERIOD_RASTER=raster(400, file="vs.tif"), **given)
    assert "typically 15" in run("amplificationmap", PERIOD_RASTER=raster(15, file="f.tif"), **given).warnings
    said = run("amplificationmap", PERIOD_RASTER=raster(0.4, file="t.tif"), CONTROL_POINTS=SITES, **given).warnings
    assert "CONTROL_POINTS is not used" in said and "typically" not in said
    assert "PEAK_AMPLITUDE is not used" in run("amplificationmap", INPUT=SITES, **given).warnings


def test_the_site_raster_of_a_neural_model(run, write, raster):
    records = "".join(f"e{row // 4},{5 + row // 4 / 10},{200 + row * 37 % 500},{10 + row}\n" for row in range(80))
    flatfile = write("f.csv", "event_id,magnitude,vs30,pga_gal\n" + records)
    model = run("trainneural", INPUT=flatfile, INPUT_FIELDS="magnitude;vs30", TARGET_FIELDS="pga_gal", OUTPUT="m.json")
    given = {"MODEL": model["OUTPUT"], "MAGNITUDE": 6, "CELL_SIZE_M": 5000, "OUTPUT_RASTER": "p.tif"}
    with pytest.raises(QgsProcessingException, match=r"does not hold what SITE_RASTER \(vs30\)"):
        run("predictneural", SITE_RASTER=raster(400, "", "m", "dem.tif"), **given)
    given["SITE_RASTER"] = raster(400, "Vs30", "m/s")
    assert "not used" not in run("predictneural", **given).warnings
    said = run("predictneural", VALUES="vs30=400,5", OUTPUT_SPECTRA="s.csv", **given).warnings
    assert "SITE_RASTER are not used" in said and "OUTPUT_SPECTRA is not used" in said


def test_a_split_zone_is_named(run, write):
    whole, split = (CASES / "split_zone" / f"{name}.geojson" for name in ("whole", "split"))
    assert not run("hazardmap", ZONES=whole, **HAZARD).warnings
    assert "repeats these ids: z1." in run("hazardmap", ZONES=split, **HAZARD).warnings
    catalogue = write("c.csv", catalogue_csv(*synthetic_catalogue(600)))
    assert "repeats these ids: z1." in run("zonerecurrence", INPUT=catalogue, ZONES=split, OUTPUT="z.gpkg").warnings


def test_estimates_that_say_nothing_are_named_and_can_be_drawn(run, write):
    readings = write("in.csv", "code,arias_cms\nAL01,0.01\n")
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "overflow")
        results = run("completenetwork", INPUT=readings, FIELD="arias_cms", OUTPUT="o.gpkg", REPORT="r.html")
    useless = {code for code, row in by_code(results["OUTPUT"]).items() if (row["sigma_ln"] or 0) > 3}
    (message,) = (line for line in results.warnings.splitlines() if "Do not rely" in line)
    assert useless and set(message.split(": ")[1].rstrip(".").split(", ")) == useless


def test_a_station_has_one_override():
    table = Table("own.csv", ("code", "shape_class"), [["S1", "I"], ["s1", "II"]], ["line 2", "line 3"])
    with pytest.raises(InputError, match=r"line 3 \(s1\): OVERRIDES has another row"):
        _read_overrides(table)
