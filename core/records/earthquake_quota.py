"""The limit on the records that a selection takes from one earthquake."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from ..errors import Warn, listing
from ..files.text import key
from ..language import tr
from .earthquakes import is_one_earthquake
from .record import Earthquake


@dataclass(frozen=True)
class Quota:
    earthquakes: np.ndarray  # a number for each record, from 0 up
    limit: int

    def open_to(self, taken: Sequence[int]) -> np.ndarray:
        """Which records may join those `taken`."""
        rows = np.array(taken, dtype=int)
        allowed = np.bincount(self.earthquakes[rows], minlength=len(self.earthquakes))[self.earthquakes] < self.limit
        allowed[rows] = False
        return allowed

    def first(self, order: Iterable[int], count: int) -> list[int]:
        """The first `count` that keep to the limit. If they are fewer, no order gives more."""
        taken, seen = [], Counter[int]()
        for index in order:
            seen[self.earthquakes[index]] += 1
            if seen[self.earthquakes[index]] <= self.limit:
                taken.append(index)
        return taken[:count]


def earthquake_quota(events: Sequence[str], limit: int | None) -> Quota:
    return Quota(_numbered(events), limit or len(events))


def count_earthquakes(events: Sequence[str]) -> int | None:
    """None if one is unknown, or if names and times are mixed, since an earthquake may then be there under both."""
    comparable = all(events) and len({_time(event) is None for event in events}) == 1
    return len(set(_numbered(events))) if comparable else None


def warn_of_unknown_earthquakes(ids: Sequence[str], events: Sequence[str], warn: Warn) -> None:
    if unknown := [name for name, event in zip(ids, events) if not event]:
        warn(
            tr(
                "MAX_PER_EARTHQUAKE was not applied to these, whose earthquake is not known: {ids}. Fill in “event”."
            ).format(ids=listing(unknown))
        )
    named = sorted({event for event in events if event and not _time(event)})
    if named and any(map(_time, events)):
        warn(
            tr(
                "These earthquakes have a name and others a time, so MAX_PER_EARTHQUAKE cannot tell if they are the "
                "same: {events}. Check “event”."
            ).format(events=listing(named))
        )


def _numbered(events: Sequence[str]) -> np.ndarray:
    """Each unknown earthquake has a number of its own. Near times share one, as tables of several runs need."""
    times = {event: time for event in set(events) if (time := _time(event))}
    ordered, first = sorted(times, key=times.__getitem__), dict[str, str]()
    for earlier, later in zip(ordered, ordered[1:]):
        if is_one_earthquake(Earthquake(origin_time=times[earlier]), Earthquake(origin_time=times[later])):
            first[later] = first.get(earlier, earlier)
    numbers: dict[object, int] = {}
    names = [key(first.get(event, event)) or event or index for index, event in enumerate(events)]
    return np.array([numbers.setdefault(name, len(numbers)) for name in names])


def _time(event: str) -> datetime | None:
    try:
        return datetime.strptime(event + "Z", "%Y%m%d_%H%M%S%z")
    except ValueError:
        return None
