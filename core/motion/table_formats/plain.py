"""A plain table: a row of medians and one of sigmas for each magnitude and distance, and a column for each measure.

::

    magnitude,rrup_km,kind,PGA (g),PGV (cm/s),SA(0.2) (g)
    5,10,median,0.11,3.9,0.24
    5,10,sigma,0.70,0.65,0.72
"""

from __future__ import annotations

import re
from pathlib import Path, PurePath

import numpy as np

from ...errors import InputError, Warn, listing
from ...files.table_files import read_table
from ...files.tables import Table
from ...files.text import empty_file, fold
from ...files.units import model_unit, period_of, quantity_of, unit_of, unread_unit
from ...language import tr
from ..model import DISTANCES
from .contents import Measures, MotionTable

_MAGNITUDE, _KIND = ("magnitude", "mw", "mag", "magnitud", "m"), ("kind", "tipo")
_KINDS = {"median": 0, "mediana": 0, "sigma": 1, "sigma_ln": 1}
#: The unit of PGV that goes with that of the accelerations.
_VELOCITY_UNITS = {"g": "cm/s", "%g": "cm/s", "gal": "cm/s", "m/s2": "m/s"}
#: Words that make a spectral column something other than an acceleration at a period.
_OTHER_MEASURE = re.compile(r"(^|_)(p?sv|sd|hz)(?![a-z])|(^|_)(ln|log|sig|std)|\dhz")


def read_plain_table(path: Path, unit: str, warn: Warn) -> MotionTable:
    table = read_table(path, (*_MAGNITUDE, *_KIND, *DISTANCES), warn)
    by_magnitude, by_kind, (distance, by_distance) = table.require(*_MAGNITUDE), table.require(*_KIND), _distance(table)
    kinds = np.array([_KINDS.get(fold(text), -1) for text in table.texts(by_kind)], int)
    table.refuse(kinds < 0, tr("“{column}” must be median or sigma.").format(column=by_kind))
    magnitudes, rows = np.unique(table.filled_numbers(by_magnitude), return_inverse=True)
    distances_km, columns = np.unique(table.filled_numbers(by_distance), return_inverse=True)
    order = _grid_order(table, (kinds, rows, columns), magnitudes, distances_km)
    found: dict[str, list[tuple[float, np.ndarray, np.ndarray]]] = {"g": [], "cm/s": []}
    for column in table.columns:
        if column in (by_magnitude, by_kind, by_distance) or not (column or any(table.texts(column))):
            continue
        if not any(re.match(r"[-+.,]*\d", text) for text in table.texts(column)):
            warn(tr("{table}: “{column}” holds no numbers, and is not used.").format(table=table.name, column=column))
            continue
        period_s, own_unit, scale = _measure(table.name, column, unit)
        values = table.filled_numbers(column)
        table.refuse(values < 0, tr("“{column}” is negative. Give motions, not logarithms.").format(column=column))
        found[own_unit].append((period_s, scale * values[order[0]], values[order[1]]))
    spectrum, velocity = (_measures(*item) for item in found.items())
    return MotionTable(PurePath(path), magnitudes, distances_km, distance, spectrum, velocity)


def _distance(table: Table) -> tuple[str, str]:
    named = [(name, column) for name in DISTANCES if (column := table.find(f"{name}_km", name))]
    if len(named) != 1:
        raise InputError(
            tr("{table} needs one column of distances, named for their kind: {names}.").format(
                table=table.name, names=listing(f"{name}_km" for name in DISTANCES)
            )
        )
    return named[0]


def _grid_order(
    table: Table, places: tuple[np.ndarray, ...], magnitudes: np.ndarray, distances_km: np.ndarray
) -> np.ndarray:
    """The number of each row, as (median or sigma, magnitudes, distances)."""
    shape = 2, max(len(magnitudes), 1), max(len(distances_km), 1)
    cells, order = np.unique(np.ravel_multi_index(places, shape), return_index=True)
    repeated = ~np.isin(np.arange(len(table)), order)
    table.refuse(repeated, tr("its magnitude, distance and kind are those of an earlier row. Keep one."))
    if not len(table):
        raise empty_file(table.name)
    if len(cells) < np.prod(shape):
        kind, row, column = np.unravel_index(int((cells == np.arange(len(cells))).sum()), shape)
        raise InputError(
            tr(
                "{table} has no {kind} for magnitude {magnitude:g} at {distance:g} km. Give a median and a sigma for "
                "every magnitude at every distance."
            ).format(
                table=table.name,
                kind=("median", "sigma")[kind],
                magnitude=magnitudes[row],
                distance=distances_km[column],
            )
        )
    return order.reshape(shape)


def _measure(name: str, column: str, stated: str) -> tuple[float, str, float]:
    """A column's period, the unit that models give it in, and the factor to that."""
    bare = re.fullmatch(r"(\d+(?:[.,]\d+)?)(?: ?s)?", column.strip())
    period_s = float(bare[1].replace(",", ".")) if bare else period_of(column)
    quantity = quantity_of("" if bare else column)
    if period_s is None or _OTHER_MEASURE.search(fold(column)):
        raise InputError(
            tr("{table}: “{column}” is not PGA, PGV or a period such as SA(0.2). Rename or remove it.").format(
                table=name, column=column
            )
        )
    is_velocity = quantity.measure == "pgv"
    unit = unit_of(quantity.field) or (_VELOCITY_UNITS.get(stated, stated) if is_velocity else stated)
    if quantity.unread or (unit and (model_unit(unit)[0] == "cm/s") != is_velocity):
        raise InputError(f"{name}: {unread_unit(column)}")
    if not unit:
        raise InputError(
            tr(
                "{table} does not state the unit of “{column}”. Write it in the heading, as in PGA (g), or give the "
                "table an option such as unit=g, in GMPE_OPTIONS or after its name."
            ).format(table=name, column=column)
        )
    return period_s, *model_unit(unit)


def _measures(unit: str, columns: list[tuple[float, np.ndarray, np.ndarray]]) -> Measures | None:
    if not columns:
        return None
    periods_s, medians, sigmas_ln = zip(*sorted(columns, key=lambda column: column[0]))
    return Measures(periods_s, np.array(medians), np.array(sigmas_ln), unit)
