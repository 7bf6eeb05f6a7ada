"""The notebook functions beside the algorithms run in QGIS, on the example's and on synthetic sources."""

import json
import subprocess
import sys

import numpy as np
import pytest
from osgeo import gdal

from sismo.core.errors import InputError
from sismo.notebook import hazard_curves
from sismo.tests.qgis_support import cells, rows
from sismo.tests.support import BARE_ENVIRONMENT, ROOT, box, geojson

EXAMPLE = ROOT / "examples/granada_hazard"
ZONES, SITES, TREE = (EXAMPLE / name for name in ("zones_illustrative.geojson", "sites.csv", "logic_tree.csv"))
GR = {"id": "Z1", "rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0, "mechanism": "normal"}
FAULT = {"id": "F", "dip": 40, "lower_km": 15, "slip_mm_yr": 1, "b": 1, "mmin": 6, "mmax": 7, "mechanism": "normal"}
SQUARE = geojson(("Polygon", [box(-4, 36, -2, 38)], GR))
TABLES = {"OUTPUT": "memory:", "OUTPUT_SPECTRA": "memory:"}


def assert_same(found, results):
    for table, output in zip(found, TABLES):
        expected = [{name: row[name] for name in row if name != "geometry"} for row in rows(results[output])]
        assert table == expected and list(table[0]) == list(expected[0])
        assert {type(value) for row in table for value in row.values()} <= {str, float, type(None)}


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_defaults_are_the_algorithms(run):
    results = run("hazardcurves", SITES=SITES, ZONES=ZONES, GMPE="boore2014", **TABLES)
    assert_same(hazard_curves(SITES, zones=ZONES, gmpe="boore2014"), results)


def test_a_fault_a_detailed_zone_with_a_hole_and_a_logic_tree(run, write, tmp_path):
    angles = np.linspace(0, 2 * np.pi, 600, endpoint=False)
    ring = (
        np.array([np.cos(angles), np.sin(angles)]).T * (1 + 0.05 * np.sin(23 * angles))[:, None] + (-3.5, 37)
    ).tolist()
    zones = write("z.geojson", geojson(("MultiPolygon", [[[*ring, ring[0]], box(-3.7, 36.8, -3.3, 37.2)]], GR)))
    trace = [[[-3.4, 36.8, 0], [-3.3, 37, 0]], [[-3.3, 37, 0], [-3.1, 37.2, 0]]]
    faults = write("f.geojson", geojson(("MultiLineString", trace, FAULT)))
    sites = write("s.csv", "code,lat,lon,speed\nnear,37.1,-3.5,400\n")
    inputs = {"zones": zones, "faults": faults, "logic_tree": TREE, "vs30_field": "speed"}
    results = run(
        "hazardcurves",
        SITES=sites,
        PERIODS="0,1",
        RETURN_PERIODS="2,475",
        QUANTILES="0.84",
        LEVELS_G="0.01,0.1,1",
        YEARS=1,
        TRUNCATION=3,
        MAX_DISTANCE_KM=80,
        **{name.upper(): value for name, value in inputs.items()},
        **TABLES,
    )
    with pytest.warns(UserWarning) as caught:
        found = hazard_curves(
            sites,
            periods_s=np.array([0, 1]),
            return_periods_yr=[475, 2],
            quantiles=[0.84],
            levels_g=[0.01, 0.1, 1],
            exposure_yr=1,
            truncation_sigmas=3,
            maximum_distance_km=80,
            report=tmp_path / "r.html",
            **inputs,
        )
    assert_same(found, results)
    assert found[1][0]["sa_g"] is None and found[1][-1]["sa_g"] > 0
    assert all(str(warning.message) in results.warnings for warning in caught if warning.category is UserWarning)
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert report.count("<figure>") == 1 and "2 years is beyond" in report and str(tmp_path) not in report


def with_crs(name):
    return json.dumps(json.loads(SQUARE) | {"crs": {"type": "name", "properties": {"name": name}}})


def test_wgs84_may_be_stated(write):
    found = [
        hazard_curves(SITES, zones=write("z.json", text), gmpe="boore2014", periods_s=[0])
        for text in (SQUARE, with_crs("urn:ogc:def:crs:OGC:1.3:CRS84"), with_crs("EPSG:4326"))
    ]
    assert found[0] == found[1] == found[2]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (with_crs("urn:ogc:def:crs:EPSG::25830"), {}, "z.json is in .*25830.*Export it in EPSG:4326"),
        (geojson(("Polygon", [box(4e5, 4e6, 5e5, 4.1e6)], GR)), {}, r"\(Z1\).*not degrees"),
        ("id,rate\n", {}, "z.json is not a GeoJSON file"),
        (geojson(), {}, "z.json holds no sources"),
        (geojson(("LineString", box(0, 0, 1, 1), GR)), {}, r"\(Z1\).*must hold polygons"),
        (geojson(("Polygon", [box(0, 0, 1, 1)[:-1]], GR)), {}, r"\(Z1\).*not closed"),
        (geojson(("Polygon", [[[0, 0], [3, 2], [3, 0], [0, 1], [0, 0]]], GR)), {}, r"\(Z1\): its polygon is invalid"),
        (geojson(("Polygon", [box(0, 0, 1, 1)], None)), {}, "feature 0: it has no “mmin”"),
        (SQUARE, {"zones": None}, "Give ZONES, FAULTS or both"),
        (SQUARE, {"gmpe": None}, "has no ground-motion model"),
        (SQUARE, {"return_periods_yr": [0.1]}, "not probabilities"),
        (SQUARE, {"levels_g": [0, 1]}, "LEVELS_G must be above zero"),
        (SQUARE, {"truncation_sigmas": -1}, "TRUNCATION must be a number of at least 0"),
        (SQUARE, {"vs30_ms": float("nan")}, "VS30 must be above zero"),
    ],
    ids=lambda value: "" if len(value) > 60 else None,
)
def test_bad_input(write, text, options, message):
    with pytest.raises(InputError, match=message):
        hazard_curves(SITES, **{"zones": write("z.json", text), "gmpe": "boore2014"} | options)


