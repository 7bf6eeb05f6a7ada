"""The options that every model takes: factors, a conversion, a site term, and OpenQuake's way between periods."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..language import tr
from .between_periods import soil_coefficients, with_interpolated_coefficients
from .components import CONVERTIBLE, to_geometric_mean
from .factors import PGV, Factor
from .model import GroundMotionModel, Motion
from .models.boore2008 import soil_term
from .situation import Situation

FACTORS = ("median_factor", "sigma_factor")
GEOMETRIC_MEAN, SITE_TERM, COEFFICIENTS = SWITCHES = (
    "convert=geometric_mean",
    "site_term=nrcan15",
    "interpolate=coefficients",
)
SHARED_OPTIONS = (*FACTORS, *(switch.partition("=")[0] for switch in SWITCHES))
_REFERENCE_VS30_MS = 760.0


@dataclass(frozen=True)
class Adjustments:
    median_factor: Factor = Factor()
    sigma_factor: Factor = Factor()
    switches: frozenset[str] = frozenset()
    #: Whether the text names the `type` even if it is the default, so that no region changes it on reading.
    fixed_type: bool = False

    @classmethod
    def read(cls, options: Mapping[str, str]) -> Adjustments:
        switches = frozenset(f"{name}={value}" for name, value in options.items() if name not in FACTORS)
        if unknown := switches - set(SWITCHES):
            raise InputError(
                tr("There is no option “{setting}”. Did you mean {options}?").format(
                    setting=min(unknown), options=next(each for each in SWITCHES if each[:4] == min(unknown)[:4])
                )
            )
        median, sigma = (Factor.read(name, options.get(name, "1")) for name in FACTORS)
        return cls(median, sigma, switches)

    def __mul__(self, other: Adjustments) -> Adjustments:
        return Adjustments(
            self.median_factor * other.median_factor,
            self.sigma_factor * other.sigma_factor,
            self.switches | other.switches,
            self.fixed_type or other.fixed_type,
        )

    def words(self) -> Iterator[str]:
        for name, factor in zip(FACTORS, (self.median_factor, self.sigma_factor)):
            if factor != Factor():
                yield f"{name}={factor}"
        yield from sorted(self.switches)


class AdjustedModel(GroundMotionModel):
    """It has every attribute of the model that it wraps. Make one with `adjusted`."""

    def __init__(self, model: GroundMotionModel, adjustments: Adjustments) -> None:
        for name in dir(model):
            is_property = isinstance(getattr(GroundMotionModel, name, None), property)
            if not (name.startswith("_") or is_property or callable(getattr(model, name))):
                setattr(self, name, getattr(model, name))
        self.model, self.adjustments = model, adjustments
        if GEOMETRIC_MEAN in adjustments.switches:
            if model.component not in CONVERTIBLE:
                raise InputError(
                    tr(
                        "{model} predicts the component “{component}”, which Sismo cannot convert to the geometric "
                        "mean."
                    ).format(model=model.id, component=model.component_name)
                )
            self.component = "geometric mean"
        if SITE_TERM in adjustments.switches:
            self.vs30_class_limits_ms, self.vs30_range_ms = None, (180.0, 2000.0)

    def __str__(self) -> str:
        fixed = [f"type={self.options['type']}"] if self.adjustments.fixed_type else []
        return " ".join([str(self.model), *fixed, *self.adjustments.words()])

    def for_velocity(self) -> GroundMotionModel | None:
        model = self.model.for_velocity()
        return model and adjusted(model, self.adjustments)

    def distance_for(self, magnitude: float) -> str:
        return self.model.distance_for(magnitude)

    def usual_z1_m(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        return self.model.usual_z1_m(vs30_ms)

    def usual_z2p5_km(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        return self.model.usual_z2p5_km(vs30_ms)

    def cautions(self, situation: Situation) -> Iterator[str]:
        yield from self.model.cautions(self._on_reference_ground(situation))
        if SITE_TERM in self.adjustments.switches and np.any(situation.vs30_ms < _REFERENCE_VS30_MS):
            yield tr(
                "As in OpenQuake, site_term=nrcan15 takes each measure itself for the PGA that softens the soil. Below "
                "760 m/s only its PGA is that of Boore and Atkinson (2008)."
            )

    def check_period(self, period_s: float) -> None:
        self.model.check_period(period_s)
        for factor in (self.adjustments.median_factor, self.adjustments.sigma_factor):
            if not factor.covers(self._measure(period_s)):
                raise InputError(
                    tr("“{model}” gives no factor for {period}. Add one, or choose another period.").format(
                        model=self, period="PGV" if self._measure(period_s) == PGV else f"{period_s:g} s"
                    )
                )

    def at_period(self, index: int, situation: Situation) -> Motion:
        return self.predict(self.periods_s[index], situation)

    def predict(self, period_s: float, situation: Situation) -> Motion:
        self.check_period(period_s)
        model, measure, switches = self.model, self._measure(period_s), self.adjustments.switches
        if COEFFICIENTS in switches:
            model = with_interpolated_coefficients(model, period_s)
        motion = model.predict(period_s, self._on_reference_ground(situation))
        if SITE_TERM in switches:
            site = soil_term(soil_coefficients(period_s, self.unit), situation.vs30_ms, np.exp(motion.ln_median))
            motion = Motion(*np.broadcast_arrays(motion.ln_median + site, *motion[1:]))
        if (median := self.adjustments.median_factor.at(measure)) != 1:
            motion = motion._replace(ln_median=motion.ln_median + math.log(median))
        if (sigma := self.adjustments.sigma_factor.at(measure)) != 1:
            motion = Motion(motion.ln_median, motion.sigma_ln * sigma, *(part * sigma for part in motion[2:]))
        return to_geometric_mean(motion, model.component, measure) if GEOMETRIC_MEAN in switches else motion

    def _measure(self, period_s: float) -> float:
        return PGV if period_s == 0 and self.unit == "cm/s" else period_s

    def _on_reference_ground(self, situation: Situation) -> Situation:
        return replace(situation, vs30_ms=_REFERENCE_VS30_MS) if SITE_TERM in self.adjustments.switches else situation


def adjusted(model: GroundMotionModel, adjustments: Adjustments) -> GroundMotionModel:
    """Factors multiply those that the model already has."""
    if isinstance(model, AdjustedModel):
        return adjusted(model.model, model.adjustments * adjustments)
    adjustments = replace(
        adjustments,
        switches=adjustments.switches - ({GEOMETRIC_MEAN} if model.component == "geometric mean" else set()),
        fixed_type=adjustments.fixed_type and "type" in model.OPTIONS and "type=" not in str(model),
    )
    return model if adjustments == Adjustments() else AdjustedModel(model, adjustments)


def as_geometric_mean(model: GroundMotionModel) -> GroundMotionModel:
    """What a job's ``horiz_comp_to_geom_mean`` asks for. As in OpenQuake, other components stay as they are."""
    if model.component not in CONVERTIBLE:
        return model
    return adjusted(model, Adjustments(switches=frozenset({GEOMETRIC_MEAN})))
