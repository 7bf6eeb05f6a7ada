"""The exceedance rates of points that share a kernel: one look-up for a point and a site, whatever the ruptures."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...errors import Progress
from ...geometry.sphere import RADIUS_KM
from ..exceedance import Demand
from .blocks import neighbourhoods, rows_among
from .kernels import Kernel

_PAIRS_AT_ONCE = 120_000
_TABULATED_AT_ONCE = 30_000_000


def add_alike_rates(
    kernel: Kernel, demands: Sequence[Demand], sites: np.ndarray, totals: Sequence[np.ndarray], progress: Progress
) -> None:
    """Add to each demand's total. `sites` are unit vectors."""
    if not kernel.counted:
        return
    size = max(_TABULATED_AT_ONCE // (int(kernel.first_rows[-1]) * demands[0].exceedance.columns), 1)
    for start in range(0, len(demands), size):
        _add_rates(kernel, demands[start : start + size], sites, totals[start : start + size], progress)


def _add_rates(
    kernel: Kernel, demands: Sequence[Demand], sites: np.ndarray, totals: Sequence[np.ndarray], progress: Progress
) -> None:
    tables: list[np.ndarray] = []  # made only if some site needs them
    epicentres = np.ascontiguousarray(kernel.points.axes[:, 2])
    for block, near in neighbourhoods(sites, epicentres, kernel.reach_km, _PAIRS_AT_ONCE):
        progress(0.0)
        cosines = sites[block] @ epicentres[near].T
        within = cosines >= math.cos(min(kernel.reach_km / RADIUS_KM, math.pi))
        if not within.any():
            continue
        tables = tables or kernel.tables([exceedance for exceedance, _ in demands], progress)
        weights = _weights(kernel, sites[block], near, cosines, within)
        for index, (_, rows) in enumerate(demands):
            in_block, in_demand = rows_among(block, rows)
            if in_block.size:
                totals[index][in_demand] += (weights if len(in_block) == len(block) else weights[in_block]) @ tables[
                    index
                ]


def _weights(
    kernel: Kernel, sites: np.ndarray, near: np.ndarray, cosines: np.ndarray, within: np.ndarray
) -> np.ndarray:
    """What each site takes of each row of the kernel's table, as a dense or a sparse matrix."""
    from scipy.sparse import csr_matrix

    counts, rings = within.sum(axis=1), len(kernel.rings_km)
    rates = np.broadcast_to(kernel.points.rates[near].astype(np.float32), within.shape)[within]
    half_chords = np.sqrt(np.abs((1 - cosines[within]).astype(np.float32)) * 0.5)
    place = kernel.ring_places(half_chords * (2 * RADIUS_KM + (RADIUS_KM / 3) * half_chords**2))  # arcsin's series
    ring = place.astype(np.intp)
    outer = (place - np.floor(place)) * rates
    if kernel.radial:
        cells, size = ring + np.repeat(np.arange(len(sites)) * rings, counts), len(sites) * rings
        weights = np.bincount(cells, rates - outer, size)
        weights[1:] += np.bincount(cells, outer, size)[:-1]
        return weights.reshape(len(sites), rings)
    along, across = ((sites @ kernel.points.axes[near, axis].T)[within].astype(np.float32) for axis in (0, 1))
    half_turns = np.arctan2(np.abs(along) if kernel.mirrored else along, across) * (0.999999 / math.pi)
    if not kernel.mirrored:
        half_turns += np.float32(1.999998) * (half_turns < 0)
    arcs, first_rows = kernel.arcs.astype(np.float32), kernel.first_rows.astype(np.int32)
    index, values = np.empty((len(ring), 4), dtype=np.int32), np.empty((len(ring), 4), dtype=np.float32)
    for step, share in enumerate((rates - outer, outer)):
        place = half_turns * arcs[step:].take(ring)
        onward, row = (place - np.floor(place)) * share, first_rows[step:].take(ring) + place.astype(np.int32)
        index[:, 2 * step], index[:, 2 * step + 1] = row, row + 1
        values[:, 2 * step], values[:, 2 * step + 1] = share - onward, onward
    starts = np.concatenate([[0], 4 * counts.cumsum()]).astype(np.int32)
    return csr_matrix((values.ravel(), index.ravel(), starts), shape=(len(sites), kernel.first_rows[-1]))
