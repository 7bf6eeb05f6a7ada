"""The completeness job: a proposed table of magnitudes and years, with the user's own years in it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Warn, ignore
from ..files.number_lists import with_decimal_points
from ..files.numerals import tidy
from ..language import tr
from .completeness import FEW_EVENTS, periods_of, sample_mc, sample_years
from .recurrence import TOLERANCE
from .samples import CatalogueTable, Sample, Selection, select_sample

_MAGNITUDE_AND_YEAR = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|\.\d+))\s*=\s*(-?\d+)(?:\.0?)?(?:[,;\s]+|$)")


class CompletenessLevel(NamedTuple):
    magnitude: float
    year: float  # from which it is complete
    events: int  # that reach it since then
    rate: float  # of those, a year
    source: str  # "user" or "proposed"


@dataclass(frozen=True)
class CompletenessTable:
    sample: Sample
    levels: list[CompletenessLevel]  # by rising magnitude

    @property
    def mc(self) -> float:
        return self.levels[0].magnitude


def assess_completeness(
    catalogue: CatalogueTable,
    selection: Selection,
    mc: float | None = None,
    own_years: Mapping[float, float] | None = None,
    warn: Warn = ignore,
    inform: Warn = ignore,
) -> CompletenessTable:
    """`own_years` gives years by magnitude, which replace the proposal for those magnitudes."""
    sample, own = select_sample(catalogue, selection, warn, inform), dict(own_years or {})
    events = sample.events
    if mc is None:
        mc = sample_mc(sample)
    _check_mc(events.magnitude, mc, warn)
    years = dict(sorted((sample_years(sample, mc) | own).items()))
    periods, levels = periods_of(years, sample, warn), []
    for (magnitude, year), start in zip(years.items(), periods.start_year):
        count = int(np.count_nonzero((events.magnitude > magnitude - TOLERANCE) & (events.year >= start)))
        source = "user" if magnitude in own else "proposed"
        levels.append(CompletenessLevel(magnitude, year, count, count / (sample.span[1] - start), source))
    return CompletenessTable(sample, levels)


def parse_years(text: str) -> dict[float, float]:
    """From text such as ``4=1990; 5=1950``."""
    text = tidy(text)
    pairs = _MAGNITUDE_AND_YEAR.findall(text)
    years = {float(with_decimal_points(magnitude).rstrip(",")): float(year) for magnitude, year in pairs}
    if _MAGNITUDE_AND_YEAR.sub("", text).strip(",; ") or len(years) < len(pairs):
        raise InputError(tr("YEARS must pair magnitudes with whole years, as in 4=1990; 5=1950."))
    return years


def _check_mc(magnitude: np.ndarray, mc: float, warn: Warn) -> None:
    count = np.count_nonzero(magnitude > mc - TOLERANCE)
    if not count:
        raise InputError(tr("No event reaches MC. The largest has magnitude {high:g}.").format(high=magnitude.max()))
    if count < FEW_EVENTS:
        warn(tr("Only {count} events reach MC, so the proposal is rough.").format(count=count))
