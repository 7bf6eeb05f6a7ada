"""The exceedance rates of one source, and of each member of a family with the work that they can share."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ..errors import Progress
from .exceedance import Exceedance, in_single_precision
from .fault_rates import fault_rates
from .magnitudes import incremental
from .overlap import PolarGrid, overlap
from .source_branches import Family
from .sources import Fault, Source, Zone
from .zone_rates import _NARROW_KM, _PAIRS_AT_ONCE, _RING_STEP, _kernel, _polar_grid, zone_rates
from .zone_widths import mean_width_km

_MOST_TABULATED = 12_000_000  # values in a family's table


def source_rates(source: Source, exceedance: Exceedance, frames: np.ndarray, progress: Progress) -> np.ndarray:
    """(sites, columns)."""
    if isinstance(source, Fault):
        return fault_rates(source, exceedance, frames, progress)
    if isinstance(source, Zone):
        return zone_rates(source, exceedance, frames, progress)
    raise TypeError(type(source))


def family_rates(family: Family, exceedance: Exceedance, frames: np.ndarray, progress: Progress) -> np.ndarray:
    """(sites, members, columns)."""
    zone = family.mean
    if isinstance(zone, Zone):
        polar_grid = _polar_grid(zone, exceedance.settings, _RING_STEP)
        if polar_grid.sectors == 1 and polar_grid.rings * len(family.members) * exceedance.columns < _MOST_TABULATED:
            return _zone_family_rates(zone, family, polar_grid, exceedance, frames, progress)
    rates = np.zeros((len(frames), len(family.members), exceedance.columns))
    per_earthquake: dict[Hashable, np.ndarray] = {}  # for members that differ only in their rate
    for index, member in enumerate(family.members):
        if (rate := member.magnitudes.rate) > 0:
            shape = tuple(replace(span, rate=round(span.rate / rate, 12)) for span in member.magnitudes.spans)
            if shape not in per_earthquake:
                per_earthquake[shape] = source_rates(member, exceedance, frames, progress) / rate
            rates[:, index] = per_earthquake[shape] * rate
    return rates


def _zone_family_rates(
    zone: Zone, family: Family, polar_grid: PolarGrid, exceedance: Exceedance, frames: np.ndarray, progress: Progress
) -> np.ndarray:
    """K of `zone_rates` is tabulated once for each magnitude, and the outline is walked once for all the members."""

    def tabulate() -> np.ndarray:
        nodes = [exceedance.settings.magnitude_nodes(member.magnitudes) for member in family.members]
        magnitudes = np.unique(np.concatenate([magnitudes for magnitudes, _ in nodes]))
        rates = [np.bincount(np.searchsorted(magnitudes, own), each, len(magnitudes)) for own, each in nodes]
        singles = (replace(zone, magnitudes=incremental([magnitude], [1.0])) for magnitude in magnitudes.tolist())
        kernels = np.concatenate([_kernel(single, exceedance, polar_grid, progress) for single in singles], axis=1)
        tail_integrals = polar_grid.tail_integrals(np.array(rates) @ kernels)
        return tail_integrals if mean_width_km(zone) < _NARROW_KM else in_single_precision(tail_integrals)

    tail_integrals = exceedance.cache.get((exceedance.key, family), tabulate)
    blocks = np.array_split(
        frames, min(len(frames), 1 + len(frames) * (50 + sum(map(len, zone.paths))) // _PAIRS_AT_ONCE)
    )
    rates = np.concatenate([overlap(zone.paths, block, polar_grid).integrate(tail_integrals) for block in blocks])
    return rates.reshape(len(frames), len(family.members), -1)
