"""Estimating silent stations from their parents, generation by generation (Hernández Meza 2021)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import Grave, Warn, listing
from ..language import tr
from .network import Link, PairwiseModel

#: Beyond this an estimate's 90 % band reaches over 100 times its value, and says nothing.
USELESS_SIGMA_LN = 3.0


@dataclass(frozen=True)
class Estimate:
    value: float
    sigma_ln: float = 0.0
    parent: str | None = None
    generation: int = 0  # links from a measured station


def complete(model: PairwiseModel, readings: Mapping[str, float]) -> dict[str, Estimate]:
    """The readings and every station that can be reached from them, in the model's unit."""
    known = {code: Estimate(value) for code, value in readings.items()}
    while True:
        generation: dict[str, Estimate] = {}
        for link in model.links:
            if link.parent in known and link.station not in known and link.station not in generation:
                estimate = follow(link, known[link.parent], model.step_sigma_ln)
                if estimate is not None:
                    generation[link.station] = estimate
        if not generation:
            return known
        known.update(generation)


def warn_of_useless(estimates: Mapping[str, Estimate], warn: Warn) -> None:
    if codes := [code for code, estimate in estimates.items() if estimate.sigma_ln > USELESS_SIGMA_LN]:
        warn(
            Grave(
                tr(
                    "These estimates have a sigma_ln above {limit:g}, so they may be wrong by a factor of 100 or "
                    "more. Do not rely on them: {codes}."
                ).format(limit=USELESS_SIGMA_LN, codes=listing(codes, 100))
            )
        )


def follow(link: Link, parent: Estimate, step_sigma_ln: float) -> Estimate | None:
    """The estimate through one link, or None where the link gives no positive value."""
    if link.intercept is None:
        return None
    value = link.slope * parent.value + link.intercept
    if value <= 0:
        return None
    # The link's errors were measured on the earthquakes that it was fitted to, at times only four or five.
    small_sample = (link.shared_events + 1) / max(link.shared_events - 2, 1)
    error_variance = (link.abs_error_mean**2 + link.abs_error_std**2) * small_sample
    # A negative intercept magnifies the parent's relative error. A positive one does not make it any smaller.
    inherited_ln = parent.sigma_ln * max(1.0, abs(link.slope) * parent.value / value)
    variance_ln = inherited_ln**2 + step_sigma_ln**2 + math.log1p(error_variance / value**2)
    return Estimate(value, math.sqrt(variance_ln), link.parent, parent.generation + 1)
