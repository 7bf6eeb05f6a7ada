"""Finite ruptures, against a plain sum over rectangles and against the shape of the hazard curve."""

import numpy as np
import pytest
from pytest import approx

from sismo.core.hazard.conditional_spectrum import conditional_spectrum
from sismo.core.hazard.curves import hazard_curves
from sismo.core.motion.registry import find_model
from sismo.core.motion.situation import Situation
from sismo.tests.core.hazard.peer import sites, study
from sismo.tests.core.hazard.test_rupture_geometry import FAULT, MAGNITUDES, PLACES_KM, ZONE, place, rectangles
from sismo.tests.core.hazard.test_surfaces import FAULTS

CORRELATION = 0.4745241  # between 0.1 and 0.5 s, from Baker and Jayaram's program


def plain_terms(source, model, level_g):
    """The weight, and the conditional mean and variance at 0.1 s, of each rectangle."""
    for magnitude, rate in MAGNITUDES.items():
        ruptures = rectangles(source, magnitude)
        for rupture, east_km, north_km in ruptures:
            offsets_km = PLACES_KM[0, 0] - east_km, PLACES_KM[0, 1] - north_km
            km = {f"{name}_km": rupture.distance_km(name, *offsets_km) for name in ("rjb", "rrup", "rx", "ry0")}
            situation = Situation(magnitude, km["rrup_km"], 400.0, 90, rupture.hypocentre_km[2], **km, **rupture.shape)
            other, own = model.predict(0.1, situation), model.predict(0.5, situation)
            epsilon = (np.log(level_g) - own.ln_median) / own.sigma_ln
            yield (
                rate / len(ruptures) / len(epsilon) * np.exp(-(epsilon**2) / 2) / own.sigma_ln,
                other.ln_median + CORRELATION * epsilon * other.sigma_ln,
                other.sigma_ln**2 * (1 - CORRELATION**2),
            )


@pytest.mark.parametrize("source", [FAULT, ZONE], ids=["fault", "zone"])
def test_it_equals_a_plain_sum_over_rectangles(source):
    whole = study([source], "abrahamson2014", (400.0,), (0.1, 0.5))
    found = conditional_spectrum(whole, sites(place(PLACES_KM[:1]), 400.0), 0.5, 0.6)
    weights, means, variances = np.hstack(list(plain_terms(source, find_model("abrahamson2014"), 0.6)))
    mean = np.average(means, weights=weights)
    assert found.sa_g[0] == approx(np.exp(mean), rel=0.005)
    assert found.sigma_ln[0] == approx(np.average(variances + (means - mean) ** 2, weights=weights) ** 0.5, rel=0.005)


def test_a_surfaces_mean_epsilon_is_the_bend_of_its_hazard_curve():
    """With one sigma for every rupture, the mean epsilon of occurrence is -sigma λ''/λ', in ln level."""
    step, site = 0.2, sites([(179.8, -40.95)])
    whole = study([FAULTS["simple"]], "akkar2014", periods=(0.1, 0.5), levels=0.5 * np.exp([-step, 0, step]))
    low, middle, high = hazard_curves(whole, site)[0, 0, 1]
    sigma_ln = find_model("akkar2014").predict(0.5, Situation(6.0, np.array([10.0]), 760.0)).sigma_ln.item()
    expected = -sigma_ln * (low - 2 * middle + high) / step**2 / ((high - low) / (2 * step))
    assert conditional_spectrum(whole, site, 0.5, 0.5).mean_epsilon == approx(expected, abs=0.02)
