"""Slab earthquakes must not take crustal ones out of a catalogue. The added events are synthetic."""

import pytest

from sismo.tests.qgis_support import by_code
from sismo.tests.support import ROOT

EXAMPLE = ROOT / "examples" / "synthetic_catalogue"


@pytest.mark.parametrize(("limits", "main_shocks"), [(None, 1), ("none", 1), ("40; 300", 2)])
def test_a_slab_event_claims_a_crustal_one_only_without_limits(run, write, limits, main_shocks):
    rows = ["2000-01-01T00:00:07Z,37,-3,120,7", "2000-01-02T00:00:07Z,37,-3,12,5", "2000-01-03T00:00:07Z,37,-3,,4"]
    events = write("events.csv", "\n".join(["time,latitude,longitude,depth,mag", *rows]))
    assert run("decluster", INPUT=events, DEPTH_LIMITS_KM=limits, OUTPUT="memory:")["MAIN_SHOCKS"] == main_shocks


def test_the_chain_keeps_its_crustal_events_when_slab_events_are_added(run, write, tmp_path):
    text = (EXAMPLE / "catalogue.csv").read_text(encoding="utf-8")
    slab = "".join(f"{year}-06-01T00:00:07Z,37.1,-3.5,120,6.{year % 5}\n" for year in range(2000, 2012, 3))
    counts = []
    for name, events in (("shallow", text), ("both", text + slab)):
        zones = str(tmp_path / f"{name}.gpkg")
        outputs = {"hazardmap:OUTPUT": str(tmp_path / f"{name}.tif"), "zonerecurrence:OUTPUT": zones}
        given = {"INPUT": write(f"{name}.csv", events), "ZONES": EXAMPLE / "zones.geojson", "CELL_SIZE_M": 50_000}
        run("cataloguetohazard", **given, **outputs)
        centre = by_code(zones)["Centre"]
        counts.append((centre["events"], centre["rate"], centre["b"]))
    assert counts[1] == pytest.approx(counts[0])
