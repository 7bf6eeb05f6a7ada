"""A table serves in every algorithm that takes GMPE. The tables and the zone are synthetic."""

import numpy as np
import pytest
from pytest import approx

from sismo.core.motion.registry import find_model
from sismo.core.motion.situation import Situation
from sismo.tests.qgis_support import cells, rows
from sismo.tests.support import box, geojson

LAW = {"id": "A", "rate": 0.1, "b": 1.0, "mmin": 5.0, "mmax": 7.0, "depth_km": 10.0, "mechanism": "strike_slip"}
GRID = {"EXTENT": "-3.5,-2.5,36.5,37.5 [EPSG:4326]", "CELL_SIZE_M": 30_000}
QUAKE = {"EPICENTRE": "-3,37 [EPSG:4326]", "MAGNITUDE": 6.1, "DEPTH_KM": 10, "MECHANISM": "strike_slip"}


@pytest.fixture
def table(write):
    """Of akkar2014 on 760 m/s."""
    model, km = find_model("akkar2014"), np.append(0, np.geomspace(1, 400, 60))
    lines = ["magnitude,rjb_km,kind,PGA,0.3,1,3,PGV"]
    for magnitude in np.arange(5, 7.1, 0.125):
        situation = Situation(magnitude, km)
        motions = [
            *(model.predict(each, situation) for each in (0, 0.3, 1, 3)),
            model.for_velocity().predict(0, situation),
        ]
        for kind, values in (
            ("median", [np.exp(each[0]) for each in motions]),
            ("sigma", [each[1] for each in motions]),
        ):
            lines += [
                f"{magnitude},{at},{kind}," + ",".join(map(str, row)) for at, row in zip(km, np.transpose(values))
            ]
    return write("my table.csv", "\n".join(lines))


@pytest.mark.parametrize("algorithm", ["hazardmap", "scenario"])
def test_a_table_of_a_model_gives_the_map_of_that_model(run, write, table, algorithm):
    given = GRID | QUAKE
    ways = [
        {"GMPE_FILE": table, "GMPE_OPTIONS": "unit=g vs30=760"},
        {"GMPE": f"{table} unit=g"},
        {"GMPE": "AkkarEtAlRjb2014"},
    ]
    if algorithm == "hazardmap":
        given = GRID | {"ZONES": write("zones.geojson", geojson(("Polygon", [box(-4, 36, -2, 38)], LAW)))}
        ways.append({"LOGIC_TREE": write("tree.csv", f"gmpe,weight\n{table} unit=g,1\n")})
    expected = cells(run(algorithm, **given, GMPE="akkar2014", OUTPUT="own.tif")["OUTPUT"])
    for number, way in enumerate(ways):
        assert cells(run(algorithm, **given, **way, OUTPUT=f"{number}.tif")["OUTPUT"]) == approx(expected, rel=0.01)


def test_an_event_map_takes_a_table(run, table):
    expected = cells(run("eventmap", **GRID, **QUAKE, GMPE="akkar2014", OUTPUT="own.tif")["OUTPUT"])
    found = run("eventmap", **GRID, **QUAKE, GMPE_FILE=table, GMPE_OPTIONS="unit=g", OUTPUT="table.tif")
    assert cells(found["OUTPUT"]) == approx(expected, rel=0.01)


@pytest.mark.parametrize("algorithm", ["hazardcurves", "disaggregation"])
def test_the_algorithms_for_sites_take_a_table(run, write, table, algorithm):
    given = {"ZONES": write("zones.geojson", geojson(("Polygon", [box(-4, 36, -2, 38)], LAW))), "PERIODS": "0"}
    given |= {"SITES": write("sites.csv", "code,latitude,longitude\na,37,-3\n"), "OUTPUT": "memory:"}
    results = (run(algorithm, **given, GMPE=model) for model in ("akkar2014", f"{table} unit=g"))
    own, tabled = (rows(result["OUTPUT"]) for result in results)
    fields = [name for name, value in own[0].items() if isinstance(value, float)]
    for name in fields:
        assert [row[name] or 0 for row in tabled] == approx([row[name] or 0 for row in own], rel=0.03, abs=1e-5)
    assert fields


def test_a_tree_finds_a_table_that_lies_beside_it(run, write, table, monkeypatch, tmp_path_factory):
    tree = write("tree.csv", f"gmpe,weight\n{table.name} unit=g,1\n")
    expected = cells(run("eventmap", **GRID, **QUAKE, GMPE="akkar2014", OUTPUT="own.tif")["OUTPUT"])
    monkeypatch.chdir(tmp_path_factory.mktemp("elsewhere"))
    found = run("eventmap", **GRID, **QUAKE, LOGIC_TREE=tree, OUTPUT="table.tif")
    assert cells(found["OUTPUT"]) == approx(expected, rel=0.01)
