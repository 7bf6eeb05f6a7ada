"""What fitted sources say, and how far to trust it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...core.files.numerals import short
from ...core.language import tr
from ...core.seismicity.zone_parameters import FLOOR, GOOD, NONE, OBSERVED, SPARSE, ZoneParameters
from ...core.seismicity.zone_sources import Recurrence
from ..verdict import Trust, Verdict

_DAMAGING_MAGNITUDE = 6.0


def recurrence_answer(recurrence: Recurrence) -> str:
    """Of one source, since zones may be alternatives whose rates do not add up."""
    magnitude = _telling_magnitude(recurrence.zones)
    source = max(recurrence.sources, key=lambda each: each.parameters.rate_from(magnitude))
    law = source.parameters
    if not law.rate or not (rate := law.rate_from(magnitude)):
        return tr("No source has a rate of earthquakes.")
    return tr(
        "Magnitude {magnitude:g} or more is most frequent in source {name}: once in {years} years on "
        "average. That source has {rate} earthquakes a year from magnitude {mmin:g}, and b = {b:.2f}."
    ).format(
        magnitude=magnitude,
        name=source.label,
        years=short(1 / rate, 2),
        rate=short(law.rate, 2),
        mmin=law.mmin,
        b=law.b,
    )


def _telling_magnitude(laws: Sequence[ZoneParameters]) -> float:
    """A damaging one, if it lies well within some source's law."""
    largest = max((law.mmax for law in laws if law.mmax is not None), default=math.inf)
    smallest = max((law.mmin for law in laws if law.mmin is not None), default=-math.inf)
    return max(smallest, math.floor(min(_DAMAGING_MAGNITUDE, largest - 0.5)))


def recurrence_verdict(recurrence: Recurrence) -> Verdict:
    supports = [law.support for law in recurrence.zones]
    reason = tr(
        "The laws rest on {events:,} earthquakes. Sources with enough data: {good}; with few: {sparse}; "
        "with almost none: {none}."
    ).format(
        events=sum(len(family.fit.magnitude) for family in recurrence.families),
        good=supports.count(GOOD),
        sparse=supports.count(SPARSE),
        none=supports.count(NONE),
    )
    assumed = assumed_mmax_note(recurrence.zones)
    if set(supports) == {NONE}:
        trust = Trust.DOUBTFUL
    else:
        trust = Trust.SOUND if set(supports) == {GOOD} and not assumed else Trust.ROUGH
    return Verdict(trust, f"{reason} {assumed}".strip())


def assumed_mmax_note(laws: Sequence[ZoneParameters]) -> str:
    count = sum((law.mmax_from or "").startswith((OBSERVED, FLOOR)) for law in laws)
    note = tr(
        "The largest possible magnitude was assumed for {count} of {total} sources: set it from geology where you can."
    )
    return note.format(count=count, total=len(laws)) if count else ""
