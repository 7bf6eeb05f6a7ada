"""Vs30 from slope gives the sea 180 m/s, and USGS gives water 600. The rasters and readings are synthetic."""

import numpy as np
import pytest

from sismo.tests.qgis_support import rows, sample, write_raster

QUAKE = {"EPICENTRE": "0,40", "MAGNITUDE": 6, "DEPTH_KM": 10, "MECHANISM": "strike_slip", "GMPE": "boore2014"}
GRID = {"EXTENT": "-0.3,0.3,39.8,40.2 [EPSG:4326]", "CELL_SIZE_M": 1000}
#: Spain's coast runs near 0°, 40° N. The second place is 25 km out.
INLAND, AT_SEA = (-0.25, 40.15), (0.28, 39.82)


@pytest.fixture
def flat(tmp_path):
    return write_raster(tmp_path / "vs30.tif", np.full((2, 2), 180.0), (-1, 41), 1)


def test_a_scenario_takes_the_open_sea_as_water(run, flat):
    grounds = {"slope": {"VS30_RASTER": flat}, "soft": {"VS30": 180}, "water": {"VS30": 600}}
    slope, soft, water = (
        run("scenario", **QUAKE, **GRID, **ground, PERIODS="1", OUTPUT=f"{name}.tif")["OUTPUT"]
        for name, ground in grounds.items()
    )
    assert sample(slope, *INLAND) == pytest.approx(sample(soft, *INLAND))
    assert sample(slope, *AT_SEA) == pytest.approx(sample(water, *AT_SEA))
    assert sample(soft, *AT_SEA) > 2 * sample(water, *AT_SEA)


def test_a_conditioned_map_returns_a_reading_at_sea(run, write, flat):
    stations = write("s.csv", "code,lon,lat,sa_1_g\nA,0.28,39.82,0.05\nB,-0.25,40.15,0.1\nC,-0.2,39.95,0.2")
    close = {"EXTENT": "-0.3,0.3,39.8,40.2 [EPSG:4326]", "CELL_SIZE_M": 250}
    results = run("shakingmap", INPUT=stations, FIELD="sa_1_g", **QUAKE, **close, VS30_RASTER=flat, OUTPUT="a.tif")
    assert sample(results["OUTPUT"], *AT_SEA) == pytest.approx(0.05, rel=0.15)


def test_a_site_at_sea_keeps_its_value_and_is_warned_of(run, write, flat):
    sites = write("s.csv", "code,lon,lat\nTown,{},{}\nIslet,{},{}".format(*INLAND, *AT_SEA))
    slope, soft = (
        run("scenario", **QUAKE, **ground, SITES=sites, OUTPUT_SPECTRA="memory:")
        for ground in ({"VS30_RASTER": flat}, {"VS30": 180})
    )
    assert "any water: Islet." in slope.warnings and "water" not in soft.warnings
    found, expected = ([row["sa_g"] for row in rows(each["OUTPUT_SPECTRA"])] for each in (slope, soft))
    assert found == pytest.approx(expected)
