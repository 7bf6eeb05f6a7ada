"""Long ruptures, the kinds of earthquake that a model serves, and how far a source counts. All inputs are synthetic."""

import pytest

from sismo.core.hazard import zone_rates
from sismo.core.motion.registry import MODELS
from sismo.tests.qgis_support import rows
from sismo.tests.support import ROOT, box, geojson

CASES = ROOT / "tests" / "cases" / "hazard"
TABLES = {"OUTPUT": "memory:", "OUTPUT_SPECTRA": "memory:"}


def motions_g(results, years):
    return [row["sa_g"] for row in rows(results["OUTPUT_SPECTRA"]) if row["return_period_yr"] == years]


@pytest.mark.parametrize("values_at_once", [4_000_000, 1_500_000], ids=["whole", "a period at a time"])
def test_long_ruptures_reach_beyond_the_end_of_a_narrow_zone(run, monkeypatch, values_at_once):
    """Expected values are OpenQuake 3.26's, on a grid of 0.5 km."""
    monkeypatch.setattr(zone_rates, "_VALUES_AT_ONCE", values_at_once)
    case = CASES / "along_strike_too_low"
    zones = run("importsources", INPUT=case / "model.xml", OUTPUT="zone.gpkg")["OUTPUT"]
    results = run("hazardcurves", ZONES=zones, SITES=case / "sites.csv", GMPE="boore2014", PERIODS="0,1", **TABLES)
    assert motions_g(results, 2475) == pytest.approx([0.785, 0.707, 0.482, 0.421], rel=0.02)
    assert motions_g(results, 475)[0] == pytest.approx(0.277, rel=0.02)


def test_the_narrow_arm_of_a_wide_zone(run, write):
    """Hazard adds up: the zone must give what its body and its arm give apart, at the same rate for each km².

    Apart, the body needs its long ruptures resolved; together, the arm does.
    """
    law = {"b": 0.9, "mmin": 5, "mmax": 8, "depth_km": 8, "lower_km": 12, "strike": 0, "dip": 90, "rake": 0}
    outline = [[-2, -3], [2, -3], [2, 0], [0.03, 0], [0.03, 1], [0, 1], [0, 0], [-2, 0], [-2, -3]]
    whole = geojson(("Polygon", [outline], law | {"rate": 12.03}))
    apart = geojson(
        ("Polygon", [box(-2, -3, 2, 0)], law | {"rate": 12}), ("Polygon", [box(0, 0, 0.03, 1)], law | {"rate": 0.03})
    )
    given = {"SITES": write("s.csv", "lon,lat\n0,1.2\n0,1.7"), "GMPE": "boore2014", "PERIODS": "1", **TABLES}
    found, expected = (
        motions_g(run("hazardcurves", ZONES=write(f"{name}.geojson", text), **given), 2475)
        for name, text in (("whole", whole), ("apart", apart))
    )
    assert found == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize(("model", "warned"), [("boore2014", 1), ("arroyo2010", 1), ("abrahamson2015", 0)])
def test_only_a_slab_model_serves_a_slab_zone(run, model, warned):
    case = CASES / "model_of_wrong_kind"
    results = run(
        "hazardcurves", ZONES=case / "slab.geojson", SITES=case / "site.csv", GMPE=model, PERIODS="0", **TABLES
    )
    assert results.warnings.count("another region or depth: slab.") == warned


@pytest.mark.parametrize("model", ["boore2014", "morales2009"])
def test_one_warning_names_the_sources_of_another_region_or_depth(run, write, model):
    kinds = {
        "crust": {"region": "Active Shallow Crust", "depths": "10"},
        "trench": {"region": "Interfaz de subducción", "depths": "20"},
        "deep": {"region": "", "depths": "10=0.8; 600=0.2"},
        "unnamed": {"region": "", "depths": "10=0.98; 45=0.02"},
    }
    law = {"rate": 0.1, "b": 1, "mmin": 5, "mmax": 6}
    zones = geojson(*(("Polygon", [box(10, 40, 11, 41)], law | each | {"id": name}) for name, each in kinds.items()))
    sites = CASES / "model_of_wrong_kind" / "site.csv"
    results = run("hazardcurves", ZONES=write("z.geojson", zones), SITES=sites, GMPE=model, PERIODS="1", **TABLES)
    assert "depth: deep, trench." in results.warnings or "depth: trench, deep." in results.warnings
    assert results.warnings.count("depth") == 1


