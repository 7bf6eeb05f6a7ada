"""Faults as they are published, and implausible sources. Inputs not from `data` are synthetic."""

import json
import math

import pytest
from qgis.core import QgsProcessingException

from sismo.core.errors import InputError
from sismo.core.geometry import sphere
from sismo.core.hazard.fault_columns import FaultOptions
from sismo.core.hazard.source_import import import_sources
from sismo.core.hazard.source_tables import read_faults, read_zones
from sismo.tests.core.hazard.peer import table, vectors
from sismo.tests.qgis_support import by_code, rows
from sismo.tests.support import ROOT, box, geojson

CASES = ROOT / "tests/cases/hazard"
THRUST = {"dip": 30, "lower_km": 15, "rake": 90, "slip_mm_yr": 2, "b": 1, "mmin": 5, "mmax": 6.9}
CURVES = {"GMPE": "boore2014", "PERIODS": "0", "RETURN_PERIODS": "2475", "OUTPUT": "memory:"}


def fault(without=(), **changes):
    """On a line of 39.3 km from west to east, which alone would dip south."""
    warnings, notes = [], []
    fields = {name: value for name, value in THRUST.items() if name not in without} | changes
    line = vectors([(10, 45), (10.5, 45)])
    return read_faults(table(fields), [line], FaultOptions(), warnings.append, notes.append)[0], warnings, notes


def dips_north(source):
    return sphere.to_degrees(source.paths[0])[0][0] > 10.25


def motions(run, faults, sites, **parameters):
    results = run("hazardcurves", FAULTS=faults, SITES=sites, OUTPUT_SPECTRA="memory:", **CURVES | parameters)
    return [row["sa_g"] for row in rows(results["OUTPUT_SPECTRA"])], results.warnings.splitlines()


def test_the_hanging_wall_is_where_dip_dir_says(run):
    """The values are those of the same fault drawn from east to west."""
    folder = CASES / "dip_direction_ignored"
    found, warnings = motions(run, folder / "fault.geojson", folder / "sites.csv")
    assert found == pytest.approx([0.837, 0.257], rel=0.005) and not warnings


@pytest.mark.parametrize(
    ("north", "fields"),
    [(True, {"dip_dir": text}) for text in ("N", "NO", "nne", "Noroeste", "North-East", 0, "350°", "(10,0,20)")]
    + [(False, {"dip_dir": text}) for text in ("S", "SO", "sureste", "sudoeste", 180)]
    + [(True, {"strike": 270}), (False, {"strike": 90}), (True, {"ns_dip_dir": "N", "strike": -90})],
)
def test_sides(north, fields):
    source, warnings, notes = fault(**fields)
    assert (dips_north(source), any("reversed" in note for note in notes), warnings) == (north, north, [])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"dip_dir": "N", "strike": 90}, "disagree"),
        ({"dip_dir": "E"}, "runs along"),
        ({"strike": 10}, "runs across"),
        ({"dip": "(45.30,60)"}, "read as “(45,30,60)”"),
        ({"dip": "(,20,40)"}, "its middle is used"),
        ({"slip_mm_yr": "(1,2,3)"}, "Check the order"),
        ({"dip_dir": "Unknown"}, "to the right of their lines"),
        ({"DipDirect": "N"}, "FAULT_DIP_DIR_FIELD: DipDirect"),
        ({"MinDepth": 3}, "FAULT_UPPER_FIELD: MinDepth"),
        ({"usd": 3}, "up to 5.2 km"),  # 3 km / tan 30°
        ({"b": 2.3}, "beta"),
        ({"b": 0.4}, "outside 0.6 to 1.5"),
        ({"slip_mm_yr": 400}, "faster than any"),
        ({"slip_mm_yr": None, "rate": 475}, "faster than any"),
    ],
)
def test_doubtful_faults(fields, message):
    (warning,) = fault(**fields)[1]
    assert message in warning


@pytest.mark.parametrize(
    ("without", "fields", "message"),
    [
        ((), {"dip_dir": "left"}, "compass point"),
        ((), {"dip": "(,20,)"}, "not a number"),
        ((), {"rake": "(90)"}, "not a number"),  # a spreadsheet writes -90 so
        (("lower_km",), {}, "FAULT_LOWER_KM"),
        (("dip",), {"max_dip": 60}, "FAULT_DIP_FIELD"),
        (("slip_mm_yr",), {"dip_slip_rate": 1, "max_slip_rate": 3}, "FAULT_SLIP_FIELD"),
        (("dip",), {"ns_average_dip": 60, "fs_average_dip": 50}, "several columns"),
    ],
)
def test_refused_faults(without, fields, message):
    with pytest.raises(InputError, match=message):
        fault(without, **fields)


def test_gem_names_triples_and_missing_magnitudes():
    fields = {"ns_average_dip": "(30,20,50)", "ns_net_slip_rate": "(2., 1, 3)", "slip_type": "Reverse", "lsd": 15}
    source, warnings, _ = fault(THRUST, **fields)
    whole = (math.log10(39.31 * 30) + 3.99) / 0.98  # Wells and Coppersmith's area of reverse faults
    assert source.magnitudes.limits == pytest.approx((5, whole), abs=0.001) and len(warnings) == 3
    assert source.magnitudes.rate == pytest.approx(fault(mmax=whole)[0].magnitudes.rate, rel=0.002)
    assert fault(("rake",), slip_type="Dextral-Normal")[0].planes[0].rake_deg == -135


