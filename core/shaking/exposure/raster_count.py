"""Counting a population raster as PAGER does: the shaking is read at each cell's centre, and counts stay whole."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...errors import Progress
from ...geometry.areas import Areas, in_cells
from ...geometry.coverage import covered_shares, shared_window, window_of
from ...geometry.grid import Window
from ...geometry.planar import Part
from ...geometry.rasters import Raster
from .blocks import blocks, slices_within
from .population import Population
from .shaking import Shaking
from .tally import NO_AREA, Tally

_SLIVER = 1e-6  # of a cell: what rounding leaves between neighbours


def count_raster(
    shaking: Shaking, population: Population, areas: Areas | None, exclusive: bool, progress: Progress
) -> Tally:
    """A cell's people are shared among the areas that cover it. If `exclusive`, smaller areas take theirs first."""
    raster = population.raster
    tally, reach = Tally(shaking.scale, len(areas.features) if areas else 0), _Reach(shaking, raster)
    parts = _Parts(areas, raster, progress)
    for block in blocks(raster.rows, raster.columns):
        progress(block.row / raster.rows)
        people = population.people(block)
        if not people.any():
            continue
        values, free = np.full(people.shape, np.nan), np.ones(people.shape)
        if (near := reach.within(block)) and (lived := people[slices_within(near, block)] > 0).any():
            values[slices_within(near, block)][lived] = shaking.on(raster.degrees, near, lived)
            population.note_crowding(near, people[slices_within(near, block)])
        for area, part, window in parts.within(block):
            progress(0.0)
            cells, shares = slices_within(window, block), covered_shares(part, window)
            shares = np.minimum(shares, free[cells]) if exclusive else shares
            shares[shares < _SLIVER * min(shares.max(), 1)] = 0
            free[cells] -= shares
            tally.add(area, people[cells] * shares, values[cells])
        left = (free > 10 * _SLIVER) & (people > 0)
        tally.add(NO_AREA, (people * free)[left], values[left])
    return tally


class _Reach:
    """The cells that may lie on the map. The rest of a world raster may be beyond what the map's CRS can express."""

    def __init__(self, shaking: Shaking, raster: Raster) -> None:
        lattice = np.array(raster.positions(*shaking.lattice()))
        steps = sum(np.percentile(np.abs(np.diff(lattice, axis=axis)), 90, axis=(1, 2)) for axis in (1, 2))
        self._low, self._high = (lattice.reshape(2, -1).T + sign * (steps + 1) for sign in (-1, 1))

    def within(self, block: Window) -> Window | None:
        near = ((self._high > block[:2]) & (self._low < np.add(block[:2], block[2:]))).all(axis=1)
        if not near.any():
            return None
        corners = np.array([self._low[near].min(axis=0), self._high[near].max(axis=0)])
        return shared_window(window_of([corners[:, ::-1]]), block)


class _Parts:
    """The areas' polygons among the raster's cells, the smallest area first."""

    def __init__(self, areas: Areas | None, raster: Raster, progress: Progress) -> None:
        self._parts: list[tuple[int, Part]] = []
        if areas is not None:
            for area in np.argsort(areas.sizes_km2(), kind="stable").tolist():
                progress(0.0)
                self._parts += [(area, part) for part in in_cells(areas.features[area], raster)]
        self._windows = np.array([window_of(part) for _, part in self._parts]).reshape(-1, 4)

    def within(self, block: Window) -> Iterator[tuple[int, Part, Window]]:
        first, last = self._windows[:, :2], self._windows[:, :2] + self._windows[:, 2:]
        for index in np.flatnonzero(((last > block[:2]) & (first < np.add(block[:2], block[2:]))).all(axis=1)):
            if window := shared_window(Window(*self._windows[index].tolist()), block):
                area, part = self._parts[index]
                yield area, part, window
