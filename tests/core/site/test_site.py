"""Check values were computed independently from the equations of González Iturriaga (2017), unless a test says."""

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.special import ndtr

from sismo.core.files.table_files import read_table
from sismo.core.files.tables import Table
from sismo.core.hazard.amplified_rates import at_surface, rock_levels_g
from sismo.core.motion.earthquake import Earthquake
from sismo.core.motion.registry import find_model
from sismo.core.motion.rupture import Rectangle
from sismo.core.records.folder import read_file
from sismo.core.records.formats.common import Reading
from sismo.core.records.record import Channel, Record, Station
from sismo.core.records.response_spectra import pseudo_acceleration
from sismo.core.site import sesame, vibration
from sismo.core.site.amplification import FACTORS, Shape, peak_from_field_data
from sismo.core.site.classes import classify, period_class
from sismo.core.site.hv_curves import earthquake_curve
from sismo.core.site.noise import NoiseSettings, noise_curve, window_ratios
from sismo.core.site.ratios import fourier, soil_spectrum_gal
from sismo.core.site.sites import read_peaks
from sismo.tests.noise_support import read_geopsy
from sismo.tests.support import quake_channels

PERIODS = np.geomspace(0.01, 10, 201)


def test_the_shape_and_the_models():
    shape, periods = Shape(np.array(0.5), np.array(4.0)), np.array([0.01, 0.4, 0.5, 0.65, 10])
    assert shape.corners_s == pytest.approx((0.306827, 0.967123), abs=1e-6)
    assert shape.at(periods) == pytest.approx([1.820485, 3.004056, 4, 3.050282, 1.611925], abs=1e-6)
    assert shape.amplification(periods, "hvrsr", 1) == pytest.approx(
        [3.094824, 4.346634, 5.4, 3.893514, 1.611925], abs=1e-6
    )
    assert shape.amplification(periods, "noise", 1) == pytest.approx(
        [3.276873, 4.755649, 6, 4.447213, 2.095502], abs=1e-6
    )
    assert 0.111765 * Shape(np.array(0.9), np.array(5.0)).amplification(1.0, "gmpe") == pytest.approx(
        0.358044, rel=1e-4
    )
    assert (peak_from_field_data(0.35, 4, 400), peak_from_field_data(0.9, 4.5, 564)) == pytest.approx(
        (5.05247, 4.85838), abs=1e-5
    )
    assert vibration.SoilLayer(30, 200).transfer(1 / 0.6) == pytest.approx(4.1240, abs=1e-4)
    assert list(period_class(np.array([0.19, 0.2, 0.4, 0.8]))) == [1, 2, 3, 4]
    assert np.isnan(Shape(np.array([5.7, 0.5]), np.array([2, 1.9])).at(1.0)).all()


def test_the_tables_of_check_values(data):
    table = read_table(data.parent / "tables/chile_amplification_check_values.csv")
    shape, periods = Shape(table.numbers("tp_s"), table.numbers("ap")), table.numbers("period_s")
    for column, found in {
        "mu_hv": shape.at(periods),
        "mu_fa_model2": shape.at(periods, FACTORS["noise"]),
        "fa_model_ca": shape.amplification(periods, "gmpe"),
    }.items():
        assert found == pytest.approx(table.numbers(column), abs=2e-6)


@pytest.mark.parametrize(
    ("code", "corner", "top", "plane"),
    [
        ("MAR1", (-74.45, -37.8), 6.01, (19, 18, 500, 150)),
        ("GO01", (-71, -20.25), 34.57, (-5, 15, 120, 85)),
        ("PB15", (-71, -20.25), 34.57, (-5, 15, 120, 85)),
    ],
)
def test_printed_rupture_distances(data, code, corner, top, plane):
    table = read_table(data.parent / "tables/chile_gmpe_validation_cases.csv")
    row = table.labels().index(code)
    longitude, latitude, printed = (
        table.numbers(name)[row] for name in ("longitude_deg", "latitude_deg", "printed_rrup_km")
    )
    scenario = Earthquake(8, 90, corner, Rectangle((0, 0, top), *plane, (0, 0, top)))
    assert scenario.distance_km(find_model("idini2017").distance_for(8), longitude, latitude) == pytest.approx(
        printed, abs=0.6
    )


def bump(period, height, width):
    return height * np.exp(-0.5 * (np.log(PERIODS / period) / width) ** 2)


