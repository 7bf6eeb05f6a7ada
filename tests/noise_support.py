"""Synthetic ambient noise with a known resonance, and the files that recorders would write of it."""

import io
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from sismo.core.site.geopsy import geopsy_curve
from sismo.core.site.hv_curves import Curve

START = datetime(2020, 1, 1, 9)


def noise(period_s: float, seed: int = 0, seconds: int = 360, rate_hz: int = 25, counts: float = 20) -> np.ndarray:
    """Vertical, north and east counts. The horizontals pass through an oscillator whose peak is near 5."""
    values = np.random.default_rng(seed).normal(0, counts, (3, seconds * rate_hz))
    ratio = np.fft.rfftfreq(values.shape[1], 1 / rate_hz) * period_s
    values[1:] = np.fft.irfft(np.fft.rfft(values[1:]) * (1 + 4 / np.hypot(1, 5 * np.log(ratio + 1e-9)) ** 2))
    return values.round().astype(np.int32)


def saf(values: np.ndarray, code: str = "UNIT1", minutes: float = 0, rate_hz: int = 25, **header: object) -> str:
    start = f"{START + timedelta(minutes=minutes):%Y %m %d %H %M %S}.000"
    fields = {"STA_CODE": code, "START_TIME": start, "SAMP_FREQ": rate_hz, "NDAT": values.shape[1], "UNITS": "counts"}
    fields |= {"CH0_ID": "V", "CH1_ID": "N", "CH2_ID": "E", **header}
    lines = [
        "SESAME ASCII data format (saf) v. 1",
        "# Synthetic",
        *(f"{a} = {b}" for a, b in fields.items()),
        "####---",
    ]
    return "\n".join([*lines, *(" ".join(map(str, row)) for row in values.T.tolist())]) + "\n"


def miniseed(*stretches: tuple[np.ndarray, float], channels: str = "ZNE", rate_hz: int = 25) -> bytes:
    """Each stretch is its values and its first minute."""
    import obspy

    stream, file = obspy.Stream(), io.BytesIO()
    for values, minutes in stretches:
        for name in channels:
            start = obspy.UTCDateTime(START) + 60 * minutes
            header = {"station": "UNIT1", "channel": f"EH{name}", "sampling_rate": rate_hz, "starttime": start}
            stream += obspy.Trace(values["ZNE".index(name)], header)
    stream.write(file, format="MSEED")
    return file.getvalue()


def read_geopsy(path: Path) -> Curve:
    log = path.with_suffix(".log")
    return geopsy_curve(path.read_text(), path.name, log.read_text() if log.is_file() else "")
