"""The cells of longitude and latitude on which earthquakes are smoothed, and the part of them that a zone covers."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..files.tables import Table
from ..geometry import antimeridian, sphere
from ..geometry.antimeridian import wrapped
from ..geometry.grid import Bounds
from ..geometry.projections import Projection
from ..language import tr
from .catalogue import Catalogue
from .zone_events import Zones, members

KM_PER_DEGREE = math.radians(sphere.RADIUS_KM)
#: By default, cells have the first of these sizes of which the area holds at most `USUAL_CELLS`.
USUAL_SIZES_DEG, USUAL_CELLS = (0.1, 0.2, 0.25, 0.5, 1.0, 2.0), 20_000
_MOST_CELLS, _PROBES_A_SIDE, _SLACK = 500_000, 4, 1e-6


@dataclass(frozen=True)
class Cells:
    """Rows run from the north. Longitudes run on past 180°."""

    west: float
    north: float
    size_deg: float
    rows: int
    columns: int

    @property
    def bounds(self) -> Bounds:
        south = max(self.north - self.rows * self.size_deg, -90)
        return Bounds(self.west, south, self.west + self.columns * self.size_deg, min(self.north, 90))

    @property
    def longitude(self) -> np.ndarray:
        return self.west + self.size_deg * (np.arange(self.columns) + 0.5)

    @property
    def latitude_edges(self) -> np.ndarray:
        return np.clip(self.north - self.size_deg * np.arange(self.rows + 1), -90, 90)

    @property
    def latitude(self) -> np.ndarray:
        return (self.latitude_edges[1:] + self.latitude_edges[:-1]) / 2

    @property
    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        """The longitude and latitude of each cell, row by row."""
        return np.tile(self.longitude, self.rows), np.repeat(self.latitude, self.columns)

    @property
    def area_km2(self) -> np.ndarray:
        """Of each cell, row by row."""
        heights = -np.diff(np.sin(np.radians(self.latitude_edges)))
        return np.repeat(sphere.RADIUS_KM**2 * math.radians(self.size_deg) * heights, self.columns)

    def run_on(self, longitude: np.ndarray) -> np.ndarray:
        return antimeridian.around(longitude, self.west + self.columns * self.size_deg / 2, 360)

    def holding(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        """Each place's cell, counted row by row. A place on an edge belongs to the cell east or south of it."""
        column = np.floor((self.run_on(longitude) - self.west) / self.size_deg + _SLACK).clip(0, self.columns - 1)
        row = np.floor((self.north - latitude) / self.size_deg + _SLACK).clip(0, self.rows - 1)
        return np.asarray(row * self.columns + column, dtype=int)


@dataclass(frozen=True)
class Cover:
    """For each cell, row by row, the area that a source fills and the centre of that part."""

    cells: Cells
    area_km2: np.ndarray
    longitude: np.ndarray
    latitude: np.ndarray


def cells_from_corner(box: Bounds, size_deg: float) -> Cells:
    """Whole cells from the box's north-west corner."""
    west, south, east, north = box
    rows, columns = (max(math.ceil(span / size_deg - _SLACK), 1) for span in (north - south, min(east - west, 360)))
    if rows * columns > _MOST_CELLS:
        raise InputError(
            tr("Cells of {size:g}° would be {count:,}, and the limit is {most:,}. Raise CELL_SIZE_DEG.").format(
                size=size_deg, count=rows * columns, most=_MOST_CELLS
            )
        )
    if columns * size_deg > 360 + _SLACK:
        raise InputError(tr("For an area that goes round the Earth, CELL_SIZE_DEG must divide 360."))
    return Cells(west, north, size_deg, rows, columns)


def aligned_cells(box: Bounds, size_deg: float) -> Cells:
    """With edges on multiples of their size."""
    west, south, east, north = box
    west, north = size_deg * math.floor(west / size_deg), size_deg * math.ceil(north / size_deg - _SLACK)
    return cells_from_corner(Bounds(west, south, east, north), size_deg)


