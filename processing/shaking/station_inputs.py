"""The `STATIONS` parameter, and the reading of stations' positions."""

from __future__ import annotations

from ...core.language import tr
from ...core.shaking.station_positions import PositionReaders
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.layers import Source
from ..inputs.points import has_positions, points_of, read_points


def stations_parameter() -> Parameter:
    help_text = tr("Each “code” with its position, if the rows have none. Mexico City's network is built in.")
    return optional(parameters.layer("STATIONS", tr("Station positions, if the rows have none"), help_text))


def position_readers(run: Run, source: Source) -> PositionReaders:
    return PositionReaders(
        lambda: points_of(run, source)[0] if has_positions(source) else None,
        lambda: read_points(run, "STATIONS")[0] if run.given("STATIONS") else None,
    )
