"""Where a fitted source looks sound, and its catalogue cannot bear it out."""

from __future__ import annotations

import numpy as np

from ..errors import Grave, Warn, listing
from ..language import tr
from .depth_layers import unmeasured
from .zone_parameters import is_default_mmax
from .zone_sources import FittedSource, Recurrence

_LARGE_MAGNITUDE, _LARGEST_TRIED = 6.0, 10
_CHANCE, _LEAST_EXCESS = 5e-4, 3.0  # several counts are tried in each of many sources
_SHORT_YEARS = 10.0
_NEARLY_ALL = 0.9


def review_evidence(recurrence: Recurrence, warn: Warn) -> None:
    if excesses := list(filter(None, map(_excess, recurrence.sources))):
        warn(
            Grave(
                tr(
                    "These zones have had far more large earthquakes than their law gives, so their hazard may be too "
                    "low: {zones}. Small events set b. Raise MC, check the conversion to Mw, or give the large ones a "
                    "source of their own."
                ).format(zones=listing(excesses, 12))
            )
        )
    _review_span(recurrence, warn)
    _review_depths(recurrence, warn)


def large_excess(magnitude: np.ndarray, expected: np.ndarray) -> int:
    """For falling magnitudes and the number expected from each up: how many are least likely by Poisson's law, or 0."""
    from scipy.special import gammainc

    count = np.arange(1, len(magnitude) + 1)
    tried = (count > 1) & (magnitude >= _LARGE_MAGNITUDE) & (count > _LEAST_EXCESS * expected)
    chance = np.where(tried, gammainc(count, expected), 1.0)
    return int(count[chance.argmin()]) if (chance < _CHANCE).any() else 0


def _excess(source: FittedSource) -> str:
    law, periods = source.parameters, source.periods
    if law.a is None or law.b is None:
        return ""
    largest = np.sort(source.fit.magnitude)[::-1][:_LARGEST_TRIED]
    # The longest period and no truncation both favour the law.
    expected = (periods.end_year - periods.start_year.min()) * 10 ** (law.a - law.b * (largest - periods.step / 2))
    if not (count := large_excess(largest, expected)):
        return ""
    return tr("{zone} ({count} from M {magnitude:.1f}, against {expected:.2g})").format(
        zone=source.label, count=count, magnitude=largest[count - 1], expected=expected[count - 1]
    )


def _review_span(recurrence: Recurrence, warn: Warn) -> None:
    names = [
        source.label
        for source in recurrence.sources
        if source.periods.end_year - source.periods.start_year.min() < _SHORT_YEARS
        and source.fit.posterior
        and is_default_mmax(source.parameters.mmax_from)
    ]
    if names:
        warn(
            Grave(
                tr(
                    "Under {years:g} years of earthquakes cannot show the largest, so these zones' mmax and hazard may "
                    "be far too low. Use a longer catalogue, or give MMAX: {zones}."
                ).format(years=_SHORT_YEARS, zones=listing(names, 12))
            )
        )


def _review_depths(recurrence: Recurrence, warn: Warn) -> None:
    """With no depths there is no slab layer either, so nothing else would show that kinds may be pooled."""
    if unmeasured(recurrence.periods.events.depth_km).mean() < _NEARLY_ALL:
        return
    names = [
        source.label
        for source in recurrence.sources
        if len(source.place.rows) and {"region", "depth_km"} <= set(source.parameters.derived)
    ]
    if names:
        warn(
            tr(
                "Nearly all events lack a measured depth, so these zones are taken as shallow, with any slab beneath "
                "them. Use a catalogue with depths, or give the zones a “region” or “depths”: {zones}."
            ).format(zones=listing(names, 12))
        )
