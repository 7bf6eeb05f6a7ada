"""The chain on the synthetic catalogue, with some of its events copied into a slab 100 km deep."""

import numpy as np
import pytest

from sismo.tests.qgis_support import cells, rows
from sismo.tests.support import ROOT

EXAMPLE = ROOT / "examples" / "synthetic_catalogue"


@pytest.fixture
def chain(run, write, tmp_path):
    lines = (EXAMPLE / "catalogue.csv").read_text(encoding="utf-8").splitlines()
    events = [line.split(",") for line in lines[1::2]]
    slab = [f"{time[:5]}{int(time[5:7]) % 12 + 1:02}-15T00:00:00Z,{y},{x},100,{mw}" for time, y, x, _, mw in events]
    inputs = {"INPUT": write("slab.csv", "\n".join([*lines, *slab])), "ZONES": EXAMPLE / "zones.geojson"}
    outputs = {"hazardmap:OUTPUT": "a.tif", "hazardmap:REPORT": "a.html", "zonerecurrence:OUTPUT": "a.gpkg"}
    outputs = {name: tmp_path / file for name, file in outputs.items()}

    def compute(**given):
        run("cataloguetohazard", **inputs, **outputs, CELL_SIZE_M=30_000, **given)
        return (tmp_path / "a.html").read_text(encoding="utf-8"), {row["region"] for row in rows(tmp_path / "a.gpkg")}

    return compute


def test_by_default_the_slab_has_its_own_model(chain):
    report, regions = chain()
    assert regions == {"crustal", "slab"}
    assert "abrahamson2015 type=inslab (the slab)" in report and "is for earthquakes in" not in report


def test_a_named_model_is_obeyed_and_warned_of(chain):
    report, _ = chain(GMPE="akkar2014")
    assert "Hazard map: akkar2014 is for earthquakes in the crust" in report and "abrahamson" not in report


def test_depth_limits_a_tree_and_branches_reach_their_steps(chain, write, tmp_path):
    tree = write("tree.csv", "region,gmpe,weight\ncrustal,akkar2014,0.5\ncrustal,sadigh1997,0.5")
    report, regions = chain(DEPTH_LIMITS_KM="none", LOGIC_TREE=tree, BRANCHES=True, QUANTILES="0.16,0.84")
    assert len(regions) == 1 and "sadigh1997" in report and len(rows(tmp_path / "a.gpkg")) > 6
    mean, low, high = (np.nanmax(cells(tmp_path / "a.tif", band)) for band in (1, 2, 3))
    assert low < mean < high
