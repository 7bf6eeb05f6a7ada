"""Which recordings of noise were made without moving the instrument."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np

from ..files.channels import direction_of
from ..records.record import Station
from .hv_curves import Curve
from .noise import Windows

SITE_RULES = ("occupation", "file", "station")
#: No instrument is lifted, carried and levelled in less.
LONGEST_PAUSE_S = 60.0
_SAME_PLACE_DEG = 3e-4  # some 30 m, by which a receiver's fixes wander
_UNLIKE_RATIO, _UNLIKE_SIGMAS, _FEWEST_WINDOWS = 1.5, 3.0, 3


@dataclass(frozen=True, eq=False)
class Recording:
    """What is kept of a stretch of noise once its samples are gone, or a Geopsy file's curve."""

    station: Station
    files: tuple[str, ...]
    ratios: Windows | Curve | None  # none if it could not be used: it still counts among the occupations of its file
    site: str = ""  # its station's code, made unique in the folder
    start_s: float = math.nan  # since 1970, if its clock was set
    end_s: float = math.nan
    number: str = ""  # its `Record.number`

    @property
    def path(self) -> PurePosixPath:
        """Its file without the extension, or what the files of its channels have in common."""
        paths = [PurePosixPath(name) for name in self.files]
        name = _without_channel([path.stem for path in paths])
        return PurePosixPath(os.path.commonpath([path.parent for path in paths]).replace("\\", "/"), name)


def follows(recording: Recording, earlier: Recording) -> bool:
    pause_s = recording.start_s - earlier.end_s
    return (
        abs(pause_s) <= LONGEST_PAUSE_S
        and recording.start_s - earlier.start_s > (earlier.end_s - earlier.start_s) / 2
        and _same_station(recording, earlier)
    )


def moved(first: Station, second: Station) -> bool:
    pairs = ((first.longitude, second.longitude), (first.latitude, second.latitude))
    return any(one is not None and other is not None and abs(one - other) > _SAME_PLACE_DEG for one, other in pairs)


def unlike(recordings: Sequence[Recording]) -> bool:
    """Whether one's main peak is much lower in another's curve. Away from the peak, wind and traffic change a curve."""
    parts = [each.ratios for each in recordings if isinstance(each.ratios, Windows)]
    logs = (np.log(part.ratios[part.sound]) for part in parts if part.sound.sum() >= _FEWEST_WINDOWS)
    curves = [(each.mean(axis=0), each.var(axis=0, ddof=1) / len(each)) for each in logs]
    return any(
        mean[peak] - other[peak] > math.log(_UNLIKE_RATIO) + _UNLIKE_SIGMAS * np.sqrt(variance[peak] + others[peak])
        for mean, variance in curves
        if (peak := _main_peak(mean)) is not None
        for other, others in curves
    )


def _main_peak(ln_ratios: np.ndarray) -> int | None:
    """The highest point that is above 2, and from which the curve falls to half on both sides."""
    left, right = np.fmin.accumulate(ln_ratios), np.fmin.accumulate(ln_ratios[::-1])[::-1]
    clear = ln_ratios > math.log(2) + np.fmax(np.fmax(left, right), 0)
    return int(np.where(clear, ln_ratios, -np.inf).argmax()) if clear.any() else None


def _same_station(first: Recording, second: Recording) -> bool:
    one, other = first.station, second.station
    return one.code == other.code and not moved(one, other) and len({one.network, other.network} - {""}) < 2


def _without_channel(stems: Sequence[str]) -> str:
    """P1 from P1_EHZ, P1_EHN and P1_EHE, or from P1z, P1n and P1e."""
    kept = ""
    for words in zip(*(re.findall(r"[\W_]*[^\W_]+", stem) for stem in stems)):
        if len(set(words)) == 1:
            kept += words[0]
        elif not all(map(direction_of, words)):
            kept += re.sub("[BEHS][HNL]$", "", os.path.commonprefix(words))
    return stems[0] if len(set(stems)) == 1 else kept.strip("._- ") or stems[0]
