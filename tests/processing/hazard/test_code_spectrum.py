"""The codes of the Americas. Check values were computed from the published forms by a separate program."""

from pathlib import Path

import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.core.hazard.codes.request import CodeRequest
from sismo.core.hazard.design_spectrum import compute_code_spectrum
from sismo.processing.framework import compat
from sismo.tests.qgis_support import rows

CHILE = {"CODE": "nch433", "ZONE": "Zona III", "GROUND": "suelo tipo d"}
PERU = {"CODE": "e030", "ZONE": "Z4", "GROUND": "s-2"}
COLOMBIA = {"CODE": "nsr10", "VALUES": "av = 0,25; Aa=0,25 g", "GROUND": "D"}
ASCE = {"CODE": "asce7", "VALUES": "SDS=1,SD1=0.6,TL=4s"}
MAPPED = {"CODE": "asce7", "VALUES": "Ss=1.5 S1=0.6 TL=4", "GROUND": "Site Class D"}
MEXICO = {"CODE": "ntc", "VALUES": "a0=0.3 c=1 Ta=0.8 Tb=1.7 k=0.5"}
DIALOG = {"K": 1.0, "SPECTRUM_TYPE": "1", "DAMPING": 0.05, "IMPORTANCE": 1.0, "ACCELERATION_G": None, "EDITION": None}


