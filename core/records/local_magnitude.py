"""The local magnitude job: an earthquake's ML and stress drop from a folder of its accelerograms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, listing
from ..language import tr
from . import magnitude
from .batch import Batch, RecordFolder
from .filtering import Processing
from .magnitude import FARTHEST_KM, Amplitudes
from .measures import significant_duration_s
from .record import Earthquake, Record, Station
from .stations import apart_km

_NEAR_KM = 300.0


@dataclass(frozen=True)
class MagnitudeSettings:
    epicentre: tuple[float, float] | None = None  # longitude and latitude; each header's if None
    depth_km: float | None = None  # each header's if None
    rupture_duration_s: float | None = None  # the 5–75 % duration of the nearest record if None
    instrument: str = "classic"


@dataclass(frozen=True)
class RecordMagnitude:
    id: str
    event: str
    files: tuple[str, ...]
    station: Station
    epicentral_km: float
    hypocentral_km: float  # NaN without a depth
    amplitudes: Amplitudes

    @property
    def wood_anderson_mm(self) -> float:
        return float(np.exp(np.log(self.amplitudes.wood_anderson_mm).mean()))

    @property
    def ml(self) -> float:
        return float(magnitude.local_magnitude(self.amplitudes.wood_anderson_mm, self.epicentral_km).mean())

    @property
    def ml_pgv(self) -> float:
        amplitude_mm = magnitude.amplitude_from_velocity_mm(self.amplitudes.velocity_cms)
        return float(magnitude.local_magnitude(amplitude_mm, self.epicentral_km).mean())

    def rms_gal(self, rupture_duration_s: float) -> float:
        return float(self.amplitudes.strongest_rms_gal(rupture_duration_s).mean())

    def stress_drop_bar(self, rupture_duration_s: float) -> float:
        return magnitude.stress_drop_bar(self.rms_gal(rupture_duration_s), self.hypocentral_km, rupture_duration_s)


@dataclass(frozen=True)
class NetworkMagnitude:
    """Over the surface stations within Richter's table, each counted once."""

    mean: float
    sigma: float | None
    near: float | None
    far: float | None
    stations: int

    @property
    def shortcut_note(self) -> str:
        return tr("ml_pgv was fitted to magnitudes of 7.0 to 7.8, and this earthquake is smaller.") * (self.mean < 7)


@dataclass(frozen=True)
class EventMagnitude:
    records: list[RecordMagnitude]
    rupture_duration_s: float
    ml: NetworkMagnitude


def compute_local_magnitude(
    folder: RecordFolder,
    processing: Processing,
    settings: MagnitudeSettings,
    warn: Warn = ignore,
    progress: Progress = ignore,
    inform: Warn | None = None,
) -> EventMagnitude:
    """Notes go to `inform`, or without it among the warnings."""
    batch = Batch(folder, warn, progress)
    records = list(_record_magnitudes(batch, processing, settings))
    if not records:
        raise batch.nothing_left()
    _require_one_earthquake(records, folder.path.name)
    if any(np.isnan(record.hypocentral_km) for record in records):
        warn(tr("Without a depth there is no stress drop. Set DEPTH_KM."))
    duration_s = settings.rupture_duration_s or _nearest_duration_s(records)
    ml = _network_magnitude(_counted(records, warn), warn)
    if ml.shortcut_note:
        (inform or warn)(ml.shortcut_note)
    return EventMagnitude(records, duration_s, ml)


def _record_magnitudes(batch: Batch, processing: Processing, settings: MagnitudeSettings) -> Iterator[RecordMagnitude]:
    for processed in batch.processed(processing, distinct=True):
        record = processed.record
        try:
            distance_km = _epicentral_km(record, settings.epicentre)
        except InputError as error:
            batch.skip(record, error)
            continue
        depth_km = record.earthquake.depth_km if settings.depth_km is None else settings.depth_km
        hypocentral_km = np.nan if depth_km is None else float(np.hypot(distance_km, depth_km))
        amplitudes = magnitude.amplitudes(record, settings.instrument)
        station = replace(record.station, code=record.number or record.site)
        yield RecordMagnitude(record.id, record.event, record.files, station, distance_km, hypocentral_km, amplitudes)


def _epicentral_km(record: Record, epicentre: tuple[float, float] | None) -> float:
    source = Earthquake(longitude=epicentre[0], latitude=epicentre[1]) if epicentre else record.earthquake
    if not record.horizontals or not all(np.ptp(channel.acceleration_gal) for channel in record.horizontals):
        raise InputError(tr("it has no horizontal channel, or a dead one."))
    if record.station.longitude is None:
        raise InputError(tr("it gives no station coordinates. STATIONS can supply them."))
    if (distance_km := apart_km(source, record.station)) is None:
        raise InputError(tr("it gives no epicentre. Set EPICENTRE."))
    return distance_km


def _require_one_earthquake(records: list[RecordMagnitude], folder_name: str) -> None:
    events = sorted({record.event for record in records} - {""})
    # Two records of one sensor that are no versions of each other are two earthquakes, whatever their headers say.
    sensors = Counter((record.station.code, record.station.placement) for record in records)
    twice = [record.id for record in records if sensors[record.station.code, record.station.placement] > 1]
    if len(events) > 1 or twice:
        raise InputError(
            tr("{folder} mixes several earthquakes: {events}. Give a folder with the records of one.").format(
                folder=folder_name, events=listing(events if len(events) > 1 else twice)
            )
        )


def _nearest_duration_s(records: list[RecordMagnitude]) -> float:
    nearest = min(records, key=lambda record: record.epicentral_km).amplitudes
    return max(float(significant_duration_s(nearest.energy, nearest.energy_step_s, 0.05, 0.75).mean()), 0.1)


def _counted(records: list[RecordMagnitude], warn: Warn) -> list[RecordMagnitude]:
    def counts(record: RecordMagnitude) -> bool:
        return record.epicentral_km <= FARTHEST_KM and record.station.placement not in ("borehole", "structure")

    if not any(map(counts, records)):
        raise InputError(tr("No surface station lies within 600 km of the epicentre. Check EPICENTRE."))
    if ids := [record.id for record in records if not counts(record)]:
        warn(tr("Not in the mean, being beyond 600 km or not at the surface: {codes}.").format(codes=listing(ids)))
    return list(filter(counts, records))


def _network_magnitude(records: list[RecordMagnitude], warn: Warn) -> NetworkMagnitude:
    values, distances_km = np.array([(record.ml, record.epicentral_km) for record in records]).T
    near, far = (
        float(part.mean()) if part.size else None
        for part in (values[distances_km <= _NEAR_KM], values[distances_km > _NEAR_KM])
    )
    if np.ptp(values) > 0.6:
        warn(
            tr("The stations give {low:.1f} to {high:.1f}, so their mean says little alone.").format(
                low=values.min(), high=values.max()
            )
        )
    return NetworkMagnitude(
        float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else None, near, far, len(values)
    )
