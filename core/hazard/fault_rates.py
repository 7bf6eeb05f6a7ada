"""A fault's exceedance rates. Ruptures float over its surface, in finer steps for nearer sites.

On a fault of length L and width W, a rupture of length l(m) and width w(m) starts anywhere that keeps it on the fault,
with equal chance: a km along the strike and d km down the dip. The annual rate of exceeding the level y is

    λ(y) = Σ_m Σ_rake rate(m) weight(rake) · mean of P(Y > y | m, distances(a, d), depth(d), rake)

with the mean over 0 ≤ a ≤ L - l and 0 ≤ d ≤ W - w, taken at the nodes of `floating`. P is in `exceedance`, or in
`motion_sums` for a model that reads more than one distance, and is zero beyond the maximum distance. It is tested
against the fault cases of Hale, Abrahamson and Bozorgnia (2018), PEER report 2018/03.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..errors import Progress
from ..motion.model import GroundMotionModel
from ..motion.situation import FURTHER_DISTANCES, RUPTURE_SHAPE
from .exceedance import Demand, Exceedance, TableTerms, ground_order
from .fault_panels import FaultPanels, PatchDistances
from .floating import NEAR_KM, FloatingRuptures, Rule, Sizes, floating_ruptures
from .motion_sums import sum_motions
from .settings import Settings
from .sources import Fault
from .zone_rates import Ruptures

_TERMS_AT_ONCE, _TABULATED_AT_ONCE = 60_000, 4_000_000
_MANY_MAGNITUDES = 12
_TRACE_TOLERANCE = 0.004  # of the scale: a far site sees the trace with fewer vertices


def fault_rates(fault: Fault, demands: Sequence[Demand], frames: np.ndarray, progress: Progress) -> list[np.ndarray]:
    """λ as (rows, columns) for each demand, from the sites' (sites, 3, 3) east, north and up vectors."""
    surface, first = FaultPanels(fault), demands[0].exceedance
    sizes = Sizes.of(fault, surface, first.settings, 0.1 if first.settings.precise_tails else 0.25)
    rates, by_rule = [np.zeros((len(rows), first.columns)) for _, rows in demands], defaultdict(list)
    for demand, total in zip(demands, rates):
        by_rule[_rule(surface, sizes, demand.exceedance)].append(_Sum(demand, len(frames), total))
    sites_km, order = surface.sites_km(frames), ground_order([rows for _, rows in demands], len(frames))
    for rule, sums in by_rule.items():
        for block in _blocks(surface, sizes, rule, first, sites_km, order):
            progress(0.0)
            for each in sums:
                each.add(block)
    return rates


def fault_ruptures(fault: Fault, exceedance: Exceedance, frame: np.ndarray) -> Iterator[Ruptures]:
    """The terms of λ at one site, for disaggregation. Its bins of distance take even and finer steps."""
    surface, model, settings = FaultPanels(fault), exceedance.model, exceedance.settings
    sizes, rule = Sizes.of(fault, surface, settings, 0.1), Rule(False, True, 4 * settings.fault_refinement)
    for block in _blocks(surface, sizes, rule, exceedance, surface.sites_km(frame[None]), np.zeros(1)):
        for magnitude, rake_deg, terms in block.by_size():
            geometry = {name: value[:, 0] for name, value in block.geometry(model, terms).items()}
            depths_km = block.depths_km[terms, 0]
            arrays = block.distances[model.distance_for(magnitude)], block.distances["rrup"], block.rates
            model_km, rupture_km, rates = (each[terms, 0] for each in arrays)
            yield Ruptures(magnitude, rake_deg, depths_km, model_km, rupture_km, rates, geometry)


