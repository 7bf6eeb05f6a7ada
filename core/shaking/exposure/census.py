"""Counting polygons that state their own population."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...errors import Grave, InputError, Progress, Warn, listing
from ...files.missing_values import is_code
from ...files.tables import Table
from ...files.text import fold
from ...geometry import antimeridian, sphere
from ...geometry.areas import Areas, equal_area_km, from_equal_area_km
from ...geometry.coverage import area_of, covered_shares
from ...geometry.planar import Part
from ...language import tr
from .blocks import blocks
from .population import DENSITY_WORDS, MOST_CROWDED_PER_KM2
from .shaking import Shaking
from .tally import Tally

_FIELDS = ("population", "poblacion", "pobtot", "pob_total", "pop_total", "pop", "pob", "habitantes", "people")
_SAMPLES = 4_000_000  # shared among the polygons, unless the map's cells call for more
_TURN_KM = 2 * math.pi * sphere.RADIUS_KM


def census_column(table: Table, named: str) -> str:
    column = table.require(named) if named else table.find(*_FIELDS)
    if column is None:
        raise InputError(
            tr(
                "Give a POPULATION raster, or name in POPULATION_FIELD the field of {table} that holds its people. Its "
                "fields are: {columns}."
            ).format(table=table.name, columns=listing(table.columns, 20))
        )
    return column


def read_census(areas: Areas, column: str, warn: Warn) -> np.ndarray:
    """Each area's people, NaN where they are not known."""
    table = areas.table
    people = table.numbers(column)
    coded = is_code(people)
    # One town may have 9,999 people.
    unknown = np.isnan(people) | (people < 0) | (coded & ((people > 1e6) | ((coded & (people > 0)).sum() > 2)))
    if not (people[~unknown] > 0).any():
        raise InputError(
            tr("“{column}” of {table} holds no people. Choose another POPULATION_FIELD.").format(
                column=column, table=table.name
            )
        )
    if unknown.any():
        warn(
            tr("“{column}” is empty or a no-data code for these areas, whose people are not counted: {names}.").format(
                column=column, names=listing(np.array(table.labels())[unknown], 5)
            )
        )
    crowding = np.average(people[~unknown] / areas.sizes_km2()[~unknown], weights=people[~unknown])
    if DENSITY_WORDS.search(fold(column)) or crowding > MOST_CROWDED_PER_KM2:
        warn(
            Grave(
                tr(
                    "“{column}” looks like a density, by its name or by the areas' sizes, but was read as each area's "
                    "number of people. Check POPULATION_FIELD."
                ).format(column=column)
            )
        )
    return np.where(unknown, np.nan, people)


def spread_evenly(shaking: Shaking, areas: Areas, rows: Sequence[int], tally: Tally, progress: Progress) -> None:
    """Add these areas' ground to the tally, in km². Each polygon has a grid of its own, so none is too small."""
    (box_km,) = equal_area_km([np.reshape(shaking.box(), (2, 2))])
    cell_km = np.ptp(box_km, axis=0) / (shaking.raster.columns, shaking.raster.rows)
    across = np.clip(math.sqrt(_SAMPLES / max(sum(len(areas.features[row]) for row in rows), 1)), 8, 400)
    for index, row in enumerate(rows):
        for part in map(equal_area_km, areas.features[row]):
            outside_km2 = whole_km2 = area_of(part)
            for ground_km2, values in _samples(shaking, part, box_km, cell_km, across):
                progress(index / len(rows))
                tally.add(row, ground_km2, values)
                outside_km2 -= ground_km2.sum()
            if outside_km2 > 1e-7 * whole_km2:
                tally.add(row, np.array([outside_km2]), np.array([np.nan]))


def _samples(
    shaking: Shaking, part: Part, box_km: np.ndarray, cell_km: np.ndarray, across: float
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The ground and the shaking of small cells, over as much of a polygon as lies in the map's box."""
    (west, east), (own_west, own_east) = box_km[:, 0], (part[0][:, 0].min(), part[0][:, 0].max())
    for shift in antimeridian.shifts_into(west, east, own_west, own_east, _TURN_KM):
        rings = [ring + (shift, 0) for ring in part]
        low = np.maximum(rings[0].min(axis=0), box_km[0])
        size = np.minimum(rings[0].max(axis=0), box_km[1]) - low
        if (size > 0).all():
            yield from _on_own_grid(shaking, rings, low, size, np.ceil(np.maximum(size / cell_km, across)).astype(int))


def _on_own_grid(
    shaking: Shaking, part: Part, low_km: np.ndarray, size_km: np.ndarray, counts: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    step_km, (columns, rows) = size_km / counts, counts.tolist()
    in_cells = [(ring - low_km) / step_km for ring in part]

    def to_degrees(y: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return from_equal_area_km(low_km[0] + x * step_km[0], low_km[1] + y * step_km[1])

    for window in blocks(rows, columns):
        shares = covered_shares(in_cells, window)
        if (held := shares > 0).any():
            yield shares[held] * step_km.prod(), shaking.on(to_degrees, window, held)
