"""From a model's horizontal component to the geometric mean of the two recorded ones.

The numbers are those of Boore and Kishida (2017) for RotD50, and of Beyer and Bommer (2006) for the others. They were
measured from OpenQuake's results, and not checked against the papers.
"""

from __future__ import annotations

import math

import numpy as np

from .factors import PGV
from .model import Motion

_ROTD50_RATIOS = {0.09: 1.009, 0.58: 1.028, 4.59: 1.042, 8.93: 1.077}
#: The scatter that a component adds, by period, and the ratio of the sigmas for PGA and for the other measures.
_SCATTER = {
    "GMRotI50": ({PGV: 0.03, 0.0: 0.02, 0.15: 0.03, 0.8: 0.04}, 1.0, 1.0),
    "random horizontal": ({0.0: 0.07, 0.15: 0.07, 0.8: 0.11}, 1.03, 1.05),
}
CONVERTIBLE = ("RotD50", *_SCATTER)


def to_geometric_mean(motion: Motion, component: str, period_s: float) -> Motion:
    """RotD50 has its median divided. The others have ``σ = √(σ² - scatter²) / ratio``."""
    if component == "RotD50":
        ratio = 1.0 if period_s == PGV else _at(_ROTD50_RATIOS, max(period_s, 0.09))
        return motion._replace(ln_median=motion.ln_median - math.log(ratio))
    scatter, at_peak, elsewhere = _SCATTER[component]
    variance = np.maximum(motion.sigma_ln**2 - _at(scatter, period_s) ** 2, 1e-6)
    return motion._replace(sigma_ln=np.sqrt(variance) / (elsewhere if period_s else at_peak))


def _at(values: dict[float, float], period_s: float) -> float:
    if period_s in values:
        return values[period_s]
    spectral = [period for period in values if period > 0]
    return float(np.interp(math.log(period_s), np.log(spectral), [values[period] for period in spectral]))
