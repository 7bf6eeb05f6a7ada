"""The kinds of ground on which hazard is computed, and each site's share in them.

A site between nodes takes the geometric mean of the rates at the corners of its simplex: two corners for Vs30 alone,
and one more for each basin depth that the model reads.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..compute.parallel import ArrayCache
from ..motion.ground import Sites
from ..motion.model import GroundMotionModel
from ..motion.situation import SiteDetail, Situation
from .exceedance import Exceedance
from .settings import Settings

_MOST_EXACT = 12
_MOST_RISE, _MOST_BEND = 0.25, 0.008  # in ln motion between two velocities, and off the line between them
# Steps of about 12 %, and the velocities at which models have a corner. They span `VS30_LIMITS_MS`.
VS30_NODES_MS = (
    *(50, 65, 80, 100, 115, 130, 150, 170, 190, 210, 225, 250, 275, 300, 330, 360),
    *(400, 450, 500, 560, 620, 690, 750, 760, 865, 1000, 1100, 1130, 1300, 1500, 2000, 2700, 3600),
)
_Z1_NODES_M = (
    *(0, 4, 10, 18, 30, 45, 65, 90, 125, 170, 220, 280, 350, 430, 520, 620, 730, 850, 1000, 1200, 1500, 2000),
    *(2700, 3600, 5000, 7000, 10000),
)
_Z2P5_NODES_KM = (
    *(0, 0.005, 0.01, 0.02, 0.035, 0.06, 0.1, 0.15, 0.22, 0.32, 0.45, 0.6, 0.8, 1, 1.3, 1.7, 2.3, 3),
    *(3.5, 4, 4.6, 5.3, 6, 7, 8.5, 10, 13, 17, 22, 30),
)


class GroundNodes(NamedTuple):
    """The values at which rates are computed. They are chosen once for all the sites, so that tiles agree."""

    vs30_ms: Sequence[float] = VS30_NODES_MS
    z1_m: Sequence[float] = _Z1_NODES_M
    z2p5_km: Sequence[float] = _Z2P5_NODES_KM

    @classmethod
    def for_sites(cls, sites: Sites) -> GroundNodes:
        z1_m, z2p5_km = _details(sites).T[:2]
        return cls(*map(nodes_for, (sites.vs30_ms, z1_m, z2p5_km), cls()))

    def serving(self, model: GroundMotionModel, settings: Settings, cache: ArrayCache) -> GroundNodes:
        """A map's return periods need only those of the usual velocities at which this model bends."""
        if settings.precise_tails or settings.sharp or tuple(self.vs30_ms) != VS30_NODES_MS:
            return self
        needed_ms = cache.get(("vs30", model, settings.periods_s), lambda: _needed_ms(model, settings, cache))
        return self._replace(vs30_ms=needed_ms.tolist())


class GroundShare(NamedTuple):
    vs30_ms: float
    detail: SiteDetail
    rows: np.ndarray  # rising
    shares: np.ndarray


def nodes_for(values: np.ndarray, usual: Sequence[float] = VS30_NODES_MS) -> tuple[float, ...]:
    """A few distinct values are computed exactly."""
    distinct = np.unique(values[~np.isnan(values)])
    return tuple(map(float, distinct if 0 < len(distinct) <= _MOST_EXACT else usual))


def site_detail(model: GroundMotionModel, values: Sequence[float]) -> SiteDetail:
    """What the model reads of one row of `Sites.details`."""
    kinds = zip(SiteDetail._fields, (float, float, bool, bool), values)
    return SiteDetail._make(kind(value) if name in model.needs and value >= 0 else None for name, kind, value in kinds)


def ground_shares(model: GroundMotionModel, sites: Sites, nodes: GroundNodes) -> Iterator[GroundShare]:
    """Each ground to compute, the sites that need it, and its share in their geometric interpolation."""
    if not len(sites):
        return
    axes, places = _places(model, sites, nodes)
    corner = np.floor(places + 1e-9).astype(int)
    fractions, rows = np.maximum(places - corner, 0), np.arange(len(sites))
    # Kuhn's simplex: from the lowest corner, step along each axis in the order of falling fractions.
    order = np.argsort(-fractions, axis=1, kind="stable")
    shares = -np.diff(np.take_along_axis(fractions, order, axis=1), axis=1, prepend=1, append=0)
    shape = [len(axis) + 1 for axis in axes]
    codes = [np.ravel_multi_index(tuple(corner.T), shape)]
    for axis in order.T:
        corner[rows, axis] += 1
        codes.append(np.ravel_multi_index(tuple(corner.T), shape))
    owners, steps = np.nonzero(shares > 1e-9)
    shares, used = shares[owners, steps], np.array(codes)[steps, owners]
    by_code = np.argsort(used, kind="stable")
    for part in np.split(by_code, 1 + np.flatnonzero(np.diff(used[by_code]))):
        vs30_ms, *detail = (axis[index] for axis, index in zip(axes, np.unravel_index(used[part[0]], shape)))
        yield GroundShare(float(vs30_ms), site_detail(model, detail or [np.nan] * 4), owners[part], shares[part])


def _needed_ms(model: GroundMotionModel, settings: Settings, cache: ArrayCache) -> np.ndarray:
    """From each velocity to the farthest up to which strong motions, near and far, are straight in logarithms."""
    velocities_ms, curves = np.array(VS30_NODES_MS, float), []
    exceedance = Exceedance(model, 0.0, settings, cache)
    for magnitude in (5.5, 7.5):
        situation = Situation(magnitude, np.array([[5.0], [25.0], [120.0]]), velocities_ms)
        for motion in exceedance.motions(situation):
            curves.append(np.broadcast_to(motion.ln_median + motion.sigma_ln, (3, len(velocities_ms))))
    ln_motions, ln_velocities, kept = np.vstack(curves), np.log(velocities_ms), [0]
    for last in range(2, len(velocities_ms)):
        rises, runs = (
            each[..., kept[-1] : last + 1] - each[..., kept[-1], None] for each in (ln_motions, ln_velocities)
        )
        if np.abs(rises).max() > _MOST_RISE or np.abs(rises - rises[:, -1:] * runs / runs[-1]).max() > _MOST_BEND:
            kept.append(last - 1)
    return velocities_ms[[*kept, -1]]


def _places(model: GroundMotionModel, sites: Sites, nodes: GroundNodes) -> tuple[list[Sequence[float]], np.ndarray]:
    """The values along each axis, and the sites' (sites, axes) places among them. Unknown is a value of its own."""
    axes: list[Sequence[float]] = [nodes.vs30_ms]
    if model.vs30_class_limits_ms is not None:
        axes = [(*model.vs30_class_limits_ms, 1500.0)]
        places = [np.searchsorted(model.vs30_class_limits_ms, sites.vs30_ms).astype(float)]
    else:
        places = [np.interp(np.log(sites.vs30_ms), np.log(nodes.vs30_ms), np.arange(len(nodes.vs30_ms)))]
    if sites.details is not None and model.needs.intersection(SiteDetail._fields):
        for name, axis, values in zip(SiteDetail._fields, (*nodes[1:], (0, 1), (0, 1)), sites.details.T):
            known = (values >= 0) & (name in model.needs)
            axes.append((*axis, np.nan))
            places.append(np.where(known, np.interp(values, axis, np.arange(len(axis))), len(axis)))
    return axes, np.column_stack(places)


def _details(sites: Sites) -> np.ndarray:
    return np.full((len(sites), len(SiteDetail._fields)), np.nan) if sites.details is None else sites.details
