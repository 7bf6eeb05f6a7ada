"""The exceedance rates of sources under several models, on each site's own ground."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..compute.parallel import ArrayCache
from ..errors import Progress, ignore
from ..geometry import sphere
from ..motion.ground import Sites
from ..motion.model import GroundMotionModel
from .amplified_rates import at_surface, rock_levels_g
from .exceedance import Demand, Exceedance
from .family_rates import family_rates
from .ground_nodes import GroundNodes, GroundShare, ground_shares
from .logic_tree import Group, Terms
from .planned_study import Study
from .settings import Settings
from .source_branches import Family
from .source_limits import limit_settings
from .source_rates import source_rates, within_reach
from .sources import Source

_VALUES_AT_ONCE = 10_000_000


def rates_by_model(
    sources: Sequence[Source],
    models: Sequence[GroundMotionModel],
    settings: Settings,
    sites: Sites,
    cache: ArrayCache,
    progress: Progress = ignore,
    nodes: GroundNodes | None = None,
    reach_km: Callable[[GroundMotionModel, Source], float] | None = None,
) -> np.ndarray:
    """The sum of the sources' rates, as (models, sites, columns). A source's geometry is done once for all the models.

    Where `sites` is one tile of many, give the `nodes` of them all, or tiles may differ by the interpolation's error.
    `reach_km` is a maximum distance for each model and source, in place of the settings'.
    """
    frames, rock = sphere.frames(sites.longitude, sites.latitude), _on_rock(settings, sites)
    nodes = nodes or GroundNodes.for_sites(sites)
    grounds = [list(ground_shares(model, sites, nodes.serving(model, settings, cache))) for model in models]
    totals = [[np.zeros((len(ground.rows), rock.ln_levels.size)) for ground in each] for each in grounds]
    for source in sources:
        by_reach: dict[float, list[tuple[GroundMotionModel, GroundShare, np.ndarray]]] = defaultdict(list)
        for model, each, sums in zip(models, grounds, totals):
            limit_km = reach_km(model, source) if reach_km else settings.maximum_distance_km
            by_reach[limit_km] += [(model, ground, total) for ground, total in zip(each, sums)]
        for limit_km, wanted in by_reach.items():
            _add_source(
                source,
                wanted,
                replace(rock, maximum_distance_km=limit_km, **limit_settings(source)),
                frames,
                cache,
                progress,
            )
    rates = np.empty((len(models), len(sites), settings.ln_levels.size))
    for index, (each, sums) in enumerate(zip(grounds, totals)):
        rates[index] = _at_sites(each, sums, settings, sites)
    return rates


def _add_source(
    source: Source,
    wanted: Sequence[tuple[GroundMotionModel, GroundShare, np.ndarray]],
    settings: Settings,
    frames: np.ndarray,
    cache: ArrayCache,
    progress: Progress,
) -> None:
    """Add to the total of each model and ground."""
    if source.magnitudes.rate <= 0 or not (near := within_reach(source, settings, frames)).any():
        return
    place_among_near, demands, targets = near.cumsum() - 1, [], []
    velocities_ms: dict[object, tuple[float, ...]] = defaultdict(tuple)
    for model, ground, _ in wanted:
        velocities_ms[model, ground.detail] += (ground.vs30_ms,)
    for model, ground, total in wanted:
        if (kept := near[ground.rows]).any():
            others_ms = velocities_ms[model, ground.detail]
            exceedance = Exceedance(model, ground.vs30_ms, settings, cache, ground.detail, others_ms)
            demands.append(Demand(exceedance, place_among_near[ground.rows[kept]]))
            targets.append((total, slice(None) if kept.all() else kept))
    for (total, rows), rates in zip(targets, source_rates(source, demands, frames[near], progress)):
        total[rows] += rates


def site_blocks(study: Study, frames: np.ndarray, rows: np.ndarray) -> Iterator[np.ndarray]:
    """The `rows` in blocks of neighbours, each small enough to hold the rates of every alternative in its reach."""
    members = sum(len(family.members) for _, family, _ in _families_near(study, frames[rows]))
    if len(rows) < 2 or len(rows) * members * study.settings.ln_levels.size <= _VALUES_AT_ONCE:
        yield rows
        return
    places = frames[rows, 2]
    for half in np.array_split(rows[places[:, np.ptp(places, axis=0).argmax()].argsort()], 2):
        yield from site_blocks(study, frames, half)


def family_terms(study: Study, sites: Sites, frames: np.ndarray, progress: Progress) -> Iterator[Terms]:
    rock = _on_rock(study.settings, sites)
    for group, family, number in _families_near(study, frames):
        settings = replace(
            rock, maximum_distance_km=study.reach_km(group.model, family.mean), **limit_settings(family.mean)
        )
        near = within_reach(family.mean, settings, frames)
        grounds = list(ground_shares(group.model, sites, study.ground_nodes.serving(group.model, rock, study.cache)))
        totals = [np.zeros((len(ground.rows), len(family.members), rock.ln_levels.size)) for ground in grounds]
        for ground, total in zip(grounds, totals):
            if (kept := near[ground.rows]).any():
                exceedance = Exceedance(group.model, ground.vs30_ms, settings, study.cache, ground.detail)
                total[kept] = family_rates(family, exceedance, frames[ground.rows[kept]], progress)
        rates = _at_sites(grounds, totals, study.settings, sites).astype(np.float32)
        yield Terms(group.choices, rates, (number, family.picks))


def _families_near(study: Study, frames: np.ndarray) -> Iterator[tuple[Group, Family, int]]:
    for group in study.tree.groups:
        for source in group.sources:
            if source in study.tree.families and source.magnitudes.rate > 0:
                settings = replace(study.settings, maximum_distance_km=study.reach_km(group.model, source))
                if within_reach(source, settings, frames).any():
                    yield group, *study.tree.families[source]


def _on_rock(settings: Settings, sites: Sites) -> Settings:
    if sites.amplification is None:
        return settings
    return replace(settings, levels_g=rock_levels_g(settings.levels_g), levels_by_period=())


def _at_sites(
    grounds: Sequence[GroundShare], totals: Sequence[np.ndarray], settings: Settings, sites: Sites
) -> np.ndarray:
    """(sites, …, columns) from the (rows, …, columns) rates on each ground: interpolated, then amplified."""
    if not grounds:
        return np.zeros((0, settings.ln_levels.size))
    rates = totals[0]
    if len(grounds) > 1:
        ln_rates = np.zeros((len(sites), *rates.shape[1:]))
        with np.errstate(divide="ignore"):
            for ground, total in zip(grounds, totals):
                ln_rates[ground.rows] += (np.log(np.maximum(total, 0)).T * ground.shares).T
        rates = np.exp(ln_rates)
    if sites.amplification is None:
        return rates
    on_rock = rates.reshape(len(sites), -1, len(settings.periods_s), len(rock_levels_g(settings.levels_g)))
    ln_factors, sigmas = sites.amplification[..., 0], sites.amplification[..., 1]
    amplified = [at_surface(each, settings.levels_g, ln_factors, sigmas) for each in np.moveaxis(on_rock, 1, 0)]
    return np.stack(amplified, axis=1).reshape(*rates.shape[:-1], -1)
