"""A model's error on unseen earthquakes, beside its baselines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.files.units import quantity_of
from ...core.language import tr
from ..verdict import Trust


def draw_scores(axes: Any, scores: Mapping[str, float]) -> None:
    """The first is the model's, and the others its baselines."""
    axes.barh(list(scores), list(scores.values()), 0.6, color=["#d63b2b"] + ["#9aa3af"] * len(scores))
    for place, value in enumerate(scores.values()):
        axes.annotate(f"{value:.2f}", (value, place), (4, 0), textcoords="offset points", va="center")
    axes.invert_yaxis()
    axes.margins(x=0.15)
    axes.set(xlabel=tr("RMS ln error on unseen earthquakes"))


def fields_name(names: Sequence[str]) -> str:
    if len(names) == 1:
        return quantity_of(names[0]).label
    return ", ".join(names) if len(names) <= 3 else f"{names[0]} … {names[-1]}"


def unseen_error(rmse_ln: float) -> str:
    return tr("On earthquakes that it has not seen, the model is typically off by a factor of {factor:.2f}.").format(
        factor=np.exp(rmse_ln)
    )


def trust_of(earthquakes: int) -> Trust:
    """Our own limits: a score from fewer earthquakes than there are folds says little."""
    return Trust.DOUBTFUL if earthquakes < 10 else Trust.ROUGH if earthquakes < 30 else Trust.SOUND
