import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import rows

FDSN = """#EventID | Time | Latitude | Longitude | Depth/km|Author|MagType| Magnitude | EventLocationName | EventType
a|2016-10-30T06:40:17.32|42.83|13.11|10|X|Mw|6.5|Norcia, Italy|earthquake
b|2016-10-30T06:40:18.50|42.85|13.09|9|Y|mb|6.2|Norcia|earthquake
c|2016-11-01T10:00:01|43|13|0|X|ML|2.0|Pit|quarry blast
d|2016-11-31T10:00:01|43|13|5|X|ML|3.0||earthquake
e|2016-11-02T10:00:01|43|13|5|X|ML|no calculable||earthquake
f|2016-11-03T10:00:01|43|13|-999|X|Ms|5.0||earthquake
g|2016-11-04T10:00:01|43|13|5|X|ML|3.0|a|b|earthquake
"""


@pytest.mark.parametrize(
    ("pattern", "count", "first_time"),
    [
        ("*first40.csv", 40, "2017-01-01T00:48:55Z"),
        ("lapalma*", 11347, "2017-03-09T23:44:06Z"),
        ("*m60_99.csv", 184, "1972-10-20T08:17:46Z"),
        ("*20231101.csv", 4008, "2023-08-31T06:00:36Z"),
        ("iberia*", 1085, "2024-10-10T13:59:50.431Z"),
        ("southeast*", 9595, "1950-02-17T03:47:23.700Z"),
        ("isc-gem-cat.csv", 18810, "1900-07-29T06:59:00Z"),
        ("neries*", 3, "2012-04-04T14:21:42.300Z"),
        ("usgs_event.xml", 2, "2014-11-06T00:24:42.240Z"),
        ("iris*", 2, "2011-03-11T05:46:24.120Z"),
    ],
)
def test_agency_files(run, data, pattern, count, first_time):
    result = run("importcatalogue", INPUT=next((data / "catalogues").rglob(pattern)), OUTPUT="memory:")
    assert (result["EVENTS"], result["REJECTED"]) == (count, 0)
    assert next(result["OUTPUT"].getFeatures())["time"] == first_time


def test_flags_conversion_and_unread_rows(run, write):
    files = {"OUTPUT": "a.gpkg", "OUTPUT_REJECTED": "b.csv", "REPORT": "a.html"}
    result = run(
        "importcatalogue", INPUT=write("query", FDSN), CONVERSION="scordilis2006", RELATIONS="ML=0.9*M+0.5", **files
    )
    events = rows(result["OUTPUT"])
    assert [event["flag"] for event in events] == ["", "duplicate", "not_earthquake", ""]
    assert [event["magnitude"] for event in events] == approx([6.5, 0.85 * 6.2 + 1.03, 2.3, 0.67 * 5 + 2.07])
    assert [event["mag_orig"] for event in events] == [6.5, 6.2, 2, 5]
    assert events[3]["depth_km"] is None and events[0]["EventLocationName"] == "Norcia, Italy"
    assert result["REJECTED"] == 3 and all(f"line {line}" in result.warnings for line in (5, 6, 8))
    declustered = run("decluster", INPUT=result["OUTPUT"], OUTPUT="c.shp")
    assert declustered["MAIN_SHOCKS"] == 1 and not declustered.warnings  # the import has told of the flags
    assert rows(run("decluster", INPUT=declustered["OUTPUT"], OUTPUT="d.gpkg")["OUTPUT"])[0]["magnitude_type"] == "Mw"


def test_mixed_scales_are_counted(run, write):
    assert "mw 1, mb 1, ml 1, ms 1" in run("importcatalogue", INPUT=write("a.txt", FDSN), OUTPUT="a.gpkg").warnings


def test_mapped_columns_local_time_and_ambiguous_dates(run, write):
    given = {"INPUT": write("a.csv", "cuando;reloj;N;E;tam\n03/04/2017;22:30;17,5;-99,5;4,5"), "OUTPUT": "a.gpkg"}
    given |= dict(zip(("DATE_FIELD", "TIME_FIELD", "LATITUDE_FIELD", "LONGITUDE_FIELD"), ("cuando", "reloj", "N", "E")))
    with pytest.raises(QgsProcessingException, match="ambiguous"):
        run("importcatalogue", **given)
    with pytest.raises(QgsProcessingException, match="MAGNITUDE_FIELD"):
        run("importcatalogue", **given, DATE_ORDER="day_first")
    (event,) = rows(
        run("importcatalogue", **given, DATE_ORDER="day_first", MAGNITUDE_FIELD="tam", UTC_OFFSET_H=-6)["OUTPUT"]
    )
    assert (event["time"], event["magnitude"], event["latitude"]) == ("2017-04-04T04:30:00Z", 4.5, 17.5)


def test_time_in_parts(run, write):
    path = write("a.csv", "year,month,day,hour,minute,second,lon,lat,Mw\n1755,11,1,9,40,,-10,36.5,8.5")
    (event,) = rows(run("importcatalogue", INPUT=path, OUTPUT="a.gpkg")["OUTPUT"])
    assert (event["time"], event["magnitude_type"]) == ("1755-11-01T09:40:00Z", "mw")


def test_quakeml_gives_the_preferred_solution_in_km(run, write):
    def origin(name, depth):
        values = {"time": "2011-05-11T16:47:25Z", "latitude": 37.7, "longitude": -1.7, "depth": depth}
        return (
            f'<origin publicID="{name}">'
            + "".join(f"<{k}><value>{v}</value></{k}>" for k, v in values.items())
            + "</origin>"
        )

    text = f"""<q:quakeml xmlns:q="q"><eventParameters>
    <event publicID="smi:x/lorca">{origin("a", 9000)}{origin("b", 4600)}
    <preferredOriginID>b</preferredOriginID><magnitude><mag><value>5.1</value></mag></magnitude><focalMechanism>
    <nodalPlanes><nodalPlane1><dip><value>50</value></dip><rake><value>80</value></rake></nodalPlane1></nodalPlanes>
    </focalMechanism></event></eventParameters></q:quakeml>"""
    (event,) = rows(run("importcatalogue", INPUT=write("a.xml", text), OUTPUT="a.gpkg")["OUTPUT"])
    assert (event["id"], event["depth_km"], event["mechanism"]) == ("lorca", 4.6, "thrust")