@given(st.floats(0.15, 0.8), st.floats(3.5, 8), st.integers(0, 999))
def test_synthetic_curves_with_noise_get_their_class(period, height, seed):
    curves = {
        "I": 1.3 + bump(period, 0.2, 0.5),
        "II": Shape(np.array(period), np.array(height)).at(PERIODS),
        "III": 1.2 + bump(period / 3, height, 0.2) + bump(2 * period, 0.8 * height, 0.2),
        "IV": 1.2 + np.minimum(bump(period, 3 * height, 0.7), 2),
        "V": 1.2 + bump(10, height, 0.4),
    }
    noise = np.exp(np.random.default_rng(seed).normal(0, 0.04, len(PERIODS)))
    assert [classify(earthquake_curve([curve * noise])).shape_class for curve in curves.values()] == list(curves)


def test_stn11_against_geopsy_with_its_settings(data):
    (record,) = read_file(data / "records/noise/UT.STN11.A2_C50.miniseed", Reading(needs_calibration=False))
    settings = NoiseSettings(59.99, 40, (1 / 40, 1 / 0.3), "quadratic", "none", 2048)
    ours, theirs = (
        noise_curve(window_ratios(record, settings), settings),
        read_geopsy(data / "records/noise/UT_STN11_c050.hv"),
    )
    peak = classify(ours).peak
    assert 1 / ours.periods_s[peak] == pytest.approx(0.7076, rel=0.02) and ours.count == 30
    assert ours.mean == pytest.approx(theirs.mean, rel=0.05) and ours.high == pytest.approx(theirs.high, rel=0.1)
    assert (
        sesame.verdict(ours, peak).reliable and "C5" in sesame.verdict(theirs, peak).failed
    )  # Geopsy's own 0.12 Hz is too wide


@pytest.mark.parametrize("rejection", ["transients", "peaks"])
def test_noise_through_a_known_layer_with_a_footstep_and_a_gap(rejection):
    values = np.random.default_rng(0).normal(size=(3, 60_000))
    values[:2] = np.fft.irfft(
        np.fft.rfft(values[:2]) * vibration.SoilLayer(30, 200).transfer(np.fft.rfftfreq(60_000, 0.01))
    )
    values[2, 4000:4050] *= 40
    record = Record(
        Station("S"), 0.01, tuple(Channel("", row == 2, values[row], missing=((9000, 9010),)) for row in range(3))
    )
    settings = NoiseSettings(30, rejection=rejection)
    windows = window_ratios(record, settings)
    curve = noise_curve(windows, settings)
    assert np.flatnonzero(~windows.sound).tolist() == [1, 3] and len(curve.rejected) == 20 - curve.count
    assert curve.periods_s[curve.mean.argmax()] == pytest.approx(0.6, rel=0.05) and all(
        sesame.verdict(curve, curve.mean.argmax()).criteria[name].passed
        for name in ("R1", "R2", "R3", "C1", "C2", "C3")
    )


def test_random_vibration_is_near_the_mean_of_exact_spectra():
    periods, gaps = np.array([0, 0.1, 0.3, 1]), []
    for seed in range(12):
        values = quake_channels(seed, 40)[:2]
        record = Record(Station("S"), 0.01, tuple(Channel("", False, row) for row in values))
        gaps.append(
            np.log(soil_spectrum_gal(fourier(record), 1.0, periods) / pseudo_acceleration(values, 0.01, periods))
        )
    assert np.abs(np.mean(gaps, axis=0)).max() < 0.2


@given(st.floats(0.3, 8), st.floats(0, 0.7))
def test_amplified_hazard_of_one_earthquake_in_closed_form(factor, sigma):
    levels = np.geomspace(0.01, 2, 9)
    rock = ndtr(-np.log(np.array(rock_levels_g(levels)) / 0.1) / 0.6)
    expected = ndtr(-np.log(levels / (0.1 * factor)) / np.hypot(0.6, sigma))
    assert at_surface(rock[None, None], levels, np.log([[factor]]), np.array([[sigma]]))[0, 0] == pytest.approx(
        expected, rel=0.01, abs=1e-7
    )


def test_a_fourier_spectrum_does_not_depend_on_where_the_shaking_lies_in_the_record():
    """A shift in time changes only phases. At 5 s of 600, the pulse lies where a fixed taper would eat it."""

    def spectrum(middle_s):
        time_s = np.arange(30_000) / 50 - middle_s
        pulse = 100 * np.exp(-((time_s / 0.6) ** 2)) * np.sin(2 * np.pi * time_s)
        channels = tuple(Channel(name, name == "Z", pulse) for name in "NEZ")
        return np.nanmax(fourier(Record(Station("A"), 0.02, channels)).horizontal)

    assert spectrum(5) == pytest.approx(spectrum(300), rel=1e-3)


def test_peaks_are_read_under_a_shapefiles_cut_names():
    table = Table("sites", ("peak_perio", "peak_ampli", "shape_clas"), [[0.5, 4.0, "iii"]], ["1"])
    peaks = read_peaks(table, pytest.fail)
    assert (peaks.period_s[0], peaks.amplitude[0], peaks.shape_class[0]) == (0.5, 4.0, "III")
