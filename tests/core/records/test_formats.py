"""Real files against their own headers and notes, and synthetic ones against what was written into them."""

import io

import numpy as np
import obspy
import pytest
from hypothesis import given, strategies as st

from sismo.core.errors import InputError
from sismo.core.records.folder import Skipped, read_file, read_folder
from sismo.core.records.formats.common import Reading
from sismo.core.records.record import Record
from sismo.tests.core.records.network_files import rows

SIGNAL = np.round(np.sin(np.arange(400) / 7) * np.hanning(400) * 90, 2)  # gal


def cosmos(values):
    integers, reals = np.full(100, -999), np.full(100, -999.0)
    integers[[0, 2, 53]], reals[[0, 1, 21, 41, 46, 61]] = (0, 50, 90), (34, -118, 98.0665 / 9.617038, 1.0, 1, 10)
    return (
        "Raw acceleration counts   (Format v01.20 with 3 text lines)\nStatn No: 02-000001 Code:NP-SYN   USGS "
        " Synthetic\n"
        "Sta Chan   1: 90 Deg\n 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        + rows(integers, "%8d", 10)
        + " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
        + rows(reals, "%15.6f", 5)
        + "   0 Comment line(s) follow\n     400 raw accel.   pts, approx  4 secs, units= counts(50),Format=(10I8)\n"
        + rows(np.rint(100 * values) + 5000, "%8d", 10)
        + "End-of-data\n"
    )


KNET_HEADER = {
    "Origin Time": "2018/01/24 19:51:00",
    "Lat.": 41,
    "Long.": 142.5,
    "Depth. (km)": 30,
    "Mag.": 6,
    "Station Code": "SYN",
    "Station Lat.": 41.5,
    "Station Long.": 140.9,
    "Station Height(m)": 9,
    "Record Time": "2018/01/24 19:51:43",
    "Sampling Freq(Hz)": "100Hz",
    "Duration Time(s)": 4,
    "Dir.": 5,
    "Scale Factor": "1(gal)/100",
    "Max. Acc. (gal)": 90,
    "Last Correction": "",
    "Memo.": "",
}
CSMIP_TEXT = (
    "Uncorrected Accelerogram Data\nA\nB\nTRIGGER TIME: 05/02/83, 16:42:48.2 PDT\nSTATION NO. SYN   35.908N, "
    "120.458W\nName\nCHAN  1:  90 DEG\nC\nD\nE\nNO. OF POINTS =  400\nUNITS OF UNCOR ACCEL ARE SEC AND G/10.\nF\n"
    + "    0\n"
    * 14
)
SYNTHETIC = {
    "csn": (
        "# Tiempo de Origen: 2014-04-03T02:42:32.000000Z\n# Tasa de muestreo: 100.0 muestras/seg\n# Numero total de "
        "muestras: 400\n# Estacion: SYN Componente: HNE\n# Latitud: -20.2 Longitud: -69.7\n# Unidades: m/seg/seg\n"
    )
    + rows(SIGNAL / 100, "%g", 1),
    "peer": "PEER NGA\nQuake, 1/2/1999, SYN, 90\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS=   400, DT=   .0100 SEC\n"
    + rows(SIGNAL / 980.665, "%15.7E", 5),
    "old peer": (
        "PACIFIC\nQUAKE 10/15/79 2316, SYN, 230 (USGS STATION 9)\nACCELERATION TIME HISTORY IN UNITS OF G\n400  "
        "0.01000  NPTS, DT\n"
    )
    + rows(SIGNAL / 980.665, "%15.7E", 5),
    "knet": "".join(f"{name:18}{value}\n" for name, value in KNET_HEADER.items())
    + rows(np.rint(100 * SIGNAL) - 777, "%8d ", 8),
    "esm": (
        "EVENT_NAME: X\nEVENT_ID: 1\nSTATION_CODE: SYN\nSAMPLING_INTERVAL_S: 0.01\nNDATA: 400\nSTREAM: HNE\nUNITS: "
        "cm/s^2\nDATA_TYPE: ACCELERATION\n"
    )
    + rows(SIGNAL, "%f", 1),
    "itaca": (
        "Event Date & Time : 2009-04-06 01:32:39\nStation Code / Name : SYN / X\nOrientation : WE\nTime Increment "
        "(s) : 0.01\nNumber of Data : 400\nAccelaration time series in m/s/s\n"
    )
    + rows(SIGNAL / 100, "%14.7E", 5),
    "renadic": CSMIP_TEXT
    + rows(np.column_stack([np.arange(400) / 100, SIGNAL / 98.0665]).ravel(), "%7.3f", 10)
    + "/&\n",
    "csmip": CSMIP_TEXT
    + "   400 Accelerogram points at 100 pts/sec in units of g .      Format: (8f9.6)\n"
    + rows(SIGNAL / 980.665, "%9.6f", 8)
    + "/&\n",
    "cosmos": cosmos(SIGNAL),
}


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
@pytest.mark.parametrize("name", SYNTHETIC)
def test_each_format_gives_back_the_signal_in_gal(write, name, encoding):
    (record,) = read_file(write("no_extension", SYNTHETIC[name].replace("\n", "\r\n").encode(encoding)))
    assert (record.code, record.time_step_s, record.channels[0].vertical) == ("SYN", 0.01, False)
    assert record.channels[0].acceleration_gal == pytest.approx(SIGNAL, abs=0.06)


