"""Global CMT's NDK format as a table: the origin time, and the centroid's position, depth and moment."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from ..files.tables import Table
from ..language import tr

_COLUMNS = ("id", "time", "place", "latitude", "longitude", "depth_km", "magnitude", "magnitude_type", "dip", "rake")
_HYPOCENTRE = re.compile(r".{0,5}?(\d{4}[-/]\d\d[-/]\d\d) +(\d+: ?\d+: ?[\d.]+)")
_NUMBER = re.compile(r"-?\d+\.?\d*")


def read_ndk(name: str, text: str) -> Table | None:
    """None if the text is in another format."""
    if not re.search(r"^\s*CENTROID: ", text[:2000], re.MULTILINE):
        return None
    numbered = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    numbers, lines = zip(*numbered)
    # An event is known by either of two lines, so that one with a damaged line is listed and not skipped.
    starts = sorted(
        {index for index, line in enumerate(lines) if _HYPOCENTRE.match(line)}
        | {max(index - 2, 0) for index, line in enumerate(lines) if line.startswith("CENTROID:")}
    )
    rows = [_row(lines[start:end]) for start, end in zip(starts, [*starts[1:], len(lines)])]
    return Table(name, _COLUMNS, rows, [tr("line {number}").format(number=numbers[start]) for start in starts])


def _row(lines: Sequence[str]) -> list[object]:
    """An event that is cut short gets no position, and so is listed as unread."""
    hypocentre, title, centroid, tensor, axes = [*lines, *[""] * 4][:5]
    origin = _HYPOCENTRE.match(hypocentre)
    time = f"{origin[1]} {origin[2].replace(' ', '')}" if origin else hypocentre[:26]
    row: list[object] = [title[:16].strip(), time, hypocentre[56:].strip()]
    position, solution = _NUMBER.findall(centroid), _NUMBER.findall(axes[3:])
    exponent = tensor[:2]
    if len(position) < 8 or len(solution) != 16 or not exponent.isdigit() or float(solution[9]) <= 0:
        return row + [None] * (len(_COLUMNS) - len(row))
    # Mw = 2/3 (log10 M0 - 16.1), with M0 in dyne cm.
    magnitude = round(2 / 3 * (math.log10(float(solution[9])) + int(exponent) - 16.1), 2)
    return [*row, *position[2:7:2], magnitude, "Mw", *solution[11:13]]
