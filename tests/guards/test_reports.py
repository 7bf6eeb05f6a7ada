"""Every report, with temporary outputs as a dialog leaves them and with files. All inputs here are synthetic."""

import re

import numpy as np
import pytest

from sismo.processing.provider import ALGORITHMS
from sismo.tests.dialog_support import algorithm
from sismo.tests.processing.shaking.test_fit_network import history
from sismo.tests.processing.shaking.test_import_shakemap import GRID
from sismo.tests.qgis_support import run_algorithm, write_raster
from sismo.tests.report_support import Report
from sismo.tests.support import ROOT, asa_text, quake_channels, stations_csv, synthetic_flatfile, synthetic_stations

EXAMPLES = ROOT / "examples"
CITY, GRANADA, CLIFF = (EXAMPLES / name for name in ("mexico_city_2007", "granada_hazard", "alhambra_cliff"))
CATALOGUE = {"INPUT": EXAMPLES / "synthetic_catalogue" / "catalogue.csv"}
ZONES = {"ZONES": GRANADA / "zones_illustrative.geojson", "GMPE": "akkar2014"}
SITES = ZONES | {"SITES": GRANADA / "sites.csv", "PERIODS": "0,0.2,1"}
EARTHQUAKE = {"EPICENTRE": "-99.3,19.1 [EPSG:4326]", "MAGNITUDE": 6, "DEPTH_KM": 10}
# A value that starts with @ is the OUTPUT of that algorithm, and one that starts with / a file of `inputs`.
RUNS = {
    "recordmeasures": {"INPUT": "/records", "STATIONS": "/stations.csv"},
    "responsespectra": {"INPUT": "/records"},
    "localmagnitude": {"INPUT": "/records/0", "STATIONS": "/stations.csv", "EPICENTRE": "-99.3,19.1", "DEPTH_KM": 10},
    "selectrecords": {"INPUT": "@responsespectra", "TARGET": "@codespectrum", "COUNT": 3},
    "importshakemap": {"INPUT": "/grid.xml"},
    "fitnetwork": {"INPUT": "/history.csv", "FIELD": "cav_cms"},
    "completenetwork": {"INPUT": CITY / "readings.csv", "FIELD": "pga_gal"},
    "shakingmap": {"INPUT": "/readings.csv", "FIELD": "pga_gal", "CELL_SIZE_M": 500},
    "eventmap": {"INPUT": EXAMPLES / "synthetic_event" / "event", "CELL_SIZE_M": 3000},
    "exposure": {"INPUT": "@eventmap", "AREAS": EXAMPLES / "synthetic_event" / "districts.geojson"},
    "intensitymap": {"INPUT": "@shakingmap"},
    "hvratio": {"INPUT": "/records", "STATIONS": "/stations.csv"},
    "spectralratio": {"INPUT": "/records", "REFERENCE": "ROCK"},
    "soilspectra": {"INPUT": EXAMPLES / "oaxaca_sites" / "sites.csv", "REFERENCE": "@codespectrum"},
    "amplificationmap": {"INPUT": EXAMPLES / "oaxaca_sites" / "sites.csv", "CELL_SIZE_M": 100, "PERIODS": "0.5"},
    "vs30fromslope": {"INPUT": "/hills.tif"},
    "fitattenuation": {"INPUT": "/flatfile.csv", "FIELD": "pga_gal"},
    "trainneural": {"INPUT": "/flatfile.csv", "INPUT_FIELDS": "magnitude;rhypo_km", "TARGET_FIELDS": "pga_gal"},
    "predictneural": {"MODEL": "@trainneural", "INPUT": "/stations.csv", **EARTHQUAKE},
    "scenario": EARTHQUAKE | {"GMPE": "boore2014", "CELL_SIZE_M": 4000},
    "importcatalogue": CATALOGUE,
    "decluster": {"INPUT": "@importcatalogue"},
    "completeness": {"INPUT": "@decluster"},
    "zonerecurrence": {"INPUT": "@decluster", "ZONES": EXAMPLES / "synthetic_catalogue" / "zones.geojson"},
    "smoothseismicity": {"INPUT": "@decluster"},
    "seismicitypatterns": {"INPUT": "@decluster"},
    "createsources": {"INPUT": ZONES["ZONES"]},
    "importsources": {"INPUT": EXAMPLES / "synthetic_job" / "job.ini"},
    "hazardjob": {"INPUT": EXAMPLES / "synthetic_job" / "job.ini"},
    "hazardcurves": SITES,
    "hazardmap": ZONES | {"CELL_SIZE_M": 15000},
    "disaggregation": SITES | {"PERIODS": "0"},
    "conditionalspectrum": SITES | {"PERIOD_S": 1},
    "printlayout": {"INPUT": "@vs30fromslope"},
    "codespectrum": {"ACCELERATION_G": 0.2},
    "slopestability": {"INPUT": CLIFF / "cliff_illustrative.tif", "COHESION_KPA": 30, "FRICTION_DEG": 35, "PGA_G": 0.2},
    "slopesection": {
        "INPUT": CLIFF / "cliff_illustrative.tif",
        "SECTION": CLIFF / "section.geojson",
        "LAYERS": CLIFF / "layers.csv",
    },
}
WITHOUT_FIGURE = {"createsources"}  # a blank form


