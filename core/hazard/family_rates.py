"""The exceedance rates of each member of a family, with the work that they can share."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ..errors import Progress
from .exceedance import Demand, Exceedance, in_single_precision
from .magnitudes import incremental
from .overlap import PolarGrid
from .source_branches import Family
from .source_rates import as_computed, source_rates
from .sources import Zone
from .zone_kernels import NARROW_KM, RING_STEP, ZoneKernels, zone_grid
from .zone_rates import integrate_over
from .zone_widths import mean_width_km

_MOST_TABULATED = 12_000_000  # values in a family's table


def family_rates(family: Family, exceedance: Exceedance, frames: np.ndarray, progress: Progress) -> np.ndarray:
    """(sites, members, columns)."""
    zone = family.mean
    if isinstance(zone, Zone) and as_computed(zone) is zone:
        polar_grid = zone_grid(zone, exceedance.settings, RING_STEP)
        if polar_grid.sectors == 1 and polar_grid.rings * len(family.members) * exceedance.columns < _MOST_TABULATED:
            return _zone_family_rates(zone, family, polar_grid, exceedance, frames, progress)
    rates = np.zeros((len(frames), len(family.members), exceedance.columns))
    per_earthquake: dict[Hashable, np.ndarray] = {}  # for members that differ only in their rate
    for index, member in enumerate(family.members):
        if (rate := member.magnitudes.rate) > 0:
            shape = tuple(replace(span, rate=round(span.rate / rate, 12)) for span in member.magnitudes.spans)
            if shape not in per_earthquake:
                (whole,) = source_rates(member, [Demand(exceedance, np.arange(len(frames)))], frames, progress)
                per_earthquake[shape] = whole / rate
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
        kernels = np.concatenate(
            [ZoneKernels(single, polar_grid, progress).of(exceedance) for single in singles], axis=1
        )
        tail_integrals = polar_grid.tail_integrals(np.array(rates) @ kernels)
        return tail_integrals if mean_width_km(zone) < NARROW_KM else in_single_precision(tail_integrals)

    tail_integrals = exceedance.cache.get((exceedance.key, family), tabulate)
    (rates,) = integrate_over(zone, polar_grid, [tail_integrals], [np.arange(len(frames))], frames, progress)
    return rates.reshape(len(frames), len(family.members), -1)
