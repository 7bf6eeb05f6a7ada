"""How far each source counts by default, and warnings of how much of the hazard depends on that."""

from __future__ import annotations

import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..errors import Grave, Progress, Warn, listing
from ..language import tr
from ..motion.ground import Sites
from ..motion.model import GroundMotionModel
from ..motion.region_kinds import is_stable
from .curves import hazard_curves, motion_at
from .planned_study import Study
from .settings import PGV_PER_G
from .sources import PointSet, Source
from .suitability import is_subduction

# Our own steps: the first reach serves maximum magnitudes up to the first limit, and so on.
_REACHES_KM = (300.0, 500.0, 700.0, 1000.0)
_ACTIVE_CRUST_MAGNITUDES, _SLOW_DECAY_MAGNITUDES = (7.5, 8.0, 8.5), (6.5, 7.5, 8.0)
_MOST_CUT_SHARE, _MOST_EXTRAPOLATED_SHARE = 0.05, 0.5
_GRAVE_CUT_SHARE = 0.3
_NEGLIGIBLE_G = 0.01
_MOST_SITES = 400


def default_reach_km(model: GroundMotionModel, source: Source) -> float:
    """Motion from subduction and in stable crust decays slowly."""
    if source.limits.most_km:
        return source.limits.most_km
    slow = is_subduction(model, source) or is_stable(source.region)
    limits = _SLOW_DECAY_MAGNITUDES if slow else _ACTIVE_CRUST_MAGNITUDES
    return _REACHES_KM[bisect.bisect_left(limits, source.magnitudes.limits[1] - 1e-6)]


def review_reach(
    study: Study, sites: Sites, return_periods_yr: Sequence[float], warn: Warn, progress: Progress, fringe: float = 0.0
) -> None:
    """Warn if the user's limit cuts the hazard, or if it is left to a model beyond its distances or magnitudes.

    Extrapolation is let pass where the motion is under `fringe` times the largest, as at the edge of any map.
    """
    if not len(sites):
        return
    rows = np.linspace(0, len(sites) - 1, min(len(sites), _MOST_SITES)).round().astype(int)
    sample = Sites(sites.longitude[rows], sites.latitude[rows], np.full(len(rows), np.median(sites.vs30_ms)))
    periods_s = study.settings.periods_s
    settings = replace(
        study.settings,
        periods_s=tuple(sorted({min(periods_s), max(periods_s)})),
        levels_g=study.settings.default_levels[::2],
        truncation_sigmas=None if study.settings.sharp else study.settings.truncation_sigmas,
        precise_tails=False,
    )
    quick = replace(study, settings=settings, quantiles=(), vs30_nodes_ms=(float(sample.vs30_ms[0]),))
    review = _Review(quick, sample, return_periods_yr, fringe, progress)
    of_distance = _extrapolation_warnings if study.reaches_km else _cut_warnings
    for message in (*of_distance(review), *_magnitude_warnings(review)):
        warn(message)


@dataclass
class _Review:
    """A study at a sample of its sites, to be compared with others that count more or fewer earthquakes."""

    study: Study
    sites: Sites
    return_periods_yr: Sequence[float]
    fringe: float
    progress: Progress

    @cached_property
    def rates(self) -> np.ndarray:
        return self.rates_of(self.study)

    def rates_of(self, study: Study) -> np.ndarray:
        """The mean, as (sites, periods, levels). A copy computes it, so that its tables go when it is done."""
        return hazard_curves(replace(study), self.sites, self.progress)[0]

    def largest_share_outside(self, part: Study) -> float:
        """Of the study's hazard, where its motion is of any account."""
        motion_g, shares = self.lacking_shares(self.rates, self.rates_of(part))
        negligible = _NEGLIGIBLE_G * (1 if self.study.settings.unit == "g" else PGV_PER_G)
        least_g = np.maximum(negligible, self.fringe * motion_g.max(axis=1, keepdims=True))
        return float(shares[motion_g > least_g].max(initial=0))

    def lacking_shares(self, whole: np.ndarray, part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The motions that `whole` gives, and the share of their rate that `part` lacks, as (years, sites, periods)."""
        levels_g, by_level = self.study.settings.levels_g, (whole - part) / np.maximum(whole, 1e-30)
        motion_g = np.nan_to_num([motion_at(levels_g, whole, years) for years in self.return_periods_yr])
        shares = np.zeros(motion_g.shape)
        for years, site, period in np.argwhere(motion_g > 0):
            cell = years, site, period
            shares[cell] = np.interp(np.log(motion_g[cell]), np.log(levels_g), by_level[site, period])
        return motion_g, shares


def _cut_warnings(review: _Review) -> Iterator[str]:
    study = review.study
    limit_km = study.settings.maximum_distance_km
    whole = study.reaching(lambda model, source: max(default_reach_km(model, source), limit_km))
    if whole.settings.maximum_distance_km > limit_km:
        share = review.lacking_shares(review.rates_of(whole), review.rates)[1].max()
        if share > _MOST_CUT_SHARE:
            message = tr(
                "MAX_DISTANCE_KM={limit:g} leaves out up to {share:.0%} of the hazard at some places. Leave it empty, "
                "and each source counts as far as its kind and size need."
            ).format(limit=limit_km, share=share)
            yield Grave(message) if share > _GRAVE_CUT_SHARE else message


def _extrapolation_warnings(review: _Review) -> Iterator[str]:
    study = review.study
    exceeded = {str(model): model for (model, _), km in study.reaches_km.items() if km > model.distance_range_km[1]}
    if exceeded:
        near = study.reaching(lambda model, source: min(study.reaches_km[model, source], model.distance_range_km[1]))
        share = review.largest_share_outside(near)
        if share > _MOST_EXTRAPOLATED_SHARE:
            ranges = listing(f"{name} ({model.distance_range_km[1]:g} km)" for name, model in exceeded.items())
            yield tr(
                "At some places {share:.0%} of the hazard comes from farther than the models hold: {models}."
            ).format(share=share, models=ranges)


def _magnitude_warnings(review: _Review) -> Iterator[str]:
    study = review.study
    exceeded, groups, reaches_km = {}, [], {}
    for group in study.tree.groups:
        model, (low, high), sources = group.model, group.model.magnitude_range, []
        for source in group.sources:
            kept, (least, most) = source, source.magnitudes.limits
            if model.earthquake_kinds and (least < low - 1e-6 or most > high + 1e-6):
                exceeded[model.id] = f"{model.id} (M {low:g}–{high:g})"
                kept = replace(source, magnitudes=source.magnitudes.within(low, high))
                if isinstance(kept, PointSet):
                    kept = replace(kept, rates=kept.rates * [span.rate > 0 for span in kept.magnitudes.spans])
            sources.append(kept)
            reaches_km[model, kept] = study.reach_km(model, source)
        groups.append(replace(group, sources=tuple(sources)))
    if exceeded:
        inside = replace(study, tree=replace(study.tree, groups=tuple(groups)), reaches_km=reaches_km)
        share = review.largest_share_outside(inside)
        if share > _MOST_EXTRAPOLATED_SHARE:
            yield tr(
                "At some places {share:.0%} of the hazard comes from magnitudes for which the models do not hold: "
                "{models}."
            ).format(share=share, models=listing(exceeded.values()))
