"""The exceedance rates of a `PointSet`."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...errors import Progress
from ..exceedance import Demand
from ..sources import PointSet
from .direct import direct_rates, point_ruptures
from .rows import point_reach_km

__all__ = ["point_rates", "point_reach_km", "point_ruptures"]


def point_rates(
    source: PointSet, demands: Sequence[Demand], frames: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """One (rows, columns) array of annual rates for each demand."""
    progress(0.0)
    return [direct_rates(source, exceedance, frames[rows]) for exceedance, rows in demands]
