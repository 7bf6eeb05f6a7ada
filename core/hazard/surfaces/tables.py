"""Exceedance rates of ruptures that share a size, through tables of P against one distance.

Ruptures differ for the model only in that distance and in their shape. Those of one shape share a table, and one whose
depth varies freely lies between two tables. A site's rates are its histogram of distances times the tables.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...compute.matrices import product
from ...motion.model import GroundMotionModel
from ...motion.situation import FURTHER_DISTANCES, RUPTURE_SHAPE, Situation
from ..exceedance import Exceedance, in_single_precision, survival
from .patches import Patches
from .ruptures import Batch

_LN_STEP = 0.02  # of 1 + distance in km
_NODES_AT_ONCE = 64  # tables are made only for the distances that occur
_DEPTH_STEP_KM = 2.5
#: Ruptures whose fields round alike have one shape.
_ROUNDING = {"top_km": 0.05, "depth_km": 0.05, "width_km": 0.5, "dip_deg": 2.0}
_MOST_SHAPES = 64
_DENSE_UP_TO = 5  # cells of a histogram for each of its terms


class Shapes(NamedTuple):
    #: Each field of `Situation` with its value in each shape.
    values: tuple[tuple[str, tuple[float, ...]], ...]
    size: int
    places: np.ndarray  # each rupture's shape
    shares: np.ndarray | None = None  # how far it lies towards the next


@lru_cache(maxsize=256)
def shape_fields(model: GroundMotionModel) -> tuple[str, ...]:
    """What the model reads of a rupture. Some that need Ztor read the hypocentre's depth only in its absence."""
    fields = tuple(name for name in RUPTURE_SHAPE if name in model.needs)
    if model.uses_depth and fields == ("top_km",):
        depths_km, periods_s = np.geomspace(2, 300, 12), model.periods_s
        situations = [Situation(m, np.full(12, 300.0), depth_km=depths_km, top_km=1.0) for m in (5.0, 6.5, 8.0)]
        if not any(
            np.ptp(model.predict(s, each).ln_median) for each in situations for s in (periods_s[0], periods_s[-1])
        ):
            return fields
    return fields + ("depth_km",) * model.uses_depth


def shapes_of(patches: Patches, windows: np.ndarray, fields: tuple[str, ...]) -> Shapes | None:
    """None if they have too many."""
    if not fields:
        return Shapes((), 1, np.zeros(len(windows), np.int32))
    values = np.column_stack([getattr(patches, name)[windows] for name in fields])
    rounded = (values / [_ROUNDING[name] for name in fields]).round()
    places = np.unique(rounded @ 20_000.0 ** np.arange(len(fields)), return_inverse=True)[1]
    count = int(places.max()) + 1
    if fields in (("top_km",), ("depth_km",)) and count > np.ptp(values) / _DEPTH_STEP_KM + 2:
        # The ends are round, so that neighbouring faults share their tables.
        first, last = 4 * math.floor(values.min() / _DEPTH_STEP_KM / 4), 4 * int(values.max() / _DEPTH_STEP_KM / 4 + 1)
        depths_km = tuple((_DEPTH_STEP_KM * np.arange(first, last + 1)).tolist())
        places, shares = np.divmod(values[:, 0] / _DEPTH_STEP_KM - first, 1)
        return Shapes(((fields[0], depths_km),), len(depths_km), places.astype(np.int32), shares.astype(np.float32))
    if count > _MOST_SHAPES:
        return None
    means = (tuple((np.bincount(places, each) / np.bincount(places)).round(3).tolist()) for each in values.T)
    return Shapes(tuple(zip(fields, means)), count, places.astype(np.int32))


