"""Whether records hold earthquakes or ambient noise, which need different H/V ratios. The rule is Sismo's own."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np

from ..errors import Grave, InputError, Progress, Warn, ignore, listing
from ..language import tr
from ..records.batch import RecordFolder, no_readable_record
from ..records.record import Earthquake, Record
from ..records.record_files import Skipped, read_files
from .geopsy import geopsy_paths
from .occupations import LONGEST_PAUSE_S

AUTOMATIC, EARTHQUAKE, NOISE = "auto", "earthquake", "noise"
_SHORTEST_NOISE_S, _LONGEST_EARTHQUAKE_S = 120.0, 900.0
_STEADY, _UNSTEADY = 3.0, 6.0  # of `unsteadiness`
_PARTS, _MOST_FILES = 40, 30


def unsteadiness(record: Record) -> float:
    """How many times louder its loud parts are than its quiet ones. Footsteps are too brief to count."""
    values = record.channels_gal
    length = record.samples // _PARTS
    if length < 2:
        return np.nan
    loudness = values[:, : _PARTS * length].reshape(len(values), _PARTS, length).std(axis=2).sum(axis=0)
    if not loudness.any():
        return np.nan
    quiet, loud = np.percentile(loudness[loudness > 0], [10, 85])  # gaps and padding are silent
    return float(loud / quiet)


def kind_of(record: Record) -> str | None:
    """None where it could be either."""
    if record.earthquake != Earthquake():
        return EARTHQUAKE
    duration_s, ratio = record.samples * record.time_step_s, unsteadiness(record)
    if ratio < _STEADY and duration_s >= _SHORTEST_NOISE_S:
        return NOISE
    return EARTHQUAKE if ratio > _UNSTEADY and duration_s <= _LONGEST_EARTHQUAKE_S else None


def recorded_kind(folder: RecordFolder, inform: Warn = ignore, progress: Progress = ignore) -> str:
    """That of most of the first files. The job itself then checks every one."""
    curves = set(geopsy_paths(folder.path))
    reading = replace(folder.reading, longest_gap_s=LONGEST_PAUSE_S, needs_calibration=False, inform=ignore)
    votes, problems = Counter({NOISE: len(curves)}), []
    for file in islice(read_files(folder.path, reading, progress, curves), _MOST_FILES):
        if isinstance(file, Skipped):
            problems.append(file.message)
        else:
            votes.update(str(kind_of(part)) for part in file.parts[:1])
    if not sum(votes.values()):
        raise no_readable_record(problems)
    if votes[NOISE] == votes[EARTHQUAKE]:
        raise InputError(
            tr("It is not clear whether the records hold earthquakes or ambient noise. Say which in METHOD.")
        )
    if votes[NOISE] > votes[EARTHQUAKE]:
        inform(tr("The records were taken as ambient noise."))
        return NOISE
    inform(tr("The records were taken as earthquakes."))
    return EARTHQUAKE


class KindCheck:
    """Notes the records that are not of the kind that a job takes them for."""

    def __init__(self, expected: str) -> None:
        self._expected, self._count, self._others = expected, 0, list[str]()

    def note(self, record: Record) -> None:
        self._count += 1
        if kind_of(record) not in (None, self._expected):
            self._others.append(record.files[0])

    def report(self, warn: Warn) -> None:
        if not self._others:
            return
        if self._expected == NOISE:
            text = tr(
                "These look like earthquakes, but were taken as ambient noise: {files}. Change METHOD, or move them "
                "out."
            )
        else:
            text = tr(
                "These look like ambient noise, but were taken as earthquakes: {files}. Change METHOD, or move them "
                "out."
            )
        text = text.format(files=listing(self._others, 5))
        warn(Grave(text) if 2 * len(self._others) >= self._count else text)