@pytest.mark.parametrize("model", MODELS.values())
def test_every_model_states_its_earthquakes(model):
    assert model().earthquake_kinds and model().depth_range_km[1] < 700


@pytest.fixture
def inland(run):
    case = CASES / "distance_cut_drops_subduction"
    given = {"ZONES": case / "zones.geojson", "LOGIC_TREE": case / "tree.csv", "PERIODS": "2", "RETURN_PERIODS": "475"}
    own = {
        "hazardcurves": {"SITES": case / "site.csv", **TABLES},
        "disaggregation": {"SITES": case / "site.csv", "OUTPUT": "memory:"},
        "hazardmap": {"EXTENT": "-99,-98.5,19.9,20.3 [EPSG:4326]", "CELL_SIZE_M": 10_000, "OUTPUT": "map.tif"},
    }
    return lambda algorithm, **parameters: run(algorithm, **given, **own[algorithm], **parameters)


def test_a_distant_trench_counts_by_default(inland):
    """0.0286 g is what the first release gives with a limit of 600 km, which takes in the whole trench."""
    results = inland("hazardcurves")
    assert motions_g(results, 475) == pytest.approx([0.0286], rel=0.01)
    assert "distances" not in results.warnings and "farther" not in results.warnings
    bins = rows(inland("disaggregation")["OUTPUT"])
    assert sum(row["annual_rate"] for row in bins) == pytest.approx(1 / 475, rel=0.02)


@pytest.mark.parametrize("algorithm", ["hazardcurves", "disaggregation", "hazardmap"])
def test_a_limit_is_warned_of_only_if_it_cuts_the_hazard(inland, algorithm):
    assert "MAX_DISTANCE_KM=300 leaves out" in inland(algorithm, MAX_DISTANCE_KM=300).warnings
    assert "leaves out" not in inland(algorithm, MAX_DISTANCE_KM=600).warnings


def test_a_limit_stands(inland):
    """0.0045 g is the first release's, to two figures and with 36 sectors, which put it about 1 % high."""
    assert motions_g(inland("hazardcurves", MAX_DISTANCE_KM=300), 475) == pytest.approx([0.0045], abs=1e-4)


def test_a_models_range_is_warned_of_only_where_the_hazard_rests_on_it(run, write):
    law = {"rate": 0.5, "b": 1, "mmin": 5, "mmax": 7.8, "depth_km": 10, "mechanism": "normal"}
    given = {
        "ZONES": write("z.geojson", geojson(("Polygon", [box(0, 0, 3, 3)], law))),
        "GMPE": "akkar2014",
        "PERIODS": "1",
    }
    assert not run("hazardcurves", SITES=write("a.csv", "code,lon,lat\nin,0.5,0.5"), **given, **TABLES).warnings
    assert not run("hazardmap", CELL_SIZE_M=30_000, OUTPUT="map.tif", **given).warnings
    far = run("hazardcurves", SITES=write("b.csv", "code,lon,lat\nout,5.2,1.5"), **given, **TABLES)
    assert "farther than the models hold: akkar2014 (200 km)" in far.warnings


@pytest.mark.parametrize(
    ("mmax", "expected"), [(7.8, ""), (5.1, "comes from magnitudes for which"), (8.6, "holds for magnitudes of 5–7.9")]
)
def test_magnitudes_outside_a_models_range_are_judged_by_their_hazard(run, write, mmax, expected):
    law = {"rate": 20, "b": 0.9, "mmin": 4, "mmax": mmax, "depth_km": 60, "region": "slab", "rake": -90}
    zones = write("zones.geojson", geojson(("Polygon", [box(-1, -1, 1, 1)], law)))
    sites = write("sites.csv", "lon,lat\n0.1,0.1")
    warnings = run("hazardcurves", ZONES=zones, SITES=sites, GMPE="abrahamson2015", PERIODS="0", **TABLES).warnings
    assert expected in warnings if expected else not warnings
