"""The exceedance rates of the sources under one model, on each site's own ground."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..errors import Progress
from ..geometry import sphere
from ..motion.ground import Sites
from ..motion.model import GroundMotionModel
from .exceedance import Exceedance, Settings
from .family_rates import family_rates, source_rates
from .logic_tree import Group, Terms
from .planned_study import Study
from .source_branches import Family
from .sources import Source, Zone
from .surface import at_surface, rock_levels_g
from .zone_rates import zone_reach_km

_VALUES_AT_ONCE = 10_000_000


def within_reach(source: Source, settings: Settings, frames: np.ndarray) -> np.ndarray:
    reach_km = settings.maximum_distance_km + source.widest_km(source.planes[0])
    if isinstance(source, Zone):
        reach_km = zone_reach_km(source, settings)
    middle, radius_km = source.circle
    return frames[:, 2] @ middle >= np.cos(min((radius_km + reach_km) / sphere.RADIUS_KM, np.pi))


def site_blocks(study: Study, frames: np.ndarray, rows: np.ndarray) -> Iterator[np.ndarray]:
    """The `rows` in blocks of neighbours, each small enough to hold the rates of every alternative in its reach."""
    members = sum(len(family.members) for _, family, _ in _families_near(study, frames[rows]))
    columns = len(study.settings.periods_s) * len(study.settings.levels_g)
    if len(rows) < 2 or len(rows) * members * columns <= _VALUES_AT_ONCE:
        yield rows
        return
    places = frames[rows, 2]
    for half in np.array_split(rows[places[:, np.ptp(places, axis=0).argmax()].argsort()], 2):
        yield from site_blocks(study, frames, half)


def family_terms(study: Study, sites: Sites, frames: np.ndarray, progress: Progress) -> Iterator[Terms]:
    for group, family, number in _families_near(study, frames):
        rates = surface_rates(study, group.model, family, sites, frames, progress).astype(np.float32)
        yield Terms(group.choices, rates, (number, family.picks))


def _families_near(study: Study, frames: np.ndarray) -> Iterator[tuple[Group, Family, int]]:
    for group in study.tree.groups:
        for source in group.sources:
            if source in study.tree.families and source.magnitudes.rate > 0:
                settings = replace(study.settings, maximum_distance_km=study.reach_km(group.model, source))
                if within_reach(source, settings, frames).any():
                    yield group, *study.tree.families[source]


def surface_rates(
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