WITHOUT_QGIS = """
import sys
from sismo.core.errors import InputError
from sismo.notebook.hazard import write_hazard_map

study = {"zones": sys.argv[1], "gmpe": "boore2014", "cell_size_m": 20_000}
print(write_hazard_map("whole.tif", **study))
bounds = -4, 36.5, -3, 37.5
print(write_hazard_map("part.tif", bounds=bounds, periods_s=[0, 1], vs30_ms=400, report="r.html", **study))
try:
    write_hazard_map("none.tif", bounds=(-3, -4, -5, 37), **study)
except InputError as error:
    print(error)
"""


@pytest.fixture
def python_without_qgis(tmp_path_factory):
    """An environment of its own, because rasterio brings a second GDAL."""
    folder = tmp_path_factory.mktemp("venv")
    subprocess.run([sys.executable, "-I", "-m", "venv", folder], check=True)
    python = folder / "bin" / "python"
    packages = ["rasterio", "scipy", "matplotlib"]
    subprocess.run([python, "-m", "pip", "install", "-q", "--no-compile", *packages], env=BARE_ENVIRONMENT, check=True)
    (next(folder.glob("lib/*/site-packages")) / "sismo").symlink_to(ROOT)
    return python


def test_maps_written_without_qgis_are_the_algorithms(run, tmp_path, python_without_qgis):
    command = [python_without_qgis, "-B", "-c", WITHOUT_QGIS, ZONES]
    done = subprocess.run(command, cwd=tmp_path, env=BARE_ENVIRONMENT, capture_output=True, text=True, check=False)
    assert done.stdout.splitlines() == [
        "['PGA, 475 yr']",
        "['PGA, 475 yr', 'SA(1 s), 475 yr']",
        "Give bounds as west, south, east and north, in degrees.",
    ], done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["part.tif", "r.html", "whole.tif"]
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count("<figure>") == 2
    part = {"EXTENT": "-4,-3,36.5,37.5 [EPSG:4326]", "PERIODS": "0,1", "VS30": 400}
    for name, parameters, band in (("whole.tif", {}, 1), ("part.tif", part, 2)):
        expected = run(
            "hazardmap", ZONES=ZONES, GMPE="boore2014", CELL_SIZE_M=20_000, OUTPUT=f"qgis_{name}", **parameters
        )["OUTPUT"]
        found = str(tmp_path / name)
        assert gdal.Open(found).GetGeoTransform() == pytest.approx(gdal.Open(expected).GetGeoTransform(), abs=1e-3)
        assert cells(found, band) == pytest.approx(cells(expected, band), rel=1e-6)
