"""19.94 gal at LI33 from 18.67 gal at AL01 is the worked example of Hernández Meza (2021)."""

import pytest
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import by_code
from sismo.tests.support import EXAMPLE


@pytest.fixture
def complete(run, write):
    def complete_text(text, **parameters):
        field = text.split("\n")[0].split(",")[1]
        return run("completenetwork", INPUT=write("in.csv", text), FIELD=field, OUTPUT="out.gpkg", **parameters)

    return complete_text


def test_the_example(complete):
    results = complete((EXAMPLE / "readings.csv").read_text(), REPORT="r.html")
    assert (results["MEASURED_COUNT"], results["ESTIMATED_COUNT"], results.warnings) == (7, 61, "")
    station = by_code(results["OUTPUT"])["AL01"]
    assert [station[name] for name in ("zone", "pga_gal", "sigma_ln", "status")] == ["lake", 18.67, 0, "measured"]


def test_unknown_and_silent_codes_are_reported(complete):
    results = complete("code,pga_gal\n al01 ,18.67\nZZ99,3\nLI33,\n")
    station = by_code(results["OUTPUT"])["LI33"]
    assert (station["parent"], station["generation"], station["status"]) == ("AL01", 1, "estimated")
    assert station["pga_gal"] == pytest.approx(19.94, abs=0.02)
    assert "left out: ZZ99" in results.warnings and "silent: LI33" in results.warnings


def test_values_in_g_are_converted_for_the_model(complete):
    station = by_code(complete(f"code,pga_g\nAL01,{18.67 / 980.665}\n")["OUTPUT"])["LI33"]
    assert station["pga_g"] * 980.665 == pytest.approx(19.94, abs=0.02)


def test_stations_out_of_reach_stay_empty_and_the_map_skips_them(complete, run):
    results = complete("code,arias_cms\nAL01,0.01\n")
    empty = [code for code, row in by_code(results["OUTPUT"]).items() if row["status"] == "unestimated"]
    assert empty and all(code in results.warnings for code in empty)
    mapped = run("shakingmap", INPUT=results["OUTPUT"], FIELD="arias_cms", OUTPUT="m.tif", REPORT="r.html")
    assert mapped["LOO_RMSE_LN"] is None and empty[0] in mapped.warnings


def test_readings_outside_the_models_range_are_warned_of(complete):
    assert "check their unit" in complete("code,PGA_VALUE\nAL01,0.117\n").warnings


@pytest.mark.parametrize(
    ("text", "parameters", "message"),
    [
        ("code,arias_cms\nAL01,3\n", {"MEASURE": "pga"}, "holds arias, but the measure is set to pga"),
        ("code,time_s\nAL01,3\n", {}, "is in s, but the model of pga is in gal"),
        ("code,pga_gal\nAL01,3\n", {"MEASURE": "pgv"}, "Choose one of: pga, pgh"),
        ("code,pga_gal\nZZ99,3\n", {}, "no value for any station of the network"),
        ("code,pga_gal\nAL01,3\nAL01,4\n", {}, "another row with a different value"),
        ("code,pga_gal\nAL01,-999\n", {}, "negative"),
        ("code,pga_gal\nAL01,strong\n", {}, "not a number"),
    ],
)
def test_bad_input(complete, text, parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        complete(text, **parameters)


@pytest.mark.parametrize("field", ["sa_1_g", "psa03_gal", "SA(1.0)_VALUE", "mmi"])
def test_another_measure_is_not_silently_completed_as_pga(complete, field):
    """The dialog proposes such a field when the table has no PGA, and sends the first measure."""
    assert f"“{field}” is not pga" in complete(f"code,{field}\nAL01,0.02\n", MEASURE="pga").warnings
