"""The notebook functions beside the algorithms run in QGIS, on synthetic records."""

import numpy as np
import pytest

from sismo.core.errors import InputError
from sismo.notebook import record_measures, response_spectra
from sismo.tests.qgis_support import rows
from sismo.tests.support import asa_text, quake_channels


@pytest.fixture
def folder(write, tmp_path):
    for seed in range(2):
        write(f"in/{seed}", asa_text(quake_channels(seed), code=f"S{seed}"))
    return tmp_path / "in"


def attributes(layer):
    return [{name: value for name, value in row.items() if name != "geometry"} for row in rows(layer)]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("function", "algorithm"), [(record_measures, "recordmeasures"), (response_spectra, "responsespectra")]
)
def test_the_defaults_are_the_algorithms(run, folder, function, algorithm):
    expected, found = attributes(run(algorithm, INPUT=folder, OUTPUT="memory:")["OUTPUT"]), function(folder)
    assert found == expected and list(found[0]) == list(expected[0])


def test_measures_with_a_station_table_a_filter_and_a_bad_file(run, write, folder, tmp_path):
    write("in/unplaced", asa_text(quake_channels(2), code="S2", position=""))
    write("in/empty", b"")
    stations = write("s.csv", "code,lat,lon,vs30\ns2,19,-99,300\n")
    options = {"STATIONS": stations, "PERIODS": "0.3,1", "THRESHOLD_GAL": 20, "HIGHPASS_HZ": 0.2, "LOWPASS_HZ": 20}
    expected = attributes(run("recordmeasures", INPUT=folder, OUTPUT="memory:", **options)["OUTPUT"])
    with pytest.warns(UserWarning, match="empty is empty"):
        found = record_measures(
            str(folder),
            stations=stations,
            periods_s=np.array([0.3, 1]),
            threshold_gal=20,
            highpass_hz=0.2,
            lowpass_hz=20,
            report=tmp_path / "r.html",
        )
    assert found == expected and (found[2]["latitude"], found[2]["vs30_ms"]) == (19, 300)
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    # The map, and each record's traces.
    assert report.count("<figure>") == 1 + 3 and "empty is empty" in report and str(tmp_path) not in report


def test_spectra_of_plain_columns(run, write, tmp_path):
    path = write("in/a.txt", "\n".join(" ".join(map(str, row)) for row in quake_channels(0).T.tolist()))
    reading = {"unit": "gal", "time_step_s": 0.01, "columns": "v,h,h"}
    options = reading | {"component": "rotd50", "damping": 0.02, "processing": "baseline"}
    parameters = {name.upper(): value for name, value in options.items()}
    expected = run("responsespectra", INPUT=path.parent, PERIODS="0,1", OUTPUT="memory:", **parameters)["OUTPUT"]
    found = response_spectra(path.parent, periods_s=[0, 1], report=tmp_path / "r.html", **options)
    assert found == attributes(expected)
    assert "(RotD50), 2 % damping" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"component": "rotd"}, "component cannot be"),
        ({"processing": "filtered"}, "processing cannot be"),
        ({"unit": "cm"}, "unit cannot be"),
        ({"damping": 5}, "not a percentage"),
        ({"damping": -0.05}, "damping must be"),
        ({"periods_s": [np.nan]}, "periods_s must be"),
        ({"highpass_hz": 0}, "highpass_hz must be above zero"),
    ],
)
def test_a_bad_option_is_refused_and_leaves_no_report(folder, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        response_spectra(folder, report=tmp_path / "r.html", **options)
    assert list(tmp_path.iterdir()) == [folder]
