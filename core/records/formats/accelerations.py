"""Channels in gal, from whichever quantity and unit a file holds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...files.channels import is_vertical
from ...files.unit_spellings import ACCELERATION, TIME, VELOCITY, Unit, parse_unit, units_in
from ...files.units import motion_unit
from ...language import tr
from ..clipping import is_clipped
from ..record import Channel, Record
from .truncation import no_samples, too_few_channels


def channel_of(
    orientation: str,
    values: np.ndarray,
    unit: str,
    time_step_s: float,
    vertical: bool | None = None,
    quantity: str | None = None,
) -> Channel:
    """`quantity` is what the file says it holds, if it does. Displacement is read only where it says so."""
    known = unit_of_quantity(unit, quantity)
    if not 0 < time_step_s <= 1:
        raise InputError(tr("its time step, {step:g} s, is not that of an accelerogram.").format(step=time_step_s))
    if len(values) < 2:
        raise no_samples()
    clipped = None if known.kind == ACCELERATION else is_clipped(values)  # differentiating hides it
    if known.kind != ACCELERATION:
        values = (_derivative if known.kind == VELOCITY else _second_derivative)(values, time_step_s)
    vertical = is_vertical(orientation) if vertical is None else vertical
    return Channel(orientation.strip(), vertical, values * known.scale, clipped=clipped, unit=known.symbol)


def unit_of_quantity(text: str, quantity: str | None) -> Unit:
    """The one unit that the text states, perhaps twice, as in "Gal (cm/s/s)". It must be one of the quantity."""
    found = {whole} if (whole := parse_unit(text)) else {unit for unit in units_in(text) if unit.kind != TIME}
    if len(found) != 1:
        return motion_unit(text)
    unit = found.pop()
    if quantity not in (None, unit.kind):
        raise InputError(
            tr("its unit, {unit}, is not one of the quantity that it says it holds. Correct one of them.").format(
                unit=unit.symbol
            )
        )
    return unit if quantity else motion_unit(unit.symbol)


def without_offset(channel: Channel) -> Channel:
    offset_gal = float(channel.acceleration_gal.mean())
    return replace(channel, acceleration_gal=channel.acceleration_gal - offset_gal, offset_gal=offset_gal)


def three_channels(records: list[Record]) -> list[Record]:
    """For formats that always hold three."""
    if len(records) < 3:
        raise too_few_channels(len(records), 3)
    return records


def check_peak(channel: Channel, declared_gal: float | None, rounding_gal: float) -> Iterator[str]:
    found_gal = float(np.abs(channel.acceleration_gal).max())
    if declared_gal is not None and not math.isclose(abs(declared_gal), found_gal, rel_tol=0.005, abs_tol=rounding_gal):
        yield tr(
            "channel {name}: the header declares a peak of {declared:.2f} gal and the data reach {found:.2f} gal; the "
            "data were used."
        ).format(name=channel.orientation, declared=abs(declared_gal), found=found_gal)


def not_acceleration(kind: str) -> InputError:
    return InputError(tr("it holds {kind}, not an accelerogram.").format(kind=kind.strip().lower()))


def _derivative(values: np.ndarray, time_step_s: float) -> np.ndarray:
    """In the frequency domain, because differences would damp the short periods. Mirroring joins the ends."""
    mirrored = np.concatenate([values, values[-2:0:-1]])
    spectrum = np.fft.rfft(mirrored) * 2j * np.pi * np.fft.rfftfreq(len(mirrored), time_step_s)
    return np.fft.irfft(spectrum, len(mirrored))[: len(values)]


def _second_derivative(values: np.ndarray, time_step_s: float) -> np.ndarray:
    """A parabola first takes the slope off both ends, where mirroring would make a corner and so a spike."""
    times_s = np.arange(len(values)) * time_step_s
    first, last = np.gradient(values, time_step_s, edge_order=2)[[0, -1]]
    curvature = (last - first) / times_s[-1]
    level = values - first * times_s - curvature * times_s**2 / 2
    mirrored = np.concatenate([level, level[-2:0:-1]])
    spectrum = np.fft.rfft(mirrored) * -((2 * np.pi * np.fft.rfftfreq(len(mirrored), time_step_s)) ** 2)
    return np.fft.irfft(spectrum, len(mirrored))[: len(values)] + curvature
