import numpy as np
import pytest
from qgis.core import QgsProcessingException

from sismo.core.site.vibration import SoilLayer
from sismo.tests.qgis_support import by_code, cells, rows, sample, write_raster
from sismo.tests.support import asa_text, box, geojson, qgis_process, quake_channels

# The stations of Alcántara (2013), with illustrative heights and classes.
SITES = """code,latitude,longitude,peak_period_s,peak_amplitude,shape_class
OXFM,17.084,-96.716,0.222,4.0,II
OXLC,17.065,-96.703,0.100,1.4,I
OXPM,17.061,-96.717,0.222,4.0,II
OXBJ,17.067,-96.744,0.222,4.0,II
OXAL,17.061,-96.725,0.222,4.0,II
OXCU,17.049,-96.713,0.444,4.5,II
OXTO,17.078,-96.744,0.364,4.5,II
OXAE,17.001,-96.721,0.571,5.0,II
OXPC,17.051,-96.723,0.364,4.5,II
"""
FLAT = "id,period_s,sa_g\n" + "".join(f"rock,{period},0.1\n" for period in (0, 0.01, 0.1, 0.2, 0.4, 0.65, 1, 3, 10))


@pytest.fixture
def survey(write, tmp_path):
    """Rock, and the same motions through 30 m of soil at 200 m/s, whose period is 0.6 s and whose peak is 4.12."""
    for seed in range(4):
        rock = quake_channels(seed, 40, 40)
        soil = np.fft.irfft(np.fft.rfft(rock) * SoilLayer(30, 200).transfer(np.fft.rfftfreq(4000, 0.01)))
        soil[1] = rock[1]
        for code, values in (("ROCK", rock), ("SOIL", soil), ("ONCE", soil))[: 3 if seed == 0 else 2]:
            write(f"in/{code}{seed}", asa_text(values, code=code, date=f"1{seed}/ABR/07"))
    write("in/flat", asa_text(quake_channels(9)[:2], ("N00E", "N90E"), code="FLAT", date="01/ENE/01"))
    return tmp_path / "in"


def test_hv_of_earthquakes_with_an_override(run, write, survey):
    results = run("hvratio", INPUT=survey, MAX_PERIOD_S=3, OUTPUT="memory:", OUTPUT_CURVES="c.csv", REPORT="r.html")
    found = by_code(results["OUTPUT"])
    assert [found[code]["shape_class"] for code in ("ROCK", "ONCE")] == ["I", "V"]
    assert found["SOIL"]["peak_period_s"] == pytest.approx(0.6, rel=0.1)
    assert (
        "flat: it has no vertical channel" in results.warnings
        and "ONCE: it has fewer than 3 records" in results.warnings
    )
    changed = by_code(
        run(
            "hvratio",
            INPUT=survey,
            OVERRIDES=write("o.csv", "code,shape_class\nonce,II\n"),
            MAX_PERIOD_S=3,
            OUTPUT="memory:",
        )["OUTPUT"]
    )
    assert (changed["ONCE"]["shape_class"], changed["ONCE"]["period_class"]) == ("II", 3)
    with pytest.raises(QgsProcessingException, match="less than one window of 60 s"):
        run("hvratio", INPUT=survey, METHOD="noise", OUTPUT="memory:")


def test_noise_and_a_geopsy_curve_through_qgis_process(qgis, data, tmp_path):
    results = qgis_process("hvratio", INPUT=data / "records/noise", METHOD="noise", OUTPUT=tmp_path / "s.gpkg")
    assert len(rows(results["OUTPUT"])) == 2
    for row in rows(results["OUTPUT"]):
        assert row["peak_frequency_hz"] == pytest.approx(0.7076, rel=0.02) and row["peak_amplitude"] == pytest.approx(
            4.337, rel=0.05
        )


