"""Writing Geopsy's ``.hv`` files, and reading back what Sismo adds to them."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from ..records.formats.header_values import NUMBER, number_after, position
from ..records.record import Station
from .hv_curves import Curve, geopsy_curve

# Geopsy's positions are in any Cartesian frame, and its window length is in another file. Scripts count on the nine
# lines of its header, so both are stated in the category, which is free text.
_DEGREES, _WINDOW = "longitude and latitude", "windows of"


def geopsy_text(station: Station, curve: Curve, peak: int, peak_spread: float | None) -> str:
    """`peak_spread` is the standard deviation of ln period among the windows' peaks."""
    peak_hz = 1 / curve.periods_s[peak]
    scatter_hz = peak_hz * (peak_spread or 0)
    category = ["Sismo"]
    category += [] if station.longitude is None else [_DEGREES]
    category += [f"{_WINDOW} {curve.window_s:g} s"] if curve.window_s else []
    header = [
        "GEOPSY output version 1.1",
        f"Number of windows = {curve.count}",
        f"f0 from average\t{peak_hz:.6g}",
        f"Number of windows for f0 = {0 if peak_spread is None else curve.count}",
        f"f0 from windows\t{peak_hz:.6g}\t{peak_hz - scatter_hz:.6g}\t{peak_hz + scatter_hz:.6g}",
        f"Peak amplitude\t{curve.mean[peak]:.6g}",
        f"Position\t{station.longitude or 0:.9g} {station.latitude or 0:.9g} 0",
        f"Category\t{'; '.join(category)}",
        "Frequency\tAverage\tMin\tMax",
    ]
    low, high = (np.where(np.isnan(edge), curve.mean, edge) for edge in (curve.low, curve.high))
    rows = np.transpose([1 / curve.periods_s, curve.mean, low, high])[::-1].tolist()
    lines = [*(f"# {line}" for line in header), *("{:.12g}\t{:.6g}\t{:.6g}\t{:.6g}".format(*row) for row in rows)]
    return "\n".join(lines) + "\n"


def geopsy_site(text: str, name: str, log: str) -> tuple[Station, Curve]:
    curve = geopsy_curve(text, name, log)
    place = re.search(rf"Position\s+({NUMBER}) ({NUMBER}).*\n# Category.*{_DEGREES}", text)
    curve = replace(curve, window_s=curve.window_s or number_after(f"Category.*{_WINDOW}", text))
    if number_after("Number of windows for f0", text) == 0:
        curve = replace(curve, peak_scatter_hz=None)
    if curve.count == 1:  # its bounds are the curve itself, which says nothing of its scatter
        curve = replace(curve, low=curve.low * np.nan, high=curve.high * np.nan)
    return Station(
        PurePosixPath(name).stem, *(position(float(place[1]), float(place[2])) if place else (None, None))
    ), curve
