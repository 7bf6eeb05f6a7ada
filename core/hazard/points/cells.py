"""Points with their own planes and depths, in a tree of cells that can stand for them from afar.

A point is a vector of features in km: its place, its depths, and how far its strike and dip move a rupture's ends.
A cell is cut in four across its two principal axes. From afar it is replaced by its parts' centroids, which keep their
rates of each magnitude and are moved apart until they have the cell's own variance along those axes. For an even grid
these stand-ins are the Gauss points, so that the error falls as the fourth power of the cell's size over its distance.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...geometry.sphere import RADIUS_KM, unit
from .rows import Rows
from .runs import Run
from .ruptures import Setting, Sizing, strike_axes

# A cell is gathered beyond so many times its largest deviation, that off its two axes, and its radius.
_MAIN_DEVIATIONS, _OTHER_DEVIATIONS, _RADII = 7.0, 25.0, 2.5
_DEPTH_SPREAD_KM, _DEPTH_SPREAD_SHARE = 1.0, 0.08  # models feel the depth at any distance
_LEAST_LEVER_KM, _LIMIT_SCALE, _MOST_STRETCH = 5.0, 0.5, 1.5
_DEPTH = 3  # among the features


class Level(NamedTuple):
    centroids: np.ndarray
    stand_ins: np.ndarray
    rates: np.ndarray
    parts: np.ndarray
    radius_km: np.ndarray
    blur_km: np.ndarray
    gathered_beyond_km: np.ndarray


@dataclass(frozen=True, eq=False)
class Cells:
    """The first is the whole, and one with no parts is a point. `axes` and `setting` hold centroids, then stand-ins."""

    run: Run
    sizing: Sizing
    any_strike: bool
    axes: np.ndarray
    setting: Setting
    rates: np.ndarray  # (magnitudes, cells)
    first_part: np.ndarray
    parts: np.ndarray
    radius_km: np.ndarray
    blur_km: np.ndarray  # the width of an even spread like the cell's
    gathered_beyond_km: np.ndarray


def cells_of(rows: Rows, run: Run, sizing: Sizing, any_strike: bool) -> Cells:
    """For distinct rows of one rake, which all have some rate."""
    levers_km = _levers_km(rows, float(run.magnitudes[-1]), sizing)
    features, rates = _features(rows, levers_km), rows.rates
    starts, stand_ins, levels = np.zeros(1, dtype=int), features[:1], []
    while len(features):
        level, order, starts, stand_ins = _level(features, rates, starts, stand_ins)
        features, rates = features[order], rates[order]
        levels.append(level)
    every = Level(*map(np.concatenate, zip(*levels)))
    axes, setting = _ruptures(np.concatenate([every.centroids, every.stand_ins]), levers_km, rows.setting)
    first_part = 1 + every.parts.cumsum() - every.parts
    by_magnitude = np.ascontiguousarray(every.rates.T, dtype=np.float32)
    return Cells(run, sizing, any_strike, axes, setting, by_magnitude, first_part, *every[3:])


def _level(
    features: np.ndarray, rates: np.ndarray, starts: np.ndarray, stand_ins: np.ndarray
) -> tuple[Level, np.ndarray, np.ndarray, np.ndarray]:
    """The cells that begin at `starts`; and for the next level its points, where its cells begin, and its stand-ins."""
    counts, weights = np.diff(starts, append=len(features)), rates.sum(axis=1)
    cell = np.repeat(np.arange(len(starts)), counts)
    shares = (weights / np.add.reduceat(weights, starts)[cell])[:, None]
    centroids = np.add.reduceat(features * shares, starts)
    offsets = features - centroids[cell]
    variances, main, depth_spread_km = _principal_axes(offsets, shares, counts)
    along = np.einsum("pf,pfa->pa", offsets, main[cell])
    quarter = np.where(counts[cell] > 4, (along > 0) @ [1, 2], np.arange(len(cell)) - starts[cell])
    uncut = np.maximum.reduceat(quarter, starts) == np.minimum.reduceat(quarter, starts)  # by rounding alone
    part = 4 * cell + np.where(uncut[cell], np.arange(len(cell)) % 4, quarter)
    order = np.flatnonzero(counts[cell] > 1)
    order = order[part[order].argsort(kind="stable")]
    next_starts = np.flatnonzero(np.diff(part[order], prepend=-1))
    parent = cell[order][next_starts]

    radius_km = np.sqrt(np.maximum.reduceat((offsets**2).sum(axis=1), starts))
    beyond_km = np.maximum(_MAIN_DEVIATIONS * np.sqrt(variances[:, 0]), _OTHER_DEVIATIONS * np.sqrt(variances[:, 2]))
    never = (counts <= 4) | (depth_spread_km > _DEPTH_SPREAD_KM + _DEPTH_SPREAD_SHARE * centroids[:, _DEPTH])
    beyond_km = np.where(never, np.inf, np.maximum(beyond_km, _RADII * radius_km))
    blur_km = np.sqrt(6 * (variances[:, 0] + variances[:, 1])).astype(np.float32)
    parts = np.bincount(parent, minlength=len(starts))
    level = Level(centroids, stand_ins, np.add.reduceat(rates, starts), parts, radius_km, blur_km, beyond_km)
    if not order.size:
        return level, order, next_starts, stand_ins
    part_shares = np.add.reduceat(shares[order], next_starts)
    part_offsets = np.add.reduceat((offsets * shares)[order], next_starts) / part_shares
    moved = _stretched(part_offsets, part_shares, parent, main, variances)
    return level, order, next_starts, centroids[parent] + moved


def _principal_axes(
    offsets: np.ndarray, shares: np.ndarray, counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each cell's variances along its two main axes and off them, those axes, and the deviation of its depths."""
    variances, main = np.zeros((len(counts), 3)), np.zeros((len(counts), offsets.shape[1], 2))
    squares = np.add.reduceat(offsets**2 * shares, counts.cumsum() - counts)
    variances[:, 0] = squares.sum(axis=1)  # all that a cell needs if it is too small to be gathered
    if (large := counts > 4).any():
        weighted = (offsets * np.sqrt(shares))[np.repeat(large, counts)].T.copy()
        starts, products = counts[large].cumsum() - counts[large], np.zeros((large.sum(), *[len(weighted)] * 2))
        for index, feature in enumerate(weighted):  # the lower triangle
            products[:, index, : index + 1] = np.add.reduceat(weighted[: index + 1] * feature, starts, axis=1).T
        values, vectors = np.linalg.eigh(products)
        variances[large] = np.column_stack([values[:, -1], values[:, -2], values[:, :-2].sum(axis=1)]).clip(0)
        main[large] = vectors[:, :, :-3:-1]
    return variances, main, np.sqrt(squares[:, _DEPTH])


