"""From a catalogue to the hazard with the defaults: against a known model, and on real data as the manual says."""

import re

import numpy as np
from pytest import approx

from sismo.tests.known_models import MODELS
from sismo.tests.qgis_support import by_code
from sismo.tests.support import ROOT

CITIES = """code,longitude,latitude
Granada,-3.60,37.18
Lisbon,-9.14,38.72
Murcia,-1.13,37.99
Barcelona,2.17,41.39
Madrid,-3.70,40.42
"""
TREE = "region,gmpe,weight\n,akkar2014,1\nslab,abrahamson2015 type=inslab,1\n"


def test_synthetic_catalogues_give_back_their_models_hazard(qgis, tmp_path):
    from sismo.tests.recovery import recover

    found = recover(MODELS["moderate"], range(12), tmp_path)
    assert np.median(found.median) == approx(1, abs=0.1)
    assert 0.55 <= found.held.mean() <= 0.85


def test_the_manuals_table_of_iberian_cities(run, data, write):
    events = run("importcatalogue", INPUT=next(data.rglob("iberia_terremotos.csv")), OUTPUT="memory:")["OUTPUT"]
    main_shocks = run("decluster", INPUT=events, OUTPUT="memory:")["OUTPUT"]
    published = run("importsources", INPUT=next(data.rglob("asm_ver*.xml")), OUTPUT="memory:")["OUTPUT"]
    fitted = run("zonerecurrence", INPUT=main_shocks, ZONES=published, OUTPUT="fitted.gpkg")["OUTPUT"]
    study = {"SITES": write("cities.csv", CITIES), "LOGIC_TREE": write("tree.csv", TREE), "PERIODS": "0"}
    ours, theirs = (
        run("hazardcurves", ZONES=zones, RETURN_PERIODS="475", OUTPUT="memory:", OUTPUT_SPECTRA="memory:", **study)
        for zones in (fitted, published)
    )
    first, second = (by_code(result["OUTPUT_SPECTRA"], "id") for result in (ours, theirs))
    found = {city: (first[city]["sa_g"], second[city]["sa_g"]) for city in first}
    manual = (ROOT / "docs" / "verification.md").read_text(encoding="utf-8")
    printed = re.findall(rf"^\| ({'|'.join(found)}) \| ([\d.]+) \| ([\d.]+) \|", manual, re.MULTILINE)
    assert {city: approx(tuple(map(float, pair)), abs=0.001) for city, *pair in printed} == found, found
    assert re.search("few or no earthquakes.*Lisbon", ours.warnings)
