"""A factor on a model's median or sigma, as text that reads back."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..language import tr

#: Stands for PGV among the periods of a factor.
PGV = -1.0
_FACTOR_RANGE = (0.01, 100.0)


@dataclass(frozen=True)
class Factor:
    """One number, or one for each of some periods, written as in ``0:0.9/0.2:1.1/1:1.2/pgv:1``."""

    everywhere: float = 1.0
    by_period: tuple[tuple[float, float], ...] = ()

    @classmethod
    def read(cls, name: str, text: str) -> Factor:
        try:
            if ":" not in text:
                return cls(_factor(text))
            pairs = [item.split(":") for item in text.split("/")]
            found = {_period(period): _factor(value) for period, value in pairs}
            if len(found) == len(pairs):
                return cls(by_period=tuple(sorted(found.items())))
        except ValueError:
            pass
        raise InputError(
            tr(
                "{name}={text} is not a factor. Give a number from 0.01 to 100, or one for each period, as in "
                "{name}=0:0.9/0.2:1.1/pgv:1."
            ).format(name=name, text=text)
        )

    def __str__(self) -> str:
        pairs = (f"{'pgv' if period == PGV else f'{period:g}'}:{value:.10g}" for period, value in self.by_period)
        return "/".join(pairs) or f"{self.everywhere:.10g}"

    def __mul__(self, other: Factor) -> Factor:
        if not (self.by_period or other.by_period):
            return Factor(self.everywhere * other.everywhere)
        periods = sorted({period for period, _ in self.by_period + other.by_period})
        shared = (period for period in periods if self.covers(period) and other.covers(period))
        if not (products := tuple((period, self.at(period) * other.at(period)) for period in shared)):
            raise InputError(tr("The factors {first} and {second} share no period.").format(first=self, second=other))
        return Factor(by_period=products)

    def covers(self, period_s: float) -> bool:
        periods = [period for period, _ in self.by_period]
        spectral = [period for period in periods if period > 0]
        return not periods or period_s in periods or (bool(spectral) and spectral[0] <= period_s <= spectral[-1])

    def at(self, period_s: float) -> float:
        """Linear in ln period between those given."""
        if not self.by_period or period_s <= 0:
            return dict(self.by_period).get(period_s, self.everywhere)
        periods, values = zip(*(pair for pair in self.by_period if pair[0] > 0))
        return float(np.interp(math.log(period_s), np.log(periods), values))


def _factor(text: str) -> float:
    if not _FACTOR_RANGE[0] <= float(text) <= _FACTOR_RANGE[1]:
        raise ValueError(text)
    return float(text)


def _period(text: str) -> float:
    if text in ("pga", "pgv"):
        return PGV if text == "pgv" else 0.0
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)
