"""What the site, record and learning reports lead with, and how their layers look, with temporary outputs.

Expected numbers are those that the synthetic inputs were built with, or closed forms.
"""

import numpy as np
import pytest
from pytest import approx
from qgis.core import QgsCoordinateReferenceSystem, QgsExpressionContextUtils, QgsRenderContext, QgsVectorLayer

from sismo.reports.scales import scale_of
from sismo.tests.noise_support import noise, saf
from sismo.tests.report_support import Report
from sismo.tests.support import ROOT

NOISE = ROOT / "examples/synthetic_noise"
SECONDS = np.arange(2000) / 50
ROCK = "id,period_s,sa_g\n" + "\n".join(f"rock,{period_s},0.2" for period_s in (0.05, 0.1, 0.3, 1, 2))


@pytest.fixture
def report(run):
    temporary = dict.fromkeys(("OUTPUT", "REPORT"), "TEMPORARY_OUTPUT")

    def made(algorithm, **given):
        page = Report(run(algorithm, **temporary | given))
        assert page.figures
        return page

    return made


@pytest.fixture
def sines(write):
    """Records of a 1 s sine with these amplitudes in gal, as stations of Oaxaca."""

    def records(**amplitudes_gal):
        for code, amplitude_gal in amplitudes_gal.items():
            values = amplitude_gal * np.sin(2 * np.pi * SECONDS) * np.sin(np.pi * SECONDS / 40) ** 0.1
            path = write(
                f"in/{code}.txt", "\n".join(f"{t:.2f} {a:.5f} {a:.5f} {a / 2:.5f}" for t, a in zip(SECONDS, values))
            )
        places = (f"{code},17.06,{-96.72 + 0.005 * index}" for index, code in enumerate(amplitudes_gal))
        return {
            "INPUT": path.parent,
            "UNIT": "gal",
            "STATIONS": write("s.csv", "\n".join(["code,latitude,longitude", *places])),
        }

    return records