def test_spectral_ratio_recovers_the_layer(run, survey):
    results = run(
        "spectralratio", INPUT=survey, REFERENCE="rock", OUTPUT="memory:", OUTPUT_SPECTRA="memory:", REPORT="r.html"
    )
    peak = max((row for row in rows(results["OUTPUT"]) if row["code"] == "SOIL"), key=lambda row: row["ratio"])
    assert (peak["period_s"], peak["ratio"], peak["events"]) == pytest.approx((0.6, 4.12, 4), rel=0.1)
    spectra = [row for row in rows(results["OUTPUT_SPECTRA"]) if row["code"] == "SOIL" and row["period_s"] < 2]
    assert np.sqrt(np.mean([np.log(row["sa_g"] / row["recorded_sa_g"]) ** 2 for row in spectra])) < 0.25
    assert "were left out: FLAT" in results.warnings
    with pytest.raises(QgsProcessingException, match="No station shares an earthquake"):
        run("spectralratio", INPUT=survey, REFERENCE="FLAT", OUTPUT="memory:")


def test_soil_spectra_pass_amplify_or_flag(run, write):
    sites = write(
        "s.csv",
        "code,peak_period_s,peak_amplitude,shape_class,vs30\nA,0.5,4,II,400\nB,,,I,\nC,0.5,4,III,\nD,0.6,3,,600\nE,8,2,,\n",
    )

    def spectra(**parameters):
        results = run("soilspectra", INPUT=sites, REFERENCE=write("r.csv", FLAT), OUTPUT="memory:", **parameters)
        return {(row["id"], round(row["period_s"], 4)): row for row in rows(results["OUTPUT"])}, results.warnings

    found, warnings = spectra(REFERENCE_HV=1, REPORT="r.html")
    assert [found["A", period]["sa_g"] for period in (0, 0.3068, 0.5, 0.65)] == pytest.approx(
        [0.3094824, 0.3094824, 0.54, 0.3893514]
    )
    assert (found["B", 1]["sa_g"], found["C", 1]["sa_g"], found["E", 1]["sa_g"]) == (pytest.approx(0.1), None, None)
    assert (
        "class III" in found["C", 1]["flag"]
        and "look like frequencies in Hz. If they are, give 1 / frequency: E" in warnings
    )
    assert "peak of -0.8" in spectra(MODEL="noise_vs30")[0]["D", 1]["flag"]


def test_one_layer_and_a_reference_that_is_already_soil(run, write):
    earthquake = {
        "EPICENTRE": "-97,16",
        "MAGNITUDE": 6.5,
        "GMPE": "boore2014",
        "SITES": write("p.csv", "code,lat,lon\nA,16.3,-97\n"),
        "OUTPUT_SPECTRA": "memory:",
    }
    layer = {"INPUT": write("s.csv", "code,thickness_m,vs_ms\nA,30,200\n"), "MODEL": "layer", "OUTPUT": "memory:"}
    found = {
        row["period_s"]: row
        for row in rows(
            run("soilspectra", **layer, REFERENCE=run("scenario", **earthquake)["OUTPUT_SPECTRA"])["OUTPUT"]
        )
    }
    assert found[0.6]["transfer"] == pytest.approx(4.124, abs=1e-3)
    assert (
        3 < found[0.6]["amplification"] < 4.124
        and 1 < found[0]["amplification"] < 2.5
        and found[4]["amplification"] < 1.4
    )
    with pytest.raises(QgsProcessingException, match="count twice"):
        run("soilspectra", **layer, REFERENCE=run("scenario", **earthquake, VS30=300)["OUTPUT_SPECTRA"])


