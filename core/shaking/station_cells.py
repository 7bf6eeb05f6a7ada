"""Keeping the readings in an event map's raster.

A cell is computed at its centre, which may lie too far from a station to take much of its reading. A cell that holds
an instrument therefore takes the map's values at the instrument itself.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import Warn, listing
from ..files.numerals import short
from ..geometry.grid import Grid, Window
from ..language import tr
from .event_models import Expectation
from .event_stations import EventStations
from .kept_readings import LARGEST_TRUSTED_SIGMA_LN
from .measure_correlation import MMI, PGV
from .point_cells import PointCells
from .residual_fields import ResidualField
from .station_reports import MEASURES

_MOST_UNDERSTATED_LN = 0.1


class StationCells:
    def __init__(
        self, stations: EventStations, expected: Expectation, fields: Sequence[ResidualField], grid: Grid
    ) -> None:
        """`expected` is at the stations."""
        reports = stations.reports
        read_ln = np.log([reports.values[measure] for measure in MEASURES])
        doubtful = np.array([reports.sigma[measure] for measure in MEASURES]) > LARGEST_TRUSTED_SIGMA_LN
        # A low outlier may be a dead sensor, and would tell a rescuer that its place was spared.
        kept = (stations.used | (stations.outlier & (stations.residual > 0))) & ~doubtful & ~reports.is_felt
        rows = np.flatnonzero(kept.any(axis=0))
        mapped_ln = expected.ln_median[:, rows] + [
            field.mean_at(field.positions_km[rows], within[rows], between[rows])
            for field, within, between in zip(fields, expected.within_ln, expected.between_ln)
        ]
        self._ln = np.where(kept[:, rows], read_ln[:, rows], mapped_ln)
        self._ln[MMI] += self._ln[PGV] - mapped_ln[PGV]
        self._doubt_ln = np.where(stations.outlier[:, rows], self._ln - mapped_ln, 0)
        self._doubt_ln[MMI] = self._doubt_ln[PGV]
        self._kept, self._codes = kept[:, rows], reports.code[rows]
        self._grid, self._cells = grid, PointCells(reports.longitude[rows], reports.latitude[rows])
        self._shown_ln = np.full_like(self._ln, np.nan)

    def restore(self, ln_median: np.ndarray, sigma_ln: np.ndarray, window: Window, inside: np.ndarray) -> None:
        """Change a window's (measures, cells) in place. `inside` tells the cells that are mapped."""
        points, held = self._cells.within(self._grid, window)
        here = points[inside[held]]
        cells, members = np.unique(held[inside[held]], return_inverse=True)
        for measure, (values_ln, kept) in enumerate(zip(self._ln[:, here], self._kept[:, here])):
            # Where any station of a cell read the measure, the estimates at its others do not count.
            weights = (kept | (np.bincount(members, kept)[members] == 0)).astype(float)
            weights /= np.bincount(members, weights)[members]
            ln_median[measure, cells] = means_ln = np.bincount(members, weights * values_ln)
            squares = (values_ln - means_ln[members]) ** 2 + self._doubt_ln[measure, here] ** 2
            sigma_ln[measure, cells] = np.sqrt(sigma_ln[measure, cells] ** 2 + np.bincount(members, weights * squares))
            self._shown_ln[measure, here] = means_ln[members]

    def note_understated(self, note: Warn) -> None:
        """Once the tiles have passed, name each measure's strongest reading if its cell is well below it."""
        found = []
        for name, read_ln, shown_ln, kept in zip(MEASURES, self._ln, self._shown_ln, self._kept):
            rows = np.flatnonzero(kept & np.isfinite(shown_ln))
            for row in rows[np.argsort(-read_ln[rows])[:1]]:
                if read_ln[row] - shown_ln[row] > _MOST_UNDERSTATED_LN:
                    read, shown = (short(float(np.exp(each[row]))) for each in (read_ln, shown_ln))
                    found.append(f"{self._codes[row]} ({name} {read} → {shown})")
        if found:
            note(
                tr(
                    "These strongest readings share a cell with weaker ones, and the map shows their mean: {readings}. "
                    "A smaller CELL_SIZE_M may part them."
                ).format(readings=listing(found))
            )
