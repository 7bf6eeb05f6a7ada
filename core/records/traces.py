"""A record's channels thinned for drawing, small enough to keep while a folder is read."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .clipping import looks_clipped
from .filtering import Processed

_BINS = 700


@dataclass(frozen=True)
class Trace:
    """The extremes of short stretches, which look the same as every sample and draw far faster."""

    orientation: str
    times_s: np.ndarray
    acceleration_gal: np.ndarray
    duration_s: float
    clipped: bool
    start_s: float  # in the file's record, as are `times_s`


def traces_of(processed: Processed) -> list[Trace]:
    """Without the filter's pads."""
    original, step_s, start_s = processed.original, processed.original.time_step_s, processed.start_s
    starts = np.arange(0, original.samples, max(original.samples // _BINS, 1))
    return [
        Trace(
            raw.orientation,
            start_s + starts.repeat(2) * step_s,
            _extremes(values_gal, starts),
            original.samples * step_s,
            looks_clipped(raw),
            start_s,
        )
        for values_gal, raw in zip(processed.unpadded_gal(), original.channels)
    ]


def _extremes(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    return np.column_stack([np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)]).ravel()
