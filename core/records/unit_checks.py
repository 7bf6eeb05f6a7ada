"""Whether a record's unit is one, is the user's, and gives peaks that an accelerograph could have recorded."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..errors import Grave, InputError
from ..files.unit_spellings import ACCELERATION, parse_unit
from ..language import tr
from .formats.common import UNITS, Reading
from .record import Record

_WEAKEST_GAL = 1e-3  # about a millionth of g: the noise of the best accelerographs
_WEAKEST_DERIVED_GAL = 1e-5  # seismometers reach the noise of the quietest ground


def with_units_checked(record: Record, reading: Reading) -> Record:
    """Channels in different units are refused: one of the labels is more likely wrong than both right."""
    units = {unit.symbol: unit for each in record.channels if (unit := parse_unit(each.unit))}
    if len(units) > 1:
        raise InputError(
            tr("its channels are in different units ({units}). Give them all in one.").format(units=", ".join(units))
        )
    record = replace(record, derived=record.derived or any(unit.kind != ACCELERATION for unit in units.values()))
    if not (record.calibrated and reading.needs_calibration):
        return record
    warnings = [
        tr("UNIT is {given}, but the file is in {unit}; the file's unit was used.").format(
            given=reading.unit, unit=unit.symbol
        )
        for unit in units.values()
        if reading.unit and (record.derived or not math.isclose(unit.scale, UNITS[reading.unit]))
    ]
    peak_gal = max(float(np.ptp(channel.acceleration_gal)) / 2 for channel in record.channels)
    if 0 < peak_gal < (_WEAKEST_DERIVED_GAL if record.derived else _WEAKEST_GAL):
        warnings.append(
            Grave(
                tr("its peak, {peak:.2g} gal, is too small for a record of shaking. Check its unit, or UNIT.").format(
                    peak=peak_gal
                )
            )
        )
    return replace(record, warnings=(*record.warnings, *warnings))
