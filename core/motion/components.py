"""From a model's horizontal component to the geometric mean of the two recorded ones."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..language import tr
from .model import GroundMotionModel, Motion


class Conversion(NamedTuple):
    ratio: float = 1.0

    def apply(self, motion: Motion) -> Motion:
        return motion._replace(ln_median=motion.ln_median - math.log(self.ratio))


def to_geometric_mean(model: GroundMotionModel, period_s: float) -> Conversion:
    if model.component == "RotD50" and not (period_s == 0 and model.unit == "cm/s"):
        ln_period = math.log(max(period_s, 0.09))
        return Conversion(float(np.interp(ln_period, np.log([0.09, 0.58, 4.59, 8.93]), [1.009, 1.028, 1.042, 1.077])))
    if model.component in ("RotD50", "GMRotI50", "random horizontal"):
        return Conversion()
    raise InputError(
        tr("{model} predicts the component “{component}”, which Sismo cannot convert to the geometric mean.").format(
            model=model.id, component=model.component_name
        )
    )
