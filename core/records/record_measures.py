"""The record measures job: a row of peaks, durations and spectral values for each record of a folder."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields

from ..errors import Progress, Warn, ignore
from ..files.units import GAL_PER_G
from ..language import tr
from ..motion.spectra import check_periods
from .batch import Batch, FileCounts, RecordFolder
from .description import PROCESSING_COLUMNS, STATION_COLUMNS, Row, describe_record
from .filtering import Processed, Processing
from .measures import DURATION_THRESHOLD_GAL, HorizontalMeasures, horizontal_measures, measure
from .response_spectra import pseudo_acceleration
from .traces import Trace, traces_of
from .usable_band import peak_warnings, period_warnings

_FIRST_COLUMNS = {"code": str, "event": str, "file": str} | dict.fromkeys(
    ("pga_gal", "pgh_gal", "arias_cms", "duration_s"), float
)
_LAST_COLUMNS = {
    "id": str,
    "magnitude": float,
    "event_depth_km": float,
    "format": str,
    "sensor": str,
    "channels": str,
    "start_time": str,
    "time_step_s": float,
    "repeat_of": str,
}
_MOST_TRACED = 40


@dataclass(frozen=True)
class FolderMeasures:
    columns: Mapping[str, type]
    rows: list[Row]
    traces: list[list[Trace]]  # of the first rows, one for each channel
    counts: FileCounts


def compute_record_measures(
    folder: RecordFolder,
    processing: Processing,
    periods_s: Sequence[float] = (),
    threshold_gal: float = DURATION_THRESHOLD_GAL,
    warn: Warn = ignore,
    progress: Progress = ignore,
) -> FolderMeasures:
    periods_s = check_periods(periods_s) if periods_s else []
    spectral = {f"sa_{period_s:g}_g".replace(".", "p"): period_s for period_s in periods_s}
    batch, columns = Batch(folder, warn, progress), _columns(list(spectral))
    rows, traces = list[Row](), list[list[Trace]]()
    for processed in batch.processed(processing):
        row = _row(batch, processed, spectral, threshold_gal)
        rows.append({name: row.get(name) for name in columns})
        if len(traces) < _MOST_TRACED:
            traces.append(traces_of(processed))
    return FolderMeasures(columns, rows, traces, batch.counts)


def _columns(spectral_names: list[str]) -> dict[str, type]:
    numbers = dict.fromkeys([*(each.name for each in fields(HorizontalMeasures)), *spectral_names], float)
    described = STATION_COLUMNS | PROCESSING_COLUMNS | {"warnings": str, "latitude": float, "longitude": float}
    return _FIRST_COLUMNS | numbers | _LAST_COLUMNS | described


def _row(batch: Batch, processed: Processed, spectral: dict[str, float], threshold_gal: float) -> Row:
    record, warnings = processed.record, list[str]()
    if record.station.longitude is None:
        warnings.append(tr("it gives no station coordinates, so its row has no geometry. STATIONS can supply them."))
    if len(record.channels) < 3:
        warnings.append(tr("it has fewer than three channels, so its measures may be low."))
    warnings += [*peak_warnings(record), *period_warnings(record, spectral.values())]
    batch.warn_of(record, *warnings)
    row = asdict(measure(record, threshold_gal)) | describe_record(processed, batch.progress)
    if horizontal := horizontal_measures(record):
        spectrum_g = (
            pseudo_acceleration(record.horizontals_gal, record.time_step_s, list(spectral.values())) / GAL_PER_G
        )
        row |= asdict(horizontal) | dict(zip(spectral, spectrum_g))
    start = processed.original.start_time
    return row | {
        "magnitude": record.earthquake.magnitude,
        "event_depth_km": record.earthquake.depth_km,
        "format": record.format,
        "sensor": record.sensor or None,
        "channels": "/".join(channel.orientation for channel in record.channels),
        "start_time": start.isoformat(timespec="milliseconds") if start else None,
        "time_step_s": record.time_step_s,
        "warnings": " ".join([*record.warnings, *warnings]) or None,
    }
