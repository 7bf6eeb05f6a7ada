"""A model whose median or sigma is scaled, or converted to the geometric mean: options that every model takes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..language import tr
from .components import to_geometric_mean
from .model import GroundMotionModel, Motion, Situation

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


@dataclass(frozen=True)
class Adjustments:
    median_factor: Factor = Factor()
    sigma_factor: Factor = Factor()
    geometric_mean: bool = False
    #: Whether the text names the `type` even if it is the default, so that no region changes it on reading.
    fixed_type: bool = False

    NAMES = ("median_factor", "sigma_factor", "convert")

    @classmethod
    def read(cls, options: Mapping[str, str]) -> Adjustments:
        if options.get("convert", "geometric_mean") != "geometric_mean":
            raise InputError(tr("The only conversion is convert=geometric_mean."))
        median, sigma = (Factor.read(name, options.get(name, "1")) for name in cls.NAMES[:2])
        return cls(median, sigma, "convert" in options)

    def __mul__(self, other: Adjustments) -> Adjustments:
        return Adjustments(
            self.median_factor * other.median_factor,
            self.sigma_factor * other.sigma_factor,
            self.geometric_mean or other.geometric_mean,
            self.fixed_type or other.fixed_type,
        )

    def words(self) -> Iterator[str]:
        for name, factor in zip(self.NAMES, (self.median_factor, self.sigma_factor)):
            if factor != Factor():
                yield f"{name}={factor}"
        if self.geometric_mean:
            yield "convert=geometric_mean"


class AdjustedModel(GroundMotionModel):
    """It has every attribute of the model that it wraps. Make one with `adjusted`."""

    def __init__(self, model: GroundMotionModel, adjustments: Adjustments) -> None:
        for name in dir(model):
            is_property = isinstance(getattr(GroundMotionModel, name, None), property)
            if not (name.startswith("_") or is_property or callable(getattr(model, name))):
                setattr(self, name, getattr(model, name))
        self.model, self.adjustments = model, adjustments
        if adjustments.geometric_mean:
            to_geometric_mean(model, 0.0)  # refuses a component that has no conversion
            self.component = "geometric mean"

    def __str__(self) -> str:
        kind = f"type={self.options.get('type')}"
        fixed = [kind] if self.adjustments.fixed_type and kind not in str(self.model).split() else []
        return " ".join([str(self.model), *fixed, *self.adjustments.words()])

    def for_velocity(self) -> GroundMotionModel | None:
        model = self.model.for_velocity()
        return model and adjusted(model, self.adjustments)

    def distance_for(self, magnitude: float) -> str:
        return self.model.distance_for(magnitude)

    def cautions(self, situation: Situation) -> Iterator[str]:
        return self.model.cautions(situation)

    def check_period(self, period_s: float) -> None:
        self.model.check_period(period_s)
        for factor in (self.adjustments.median_factor, self.adjustments.sigma_factor):
            if not factor.covers(self._measure(period_s)):
                raise InputError(
                    tr("“{model}” gives no factor for {period}. Add one, or change PERIODS.").format(
                        model=self, period="PGV" if self._measure(period_s) == PGV else f"{period_s:g} s"
                    )
                )

    def at_period(self, index: int, situation: Situation) -> Motion:
        return self._adjust(self.periods_s[index], self.model.at_period(index, situation))

    def predict(self, period_s: float, situation: Situation) -> Motion:
        return self._adjust(period_s, self.model.predict(period_s, situation))

    def _measure(self, period_s: float) -> float:
        return PGV if period_s == 0 and self.unit == "cm/s" else period_s

    def _adjust(self, period_s: float, motion: Motion) -> Motion:
        self.check_period(period_s)
        median = self.adjustments.median_factor.at(self._measure(period_s))
        sigma = self.adjustments.sigma_factor.at(self._measure(period_s))
        if median != 1:
            motion = motion._replace(ln_median=motion.ln_median + math.log(median))
        if sigma != 1:
            motion = Motion(motion.ln_median, *(part * sigma for part in motion[1:]))
        return to_geometric_mean(self.model, period_s).apply(motion) if self.adjustments.geometric_mean else motion


def adjusted(model: GroundMotionModel, adjustments: Adjustments) -> GroundMotionModel:
    """Factors multiply those that the model already has."""
    if isinstance(model, AdjustedModel):
        model, adjustments = model.model, model.adjustments * adjustments
    adjustments = replace(
        adjustments,
        geometric_mean=adjustments.geometric_mean and model.component != "geometric mean",
        fixed_type=adjustments.fixed_type and "type" in model.OPTIONS and "type=" not in str(model),
    )
    return model if adjustments == Adjustments() else AdjustedModel(model, adjustments)


def as_geometric_mean(model: GroundMotionModel) -> GroundMotionModel:
    """What a job's ``horiz_comp_to_geom_mean`` asks for."""
    return adjusted(model, Adjustments(geometric_mean=True))
