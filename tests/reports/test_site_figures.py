import numpy as np
import pytest
from matplotlib.figure import Figure

from sismo.reports.hazard.site_figures import draw_curve


@pytest.mark.parametrize(("statistics", "span"), [([2], {2}), ([2, 3], {2, 3}), ([2, 1, 2, 4], {1, 4})])
def test_shading_spans_the_quantiles_or_runs_from_the_mean_to_a_single_one(statistics, span):
    axes = Figure().subplots()
    draw_curve(axes, [0.1, 1], np.outer(statistics, [1.0, 1.0]), "PGA")
    assert set(axes.collections[0].get_paths()[0].vertices[:, 1]) == span
