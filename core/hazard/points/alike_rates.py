"""The exceedance rates of points that share a kernel: one look-up for a point and a site, whatever the ruptures."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...errors import Progress
from ...geometry.sphere import RADIUS_KM
from ..exceedance import Demand
from .kernels import Kernel
from .terms import neighbourhoods, rows_among

_PAIRS_AT_ONCE = 120_000


def add_alike_rates(
    kernel: Kernel, demands: Sequence[Demand], sites: np.ndarray, totals: Sequence[np.ndarray], progress: Progress
) -> None:
    """Add to each demand's total. `sites` are unit vectors."""
    if not kernel.counted:
        return
    tables: dict[int, np.ndarray] = {}  # held here too, lest the cache drop one between blocks
    epicentres = np.ascontiguousarray(kernel.points.axes[:, 2])
    for block, near in neighbourhoods(sites, epicentres, kernel.reach_km, _PAIRS_AT_ONCE):
        progress(0.0)
        cosines = sites[block] @ epicentres[near].T
        within = cosines >= math.cos(min(kernel.reach_km / RADIUS_KM, math.pi))
        if not within.any():
            continue
        weights = _weights(kernel, sites[block], near, cosines, within)
        for index, (exceedance, rows) in enumerate(demands):
            in_block, in_demand = rows_among(block, rows)
            if in_block.size:
                if index not in tables:
                    tables[index] = kernel.table(exceedance, progress)
                totals[index][in_demand] += (weights if len(in_block) == len(block) else weights[in_block]) @ tables[
                    index
                ]


def _weights(
    kernel: Kernel, sites: np.ndarray, near: np.ndarray, cosines: np.ndarray, within: np.ndarray
) -> np.ndarray:
    """What each site takes of each row of the kernel's table, as a dense or a sparse matrix."""
    from scipy.sparse import csr_matrix

    counts, rings, sectors = within.sum(axis=1), len(kernel.rings_km), kernel.sectors
    rates = np.broadcast_to(kernel.points.rates[near].astype(np.float32), within.shape)[within]
    half_chords = np.sqrt(np.abs((1 - cosines[within]).astype(np.float32)) * 0.5)
    place = kernel.ring_places(half_chords * (2 * RADIUS_KM + (RADIUS_KM / 3) * half_chords**2))  # arcsin's series
    ring = place.astype(np.int32)
    outer = (place - np.floor(place)) * rates
    if sectors == 1:
        cells, size = ring + np.repeat(np.arange(len(sites)) * rings, counts), len(sites) * rings
        weights = np.bincount(cells, rates - outer, size)
        weights[1:] += np.bincount(cells, outer, size)[:-1]
        return weights.reshape(len(sites), rings)
    along, across = ((sites @ kernel.points.axes[near, axis].T)[within].astype(np.float32) for axis in (0, 1))
    turn = np.arctan2(along, across) * (sectors / (2 * math.pi))
    floor = np.floor(turn)
    onward, sector = turn - floor, floor.astype(np.int32)
    index, values = np.empty((len(ring), 4), dtype=np.int32), np.empty((len(ring), 4), dtype=np.float32)
    for column, (step, share) in enumerate(((0, 1 - onward), (1, onward))):
        index[:, column] = cell = ring * sectors + sector + step + sectors * (sector + step < 0).astype(np.int32)
        index[:, column + 2] = cell + sectors
        values[:, column], values[:, column + 2] = (rates - outer) * share, outer * share
    starts = np.concatenate([[0], 4 * counts.cumsum()]).astype(np.int32)
    return csr_matrix((values.ravel(), index.ravel(), starts), shape=(len(sites), rings * sectors))
