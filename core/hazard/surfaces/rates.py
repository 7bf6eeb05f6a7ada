"""The exceedance rates of a fault on a mesh: ``λ(y) = Σ rate · P(Y > y)`` over its ruptures within reach.

Every rupture counts at every site. P comes from `tables` wherever the model reads one distance, and otherwise, as on a
hanging wall, from the rupture's own median and sigma. Which of the two never depends on the other sites.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

import numpy as np

from ...errors import Progress
from ...geometry import sphere
from ...motion.model import GroundMotionModel
from ...motion.situation import FURTHER_DISTANCES
from ..exceedance import Demand, Exceedance
from ..motion_sums import sum_exceedances
from ..settings import Settings
from ..sources import Surface
from .distances import Distances, GatheredPairs, Pairs
from .patches import Patches
from .ruptures import Batch, forecast
from .tables import Histogram, Shapes, shape_fields, shapes_of

_PAIRS_AT_ONCE, _MOST_SITES = 3_000_000, 600
_VERTICAL_DEG = 89.9
# With fewer ruptures than this, tables of a fault's own shapes cost more than its footwall does.
_MANY_RUPTURES = 600


def surface_rates(
    source: Surface, demands: Sequence[Demand], frames: np.ndarray, progress: Progress
) -> list[np.ndarray]:
    """One (rows, columns) array of annual rates for each demand."""
    results = [np.zeros((len(rows), exceedance.columns)) for exceedance, rows in demands]
    settings = demands[0].exceedance.settings
    near, places = _near_rows(source, settings, frames, np.unique(np.concatenate([rows for _, rows in demands]))), []
    if not near.size:
        return results
    for _, rows in demands:
        places.append(np.full(len(frames), -1))
        places[-1][rows] = np.arange(len(rows))
    patches, batches = forecast(source, settings)
    sizes = _sizes(patches, batches, demands)
    at_once = min(max(_PAIRS_AT_ONCE // len(patches.depth_km), 1), _MOST_SITES)
    for block in np.array_split(near, -(-len(near) // at_once)):
        distances = Distances(patches, frames[block])
        sites = [np.flatnonzero(place[block] >= 0) for place in places]
        sums = [np.zeros((len(own), result.shape[1])) for own, result in zip(sites, results)]
        for size in sizes:
            progress(0.0)
            terms = _Terms(size, distances, settings)
            for (exceedance, _), own, total in zip(demands, sites, sums):
                for rates in terms.rates(exceedance, own):
                    total += rates
        for place, own, total, result in zip(places, sites, sums, results):
            result[place[block[own]]] = total
    return results


def _near_rows(source: Surface, settings: Settings, frames: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Those that may be within reach, nearest first, so that a block of them reads little of each table."""
    step_km = max(source.circle[1] / 10, 5.0)
    outline = np.concatenate([sphere.along_great_circles(path, step_km) for path in source.paths])
    # No part of the fault is farther from these points than half of its breadth, and a mesh may overrun it.
    breadth_km = max(sphere.arc_km(first[:, None], second).min(axis=1).max() for first, second in _edge_pairs(source))
    cosines = np.concatenate(
        [(frames[part, 2] @ outline.T).max(axis=1) for part in np.array_split(rows, 1 + len(rows) // 2000)]
    )
    distances_km = sphere.RADIUS_KM * np.arccos(np.clip(cosines, -1, 1))
    reach_km = settings.maximum_distance_km + breadth_km + step_km + (source.mesh_km or 0)
    return rows[distances_km.argsort()[: np.count_nonzero(distances_km <= reach_km)]]


def _edge_pairs(source: Surface) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for part in source.parts:
        edges = [sphere.to_vectors(edge[:, 0], edge[:, 1]) for edge in part]
        yield from zip(edges, edges[1:])


class _Size:
    """Batches that have the same ruptures, limit and measures of distance, and so share their histograms."""

    def __init__(self, patches: Patches, batches: list[Batch], many: bool) -> None:
        self.patches, self.batches, self.windows, self.many = patches, batches, batches[0].windows, many
        self._shapes: dict[tuple[str, ...], Shapes | None] = {}

    @cached_property
    def vertical(self) -> bool:
        return bool(self.patches.dip_deg[self.windows].min() > _VERTICAL_DEG)

    def shapes(self, exceedance: Exceedance) -> Shapes | None:
        """None if tables will not do."""
        model = exceedance.model
        further = model.needs & set(FURTHER_DISTANCES) - {f"{model.distance_for(self.batches[0].magnitude)}_km"}
        walled = _has_hanging_wall(model) and (self.many or self.vertical)
        if exceedance.settings.sharp or (further and not walled):
            return None
        if (fields := shape_fields(model)) not in self._shapes:
            self._shapes[fields] = shapes_of(self.patches, self.windows, fields)
        return self._shapes[fields]


def _sizes(patches: Patches, batches: Sequence[Batch], demands: Sequence[Demand]) -> list[_Size]:
    alike: dict[Hashable, list[Batch]] = {}
    for batch in batches:
        if batch.rate > 0 and (limit_km := demands[0].exceedance.settings.limit_km(batch.magnitude)) >= 0:
            measures = tuple(exceedance.model.distance_for(batch.magnitude) for exceedance, _ in demands)
            alike.setdefault((batch.windows.tobytes(), limit_km, measures), []).append(batch)
    many = sum(len(batch.windows) for batch in batches) >= _MANY_RUPTURES
    return [_Size(patches, each, many) for each in alike.values()]


class _Terms:
    """The ruptures of one size at one block of sites, with the work that demands share."""

    def __init__(self, size: _Size, distances: Distances, settings: Settings) -> None:
        self.size, self.distances = size, distances
        limit_km = settings.limit_km(size.batches[0].magnitude)
        self.counted = distances[f"{settings.limit_measure}_km"][size.windows] <= limit_km
        self.any = bool(self.counted.any())
        self._histograms: dict[Hashable, Histogram | None] = {}
        self._pairs: dict[Hashable, Pairs] = {}

    @cached_property
    def hanging(self) -> np.ndarray:
        return self.distances["rx_km"][self.size.windows] >= 0

    def rates(self, exceedance: Exceedance, sites: np.ndarray) -> Iterator[np.ndarray]:
        """Parts of the (sites, columns) sum."""
        if not self.any or not sites.size:
            return
        model, shapes = exceedance.model, self.size.shapes(exceedance)
        walled = shapes is not None and "rx_km" in model.needs and not self.size.vertical
        if shapes is not None:
            measure = f"{model.distance_for(self.size.batches[0].magnitude)}_km"
            if (key := (measure, shape_fields(model), walled)) not in self._histograms:
                self._histograms[key] = self._histogram(measure, shapes, walled)
            if histogram := self._histograms[key]:
                yield histogram.rates(exceedance, self.size.batches, sites)
        if shapes is None or walled:
            yield from self._one_by_one(exceedance, sites, walled)

    def _histogram(self, measure: str, shapes: Shapes, walled: bool) -> Histogram | None:
        counted = self.counted & ~self.hanging if walled else self.counted
        if not counted.any():
            return None
        return Histogram(self.distances[measure][self.size.windows], None if counted.all() else counted, shapes)

    def _one_by_one(self, exceedance: Exceedance, sites: np.ndarray, walled: bool) -> Iterator[np.ndarray]:
        model = exceedance.model
        gathered = _has_hanging_wall(model) and not exceedance.settings.sharp
        if (key := (sites.tobytes(), walled, gathered)) not in self._pairs:
            own, ruptures = np.nonzero((self.counted & self.hanging if walled else self.counted).T[sites])
            pairs = Pairs(self.distances, self.size.windows[ruptures], sites[own])
            self._pairs[key] = GatheredPairs(pairs) if gathered and own.size else pairs
        pairs = self._pairs[key]
        starts = np.append(np.searchsorted(pairs.sites, sites), len(pairs.sites))
        for magnitude, rake_deg, rate, _ in self.size.batches if pairs.sites.size else ():
            distance_km, geometry = pairs[f"{model.distance_for(magnitude)}_km"], pairs.needed_by(model)
            situation = exceedance.situation(magnitude, distance_km, rake_deg, pairs["depth_km"], **geometry)
            yield rate * sum_exceedances(exceedance, situation, pairs.counts, starts)


def _has_hanging_wall(model: GroundMotionModel) -> bool:
    """Such a model reads its further distances on the hanging wall only."""
    return "rx_km" in model.needs and "rhypo_km" not in model.needs and model.distance in ("rrup", "rjb")