def _rule(surface: FaultPanels, sizes: Sizes, exceedance: Exceedance) -> Rule:
    model, settings = exceedance.model, exceedance.settings
    measures = {model.distance_for(magnitude) for magnitude in sizes.magnitude.tolist()}
    measures |= {name[:-3] for name in model.needs.intersection(FURTHER_DISTANCES)}
    in_plan = measures <= {"rjb", "repi"} and settings.limit_measure == "rjb"
    depth_counts = not (surface.dip_deg == 90 and in_plan) or model.uses_depth or "top_km" in model.needs
    if settings.sharp or surface.winding or measures & {"repi", "rhypo"}:
        return Rule(False, depth_counts, settings.fault_refinement)
    # The corners of many magnitudes average out. Where a few make the hazard, their ruptures must be denser.
    weights = sizes.rate * 10**sizes.magnitude
    few = max(1.0, _MANY_MAGNITUDES * float(weights @ weights) / (weights.sum() ** 2 or 1))
    cornered = settings.truncation_sigmas is not None and settings.precise_tails
    return Rule(True, depth_counts, 2 * few**1.7 if cornered else (1 + settings.precise_tails) * few)


def _blocks(
    surface: FaultPanels, sizes: Sizes, rule: Rule, exceedance: Exceedance, sites_km: np.ndarray, order: np.ndarray
) -> Iterator[_Block]:
    """Sites go in groups by their scale, which is rounded down to a power of two."""
    settings = exceedance.settings
    rjb_km, nearest_km = surface.nearest(sites_km, on_ground=True)
    rows = np.flatnonzero(rjb_km <= settings.maximum_distance_km)
    rows = rows[np.lexsort((rjb_km[rows], order[rows]))]
    scales_km = 2 ** np.floor(np.log2(rjb_km[rows] + NEAR_KM))
    most_sizes = max(1, _TABULATED_AT_ONCE // (exceedance.nodes * exceedance.columns))
    for scale_km in np.unique(scales_km).tolist():
        group = rows[scales_km == scale_km]
        vertices = surface.vertices_within(_TRACE_TOLERANCE * scale_km / rule.refinement)
        for ruptures in floating_ruptures(surface, sizes, scale_km, rule, most_sizes):
            count = max(1, _TERMS_AT_ONCE // len(ruptures.size_index))
            for start in range(0, len(group), count):
                sites = group[start : start + count]
                patches, rates = ruptures.around(nearest_km[sites], rjb_km[sites])
                distances = PatchDistances(surface, sites_km[sites], patches, vertices)
                yield _Block(
                    sites, ruptures, distances, _within_limit(rates, ruptures, distances, rjb_km[sites], settings)
                )


def _within_limit(
    rates: np.ndarray, ruptures: FloatingRuptures, distances: PatchDistances, rjb_km: np.ndarray, settings: Settings
) -> np.ndarray:
    """(terms, sites) rates, which are zero beyond the maximum distance."""
    surface, limits_km = distances.surface, np.array([settings.maximum_distance_km])
    if settings.limits_by_magnitude:
        limits_km = np.array([settings.limit_km(each) for each in ruptures.sizes.magnitude])[ruptures.size_index]
    if rjb_km.max() + surface.length_km + 2 * surface.width_km + surface.top_km[0, 2] < limits_km.min():
        return np.broadcast_to(rates, (len(rates), len(rjb_km)))
    return rates * (distances[settings.limit_measure] <= limits_km[:, None])


class _Block:
    """Some ruptures seen from some sites, for every demand."""

    def __init__(
        self, sites: np.ndarray, ruptures: FloatingRuptures, distances: PatchDistances, rates: np.ndarray
    ) -> None:
        self.sites, self.ruptures, self.distances, self.rates = sites, ruptures, distances, rates
        self.depths_km = distances.surface.depth_km(ruptures.down_km + ruptures.width_km / 2)
        self._table_terms: dict[GroundMotionModel, tuple[tuple[tuple[float, float, float], ...], TableTerms]] = {}

    def by_size(self) -> Iterator[tuple[float, float, slice]]:
        """Each magnitude and rake, and its terms."""
        sizes, starts = self.ruptures.sizes, self.ruptures.starts
        return zip(sizes.magnitude.tolist(), sizes.rake_deg.tolist(), map(slice, starts, starts[1:]))

    def geometry(self, model: GroundMotionModel, terms: slice, sites: Any = slice(None)) -> dict[str, np.ndarray]:
        """What the model needs, as (terms, sites or 1)."""
        surface, width_km = self.distances.surface, self.ruptures.width_km[terms]
        shape = surface.depth_km(self.ruptures.down_km[terms]), np.full_like(width_km, surface.dip_deg), width_km
        further = sorted(model.needs.intersection(FURTHER_DISTANCES), reverse=True)  # Rx brings Rrup with it
        geometry = {name: self.distances[name[:-3]][terms, sites] for name in further}
        known = model.needs if width_km.all() else ()  # a point has no shape
        return geometry | {name: value for name, value in zip(RUPTURE_SHAPE, shape) if name in known}

    def table_terms(self, exceedance: Exceedance) -> tuple[tuple[tuple[float, float, float], ...], TableTerms]:
        """The magnitude, rake and depth of each table that the model reads, and the terms of its sums."""
        model, sizes, table_index = exceedance.model, self.ruptures.sizes, self.ruptures.size_index
        if model not in self._table_terms:
            measures = np.array([model.distance_for(magnitude) for magnitude in sizes.magnitude.tolist()])
            distance_km = self.distances[measures[0]]
            for measure in set(measures) - {measures[0]}:
                distance_km = np.where((measures == measure)[table_index, None], self.distances[measure], distance_km)
            size, depths_km = np.arange(len(measures)), np.zeros(len(measures))
            if model.uses_depth:
                codes = self.depths_km[:, 0].round().astype(int) * len(measures) + table_index
                codes, table_index = np.unique(codes, return_inverse=True)
                depths_km, size = np.divmod(codes, len(measures))
            tables = tuple(zip(sizes.magnitude[size].tolist(), sizes.rake_deg[size].tolist(), depths_km.tolist()))
            self._table_terms[model] = tables, exceedance.table_terms(distance_km.T, self.rates.T, table_index)
        return self._table_terms[model]


class _Sum:
    """One demand's rates, as the blocks are added."""

    def __init__(self, demand: Demand, sites: int, total: np.ndarray) -> None:
        self.exceedance, self.total = demand.exceedance, total
        self.row_of_site = np.full(sites, -1)
        self.row_of_site[demand.rows] = np.arange(len(demand.rows))

    def add(self, block: _Block) -> None:
        rows = self.row_of_site[block.sites]
        if (wanted := np.flatnonzero(rows >= 0)).size:
            sites = slice(wanted[0], wanted[-1] + 1) if wanted[-1] - wanted[0] < len(wanted) else wanted
            if self.exceedance.model.needs.isdisjoint(FURTHER_DISTANCES + RUPTURE_SHAPE):
                tables, terms = block.table_terms(self.exceedance)
                self.total[rows[sites]] += terms.sums(self.exceedance.tables(tables), sites)
            else:
                self.total[rows[sites]] += self._from_motions(block, sites)

    def _from_motions(self, block: _Block, sites: np.ndarray | slice) -> np.ndarray:
        exceedance, rates = self.exceedance, block.rates[:, sites]
        motions = np.empty((len(exceedance.settings.periods_s), 2, *rates.shape), np.float32)
        for magnitude, rake_deg, terms in block.by_size():
            geometry = block.geometry(exceedance.model, terms, sites)
            distance_km = block.distances[exceedance.model.distance_for(magnitude)][terms, sites]
            situation = exceedance.situation(magnitude, distance_km, rake_deg, block.depths_km[terms], **geometry)
            for target, motion in zip(motions, exceedance.motions(situation)):
                target[0, terms], target[1, terms] = motion[:2]
        starts = np.arange(rates.shape[1] + 1) * len(rates)
        return sum_motions(exceedance.settings, motions.swapaxes(2, 3), rates.T, starts)
