"""The measures, levels and limits of a hazard calculation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..motion.spectra import period_name
from .magnitudes import Magnitudes

DEFAULT_LEVELS_G = tuple(float(f"{level:.3g}") for level in np.geomspace(1e-4, 10, 61))
#: About as many cm/s go with one g.
PGV_PER_G = 100
#: Among `Settings.periods_s` it stands for PGV, whose levels are in cm/s.
PGV_PERIOD = -1.0


@dataclass(frozen=True)
class Settings:
    periods_s: tuple[float, ...]
    levels_g: tuple[float, ...] = DEFAULT_LEVELS_G
    truncation_sigmas: float | None = None
    maximum_distance_km: float = 300.0  # on the ground, to the nearest point above the rupture
    finite_ruptures: bool = True
    precise_tails: bool = True  # a map's return periods do not need them
    #: Each period's own levels, as many as `levels_g`. Empty if those serve every period.
    levels_by_period: tuple[tuple[float, ...], ...] = ()
    limit_measure: str = "rjb"  # the distance that the maximum tests: rjb or rrup
    #: Magnitudes and their maximum distances, linear between them. Other magnitudes do not count.
    limits_by_magnitude: tuple[tuple[float, float], ...] = ()
    minimum_distance_km: float = 0.0  # shorter distances are raised to it
    #: That of the models, and so of the levels and of the motions that they give: cm/s for a study of PGV alone.
    unit: str = "g"

    @property
    def default_levels(self) -> tuple[float, ...]:
        return tuple(float(f"{level * (1 if self.unit == 'g' else PGV_PER_G):.3g}") for level in DEFAULT_LEVELS_G)

    def measure_name(self, period_s: float) -> str:
        return "PGV" if period_s == PGV_PERIOD else period_name(period_s, self.unit)

    def in_unit(self, columns: Mapping[str, type]) -> dict[str, type]:
        """A table's columns, named for the unit."""
        names = {} if self.unit == "g" else {"level_g": "level_cm_s", "sa_g": "pgv_cm_s"}
        return {names.get(name, name): kind for name, kind in columns.items()}

    def __hash__(self) -> int:
        """Of a few fields, for speed: it is in the key of every table."""
        return hash((self.periods_s, len(self.levels_g), self.maximum_distance_km))

    @cached_property
    def ln_levels(self) -> np.ndarray:
        """(periods, levels)."""
        return np.log(self.levels_by_period or [self.levels_g] * len(self.periods_s))

    def for_periods(self, chosen: slice) -> Settings:
        return replace(self, periods_s=self.periods_s[chosen], levels_by_period=self.levels_by_period[chosen])

    def limit_km(self, magnitude: float) -> float:
        """The maximum distance for one magnitude: negative if it does not count at all."""
        if not self.limits_by_magnitude:
            return self.maximum_distance_km
        magnitudes, limits_km = zip(*self.limits_by_magnitude)
        return min(float(np.interp(magnitude, magnitudes, limits_km, left=-1, right=-1)), self.maximum_distance_km)

    def magnitude_nodes(self, magnitudes: Magnitudes, widest_step: float = 0.25) -> tuple[np.ndarray, np.ndarray]:
        """Truncation puts corners in the integrand. With no scatter it is a step, and takes PEER's bins of 0.01."""
        if self.sharp:
            return magnitudes.nodes(0.01, centres=True)
        cornered = self.truncation_sigmas is not None and (self.precise_tails or self.truncation_sigmas < 3)
        return magnitudes.nodes(0.1 if cornered else widest_step)

    @property
    def fault_refinement(self) -> int:
        """How much denser floating ruptures are. The end of a truncated curve comes from the nearest few alone."""
        if self.sharp:
            return 256
        return 1 if not self.precise_tails else 2 if self.truncation_sigmas is None else 16

    @property
    def sharp(self) -> bool:
        """Whether the scatter is cut below one sigma, which makes P nearly a step in magnitude and distance."""
        return self.truncation_sigmas is not None and self.truncation_sigmas < 1
