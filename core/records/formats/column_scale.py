"""The scale factor that a header gives for plain columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...files.text import fold
from ...files.unit_spellings import parse_unit
from ...language import tr
from .column_roles import Column
from .header_values import NUMBER, first_number

_LABEL = re.compile("scal(?:e|ing)_factor|factor_de_escala|multiplier")
_FACTOR = re.compile(
    rf"[^\d(\[]*?(?P<factor>{NUMBER})(?: ?/ ?(?P<divisor>[1-9]\d*))?"
    r"(?: *\(?(?P<unit>\S+?) ?(?:/|per |por ) ?(?:counts?|cuentas?|lsb)\)?)?",
    re.IGNORECASE,
)


def scaled(columns: list[Column], header: Sequence[str], warnings: list[str]) -> list[Column]:
    """Only whole numbers are scaled, and only down: fractions may be scaled already, and 1000 may be a divisor."""
    lines = [line for line in header if _LABEL.match(fold(line)) and re.search(r"\d", line)]
    if not lines:
        return columns
    match = _FACTOR.fullmatch(lines[0].strip()) if len(lines) == 1 else None
    factor = (first_number(match["factor"]) or 0) / float(match["divisor"] or 1) if match else 0
    unit = parse_unit(match["unit"] or "") if match else None
    if match and all(np.array_equal(column.values, np.rint(column.values)) for column in columns):
        if unit and factor > 0 and not any(column.unit for column in columns):
            return [replace(each, values=each.values * factor, unit=unit, quantity=unit.kind) for each in columns]
        if not match["unit"] and 0 < factor < 1:
            text = tr("its whole numbers were multiplied by {factor:g}, as its header says. Check its peaks.")
            warnings.append(text.format(factor=factor))
            return [replace(each, values=each.values * factor) for each in columns]
    if line := next((line for line in lines if "/" in line or first_number(line) != 1), "") if factor != 1 else "":
        warnings.append(tr("its header reads “{line}”, which was not applied. Check its peaks.").format(line=line))
    return columns
