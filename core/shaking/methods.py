"""Choosing an interpolation method, and saying what a reader of its map must know."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore, listing
from ..files.numerals import short
from ..language import tr
from .conditioning import ConditionedSurface, Covariate, Trend
from .idw import InverseDistance
from .kriged_surface import KrigedSurface
from .observations import LogScale, Observations
from .site_classes import class_names
from .surface import Surface
from .universal import VARIOGRAMS, UniversalKriging

METHODS = ("kriging", "idw", "universal")
#: With fewer the scores are rough, which the verdict says. With under half as many they say next to nothing.
FEW_STATIONS = 10


@dataclass(frozen=True)
class Method:
    name: str = METHODS[0]
    power: float = 2.0
    variogram: str = VARIOGRAMS[0]


def fit_surface(
    observations: Observations,
    method: Method,
    warn: Warn = ignore,
    progress: Progress = ignore,
    trends: Sequence[Trend] = (),
    covariate: Covariate | None = None,
) -> Surface:
    scale = log_scale(observations)
    if scale.shift:
        warn(
            tr("Some values are zero, so logarithms, sigmas and scores are those of the value plus {shift}.").format(
                shift=short(scale.shift)
            )
        )
    surface: Surface
    if trends or covariate:
        if method.name != "kriging":
            raise InputError(tr("An earthquake, a network model and a site-period raster need the kriging method."))
        surface = ConditionedSurface(observations, scale, trends, covariate, progress)
    elif method.name == "kriging":
        surface = KrigedSurface.fit(observations, scale, progress)
    elif method.name == "idw":
        surface = InverseDistance(observations, scale, method.power)
    else:
        surface = UniversalKriging(observations, scale, method.variogram)
    if method.name != "kriging" and class_names(observations):
        warn(tr("Only the kriging method uses site classes; this map ignores them."))
    if method.name != "kriging" and not observations.is_measured.all():
        warn(tr("This method follows estimated stations and control points as closely as measured ones."))
    _review(surface, observations.measured, warn)
    return surface


def log_scale(observations: Observations) -> LogScale:
    """Set by the measured stations where they can, so that copies do not move the scores."""
    measured = observations.measured.value
    by_measured = LogScale.for_values(measured) if measured.any() else LogScale()
    return by_measured if by_measured.shift else LogScale.for_values(observations.value)


def _review(surface: Surface, measured: Observations, warn: Warn) -> None:
    scores = surface.leave_one_out
    if scores is None:
        warn(
            Grave(tr("With fewer than two measured stations the map cannot be scored, and its sigma is an assumption."))
        )
        return
    if len(measured) < FEW_STATIONS / 2:
        warn(
            tr("Only {count} stations are measured, so the score and the sigma are rough.").format(count=len(measured))
        )
    elif len(measured) >= FEW_STATIONS and scores.share_in_90_band < 0.75:
        warn(
            tr("Only {share:.0%} of the stations fall inside the 90 % band, so the sigma is too small.").format(
                share=scores.share_in_90_band
            )
        )
    if scores.outliers.any():
        ratios = np.exp(scores.residual_ln[scores.outliers])
        codes = listing(f"{code} × {short(ratio, 2)}" for code, ratio in zip(measured.code[scores.outliers], ratios))
        warn(_outlier_warning(scores.set_aside is not None).format(codes=codes))


def _outlier_warning(set_aside: bool) -> str:
    if set_aside:
        return tr(
            "Outliers, as multiples of what the other stations suggest: {codes}. Each keeps its value at its own "
            "place, and does not shape the map around it. If one is faulty, remove its row."
        )
    return tr(
        "Outliers, as multiples of what the other stations suggest: {codes}. They are kept in the map. "
        "If one is faulty, remove its row or give it a large “sigma_ln”."
    )
