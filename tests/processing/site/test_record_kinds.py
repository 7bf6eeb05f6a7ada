"""Noise or earthquakes. What each folder holds is known from its source, or from how it was built."""

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsApplication, QgsProcessingException

from sismo.core.errors import Grave
from sismo.core.records.batch import RecordFolder
from sismo.core.site.hv_ratios import HvSettings, compute_hv_ratios
from sismo.core.site.record_kinds import recorded_kind
from sismo.tests.noise_support import noise, saf
from sismo.tests.qgis_support import by_code, rows

SECONDS = np.arange(360 * 25) / 25
BURST = 1 + 100 * (SECONDS > 30) * np.exp(-np.abs(SECONDS - 30) / 50)


def columns(values):
    return "\n".join(" ".join(map(str, row)) for row in np.vstack([SECONDS, values[::-1]]).T.tolist())


@pytest.mark.parametrize(
    ("name", "choice", "default"), [("hvratio", "METHOD", "earthquake"), ("soilspectra", "MODEL", "hvrsr")]
)
def test_the_dialog_leaves_the_choice_to_the_run_and_scripts_keep_their_default(qgis, name, choice, default):
    parameter = QgsApplication.processingRegistry().algorithmById(f"sismo:{name}").parameterDefinition(choice)
    assert (parameter.defaultValueForGui(), parameter.defaultValue()) == ("auto", default)


def test_noise_with_footsteps_is_told_in_a_single_file(run, write):
    values = noise(0.5)
    values[:, :500] *= 50
    results = run("hvratio", INPUT=write("a.saf", saf(values)), METHOD="auto", OUTPUT="memory:")
    (site,) = rows(results["OUTPUT"])
    assert (site["method"], site["peak_period_s"]) == ("noise", approx(0.5, rel=0.1)) and not results.warnings


def test_earthquakes_are_told_without_a_header(run, write):
    path = write("in/a.txt", columns(noise(0.5) * BURST))
    assert (
        rows(run("hvratio", INPUT=path.parent, UNIT="gal", METHOD="auto", OUTPUT="memory:")["OUTPUT"])[0]["method"]
        == "earthquake"
    )


def test_what_could_be_either_is_asked(run, write):
    with pytest.raises(QgsProcessingException, match="earthquakes or ambient noise"):
        run("hvratio", INPUT=write("a.saf", saf(noise(0.5, seconds=70))), METHOD="auto", OUTPUT="memory:")


def test_noise_taken_as_earthquakes_is_warned_of(run, write):
    path = write("in/a.txt", columns(noise(0.5)))
    assert "look like ambient noise" in run("hvratio", INPUT=path.parent, UNIT="gal", OUTPUT="memory:").warnings


def test_an_earthquake_taken_as_noise_is_grave(write):
    warnings, path = [], write("a.saf", saf((noise(0.5) * BURST).astype(int)))
    compute_hv_ratios(RecordFolder(path), HvSettings("noise"), warn=warnings.append)
    assert isinstance(warnings[0], Grave) and "look like earthquakes" in warnings[0]


@pytest.mark.parametrize(
    ("folder", "kind"),
    [
        ("records/noise", "noise"),
        ("field/noise/survey", "noise"),
        ("records/csn-chile", "earthquake"),
        ("records/kiknet", "earthquake"),
    ],
)
def test_real_folders(data, folder, kind):
    assert recorded_kind(RecordFolder(data / folder)) == kind


@pytest.mark.parametrize(
    ("sites", "rock", "model"),
    [
        ("code,peak_period_s,peak_amplitude,method\nA,0.5,4,noise", "", "noise"),
        ("code,peak_period_s,peak_amplitude,method\nA,0.5,4,earthquake", "", "hvrsr"),
        ("code,peak_period_s,peak_amplitude\nA,0.5,4", "return_period_yr", "gmpe"),
        ("code,thickness_m,vs_ms\nA,25,200", "", "layer"),
    ],
)
def test_the_automatic_soil_model_suits_the_tables(run, write, sites, rock, model):
    lines = [f"id,period_s,sa_g,{rock or 'note'}", *(f"r,{period_s},0.2,475" for period_s in (0.05, 0.1, 0.3, 1, 2))]
    given = {"INPUT": write("sites.csv", sites), "REFERENCE": write("rock.csv", "\n".join(lines)), "OUTPUT": "memory:"}
    automatic, named = (run("soilspectra", MODEL=each, **given) for each in ("auto", model))
    assert by_code(automatic["OUTPUT"], "period_s")[0.5]["sa_g"] == by_code(named["OUTPUT"], "period_s")[0.5]["sa_g"]
    assert not automatic.warnings


def test_a_codes_spectrum_is_not_taken_for_a_record(run, write):
    rock = run("codespectrum", CODE="eurocode8", ACCELERATION_G=0.1, OUTPUT="rock.csv")["OUTPUT"]
    sites = write("sites.csv", "code,peak_period_s,peak_amplitude,shape_class\nA,0.5,5,II")
    automatic, modelled, recorded = (
        run("soilspectra", INPUT=sites, REFERENCE=rock, MODEL=model, OUTPUT=f"{model}.csv")
        for model in ("auto", "gmpe", "hvrsr")
    )
    spectra = [[row["sa_g"] for row in rows(each["OUTPUT"])] for each in (automatic, modelled, recorded)]
    assert spectra[0] == spectra[1] != spectra[2]
    assert not automatic.warnings and "pairing" in recorded.warnings