def _stretched(
    offsets: np.ndarray, shares: np.ndarray, parent: np.ndarray, main: np.ndarray, variances: np.ndarray
) -> np.ndarray:
    """The parts' offsets from their cells' centroids, with the variance that lay inside the parts restored."""
    along = np.einsum("pf,pfa->pa", offsets, main[parent])
    between = np.column_stack([np.bincount(parent, each, len(main)) for each in (shares * along**2).T])
    stretch = np.sqrt(variances[:, :2] / np.maximum(between, 1e-30)).clip(1, _MOST_STRETCH)
    return offsets + np.einsum("pa,pfa->pf", along * (stretch[parent] - 1), main[parent])


def _levers_km(rows: Rows, magnitude: float, sizing: Sizing) -> tuple[float, float]:
    """How far a radian of strike, and one of dip, moves the edges of the largest rupture."""
    dip_deg, _, upper_km, lower_km = rows.setting
    length_km, width_km = sizing.size_km(magnitude, (lower_km - upper_km) / np.sin(np.radians(dip_deg)))
    return max(float(np.median(length_km)) / 2, _LEAST_LEVER_KM), max(float(np.median(width_km)) / 2, _LEAST_LEVER_KM)


def _features(rows: Rows, levers_km: tuple[float, float]) -> np.ndarray:
    strike, (dip_deg, depth_km, upper_km, lower_km) = np.radians(np.nan_to_num(rows.geometry[:, 0])), rows.setting
    limits_km = _LIMIT_SCALE * (upper_km - depth_km), _LIMIT_SCALE * (lower_km - depth_km)
    angles_km = levers_km[0] * np.sin(strike), levers_km[0] * np.cos(strike), levers_km[1] * np.radians(dip_deg)
    return np.column_stack([rows.epicentres * RADIUS_KM, depth_km, *limits_km, *angles_km])


def _ruptures(features: np.ndarray, levers_km: tuple[float, float], given: Setting) -> tuple[np.ndarray, Setting]:
    """The inverse of `_features`, kept within what the points themselves have."""
    depth_km, above, below, sine, cosine, dip = features[:, _DEPTH:].T
    upper_km = np.clip(depth_km + above / _LIMIT_SCALE, given.upper_km.min(), given.upper_km.max())
    lower_km = np.maximum(depth_km + below / _LIMIT_SCALE, upper_km + (given.lower_km - given.upper_km).min())
    dip_deg = np.clip(np.degrees(dip / levers_km[1]), given.dip_deg.min(), given.dip_deg.max())
    depth_km = np.clip(depth_km, given.depth_km.min(), given.depth_km.max())
    epicentres = unit(features[:, :_DEPTH])
    setting = Setting(*(each.astype(np.float32) for each in (dip_deg, depth_km, upper_km, lower_km)))
    return strike_axes(epicentres, np.degrees(np.arctan2(sine, cosine))), setting
