"""Turning tables of stations and control points into observations, or saying why not."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.tables import Table
from ..files.text import key
from ..geometry.positions import Points, check_strays, require_positions
from ..language import tr
from .observations import CONTROL, MEASURED, UNESTIMATED, Observations
from .readings import (
    check_one_earthquake,
    check_spread,
    reading_values,
    surface_rows,
    warn_if_faint,
    with_codes_emptied,
)
from .station_statuses import read_statuses, refuse_statuses, stated_statuses

MAXIMUM_STATIONS = 5000
CONTROL_SIGMA_LN = 0.2
# What an estimate from a handful of readings errs by in Mexico City.
_UNSTATED_ESTIMATE_SIGMA_LN = 0.4


def usable_stations(points: Points, column: str, skip_empty: bool, warn: Warn, note: Warn | None = None) -> Points:
    """The rows to map. Whatever is left out is named in a warning, or to `note` if its own flag says why."""
    points = points.select(surface_rows(points.table, warn))
    if skip_empty:
        points = replace(points, table=with_codes_emptied(points.table, column, warn))
    table = points.table
    empty = np.isnan(reading_values(table, column))
    # “Import stations” says in this field why a row has no value or no position.
    explained = _texts(table.texts(table.find("flag"))) != ""
    unplaced = explained & np.isnan(points.longitude)
    if unplaced.any():
        warn(
            tr("Left out because they have no position: {codes}.").format(
                codes=listing(table.select(np.flatnonzero(unplaced)).labels())
            )
        )
    if not skip_empty:
        expected = np.array([status == UNESTIMATED for status in stated_statuses(table)], dtype=bool)
        table.refuse(
            empty & ~expected & ~explained,
            tr("“{column}” is empty. Fill it in, remove the row, or turn on SKIP_EMPTY.").format(column=column),
        )
    report_empty(_texts(table.labels()), empty, explained, warn, note or warn)
    points = points.select(np.flatnonzero(~empty & ~unplaced))
    if not 2 <= len(points.table) <= MAXIMUM_STATIONS:
        raise InputError(
            tr("A map needs at least 2 stations with a value, and at most {most}. {table} has {count}.").format(
                most=MAXIMUM_STATIONS, table=table.name, count=len(points.table)
            )
        )
    require_positions(points)
    check_one_earthquake(points.table, warn)
    check_spread(points, warn)
    check_strays(points, warn)
    return points


def report_empty(codes: np.ndarray, empty: np.ndarray, flagged: np.ndarray, warn: Warn, note: Warn) -> None:
    """Every published station list has readings that its network rejected, and they cast no doubt on the rest."""
    if (unexplained := empty & ~flagged).any():
        warn(tr("Left out because they have no value: {codes}.").format(codes=listing(codes[unexplained], 5)))
    if (rejected := empty & flagged).any():
        message = tr("Left out because their values are missing or flagged: {codes}.")
        note(message.format(codes=listing(codes[rejected], 5)))


def station_observations(points: Points, column: str, class_column: str | None, warn: Warn) -> Observations:
    table = points.table
    values = reading_values(table, column)
    warn_if_faint(column, values, warn)
    if np.ptp(values) == 0:
        raise InputError(
            tr("All values of “{column}” are equal ({value:g}), so there is nothing to map. Check the field.").format(
                column=column, value=values[0]
            )
        )
    status = _texts(read_statuses(table, warn))
    refuse_statuses(table, list(status == UNESTIMATED))
    sigma_ln = _sigmas(table)
    unstated = np.isnan(sigma_ln) & (status != MEASURED)
    if unstated.any():
        warn(tr("Estimated stations without “sigma_ln” were given {sigma}.").format(sigma=_UNSTATED_ESTIMATE_SIGMA_LN))
    return Observations(
        _texts(table.labels()),
        points.longitude,
        points.latitude,
        values,
        np.where(unstated, _UNSTATED_ESTIMATE_SIGMA_LN, np.nan_to_num(sigma_ln)),
        status,
        _texts(table.texts(class_column)),
        _origins(table, status),
    )


def control_observations(
    points: Points, stations: Observations, column: str, class_column: str | None, extra_sigma_ln: float
) -> Observations:
    """Control points take their own value or, without one, their donor's value and class."""
    table = points.table
    require_positions(points)
    value_column = table.find(column, "value", "valor")
    # A shapefile cuts names to ten letters.
    donors = table.texts(table.find("donor_station", "donor"))
    values = reading_values(table, value_column, column) if value_column else table.numbers(None)
    table.refuse(
        np.isnan(values) & (_texts(donors) == ""),
        tr("a control point needs a “donor_station” or a value in “{column}”.").format(column=column),
    )
    sigma_ln = np.nan_to_num(_sigmas(table), nan=extra_sigma_ln)
    site_class = _texts(table.texts(table.find(class_column) if class_column else None))
    origin = _texts([""] * len(table))
    for row in np.flatnonzero(np.isnan(values)):
        donor = _donor(table, row, donors[row], stations)
        values[row] = stations.value[donor]
        sigma_ln[row] = np.hypot(sigma_ln[row], stations.sigma_ln[donor])
        site_class[row] = site_class[row] or stations.site_class[donor]
        origin[row] = stations.origin[donor] or key(stations.code[donor])
    status = _texts([CONTROL] * len(table))
    return Observations(
        _texts(table.labels()), points.longitude, points.latitude, values, sigma_ln, status, site_class, origin
    )


def _donor(table: Table, row: int, code: str, stations: Observations) -> int:
    matches = [index for index, other in enumerate(stations.code) if key(other) == key(code)]
    if not matches:
        raise InputError(
            tr(
                "{where}: its donor station {donor} is not among the stations with a value. Correct the code, or "
                "estimate that station first with “Complete network”."
            ).format(where=table.where(row), donor=code)
        )
    if np.ptp(stations.value[matches]) > 0:
        raise InputError(
            tr("{where}: several stations have its donor's code {donor}. Keep one.").format(
                where=table.where(row), donor=code
            )
        )
    return matches[0]


def _sigmas(table: Table) -> np.ndarray:
    sigma_ln = table.numbers(table.find("sigma_ln"))
    table.refuse(sigma_ln < 0, tr("“sigma_ln” is negative. Correct it or leave it empty."))
    return sigma_ln


def _origins(table: Table, status: np.ndarray) -> np.ndarray:
    """The head of each estimate's chain of parents. Estimates that name no parent all share one origin."""
    parents = dict(zip(map(key, table.labels()), map(key, table.texts(table.find("parent")))))
    origins = []
    for code in map(key, table.labels()):
        chain = [code]
        while parents.get(chain[-1]) and parents[chain[-1]] not in chain:
            chain.append(parents[chain[-1]])
        origins.append(chain[-1] if len(chain) > 1 else "?")
    return np.where(status == MEASURED, "", _texts(origins))


def _texts(items: list[str]) -> np.ndarray:
    return np.array(items, dtype=object)
