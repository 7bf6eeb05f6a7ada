"""What loggers leave among plain samples that is no shaking: marks for missing samples, gravity and offsets."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...files.unit_spellings import GAL_PER_G
from ...language import tr
from ..record import Channel
from .accelerations import without_offset
from .column_roles import Column

_MARKS = (-999, -999.9, -999.99, -999.25, -9999, -9999.9, -99999, -999999, 9999, 99999, 999999)


def without_marks(column: Column, warnings: list[str]) -> Column:
    """A mark stands far outside the other samples."""
    marked = np.isin(column.values, _MARKS)
    kept = column.values[~marked]
    if not marked.any() or not kept.size or np.abs(column.values[marked] - kept.mean()).min() < np.ptp(kept):
        return column
    text = tr("its values of {mark:g} were taken as missing samples, and interpolated.")
    warnings.append(text.format(mark=column.values[marked][0]))
    return replace(column, values=np.interp(np.arange(len(marked)), np.flatnonzero(~marked), kept))


def without_gravity(channels: list[Channel], warnings: list[str]) -> list[Channel]:
    """A tilted sensor shares it among its channels."""
    steady_gal = math.hypot(*(channel.acceleration_gal.mean() for channel in channels))
    if not math.isclose(steady_gal, GAL_PER_G, rel_tol=0.1):
        return channels
    warnings.append(tr("its samples include gravity, so the mean of each channel was removed."))
    return list(map(without_offset, channels))


def offset_warnings(channels: list[Channel]) -> Iterator[str]:
    """For those whose baseline, by both mean and median, is over a tenth of their amplitude."""
    for channel in channels:
        values = channel.acceleration_gal
        if min(abs(values.mean()), abs(np.median(values))) > 0.05 * np.ptp(values) > 0:
            yield tr(
                "channel {name} has an offset of {offset:.3g} gal, which counts in its peaks unless PROCESSING=filter."
            ).format(name=channel.orientation, offset=values.mean())