@given(st.sampled_from(list(SYNTHETIC)), st.floats(0, 0.97))
def test_a_cut_file_is_refused_by_name(write, name, share):
    with pytest.raises(InputError, match="cut"):
        read_file(write("cut", SYNTHETIC[name][: int(share * len(SYNTHETIC[name]))]))


@given(st.sampled_from(list(SYNTHETIC)), st.integers(0, 900), st.binary(min_size=1, max_size=6))
def test_a_damaged_header_never_stops_the_folder(write, name, place, junk):
    data = SYNTHETIC[name].encode()
    assert all(
        isinstance(item, (Record, Skipped))
        for item in read_folder(write("a", data[:place] + junk + data[place + len(junk) :]))
    )


def test_plain_columns_need_their_unit_and_may_state_it(write):
    table = rows(np.column_stack([np.arange(400) / 50, SIGNAL, 2 * SIGNAL, 3 * SIGNAL]).ravel(), "%10.3f", 4)
    with pytest.raises(InputError, match="state UNIT"):
        read_file(write("a", table))
    (record,) = read_file(write("a", table.replace(".", ",")), Reading("m/s2", columns=("time", "v", "h", "h")))
    assert (record.time_step_s, record.vertical.acceleration_gal[200]) == pytest.approx((0.02, 100 * SIGNAL[200]))
    (record,) = read_file(write("a", "t(s) NS(g) UD(g) EW(g)\n" + table))
    assert record.vertical.acceleration_gal == pytest.approx(2 * 980.665 * SIGNAL)


def miniseed(channel, start_s, values):
    header = {"station": "SYN", "channel": channel, "delta": 0.01, "starttime": obspy.UTCDateTime(2020, 1, 1) + start_s}
    file = io.BytesIO()
    obspy.Trace(values.astype("float32"), header).write(file, "MSEED", reclen=512)
    return file.getvalue()


def test_channels_1_2_z_with_unequal_starts_a_gap_and_a_later_earthquake(write, tmp_path):
    write("in/a", miniseed("HN1", 0, SIGNAL) + miniseed("HN1", 9000, SIGNAL))
    write("in/b", miniseed("HN2", 0.3, SIGNAL[30:]))
    write("in/c", miniseed("HNZ", 0, SIGNAL[:100]) + miniseed("HNZ", 1.5, SIGNAL[150:]))
    write("in/d", miniseed("HNE", 0, SIGNAL)[:700])
    first, cut, later = read_folder(tmp_path / "in", Reading("gal"))
    assert first.channels[1].acceleration_gal[30:] == pytest.approx(SIGNAL[30:], abs=0.2)
    assert first.vertical.missing == ((100, 150),) and "gaps of 0.5 s" in first.warnings[0]
    assert "d: it is truncated" in cut.message and len(later.channels) == 1


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        (np.clip(SIGNAL, -60, 60), "clipped at 60"),
        (np.where(np.abs(np.arange(400) - 200) < 30, 0, SIGNAL), "has a gap"),
        (0 * SIGNAL, "dead"),
    ],
)
def test_clipping_and_dropouts_are_flagged(write, values, warning):
    assert warning in read_file(write("a", rows(values, "%g", 1)), Reading("gal", 0.01))[0].warnings[0]


def test_every_real_record_reads_and_agrees_with_its_header(data):
    """The counts and the peaks are those of the data's own notes."""
    items = [
        item
        for folder in sorted((data / "records").iterdir())
        if folder.name not in ("asa", "noise")
        for item in read_folder(folder, Reading("g"))
    ]
    records = {record.files[0]: record for record in items if isinstance(record, Record)}
    strays = [item.message for item in items if isinstance(item, Skipped)]
    assert len(records) == 37 and len(strays) == 14 and all("spectr" in text or "json.gz" in text for text in strays)
    assert [name for name, record in records.items() if "header" in " ".join(record.warnings)] == []
    for name, peaks in {"CE89146.V2": [77.280, 20.529, 44.200], "sct190985.txt": [97.606, 167.860, 36.618]}.items():
        assert [np.abs(channel.acceleration_gal).max() for channel in records[name].channels] == pytest.approx(
            peaks, abs=0.002
        )
    assert records["NGNH311106302345.EW1"].station.placement == "borehole"
    assert next(each for name, each in records.items() if "VALB" in name).vertical.orientation == "HN1"  # by its dip
    assert all(0.01 < np.abs(record.channels[0].acceleration_gal).max() < 1000 for record in records.values())


def test_sac_in_g_is_not_taken_for_the_nanometres_that_it_claims(data):
    (record,) = read_folder(data / "records/sac")
    (stated,) = read_folder(data / "records/sac", Reading("g"))
    assert (
        record.vertical.acceleration_gal == pytest.approx(stated.vertical.acceleration_gal)
        and "gravity" in record.warnings[0]
    )
