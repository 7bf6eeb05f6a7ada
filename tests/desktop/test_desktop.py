"""The plugin in the real desktop program, on a virtual screen. Its screenshots stay in the test's folder."""

import csv
import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from pytest import approx

from sismo.tests.qgis_support import toolbox_counts
from sismo.tests.support import BARE_ENVIRONMENT, ROOT

SCRIPTS = Path(__file__).parent
RASTER = "singlebandpseudocolor"
# These settings keep the welcome page off the network.
OFFLINE = (
    "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[qgis]\ncheckVersion=false\n"
    "[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
)


def desktop(script, folder, plugin_zip, language="en"):
    """What the script saw, in an empty profile."""
    given = {"SISMO_DESKTOP_FOLDER": folder, "SISMO_DESKTOP_SCRIPTS": SCRIPTS, "SISMO_ZIP": plugin_zip}
    environment = BARE_ENVIRONMENT | given | {"QT_QPA_PLATFORM": "xcb", "TMPDIR": folder}
    (folder / "global.ini").write_text(OFFLINE)
    program = [shutil.which("qgis.bin") or "qgis", "--globalsettingsfile", folder / "global.ini", "--lang", language]
    options = ["--nologo", "--noversioncheck", "--profiles-path", folder, "--code", SCRIPTS / script]
    command = ["xvfb-run", "-a", "-s", "-screen 0 1400x1000x24", *program, *options]
    subprocess.run(command, env=environment, cwd=folder, timeout=560, check=True)
    seen = json.loads((folder / "seen.json").read_text())
    assert not seen["errors"], "\n".join(seen["errors"])
    return seen


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_from_installing_the_zip_to_unloading(tmp_path, plugin_zip):
    seen = desktop("install_session.py", tmp_path, plugin_zip)
    assert seen["folder"].startswith(str(tmp_path)) and seen["designer_steps"] >= 3
    assert seen["dialogs"] == sum(toolbox_counts())
    assert len(seen["examples"]) == 5 and "Mexico City" in seen["examples"][0]["layout"]
    for example in seen["examples"]:
        assert [name for name, kind in example["layers"] if kind == RASTER] == [example["active"]]
        assert list(example["parts"]) == ["Inputs", "Towns and coasts", "Sea and land"] and all(
            example["parts"].values()
        )
        assert example["reports"] >= 1 and example["messages"] == 1  # its note, and no warning
    assert seen["mapped"] == 20
    assert seen["cancel_s"] < 10 and seen["cancel_left"] == 0
    assert len(seen["model_groups"]) == 1 and [kind == RASTER for _, kind in seen["model_layers"]] == [
        False,
        False,
        True,
    ]
    assert len({(tmp_path / f"batch{row}.csv").read_text() for row in range(2)}) == 2
    assert seen["before"] == ["Sismo", "SismoPlaceAction", "SismoPlaceDock", "sismo.plugin.place_tool"]
    assert not seen["left"]


@pytest.fixture(scope="module", params=["en", "es"])
def jobs(request, tmp_path_factory, plugin_zip):
    folder = tmp_path_factory.mktemp("jobs")
    return desktop("jobs_session.py", folder, plugin_zip, request.param) | {"folder": folder, "language": request.param}


@pytest.mark.parametrize(
    ("job", "place"),
    [("city_map", "M[eé]xico"), ("event_map", "M 6.2"), ("hazard_map", "Málaga"), ("noise_survey", "Oaxaca")],
)
def test_a_job_ends_with_styled_layers_a_report_and_no_warning(jobs, job, place):
    seen = jobs[job]
    assert (seen["warnings"], seen["bar"]) == ([], [])
    names, kinds = zip(*seen["layers"])
    assert kinds.count(RASTER) == 1 and kinds.index(RASTER) > 0  # under its stations, contours or classes
    assert all(re.search(place, name) for name in names[: kinds.index(RASTER) + 1])
    title, file = seen["reports"][-1]
    page = Path(file).read_text(encoding="utf-8")
    assert title in seen["groups"] and re.search(place, title)
    assert "<figure>" in page and 'class="verdict ' in page and 'class="warnings' not in page
    assert ("Inputs and settings" in page) == (jobs["language"] == "en")


def test_the_city_map_is_of_the_peaks_that_were_read(jobs):
    assert jobs["city_map"]["at_AL01"] == approx(18.67, rel=0.01)  # readings.csv
    assert jobs["city_map"]["has_legend"]


def test_a_click_gives_the_spectrum_that_passes_through_the_maps_value(jobs):
    seen = jobs["hazard_map"]
    assert seen["click"]["drawn"] and "Granada" in seen["click"]["title"]
    assert (jobs["folder"] / "curve0.png").read_bytes().startswith(b"\x89PNG")
    (spectrum,) = [
        rows
        for rows in map(table, jobs["folder"].glob("curve*.csv"))
        if "return_period_yr" in rows[0] and "sa_g" in rows[0] and "probability" not in rows[0]
    ]
    peak = next(row for row in spectrum if float(row["period_s"]) == 0)
    assert float(peak["sa_g"]) == approx(seen["at_granada"], rel=0.02) and len(spectrum) > 5


def test_the_survey_finds_the_periods_that_its_noise_was_built_with(jobs):
    seen, points = jobs["noise_survey"], table(ROOT / "examples" / "synthetic_noise" / "points.csv")
    assert seen["periods_s"] == approx({row["code"]: float(row["built_period_s"]) for row in points}, rel=0.15)
    assert "H/V" in seen["layers"][0][0]  # the map that came later does not hide them
    assert seen["click"]["drawn"] and "P01" in seen["click"]["title"]


def test_a_grave_warning_stays_in_the_message_bar(jobs):
    ((is_critical, seconds, text),) = jobs["bad_input"]["bar"]
    assert is_critical and seconds == 0 and "garcia2005" in text
