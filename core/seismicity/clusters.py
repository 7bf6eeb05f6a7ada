"""The declustering job: the cluster of every earthquake, and its main shock."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import Grave, Progress, Warn, ignore, part_of
from ..files.dates import DAY_MS
from ..language import tr
from .catalogue_tables import Reading
from .catalogue_times import DATED_TO, UNKNOWN_DAYS
from .declustering import FORESHOCK_SHARE, WINDOWS, main_shocks, window
from .depth_layers import USUAL_DEPTH_KM, unmeasured
from .hidden_events import LAYER_COLUMN, WINDOW_COLUMNS
from .samples import CatalogueTable, read_earthquakes


@dataclass(frozen=True)
class Clusters:
    reading: Reading
    cluster: np.ndarray  # of each event: from 1, in the order of the main shocks
    is_main: np.ndarray  # of each event
    sizes: np.ndarray  # of each cluster
    windows: dict[str, np.ndarray]  # of each event, by `WINDOW_COLUMNS` and, with depth limits, `LAYER_COLUMN`

    @property
    def cluster_size(self) -> np.ndarray:
        """Of each event."""
        return self.sizes[self.cluster - 1]


def decluster(
    catalogue: CatalogueTable,
    windows: str = WINDOWS[0],
    foreshock_share: float = FORESHOCK_SHARE,
    warn: Warn = ignore,
    progress: Progress = ignore,
    depth_limits_km: Sequence[float] = (),
    inform: Warn = ignore,
) -> Clusters:
    """An event claims only those between the same depth limits. One whose depth was not measured is shallow."""
    reading = read_earthquakes(catalogue, warn, inform)
    events = reading.events
    day = events.time.astype("int64") / DAY_MS
    dated_to = reading.table.texts(reading.table.find(DATED_TO))
    unknown_days = np.array([UNKNOWN_DAYS.get(dated_to[row], 0.0) for row in events.row])
    layer = np.searchsorted(depth_limits_km, np.where(unmeasured(events.depth_km), USUAL_DEPTH_KM, events.depth_km))
    main, done = np.empty(len(events), dtype=int), 0
    for rows in (np.flatnonzero(layer == each) for each in np.unique(layer)):
        part = part_of(progress, done / len(main), (done + len(rows)) / len(main))
        own = events.vectors[rows], day[rows], events.magnitude[rows]
        main[rows], done = rows[main_shocks(*own, windows, foreshock_share, part, unknown_days[rows])], done + len(rows)
    _, cluster, sizes = np.unique(main, return_inverse=True, return_counts=True)
    is_main = main == np.arange(len(main))
    if is_main.mean() < 0.1:
        warn(Grave(tr("Under a tenth of the events are main shocks. These windows do not suit a swarm.")))
    reach_km, days = window(windows, events.magnitude)
    columns = dict(zip(WINDOW_COLUMNS, np.round([reach_km, days * foreshock_share, days], 3)))
    if depth_limits_km or reading.table.find(LAYER_COLUMN):
        columns[LAYER_COLUMN] = np.array([0.0, *depth_limits_km])[layer]
    return Clusters(reading, cluster + 1, is_main, sizes, columns)
