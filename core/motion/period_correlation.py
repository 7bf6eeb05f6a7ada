"""How the ln residuals of one record's spectrum correlate between periods."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

REFERENCE = (
    "Baker, J. W. and Jayaram, N. (2008). Correlation of spectral acceleration values from NGA ground motion models. "
    "Earthquake Spectra 24(1), 299–317."
)
SHORTEST_PERIOD_S, LONGEST_PERIOD_S = 0.01, 10.0
_CORNER_S = 0.109


def period_correlation(first_s: Sequence[float] | np.ndarray, second_s: Sequence[float] | np.ndarray) -> np.ndarray:
    """Baker and Jayaram (2008), as (first, second). It was fitted from 0.01 to 10 s, and PGA counts as 0.01 s.

    With s the shorter period and l the longer::

        C1 = 1 - sin(0.366 ln(l / max(s, 0.109)))
        C2 = 1 - 0.105 (1 - 1 / (1 + exp(100 l - 5))) (l - s) / (l - 0.0099)
        C4 = C1 + 0.5 (√C1 - C1) (1 + cos(π s / 0.109))

    The coefficients were checked against values from the authors' program, and not against the paper.
    """
    first, second = np.maximum(first_s, SHORTEST_PERIOD_S)[:, None], np.maximum(second_s, SHORTEST_PERIOD_S)
    short, long = np.minimum(first, second), np.maximum(first, second)
    c1 = 1 - np.sin(0.366 * np.log(long / np.maximum(short, _CORNER_S)))
    c2 = 1 - 0.105 * (1 - 1 / (1 + np.exp(100 * np.minimum(long, 1) - 5))) * (long - short) / (long - 0.0099)
    c4 = c1 + 0.5 * (np.sqrt(c1) - c1) * (1 + np.cos(np.pi * short / _CORNER_S))
    return np.select([long <= _CORNER_S, short > _CORNER_S, long < 0.2], [c2, c1, np.minimum(c2, c4)], c4)
