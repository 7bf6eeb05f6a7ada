"""Which records are of one earthquake, by their times."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from .record import Earthquake, Record, time_label
from .stations import apart_km

_SAME_ORIGIN = timedelta(seconds=60)  # agencies differ by seconds, and K-NET gives only the minute
SAME_START = timedelta(seconds=300)  # far stations trigger late, and windows start early
# Two agencies' solutions of one earthquake do not differ by both the seconds and the kilometres of either pair.
_DISTINCT_S_KM = ((15, 10), (2, 150))
_UNSET_CLOCKS = ((1970, 1, 1), (1980, 1, 1))


def window(record: Record) -> tuple[datetime, datetime] | None:
    """Its first and last instants, if its clock was set."""
    start = record.start_time
    if start is None or (start.year, start.month, start.day) in _UNSET_CLOCKS:
        return None
    return start, start + timedelta(seconds=record.samples * record.time_step_s)


def is_one_earthquake(first: Earthquake, second: Earthquake) -> bool:
    """By their origin times, unless the epicentres deny it too."""
    if not first.origin_time or not second.origin_time or abs(first.origin_time - second.origin_time) > _SAME_ORIGIN:
        return False
    if first.origin_time == second.origin_time:
        return True
    distance_km = apart_km(first, second)
    if distance_km is None:
        return True
    apart_s = abs(first.origin_time - second.origin_time).total_seconds()
    to_the_minute = any(not time.second and not time.microsecond for time in (first.origin_time, second.origin_time))
    limits = _DISTINCT_S_KM[1:] if to_the_minute else _DISTINCT_S_KM
    return not any(apart_s > limit_s and distance_km > limit_km for limit_s, limit_km in limits)


def name_earthquakes(records: Sequence[Record]) -> list[str]:
    """The `Record.event` of each, given their sites and occurrences.

    Records that name no earthquake are labelled only in a folder of several, by the first sample of each.
    """
    origins = _agreed_origins(record.earthquake for record in records)
    labels = {}
    for record in sorted(records, key=lambda each: (bool(each.earthquake.origin_time), not each.repeat_of)):
        if record.earthquake in origins:
            labels[record.occurrence] = time_label(origins[record.earthquake])
        elif record.earthquake.name:
            labels[record.occurrence] = record.earthquake.name
    unnamed = [record for record in records if record.occurrence not in labels and not record.repeat_of]
    known = {origin: time_label(origin) for origin in origins.values()}
    for record in records:
        if record.earthquake.name and not record.earthquake.origin_time and (span := window(record)):
            known[span[0]] = labels[record.occurrence]
    timed = _by_first_samples(unnamed, known)
    if len({*labels.values(), *timed.values()}) > 1:
        labels |= timed
    return [labels.get(record.occurrence, "") for record in records]


def _agreed_origins(earthquakes: Iterable[Earthquake]) -> dict[Earthquake, datetime]:
    """For each that has an origin time, the commonest of those given for the same earthquake."""
    timed = sorted(((each.origin_time, each) for each in earthquakes if each.origin_time), key=lambda pair: pair[0])
    counts, groups = Counter(time for time, _ in timed), list[dict[Earthquake, datetime]]()
    for time, earthquake in dict.fromkeys(timed):
        fitting = (group for group in reversed(groups) if all(is_one_earthquake(earthquake, each) for each in group))
        group = next(fitting, None)
        if group is None:
            groups.append(group := {})
        group[earthquake] = time
    return {each: max(group.values(), key=counts.__getitem__) for group in groups for each in group}


def _by_first_samples(records: Sequence[Record], known: dict[datetime, str]) -> dict[str, str]:
    """Labels by occurrence, `known` ones first. A station that records again has recorded another earthquake."""
    timed = sorted(((span, each) for each in records if (span := window(each))), key=lambda pair: pair[0])
    labels, sensors = {}, set[tuple[str, str]]()
    first: tuple[datetime, datetime] | None = None
    for (start, end), record in timed:
        sensor = record.site, record.station.placement
        if near := [(abs(time - start), label) for time, label in known.items() if start - SAME_START <= time <= end]:
            labels[record.occurrence] = min(near)[1]
            continue
        if first is None or sensor in sensors or start > max(first[0] + SAME_START, first[1]):
            first, sensors = (start, end), set()
        sensors.add(sensor)
        labels[record.occurrence] = time_label(first[0])
    return labels
