import numpy as np
import pytest
from scipy.stats import truncnorm

from sismo.core.compute.parallel import ArrayCache
from sismo.core.hazard.exceedance import Exceedance
from sismo.core.hazard.motion_sums import sum_exceedances, sum_motions
from sismo.core.hazard.settings import Settings
from sismo.core.motion.registry import find_model


@pytest.mark.parametrize("terms", [5, 500])
@pytest.mark.parametrize("truncation", [None, 3.0])
def test_sums_equal_scipys_truncated_normal_term_by_term(terms, truncation):
    random, model = np.random.default_rng(1), find_model("boore2014")
    settings = Settings((0.0, 1.0), tuple(np.geomspace(0.001, 1, 12)), truncation)
    exceedance = Exceedance(model, 400.0, settings, ArrayCache(10**6))
    situation = exceedance.situation(6.5, random.uniform(0, 250, (4, terms)), 90.0, 10.0)
    rates = random.uniform(0, 1, (4, terms))
    expected = []
    for period_s in settings.periods_s:
        motion = model.predict(period_s, situation)
        epsilon = (np.log(settings.levels_g) - motion.ln_median[..., None]) / motion.sigma_ln[..., None]
        expected.append((rates[..., None] * truncnorm.sf(epsilon, -(truncation or 30), truncation or 30)).sum(axis=1))
    found = sum_exceedances(exceedance, situation, rates, np.arange(5) * terms)
    assert found == pytest.approx(np.hstack(expected), rel=0.005)


@pytest.mark.parametrize("others_sigma", [0.1, 0.6, 3.0])
def test_a_sum_does_not_depend_on_those_beside_it(others_sigma):
    random, settings = np.random.default_rng(2), Settings((0.0,), tuple(np.geomspace(0.001, 1, 12)), 3.0)
    ln_median, rates = random.uniform(-6, -1, 20_000), random.uniform(0, 1, 20_000)
    sigma_ln = np.r_[0.2, random.uniform(0.5, 0.7, 4), np.full(19_995, others_sigma)]
    alone = sum_motions(settings, [(ln_median[:5], sigma_ln[:5])], rates[:5], np.array([0, 5]))
    together = sum_motions(settings, [(ln_median, sigma_ln)], rates, np.array([0, 5, 20_000]))
    assert together[0] == pytest.approx(alone[0], rel=1e-6)
    epsilon = (settings.ln_levels - ln_median[5:, None]) / others_sigma
    assert together[1] == pytest.approx(rates[5:] @ truncnorm.sf(epsilon, -3, 3), rel=0.005)
