"""What instruments recorded and people felt in one earthquake, as arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..errors import InputError, Warn, ignore, listing
from ..files.columns import VS30_NAMES
from ..files.tables import Table
from ..files.text import fold
from ..files.units import period_of, quantity_of, spectral_field
from ..geometry.positions import Points, check_strays, checked_points, require_positions
from ..language import tr
from .observations import MEASURED
from .readings import check_one_earthquake, check_peaks, check_spread, surface_rows
from .station_columns import has_measure_column, measure_columns
from .station_lists import FELT, FELT_TYPES, UNORIENTED, Row, station_places, warn_of_unoriented
from .station_statuses import read_statuses
from .station_tables import report_empty

MEASURES = ("mmi", "pga_gal", "pgv_cms", "sa_0p3_g", "sa_1_g", "sa_3_g")
_MOTIONS = MEASURES[1:]
#: Each measure's name as a table's field.
FIELDS = {measure: spectral_field(period_s) if (period_s := period_of(measure)) else measure for measure in MEASURES}
_VS30_RANGE_MS = (30.0, 4000.0)
_SIGMA_COLUMNS = {
    "mmi": ("mmi_sigma", "mmi_stddev", "intensity_stddev"),
    "pga_gal": ("pga_ln_sigma",),
    "pgv_cms": ("pgv_ln_sigma",),
    "sa_0p3_g": ("sa(0.3)_ln_sigma",),
    "sa_1_g": ("sa(1.0)_ln_sigma",),
    "sa_3_g": ("sa(3.0)_ln_sigma",),
}


@dataclass(frozen=True)
class StationReports:
    """Only what was observed: an instrument has no intensity, and a felt report has no motion.

    `values` and `sigma` have every one of `MEASURES`. NaN is what is missing, flagged or not stated.
    """

    code: np.ndarray
    name: np.ndarray
    longitude: np.ndarray
    latitude: np.ndarray
    is_felt: np.ndarray
    responses: np.ndarray
    vs30_ms: np.ndarray
    values: Mapping[str, np.ndarray]  # the larger horizontal, in the unit of the measure's name
    sigma: Mapping[str, np.ndarray]  # of ln, or of intensity
    flag: np.ndarray  # why values were left out

    def __len__(self) -> int:
        return len(self.code)

    def select(self, rows: np.ndarray) -> StationReports:
        parts = (getattr(self, each.name) for each in fields(self))
        chosen: list[Any] = [
            {name: part[name][rows] for name in part} if isinstance(part, Mapping) else part[rows] for part in parts
        ]
        return StationReports(*chosen)


def reports_of_rows(rows: Sequence[Row], source: str, warn: Warn = ignore) -> StationReports:
    """From the rows of ShakeMap's lists."""
    names = ("code", "name", "station_type", "longitude", "latitude", "responses", "vs30_ms", "flag", *MEASURES)
    places = station_places(len(rows))
    table = Table(source, names, [[row.get(FIELDS.get(name, name)) for name in names] for row in rows], places)
    points = checked_points(table, table.numbers("longitude"), table.numbers("latitude"))
    values = {measure: table.numbers(measure) for measure in MEASURES}
    values["mmi"][[bool(row["mmi_flag"]) for row in rows]] = np.nan
    sigma = {
        measure: np.array([row["sigmas"].get(FIELDS[measure]) for row in rows], dtype=float) for measure in MEASURES
    }
    felt = np.array([row["station_type"] == FELT for row in rows], dtype=bool)
    unoriented = [
        code
        for code, row in zip(table.labels(), rows)
        if UNORIENTED in row["flag"] and not any(row.get(FIELDS[measure]) for measure in _MOTIONS)
    ]
    warn_of_unoriented(unoriented, warn)
    networks = [str(row["network"]) for row in rows if row["station_type"] != FELT]
    if converted := [name for name in networks if "dyfi" in name.lower()]:
        warn(
            tr(
                "{count} stations of {network} are listed as instruments and were used as such, but by that name "
                "they are felt reports converted to peaks. The map's sigma near them is then too low."
            ).format(count=len(converted), network=converted[0])
        )
    return _placed(_reports(points, felt, values, sigma), warn)


