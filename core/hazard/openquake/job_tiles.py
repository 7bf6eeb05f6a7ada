"""The curves of one tile of a job's sites. A cluster's workers receive only `tile_curves`, the plan and the tile."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...compute.parallel import ArrayCache, thread_count
from ...errors import Progress, ignore
from ...geometry import sphere
from ...motion.ground import Sites
from ...motion.model import GroundMotionModel
from ..ground_nodes import GroundNodes
from ..group_rates import rates_by_model
from ..settings import Settings
from ..sources import Source
from .job_statistics import TreeStatistics

_CACHE_BYTES = 500 * 2**20
_VALUES_AT_ONCE = 4_000_000
_LARGEST_TILE, _SMALLEST_SHARED_TILE = 1200, 100


@dataclass(frozen=True)
class JobPlan:
    sources: Sequence[Source]
    statistics: TreeStatistics
    settings: Mapping[str, Settings]  # by region
    #: By class of soil, which is 0 unless a model reads it, and then by region.
    models: Mapping[int, Mapping[str, Sequence[GroundMotionModel]]]
    investigation_yr: float
    nodes: GroundNodes
    #: Besides the mean, as `TreeStatistics.spread` takes them.
    wanted: Sequence[float | str | int] = ()
    cache: ArrayCache = field(default_factory=lambda: ArrayCache(_CACHE_BYTES), init=False)

    @property
    def shape(self) -> tuple[int, ...]:
        """Of a site's curves: (statistics, periods, levels)."""
        return 1 + len(self.wanted), *next(iter(self.settings.values())).ln_levels.shape


class JobTile(NamedTuple):
    sites: Sites
    soil: int


def tile_rows(plan: JobPlan, longitude: np.ndarray, latitude: np.ndarray, soils: np.ndarray) -> Iterator[np.ndarray]:
    """Blocks of neighbours on one soil, each small enough to hold the rates of every term."""
    statistics, periods, levels = plan.shape
    most = _VALUES_AT_ONCE // (periods * levels * (plan.statistics.terms + statistics))
    most = max(1, min(most, _LARGEST_TILE, max(_SMALLEST_SHARED_TILE, -(-len(soils) // thread_count()))))
    places = sphere.to_vectors(longitude, latitude)
    pending = [np.flatnonzero(soils == soil) for soil in np.unique(soils)]
    while pending:
        if len(rows := pending.pop()) <= most:
            yield np.sort(rows)
        else:
            along = places[rows, np.ptp(places[rows], axis=0).argmax()]
            pending += np.array_split(rows[along.argsort(kind="stable")], 2)


def tile_curves(plan: JobPlan, tile: JobTile, progress: Progress = ignore) -> np.ndarray:
    """Probabilities in the investigation time, as (sites, statistics, periods, levels)."""
    counts, parts = [], plan.statistics.parts
    for number, part in enumerate(parts):
        progress(number / len(parts))
        sources, models = [plan.sources[place] for place in part.sources], plan.models[tile.soil][part.region]
        settings = plan.settings[part.region]
        rates = rates_by_model(sources, models, settings, tile.sites, plan.cache, lambda _: progress(0.0), plan.nodes)
        counts.append(plan.investigation_yr * np.maximum(rates, 0).reshape(*rates.shape[:2], *plan.shape[1:]))
    curves = np.empty((len(tile.sites), *plan.shape))
    curves[:, 0] = plan.statistics.mean(counts)
    for period in range(plan.shape[1] if plan.wanted else 0):
        terms = np.concatenate([each[:, :, period] for each in counts]).reshape(plan.statistics.terms, -1).T
        blocks = 1 + len(terms) * len(plan.statistics.paths(period).weights) * 4 // _VALUES_AT_ONCE
        spread = []
        for block in np.array_split(terms, min(blocks, len(terms))):
            progress(0.0)
            spread.append(plan.statistics.spread(block, period, plan.wanted))
        curves[:, 1:, period] = np.hstack(spread).reshape(len(plan.wanted), len(curves), -1).swapaxes(0, 1)
    return curves + 0.0  # which leaves no negative zero
