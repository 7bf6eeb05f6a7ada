"""The independent earthquakes that declustering removes by chance.

Within the window of a main shock, every smaller event is taken as its foreshock or aftershock. In an active region
that hides a tenth to a half of the independent ones. If those are a Poisson process, the ones kept were observed only
outside the windows of larger main shocks, so each stands for 1 / (the share of its time that was outside them).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..files.tables import Table
from ..geometry import sphere
from .catalogue import Catalogue
from .recurrence import Periods

#: The fields in which “Decluster” states each event's window.
WINDOW_COLUMNS = ("window_km", "days_prior", "days_after")
#: The top of the depth layer to which the window is confined, if it is.
LAYER_COLUMN = "window_top"
#: Where windows cover nearly all the time, as in a swarm, the events left say too little of the hidden ones.
MOST_WEIGHT = 3.0
_YEAR_DAYS, _CLASS_WIDTH, _MOST_PLACES, _TIMES = 365.2425, 0.5, 8000, 8


class Windows:
    """Those of a catalogue's main shocks. A catalogue that states none hides nothing."""

    def __init__(self, table: Table, events: Catalogue) -> None:
        self._events, self._year, self._vectors = events, events.year, events.vectors
        sizes = np.array([table.numbers(table.find(name))[events.row] for name in WINDOW_COLUMNS])
        self._reach_km, self._before_yr, self._after_yr = sizes / np.array([[1], [_YEAR_DAYS], [_YEAR_DAYS]])
        stated = np.flatnonzero(np.isfinite(sizes).all(axis=0) & (sizes[0] > 0) & (sizes[1] >= 0) & (sizes[2] > 0))
        self._layer = np.nan_to_num(table.numbers(table.find(LAYER_COLUMN))[events.row])
        # As in declustering, the larger event claims the smaller, and the earlier of equals the later.
        self._rank = np.argsort(np.lexsort((self._year, -events.magnitude)))
        sizes_class = np.floor(2 * np.log2(self._reach_km[stated]))
        self._groups = [stated[sizes_class == each] for each in np.unique(sizes_class)]

    def weights(self, sources: Sequence[np.ndarray], periods: Periods) -> list[np.ndarray]:
        """For the rows of each source's counted events, how many independent earthquakes each stands for.

        The places of a source's events of like size are probed at seeded random times in their complete period.
        """
        if not (self._groups and any(map(len, sources))):
            return [np.ones(len(rows)) for rows in sources]
        rows, counts = np.concatenate(sources), list(map(len, sources))
        size = np.floor((self._events.magnitude[rows] - periods.lowest) / _CLASS_WIDTH)
        _, classes = np.unique(100 * np.repeat(np.arange(len(sources)), counts) + size, return_inverse=True)
        members = np.bincount(classes)
        count = int(np.clip(_MOST_PLACES // len(members), 16, 256))
        picks = (members.cumsum() - members)[:, None] + (np.outer(members, np.arange(count) + 0.5) / count).astype(int)
        probes = rows[np.argsort(classes, kind="stable")][picks.ravel()].repeat(_TIMES)
        ago = np.random.default_rng(0).random(len(probes)) * periods.years(self._events.magnitude[probes])
        is_open = ~self._hidden(probes, periods.end_year - ago).reshape(*picks.shape, _TIMES)
        # With k open times of n, (n + 1) / (k + 1) is a nearly unbiased estimate of 1 / (the open share).
        weights = np.mean((_TIMES + 1) / (is_open.sum(axis=2) + 1), axis=1)
        return np.split(np.minimum(weights, MOST_WEIGHT)[classes], np.cumsum(counts)[:-1])

    def _hidden(self, probes: np.ndarray, year: np.ndarray) -> np.ndarray:
        """Whether each of these events would have been removed, had it come in that year."""
        from scipy.spatial import cKDTree

        hidden = np.zeros(len(probes), dtype=bool)
        for group in self._groups:
            reach_km = self._reach_km[group].max()
            km_per_year = reach_km / max(self._before_yr[group].max(), self._after_yr[group].max())
            ours, theirs = (
                cKDTree(
                    np.column_stack([sphere.RADIUS_KM * self._vectors[rows], km_per_year * when]), balanced_tree=False
                )
                for rows, when in ((probes, year), (group, self._year[group]))
            )
            near = ours.sparse_distance_matrix(theirs, reach_km, p=np.inf, output_type="ndarray")
            probe, event, main = near["i"], probes[near["i"]], group[near["j"]]
            lag = year[probe] - self._year[main]
            inside = (self._rank[main] < self._rank[event]) & (-self._before_yr[main] <= lag)
            inside &= (lag <= self._after_yr[main]) & (self._layer[main] == self._layer[event])
            inside &= sphere.arc_km(self._vectors[event], self._vectors[main]) <= self._reach_km[main]
            hidden[probe[inside]] = True
        return hidden
