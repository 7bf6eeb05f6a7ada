"""Rarer spellings in catalogues. All inputs are synthetic, and expected values are read by eye from them."""

import pytest
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import rows

NDK = """MLI  {year}/01/01 01:29:60.0 -28.00 -177.00  59.0 6.2 0.0 SYNTHETIC
M{year}           B:  0    0   0 S:  0    0   0 M: 12   30 135 CMT: 1 BOXHD:  9.4
CENTROID:     13.8 0.2 -29.00 0.02-176.00 0.01  47.8  0.6 FREE O-00000000000000
26  3.981 0.090  0.000 0.060 -3.981 0.070  0.000 0.160  0.000 0.160  0.000 0.060
V10   3.981 90   0   0.000  0   0  -3.981  0  90   3.981   0 45   90 180 45   90
"""
ISC = "EVENTID,TYPE,AUTHOR,DATE,TIME,LAT,LON,DEPTH,DEPFIX,AUTHOR,TYPE,MAG\n" + "".join(
    f"{n},{kind},A,200{n}-01-02,07:30:04,40,10,10,,A,mb,4.5\n" for n, kind in enumerate(("ke", "kh", "fq", "Ke"))
)


@pytest.fixture
def imported(run, write):
    def read(text, field):
        result = run("importcatalogue", INPUT=write("a.txt", text), OUTPUT="memory:")
        return [event[field] or "" for event in result["OUTPUT"].getFeatures()], result

    return read


def column(heading, cells, others="lat,lon,mag", values="1,2,5"):
    return f"{heading},{others}\n" + "".join(f"{cell},{values}\n" for cell in cells)


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("date", dict.fromkeys(("1755-11-XX", "Nov 1755", "noviembre de 1755", "--/11/1755"), "1755-11-01T00:00")),
        ("date", dict.fromkeys(("1400-??-??", "c. 1400", "1400?", "1400-99-99", "1400 AD"), "1400-01-01T00:00")),
        ("date", dict.fromkeys(("2 Sep 31 BC", "31-09-02 a.C.", "BC 31-IX-2"), "-0031-09-02T00:00")),
        ("date", {"21/07/365": "0365-07-21", "21 July 365": "0365-07-21", "AD 79": "0079-01-01"}),
        (
            "date",
            dict.fromkeys(("1755-11-01 09h30", "1755 11 01 09 30 00", "1755-11-01 09:30:--"), "1755-11-01T09:30:00"),
        ),
        ("date", {"1755-11-01 99:99:99": "1755-11-01T00:00", "1755110109": "1755-11-01T09:00"}),
        ("date", {"14021971": "1971-02-14", "10111105": "1105-11-10", "1021971": "1971-02-01"}),
        ("date", {"10111105": "1011-11-05", "19991201": "1999-12-01"}),
        ("decimal_year", {"1990.5": "1990-07-02T12:00", "1991.001": "1991-01-01T08:45"}),
        ("year,era", {"464,BC": "-0464", "79,AD": "0079"}),
        ("year,month,day", {"31 a.C.,9,2": "-0031-09-02", "1403,II,2": "1403-02-02"}),
    ],
)
def test_dates(imported, heading, times):
    found, _ = imported(column(heading, times), "time")
    assert [time[: len(start)] for time, start in zip(found, times.values())] == list(times.values())


@pytest.mark.parametrize(
    ("heading", "good", "doubtful"),
    [
        ("year,month,day", "2000,1,2", ["98,1,2", "99,1,2"]),
        ("date", "2000-01-02", ["03/04/365", "Feb 30 1755", "5 Nov 55", "2005-13-01", "1755 or 1756", "1755-1756"]),
    ],
)
def test_doubtful_dates_are_listed(imported, heading, good, doubtful):
    found, result = imported(column(heading, [good, *doubtful]), "time")
    assert (found, result["REJECTED"]) == (["2000-01-02T00:00:00Z"], len(doubtful))


