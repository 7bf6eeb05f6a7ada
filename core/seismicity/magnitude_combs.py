"""The comb in a histogram of magnitudes that were rounded to tenths, converted, and rounded again.

A slope under 1 puts two of the old values into some of the new, and a slope over 1 leaves some of the new empty.
"""

from __future__ import annotations

import numpy as np

from ..errors import Warn, listing
from ..language import tr
from .catalogue import Catalogue

_STEEPEST_FALL = 1.6  # from one tenth to the next, at b = 2; from a doubled tenth it is 2.8 at b = 1
_SIGMAS = 2.5


def check_combs(events: Catalogue, warn: Warn) -> None:
    in_tenths = np.isclose(events.magnitude_step, 0.1)
    scales = sorted(set(events.magnitude_type[in_tenths]))
    for scale in scales:
        teeth = _teeth(events.magnitude[in_tenths & (events.magnitude_type == scale)])
        if len(teeth) > 1:  # one alone may be an agency's default magnitude
            warn(
                tr(
                    "Some magnitudes are far commoner or rarer than their neighbours: {values}. If they were converted "
                    "and then rounded, rates can err by about a tenth. Import the original magnitudes and convert "
                    "them in “Import catalogue”."
                ).format(values=listing(f"{scale} {value:.1f}".strip() for value in teeth))
            )


def _teeth(magnitude: np.ndarray) -> np.ndarray:
    """The tenths that are doubled or empty. The edge at a threshold of completeness is neither: it has one side."""
    tenth = np.floor(10 * magnitude + 0.5 + 1e-6).astype(int)
    counts = np.bincount(tenth - tenth.min())
    below, here, above = counts[:-2], counts[1:-1], counts[2:]
    doubled = (here > below) & _exceeds(here, above, _STEEPEST_FALL)
    empty = _exceeds(below, here, 2) & _exceeds(above, here, 2)
    return np.asarray((np.flatnonzero(doubled | empty) + 1 + tenth.min()) / 10)


def _exceeds(one: np.ndarray, other: np.ndarray, ratio: float) -> np.ndarray:
    """Whether one Poisson count is beyond chance more than `ratio` times the other, by the binomial's normal limit."""
    return np.asarray(one - ratio * other > _SIGMAS * np.sqrt(ratio * (one + other)))
