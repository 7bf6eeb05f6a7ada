"""Reading and writing Geopsy's ``.hv`` files, with the place and window length that Sismo adds to them."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path, PurePosixPath

import numpy as np

from ..errors import InputError
from ..language import tr
from ..records.formats.header_values import NUMBER, number_after, position
from ..records.formats.sample_numbers import free_numbers
from ..records.record import Station
from ..records.record_files import entries_under
from .hv_curves import Curve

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


def geopsy_paths(folder: Path) -> list[Path]:
    """On disk or in an archive."""
    return [entry.path for entry in entries_under(folder) if entry.path.suffix.lower() == ".hv"]


def geopsy_curve(text: str, name: str, log: str) -> Curve:
    rows = [line for line in text.split("\n") if line.strip() and not line.startswith("#")]
    try:
        values = free_numbers(rows)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    if len(rows) < 10 or len(values) != 4 * len(rows) or (values <= 0).any():
        raise InputError(
            tr("{file} is not a whole Geopsy curve, with frequency, average, min and max.").format(file=name)
        )
    table = values.reshape(-1, 4)
    frequency_hz, mean, low, high = table[np.argsort(-table[:, 0])].T
    windows = re.search(r"f0 from windows\s+([\d.]+)\s+([\d.]+)", text)
    window_s = number_after(r"WINDOW_MIN_LENGTH ?\(s\)", log)
    scatter_hz = float(windows[1]) - float(windows[2]) if windows else None
    return Curve(
        1 / frequency_hz,
        mean,
        low,
        high,
        int(number_after("Number of windows", text) or 0),
        window_s=window_s,
        peak_scatter_hz=scatter_hz,
    )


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
