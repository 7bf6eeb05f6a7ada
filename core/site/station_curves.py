"""A folder's H/V curves from earthquakes, station by station."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..language import tr
from ..records.batch import Batch
from ..records.filtering import Processing
from ..records.record import Record, Station
from .hv_curves import Curve, earthquake_curve, earthquake_ratio
from .record_kinds import EARTHQUAKE, KindCheck


@dataclass(frozen=True)
class StationCurve:
    station: Station
    curve: Curve
    doubt: str = ""
    usable_period_s: float = math.inf
    recorded_code: str = ""  # the code in its files, which a survey's sites may share
    record_numbers: tuple[str, ...] = ()  # an archive's names for its records, such as PEER's RSN, which name it too


def earthquake_curves(
    batch: Batch, processing: Processing, min_records: float, band_s: tuple[float, float]
) -> Iterator[StationCurve]:
    found: dict[str, list[tuple[Station, np.ndarray, float, str]]] = {}
    kinds = KindCheck(EARTHQUAKE)
    for processed in batch.processed(processing, distinct=True):
        kinds.note(processed.original)
        try:
            ratio = earthquake_ratio(processed.record, batch.progress)
        except InputError as error:
            batch.skip(processed.record, error)
            continue
        station, usable_period_s = sensor_station(processed.record), processed.usable_period_s(batch.progress)
        found.setdefault(station.code, []).append(
            (station, ratio, usable_period_s or math.inf, processed.record.number)
        )
    kinds.report(batch.warn)
    for records in found.values():
        stations, ratios, usable_s, numbers = zip(*records)
        few = tr("it has fewer than {least:g} records ({count})").format(least=min_records, count=len(records))
        curve = within_band(earthquake_curve(ratios), band_s)
        doubt = few if len(records) < min_records else ""
        yield StationCurve(stations[-1], curve, doubt, min(usable_s), record_numbers=numbers)


def sensor_station(record: Record) -> Station:
    """The record's station, under a code that no other site of the folder has. A borehole is a site of its own."""
    buried = record.station.placement == "borehole"
    return replace(record.station, code=(record.site or record.code) + ("_borehole" if buried else ""))


def within_band(curve: Curve, band_s: tuple[float, float]) -> Curve:
    kept = (curve.periods_s >= band_s[0] * (1 - 1e-9)) & (curve.periods_s <= band_s[1] * (1 + 1e-9))
    if kept.sum() < 5:
        raise InputError(tr("The curve has too few periods between MIN_PERIOD_S and MAX_PERIOD_S."))
    members = curve.members[:, kept] if len(curve.members) else curve.members
    return replace(
        curve,
        periods_s=curve.periods_s[kept],
        mean=curve.mean[kept],
        low=curve.low[kept],
        high=curve.high[kept],
        members=members,
    )
