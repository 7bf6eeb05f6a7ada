"""Point sources from the rows of a table. Rows that differ only in place and rate are interpreted once."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import PurePath
from typing import Any, Generic, TypeVar

import numpy as np

from ..errors import InputError, Progress, Warn, ignore, listing
from ..files.tables import CODE_NAMES, Table
from ..files.text import fold, key
from ..geometry.positions import Points
from ..language import tr
from .points.sets import Point, point_set
from .source_checks import point_doubts
from .source_fields import LAW_FIELDS, Row, read_columns, within
from .source_magnitudes import read_law
from .source_planes import read_hypocentres, read_planes
from .source_tables import shared_fields, tell_once
from .sources import PointSet

Value = TypeVar("Value")
_Rates = tuple[np.ndarray, np.ndarray]  # magnitudes, and how many of each a year
_OF_EACH_POINT = ("scaling", "aspect_ratio", "region")
_RUPTURE_FIELDS = ("strike", "dip", "rake", "mechanism", "planes", "depth_km", "depths", "upper_km", "lower_km")
_MAGNITUDE_STEP = 0.25
_MOST_MAGNITUDES, _MOST_RATES, _LATTICE = 150, 50_000_000, 0.05
_PLAIN_LIST = re.compile(r"[\d.]+=[\d.eE+-]+(?:; ?[\d.]+=[\d.eE+-]+)*", re.ASCII)


def read_point_sources(points: Points, warn: Warn = ignore, progress: Progress = ignore) -> list[PointSet]:
    """As few sets as hold the rows. They take the table's name."""
    table = points.table
    _review_positions(points, warn)
    columns = {name: _cells(values) for name, values in read_columns(table, {}).items()}
    laws = _Laws(table, {name: columns.pop(name) for name in LAW_FIELDS})
    ruptures = _Distinct(table, {name: columns.pop(name) for name in _RUPTURE_FIELDS}, _ruptures)
    kinds = _Distinct(table, columns, _kind)
    groups: dict[tuple[tuple[str, Any], ...], list[Point]] = defaultdict(list)
    places = list(zip(points.longitude.tolist(), points.latitude.tolist()))
    for index, place in enumerate(places):
        progress(0.0)
        try:
            own, shared = kinds.read(index)
            groups[shared].append(Point(*place, *laws.rates(index), *ruptures.read(index), *own))
        except InputError as error:
            raise InputError(f"{table.where(index)}: {error}") from error
    sets = [
        each
        for shared, members in groups.items()
        for each in point_set(PurePath(table.name).stem, _on_few_magnitudes(members), **dict(shared))
    ]
    tell_once([*ruptures.remarks, *laws.shapes.remarks, *((each.id, point_doubts(each)) for each in sets)], warn)
    _warn_of_copies(table, list(zip(places, ruptures.keys, kinds.keys, laws.keys)), warn)
    return sets


def _review_positions(points: Points, warn: Warn) -> None:
    """A grid may well have a point at 0, 0, but so has a row whose place was lost."""
    points.table.refuse(np.isnan(points.longitude + points.latitude), tr("it has no position."))
    if (rows := np.flatnonzero((points.longitude == 0) & (points.latitude == 0))).size:
        names = listing(dict.fromkeys(points.table.select(rows).labels()), 8)
        warn(tr("These point sources lie at 0, 0. Check their coordinates: {points}.").format(points=names))


def _cells(values: Any) -> list[Any]:
    """With None for an empty number, as NaN would equal no other."""
    return np.where(np.isnan(values), np.array(None), values).tolist() if isinstance(values, np.ndarray) else values


class _Distinct(Generic[Value]):
    """What `interpret` makes of some columns, once for each combination of their values."""

    def __init__(self, table: Table, columns: Mapping[str, list[Any]], interpret: Callable[[Row], Value]) -> None:
        self.keys = list(zip(*columns.values()))
        self.remarks: list[tuple[str, list[str]]] = []
        self._names, self._labels, self._interpret = list(columns), table.labels(), interpret
        self._known: dict[Hashable, tuple[Value, list[str]]] = {}

    def read(self, index: int) -> Value:
        cells = self.keys[index]
        if (known := self._known.get(cells)) is None:
            values = {name: math.nan if cell is None else cell for name, cell in zip(self._names, cells)}
            row = Row(self._labels[index], values, of_faults=False, renamable=False)
            known = self._known[cells] = self._interpret(row), row.warnings
        if known[1]:
            self.remarks.append((self._labels[index], known[1]))
        return known[0]


