"""Models that read the rupture's geometry, in each algorithm that maps one earthquake. The stations are synthetic."""

import numpy as np
import pytest

from sismo.tests.qgis_support import cells, sample

QUAKE = {"EPICENTRE": "0,40", "MAGNITUDE": 7, "DEPTH_KM": 8, "MECHANISM": "thrust", "STRIKE": 0}
GRID = {"EXTENT": "-0.4,0.4,39.7,40.3 [EPSG:4326]", "CELL_SIZE_M": 2000}


@pytest.mark.parametrize("model", ["abrahamson2014", "campbell2014", "chiou2014"])
def test_the_maps_of_one_thrust_agree(run, write, model):
    settings = {**QUAKE, **GRID, "GMPE": model}
    scenario = run("scenario", **settings, OUTPUT="scenario.tif")
    event = run("eventmap", **settings, OUTPUT="event.tif")
    assert not scenario.warnings
    assert cells(event["OUTPUT"], 2) == pytest.approx(1.1 * 981 * cells(scenario["OUTPUT"]), rel=1e-3)

    places = np.random.default_rng(0).uniform((-0.35, 39.75), (0.35, 40.25), (20, 2))
    lines = [f"S{row},{x},{y},{981 * sample(scenario['OUTPUT'], x, y)}" for row, (x, y) in enumerate(places)]
    stations = write("stations.csv", "\n".join(["code,lon,lat,pga_gal", *lines]))
    conditioned = run("shakingmap", **settings, INPUT=stations, FIELD="pga_gal", OUTPUT="conditioned.tif")
    assert conditioned["MODEL_RMSE_LN"] < 0.05  # readings are those of the cells' centres