@pytest.mark.parametrize("slip", ["(,1,3)", "[2, None, None]"])
def test_other_ways_to_write_two_mm_a_year(slip):
    assert fault(slip_mm_yr=slip)[0].magnitudes.rate == fault()[0].magnitudes.rate


@pytest.mark.parametrize(("column", "slip"), [("slip (cm/yr)", 0.2), ("sr_m_yr", 0.002), ("m/ka", 2), ("v_mm_yr", 2)])
def test_the_unit_in_the_name_of_a_slip_rate(column, slip):
    fields, line = THRUST | {"slip_mm_yr": None, column: slip}, vectors([(10, 45), (10.5, 45)])
    (source,) = read_faults(table(fields), [line], FaultOptions({"slip_mm_yr": column}), pytest.fail)
    assert source.magnitudes.rate == pytest.approx(fault()[0].magnitudes.rate)


@pytest.mark.parametrize(("west", "rate", "warned"), [(1, 0.1, True), (1, 0.2, False), (1.5, 0.1, False)])
def test_a_zone_split_without_an_id(run, write, west, rate, warned):
    law = {"rate": 0.1, "b": 1, "mmin": 5, "mmax": 6, "depth_km": 10, "rake": 0}
    parts = ("Polygon", [box(0, 0, 1, 1)], law), ("Polygon", [box(west, 0, 2, 1)], law | {"rate": rate})
    zones, site = write("z.geojson", geojson(*parts)), write("s.csv", "lat,lon\n0.5,0.5\n")
    assert ("split zone" in run("hazardcurves", ZONES=zones, SITES=site, **CURVES).warnings) == warned


def test_fields_are_found_or_named_and_depths_given(run, write):
    folder = CASES / "fault_fields_cannot_be_named"
    layer, site = json.loads((folder / "fault.geojson").read_text()), folder / "site.csv"
    layer["features"][0]["properties"] = THRUST
    expected = motions(run, write("own.geojson", json.dumps(layer)), site)
    assert motions(run, folder / "fault.geojson", site) == expected
    other = write("other.geojson", json.dumps(layer).replace("slip_mm_yr", "speed").replace("lower_km", "base"))
    assert motions(run, other, site, FAULT_SLIP_FIELD="speed", FAULT_LOWER_FIELD="base") == expected
    assert motions(run, other, site, FAULT_SLIP_FIELD="speed", FAULT_LOWER_KM=15) == expected
    with pytest.raises(QgsProcessingException, match="FAULT_LOWER_KM"):
        motions(run, other, site)


@pytest.mark.parametrize(("rate", "mmin", "flagged"), [(475, 5, True), (3, 5, False), (100, 3, False), (3, 6.5, True)])
def test_a_zone_s_rate_is_judged_by_its_area(rate, mmin, flagged):
    fields, warnings = {"rate": rate, "b": 1, "mmin": mmin, "mmax": 7, "depth_km": 10, "rake": 0}, []
    read_zones(table(fields), [[[vectors(box(0, 0, 1, 1))]]], {}, warnings.append)
    assert ["any region on Earth" in warning for warning in warnings] == [True] * flagged


def test_nrml_slip_rates_and_unread_attributes(run):
    results = run(
        "importsources", INPUT=CASES / "nrml_unread_attributes/model.xml", OUTPUT="z.gpkg", OUTPUT_FAULTS="f.gpkg"
    )
    (warning,) = results.warnings.splitlines()
    assert "fixedDipFrac" in warning and "(dipfrac)" in warning
    # In closed form, a moment rate of 10^a b / (1.5 - b) 10^(9.1 + (1.5 - b) mmax).
    ten_to_a = 32e9 * 55.6e3 * 15e3 * 0.002 * 0.5 / 10 ** (9.1 + 0.5 * 7)
    rate = by_code(results["OUTPUT_FAULTS"], "id")["slip"]["rate"]
    assert rate == pytest.approx(ten_to_a * (1e-5 - 1e-7), rel=0.002)


def test_published_models_raise_no_doubt(data):
    paths, warnings = list((data / "hazard/source-models").glob("*/*.xml")), []
    for path in paths:
        for zone in import_sources(path, warn=warnings.append).zones:
            read_zones(table(zone.attributes), [[list(map(vectors, zone.paths))]], {}, warnings.append)
    assert len(paths) >= 4 and [warning for warning in warnings if not warning.startswith("Left out")] == []


def test_gem_s_map_of_north_east_asia_runs_given_depths(run, write, data):
    faults, site = data / "field/faults/ne_asia_faults_rates.geojson", write("s.csv", "lat,lon\n48,91.6\n")
    found, warnings = motions(run, faults, site, FAULT_LOWER_KM=15)
    assert 0.05 < found[0] < 2 and not any("on Earth" in warning for warning in warnings)
