"""A click on a station, against the tables of its run and the samples that were written."""

import shutil

import numpy as np
import pytest

from sismo.core.errors import InputError, ignore
from sismo.core.site.vibration import SoilLayer
from sismo.tests.qgis_support import by_code, rows
from sismo.tests.support import ROOT, asa_text, quake_channels

SOIL = (-99.1, 19.4)


@pytest.fixture
def survey(write, tmp_path):
    """Three earthquakes on rock, and through 30 m of soil at 200 m/s, whose period is 0.6 s."""
    for seed in range(3):
        rock = quake_channels(seed, 40, 40)
        soil = np.fft.irfft(np.fft.rfft(rock) * SoilLayer(30, 200).transfer(np.fft.rfftfreq(4000, 0.01)))
        for code, values in (("ROCK", rock), ("SOIL", soil)):
            write(f"in/{code}{seed}", asa_text(values, code=code, date=f"1{seed}/ABR/07"))
    stations = write("stations.csv", "code,longitude,latitude\nROCK,-99.2,19.3\nSOIL,-99.1,19.4\n")
    return {"INPUT": tmp_path / "in", "STATIONS": stations}


def place(row):
    point = row["geometry"].asPoint()
    return point.x(), point.y()


@pytest.mark.parametrize("output", ["memory:", "sites.gpkg", "sites.shp"])
def test_an_hv_site_needs_no_other_layer(run, canvas, output):
    example = ROOT / "examples/synthetic_noise"
    given = {"INPUT": example / "records", "STATIONS": example / "points.csv", "METHOD": "noise"}
    results = run("hvratio", **given, OUTPUT=output, OUTPUT_CURVES="memory:")
    code, site = next(iter(by_code(canvas.add(results["OUTPUT"])).items()))
    card = canvas.card(*place(site))
    expected = [(row["hv"], row["hv_high"]) for row in rows(results["OUTPUT_CURVES"]) if row["code"] == code]
    np.testing.assert_allclose([(row["hv"], row["hv_high"]) for row in canvas.exported(card.tables[0])], expected)
    assert card.title == code and card.figure()


def test_a_spectral_ratio_peaks_at_the_period_of_the_layer(run, canvas, survey):
    canvas.add(run("spectralratio", **survey, REFERENCE="ROCK", PERIODS="0.1,1", OUTPUT="memory:")["OUTPUT"])
    card = canvas.card(*SOIL)
    peak = max(canvas.exported(card.tables[0]), key=lambda row: row["ratio"])
    assert peak["period_s"] == pytest.approx(0.6, rel=0.1) and card.title == "SOIL over ROCK" and card.figure()


def test_traces_from_a_zip_are_the_samples_of_each_earthquake(run, canvas, survey, tmp_path):
    archive = shutil.make_archive(tmp_path / "records", "zip", survey["INPUT"])
    shutil.rmtree(survey["INPUT"])
    path = run("recordmeasures", **survey | {"INPUT": archive}, OUTPUT="m.gpkg")["OUTPUT"]
    canvas.another_day()
    canvas.add(path)
    picks = sorted(canvas.picks(-99.2, 19.3), key=lambda pick: pick.label)
    assert len(picks) == 3
    for seed, pick in enumerate(picks):
        samples = np.array(list(pick.answer(ignore).tables[0].rows()))
        np.testing.assert_allclose(samples[:, 1:].T, quake_channels(seed, 40, 40), atol=0.006)


def test_traces_are_processed_as_in_the_run_and_a_changed_file_is_refused(run, canvas, survey, write):
    given = {"HIGHPASS_HZ": 0.3, "LOWPASS_HZ": 5, "START_S": 2, "PERIODS": "1"}
    layer = canvas.add(run("recordmeasures", **survey, **given, OUTPUT="memory:")["OUTPUT"])
    layer.setSubsetString("file = 'SOIL1'")
    (row,), card = rows(layer), canvas.card(*SOIL)
    samples = np.array(list(card.tables[0].rows()))
    assert (samples[0, 0], np.abs(samples[:, 1:]).max()) == pytest.approx((2, row["pga_gal"]))
    periods_s, spectrum_g = np.array([(each["period_s"], each["sa_g"]) for each in canvas.exported(card.tables[1])]).T
    assert np.interp(1, periods_s, spectrum_g) == pytest.approx(row["sa_1_g"], rel=0.05) and card.figure()
    assert periods_s.max() <= row["usable_period_s"]
    write("in/SOIL1", asa_text(quake_channels(7, 40, 40), code="SOIL", date="11/ABR/07"))
    with pytest.raises(InputError, match="SOIL1 is missing from in, or no longer gives"):
        canvas.card(*SOIL)