def outputs_of(name):
    """The extension of each output that its dialog makes."""
    declared = algorithm(name)
    outputs = declared.destinationParameterDefinitions()
    return {
        each.name(): each.defaultFileExtension()
        for each in outputs
        if each.createByDefault() or each.name() == "REPORT"
    }


@pytest.fixture(scope="module")
def inputs(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    for day in range(3):
        (folder / "records" / str(day)).mkdir(parents=True)
        for code, seed, peak_gal in (("ROCK", day, 40), ("SOIL", day + 3, 120)):
            text = asa_text(quake_channels(seed, peak_gal=peak_gal), code=code, date=f"1{day}/ABR/07")
            (folder / "records" / str(day) / code).write_bytes(text if isinstance(text, bytes) else text.encode())
    texts = {
        "stations.csv": "code,longitude,latitude\nROCK,-99.2,19.3\nSOIL,-99.1,19.4",
        "readings.csv": stations_csv(synthetic_stations(30)),
        "history.csv": history(),
        "flatfile.csv": synthetic_flatfile(15, 6),
        "grid.xml": GRID,
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    waves = np.sin(np.arange(40) / 4)
    write_raster(folder / "hills.tif", 1500 + 300 * np.outer(waves, waves), (-96.9, 17.2), 1 / 120)
    return folder


@pytest.fixture(scope="module")
def results(inputs, tmp_path_factory):
    """Of an algorithm, with the outputs that its dialog makes. Each is run once."""
    done, folder = {}, tmp_path_factory.mktemp("outputs")

    def value(given, kind):
        if isinstance(given, str) and given[0] == "@":
            return run(given[1:], kind)["OUTPUT"]
        return inputs / given[1:] if isinstance(given, str) and given[0] == "/" else given

    def run(name, kind):
        if (name, kind) not in done:
            files = {output: folder / f"{name}_{output}.{extension}" for output, extension in outputs_of(name).items()}
            outputs = files if kind == "files" else dict.fromkeys(files, "TEMPORARY_OUTPUT")
            given = {key: value(each, kind) for key, each in RUNS[name].items()}
            done[name, kind] = run_algorithm(name, folder, **given, **outputs)
        return done[name, kind]

    return run


def test_every_algorithm_that_has_a_report_is_here(qgis):
    assert {each.ID for each in ALGORITHMS if "REPORT" in outputs_of(each.ID)} == set(RUNS)


@pytest.mark.parametrize("name", RUNS)
def test_a_report_leads_with_its_answer_and_has_its_figures_wherever_the_outputs_go(results, name):
    temporary, in_files = Report(results(name, "temporary")), Report(results(name, "files"))
    assert temporary.figures == in_files.figures >= (name not in WITHOUT_FIGURE)
    assert (temporary.answer, temporary.reason) == (in_files.answer, in_files.reason)
    assert re.search(r"\d", temporary.answer)
    body = re.sub(r'src="[^"]*"', "", temporary.text.partition('class="settings"')[0])
    assert not re.findall(r"\+proj=|feature -\d|memory:|TEMPORARY_OUTPUT|\bnan\b|>None<", body)
