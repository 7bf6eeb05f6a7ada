"""CRISIS's attenuation tables, ``.atn``.

The layout is that of CRISIS2007's help, and of two real files. No result was compared with CRISIS itself.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path, PurePath
from typing import NamedTuple

import numpy as np

from ...errors import InputError, Warn
from ...files.numerals import to_number
from ...files.text import fold, read_text
from ...files.unit_spellings import ACCELERATION, VELOCITY, parse_unit
from ...files.units import model_unit
from ...language import tr
from .contents import Measures, MotionTable

_DISTANCE_TYPES = {1.0: "rhypo", 2.0: "repi", 3.0: "rjb", 4.0: "rrup"}
#: A spectral acceleration up to this period stands for PGA in a table that has none.
_AS_PEAK_S = 0.01


class _Block(NamedTuple):
    period_s: float
    limit: float  # AMAX
    per_depth_km: float
    medians: np.ndarray
    sigmas_ln: np.ndarray


class _Lines:
    """The lines of numbers, taken in turn."""

    def __init__(self, name: str, text: str) -> None:
        numbered = enumerate(text.replace("\x1a", "").split("\n"), 1)
        self.left = [(number, line) for number, line in numbered if line.strip()[:1] not in ("", "#")][::-1]
        self._name, self._number = name, 0

    def heading(self, least: int, most: int, what: str) -> list[float]:
        """Words may follow the numbers."""
        values = [value for value in takewhile(lambda each: each is not None, self._next(what)) if value is not None]
        if not least <= len(values) <= most:
            raise self.fault(what)
        return values

    def values(self, count: int, what: str) -> np.ndarray:
        """They may run over several lines, but must end with one."""
        values: list[float | None] = []
        while len(values) < count:
            values += (line := self._next(what))
            if len(values) > count or None in line:
                raise self.fault(what)
        return np.array(values)

    def fault(self, what: str) -> InputError:
        return InputError(
            tr("{file}, line {line}: expected {what}. Correct the table.").format(
                file=self._name, line=self._number, what=what
            )
        )

    def _next(self, what: str) -> list[float | None]:
        if not self.left:
            raise InputError(tr("{file} ends before {what}. Copy it again, whole.").format(file=self._name, what=what))
        self._number, line = self.left.pop()
        words = re.split(r"[\s,;]+", line.strip().strip(",;"))
        return [to_number(re.sub(r"(?<=[\d.])[dD](?=[-+\d])", "e", word), ".") for word in words]


def read_crisis_table(path: Path, unit: str, warn: Warn) -> MotionTable:
    text = read_text(path, warn)
    lines = _Lines(path.name, text)
    what = tr("the lowest and highest magnitude, and their number")
    low, high, rows = lines.heading(3, 3, what)
    if not (rows.is_integer() and 2 <= rows <= 1000):
        raise lines.fault(what)
    what = tr("the shortest and longest distance, above 0, their number, and a type of distance from 1 to 4")
    near_km, far_km, columns, kind, *_ = *lines.heading(3, 4, what), 1.0
    if not (columns.is_integer() and 2 <= columns <= 1000 and 0 < near_km < far_km and kind in _DISTANCE_TYPES):
        raise lines.fault(what)
    blocks = [_block(lines, int(rows), int(columns))]
    while lines.left:
        blocks.append(_block(lines, int(rows), int(columns)))
    blocks.sort(key=lambda block: block.period_s)
    own_unit, scale = model_unit(_unit(path.name, text, unit))
    remark = ""
    if own_unit == "g" and 0 < blocks[0].period_s <= _AS_PEAK_S:
        remark = tr("Its period {period:g} s stands for PGA.").format(period=blocks[0].period_s)
        blocks.insert(0, blocks[0]._replace(period_s=0.0))
    periods_s, _, per_depth_km, medians, sigmas_ln = zip(*blocks)
    return MotionTable(
        PurePath(path),
        np.linspace(low, high, int(rows)),
        np.geomspace(near_km, far_km, int(columns)),
        _DISTANCE_TYPES[kind],
        Measures(periods_s, scale * np.array(medians), np.array(sigmas_ln), own_unit, per_depth_km),
        doubts=tuple(_doubts(blocks)),
        remark=remark,
    )


def _block(lines: _Lines, rows: int, columns: int) -> _Block:
    what = tr("a period, its sigma, AMAX and perhaps a depth coefficient")
    period_s, sigma, limit, per_depth_km, *_ = *lines.heading(3, 4, what), 0.0
    if abs(per_depth_km) > 0.1:
        raise lines.fault(what)
    what = tr("{count} medians for each magnitude at {period:g} s").format(count=columns, period=period_s)
    medians = np.array([lines.values(columns, what) for _ in range(rows)])
    sigmas = np.full(rows, sigma) if sigma > 0 else lines.values(rows, tr("one sigma for each magnitude"))
    return _Block(period_s, limit, per_depth_km, medians, np.repeat(sigmas[:, None], columns, axis=1))


def _unit(name: str, text: str, stated: str) -> str:
    """From the option, or from a line such as ``# : Units : cm/s/s``."""
    notes = {fold(label): value.strip() for label, value in re.findall(r"(?m)^[ \t]*#[ \t:]*(\w+)[ \t]*:(.*)", text)}
    if fold(notes.get("distribution", "2")) not in ("2", "lognormal", "log_normal"):
        raise InputError(tr("{file} states a distribution other than the lognormal, 2.").format(file=name))
    written = notes.get("units", notes.get("unit", "")).replace("/s/s", "/s2")
    known = parse_unit(written) if written else None
    if known and known.kind in (ACCELERATION, VELOCITY):
        if stated and model_unit(stated) != model_unit(written):
            raise InputError(
                tr("{file} states the unit {written}, not {stated}. Remove the option unit.").format(
                    file=name, written=written, stated=stated
                )
            )
        return written
    if not stated:
        raise InputError(
            tr(
                "{file} does not state the unit of its medians. Give it an option such as unit=gal (cm/s²) or unit=g, "
                "in GMPE_OPTIONS or after its name."
            ).format(file=name)
        )
    return stated


def _doubts(blocks: list[_Block]) -> Iterator[str]:
    if cuts := [-block.limit for block in blocks if block.limit < 0]:
        yield tr("its AMAX truncates the scatter at {sigmas:g} sigmas. The run's own truncation is used.").format(
            sigmas=max(cuts)
        )
    if any(block.limit > 0 for block in blocks):
        yield tr("its AMAX above 0 is not applied. CRISIS is thought to cap the motion there, which is unconfirmed.")
    if any(block.per_depth_km for block in blocks):
        yield tr("its medians are multiplied by exp(coefficient × depth). That CRISIS does the same is unconfirmed.")
