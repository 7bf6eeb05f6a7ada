"""Catalogues are synthetic, but for Frankel's reference. Expected values are closed forms, or a zone's hazard."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import rows
from sismo.tests.support import box, catalogue_csv, geojson, synthetic_catalogue

YEARS = {"START_YEAR": 1980, "END_YEAR": 2019, "MC": 4}


@pytest.fixture
def smooth(run, write):
    def compute(events, **given):
        text = events if isinstance(events, str) else catalogue_csv(*events)
        defaults = {"INPUT": write("events.csv", text), "OUTPUT": "points.gpkg", "REPORT": None}
        return run("smoothseismicity", **defaults | YEARS | given)

    return compute


def columns(results, *names):
    points = rows(results["OUTPUT"])
    return [np.array([point[name] for point in points]) for name in names]


def distance_km(longitude, latitude, x, y):
    east, north, other = np.radians(longitude - x), np.radians(latitude), np.radians(y)
    return 12742 * np.arcsin(
        np.sqrt(np.sin((north - other) / 2) ** 2 + np.cos(north) * np.cos(other) * np.sin(east / 2) ** 2)
    )


def test_frankels_reference(smooth, write, data):
    folder = data / "published/smoothing"
    magnitude, longitude, latitude, _, year = np.loadtxt(folder / "catalogue.txt", usecols=range(5)).T
    results = smooth(
        (year + np.linspace(0.1, 0.9, len(year)), longitude, latitude, magnitude),
        COMPLETENESS=write("complete.csv", "magnitude,year\n4,1933\n5,1900\n6,1850\n"),
        **{"START_YEAR": 1850, "END_YEAR": 2006, "BIN_WIDTH": 0, "B": 0.8, "MMAX": 10, "BACKGROUND": 0},
        **{"CELL_SIZE_DEG": 0.2, "EXTENT": "-128,-113,30,43 [EPSG:4326]", "DEPTH_LIMITS_KM": "none"},
    )
    x, y, rate = columns(results, "longitude", "latitude", "rate")
    ours = np.zeros(65 * 75)
    ours[((43 - y) // 0.2 * 75 + (x + 128) // 0.2).astype(int)] = rate * 10**3.2 * (10**0.04 - 10**-0.04)
    expected = np.loadtxt(folder / "agridc_trial.out")[:, 3]
    strong = expected > 0.01 * expected.max()
    assert ours[strong] == approx(expected[strong], rel=0.01)
    assert ours.sum() == approx(expected.sum(), rel=0.005)


@pytest.mark.parametrize(("method", "width_km"), [("fixed", 40), ("adaptive", 200)])
@pytest.mark.parametrize("place", [(-3.1, 37.1), (179.9, -17.1), (20.1, 78.1)])
def test_one_event_gives_the_kernel(smooth, method, width_km, place):
    given = {"METHOD": method, "BANDWIDTH_KM": width_km, "CELL_SIZE_DEG": 0.2, "BACKGROUND": 0, "B": 1, "MMAX": 10}
    if method == "adaptive":
        given["CELL_SIZE_DEG"] = 1
    results = smooth(([2000], [place[0]], [place[1]], [4.3]), BIN_WIDTH=0, **given)
    x, y, rate, density = columns(results, "longitude", "latitude", "rate", "density")
    apart = distance_km(x, y, *place) / width_km
    # One event in 40 years, over a kernel whose integral is pi c².
    expected = np.exp(-(apart**2)) / (40 * np.pi * width_km**2) * 1e4
    assert rate.sum() == approx(1 / 40, rel=1e-5)
    assert density[apart < 1.5] == approx(expected[apart < 1.5], rel=0.01)
    assert apart.max() <= 3.001 and np.abs(x).max() <= 180


@pytest.mark.parametrize("method", ["fixed", "adaptive"])
@pytest.mark.parametrize("seed", range(4))
def test_the_rate_is_kept_anywhere_and_has_a_floor(smooth, method, seed):
    random = np.random.default_rng(seed)
    west, south = (178.5, random.uniform(-180, 170))[seed % 2], (-70, 87.5, 10, 60)[seed]
    year, x, y, magnitude = synthetic_catalogue(60, mc=4, bounds=(west, south, west + 3, south + 2), seed=seed)
    given = {"METHOD": method, "BANDWIDTH_KM": random.uniform(2, 60), "CELL_SIZE_DEG": (0.5, 2)[seed == 1]}
    results = smooth((year, (x + 180) % 360 - 180, y, magnitude), B=1, MMAX=10, **given)
    rate, density = columns(results, "rate", "density")
    assert rate.sum() == approx(60 / 40 * 10**-0.05, rel=1e-4)  # events count from 3.95
    assert density.min() >= 0.04999 * rate.sum() / (rate / density).sum()


def test_adaptive_bandwidth_is_the_neighbours_distance(smooth):
    events = [1990, 2000], [0, 0], [-0.15, 0.15], [4.2, 4.4]
    results = smooth(events, METHOD="adaptive", NEIGHBOUR=1, BACKGROUND=0)
    x, rate = columns(results, "longitude", "rate")
    assert np.sqrt(np.average(x**2, weights=rate)) == approx(0.3, rel=0.01)


def test_crust_and_slab_stay_apart_and_the_slab_dips(smooth):
    year, x, y, magnitude = synthetic_catalogue(400, mc=4, bounds=(-4, 36, 0, 37))
    depth_km = np.where(np.arange(400) % 2, 12, 200 + 30 * x)
    lines = catalogue_csv(year, x, y, magnitude).splitlines()
    text = "\n".join(f"{line},{depth}" for line, depth in zip(lines, ["depth_km", *depth_km]))
    results = smooth(text, CELL_SIZE_DEG=0.25, B=1, MMAX=10)
    x, rate, region, depth_km = columns(results, "longitude", "rate", "region", "depth_km")
    for kind in ("crustal", "slab"):
        assert rate[region == kind].sum() == approx(200 / 40 * 10**-0.05, rel=1e-3)
    inner = (region == "slab") & (np.abs(x + 2) < 1.2)
    assert depth_km[inner] == approx(200 + 30 * x[inner], rel=0.15)
    assert set(depth_km[region == "crustal"]) == {12}


def test_zones_bound_the_smoothing_and_keep_their_fields(smooth, write):
    zones = [
        ("Polygon", [box(-4, 36, -1.97, 38)], {"id": "A", "b": 0.9, "mmax": 7.3, "mechanism": "normal", "dip": 50}),
        ("Polygon", [box(-1.97, 36, -1, 38)], {"id": "B"}),
        ("Polygon", [box(-0.501, 37, -0.5, 37.001)], {"id": "speck"}),
    ]
    results = smooth(synthetic_catalogue(300, mc=4), ZONES=write("zones.geojson", geojson(*zones)), REPORT="r.html")
    points = rows(results["OUTPUT"])
    busy, quiet, speck = ([point for point in points if point["zone"] == name] for name in ("A", "B", "speck"))
    assert {(p["b"], p["mmax"], p["mechanism"], p["dip"]) for p in busy} == {(0.9, 7.3, "normal", 50)}
    assert max(p["longitude"] for p in busy) < -1.97 < min(p["longitude"] for p in quiet)
    assert sum(p["rate"] for p in busy) == approx(300 / 40 * 10**-0.045, rel=0.002)
    assert {p["support"] for p in quiet} == {"none"} and min(p["rate"] for p in quiet) > 0 and len(speck) == 1
    assert "<img" in Path(results["REPORT"]).read_text(encoding="utf-8")


@pytest.mark.parametrize("method", ["fixed", "adaptive"])
def test_even_seismicity_gives_the_hazard_of_its_zone_and_can_be_a_branch_beside_it(
    smooth, run, write, tmp_path, method
):
    outline = geojson(("Polygon", [box(-4, 36, -2, 38)], {"id": "A", "branch": "zones", "branch_weight": 0.5}))
    events, outline = synthetic_catalogue(4000, mc=4), write("zone.geojson", outline)
    given = {"METHOD": method, "BRANCH": "smooth", "BRANCH_WEIGHT": 0.5, "MMAX": 7, "B": 1}
    points = smooth(events, ZONES=outline, **given)["OUTPUT"]
    law = {"rate": 100 * 10**-0.05, "b": 1, "mmin": 4, "mmax": 7, "depths": "5;10;15", "lower_km": 20}

    def curve(zone_fields, **sources):
        zone = write("true.geojson", geojson(("Polygon", [box(-4, 36, -2, 38)], law | zone_fields)))
        sites = write("sites.csv", "code,latitude,longitude\nin,37,-3.02\nout,37,-1.7\n")
        given = {"GMPE": "akkar2014", "PERIODS": "0", "LEVELS_G": "0.02,0.1", "OUTPUT": "memory:"}
        found = rows(run("hazardcurves", ZONES=zone, SITES=sites, **given, **sources)["OUTPUT"])
        return np.array([row["annual_rate"] for row in found if row["statistic"] == "mean"])

    halved = curve({"rate": law["rate"] * 3, "branch": "zones", "branch_weight": 0.5}, POINTS=points)
    truth = curve({})
    assert 2 * halved - 3 * truth == approx(truth, rel=0.07)  # some 600 events, or 4 %, lie near a site


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"BACKGROUND": 5}, "share of the rate"),
        ({"BANDWIDTH_KM": 50000}, "BANDWIDTH_KM"),
        ({"CELL_SIZE_DEG": 0.001}, "Raise CELL_SIZE_DEG"),
        ({"CELL_SIZE_DEG": 10}, "in degrees"),
        ({"B": 0}, "B must"),
        ({"BRANCH_WEIGHT": 0.5}, "needs a BRANCH"),
        ({"EXTENT": "10,12,50,52 [EPSG:4326]"}, "No event"),
        ({"MMIN": 9}, "No event is left"),
    ],
)
def test_bad_input_is_named(smooth, given, message):
    with pytest.raises(QgsProcessingException, match=message):
        smooth(synthetic_catalogue(60, mc=4), **given)


def test_cells_beyond_the_catalogue_are_unsupported_however_near_its_events(smooth):
    results = smooth(synthetic_catalogue(300, mc=4), CELL_SIZE_DEG=0.25)
    x, y, support = columns(results, "longitude", "latitude", "support")
    assert ((support == "none") == (np.maximum(np.abs(x + 3), np.abs(y - 37)) > 1)).all()