def reports_of_table(points: Points, warn: Warn = ignore, note: Warn | None = None) -> StationReports:
    """From a user's table, with columns such as pga_gal, SA(1.0)_VALUE or mmi."""
    points = points.select(surface_rows(points.table, warn))
    table = points.table
    intensity = table.find("mmi", "mmi_value", "intensity", "intensidad", "cdi")
    columns = measure_columns(table, None, warn)[0] if intensity is None or has_measure_column(table) else {}
    if (columns or intensity is None) and not set(columns) & set(FIELDS.values()):
        raise InputError(
            tr("{table} has none of the columns {names}. Name its columns so, with their units.").format(
                table=table.name, names=listing(MEASURES)
            )
        )
    values = {measure: columns.get(FIELDS[measure], table.numbers(None)) for measure in _MOTIONS}
    recorded = np.any([column > 0 for column in values.values()], axis=0)
    values["mmi"] = table.numbers(intensity)
    types = [fold(text) for text in table.texts(table.find("station_type"))]
    felt = np.array([kind in FELT_TYPES for kind in types], dtype=bool)
    felt |= ~recorded & (values["mmi"] > 0) & (np.array(types, dtype=object) == "")
    sigma = {
        measure: table.numbers(table.find(*_SIGMA_COLUMNS[measure], *(["sigma_ln"] if measure in _MOTIONS else [])))
        for measure in MEASURES
    }
    table.refuse(np.any([each < 0 for each in sigma.values()], axis=0), tr("a sigma is negative. Correct it."))
    reports = _reports(points, felt, values, sigma)
    kept = _observed_rows(table, reports, warn, note or warn)
    placed = points.select(np.flatnonzero(kept))
    require_positions(placed)
    check_one_earthquake(placed.table, warn)
    if len(placed.table) > 2:
        check_spread(placed, warn)
    check_strays(placed, warn)
    return reports.select(kept)


def _observed_rows(table: Table, reports: StationReports, warn: Warn, note: Warn) -> np.ndarray:
    """An estimate without a sigma would pass for an exact reading."""
    estimated = (np.array(read_statuses(table, warn), dtype=object) != MEASURED) & ~reports.is_felt
    estimated &= ~np.any([reports.sigma[measure] > 0 for measure in _MOTIONS], axis=0)
    empty = np.all([np.isnan(column) for column in reports.values.values()], axis=0)
    unplaced = np.isnan(reports.longitude) & (reports.flag != "")  # “Import stations” has said why
    report_empty(reports.code, empty, reports.flag != "", warn, note)
    for left_out, message in (
        (unplaced & ~empty, tr("Left out because they have no position: {codes}.")),
        (estimated & ~empty, tr("Left out because they are estimates without “sigma_ln”: {codes}.")),
    ):
        if left_out.any():
            warn(message.format(codes=listing(reports.code[left_out], 5)))
    return ~(empty | unplaced | estimated)


def _placed(reports: StationReports, warn: Warn) -> StationReports:
    unplaced = np.isnan(reports.longitude + reports.latitude) | ((reports.longitude == 0) & (reports.latitude == 0))
    if unplaced.any():
        warn(tr("Left out because they have no position: {codes}.").format(codes=listing(reports.code[unplaced], 5)))
    return reports.select(~unplaced)


def _reports(
    points: Points, felt: np.ndarray, given: Mapping[str, np.ndarray], sigma: Mapping[str, np.ndarray]
) -> StationReports:
    table = points.table
    values = {
        measure: np.where((given[measure] > 0) & (felt == (measure == "mmi")), given[measure], np.nan)
        for measure in MEASURES
    }
    table.refuse(values["mmi"] > 12, tr("the intensity is above 12. Correct it, or leave it empty."))
    for measure in _MOTIONS:
        check_peaks(table, measure, values[measure], quantity_of(measure))
    vs30_ms = table.numbers(table.find(*VS30_NAMES))
    table.refuse(
        (vs30_ms > 0) & ((vs30_ms < _VS30_RANGE_MS[0]) | (vs30_ms > _VS30_RANGE_MS[1])),
        tr("its Vs30 is outside {least:g} to {most:g} m/s. Correct it, or leave it empty.").format(
            least=_VS30_RANGE_MS[0], most=_VS30_RANGE_MS[1]
        ),
    )
    responses = table.numbers(table.find("responses", "nresp", "respuestas"))
    return StationReports(
        np.array(table.labels(), dtype=object),
        np.array(table.texts(table.find("name", "station_name", "nombre")), dtype=object),
        points.longitude,
        points.latitude,
        felt,
        np.where(responses > 0, responses, np.nan),
        np.where(vs30_ms > 0, vs30_ms, np.nan),
        values,
        {measure: np.where(np.isnan(values[measure]), np.nan, sigma[measure]) for measure in MEASURES},
        np.array(table.texts(table.find("flag")), dtype=object),
    )
