"""The exceedance rates of points in a tree of cells. Each site takes near points singly and far ones by their cells."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import Progress
from ...motion.model import GroundMotionModel
from ..exceedance import Demand
from ..settings import Settings
from .blocks import rows_among
from .cells import Cells
from .direct import AZIMUTHS, all_around
from .ruptures import Pairs, Setting, offsets_km
from .terms import Terms

_TERMS_AT_ONCE, _SITES_AT_ONCE = 14_000, 200
#: A cell that the maximum distance cuts is gathered only if it has less than this share of the rate within it.
_CUT_SHARE = 0.02
_SURFACE_OFFSET_KM = 4.0  # motion hardly changes within this distance on the ground
_FEWEST_AZIMUTHS, _AZIMUTHS_PER_RADIUS = 2, 16.0


def add_gathered_rates(
    cells: Cells, demands: Sequence[Demand], sites: np.ndarray, totals: Sequence[np.ndarray], progress: Progress
) -> None:
    """Add to each demand's total. `sites` are unit vectors."""
    kinds = [_nearness(exceedance.model, cells) for exceedance, _ in demands]
    for nearness in sorted(set(kinds)):
        chosen = [index for index, kind in enumerate(kinds) if kind == nearness]
        wanted = np.unique(np.concatenate([demands[index].rows for index in chosen]))
        for block, owners, terms in _blocks(cells, sites, wanted, demands[0].exceedance.settings, nearness):
            # Models on the same ground have the same rows, and share their geometry.
            places = {index: rows_among(block, demands[index].rows) for index in chosen}
            for rows in {in_block.tobytes(): in_block for in_block, _ in places.values()}.values():
                if (kept := np.isin(owners, rows)).any():
                    alike = [index for index in chosen if np.array_equal(places[index][0], rows)]
                    own = np.searchsorted(rows, owners[kept])
                    sums = _sums(cells, sites[block[rows]], own, terms[kept], [demands[i] for i in alike], progress)
                    for index, each in zip(alike, sums):
                        totals[index][places[index][1]] += each


