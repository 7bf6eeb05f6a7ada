"""The tables of coefficients in ``data/``."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import SimpleNamespace


@cache
def coefficient_table(name: str) -> tuple[SimpleNamespace, ...]:
    def value(text: str) -> float | str:
        try:
            return float(text)
        except ValueError:
            return text

    with (Path(__file__).parent / "data" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(SimpleNamespace(**{key: value(text) for key, text in row.items()}) for row in csv.DictReader(file))


def periods_of(table: Sequence[SimpleNamespace]) -> tuple[float, ...]:
    return tuple(row.period_s for row in table)