def test_the_oaxaca_example_is_exact_at_sites_and_control_points(run, write):
    controls = write(
        "c.csv",
        "code,lat,lon,donor_station,peak_period_s,peak_amplitude\nC1,17.03,-96.74,OXLC,,\nC2,17.02,-96.71,,0.5,4\n",
    )
    outputs = {"OUTPUT": "a.tif", "OUTPUT_SIGMA": "s.tif", "OUTPUT_PERIOD": "p.tif", "OUTPUT_CLASSES": "c.gpkg"}
    results = run(
        "amplificationmap",
        INPUT=write("sites.csv", SITES),
        CONTROL_POINTS=controls,
        METHOD="idw",
        PERIODS="0,0.4",
        CELL_SIZE_M=100,
        **outputs,
        REPORT="r.html",
    )
    assert [sample(results["OUTPUT"], -96.71, 17.02, band) for band in (1, 2)] == pytest.approx(
        [1.300346, 2.145754], rel=1e-5
    )
    assert sample(results["OUTPUT"], -96.74, 17.03) == sample(results["OUTPUT"], -96.703, 17.065, 2) == 1
    assert (
        sample(results["OUTPUT_PERIOD"], -96.721, 17.001) == pytest.approx(0.571)
        and cells(results["OUTPUT_SIGMA"], 2).min() > 0
    )
    assert [row["period_class"] for row in rows(results["OUTPUT_CLASSES"])] == [None, 2, 3]


def test_amplification_in_the_scenario_and_in_the_hazard_integral(run, write, tmp_path):
    period = write_raster(tmp_path / "t.tif", np.array([[0.5, 0.1]]), (-97, 17.1), 0.1)
    factors = run(
        "amplificationmap",
        PERIOD_RASTER=period,
        PEAK_AMPLITUDE=4,
        ROCK_PERIOD_S=0.2,
        PERIODS="0.5",
        CELL_SIZE_M=1000,
        OUTPUT="a.tif",
    )["OUTPUT"]
    common = {
        "SITES": write("s.csv", "code,lat,lon\nsoil,17.05,-96.95\nrock,17.05,-96.85\n"),
        "GMPE": "akkar2014",
        "PERIODS": "0.5",
        "OUTPUT_SPECTRA": "memory:",
    }
    zones = write(
        "z.geojson", geojson(("Polygon", [box(-98, 16, -96, 18)], {"rate": 0.2, "b": 1, "mmin": 5, "mmax": 7}))
    )

    def ratios(algorithm, field="sa_g", **parameters):
        plain, amplified = (
            rows(run(algorithm, **common, **parameters, **more)["OUTPUT_SPECTRA"])
            for more in ({}, {"AMPLIFICATION": factors})
        )
        return [second[field] / first[field] for first, second in zip(plain, amplified)]

    assert ratios("scenario", EPICENTRE="-97,16.5", MAGNITUDE=6) == pytest.approx([4 / 1.4, 1])
    hazard = {"ZONES": zones, "RETURN_PERIODS": "475", "OUTPUT": "memory:"}
    assert ratios("hazardcurves", **hazard, AMPLIFICATION_SIGMA_LN=0) == pytest.approx([4 / 1.4, 1], rel=0.005)
    with_sigma = ratios("hazardcurves", **hazard)[0]
    assert 1.05 < with_sigma / (4 / 1.4) < 1.2
    maps = [
        run(
            "hazardmap",
            ZONES=zones,
            GMPE="akkar2014",
            PERIODS="0.5",
            EXTENT="-97,-96.8,17,17.1",
            CELL_SIZE_M=2000,
            OUTPUT=f"{len(more)}.tif",
            **more,
        )["OUTPUT"]
        for more in ({}, {"AMPLIFICATION": factors})
    ]
    assert sample(maps[1], -96.95, 17.05) / sample(maps[0], -96.95, 17.05) == pytest.approx(with_sigma, rel=0.01)
    for changes, message in (
        ({"VS30": 300}, "count twice"),
        ({"PERIODS": "1"}, r"no band for SA\(1 s\).*“Amplification map”"),
    ):
        with pytest.raises(QgsProcessingException, match=message):
            run("hazardcurves", **common | hazard | changes, AMPLIFICATION=factors)
