"""The exceedance rates of a `PointSet`.

Points that are alike share a table (`kernels`), and the others are gathered from afar (`cells`). Both are measured
against the sum over every rupture (`direct`).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...errors import Progress
from ..exceedance import Demand
from ..sources import PointSet
from .alike_rates import add_alike_rates
from .gathered_rates import add_gathered_rates
from .plan import plan_of


def point_rates(
    source: PointSet, demands: Sequence[Demand], frames: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """One (rows, columns) array of annual rates for each demand."""
    totals = [np.zeros((len(rows), exceedance.columns)) for exceedance, rows in demands]
    settings, sites = demands[0].exceedance.settings, np.ascontiguousarray(frames[:, 2])
    plan = plan_of(source, settings)
    for kernel in plan.kernels(settings):
        add_alike_rates(kernel, demands, sites, totals, progress)
    for cells in plan.trees:
        add_gathered_rates(cells, demands, sites, totals, progress)
    return totals
