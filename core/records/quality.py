"""Signs in the samples that a record cannot be trusted."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..errors import Grave
from ..files.units import GAL_PER_G
from ..language import tr
from .clipping import looks_clipped, runs
from .record import Record

_DROPOUT_S, _DROPOUT_SAMPLES = 0.5, 10
_STRONGEST_GAL = 5 * GAL_PER_G  # no ground motion on record reaches it


def quality_warnings(record: Record) -> Iterator[str]:
    for channel in record.channels:
        values, name = channel.acceleration_gal, channel.orientation
        if not np.ptp(values):
            yield Grave(tr("channel {name} is dead: all its samples are equal.").format(name=name))
            continue
        if looks_clipped(channel):
            yield Grave(
                tr("channel {name} looks clipped at {peak:.4g} gal, so its measures are wrong.").format(
                    name=name, peak=np.abs(values).max()
                )
            )
        if not channel.missing:
            yield from dropout_warnings(name, values, record.time_step_s)
        if record.calibrated and np.abs(values).max() > _STRONGEST_GAL:
            yield Grave(tr("channel {name} exceeds 5 g. Check its unit.").format(name=name))


def dropout_warnings(name: str, values: np.ndarray, time_step_s: float) -> Iterator[str]:
    samples = max(_DROPOUT_S / time_step_s, _DROPOUT_SAMPLES)
    # A constant stretch holds four of these in a row, which spares most channels the full search.
    sparse = np.diff(values[:: int(samples // 4)]) == 0
    if not (sparse[2:] & sparse[1:-1] & sparse[:-2]).any() or not np.ptp(values):
        return
    steps = np.abs(np.diff(values))
    if np.ptp(values) < 100 * steps[steps > 0].min():  # so coarse that quiet stretches are constant too
        return
    energy = np.cumsum((values - values.mean()) ** 2)
    start, end = np.searchsorted(energy, energy[-1] * np.array([0.05, 0.9]))
    flat = runs(steps[start:end] == 0)
    for low, high in flat[flat[:, 1] - flat[:, 0] >= samples]:
        # Silence between two earthquakes is no gap: the shaking must be cut off.
        if steps[max(start + low - 3, 0) : start + low].max(initial=0) > steps.max() / 100:
            yield tr("channel {name} has a gap: it stays constant for {seconds:.3g} s in its strong part.").format(
                name=name, seconds=(high - low) * time_step_s
            )
            return
