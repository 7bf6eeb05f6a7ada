"""The depths of a catalogue in km, downward. A slab event that loses its depth would count as a crustal one."""

from __future__ import annotations

import re

import numpy as np

from ..errors import InputError, listing
from ..files.text import fold
from ..language import tr
from . import catalogue_headings as headings
from .catalogue_columns import Columns, numbers_in

_HIGHEST_KM, _DEEPEST_KM = -9, 800
# With its unit, or with the mark of a depth that was fixed.
_MARKED = re.compile(r"(?P<number>-?\d+(?:[.,]\d+)?) ?(?:kms?\.?|[fgn*])", re.IGNORECASE)
_LIKE_DEPTH = re.compile(r"depth|^dep(?!a)|prof|tiefe|^z(?:_km)?$|^cd$|^h$|^der(?:_km)?$")
_ABOUT_DEPTH = re.compile(r"err|unc|sig|std|type|tipo|fix|flag|qual")


def event_depths_km(columns: Columns) -> np.ndarray:
    column, unread = columns.column("depth"), []
    if column is None:
        _warn_of_unused(columns)
        return columns.table.numbers(None)
    table, unit = columns.table, columns.layout.depth_unit
    marked = [_MARKED.fullmatch(text) for text in table.texts(column)]
    depth_km = numbers_in(table, column, marked, lambda row, _: unread.append(row))
    depth_km /= headings.depth_units_per_km(column if unit == "auto" else f"depth_{unit}")
    if _are_heights(depth_km):
        columns.warn(tr("“{column}” is negative downward, so its sign was changed.").format(column=column))
        depth_km = 0.0 - depth_km
    if (depth_km > 1000).sum() > 0.3 * len(depth_km):
        raise InputError(tr("“{column}” seems to be in metres. Name it depth_m.").format(column=column))
    impossible = (depth_km < _HIGHEST_KM) | (depth_km > _DEEPEST_KM)
    if rows := sorted([*unread, *np.flatnonzero(impossible)]):
        places = listing(table.select(rows).places, 8)
        columns.warn(tr("These depths are not numbers of km, and were left empty: {rows}.").format(rows=places))
    return np.where(impossible, np.nan, depth_km)


def _are_heights(depth_km: np.ndarray) -> bool:
    """Several values would lie above any mountain, which one missing-value code does not explain."""
    airborne = np.unique(depth_km[depth_km < _HIGHEST_KM])
    return len(airborne) > 1 and (depth_km < 0).sum() > 9 * (depth_km > 0).sum() and not (depth_km > -_HIGHEST_KM).any()


def _warn_of_unused(columns: Columns) -> None:
    table = columns.table
    alike = (name for name in table.columns if _LIKE_DEPTH.search(fold(name)) and not _ABOUT_DEPTH.search(fold(name)))
    if found := [name for name in alike if np.isfinite(table.numbers(name, lambda *_: None)).any()]:
        columns.warn(
            tr(
                "No depths were read. If they are in one of these columns, name it in DEPTH_FIELD of “Import "
                "catalogue”: {columns}."
            ).format(columns=listing(found))
        )
