"""Hazard curves at a tile of sites, and the motion that they give for a return period.

A site's result depends on nothing but the study and that site, so tiles can be cut anywhere and run anywhere.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..compute.parallel import thread_count, threaded
from ..errors import Progress, ignore
from ..geometry import sphere
from ..motion.ground import Sites
from .group_rates import family_terms, site_blocks, surface_rates
from .logic_tree import Terms
from .planned_study import Study


def hazard_curves(study: Study, sites: Sites, progress: Progress = ignore) -> np.ndarray:
    """Annual rates of exceedance as (statistics, sites, periods, levels)."""
    tree, settings = study.tree, study.settings
    shape = len(study.statistics), len(sites), len(settings.periods_s), len(settings.levels_g)
    rates, frames = np.zeros((*shape[:2], shape[2] * shape[3])), sphere.frames(sites.longitude, sites.latitude)
    sure = []  # for each group, the rates of the sources that have no alternatives in the layer
    for weight, group in zip(tree.group_weights, tree.groups):
        whole = surface_rates(study, group.model, group.sources, sites, frames, progress)
        rates[0] += weight * whole[:, 0]
        if study.quantiles:
            sources = [source for source in group.sources if source not in tree.families]
            if len(sources) < len(group.sources):
                whole = surface_rates(study, group.model, sources, sites, frames, progress)
            sure.append(Terms(group.choices, whole))
    if study.quantiles:
        for block in site_blocks(study, frames, np.arange(len(sites))):
            terms = [each._replace(rates=each.rates[block]) for each in sure]
            terms += family_terms(study, sites.select(block), frames[block], progress)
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
