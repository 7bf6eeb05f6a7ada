"""A study as the engine takes it: the logic tree, the settings, and how far each source counts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..compute.parallel import ArrayCache
from ..errors import InputError
from ..language import tr
from ..motion.model import GroundMotionModel
from ..motion.situation import Situation
from .ground_nodes import VS30_NODES_MS, GroundNodes
from .logic_tree import LogicTree
from .settings import Settings
from .sources import LITTLE_DATA, Source, hypocentres_km

_CACHE_BYTES = 600 * 2**20
_MOST_EXTRAPOLATED_MAGNITUDE = 0.5


@dataclass(frozen=True)
class Study:
    tree: LogicTree
    settings: Settings
    quantiles: tuple[float, ...] = ()
    #: Curves are computed for these velocities, and interpolated between them.
    vs30_nodes_ms: tuple[float, ...] = VS30_NODES_MS
    #: How far a source counts under a model, within the settings' maximum. Empty if that serves every source.
    reaches_km: Mapping[tuple[GroundMotionModel, Source], float] = field(default_factory=dict)
    #: Zones that add no hazard because they have no rate.
    unrated: tuple[Source, ...] = ()
    cache: ArrayCache = field(default_factory=lambda: ArrayCache(_CACHE_BYTES), init=False, compare=False)

    def __post_init__(self) -> None:
        for model in self.tree.models:
            if model.unit != self.settings.unit:
                raise InputError(
                    tr("Hazard is computed in g, and {model} gives {unit}. For PGV, set MEASURE.").format(
                        model=model, unit=model.unit
                    )
                )
            for period_s in self.settings.periods_s:
                try:
                    model.check_period(period_s)
                except InputError as error:  # a model does not know where its caller's periods come from
                    raise InputError(f"{error} {tr('The periods are set in PERIODS.')}") from None

    @property
    def statistics(self) -> list[str]:
        return statistic_names(self.quantiles)

    @property
    def ground_nodes(self) -> GroundNodes:
        return GroundNodes(self.vs30_nodes_ms)

    @cached_property
    def with_little_data(self) -> Study | None:
        """The mean hazard, at the first period, of only the sources that rest on few earthquakes."""
        groups = tuple(
            replace(group, sources=sources)
            for group in self.tree.groups
            if (sources := tuple(source for source in group.sources if source.support in LITTLE_DATA))
        )
        settings = self.settings.for_periods(slice(1))
        return (
            replace(self, tree=replace(self.tree, groups=groups), settings=settings, quantiles=()) if groups else None
        )

    def reaching(self, reach_km: Callable[[GroundMotionModel, Source], float]) -> Study:
        """The same study, with a reach for each source."""
        reaches_km = {
            (group.model, source): reach_km(group.model, source)
            for group in self.tree.groups
            for source in group.sources
        }
        settings = replace(self.settings, maximum_distance_km=max(reaches_km.values()))
        return replace(self, settings=settings, reaches_km=reaches_km)

    def reach_km(self, model: GroundMotionModel, source: Source) -> float:
        own_km = source.limits.most_km or np.inf
        return min(self.reaches_km.get((model, source), np.inf), self.settings.maximum_distance_km, own_km)

    def sites_per_tile(self) -> int:
        """As many as keep a tile's curves under about 50 MB."""
        columns = len(self.settings.periods_s) * len(self.settings.levels_g)
        kept = len(self.tree.groups) if self.quantiles else 1
        return max(1, 6_000_000 // (columns * (3 + len(self.quantiles) + kept)))

    def cautions(self, vs30_range_ms: tuple[float, float]) -> Iterator[str]:
        for group in self.tree.groups:
            for source in group.sources:
                distance_km = np.array([group.model.distance_range_km[0], self.reach_km(group.model, source)])
                if self.reaches_km and group.model.earthquake_kinds:
                    # A published model is judged by the hazard beyond its range; a fitted law may do anything there.
                    distance_km = np.minimum(distance_km, group.model.distance_range_km[1])
                # Other depths have a warning of their own, which names the sources.
                depth_km = min(max(hypocentres_km(source))[0], group.model.depth_range_km[1])
                for magnitude in _magnitudes_to_judge(group.model, source):
                    for plane in source.planes:
                        yield from group.model.cautions(
                            Situation(magnitude, distance_km, np.array(vs30_range_ms), plane.rake_deg, depth_km)
                        )


def _magnitudes_to_judge(model: GroundMotionModel, source: Source) -> tuple[float, float]:
    """A published model is judged by the hazard outside its range, unless the source goes far above it."""
    low, high = source.magnitudes.limits
    if not model.earthquake_kinds or high > model.magnitude_range[1] + _MOST_EXTRAPOLATED_MAGNITUDE:
        return low, high
    return model.magnitude_range


def statistic_names(quantiles: tuple[float, ...]) -> list[str]:
    return ["mean", *(f"quantile_{quantile:g}" for quantile in quantiles)]
