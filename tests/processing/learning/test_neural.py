"""Expected scores are from an independent refit of Alcántara's (2013) tables, in ten folds grouped by earthquake."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsProcessingException

from sismo.tests.qgis_support import by_code, rows, sample
from sismo.tests.support import ROOT, synthetic_flatfile

EXAMPLES = ROOT / "examples" / "neural"


def durations(run, city, site, component, **settings):
    given = {"INPUT": EXAMPLES / f"{city}_durations.csv", "FILTER": f"component={component}", "OUTPUT": "a.json"}
    return run(
        "trainneural",
        **given | settings,
        INPUT_FIELDS=f"magnitude;epi_dist_km;depth_km;{site}",
        TARGET_FIELDS="duration_s",
    )


@pytest.mark.parametrize(
    ("city", "site", "component", "network_s", "regression_s"),
    [
        *[("oaxaca", "soil_code", *row) for row in (("ns", 8.3, 8.6), ("ew", 8.6, 8.6), ("v", 7.7, 8.2))],
        *[
            ("puebla", "ground;azimuth_deg", *row)
            for row in (("ns", 16.1, 17.3), ("ew", 19.7, 20.2), ("v", 21.8, 25.1))
        ],
    ],
)
def test_grouped_duration_scores(run, city, site, component, network_s, regression_s):
    result = durations(run, city, site, component)
    score = json.loads(Path(result["OUTPUT"]).read_text())["score"]
    assert score["regression"]["rmse"] == approx(regression_s, abs=0.1)
    assert result["RMSE"] < network_s + 1 < score["reinoso_ordaz"]["rmse"]
    assert ("baseline beats" in result.warnings) == (result["BASELINE_RMSE_LN"] < result["RMSE_LN"])


def test_oaxaca_spectra(run):
    path = EXAMPLES / "oaxaca_spectra.csv"
    targets = [name for name in path.read_text().partition("\n")[0].split(",") if name.startswith("sa_0")]
    fields = {"INPUT_FIELDS": "magnitude,hypo_dist_km,depth_km,station_id", "TARGET_FIELDS": targets}
    result = run("trainneural", INPUT=path, **fields, FILTER="component=ns|ew", OUTPUT="a.json", REPORT="a.html")
    assert result["RMSE_LN"] <= 0.80 and result["BASELINE_RMSE_LN"] == approx(0.79, abs=0.01)
    quake = {"EPICENTRE": "-97,16", "MAGNITUDE": 5.5, "DEPTH_KM": 20}
    table = run(
        "predictneural",
        MODEL=result["OUTPUT"],
        INPUT=EXAMPLES / "oaxaca_stations.csv",
        **quake,
        OUTPUT_SPECTRA="a.gpkg",
    )
    pga_g = {row["id"]: row["sa_g"] for row in rows(table["OUTPUT_SPECTRA"]) if row["period_s"] == 0.01}
    assert 2.5 < pga_g["OXFM"] / pga_g["OXLC"] < 6  # the records' own ratio is 4.2


def test_seeded_and_the_same_at_sites_and_on_a_grid(run, write):
    first, second = (
        Path(durations(run, "puebla", "azimuth_deg", "ns", OUTPUT=name)["OUTPUT"]) for name in ("a.json", "b.json")
    )
    assert first.read_text() == second.read_text()
    given = {
        "MODEL": first,
        "EPICENTRE": "-99,17",
        "MAGNITUDE": 7,
        "DEPTH_KM": 30,
        "EXTENT": "-99.2,-98,16.8,19.2 [EPSG:4326]",
    }
    files = {"OUTPUT": "a.gpkg", "OUTPUT_RASTER": "a.tif", "OUTPUT_OUTSIDE": "b.tif", "REPORT": "a.html"}
    result = run("predictneural", **given, **files, INPUT=write("s.csv", "code,lat,lon\nfar,19,-99\nat,17.01,-99"))
    far, near = by_code(result["OUTPUT"]).values()
    assert [far["epi_dist_km"], far["azimuth_deg"]] == approx([222.39, 180], abs=0.01)
    assert sample(result["OUTPUT_RASTER"], -99, 19) == approx(far["duration_s"], rel=0.01)
    assert (far["outside"], near["outside"]) == ("", "epi_dist_km")
    assert [sample(result["OUTPUT_OUTSIDE"], -99, latitude) for latitude in (19, 17.01)] == [0, 1]
    with pytest.raises(QgsProcessingException, match="needs “depth_km”"):
        run("predictneural", **given | {"DEPTH_KM": None}, OUTPUT_RASTER="c.tif")
    for sound, spoilt in (('"angle"', '"class"'), ('"network"', '"other"')):
        with pytest.raises(QgsProcessingException, match="damaged"):
            run(
                "predictneural",
                **given | {"MODEL": write("c.json", first.read_text().replace(sound, spoilt))},
                OUTPUT_RASTER="c.tif",
            )


def test_a_known_law_is_learned(run, write):
    fields = {"INPUT_FIELDS": "magnitude,rhypo_km,soft,latitude", "TARGET_FIELDS": "pga_gal"}
    model = run("trainneural", INPUT=write("a.csv", synthetic_flatfile()), **fields, OUTPUT="a.json")["OUTPUT"]
    importance = json.loads(Path(model).read_text())["importance"]
    assert max(importance, key=importance.get) == "rhypo_km" and min(importance, key=importance.get) == "latitude"
    sites = write("b.csv", "magnitude,rhypo_km,soft\n6,50,1\n6,,1")
    known, lacking = rows(
        run("predictneural", MODEL=model, INPUT=sites, VALUES="latitude=37.03", OUTPUT="a.gpkg")["OUTPUT"]
    )
    assert known["pga_gal"] == approx(1000 / 50, rel=0.15) and lacking["pga_gal"] is None
    assert known["sigma_ln"] == approx(np.log(10) * np.hypot(0.1, 0.15), rel=0.15)
