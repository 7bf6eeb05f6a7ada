"""OpenQuake's way between two of a model's periods: its coefficients are interpolated, and not its motions."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from copy import copy
from functools import cache, partial
from types import SimpleNamespace

from .coefficients import coefficient_table, periods_of
from .model import GroundMotionModel

#: They do not read their rows through `coefficients`. Their motions are interpolated all the same.
_WITHOUT_ROWS = ("bufaliza1984", "morales2009", "sadigh1997")


def interpolates_coefficients(model: GroundMotionModel) -> bool:
    """Fitted laws and tables, which serve no stated kind of earthquake, have no rows either."""
    return bool(model.earthquake_kinds) and model.id not in _WITHOUT_ROWS


def with_interpolated_coefficients(model: GroundMotionModel, period_s: float) -> GroundMotionModel:
    """A copy of the model in which `period_s` takes the place of the next longer period."""
    if period_s in model.periods_s or not interpolates_coefficients(model):
        return model
    above, moved = bisect_left(model.periods_s, period_s), copy(model)
    moved.periods_s = (*model.periods_s[:above], period_s, *model.periods_s[above + 1 :])
    vars(moved)["coefficients"] = partial(_row, model, above, period_s)
    return moved


def _row(model: GroundMotionModel, moved_index: int, period_s: float, table: str, index: int) -> SimpleNamespace:
    if index != moved_index:
        return model.coefficients(table, index)
    rows = model.coefficients(table, index - 1), model.coefficients(table, index)
    return _mixed(rows, model.periods_s[index - 1 : index + 1], period_s)


@cache
def soil_coefficients(period_s: float, unit: str) -> SimpleNamespace:
    """Those of Boore and Atkinson (2008), for any period. Beyond their table, those of the nearest spectral period."""
    table = coefficient_table("boore2008_soil_pgv" if period_s == 0 and unit == "cm/s" else "boore2008_soil")
    periods_s = periods_of(table)
    above = min(bisect_left(periods_s, period_s), len(table) - 1)
    if period_s >= periods_s[above] or not periods_s[above - 1]:
        return table[above]
    return _mixed(table[above - 1 : above + 1], periods_s[above - 1 : above + 1], period_s)


def _mixed(rows: Sequence[SimpleNamespace], periods_s: Sequence[float], period_s: float) -> SimpleNamespace:
    """Linear in ln period."""
    share = math.log(period_s / periods_s[0]) / math.log(periods_s[1] / periods_s[0])
    low, high = map(vars, rows)
    mixed = {name: each + share * (high[name] - each) for name, each in low.items() if isinstance(each, float)}
    return SimpleNamespace(**low | mixed | {"period_s": period_s})
