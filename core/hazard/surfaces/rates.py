"""The exceedance rates of a fault on a mesh: ``λ(y) = Σ rate · P(Y > y)`` over its ruptures within reach."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...errors import Progress
from ..exceedance import Demand, Exceedance
from ..motion_sums import sum_exceedances
from ..sources import Surface
from .ruptures import Batch, Distances, forecast, geometry, surface_ruptures

__all__ = ["surface_rates", "surface_ruptures"]


def surface_rates(
    source: Surface, demands: Sequence[Demand], frames: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """One (rows, columns) array of annual rates for each demand."""
    results = []
    for exceedance, rows in demands:
        patches, batches = forecast(source, exceedance.settings)
        rates = np.zeros((len(rows), exceedance.columns))
        step = max(2_000_000 // len(patches.depth_km), 1)
        for start in range(0, len(rows), step):
            progress(0.0)
            distances = Distances(patches, frames[rows[start : start + step]])
            for batch in batches:
                rates[start : start + step] += _direct(exceedance, distances, batch)
        results.append(rates)
    return results


def _direct(exceedance: Exceedance, distances: Distances, batch: Batch) -> np.ndarray | float:
    settings, model = exceedance.settings, exceedance.model
    sites, own = np.nonzero(
        settings.limit_km(batch.magnitude) >= distances[f"{settings.limit_measure}_km"][batch.windows].T
    )
    if not sites.size:
        return 0.0
    windows = batch.windows[own]
    situation = exceedance.situation(
        batch.magnitude,
        distances[f"{model.distance_for(batch.magnitude)}_km"][windows, sites],
        batch.rake_deg,
        distances.patches.depth_km[windows],
        **geometry(model, distances, windows, sites),
    )
    starts = np.searchsorted(sites, np.arange(len(distances.frames) + 1))
    return sum_exceedances(exceedance, situation, np.full(len(sites), batch.rate), starts)
