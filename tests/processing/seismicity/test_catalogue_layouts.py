"""Expected values are read by eye from the files. Those written here are synthetic, unless a test says otherwise."""

from pathlib import Path

import pytest

from sismo.tests.qgis_support import rows

CASES = Path(__file__).parents[2] / "cases" / "hazard"
# The example of Global CMT's description of its format.
NDK = """PDE  2005/01/01 01:20:05.4  13.78  -88.78 193.1 5.0 0.0 EL SALVADOR
C200501010120A   B:  4    4  40 S: 27   33  50 M:  0    0   0 CMT: 1 TRIHD:  0.6
CENTROID:     -0.3 0.9  13.76 0.06  -89.08 0.09 162.8 12.5 FREE S-20050322125201
23  0.838 0.201 -0.005 0.231 -0.833 0.270  1.050 0.121 -0.369 0.161  0.044 0.240
V10   1.581 56  12  -0.537 23 140  -1.044 24 241   1.312   9 29  142 133 72   66
"""


@pytest.fixture
def imported(run, write):
    def read(source, *fields, **settings):
        path = source if isinstance(source, Path) else write("a.txt", source)
        result = run("importcatalogue", INPUT=path, OUTPUT="memory:", **settings)
        values = [tuple(event[field] for field in fields) for event in result["OUTPUT"].getFeatures()]
        return [each[0] if len(fields) == 1 else each for each in values], result

    return read


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (CASES / "agency_layouts/repeated_columns.csv", [(4.5, "mb"), (5.2, "MS")]),
        (CASES / "agency_layouts/scale_in_cell.csv", [(6.1, "Mw"), (3.7, "Ml")]),
        (CASES / "agency_layouts/scale_in_type.csv", [(4.8, "ML"), (5.7, "MW"), (3.7, "Md")]),
        ("date,lat,lon,mag,Mw,ML\n2001-01-01,1,2,0,0,4\n2002-01-01,1,2,5,0,4", [(4, "ml"), (5, "")]),
        ("date,lat,lon,mag1,type1,mag2,type2\n2001-01-01,1,2,4,mb,5,Mw\n2002-01-01,1,2,4,mb,,", [(5, "Mw"), (4, "mb")]),
        (CASES / "zero_means_no_magnitude/catalogue.csv", [(4.4, "md"), (6.1, "ml"), (4.7, "mw")]),
        ("date;lat;lon;mag\n2001-01-01;1;2;ML 4,5\n2002-01-01;1;2;5,5 (mb)", [(4.5, "ML"), (5.5, "mb")]),
        (
            "date,lat,lon,mb,Ms\n2001-01-01,1,2,6.4,7.8\n2002-01-01,1,2,4.5,-9\n2003-01-01,1,2,0,0",
            [(7.8, "ms"), (4.5, "mb")],
        ),
        ("date,lat,lon,mag,type,mag,type\n2001-01-01,1,2,5,mb,5.4,Mw\n2002-01-01,1,2,4,ML,,", [(5.4, "Mw"), (4, "ML")]),
        (
            "EVENTID,TYPE,AUTHOR,DATE,TIME,LAT,LON,DEPTH,DEPFIX,AUTHOR,TYPE,MAG\n"
            "1,ke,A,2001-01-02,07:30:04,40,10,10,,A,mb,4.5,B,MW,4.9\n2,ke,A,2002-01-02,07:30:04,40,10,10,,A,mb,4.1\nSTOP",
            [(4.9, "MW"), (4.1, "mb")],
        ),
    ],
)
def test_each_event_has_the_scale_that_its_row_states(imported, source, expected):
    found, result = imported(source, "magnitude", "magnitude_type")
    assert found == expected and "scales are mixed" in result.warnings


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            CASES / "compact_dates/two_columns.csv",
            ["1971-02-14T16:45:12", "1971-03-20T08:15:07", "1971-04-02T00:15:07"],
        ),
        (CASES / "compact_dates/one_column.csv", ["2005-03-14T10:15:00", "2006-09-21T23:11:00"]),
        (
            "date,time,lat,lon,mag\n20010203,1507,1,2,5\n20010204,5,1,2,5",
            ["2001-02-03T15:07:00", "2001-02-04T00:05:00"],
        ),
        ("date,time,lat,lon,mag\n2001-02-03,164512.25,1,2,5", ["2001-02-03T16:45:12.250"]),
        ("time,lat,lon,mag\n20010203T164512Z,1,2,5", ["2001-02-03T16:45:12"]),
        (
            "7.2 46.2 1991.000 12 31 3.1 5 23 50\n7.2 46.2 1991.5 7 2 3 NaN 1 2",
            ["1990-12-31T23:50:00", "1991-07-02T01:02:00"],
        ),
    ],
)
def test_compact_dates(imported, source, expected):
    found, result = imported(source, "time")
    assert found == [f"{time}Z" for time in expected] and not result.warnings


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (CASES / "historical_dates_dropped/catalogue.csv", ["1402-01-01", "1517-09-01", "1588-01-01", "1703-10-09"]),
        (
            "date,lat,lon,mag\n464 BC,1,2,7\n856-12-22,1,2,7\n1517-09,1,2,7\n15880000,1,2,7",
            ["-0464-01-01", "0856-12-22", "1517-09-01", "1588-01-01"],
        ),
        ("year,lat,lon,mag\n-31,1,2,7\n1402,1,2,7", ["-0031-01-01", "1402-01-01"]),
    ],
)
def test_partial_dates(imported, source, expected):
    found, result = imported(source, "time", UTC_OFFSET_H=2)
    assert [time.partition("T")[0] for time in found] == expected and "Partial dates" in result.warnings


