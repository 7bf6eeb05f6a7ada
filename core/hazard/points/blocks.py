"""Sites in blocks, to be computed together."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...geometry.sphere import RADIUS_KM


def neighbourhoods(
    sites: np.ndarray, epicentres: np.ndarray, reach_km: float, most_pairs: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Blocks of neighbouring sites, each with the epicentres that may be in its reach, both as rising rows."""
    pending: list[tuple[np.ndarray, np.ndarray]] = []
    if len(sites):
        pending.append((np.arange(len(sites)), np.arange(len(epicentres))))
    while pending:
        block, near = pending.pop()
        places = sites[block]
        middle = places[np.linalg.norm(places - places.mean(axis=0), axis=1).argmin()]
        angle = np.arccos(min((places @ middle).min(), 1.0)) + reach_km / RADIUS_KM
        near = near[epicentres[near] @ middle >= np.cos(min(angle, np.pi))]
        if len(block) > 1 and len(block) * len(near) > most_pairs:
            halves = np.array_split(block[places[:, np.ptp(places, axis=0).argmax()].argsort()], 2)
            pending += [(np.sort(half), near) for half in halves]
        elif near.size:
            yield block, near


def rows_among(block: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where the sites that are both in a block and among a demand's rising rows stand in each."""
    places = np.searchsorted(rows, block)
    shared = np.flatnonzero(places < len(rows))
    shared = shared[rows[places[shared]] == block[shared]]
    return shared, places[shared]
