"""Hazard curves at a tile of sites, and the motion that they give for a return period.

A site's result depends on nothing but the study and that site, so tiles can be cut anywhere and run anywhere.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..compute.parallel import ArrayCache, thread_count, threaded
from ..errors import InputError, Progress, ignore
from ..geometry import sphere
from ..language import tr
from ..motion.ground import Sites
from ..motion.model import GroundMotionModel, Situation
from .exceedance import Exceedance, Settings
from .family_rates import family_rates, source_rates
from .logic_tree import Group, LogicTree, Term
from .source_branches import Family
from .sources import LITTLE_DATA, Source, Zone
from .suitability import hypocentres_km
from .surface import at_surface, rock_levels_g
from .zone_rates import zone_reach_km

_CACHE_BYTES = 600 * 2**20
_MOST_EXACT_VS30 = 12
_VALUES_AT_ONCE = 12_000_000
# Steps of about 12 %, and the velocities at which models have a corner. They span `VS30_LIMITS_MS`.
_VS30_NODES_MS = (
    50,
    65,
    80,
    100,
    115,
    130,
    150,
    170,
    190,
    210,
    225,
    250,
    275,
    300,
    330,
    360,
    400,
    450,
    500,
    560,
    620,
    690,
    750,
    760,
    865,
    1000,
    1150,
    1300,
    1500,
    2000,
    2700,
    3600,
)


@dataclass(frozen=True)
class Study:
    tree: LogicTree
    settings: Settings
    quantiles: tuple[float, ...] = ()
    #: Curves are computed for these velocities, and interpolated between them.
    vs30_nodes_ms: tuple[float, ...] = _VS30_NODES_MS
    #: How far a source counts under a model, within the settings' maximum. Empty if that serves every source.
    reaches_km: Mapping[tuple[GroundMotionModel, Source], float] = field(default_factory=dict)
    #: Zones that add no hazard because they have no rate.
    unrated: tuple[Source, ...] = ()
    cache: ArrayCache = field(default_factory=lambda: ArrayCache(_CACHE_BYTES), init=False, compare=False)

    def __post_init__(self) -> None:
        for model in self.tree.models:
            if model.unit != "g":
                raise InputError(
                    tr("Hazard is computed in g, and {model} gives {unit}.").format(model=model, unit=model.unit)
                )
            for period_s in self.settings.periods_s:
                model.check_period(period_s)

    @property
    def statistics(self) -> list[str]:
        return ["mean", *(f"quantile_{quantile:g}" for quantile in self.quantiles)]

    @cached_property
    def with_little_data(self) -> Study | None:
        """The mean hazard, at the first period, of only the sources that rest on few earthquakes."""
        groups = tuple(
            replace(group, sources=sources)
            for group in self.tree.groups
            if (sources := tuple(source for source in group.sources if source.support in LITTLE_DATA))
        )
        settings = replace(self.settings, periods_s=self.settings.periods_s[:1])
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
        return min(self.reaches_km.get((model, source), np.inf), self.settings.maximum_distance_km)

    def sites_per_tile(self) -> int:
        """As many as keep a tile's curves under about 50 MB."""
        columns = len(self.settings.periods_s) * len(self.settings.levels_g)
        return max(1, 6_000_000 // (columns * (4 + len(self.quantiles))))

    def cautions(self, vs30_range_ms: tuple[float, float]) -> Iterator[str]:
        for group in self.tree.groups:
            for source in group.sources:
                distance_km = np.array([group.model.distance_range_km[0], self.reach_km(group.model, source)])
                if self.reaches_km and group.model.earthquake_kinds:
                    # A published model is judged by the hazard beyond its range; a fitted law may do anything there.
                    distance_km = np.minimum(distance_km, group.model.distance_range_km[1])
                # Other depths have a warning of their own, which names the sources.
                depth_km = min(max(hypocentres_km(source))[0], group.model.depth_range_km[1])
                for magnitude in source.magnitudes.limits:
                    for plane in source.planes:
                        yield from group.model.cautions(
                            Situation(magnitude, distance_km, np.array(vs30_range_ms), plane.rake_deg, depth_km)
                        )


def vs30_nodes_for(vs30_ms: np.ndarray) -> tuple[float, ...]:
    """A few distinct velocities are computed exactly."""
    distinct = np.unique(vs30_ms)
    return tuple(map(float, distinct)) if len(distinct) <= _MOST_EXACT_VS30 else _VS30_NODES_MS


def hazard_curves(study: Study, sites: Sites, progress: Progress = ignore) -> np.ndarray:
    """Annual rates of exceedance as (statistics, sites, periods, levels)."""
    tree, settings = study.tree, study.settings
    shape = len(study.statistics), len(sites), len(settings.periods_s), len(settings.levels_g)
    rates = np.zeros((*shape[:2], shape[2] * shape[3]))
    size = max(1, _VALUES_AT_ONCE // (rates.shape[2] * _term_count(study, sites)) if study.quantiles else len(sites))
    for block in (slice(start, start + size) for start in range(0, len(sites), size)):
        some = sites.select(block)
        frames, terms = sphere.frames(some.longitude, some.latitude), []
        for weight, group in zip(tree.group_weights, tree.groups):
            whole = _surface_rates(study, group.model, group.sources, some, frames, progress)
            rates[0, block] += weight * whole[:, 0]
            if study.quantiles:
                terms += _terms(study, group, whole, some, frames, progress)
        if terms:
            rates[1:, block] = tree.quantiles(terms, study.quantiles, progress)
    return rates.reshape(shape)


def threaded_curves(study: Study, sites: Sites, progress: Progress = ignore) -> np.ndarray:
    """`hazard_curves` on every core."""
    size = min(study.sites_per_tile(), max(200, -(-len(sites) // thread_count())))
    tiles = [sites.select(slice(start, start + size)) for start in range(0, len(sites), size)]
    parts = []
    for part in threaded(lambda tile: hazard_curves(study, tile, progress), tiles):
        parts.append(part)
        progress(len(parts) / len(tiles))
    return np.concatenate(parts, axis=1)


def motion_at(levels_g: Sequence[float], rates: np.ndarray, return_period_yr: float) -> np.ndarray:
    """The level of each curve along the last axis, interpolated in logarithms.

    It is zero for a curve that is zero throughout, and NaN where the curve does not span the return period.
    """
    target, ln_levels = 1 / return_period_yr, np.log(levels_g)
    if len(levels_g) < 2:
        return np.where(rates[..., 0] == 0, 0.0, np.nan)
    above = np.clip((rates >= target).sum(axis=-1) - 1, 0, len(levels_g) - 2)
    upper, lower = (np.take_along_axis(rates, (above + step)[..., None], axis=-1)[..., 0] for step in (0, 1))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # A truncated curve ends at zero, which has no logarithm.
        share = np.where(lower > 0, np.log(upper / target) / np.log(upper / lower), 1 - target / upper)
        levels = np.exp(ln_levels[above] + share * np.diff(ln_levels)[above])
    return np.where(rates[..., 0] == 0, 0.0, np.where((upper >= target) & (lower <= target), levels, np.nan))


def within_reach(source: Source, settings: Settings, frames: np.ndarray) -> np.ndarray:
    reach_km = settings.maximum_distance_km + source.widest_km(source.planes[0])
    if isinstance(source, Zone):
        reach_km = zone_reach_km(source, settings)
    middle, radius_km = source.circle
    return frames[:, 2] @ middle >= np.cos(min((radius_km + reach_km) / sphere.RADIUS_KM, np.pi))


def _families_near(study: Study, group: Group, frames: np.ndarray) -> Iterator[tuple[Family, int]]:
    for source in group.sources:
        if source in study.tree.families and source.magnitudes.rate > 0:
            settings = replace(study.settings, maximum_distance_km=study.reach_km(group.model, source))
            if within_reach(source, settings, frames).any():
                yield study.tree.families[source]


def _term_count(study: Study, sites: Sites) -> int:
    frames, groups = sphere.frames(sites.longitude, sites.latitude), study.tree.groups
    return len(groups) + sum(len(each.members) for group in groups for each, _ in _families_near(study, group, frames))


def _terms(
    study: Study, group: Group, whole: np.ndarray, sites: Sites, frames: np.ndarray, progress: Progress
) -> Iterator[Term]:
    """A group's `whole` rates, taken apart into those of its sure sources and of each alternative in the layer."""
    sure = [source for source in group.sources if source not in study.tree.families]
    if len(sure) < len(group.sources):
        whole = _surface_rates(study, group.model, sure, sites, frames, progress)
    yield Term(group.choices, whole[:, 0])
    for family, number in _families_near(study, group, frames):
        rates = _surface_rates(study, group.model, family, sites, frames, progress).astype(np.float32)
        for member, pick in enumerate(family.picks):
            yield Term((*group.choices, (number, pick)), rates[:, member])


def _surface_rates(
    study: Study,
    model: GroundMotionModel,
    sources: Sequence[Source] | Family,
    sites: Sites,
    frames: np.ndarray,
    progress: Progress,
) -> np.ndarray:
    """(sites, 1, columns) for the sum of some sources, and (sites, members, columns) for a family."""
    settings = study.settings
    if sites.amplification is not None:
        settings = replace(settings, levels_g=rock_levels_g(settings.levels_g))
    count = len(sources.members) if isinstance(sources, Family) else 1
    result = np.ones((len(sites), count, len(settings.periods_s) * len(settings.levels_g)))
    for node_ms, rows, shares in _vs30_shares(model, sites.vs30_ms, study.vs30_nodes_ms):
        rates = _node_rates(study, Exceedance(model, node_ms, settings, study.cache), sources, frames[rows], progress)
        result[rows] *= rates if (shares == 1).all() else rates ** shares[:, None, None]
    if sites.amplification is None:
        return result
    on_rock = np.moveaxis(result.reshape(len(sites), count, len(settings.periods_s), -1), 1, 0)
    ln_factors, sigmas = sites.amplification[..., 0], sites.amplification[..., 1]
    amplified = [at_surface(each, study.settings.levels_g, ln_factors, sigmas) for each in on_rock]
    return np.stack(amplified, axis=1).reshape(len(sites), count, -1)


def _node_rates(
    study: Study, shared: Exceedance, sources: Sequence[Source] | Family, frames: np.ndarray, progress: Progress
) -> np.ndarray:
    rates = np.zeros((len(frames), len(sources.members) if isinstance(sources, Family) else 1, shared.columns))
    for source in [sources.mean] if isinstance(sources, Family) else sources:
        exceedance = shared.varied(maximum_distance_km=study.reach_km(shared.model, source))
        near = np.flatnonzero(within_reach(source, exceedance.settings, frames))
        if near.size and source.magnitudes.rate > 0:
            if isinstance(sources, Family):
                rates[near] = family_rates(sources, exceedance, frames[near], progress)
            else:
                rates[near, 0] += source_rates(source, exceedance, frames[near], progress)
    return rates


def _vs30_shares(
    model: GroundMotionModel, vs30_ms: np.ndarray, nodes_ms: Sequence[float]
) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
    """Each velocity to compute, the sites that need it, and its share in their geometric interpolation."""
    if model.vs30_class_limits_ms is not None:
        nodes_ms = (*model.vs30_class_limits_ms, 1500.0)
        places = np.searchsorted(model.vs30_class_limits_ms, vs30_ms)
    else:
        places = np.interp(np.log(vs30_ms), np.log(nodes_ms), np.arange(len(nodes_ms)))
    for index, node_ms in enumerate(nodes_ms):
        shares = 1 - np.abs(places - index)
        if (rows := np.flatnonzero(shares > 1e-12)).size:
            yield float(node_ms), rows, shares[rows]
