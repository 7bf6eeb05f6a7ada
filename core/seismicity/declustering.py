"""Gardner and Knopoff's (1974) declustering, with a tree in space and time instead of a scan for each event."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import Progress, ignore
from ..geometry import sphere

WINDOWS = ("gardner_knopoff", "gruenthal", "uhrhammer")
FORESHOCK_SHARE = 1.0
_MOST_PAIRS, _LARGEST_BATCH = 2_000_000, 16_384


def window(name: str, magnitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Distance in km and time in days, as collected by van Stiphout et al. (2012)."""
    if name == "uhrhammer":
        return np.exp(-1.024 + 0.804 * magnitude), np.exp(-2.87 + 1.235 * magnitude)
    if name == "gruenthal":
        positive = np.maximum(magnitude, 0)  # the roots end just below zero
        days = np.where(
            magnitude >= 6.5, 10 ** (2.8 + 0.024 * magnitude), np.exp(-3.95 + np.sqrt(0.62 + 17.32 * positive))
        )
        return np.exp(1.77 + np.sqrt(0.037 + 1.02 * positive)), days
    days = 10 ** np.where(magnitude >= 6.5, 0.032 * magnitude + 2.7389, 0.5409 * magnitude - 0.547)
    return 10 ** (0.1238 * magnitude + 0.983), days


def main_shocks(
    vectors: np.ndarray,
    day: np.ndarray,
    magnitude: np.ndarray,
    windows: str = WINDOWS[0],
    foreshock_share: float = FORESHOCK_SHARE,
    progress: Progress = ignore,
    unknown_days: np.ndarray | None = None,
) -> np.ndarray:
    """The index of each event's main shock. The largest event, or the earlier of equals, claims its window first.

    An event may have happened up to `unknown_days` after its `day`. A window must then hold it whenever that was.
    """
    order = np.lexsort((day, -magnitude))
    last_day = day if unknown_days is None else day + unknown_days
    search = _Search(vectors[order], (day[order], last_day[order]), *window(windows, magnitude[order]), foreshock_share)
    main, size = np.full(len(day), -1), 16
    while (free := np.flatnonzero(main < 0)).size:
        progress(1 - len(free) / len(day))
        batch, sources, targets = search.pairs(free[:size], free)
        _claim(main, batch, sources, targets)
        size = min(max(2 * len(batch), 16), _LARGEST_BATCH)
    result = np.empty_like(main)
    result[order] = order[main]
    return result


class _Search:
    """Events are numbered by falling magnitude. Time is scaled to km so that a window is nearly a cube."""

    def __init__(
        self,
        vectors: np.ndarray,
        span: tuple[np.ndarray, np.ndarray],
        reach_km: np.ndarray,
        days: np.ndarray,
        foreshock_share: float,
    ) -> None:
        self._vectors, self._reach_km, self._days = vectors, reach_km, days
        self._day, self._last_day = span
        self._foreshock_share, self._km_per_day, self._members = foreshock_share, 0.0, np.arange(0)

    def pairs(self, batch: np.ndarray, free: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """As much of the batch as memory allows, and each of its events with the later ones in its window."""
        batch = batch[: np.count_nonzero(self._days[batch] > 0.5 * self._days[batch[0]])]
        reach_km, days = self._reach_km[batch].max(), self._days[batch].max() * max(self._foreshock_share, 1)
        if not 1 / 2 < self._km_per_day * days / reach_km < 2 or len(free) < len(self._members) / 2:
            self._km_per_day, self._members = reach_km / days, free
            self._all = self._tree(free)
        side_km = max(reach_km, days * self._km_per_day) * (1 + 1e-9)
        sample = batch[:: max(len(batch) // 200, 1)]
        neighbours = self._all.query_ball_point(self._places(sample), side_km, p=np.inf, return_length=True).mean()
        batch = batch[: max(int(_MOST_PAIRS / neighbours), 1)]
        near = self._tree(batch).sparse_distance_matrix(self._all, side_km, p=np.inf, output_type="ndarray")
        sources, targets = batch[near["i"]], self._members[near["j"]]
        latest = (self._last_day[targets] - self._day[sources]) / self._days[sources]
        earliest = (self._day[targets] - self._last_day[sources]) / self._days[sources]
        timely = (targets > sources) & (latest <= 1) & (earliest >= -self._foreshock_share)
        sources, targets = sources[timely], targets[timely]
        inside = sphere.arc_km(self._vectors[sources], self._vectors[targets]) <= self._reach_km[sources]
        return batch, sources[inside], targets[inside]

    def _places(self, events: np.ndarray) -> np.ndarray:
        return np.column_stack([sphere.RADIUS_KM * self._vectors[events], self._km_per_day * self._day[events]])

    def _tree(self, events: np.ndarray) -> Any:
        from scipy.spatial import cKDTree

        return cKDTree(self._places(events), balanced_tree=False)


def _claim(main: np.ndarray, batch: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> None:
    order = np.flatnonzero(main[targets] < 0)
    order = order[np.argsort(sources[order], kind="stable")]
    sources, targets = sources[order], targets[order]
    # Only claims within the batch decide which of it are main shocks, so only they are taken one by one.
    in_batch, claimed = targets <= batch[-1], set()
    for source, target in zip(sources[in_batch].tolist(), targets[in_batch].tolist()):
        if source not in claimed:
            claimed.add(target)
    mains = np.setdiff1d(batch, list(claimed))
    main[mains] = mains
    valid = main[sources] == sources
    taken, first = np.unique(targets[valid], return_index=True)
    main[taken] = sources[valid][first]