def _blocks(
    cells: Cells, sites: np.ndarray, wanted: np.ndarray, settings: Settings, nearness: str
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Rows of sites with their `_terms`, of which there are few enough to be summed at once."""
    most = _TERMS_AT_ONCE // (AZIMUTHS // 2 if cells.any_strike else 1)
    for start in range(0, len(wanted), _SITES_AT_ONCE):
        block = wanted[start : start + _SITES_AT_ONCE]
        owners, terms = _terms(cells, sites[block], settings, nearness)
        cuts = [*np.unique(np.searchsorted(owners, owners[::most])).tolist(), len(owners)]
        for part in map(slice, cuts, cuts[1:]):
            present, own = np.unique(owners[part], return_inverse=True)
            yield block[present], own, terms[part]


def _nearness(model: GroundMotionModel, cells: Cells) -> str:
    """The distance over which the model's motion changes. One measured on the ground is short above deep points too."""
    measures = {model.distance_for(magnitude) for magnitude in cells.run.magnitudes.tolist()}
    return "rjb_km" if measures & {"rjb", "repi"} or model.needs & {"rjb_km", "rx_km"} else "rrup_km"


def _terms(cells: Cells, sites: np.ndarray, settings: Settings, nearness: str) -> tuple[np.ndarray, np.ndarray]:
    """Rising site numbers, each with a point or a stand-in that it takes, as a row of `cells.axes`."""
    limits_km = [limit for limit in map(settings.limit_km, cells.run.magnitudes.tolist()) if limit >= 0] or [-math.inf]
    weights, limit = cells.rates.sum(axis=0), f"{settings.limit_measure}_km"
    site, cell, taken = np.arange(len(sites)), np.zeros(len(sites), dtype=int), []
    settled = np.zeros(len(sites))  # the rate that each site has taken
    while site.size:
        point = cells.parts[cell] == 0
        taken.append((site[point], cell[point]))
        nearest_km, least_km, most_km = _distances_km(cells, cell, sites[site], nearness, limit)
        inside = most_km + cells.radius_km[cell] <= min(limits_km)
        known = settled + np.bincount(site, weights[cell] * inside, len(sites))
        gathered = (np.hypot(nearest_km, _SURFACE_OFFSET_KM) >= cells.gathered_beyond_km[cell]) & (not settings.sharp)
        gathered &= inside | (weights[cell] <= _CUT_SHARE * known[site])
        settled += np.bincount(site, weights[cell] * (inside & (gathered | point)), len(sites))
        counts = cells.parts[cell] * (least_km - 1.5 * cells.radius_km[cell] <= max(limits_km))
        site, gathered = np.repeat(site, counts), np.repeat(gathered, counts)
        cell = np.repeat(cells.first_part[cell] - counts.cumsum() + counts, counts) + np.arange(len(site))
        taken.append((site[gathered], cell[gathered] + len(weights)))
        site, cell = site[~gathered], cell[~gathered]
    owners, terms = map(np.concatenate, zip(*taken))
    order = owners.argsort(kind="stable")
    return owners[order], terms[order]


def _distances_km(
    cells: Cells, cell: np.ndarray, sites: np.ndarray, nearness: str, limit: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From the ruptures of cells' centroids: `nearness`, and the least and the most of the `limit` measure."""
    along_km, across_km = (each.astype(np.float32)[:, None] for each in offsets_km(cells.axes[cell], sites))
    if cells.any_strike:
        distance_km = np.hypot(along_km, across_km)
        along_km, across_km = (distance_km * each for each in np.array([[0, 0.8, 1, 0], [1, 0.6, 0, -1]], np.float32))
    pairs = Pairs(along_km, across_km, Setting(*(each[cell, None] for each in cells.setting)), cells.sizing)
    largest = pairs.measures(float(cells.run.magnitudes[-1]), {nearness, limit})
    smallest = pairs.measures(float(cells.run.magnitudes[0]), {limit})
    return largest[nearness].mean(axis=1), largest[limit].min(axis=1), smallest[limit].max(axis=1)


def _sums(
    cells: Cells,
    sites: np.ndarray,
    owners: np.ndarray,
    terms: np.ndarray,
    demands: Sequence[Demand],
    progress: Progress,
) -> list[np.ndarray]:
    exceedances, count = [exceedance for exceedance, _ in demands], len(cells.parts)
    along_km, across_km = (each.astype(np.float32) for each in offsets_km(cells.axes[terms], sites[owners]))
    shares: np.ndarray = np.ones(len(terms), dtype=np.float32)
    if cells.any_strike:
        distance_km = np.hypot(along_km, across_km)
        azimuths = _azimuths(cells, terms, distance_km)
        along_km, across_km = all_around(distance_km, azimuths)
        owners, terms, shares = (
            np.repeat(each, azimuths) for each in (owners, terms, shares / azimuths.astype(np.float32))
        )
    pairs = Pairs(along_km, across_km, Setting(*(each[terms] for each in cells.setting)), cells.sizing)
    cell = terms % count
    progress(0.0)
    ruptures = Terms(
        pairs, cells.run, cells.rates[:, cell] * shares, (owners, len(sites)), exceedances, cells.blur_km[cell]
    )
    return [ruptures.sums(each) for each in exceedances]


def _azimuths(cells: Cells, terms: np.ndarray, distance_km: np.ndarray) -> np.ndarray:
    """How many strikes stand for any strike: more where the rupture is large beside its distance."""
    setting = Setting(*(each[terms] for each in cells.setting))
    ratio = cells.sizing.radius_km(float(cells.run.magnitudes[-1]), setting) / np.hypot(distance_km, _SURFACE_OFFSET_KM)
    return np.where(
        ratio > 0, np.minimum(_FEWEST_AZIMUTHS + np.ceil(_AZIMUTHS_PER_RADIUS * np.sqrt(ratio)), AZIMUTHS), 1
    ).astype(int)
