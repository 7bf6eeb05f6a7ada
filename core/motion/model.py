"""The one interface of ground-motion models."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import ClassVar, NamedTuple

import numpy as np

from ..errors import InputError
from ..language import tr
from . import defaults
from .coefficients import coefficient_table
from .completion import with_defaults
from .mechanisms import mechanism_of

LN_10 = math.log(10)
#: Joyner-Boore, rupture, epicentral and hypocentral distance.
DISTANCES = ("rjb", "rrup", "repi", "rhypo")
#: Fields of `Situation` that differ from site to site around a rupture, and those that describe the rupture itself.
FURTHER_DISTANCES, RUPTURE_SHAPE = (
    ("rjb_km", "rrup_km", "rhypo_km", "rx_km", "ry0_km"),
    ("top_km", "dip_deg", "width_km"),
)
#: Bufaliza (1984) says only "soft" and "firm"; this limit on Vs30 is ours.
SOFT_UP_TO_MS = 360.0
#: Numeric options of the models that have a basin term: Z1.0 in m and Z2.5 in km, for sites that state none.
Z1_OPTION, Z2P5_OPTION = {"z1": (1.0, 5000.0)}, {"z2p5": (0.0, 15.0)}
VS30_OPTION = {"vs30": ("inferred", "measured")}
MECHANISM_RAKES = {"strike_slip": 0.0, "normal": -90.0, "thrust": 90.0}


@dataclass(frozen=True)
class Situation:
    """Earthquakes of one magnitude and rake, and many sites. Everything else may be an array, and they broadcast.

    A model reads the fields from `rjb_km` on only if they are among its `needs`. None is "not known".
    """

    magnitude: float
    distance_km: np.ndarray  # in the measure that the model asks for
    vs30_ms: np.ndarray | float = 760.0
    rake_deg: float | None = 0.0  # None where the mechanism is not known
    depth_km: np.ndarray | float = 10.0  # of the hypocentre
    rjb_km: np.ndarray | None = None
    rrup_km: np.ndarray | None = None
    rhypo_km: np.ndarray | None = None
    rx_km: np.ndarray | None = None  # across the strike from the top edge, positive on the hanging wall
    ry0_km: np.ndarray | None = None  # along the strike, beyond the nearer end
    top_km: np.ndarray | float | None = None  # Ztor
    dip_deg: np.ndarray | float | None = None
    width_km: np.ndarray | float | None = None  # down the dip
    z1_m: np.ndarray | float | None = None  # depths at which Vs reaches 1 and 2.5 km/s
    z2p5_km: np.ndarray | float | None = None
    vs30_measured: np.ndarray | bool | None = None
    backarc: np.ndarray | bool | None = None

    def mechanism(self, strike_slip_within_deg: float = 45.0) -> str:
        return mechanism_of(self.rake_deg, strike_slip_within_deg)


class SiteDetail(NamedTuple):
    """What `Situation` may know of a site besides its Vs30."""

    z1_m: float | None = None
    z2p5_km: float | None = None
    vs30_measured: bool | None = None
    backarc: bool | None = None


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
        return with_defaults(self, situation) if self.needs else situation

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
                tr("{model} has no period {period:g} s. It covers {periods}. Change PERIODS or the model.").format(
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
