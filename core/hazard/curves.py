"""Hazard curves at a tile of sites, and the motion that they give for a return period.

A site's result depends on nothing but the study and that site, so tiles can be cut anywhere and run anywhere.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..compute.parallel import thread_count, threaded
from ..errors import Progress, ignore
from ..geometry import sphere
from ..motion.ground import Sites
from .group_rates import family_terms, rates_by_model, site_blocks
from .logic_tree import LogicTree, Terms
from .planned_study import Study
from .sources import Source

_MODELS_AT_ONCE = 5  # to bound the memory


def hazard_curves(study: Study, sites: Sites, progress: Progress = ignore) -> np.ndarray:
    """Annual rates of exceedance as (statistics, sites, periods, levels)."""
    tree, settings = study.tree, study.settings
    shape = len(study.statistics), len(sites), len(settings.periods_s), len(settings.levels_g)
    rates, frames = np.zeros((*shape[:2], shape[2] * shape[3])), sphere.frames(sites.longitude, sites.latitude)
    trees = [tree.at_period(period_s, settings.unit) for period_s in settings.periods_s]
    weights = np.repeat([each.group_weights for each in trees], shape[3], axis=0).T  # (groups, columns)
    sure = {}  # for each group, the rates of the sources that have no alternatives in the layer
    for index, whole in _group_rates(study, [group.sources for group in tree.groups], sites, progress):
        rates[0] += weights[index] * whole
        if study.quantiles:
            sure[index] = whole
    if study.quantiles:
        plain = [tuple(each for each in group.sources if each not in tree.families) for group in tree.groups]
        changed = [sources if sources != group.sources else None for sources, group in zip(plain, tree.groups)]
        sure.update(_group_rates(study, changed, sites, progress))
        for block in site_blocks(study, frames, np.arange(len(sites))):
            terms = [Terms(group.choices, sure[index][block, None]) for index, group in enumerate(tree.groups)]
            terms += family_terms(study, sites.select(block), frames[block], progress)
            rates[1:, block] = _quantiles(trees, terms, study.quantiles, progress)
    return rates.reshape(shape)


def _quantiles(
    trees: Sequence[LogicTree], terms: Sequence[Terms], quantiles: Sequence[float], progress: Progress
) -> np.ndarray:
    """Under the tree of each period."""
    if len(set(trees)) == 1:
        return trees[0].quantiles(terms, quantiles, progress)
    by_period = zip(*(np.split(each.rates, len(trees), axis=2) for each in terms))
    parts = [
        tree.quantiles([each._replace(rates=own) for each, own in zip(terms, rates)], quantiles, progress)
        for tree, rates in zip(trees, by_period)
    ]
    return np.concatenate(parts, axis=2)


def _group_rates(
    study: Study, sources_by_group: Sequence[tuple[Source, ...] | None], sites: Sites, progress: Progress
) -> Iterator[tuple[int, np.ndarray]]:
    """Each group's number and (sites, columns) rates. Groups with the same sources share their geometry."""
    sharing = defaultdict(list)
    for index, sources in enumerate(sources_by_group):
        if sources is not None:
            sharing[sources].append(index)
    for sources, indices in sharing.items():
        for start in range(0, len(indices), _MODELS_AT_ONCE):
            batch = indices[start : start + _MODELS_AT_ONCE]
            models = [study.tree.groups[index].model for index in batch]
            rates = rates_by_model(
                sources, models, study.settings, sites, study.cache, progress, study.ground_nodes, study.reach_km
            )
            yield from zip(batch, rates)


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