@pytest.mark.parametrize("suffix", ["gpkg", "csv", "shp", "geojson", "xlsx", "ods"])
def test_ancient_dates_survive_each_format(run, write, suffix):
    text = "year,month,day,lat,lon,mag\n-2150,,,31,35,7.3\n-31,9,2,32,35,7\n17,,,38,27,7\n79,8,24,40,14,6"
    text += "\n1703,1,14,42,13,6.9"
    first = run("importcatalogue", INPUT=write("a.txt", text), OUTPUT=f"a.{suffix}")["OUTPUT"]
    days = ["-2150-01-01", "-0031-09-02", "0017-01-01", "0079-08-24", "1703-01-14"]
    assert [event["time"] for event in rows(run("decluster", INPUT=first, OUTPUT="b.gpkg")["OUTPUT"])] == [
        f"{day}T00:00:00Z" for day in days
    ]


@pytest.mark.parametrize("suffix", ["geojson", "gpkg"])
def test_the_first_century_is_not_taken_for_the_twentieth(run, write, suffix):
    text = "year,month,day,lat,lon,mag\n17,1,1,38,27,7\n79,8,24,40,14,6\n1703,1,14,42,13,6.9"
    first = run("importcatalogue", INPUT=write("a.txt", text), OUTPUT=f"a.{suffix}")["OUTPUT"]
    events = rows(run("decluster", INPUT=first, OUTPUT="b.gpkg")["OUTPUT"])
    assert [event["time"][:4] for event in events] == ["0017", "0079", "1703"]


def test_induced_earthquakes_are_the_users_to_decide(run, imported):
    path = CASES / "quakeml_induced/events.xml"
    flags, result = imported(path, "flag")
    assert flags == [""] * 3 and "INDUCED" in result.warnings
    assert "INDUCED" not in imported(path, "flag", INDUCED="keep")[1].warnings
    assert imported(path, "flag", INDUCED="flag")[0] == ["not_earthquake"] * 3


def test_the_unit_of_depths(imported):
    path = CASES / "quakeml_shallow_depths/events.xml"
    assert imported(path, "depth_km")[0] == [0.25, 0.6, -0.3]
    assert imported(path, "depth_km", DEPTH_UNIT="km")[0][:2] == [250, 600]
    assert imported("date,lat,lon,depth,mag\n2001-01-01,1,2,300,2", "depth_km", DEPTH_UNIT="m")[0] == [0.3]


def test_an_id_alone_makes_no_duplicate(imported):
    text = "id,time,lat,lon,mag\n1,2001-01-01 00:00:10,1,2,5\n1,2001-01-01 00:00:20,40,2,5\n1,2001-01-01 00:00:30,1,2,4"
    assert imported(text, "flag")[0] == ["", "", "duplicate"]


def test_ids_that_end_alike_stay_whole(imported):
    text = (CASES / "quakeml_induced/events.xml").read_text().replace('"smi:local/2"', '"smi:other/1"')
    assert imported(text, "id")[0][:2] == ["smi:local/1", "smi:other/1"]


def test_ndk(imported):
    found, result = imported(NDK + NDK[:200], "id", "longitude", "depth_km", "magnitude", "mechanism")
    assert found == [("C200501010120A", -89.08, 162.8, 4.68, "thrust")] and result["REJECTED"] == 1


@pytest.mark.parametrize(
    ("name", "counts", "first"),
    [
        ("CatalogoSismos1960_2023.csv", (23680, 0), ("1960-01-13T15:40:34Z", -16.145, 7.5)),
        ("signif.txt.tsv", (4037, 1792), ("-2150-01-01T00:00:00Z", 31.1, 7.3)),
        ("test_isc_bulletin.isf", (634, 16), ("1933-06-07T11:46:06Z", 27.25, 6.2)),
        ("sample_ascii_oldstyle_matrix.csv", (7094, 0), ("1990-10-19T19:04:13Z", 46.29, 0)),
    ],
)
def test_published_files(imported, data, name, counts, first):
    """The counts are of the rows, or ISF's events, with and without a magnitude and a position, by awk and grep."""
    found, result = imported(data / "field" / "catalogues" / name, "time", "latitude", "magnitude")
    assert ((result["EVENTS"], result["REJECTED"]), found[0]) == (counts, first)


def test_recurrence_from_a_catalogue_that_starts_before_christ(run, data, write):
    events = run("importcatalogue", INPUT=data / "field/catalogues/signif.txt.tsv", OUTPUT="a.gpkg", REPORT="a.html")
    main = run("decluster", INPUT=events["OUTPUT"], OUTPUT="b.gpkg")["OUTPUT"]
    table = run("completeness", INPUT=main, START_YEAR=-2200, OUTPUT="c.csv", REPORT="c.html")["OUTPUT"]
    ring = "[[30,28],[40,28],[40,38],[30,38],[30,28]]"
    zone = f'{{"type":"Feature","properties":{{"name":"a"}},"geometry":{{"type":"Polygon","coordinates":[{ring}]}}}}'
    zones = write("z.geojson", zone)
    assert rows(table)
    years = write("y.csv", "magnitude,year\n7,-2200")
    found = rows(run("zonerecurrence", INPUT=main, ZONES=zones, COMPLETENESS=years, OUTPUT="d.gpkg")["OUTPUT"])
    inside = [each for each in rows(main) if 30 < each["longitude"] < 40 and 28 < each["latitude"] < 38]
    large = [each["time"] for each in inside if each["magnitude"] >= 7]
    assert sum(layer["events"] for layer in found) == len(large) and large[0].startswith("-2150")
