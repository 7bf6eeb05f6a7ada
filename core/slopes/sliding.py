"""How far a rigid block slides downhill (Newmark 1965)."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from ..errors import InputError, Progress, ignore
from ..files.units import GAL_PER_G
from ..language import tr
from ..records.filtering import integral
from ..records.record import Record

JIBSON_SIGMA_LN = 0.510 * math.log(10)
#: The critical accelerations behind Jibson's regression.
JIBSON_RANGE_G = (0.05, 0.40)
_CRITICAL_NODES_G = np.geomspace(0.002, 3.0, 250)


def displacement_from_pga_cm(critical_g: np.ndarray, pga_g: np.ndarray) -> np.ndarray:
    """The median of Jibson's (2007) regression on the ratio of the two accelerations."""
    ratio = np.clip(critical_g / np.maximum(pga_g, 1e-12), 1e-6, 1)
    return 10**0.215 * (1 - ratio) ** 2.341 * ratio**-1.438


def slide_cm(acceleration_gal: np.ndarray, time_step_s: float, critical_gal: float) -> float:
    # The block's speed is what the excess acceleration has added since it was last at rest.
    gained = integral(acceleration_gal - critical_gal, time_step_s)
    speed = gained - np.minimum.accumulate(gained)
    return float(integral(speed, time_step_s)[-1] + speed[-1] ** 2 / (2 * critical_gal))


class SlidingTable:
    """Displacement against critical acceleration, over both directions of every horizontal channel of some records."""

    def __init__(self, records: Iterable[Record], progress: Progress = ignore) -> None:
        rows = []
        for record in records:
            for values_gal in (sign * channel.acceleration_gal for channel in record.horizontals for sign in (1, -1)):
                progress(0.0)
                peak_gal = values_gal.max()
                rows.append(
                    [
                        slide_cm(values_gal, record.time_step_s, each) if each < peak_gal else 0.0
                        for each in _CRITICAL_NODES_G * GAL_PER_G
                    ]
                )
        if not rows:
            raise InputError(tr("No record has a horizontal channel."))
        self._mean_cm, self._largest_cm = np.mean(rows, axis=0), np.max(rows, axis=0)

    def mean_and_largest_cm(self, critical_g: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Below 0.002 g they stay at its values, which are already metres for any strong record."""
        mean_cm, largest_cm = (np.interp(critical_g, _CRITICAL_NODES_G, cm) for cm in (self._mean_cm, self._largest_cm))
        return mean_cm, largest_cm
