"""Synthetic sources with Z. Expected rates come from the plain faults and zones that they can be reduced to."""

import math

import numpy as np
import pytest
from osgeo import gdal
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import rows
from sismo.tests.support import box, geojson

LAW = {"id": "S", "rate": 0.05, "b": 1.0, "mmin": 6.0, "mmax": 7.0, "rake": 90}
SHIFT_DEG = 15 / (111.195 * math.cos(math.radians(37.25)))  # of the bottom edge, at a dip of 45°


def edges(scale=1.0):
    return [[[-3 + shift, y, z * scale] for y in (37, 37.5)] for shift, z in ((0, 0), (SHIFT_DEG, 15))]


def surface(lines=None, **fields):
    return "MultiLineString", lines or edges(), LAW | {"z_means": "depth_km", "mesh_km": 1} | fields


def zone(west_z, east_z, west=-3.4, east=-2.6, **fields):
    return "Polygon", [[[x, y, west_z if x == west else east_z] for x, y in box(west, 37, east, 37.5)]], LAW | fields


@pytest.fixture
def hazard(run, write):
    def compute(layer, *features, **given):
        given |= {layer: write("a.geojson", geojson(*features))} if features else {}
        sites = write("sites.csv", "latitude,longitude\n37.2,-3.3\n37.3,-2.7\n")
        defaults = {"GMPE": "sadigh1997", "PERIODS": "0", "LEVELS_G": "0.00001,0.05,0.15", "RETURN_PERIODS": "50"}
        results = run("hazardcurves", **defaults | given, SITES=sites, OUTPUT="memory:")
        compute.warnings = results.warnings
        return np.array([row["annual_rate"] for row in rows(results["OUTPUT"])])

    return compute


@pytest.mark.parametrize("activity", [{}, {"rate": None, "slip_mm_yr": 5}])
def test_a_plane_surface_is_a_fault(hazard, activity):
    fault = "LineString", [[-3, 37], [-3, 37.5]], LAW | {"dip": 45, "lower_km": 15} | activity
    exact = hazard("FAULTS", fault)
    assert hazard("SURFACES", surface(floating="simple", **activity)) == approx(exact, rel=0.03)
    assert not hazard.warnings
    assert hazard("FAULTS", (*fault[:2], fault[2] | {"mesh_km": 1})) == approx(exact, rel=0.03)


def test_a_surface_is_the_same_however_it_is_stored(hazard, write, tmp_path):
    expected = hazard("SURFACES", surface(mesh_km=4))
    assert hazard("SURFACES", surface(edges(-1000)[::-1], z_means="Elevation m", mesh_km=4)) == approx(expected)
    path = str(tmp_path / "utm.shp")
    gdal.VectorTranslate(path, str(write("s.geojson", geojson(surface(mesh_km=4)))), dstSRS="EPSG:25830")
    assert hazard("SURFACES", SURFACES=path) == approx(expected, rel=1e-4)


def test_a_dipping_zone_is_its_strips(hazard):
    limits, depths_km = np.linspace(-3.4, -2.6, 9).tolist(), np.linspace(17.5, 52.5, 8).tolist()
    strips = [
        zone(0, 0, west, east, id=f"s{z}", rate=0.05 / 8, depth_km=z, upper_km=z - 10, lower_km=z + 10)
        for west, east, z in zip(limits, limits[1:], depths_km)
    ]
    assert hazard("ZONES", zone(15, 55, z_means="depth_km")) == approx(hazard("ZONES", *strips), rel=0.02)


def test_a_depth_on_a_straight_edge_counts(hazard, write, tmp_path):
    ring = [[-3.4, 37, 10], [-3.4, 37.25, 60], [-3.4, 37.5, 10], [-2.6, 37.5, 10], [-2.6, 37, 10], [-3.4, 37, 10]]
    feature = "Polygon", [ring], LAW | {"z_means": "depth_km"}
    sagging = hazard("ZONES", feature)
    assert sagging[2] < 0.8 * hazard("ZONES", zone(10, 10, z_means="depth_km"))[2]
    path = str(tmp_path / "utm.shp")  # which also turns the ring round
    gdal.VectorTranslate(path, str(write("z.geojson", geojson(feature))), dstSRS="EPSG:25830")
    assert hazard("ZONES", ZONES=path) == approx(sagging, rel=0.01)


def test_heights_that_are_not_declared_change_nothing(hazard):
    flat = hazard("ZONES", ("Polygon", [box(-3.4, 37, -2.6, 37.5)], LAW | {"depth_km": 10}))
    assert (hazard("ZONES", zone(700, 45, depth_km=10)) == flat).all() and not hazard.warnings
    assert (hazard("ZONES", zone(700, 45)) == flat).all() and "z_means" in hazard.warnings
    assert hazard("ZONES", zone(0, 0, depth_km=10, mesh_km=2)) == approx(flat, rel=0.04)


@pytest.mark.parametrize(
    ("layer", "feature", "message"),
    [
        ("SURFACES", surface(z_means=None), "must say what the Z"),
        ("SURFACES", surface(edges(-1)), "depths of -15 to 0 km"),
        ("SURFACES", surface(edges(1000)), "depths of 0 to 15000 km"),
        ("SURFACES", surface(z_means="depth_m"), "depths of 0 to 0.015 km"),
        ("SURFACES", surface(edges()[1:]), "it has 1 lines"),
        ("SURFACES", surface(edges="2; 2"), "it has 2 lines"),
        ("SURFACES", surface([[point[:2] for point in edge] for edge in edges()]), "have no Z"),
        ("SURFACES", surface(rate=None), "it has no “rate”"),
        ("ZONES", zone(0, 0, z_means="depth_km"), "depths of 0 to 0 km"),
        ("ZONES", zone(700, 45, z_means="elevation_m"), "Correct the Z"),
        ("ZONES", zone(0, 0, max_rrup="7=100"), "two or more magnitudes"),
        ("ZONES", zone(0, 0, max_rrup=100, max_rjb=50), "Empty one"),
    ],
)
def test_bad_features_are_named(hazard, layer, feature, message):
    with pytest.raises(QgsProcessingException, match=rf"\(S\).*{message}"):
        hazard(layer, feature)


def test_an_interface_breaks_along_itself(hazard):
    """It drops 20 km in 70.8 km eastward."""
    fields = {"z_means": "depth_km", "region": "interface", "mmax": 6.2}
    along = hazard("ZONES", zone(20, 40, **fields), GMPE="abrahamson2015")
    assert not hazard.warnings
    stated = zone(20, 40, **fields, strike=0, dip=math.degrees(math.atan(20 / 70.8)))
    assert along == approx(hazard("ZONES", stated, GMPE="abrahamson2015"), rel=0.02)
    assert not hazard.warnings


@pytest.mark.parametrize("fields", [{}, {"region": "subduction"}, {"region": "interface", "dip": 15}])
def test_default_planes_in_what_may_be_an_interface_are_warned_of(hazard, fields):
    hazard("ZONES", zone(30, 31, z_means="depth_km", **fields))
    assert "do not lie along them" in hazard.warnings


def test_one_depth_at_every_vertex_is_a_plain_zone(hazard):
    plain = hazard("ZONES", zone(0, 0, depth_km=30, upper_km=20, lower_km=40))
    assert hazard("ZONES", zone(30, 30, z_means="depth_km")) == approx(plain, rel=1e-9)
    assert not hazard.warnings
