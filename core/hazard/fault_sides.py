"""The side to which a fault dips, from its “dip_dir”, its “strike” or the way its line runs."""

from __future__ import annotations

import math
import re

import numpy as np

from ..errors import InputError
from ..files import numerals
from ..files.text import fold
from ..geometry import sphere
from ..geometry.antimeridian import wrapped
from ..language import tr
from .source_fields import Row
from .sources import Fault

_POINTS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_WORDS = (("north|norte|nord|nor", "n"), ("south|sur|sud", "s"), ("west|oeste", "w"), ("east|este", "e"), ("o", "w"))
_UNKNOWN = ("unknown", "unspecified", "desconocido", "desconocida", "-999", "-9999")
_LEAST_ACROSS_DEG = 20.0  # nearer to the line than this, a compass point does not settle the side
_MOST_OFF_STRIKE_DEG = 45.0


def dipping_right(row: Row, fault: Fault) -> np.ndarray:
    """The fault's line, reversed if its fields say that it dips to the left."""
    trace = fault.paths[0]
    if fault.planes[0].dip_deg == 90:
        return trace
    line_deg = _azimuth_deg(trace)
    strikes_deg = [plane.strike_deg for plane in fault.planes if plane.strike_deg is not None]
    offsets_deg = [_apart_deg(strike_deg, line_deg) for strike_deg in strikes_deg]
    if any(min(offset, 180 - offset) > _MOST_OFF_STRIKE_DEG for offset in offsets_deg):
        row.assume(tr("“strike” runs across these faults' lines, so they may dip to the wrong side. Check both."))
    if row.text("dip_dir").casefold() not in (*numerals.EMPTY_WORDS, *_UNKNOWN):
        offset_deg = _apart_deg(_direction_deg(row.text("dip_dir")), line_deg + 90)
        if abs(offset_deg - 90) < _LEAST_ACROSS_DEG:
            row.assume(tr("“dip_dir” runs along these faults' lines, so they may dip to the wrong side. Check both."))
        offsets_deg.insert(0, offset_deg)
    elif row.text("dip_dir") and not strikes_deg:
        row.assume(tr("Faults without the “dip_dir” that others have dip to the right of their lines."))
    against = [offset > 90 for offset in offsets_deg]
    if len(set(against)) > 1:
        row.assume(
            tr(
                "“dip_dir” and “strike” disagree: a fault dips to the right of its strike. “dip_dir” is used, or "
                "without it the first strike."
            )
        )
    if not against or not against[0]:
        return trace
    row.notes.append(tr("These faults' lines were reversed, to dip as “dip_dir” or “strike” says."))
    return trace[::-1]


def _direction_deg(text: str) -> float:
    degrees = numerals.to_number(numerals.tidy(text.rstrip("°º ")).replace(",", "."), ".")
    if degrees is not None and abs(degrees) <= 360:
        return degrees
    letters = fold(text).replace("_", "")
    for words, letter in _WORDS:
        letters = re.sub(words, letter, letters)
    if letters not in _POINTS:
        raise InputError(
            tr("“dip_dir” is “{text}”. Give a compass point, such as NE, or degrees from north.").format(text=text)
        )
    return 22.5 * _POINTS.index(letters)


def _azimuth_deg(trace: np.ndarray) -> float:
    """From its first vertex to its last, as seen from between them."""
    longitude, latitude = sphere.to_degrees(trace[[0, -1]].mean(axis=0))
    east_km, north_km = sphere.to_plane_km((float(longitude), float(latitude)), *sphere.to_degrees(trace[[0, -1]]))
    return math.degrees(math.atan2(east_km[1] - east_km[0], north_km[1] - north_km[0]))


def _apart_deg(first_deg: float, second_deg: float) -> float:
    return abs(wrapped(first_deg - second_deg))