def usual_size_deg(square_degrees: float) -> float:
    return next((size for size in USUAL_SIZES_DEG if square_degrees / size**2 <= USUAL_CELLS), USUAL_SIZES_DEG[-1])


def box_around(longitude: np.ndarray, latitude: np.ndarray, margin_km: float) -> Bounds:
    """The narrowest in longitude, which may cross 180°. One that reaches a pole goes round it."""
    rising = np.sort(wrapped(longitude))
    gaps = np.diff(rising, prepend=rising[-1] - 360)
    west, width, margin = float(rising[gaps.argmax()]), 360 - float(gaps.max()), margin_km / KM_PER_DEGREE
    south, north = max(float(latitude.min()) - margin, -90), min(float(latitude.max()) + margin, 90)
    sideways = margin / max(math.cos(math.radians(max(-south, north))), 1e-9)
    if width + 2 * sideways > 350:
        return Bounds(-180, south, 180, north)
    return Bounds(west - sideways, south, west + width + sideways, north)


def box_of_zone(zones: Zones, zone: int) -> Bounds:
    # An edge that is straight in the zone's CRS bulges in degrees.
    along = np.linspace(0, 1, 40)[:, None, None]
    x, y = np.vstack([(ring[:-1] + along * np.diff(ring, axis=0)).reshape(-1, 2) for ring in zones.rings[zone]]).T
    longitude, latitude = zones.projection.to_degrees(x, y)
    west, south, east, north = box_around(longitude, latitude, 1.0)
    if east - west > 180 and not zones.projection.is_geographic:  # it may hold a pole
        return Bounds(-180, -90 if south < 0 else south, 180, 90 if north > 0 else north)
    return Bounds(west, south, east, north)


def box_as_zone(box: Bounds, name: str, is_of_events: bool) -> Zones:
    """A box drawn around the events counts as wholly observed, whatever its margin."""
    west, south, east, north = box
    x = np.linspace(west, east, 91)
    ring = np.column_stack([[*x, *x[::-1], west], np.repeat([south, north, south], [len(x), len(x), 1])])
    area = (east - west) * (north - south)

    def area_within(zone: int, other: Bounds) -> float:
        if is_of_events:
            return area
        sides = np.minimum(box[2:], other[2:]) - np.maximum(box[:2], other[:2])
        return float(sides.clip(0).prod())

    degrees = Projection(None, "EPSG:4326", True, False, lambda x, y: (x, y), lambda x, y: (x, y))
    return Zones(Table(name, ("id",), [[name]], [name]), degrees, [[ring]], [area], area_within, is_whole_area=True)


def whole_cover(cells: Cells) -> Cover:
    return Cover(cells, cells.area_km2, *cells.centres)


def zone_cover(zones: Zones, zone: int, size_deg: float, events: Catalogue) -> Cover:
    """By a lattice of probes in each cell. The zone's events stand in where it is too thin to hold any."""
    cells, count = aligned_cells(box_of_zone(zones, zone), size_deg), _PROBES_A_SIDE
    fine = Cells(cells.west, cells.north, size_deg / count, count * cells.rows, count * cells.columns)
    longitude, latitude = fine.centres
    x, y = zones.projection.from_degrees(wrapped(longitude), latitude)
    order = np.argsort(x)
    inside = order[members(zones.rings[zone], x[order], y[order], zones.projection.is_geographic)]
    missed = ~np.isin(
        cells.holding(events.longitude, events.latitude), cells.holding(longitude[inside], latitude[inside])
    )
    longitude = np.append(longitude[inside], events.longitude[missed])
    latitude = np.append(latitude[inside], events.latitude[missed])
    if not len(longitude):
        longitude, latitude = sphere.to_degrees(zones.outline(zone)[0].mean(axis=0, keepdims=True))
    held, total = cells.holding(longitude, latitude), cells.rows * cells.columns
    probes = np.bincount(held, minlength=total)
    centres = (np.bincount(held, each, total) / np.maximum(probes, 1) for each in (cells.run_on(longitude), latitude))
    return Cover(cells, cells.area_km2 * np.minimum(probes / count**2, 1), *centres)
