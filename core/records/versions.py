"""Which records repeat another, as versions, copies or side-by-side sensors, and which of them counts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..errors import Warn, listing
from ..files.text import key
from ..files.unit_spellings import DISPLACEMENT, parse_unit
from ..language import tr
from .earthquakes import SAME_START, is_one_earthquake, window
from .record import Record

_PROBES = 24
_DISAGREEMENT = 2.0  # between the peaks of two versions, which filters alone do not explain


class Outline(NamedTuple):
    """Enough of a record's samples to know a copy of it, in any order of its channels."""

    probes_gal: np.ndarray  # (channels, probes)
    extremes: tuple[int, ...]  # the sample at which each channel peaks
    peak_gal: float
    live_channels: int
    minutes: dict[datetime, np.ndarray]  # the steps between a few samples, at each whole minute of its clock


def outline_of(record: Record) -> Outline:
    channels = sorted((each.acceleration_gal - each.acceleration_gal.mean() for each in record.channels), key=np.std)
    places = np.linspace(0, record.samples - 1, _PROBES).astype(int)
    extremes = [int(np.abs(values).argmax()) for values in channels]
    return Outline(
        np.array([values[[*places, peak]] for values, peak in zip(channels, extremes)]),
        tuple(extremes),
        max(abs(float(values[peak])) for values, peak in zip(channels, extremes)),
        sum(bool(np.ptp(values)) for values in channels),
        dict(_minutes(record)),
    )


def is_from_displacement(record: Record) -> bool:
    return any((unit := parse_unit(channel.unit)) and unit.kind == DISPLACEMENT for channel in record.channels)


def best_versions(records: Sequence[Record], outlines: Sequence[Outline], is_noise: bool, warn: Warn) -> list[int]:
    """For each record, the index of the one that counts for it: its own, unless it has a better version."""
    groups = [[index] for index in range(len(records))]
    for first, second in _repeats(records, outlines, is_noise, groups):
        # A record that says little of itself must not tie together two that are known to differ.
        if any(_differ(records[one], records[other]) for one in groups[first] for other in groups[second]):
            continue
        groups[first] += groups[second]
        for index in groups[second]:
            groups[index] = groups[first]
    best_of = {
        first: max(sorted(groups[first]), key=lambda index: _merit(index, groups[index], records, outlines))
        for first in {group[0] for group in groups}
    }
    best = [best_of[group[0]] for group in groups]
    if unlike := [
        f"{records[index].files[0]} / {records[kept].files[0]}"
        for index, kept in enumerate(best)
        if _disagree(records[index], records[kept], outlines[index].peak_gal, outlines[kept].peak_gal)
    ]:
        warn(
            tr(
                "These are of one station and time, but their peaks differ over twofold. Check their units and "
                "places: {files}."
            ).format(files=listing(unlike, 5))
        )
    return best


def _repeats(
    records: Sequence[Record], outlines: Sequence[Outline], is_noise: bool, groups: Sequence[list[int]]
) -> Iterator[tuple[int, int]]:
    """The caller joins `groups` as the pairs come, and those that it has joined are not compared."""

    def unjoined(indices: list[int]) -> Iterator[tuple[int, int]]:
        return ((first, second) for first, second in combinations(indices, 2) if groups[first] is not groups[second])

    sensors, shapes = defaultdict(list), defaultdict(list)
    for index, (record, outline) in enumerate(zip(records, outlines)):
        sensors[record.site, record.station.placement].append(index)
        shapes[record.samples, round(record.time_step_s, 6), outline.extremes].append(index)
    for indices in sensors.values():
        for first, second in unjoined(indices):
            one, other = records[first], records[second]
            # A portable recorder whose clock was never set gives every point of a survey the same time.
            unsure = is_noise and (one.format, one.sensor) == (other.format, other.sensor)
            if (not unsure or _share_samples(outlines[first], outlines[second])) and _same_time(one, other):
                yield first, second
    for indices in shapes.values():
        for first, second in unjoined(indices):
            tolerance_gal = 1e-3 * outlines[first].peak_gal
            if np.allclose(outlines[first].probes_gal, outlines[second].probes_gal, rtol=0, atol=tolerance_gal):
                yield first, second


def _minutes(record: Record) -> Iterator[tuple[datetime, np.ndarray]]:
    if span := window(record):
        values, minute = (
            (record.vertical or record.channels[0]).acceleration_gal,
            span[0].replace(second=0, microsecond=0),
        )
        while (minute := minute + timedelta(minutes=1)) < span[1]:
            steps = np.diff(values[round((minute - span[0]).total_seconds() / record.time_step_s) :][: _PROBES + 1])
            if len(steps) == _PROBES and steps.any():
                yield minute, steps


def _share_samples(first: Outline, second: Outline) -> bool:
    return any(
        np.allclose(steps, second.minutes[minute], rtol=0, atol=1e-3 * np.abs(steps).max())
        for minute, steps in first.minutes.items()
        if minute in second.minutes
    )


def _differ(first: Record, second: Record) -> bool:
    if first.is_plain_columns or second.is_plain_columns:
        return False
    if (first.site, first.station.placement) != (second.site, second.station.placement):
        return True
    return _same_time(first, second) is False


def _same_time(first: Record, second: Record) -> bool | None:
    """None if their headers cannot tell."""
    origins, shared = (first.earthquake.origin_time, second.earthquake.origin_time), _shared_time(first, second)
    if origins[0] and origins[1]:
        return is_one_earthquake(first.earthquake, second.earthquake) and (shared is None or shared > -SAME_START)
    if shared is not None:
        return shared.total_seconds() >= min(each.samples * each.time_step_s for each in (first, second)) / 2
    if first.earthquake.name and second.earthquake.name:
        return key(first.earthquake.name) == key(second.earthquake.name)
    for origin, span in zip(origins, (window(second), window(first))):
        if origin and span:
            return span[0] - SAME_START <= origin <= span[1]
    return None


def _shared_time(first: Record, second: Record) -> timedelta | None:
    """Negative for a gap between them."""
    one, other = window(first), window(second)
    return min(one[1], other[1]) - max(one[0], other[0]) if one and other else None


def _overlap(first: Record, second: Record) -> bool:
    shared = _shared_time(first, second)
    return shared is None or shared > timedelta(0)


def _merit(index: int, group: list[int], records: Sequence[Record], outlines: Sequence[Outline]) -> tuple[float, ...]:
    """The rule of docs/records.md, in its order."""
    record, outline = records[index], outlines[index]
    retriggered = any(
        outlines[other].peak_gal > outline.peak_gal and not _overlap(record, records[other]) for other in group
    )
    return (
        not retriggered,
        min(outline.live_channels, len(record.horizontals)),
        not any(channel.clipped for channel in record.channels),
        outline.live_channels,
        not record.derived,
        not is_from_displacement(record),
        not record.is_plain_columns,
        record.corrected,
        round(record.samples * record.time_step_s),
        -record.time_step_s,
    )


def _disagree(repeat: Record, kept: Record, repeat_gal: float, kept_gal: float) -> bool:
    comparable = repeat.calibrated and kept.calibrated and len(repeat.channels) == len(kept.channels)
    if not comparable or not _overlap(repeat, kept) or any(channel.clipped for channel in repeat.channels):
        return False
    return max(repeat_gal, kept_gal) > _DISAGREEMENT * min(repeat_gal, kept_gal)