@pytest.mark.parametrize("suffix", ["gpkg", "csv", "shp"])
def test_a_shared_year_makes_no_cluster(run, write, suffix):
    """Gardner and Knopoff's windows last 77 days at magnitude 4.5, and 918 at 7."""
    events = ("1700,4.5", "1700,4.4", "1710-01,4.5", "1710-01,4.4", "1720,7", "1720,5", "1730-01-01,4.5", "1730,4.4")
    first = run(
        "importcatalogue", INPUT=write("a.txt", column("date,mag", events, "lat,lon", "1,2")), OUTPUT=f"a.{suffix}"
    )
    main = rows(run("decluster", INPUT=first["OUTPUT"], OUTPUT="b.gpkg")["OUTPUT"])
    assert [event["time"][:4] for event in main] == ["1700", "1700", "1710", "1720", "1730", "1730"]


@pytest.mark.parametrize(
    ("heading", "cells", "depths_km", "warning"),
    [
        ("depth", ["145 km", "10f", "33"], [145, 10, 33], ""),
        ("depth", ["-5", "-33", "-120"], [5, 33, 120], "sign was changed"),
        ("depth", ["-1", "-999", "-999"], [-1, "", ""], "left empty"),
        ("Centroid depth", ["150"], [150], ""),
        ("H", ["150"], [""], "DEPTH_FIELD"),
    ],
)
def test_depths(imported, heading, cells, depths_km, warning):
    dated = [f"{cell},200{index}-01-01" for index, cell in enumerate(cells)]
    found, result = imported(column(f"{heading},date", dated), "depth_km")
    assert found == depths_km and (warning in result.warnings if warning else not result.warnings)


@pytest.mark.parametrize(
    ("heading", "cells", "magnitudes"),
    [
        ("MagType,Mag,MagType.1,Mag.1", ["mb,5,Mw,5.6", ",,Mw,4.6"], [5.6, 4.6]),
        ("Mag,MagType,Mag_2,MagType_2", ["5,mb,5.6,Mw", ",,4.6,Mw"], [5.6, 4.6]),
        ("mb,MLv,Mjma", ["0,4.4,0", "0,0,5"], [4.4, 5]),
        ("mag", ["5.5 Mw(mB)", "4.4 Ms7", "5.1/mb"], [5.5, 4.4, 5.1]),
        ("mag", ["4.1", "0", "3"], [4.1, 3]),
        ("mag", ["4.1", "0", "0.3"], [4.1, "", 0.3]),
    ],
)
def test_magnitudes(imported, heading, cells, magnitudes):
    assert imported(column(heading, cells, "date,lat,lon", "2001-01-01,1,2"), "magnitude")[0] == magnitudes


@pytest.mark.parametrize("page", ["{}", "<!DOCTYPE html>\n<html><body>a, b<pre>\n{}STOP\n</pre>c, d</body></html>"])
def test_a_rare_type_does_not_let_explosions_pass(imported, page):
    flags, result = imported(page.format(ISC), "flag")
    assert flags == ["", "not_earthquake", "not_earthquake", ""] and "fq, kh" in result.warnings
    assert not result["REJECTED"]


def test_a_page_without_a_bulletin(imported):
    with pytest.raises(QgsProcessingException, match="web page"):
        imported("<html><body>Busy</body></html>", "time")


def test_other_words_for_an_earthquake(imported):
    kinds = ["Tectonic", "Local earthquake", "séisme", "quarry blast"]
    text = column("event_type,date", [f"{kind},200{index}-01-01" for index, kind in enumerate(kinds)])
    assert imported(text, "flag")[0] == ["", "", "", "not_earthquake"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\n\n  "])
def test_every_event_of_an_ndk_is_read_or_listed(imported, ending):
    """A moment of 10^26.6 dyne cm is Mw 7."""
    text = "".join(NDK.format(year=year) for year in (1976, "19?7", 1978)).replace("\n", ending)
    assert imported(text, "time")[0] == ["1976-01-01T01:30:00Z", "1978-01-01T01:30:00Z"]
    magnitudes, result = imported(text, "magnitude")
    assert (magnitudes, result["REJECTED"]) == ([7, 7], 1)