class Histogram:
    """The weight that each site gives to each shape at each node of distance."""

    def __init__(self, distances_km: np.ndarray, counted: np.ndarray | None, shapes: Shapes) -> None:
        """Distances are (ruptures, sites), and so is `counted`, unless they all count."""
        from scipy.sparse import csr_matrix

        places, shares = shapes.places, shapes.shares
        if counted is not None and not (kept := counted.any(axis=1)).all():
            distances_km, counted, places = distances_km[kept], counted[kept], places[kept]
            shares = None if shares is None else shares[kept]
        nodes = np.log(np.add(distances_km.T, 1, order="C"))
        nodes *= 1 / _LN_STEP
        below = np.floor(nodes)
        self.nodes = range(int(below.min()), int(below.max()) + 2)
        sites, corners, span = len(nodes), 2 if shares is None else 4, len(self.nodes)
        cells = np.empty((sites, corners, len(places)), np.int32)
        weights = np.empty(cells.shape, np.float32)
        np.add(below.astype(np.int32), places * span - self.nodes.start, out=cells[:, 0])
        np.add(cells[:, 0], 1, out=cells[:, 1])
        np.subtract(nodes, below, out=weights[:, 1])
        np.subtract(1, weights[:, 1], out=weights[:, 0])
        if counted is not None:
            weights[:, :2] *= counted.T.astype(np.float32, order="C")[:, None]
        if shares is not None:
            np.add(cells[:, :2], span, out=cells[:, 2:])
            np.multiply(weights[:, :2], shares, out=weights[:, 2:])
            weights[:, :2] *= 1 - shares
        starts = np.arange(sites + 1, dtype=np.int32) * cells[0].size
        self.weights = csr_matrix((weights.ravel(), cells.ravel(), starts), shape=(sites, shapes.size * span))
        if shapes.size * span < _DENSE_UP_TO * cells[0].size:
            self.weights = self.weights.toarray()
        self.shapes = shapes

    def rates(self, exceedance: Exceedance, batches: Sequence[Batch], sites: np.ndarray) -> np.ndarray:
        """(sites, columns) for batches that all have these ruptures."""
        tables: np.ndarray = np.zeros((self.shapes.size, len(self.nodes), exceedance.columns), np.float32)
        start, stop, most_rate = self.nodes.start, self.nodes.stop, max(batch.rate for batch in batches)
        for first in range(start - start % _NODES_AT_ONCE, stop, _NODES_AT_ONCE):
            low, high = max(first, start), min(first + _NODES_AT_ONCE, stop)
            for batch in batches:
                table = _table(exceedance, batch, self.shapes, first)[:, low - first : high - first]
                tables[:, low - start : high - start] += table * np.float32(batch.rate / most_rate)
        weights = self.weights if len(sites) == self.weights.shape[0] else self.weights[sites]
        tables = tables.reshape(-1, exceedance.columns)
        return (product(weights, tables) if isinstance(weights, np.ndarray) else weights @ tables) * most_rate


def _table(exceedance: Exceedance, batch: Batch, shapes: Shapes, first_node: int) -> np.ndarray:
    """(shapes, nodes, columns) probabilities, on the footwall."""

    def compute() -> np.ndarray:
        distances_km = np.tile(np.expm1(_LN_STEP * (first_node + np.arange(_NODES_AT_ONCE))), shapes.size)
        fields = {name: np.repeat(values, _NODES_AT_ONCE) for name, values in shapes.values}
        for name in exceedance.model.needs & set(FURTHER_DISTANCES):
            fields[name] = -1 - distances_km if name == "rx_km" else distances_km
        depths_km = fields.pop("depth_km", 10.0)
        situation = exceedance.situation(batch.magnitude, distances_km, batch.rake_deg, depths_km, **fields)
        chances = survival(exceedance.epsilons(situation), exceedance.settings.truncation_sigmas)
        return in_single_precision(chances).reshape(shapes.size, _NODES_AT_ONCE, -1)

    key = (exceedance.key, "surface", batch.magnitude, batch.rake_deg, shapes.values, first_node)
    return exceedance.cache.get(key, compute)
