import numpy as np
import pytest
from scipy.stats import truncnorm

from sismo.core.compute.parallel import ArrayCache
from sismo.core.hazard.exceedance import Exceedance, Settings
from sismo.core.hazard.motion_sums import sum_exceedances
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
