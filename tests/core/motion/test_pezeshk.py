"""Pezeshk et al. (2011) against OpenQuake 3.26.2."""

import numpy as np
import pytest

from sismo.core.motion.registry import find_model
from sismo.core.motion.situation import Situation


@pytest.mark.parametrize(
    "name, period_s, magnitude, distance_km, ln_median, sigma_ln",
    [
        ("PezeshkEtAl2011", 0, 5.2, 5, -0.232593, 0.619613),
        ("PezeshkEtAl2011", 1, 6.5, 100, -4.351222, 0.651644),
        ("PezeshkEtAl2011NEHRPBC", 0, 7, 30, -1.902836, 0.532665),
        ("PezeshkEtAl2011NEHRPBC", 1, 7.8, 400, -3.640503, 0.625325),
    ],
)
def test_medians_and_sigmas(name, period_s, magnitude, distance_km, ln_median, sigma_ln):
    motion = find_model(name).predict(period_s, Situation(magnitude, np.array([float(distance_km)])))
    assert (motion.ln_median[0], motion.sigma_ln[0]) == pytest.approx((ln_median, sigma_ln), abs=2e-4)
