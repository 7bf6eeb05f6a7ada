"""A catalogue from any table. Agencies differ only in the names of their columns."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, Warn, ignore
from ..files.tables import Table
from ..files.text import fold
from ..geometry import positions
from ..geometry.positions import Points
from ..language import tr
from . import mechanisms
from .catalogue import DUPLICATE, NOT_EARTHQUAKE, Catalogue
from .catalogue_columns import Columns, Layout, with_repeats_numbered
from .catalogue_depths import event_depths_km
from .catalogue_magnitudes import are_scales, event_magnitudes
from .catalogue_times import DATED_TO, event_times, warn_of_partial_dates

# Other ways to say “earthquake”, which would else be left out with the blasts.
_EARTHQUAKE = re.compile(
    r"(?:(?:sismo|evento)_)?(?:local|regional|distante?|teleseism(?:ic)?|natural|(?:volcano_)?tectonico?)"
    r"(?:_earthquake|_event)?|earthquakes|seisme|erdbeben|deprem|temblor"
)
_ISC_EVENT_TYPE = re.compile(r"uk|ls|[ksdf][cehimnqrx]|", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    table: Table
    events: Catalogue
    rejected: Mapping[int, str]  # the cause, by row
    used_columns: frozenset[str]

    def rejected_rows(self) -> list[str]:
        return [f"{self.table.where(row)}: {cause}" for row, cause in self.rejected.items()]


def read_catalogue(table: Table, layout: Layout, points: Points | None = None, warn: Warn = ignore) -> Reading:
    """`points` are the positions of a layer's features, which go before any columns."""
    if not len(table):
        raise InputError(_no_events(table))
    table = with_repeats_numbered(table)
    reader = Columns(table, layout, warn)
    longitude, latitude = (points.longitude, points.latitude) if points else _positions(reader)
    reader.reject_all(np.isnan(longitude + latitude), tr("it has no position."))
    times, partial = event_times(reader)
    events = Catalogue(
        np.arange(len(table)),
        reader.texts(reader.column("id")),
        times,
        longitude,
        latitude,
        event_depths_km(reader),
        *event_magnitudes(reader),
        _event_types(reader),
        _mechanisms(reader),
        _flags(reader),
    )
    events = events.select(~np.isin(events.row, list(reader.rejected)))
    if not len(events):
        causes = (f"{table.where(row)}: {cause}" for row, cause in reader.rejected.items())
        raise InputError(_no_events(table) + " " + next(causes, ""))
    warn_of_partial_dates(reader, partial)
    return Reading(
        _with_dated_to(table, partial), events, dict(sorted(reader.rejected.items())), frozenset(reader.used)
    )


def warn_of_rejected(rejected: Sequence[str], warn: Warn) -> None:
    if rejected:
        warn(tr("Rows that could not be read: {count}.").format(count=len(rejected)) + " " + " ".join(rejected[:10]))


def _no_events(table: Table) -> str:
    return tr("{table} holds no event that can be read.").format(table=table.name)


def _with_dated_to(table: Table, partial: Mapping[int, str]) -> Table:
    """As one more column, which outputs carry on: once a time is written in full, nothing else shows it partial."""
    if not partial or table.find(DATED_TO):
        return table
    rows = [[*cells, partial.get(row)] for row, cells in enumerate(table.rows)]
    return replace(table, columns=(*table.columns, DATED_TO), rows=rows)


def _positions(columns: Columns) -> tuple[np.ndarray, np.ndarray]:
    longitude = positions.angles(columns.table, columns.required("longitude"), "EWO", columns.reject)
    latitude = positions.angles(columns.table, columns.required("latitude"), "NS", columns.reject)
    impossible = (np.abs(latitude) > 90) | (longitude < -180) | (longitude > 360)
    if impossible.sum() > max(1, 0.02 * len(latitude)):  # the columns are at fault, and the other rows wrong too
        positions.checked_points(columns.table, longitude, latitude)
    columns.reject_all(impossible, tr("its coordinates are not degrees of latitude and longitude."))
    return np.where(longitude > 180, longitude - 360, longitude), latitude


def _event_types(columns: Columns) -> np.ndarray:
    column = columns.column("event_type")
    types = columns.texts(column)
    # A column called just “type” may hold anything.
    if (
        column
        and fold(column) == "type"
        and not re.search(r"earthquake|\beq\b|blast|explos|induced", " ".join(set(types)), re.I)
        and not _are_isc_types(types)
    ):
        if not are_scales(types.tolist()):
            columns.used.discard(column)
        return columns.texts(None)
    plain = {text for text in set(types) if _EARTHQUAKE.fullmatch(fold(text))}
    return np.array(["earthquake" if text in plain else text for text in types], dtype=object)


def _are_isc_types(types: np.ndarray) -> bool:
    """One rare code must not let all the explosions pass."""
    filled = list(filter(None, types))
    return sum(_ISC_EVENT_TYPE.fullmatch(text) is not None for text in filled) >= 0.8 * len(filled)


def _mechanisms(columns: Columns) -> np.ndarray:
    plunges_deg = columns.numbers(
        ("p_plunge", "plunge_p"), ("b_plunge", "n_plunge", "plunge_b"), ("t_plunge", "plunge_t")
    )
    tensors = columns.numbers(*((name, f"m{name[2]}{name[1]}") for name in mechanisms.TENSOR_COMPONENTS))
    planes_deg = columns.numbers(("dip", "dip1"), ("rake", "rake1"))
    names = columns.texts(columns.use(columns.table.find("mechanism")))
    for source in (plunges_deg, mechanisms.tensor_plunges(tensors), mechanisms.plane_plunges(*planes_deg)):
        names = np.where(names == "", mechanisms.from_plunges(*source), names)
    return names


def _flags(columns: Columns) -> np.ndarray:
    flags = columns.texts(columns.table.find("flag"))
    return np.where((flags == DUPLICATE) | (flags == NOT_EARTHQUAKE), flags, "")
