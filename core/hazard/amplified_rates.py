"""Hazard at the surface from hazard on rock, for a lognormal amplification that does not depend on the level.

The rate of exceeding x at the surface is the mean, over the amplification A, of the rock's rate of exceeding x / A.
That equals carrying A through the integral over earthquakes.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

_LN_STEP = math.log(10) / 20


def rock_levels_g(levels_g: Sequence[float]) -> tuple[float, ...]:
    """Evenly spaced in ln, and wide enough for any likely amplification."""
    first, last = math.floor(math.log(levels_g[0] / 200) / _LN_STEP), math.ceil(math.log(levels_g[-1] * 20) / _LN_STEP)
    return tuple(np.exp(_LN_STEP * np.arange(first, last + 1)).tolist())


def at_surface(
    rock_rates: np.ndarray, levels_g: Sequence[float], ln_factors: np.ndarray, sigmas_ln: np.ndarray
) -> np.ndarray:
    """(sites, periods, rock levels) to (sites, periods, levels), with factors and sigmas by site and period."""
    ln_rates = np.log(np.maximum(rock_rates, 1e-40))
    offsets = np.log(levels_g) - math.log(rock_levels_g(levels_g)[0])
    nodes, weights = np.polynomial.hermite_e.hermegauss(13 if sigmas_ln.any() else 1)
    result = np.zeros((*ln_factors.shape, len(levels_g)))
    for node, weight in zip(nodes, weights / weights.sum()):
        places = np.clip(
            (offsets - (ln_factors + node * sigmas_ln)[..., None]) / _LN_STEP, 0, ln_rates.shape[2] - 1.000001
        )
        below = places.astype(int)
        lower, upper = (np.take_along_axis(ln_rates, below + step, axis=2) for step in (0, 1))
        result += weight * np.exp(lower + (places - below) * (upper - lower))
    return np.where(result > 1e-30, result, 0)
