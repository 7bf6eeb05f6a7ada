"""An accelerogram, whatever format it came in."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import numpy as np


@dataclass(frozen=True)
class Raw:
    """A channel as recorded. Its parts are joined so, because removing a response from each would spoil the joints."""

    samples: np.ndarray  # NaN where none was recorded
    converted: Callable[[np.ndarray], Channel]


@dataclass(frozen=True)
class Channel:
    orientation: str  # as the file declares it
    vertical: bool
    acceleration_gal: np.ndarray
    offset_gal: float = 0.0  # what was removed from raw counts
    #: Ranges of samples that were not recorded: gaps, and padding up to the other channels' ends.
    missing: tuple[tuple[int, int], ...] = ()
    #: As found in the raw samples, before any conversion could hide it. None if a reader did not look.
    clipped: bool | None = None
    unit: str = ""  # the one that the file is in, if it is known
    raw: Raw | None = None  # only while its folder is read


@dataclass(frozen=True)
class Earthquake:
    """What the record's header says of the earthquake. Any part may be missing."""

    origin_time: datetime | None = None  # UTC
    magnitude: float | None = None
    longitude: float | None = None
    latitude: float | None = None
    depth_km: float | None = None
    name: str = ""


@dataclass(frozen=True)
class Station:
    code: str
    longitude: float | None = None
    latitude: float | None = None
    name: str = ""
    placement: str = "surface"  # or "borehole", "structure", "unknown"
    site_class: str = ""
    vs30_ms: float | None = None
    network: str = ""
    files: tuple[str, ...] = ()  # those that a survey's table gives it


@dataclass(frozen=True)
class Record:
    """Up to three channels of one sensor, sampled at the same instants. A reader may give them one at a time."""

    station: Station
    time_step_s: float
    channels: tuple[Channel, ...]
    earthquake: Earthquake = Earthquake()
    start_time: datetime | None = None  # UTC
    sensor: str = ""  # tells apart the sensors of a station, and the versions of a record
    corrected: bool = False  # by its network, so that it can be integrated as it is
    highpass_hz: float | None = None  # the network's filter, if known
    usable_band_hz: tuple[float, float] | None = None  # where the instrument's response is known and was removed
    response: str = ""  # for counts: "removed", or "sensitivity" if only that is known
    calibrated: bool = True  # if not, the values are in some unknown unit and not in gal
    warnings: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    format: str = ""
    id: str = ""  # unique within its folder
    site: str = ""  # tells its station from the folder's others: the code, unless another network or place has it too
    occurrence: str = ""  # the id of the best of the versions, copies and side-by-side sensors of its shaking
    agreed_event: str = ""  # the label that its folder gives its earthquake
    number: str = ""  # an archive's name for the record, such as PEER's RSN
    derived: bool = False  # differentiated from velocity or displacement

    @property
    def code(self) -> str:
        return self.number or self.station.code

    @property
    def is_plain_columns(self) -> bool:
        """They have no clock, and their code is only their file's name."""
        return self.format == "columns"

    @property
    def repeat_of(self) -> str:
        """The id of the version that counts in its place, if there is one."""
        return "" if self.occurrence == self.id else self.occurrence

    @property
    def event(self) -> str:
        """A label that the records of one earthquake share: its origin time to the second, or else its name."""
        time = self.earthquake.origin_time
        return self.agreed_event or (time_label(time) if time else self.earthquake.name)

    @property
    def samples(self) -> int:
        return len(self.channels[0].acceleration_gal)

    @property
    def horizontals(self) -> tuple[Channel, ...]:
        return tuple(channel for channel in self.channels if not channel.vertical)

    @property
    def channels_gal(self) -> np.ndarray:
        """A new array of (channels, samples)."""
        return np.array([channel.acceleration_gal for channel in self.channels])

    @property
    def horizontals_gal(self) -> np.ndarray:
        """A new array of (horizontals, samples)."""
        return np.array([channel.acceleration_gal for channel in self.horizontals])

    @property
    def vertical(self) -> Channel | None:
        return next((channel for channel in self.channels if channel.vertical), None)


def time_label(time: datetime) -> str:
    return time.strftime("%Y%m%d_%H%M%S")