def fills(path):
    """The colour in which each site is drawn."""
    layer, context, found = QgsVectorLayer(str(path)), QgsRenderContext(), {}
    context.expressionContext().appendScopes(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    layer.renderer().startRender(context, layer.fields())
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        (symbol,) = layer.renderer().symbolsForFeature(feature, context)
        marker = symbol.symbolLayer(0)
        colour, _ = marker.dataDefinedProperties().valueAsColor(
            marker.PropertyFillColor, context.expressionContext(), marker.color()
        )
        found[feature["code"]] = colour.getRgb()[:3]
    layer.renderer().stopRender(context)
    return found


def test_a_noise_survey_and_its_microzonation(report):
    survey = report("hvratio", INPUT=NOISE / "records", STATIONS=NOISE / "points.csv", METHOD="auto")
    zones = report("amplificationmap", INPUT=survey.results["OUTPUT"], PERIODS="0.4", CELL_SIZE_M=50)
    assert (survey.title, zones.title) == ("H/V of ambient noise: Oaxaca", "Microzonation: Oaxaca")
    for each in (survey, zones):
        assert each.after("from", "to") == approx([0.36, 0.91], rel=0.1) and not each.results.warnings
    assert "P01 (Oaxaca, 17.059° N, 96.719° W)" in survey.text
    assert "12 of 12 curves are reliable" in survey.reason and "12 points" in zones.reason and zones.trust == "rough"


def test_sites_take_the_colour_of_their_period_and_flat_ones_none(run, write, tmp_path):
    write("in/a.saf", saf(noise(0.5), "A"))
    write("in/b.saf", saf(np.random.default_rng(0).integers(-50, 50, (3, 9000)), "B"))
    run("hvratio", INPUT=tmp_path / "in", METHOD="noise", OUTPUT="sites.gpkg")
    found, expected = fills(tmp_path / "sites.gpkg"), scale_of("peak_period_s", "s").colour(0.5)
    assert found["A"] == approx(tuple(bytes.fromhex(expected[1:])), abs=8) and found["B"] == (255, 255, 255)


def test_record_measures(report, sines):
    page = report("recordmeasures", **sines(A=50, B=200))
    assert page.title == "Record measures: Oaxaca" and "at B (Oaxaca, 17.060° N" in page.answer
    assert page.after("acceleration is") == approx([200], rel=0.01)


def test_a_record_above_5_g_is_grave(report, sines):
    assert report("recordmeasures", **sines(A=9000)).trust == "doubtful"


def test_response_spectra_and_a_selection_from_them(report, sines, write):
    # At resonance, 5 % damping multiplies a steady sine by 1 / (2 × 0.05).
    spectra = report("responsespectra", **sines(A=98.0665), PERIODS="0.01,0.5,1,2")
    assert spectra.after("acceleration is", "period of") == approx([1, 1], rel=0.03)
    values = [(each["period_s"], 2 * each["sa_g"]) for each in spectra.results["OUTPUT"].getFeatures()]
    target = write(
        "target.csv", "\n".join(["id,period_s,sa_g", *(f"double,{period_s},{sa_g}" for period_s, sa_g in values)])
    )
    chosen = report("selectrecords", INPUT=spectra.results["OUTPUT"], TARGET=target, COUNT=1)
    assert chosen.after("selected:", "scaled by", "target by") == [1, 2, 0] and chosen.trust == "sound"


def test_local_magnitude(report, sines):
    # At 1 Hz the classic instrument writes 2800 × 1 gal / |ω₀² − ω² + 1.6 i ω ω₀| = 341 mm, and 100 km adds 3.
    page = report("localmagnitude", **sines(A=1), EPICENTRE="-96.72,17.9595", DEPTH_KM=10)
    assert page.after("ML") == approx([5.53], abs=0.03) and page.trust == "doubtful"
    assert "ml_pgv" in page.text and "ml_pgv" not in page.results.warnings


def test_spectral_ratio(report, write):
    values = np.random.default_rng(0).normal(0, 1000, (3, 1000)) * np.hanning(1000)
    for code, factor in (("ROCK", 1), ("SOIL", 3)):
        path = write(f"in/{code}.saf", saf((factor * values).astype(int), code, UNITS="mm/s2"))
    page = report("spectralratio", INPUT=path.parent, REFERENCE="ROCK", PERIODS="0.2,1")
    assert page.after("SOIL:") == [3] and page.trust == "doubtful" and "SOIL over ROCK" in page.title


def test_soil_spectra(report, write):
    # A layer resonates at 4 H / Vs.
    sites = write("sites.csv", "code,thickness_m,vs_ms,latitude,longitude\nA,25,200,17.06,-96.72")
    page = report("soilspectra", INPUT=sites, REFERENCE=write("rock.csv", ROCK), MODEL="auto")
    assert page.after("period of") == [0.5] and page.title == "Soil spectra: Oaxaca"


def test_vs30_of_a_plain(report, write):
    header = "ncols 6\nnrows 6\nxllcorner -96.75\nyllcorner 17.04\ncellsize 0.00833333333333\n"
    write("plain.prj", QgsCoordinateReferenceSystem("EPSG:4326").toWkt())
    page = report("vs30fromslope", INPUT=write("plain.asc", header + "1500 " * 36))
    assert page.after("from", "to") == [180, 180] and "100 %" in page.answer and page.title.endswith("Oaxaca")


def test_learned_models(report, write):
    # A scatter of 0.3 in ln is a factor of 1.35.
    random, lines = np.random.default_rng(0), ["event,magnitude,rhypo_km,pga_gal"]
    for event, magnitude in enumerate(random.uniform(5, 7, 40)):
        for distance_km in random.uniform(20, 200, 5):
            lines.append(f"{event},{magnitude},{distance_km},{np.exp(magnitude + random.normal(0, 0.3)) / distance_km}")
    records = write("records.csv", "\n".join(lines))
    fitted = report("fitattenuation", INPUT=records, FIELD="pga_gal")
    trained = report("trainneural", INPUT=records, INPUT_FIELDS="magnitude;rhypo_km", TARGET_FIELDS="pga_gal")
    for each in (fitted, trained):
        assert each.after("factor of") == approx([1.35], abs=0.07) and "200 records of 40" in each.answer
    sites = write("sites.csv", "code,magnitude,rhypo_km\nA,6,50\nB,6,100")
    estimated = report("predictneural", MODEL=trained.results["OUTPUT"], INPUT=sites)
    assert estimated.after("from", "to") == approx([np.exp(6) / 100, np.exp(6) / 50], rel=0.15)