@pytest.mark.parametrize(
    ("given", "edition", "expected_g"),
    [
        (CHILE, "DS61", [0.48, 1.0363, 1.4811, 0.9969, 0.3126, 0.0501]),
        (PERU, "2018", [1.1813, 1.1813, 1.1813, 0.7088, 0.3544, 0.0567]),
        (COLOMBIA, "NSR-10", [0.8125, 0.8125, 0.8125, 0.57, 0.285, 0.104]),
        (ASCE, "7-16", [0.4, 1, 1, 0.6, 0.3, 0.096]),
        (MAPPED | {"EDITION": "7-10"}, "7-10", [0.4, 1, 1, 0.6, 0.3, 0.096]),  # Fa = 1, Fv = 1.5
        (MAPPED | {"GROUND": "C"}, "7-16", [0.48, 1.2, 1.12, 0.56, 0.28, 0.0896]),  # by hand: Fa = 1.2, Fv = 1.4
        (MEXICO, "2017", [0.3, 0.475, 0.7375, 1, 0.6223, 0.0645]),
        (MEXICO | {"IMPORTANCE": 1.5}, "2017", [0.45, 0.7125, 1.106, 1.5, 0.9335, 0.0968]),
    ],
)
def test_check_values(run, given, edition, expected_g):
    found = rows(run("codespectrum", **DIALOG | given, PERIODS="0 0.2 0.5 1 2 5", OUTPUT="memory:")["OUTPUT"])
    assert [row["sa_g"] for row in found] == approx(expected_g, rel=5e-3)
    assert all(edition in found[0][field] for field in ("id", "edition", "note"))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (CHILE | {"GROUND": "F"}, "site study"),
        (PERU | {"GROUND": "S4"}, "site study"),
        (MAPPED, "site study"),
        (MAPPED | {"GROUND": "E", "VALUES": "Ss=0.8 S1=0.1 TL=4"}, "no factors for E"),
        (MAPPED | {"EDITION": "7-22"}, "no Fa"),
        (MAPPED | {"VALUES": "Ss=0.6 S1=1.5 TL=4"}, "swap"),
        (ASCE | {"GROUND": "C"}, "Clear GROUND"),
        (CHILE | {"ZONE": "4"}, "zones of nch433"),
        (CHILE | {"GROUND": "II"}, "ground types"),
        (CHILE | {"GROUND": None}, "needs GROUND"),
        (CHILE | {"ACCELERATION_G": 0.4}, "ACCELERATION_G belongs to ncse02, eurocode8"),
        (PERU | {"DAMPING": 0.02}, "DAMPING belongs"),
        (PERU | {"IMPORTANCE": 2}, "category"),
        (MEXICO | {"K": 1.5}, "K belongs to ncse02"),
        (MEXICO | {"VALUES": "a0=119 c=326 Ta=0.8 Tb=1.7 k=0.5"}, "gal"),
        (MEXICO | {"VALUES": "a0=0.3 c=1 Ta=1.8 Tb=1.7 k=0.5"}, "below Tb"),
        (COLOMBIA | {"VALUES": "Aa=0.25 Av=0.25 Aa=0.2"}, "each once"),
        (COLOMBIA | {"VALUES": "Aa=0.25 Av=0.25 gal"}, "each once"),
        ({"ACCELERATION_G": 0.2, "ZONE": "3"}, "ZONE belongs to nch433, e030"),
        ({}, "needs ACCELERATION_G"),
    ],
)
def test_refusals(run, given, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("codespectrum", **given, OUTPUT="memory:")


def test_default_periods_hold_the_corners_and_no_false_pga():
    """Another program's test gives TC = 0.701538 s and TL = 4.56 s."""
    warnings = []
    result = compute_code_spectrum(CodeRequest("nsr10", ground="D", values="Aa=.25 Av=.25"), warnings.append)
    assert {0.701538, 4.56} < set(result.spectrum.periods_s) and result.spectrum.periods_s[0] > 0 and not warnings


def test_a_released_mix_of_european_settings_runs_with_a_warning():
    warnings = []
    compute_code_spectrum(CodeRequest("eurocode8", 0.2, contribution=1.2), warnings.append)
    assert len(warnings) == 1 and "K belongs to ncse02" in warnings[0]


def test_readers_are_warned_of_a_flat_start_and_of_soil(run, write):
    code = run("codespectrum", **PERU, OUTPUT="code.csv")["OUTPUT"]
    sites = write("sites.csv", "code,peak_period_s,peak_amplitude\nA,0.5,4")
    page = Path(run("soilspectra", INPUT=sites, REFERENCE=code, OUTPUT="memory:", REPORT="a.html")["REPORT"])
    assert all(words in page.read_text(encoding="utf-8") for words in ("no rising branch", "count twice"))
    for shortest_s in (None, 0.2):
        given = {"INPUT": code, "TARGET": code, "COUNT": 1, "MIN_PERIOD_S": shortest_s}
        page = Path(run("selectrecords", **given, OUTPUT="memory:", REPORT="b.html")["REPORT"])
        assert ("no rising branch" in page.read_text(encoding="utf-8")) == (shortest_s is None)


def test_a_flat_start_is_warned_of_after_soil_spectra_and_in_a_check(run, write):
    sites = write("sites.csv", "code,peak_period_s,peak_amplitude\nA,0.5,4")
    for given, flat in ((PERU | {"GROUND": "S1"}, True), (CHILE | {"GROUND": "A"}, False)):
        code = run("codespectrum", **given, OUTPUT="code.csv")["OUTPUT"]
        soil = run("soilspectra", INPUT=sites, REFERENCE=code, OUTPUT="soil.csv")["OUTPUT"]
        check = {"MIN_PERIOD_S": 0.2, "CHECK_SHARE": 0.9, "CHECK_MIN_PERIOD_S": 0.05}
        for settings in ({"TARGET": soil}, {"TARGET": code, **check}):
            results = run("selectrecords", INPUT=code, COUNT=1, **settings, OUTPUT="memory:")
            assert ("no rising branch" in results.warnings) == flat


@pytest.mark.parametrize(("given", "flat"), [(COLOMBIA, True), (CHILE, False)])
def test_hazard_curves_warn_of_a_flat_start(run, write, given, flat):
    results = run(
        "hazardcurves",
        POINTS=write("points.csv", "longitude,latitude,depth_km,rake,magnitudes\n-3,37.1,10,0,5.5=0.02"),
        SITES=write("sites.csv", "code,latitude,longitude\nhere,37,-3"),
        GMPE="akkar2014",
        CODE_SPECTRUM=run("codespectrum", **given, OUTPUT="code.csv")["OUTPUT"],
        OUTPUT="memory:",
    )
    assert ("CODE_SPECTRUM is a code's spectrum with no rising branch" in results.warnings) == flat


@pytest.mark.parametrize(
    ("given", "listed"),
    [
        (CHILE, {"ZONE", "GROUND"}),
        ({"ACCELERATION_G": 0.2, "GROUND": "II", "GROUND_FACTOR": 1.4}, {"K", "DAMPING"}),
        ({"CODE": "eurocode8", "ACCELERATION_G": 0.2}, {"SPECTRUM_TYPE", "DAMPING"}),
    ],
)
def test_the_report_lists_only_the_settings_that_count(run, given, listed):
    page = Path(run("codespectrum", **DIALOG | given, OUTPUT="memory:", REPORT="a.html")["REPORT"]).read_text("utf-8")
    settings = page.partition('class="settings"')[2]
    assert {name for name in ("ZONE", "GROUND", "K", "SPECTRUM_TYPE", "DAMPING") if f"({name})" in settings} == listed


@pytest.mark.parametrize(
    ("given", "expected_g"),
    [
        # 1.05 × 0.3 × (1 + 4.5 r^1.6) / (1 + r³), with r = T / 0.4
        (CHILE | {"ZONE": "2", "GROUND": "C"}, [0.86625, 0.38833, 0.04143]),
        # 0.25 × 1.4 × 2.5 × 1.3, with TP = 1 and TL = 1.6
        (PERU | {"ZONE": "2", "GROUND": "S3", "IMPORTANCE": 1.3}, [1.1375, 1.1375, 0.0728]),
        # Fa = 2.1 and Fv = 3.2, so TC = 0.975 and TL = 7.68
        (COLOMBIA | {"VALUES": "Aa=0,15 Av=0,20", "GROUND": "E"}, [0.7875, 0.768, 0.1536]),
        # Fa = 1.32 and Fv = 2.3, so SDS = 0.528 and SD1 = 0.23
        (MAPPED | {"VALUES": "Ss=0.6 S1=0.15 TL=4"}, [0.528, 0.23, 0.0368]),
    ],
)
def test_other_zones_and_soils_worked_out_from_the_tables(run, given, expected_g):
    found = rows(run("codespectrum", **given, PERIODS="0.4 1 5", OUTPUT="memory:")["OUTPUT"])
    assert [row["sa_g"] for row in found] == approx(expected_g, rel=2e-3)


def test_the_dialog_is_short(qgis):
    definitions = qgis.processingRegistry().algorithmById("sismo:codespectrum").parameterDefinitions()
    assert sum(not (each.isDestination() or each.flags() & compat.FLAG_ADVANCED) for each in definitions) <= 9


@pytest.mark.parametrize("damping", [0.05, 0.1])
def test_selecting_records_for_another_damping_is_warned_of(run, write, damping):
    target = run("codespectrum", ACCELERATION_G=0.2, DAMPING=damping, PERIODS="0.2;0.5;1", OUTPUT="memory:")["OUTPUT"]
    records = write("records.csv", "id,period_s,sa_g\na,0.2,0.4\na,0.5,0.3\na,1,0.2\n")
    warnings = run("selectrecords", INPUT=records, TARGET=target, COUNT=1, OUTPUT="memory:").warnings
    assert ("for 5 % damping, and the target for 10 %" in warnings) == (damping == 0.1)
