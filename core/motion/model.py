"""The one interface of ground-motion models."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..errors import InputError
from ..language import tr
from . import defaults
from .coefficients import coefficient_table
from .situation import SiteDetail, Situation, rupture_defaults

LN_10 = math.log(10)
#: Joyner-Boore, rupture, epicentral and hypocentral distance.
DISTANCES = ("rjb", "rrup", "repi", "rhypo")
#: Bufaliza (1984) says only "soft" and "firm"; this limit on Vs30 is ours.
SOFT_UP_TO_MS = 360.0
#: Numeric options of the models that have a basin term: Z1.0 in m and Z2.5 in km, for sites that state none.
Z1_OPTION, Z2P5_OPTION = {"z1": (1.0, 5000.0)}, {"z2p5": (0.0, 15.0)}
VS30_OPTION = {"vs30": ("inferred", "measured")}
MECHANISM_RAKES = {"strike_slip": 0.0, "normal": -90.0, "thrust": 90.0}


class Motion(NamedTuple):
    """Natural logarithms. The parts of sigma, τ and φ, are NaN where a model does not split it.

    `predict` gives all four the shape of the sites. In `at_period` they need only broadcast to it.
    """

    ln_median: np.ndarray
    sigma_ln: np.ndarray
    between_ln: np.ndarray | float = math.nan
    within_ln: np.ndarray | float = math.nan


class GroundMotionModel:
    """A subclass states the attributes below, and writes `at_period`."""

    #: The choices of each option, the default first.
    OPTIONS: ClassVar[Mapping[str, Sequence[str]]] = {}
    #: The lowest and highest value of each option that is a number. It is in `options`, as text, only if given.
    NUMBERS: ClassVar[Mapping[str, tuple[float, float]]] = {}
    #: OpenQuake's classes that are this model, each with the options that make it so.
    OPENQUAKE: ClassVar[Mapping[str, Mapping[str, str]]] = {}

    id: str
    reference: str
    distance: str
    component = "geometric mean"
    unit = "g"
    periods_s: Sequence[float]  # rising; 0 is the peak value
    magnitude_range: tuple[float, float]
    distance_range_km: tuple[float, float]
    #: The kinds of earthquake that it serves, from `region_kinds`, and their hypocentral depths. A fitted law has none.
    earthquake_kinds: tuple[str, ...] = ()
    depth_range_km: tuple[float, float] = (0.0, math.inf)
    vs30_range_ms: tuple[float, float] = (150.0, 1500.0)
    #: Upper limits of the site classes, for a model that depends on Vs30 only through them.
    vs30_class_limits_ms: tuple[float, ...] | None = None
    uses_depth = False
    #: The fields of `Situation`, from `rjb_km` on, that it reads.
    needs: frozenset[str] = frozenset()

    def __init__(self, **options: str) -> None:
        self.options = {name: choices[0] for name, choices in self.OPTIONS.items()} | options
        if self.options.get("quantity") == "pgv":
            self.unit, self.periods_s = "cm/s", (0.0,)

    @classmethod
    def options_from_openquake(cls, given: Mapping[str, str]) -> dict[str, str]:
        """OpenQuake's options in our spelling. One that is passed on unknown is refused by the registry."""
        return {name: value.lower() for name, value in given.items()}

    def for_velocity(self) -> GroundMotionModel | None:
        """The model whose period 0 is PGV in cm/s, or None if its authors give none."""
        if self.unit == "cm/s" and self.has_period(0):
            return self
        if "pgv" in self.OPTIONS.get("quantity", ()):
            return type(self)(**self.options | {"quantity": "pgv"})
        return None

    def __str__(self) -> str:
        usual = {name: choices[0] for name, choices in self.OPTIONS.items()}
        changed = (f"{name}={value}" for name, value in self.options.items() if value != usual.get(name))
        return " ".join([self.id, *changed])

    @property
    def component_name(self) -> str:
        names = {
            "geometric mean": tr("geometric mean"),
            "quadratic mean": tr("quadratic mean"),
            "larger horizontal": tr("larger horizontal"),
            "mean of the horizontals": tr("mean of the horizontals"),
        }
        return names.get(self.component, self.component)

    def at_period(self, index: int, situation: Situation) -> Motion:
        """The motion at `periods_s[index]`."""
        raise NotImplementedError

    def coefficients(self, table: str, index: int) -> SimpleNamespace:
        """The row of `periods_s[index]`. That of PGV is in a table of its own."""
        return coefficient_table(f"{table}_pgv" if self.options.get("quantity") == "pgv" else table)[index]

    def distance_for(self, magnitude: float) -> str:
        return self.distance

    def usual_z1_m(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        """Z1.0 where it is not known. A model with a relation of its own overrides this."""
        return defaults.usual_z1_m(vs30_ms)

    def usual_z2p5_km(self, vs30_ms: np.ndarray | float) -> np.ndarray | float:
        """Z2.5 where it is not known. A model with a relation of its own overrides this."""
        return defaults.usual_z2p5_km(vs30_ms)

    def completed(self, situation: Situation) -> Situation:
        """With all that the model `needs`: as known, or else from its options, or else as `defaults` states."""
        if not self.needs:
            return situation
        filled = self._site_defaults(situation)
        if lacking := [name for name in self.needs - set(SiteDetail._fields) if getattr(situation, name) is None]:
            usual = rupture_defaults(situation, self.distance_for(situation.magnitude), lacking)
            filled |= {name: usual[name] for name in lacking}
        if getattr(situation.distance_km, "dtype", None) == np.float32:
            # In NumPy 2 a single number in double precision would make every array so.
            for name in {"vs30_ms", "depth_km", *self.needs} - {"vs30_measured", "backarc"}:
                filled[name] = np.asarray(filled.get(name, getattr(situation, name)), np.float32)
        return replace(situation, **filled) if filled else situation

    def _site_defaults(self, situation: Situation) -> dict[str, Any]:
        flags = {"vs30_measured": self.options.get("vs30") == "measured", "backarc": False}
        filled: dict[str, Any] = {
            name: flag for name, flag in flags.items() if name in self.needs and getattr(situation, name) is None
        }
        for name, option, from_vs30 in (("z1_m", "z1", self.usual_z1_m), ("z2p5_km", "z2p5", self.usual_z2p5_km)):
            known = getattr(situation, name)
            # NaN fails the comparison, as does the -999 of OpenQuake's site files.
            if name in self.needs and (known is None or not np.all(known >= 0)):
                usual = float(self.options[option]) if option in self.options else from_vs30(situation.vs30_ms)
                filled[name] = usual if known is None else np.where(known >= 0, known, usual)
        return filled

    def predict(self, period_s: float, situation: Situation) -> Motion:
        """Between two of the model's periods, the motion is interpolated against ln period, never its coefficients."""
        self.check_period(period_s)
        situation = self.completed(situation)
        above = int(np.searchsorted(self.periods_s, period_s * (1 - 1e-9)))
        upper = np.broadcast_arrays(*self.at_period(above, situation))
        if math.isclose(self.periods_s[above], period_s):
            return Motion(*upper)
        share = math.log(period_s / self.periods_s[above - 1]) / math.log(
            self.periods_s[above] / self.periods_s[above - 1]
        )
        return Motion(*(low + share * (high - low) for low, high in zip(self.at_period(above - 1, situation), upper)))

    def has_period(self, period_s: float) -> bool:
        spectral = [period for period in self.periods_s if period > 0]
        return period_s in self.periods_s or (bool(spectral) and spectral[0] <= period_s <= spectral[-1])

    def check_period(self, period_s: float) -> None:
        if not self.has_period(period_s):
            raise InputError(
                tr("{model} has no period {period:g} s. It covers {periods}. Choose another model or period.").format(
                    model=self.id, period=period_s, periods=self.period_range()
                )
            )

    def period_range(self) -> str:
        spectral = [period for period in self.periods_s if period > 0]
        parts = [tr("the peak value (period 0)")] if self.periods_s[0] == 0 else []
        return ", ".join(parts + ([f"{spectral[0]:g}–{spectral[-1]:g} s"] if spectral else []))

    def cautions(self, situation: Situation) -> Iterator[str]:
        """What the user must know about using the model for this situation."""
        checks = (
            (tr("magnitudes"), situation.magnitude, self.magnitude_range, ""),
            (tr("distances"), situation.distance_km, self.distance_range_km, " km"),
            ("Vs30", situation.vs30_ms, self.vs30_range_ms, " m/s"),
        )
        for name, values, (low, high), unit in checks:
            if np.any((np.asarray(values) < low - 1e-6) | (np.asarray(values) > high + 1e-6)):
                yield tr("{model} holds for {name} of {low:g}–{high:g}{unit}, and is used outside that range.").format(
                    model=self.id, name=name, low=low, high=high, unit=unit
                )
