"""The earthquake loading of a section: its seismic coefficient, and how far its critical mass slides."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Progress, Warn
from ..files.units import GAL_PER_G
from ..language import tr
from ..records.batch import Batch
from .loading import Shaking
from .sliding import JIBSON_RANGE_G, JIBSON_SIGMA_LN, displacement_from_pga_cm, slide_cm

_HIGHEST_PGA_G, _HIGHEST_COEFFICIENT = 5, 1


class Slide(NamedTuple):
    """One horizontal channel's displacement, with its positive and then its negative side driving the mass."""

    record: str
    channel: str
    pga_g: float
    positive_cm: float
    negative_cm: float


@dataclass(frozen=True)
class Displacement:
    """The mean and the largest of the `slides` or, with none, Jibson's median and 84th percentile."""

    central_cm: float
    upper_cm: float
    slides: tuple[Slide, ...] = ()


class _Motion(NamedTuple):
    record: str
    channel: str
    acceleration_gal: np.ndarray
    time_step_s: float

    @property
    def pga_g(self) -> float:
        return float(np.abs(self.acceleration_gal).max()) / GAL_PER_G

    def slide(self, critical_g: float) -> Slide:
        both = (slide_cm(sign * self.acceleration_gal, self.time_step_s, critical_g * GAL_PER_G) for sign in (1, -1))
        return Slide(self.record, self.channel, self.pga_g, *both)


class SectionShaking:
    """Making it reads the records. As in a slope map, the PGA is the given one, else the mean of theirs."""

    def __init__(self, shaking: Shaking, warn: Warn, progress: Progress) -> None:
        self._warn, self._pga_g = warn, shaking.pga_g
        self._motions = [] if shaking.records is None else _read_motions(Batch(shaking.records, warn, progress))
        if self._pga_g is None and self._motions:
            self._pga_g = float(np.mean([motion.pga_g for motion in self._motions]))
        if (self._pga_g or 0) > _HIGHEST_PGA_G:
            raise InputError(
                tr("The PGA is {value:g} g, above any that was recorded. Check its unit.").format(value=self._pga_g)
            )
        self.coefficient = shaking.seismic_coefficient
        if self.coefficient is None and self._pga_g is not None:
            self.coefficient = shaking.pga_fraction * self._pga_g
        if (self.coefficient or 0) > _HIGHEST_COEFFICIENT:
            raise InputError(
                tr("The seismic coefficient is {value:g}. Give SEISMIC_COEFFICIENT in g, from 0 to 1.").format(
                    value=self.coefficient
                )
            )

    def displacement(self, critical_g: float) -> Displacement | None:
        """None with no shaking, and for a mass that slides at rest, which would never stop."""
        if self._pga_g is None or not critical_g > 0:
            return None
        if self._motions:
            slides = tuple(motion.slide(critical_g) for motion in self._motions)
            both_cm = np.array([(slide.positive_cm, slide.negative_cm) for slide in slides])
            return Displacement(float(both_cm.mean()), float(both_cm.max()), slides)
        median_cm = float(displacement_from_pga_cm(np.array(critical_g), np.array(self._pga_g)))
        if median_cm > 0 and not JIBSON_RANGE_G[0] <= critical_g <= JIBSON_RANGE_G[1]:
            self._warn(
                tr(
                    "The critical acceleration is outside the regression's 0.05–0.40 g. Give RECORDS for the "
                    "displacement."
                )
            )
        return Displacement(median_cm, median_cm * math.exp(JIBSON_SIGMA_LN))


def _read_motions(batch: Batch) -> list[_Motion]:
    motions = [
        _Motion(record.id, channel.orientation, channel.acceleration_gal, record.time_step_s)
        for record in batch.records(distinct=True)
        for channel in record.horizontals
    ]
    if not motions:
        raise InputError(tr("No record has a horizontal channel."))
    return motions
