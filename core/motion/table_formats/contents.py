"""What a table of ground motion holds, whatever its format, and the checks on it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from ...errors import InputError
from ...language import tr

#: Limits on a table's largest median, in g and in cm/s, beyond which its unit cannot be or is hardly right.
LIKELY_LARGEST = {"g": (0.02, 50.0), "cm/s": (0.5, 1e5)}
_SIGMA_RANGE = (0.01, 3.0)


@dataclass(frozen=True)
class Measures:
    """`medians`, in `unit`, and `sigmas_ln` are (periods, magnitudes, distances). Periods rise; 0 is the peak value."""

    periods_s: tuple[float, ...]
    medians: np.ndarray
    sigmas_ln: np.ndarray
    unit: str = "g"
    #: For each period, what a km of depth adds to the ln median.
    per_depth_km: tuple[float, ...] = ()


@dataclass(frozen=True)
class MotionTable:
    path: PurePath  # a Path made on Windows could not be sent to a worker on Linux
    magnitudes: np.ndarray
    distances_km: np.ndarray
    distance: str
    spectrum: Measures | None
    velocity: Measures | None = None
    #: OpenQuake's way: plain values against plain distance, and no motion beyond the last.
    plain_distances: bool = False
    #: What is unconfirmed or not applied, for every run to warn of.
    doubts: tuple[str, ...] = ()
    remark: str = ""

    def __post_init__(self) -> None:
        axes = self.magnitudes, self.distances_km
        if not all(len(axis) > 1 and np.isfinite(axis).all() and (np.diff(axis) > 0).all() for axis in axes):
            raise self._fault(tr("it needs two or more magnitudes and distances, in rising order."))
        if self.magnitudes[0] < 0 or self.magnitudes[-1] > 10.5 or self.distances_km[0] < 0:
            raise self._fault(tr("its magnitudes must be from 0 to 10.5, and its distances 0 km or more."))
        if self.spectrum is None and self.velocity is None:
            raise self._fault(tr("it holds no PGA, PGV or spectral period."))
        for measures in filter(None, (self.spectrum, self.velocity)):
            self._check(measures)

    def _check(self, measures: Measures) -> None:
        periods_s = np.array(measures.periods_s)
        if not (0 <= periods_s[0] <= periods_s[-1] <= 100 and (np.diff(periods_s) > 0).all()):
            raise self._fault(tr("its periods must be from 0 to 100 s, each given once."))
        if not (measures.medians >= 0).all():
            raise self._fault(tr("a median is negative or missing. Give the motions, not their logarithms."))
        if not ((measures.sigmas_ln >= _SIGMA_RANGE[0]) & (measures.sigmas_ln <= _SIGMA_RANGE[1])).all():
            raise self._fault(tr("a sigma is not from 0.01 to 3. Give it in natural logarithms."))
        if measures.medians.max() > LIKELY_LARGEST[measures.unit][1]:
            raise self._fault(
                tr("its medians reach {largest:.3g} {unit}, which no earthquake gives. Correct its unit.").format(
                    largest=measures.medians.max(), unit=measures.unit
                )
            )

    def _fault(self, cause: str) -> InputError:
        return InputError(f"{self.path.name}: {cause}")
