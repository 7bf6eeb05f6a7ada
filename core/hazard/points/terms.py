"""The exceedance rates that ruptures of one magnitude add, under several models at once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...geometry.sphere import RADIUS_KM
from ..exceedance import Exceedance
from ..motion_sums import sum_exceedances
from .ruptures import Pairs, geometry_names


def magnitude_sums(
    pairs: Pairs,
    magnitude: float,
    rates: np.ndarray,
    owners: np.ndarray,
    count: int,
    exceedances: Sequence[Exceedance],
    blur_km: np.ndarray | None = None,
) -> list[np.ndarray]:
    """For each exceedance, ``Σ rate · P(Y > y)`` over the pairs of each of `count` owners. `owners` never falls.

    A pair that stands for many, spread over `blur_km`, counts by the part of that which is within the maximum distance.
    """
    settings, models = exceedances[0].settings, [each.model for each in exceedances]
    limit, distances = f"{settings.limit_measure}_km", [f"{model.distance_for(magnitude)}_km" for model in models]
    found = pairs.measures(magnitude, {limit, *distances}.union(*(model.needs for model in models)))
    within_km = settings.limit_km(magnitude) - found[limit]
    rates = rates * (within_km >= 0 if blur_km is None else np.clip(0.5 + within_km / blur_km, 0, 1))
    kept = np.flatnonzero(rates > 0)
    if not kept.size:
        return [np.zeros((count, each.columns)) for each in exceedances]
    used = {"depth_km", *distances}.union(*map(geometry_names, models))
    found, rates = {name: found[name][kept] for name in used}, rates[kept]
    starts, sums = np.searchsorted(owners[kept], np.arange(count + 1)), []
    for each, distance in zip(exceedances, distances):
        geometry = {name: found[name] for name in geometry_names(each.model)}
        situation = each.situation(magnitude, found[distance], pairs.sizing.rake_deg, found["depth_km"], **geometry)
        sums.append(sum_exceedances(each, situation, rates, starts))
    return sums


def neighbourhoods(
    sites: np.ndarray, epicentres: np.ndarray, reach_km: float, most_pairs: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Blocks of neighbouring sites, each with the epicentres that may be in its reach, both as rising rows."""
    pending = [(np.arange(len(sites)), np.arange(len(epicentres)))] if len(sites) else []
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