class _Laws:
    """Each row's magnitudes and rates. A law is worked out for a rate of one, or an a of zero, and then scaled."""

    def __init__(self, table: Table, columns: Mapping[str, list[Any]]) -> None:
        self.keys = list(zip(*columns.values()))
        self._columns = columns
        lists = columns["magnitudes"]
        self._listed = [bool(text) and fold(kind) in ("", "incremental") for text, kind in zip(lists, columns["mfd"])]
        units = {
            name: [cell if cell is None or listed else unit for cell, listed in zip(columns[name], self._listed)]
            for name, unit in (("rate", 1.0), ("a", 0.0))
        }
        self.shapes = _Distinct(table, {**columns, **units}, _law)

    def rates(self, index: int) -> _Rates:
        rate, a = self._columns["rate"][index], self._columns["a"][index]
        if self._listed[index]:
            return self._plain_list(index) or self.shapes.read(index)
        magnitudes, shares = self.shapes.read(index)
        return magnitudes, shares * (10 ** within("a", a) if rate is None else within("rate", rate))

    def _plain_list(self, index: int) -> _Rates | None:
        """A short cut for a list that is plainly sound. Any other is left to the reader that zones have."""
        text, rate, largest, slip = (
            self._columns[name][index] for name in ("magnitudes", "rate", "mmax", "slip_mm_yr")
        )
        if slip is not None or not _PLAIN_LIST.fullmatch(text):
            return None
        try:
            numbers = list(map(float, text.replace("=", ";").split(";")))
        except ValueError:
            return None
        magnitudes, rates = numbers[::2], numbers[1::2]
        sound = max(magnitudes) <= 10 and min(rates) >= 0 and max(rates) <= 1e6
        whole = (rate is None or math.isclose(rate, sum(rates), rel_tol=0.005)) and (
            largest is None or abs(largest - max(magnitudes)) <= 0.051
        )
        return (np.array(magnitudes), np.array(rates)) if sound and whole else None


def _law(row: Row) -> _Rates:
    if row.has("slip_mm_yr"):
        raise InputError(tr("a point has no slip rate. Give it a “rate”, or draw it as a fault."))
    law = read_law(row, 0.0)
    if row.has("bin_width"):
        return law.bins(row.number("bin_width"))
    return law.nodes(_MAGNITUDE_STEP) if law.rate > 0 else (np.array(law.limits[:1]), np.zeros(1))


def _ruptures(row: Row) -> tuple[Any, ...]:
    return read_planes(row), *read_hypocentres(row)


def _kind(row: Row) -> tuple[tuple[Any, ...], tuple[tuple[str, Any], ...]]:
    """The last fields of a `Point`, and those of the sets that it can belong to."""
    shared = shared_fields(row) | {"shift_hypocentres": row.switch("shift_hypo"), "mesh_km": None}
    return tuple(map(shared.pop, _OF_EACH_POINT)), tuple(shared.items())


def _on_few_magnitudes(points: list[Point]) -> list[Point]:
    """Where each point has limits of its own, every rate is shared between the two nearest multiples of 0.05.

    The shares keep the mean magnitude.
    """
    distinct = len(np.unique(np.concatenate([point.magnitudes for point in points]).round(6)))
    finely_binned = distinct <= 2 * max(len(point.magnitudes) for point in points)
    if distinct <= _MOST_MAGNITUDES or (finely_binned and distinct * len(points) <= _MOST_RATES):
        return points
    shared = []
    for point in points:
        below, beyond = np.divmod((np.asarray(point.magnitudes) / _LATTICE).round(6), 1)
        steps = np.concatenate([below, below + (beyond > 0)])
        rates = np.concatenate([(1 - beyond) * point.rates, beyond * point.rates])
        shared.append(point._replace(magnitudes=steps * _LATTICE, rates=rates))
    return shared


def _warn_of_copies(table: Table, rows: Sequence[Hashable], warn: Warn) -> None:
    first: dict[Hashable, int] = {}
    named = zip(map(key, table.texts(table.find(*CODE_NAMES))), rows)
    if copies := [
        label for index, (label, row) in enumerate(zip(table.labels(), named)) if first.setdefault(row, index) < index
    ]:
        warn(
            tr("{table} repeats these points exactly, and each copy adds its whole rate: {points}.").format(
                table=table.name, points=listing(copies, 8)
            )
        )
