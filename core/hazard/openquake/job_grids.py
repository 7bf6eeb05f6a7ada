"""Sites that are the cells of a raster: a job's region, or a list of sites that lie on a lattice."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...geometry import geodesy, sphere
from ...geometry.antimeridian import wrapped
from ...geometry.grid import Grid
from ...geometry.map_grids import MapGrid
from ...geometry.projections import Projector
from ...language import tr
from .job_ini import Ini
from .job_sites import typed_points

MOST_SITES = 2_000_000
_MOST_CELLS = 25_000_000
_KM_IN_DEGREE = np.radians(sphere.RADIUS_KM)


class Lattice(NamedTuple):
    """Where each site lies in a raster."""

    crs: str
    west: float  # the centre of the first cell, in the CRS's units
    north: float
    cell_size: tuple[float, float]
    rows: np.ndarray
    columns: np.ndarray

    def map_grid(self, projector: Projector, middle: tuple[float, float]) -> MapGrid:
        projection, (width, height) = projector(self.crs), self.cell_size
        shape = int(self.columns.max()) + 1, int(self.rows.max()) + 1
        turn = 360.0 if projection.is_geographic else 0.0
        transforms = projection.to_degrees, projection.unwrapped_around(self.west + width * shape[0] / 2, turn)
        grid = Grid(self.west - width / 2, self.north + height / 2, width, height, *shape, *transforms)
        return MapGrid(grid, projection, projection.metres_per_unit(*middle))


def region_grid(ini: Ini) -> tuple[np.ndarray, np.ndarray, Lattice]:
    """The longitudes and latitudes that OpenQuake's results show for a `region`.

    It is widened by one spacing. Rows run south from its northern end, and each runs east from its western end in
    steps of that spacing on the ground. That is a square lattice in a sinusoidal projection.
    """
    ini.require("region_grid_spacing")
    step_km = ini.number("region_grid_spacing", 1e-3, 5000, 10) or 1.0
    corners = typed_points(ini, "region")
    longitude, latitude = sphere.unwrapped(corners.longitude), corners.latitude
    step_deg = step_km / _KM_IN_DEGREE
    if len(longitude) < 3 or np.abs(latitude).max() + 2 * step_deg > 89:
        raise ini.refusal("region", "-72 -34, -72 -32, -70 -32, -70 -34")
    margin_deg = step_deg / np.cos(np.radians(latitude))
    west, width_deg = (longitude - margin_deg).min(), np.ptp(longitude) + 2 * margin_deg.max()
    shape = int(np.ptp(latitude) / step_deg) + 2, int(width_deg / step_deg) + 1
    if shape[0] * shape[1] > 2 * MOST_SITES:
        raise too_many_sites(ini.name)
    rows, columns = (each.ravel() for each in np.indices(shape))
    north = latitude.max() - step_deg * rows
    east = west + (columns + 1) * step_deg / np.cos(np.radians(north))
    kept = _near_polygon(longitude, latitude, east, north, 0.999 * step_deg)
    west, step_m = wrapped(west), 1000 * step_km
    crs = f"+proj=sinu +lon_0={west:.8f} +R={1000 * sphere.RADIUS_KM:.0f} +units=m +no_defs"
    first = columns[kept].min()
    corner = step_m * (first + 1), 1000 * _KM_IN_DEGREE * latitude.max()
    lattice = Lattice(crs, *corner, (step_m, step_m), rows[kept], columns[kept] - first)
    return wrapped(east[kept]), north[kept], lattice


def lattice_of(longitude: np.ndarray, latitude: np.ndarray) -> Lattice | None:
    """The raster in degrees whose cell centres the sites are, if most of them have a neighbour in it."""
    middle = geodesy.centre(longitude, latitude)[0]
    east = wrapped(longitude - middle) + middle
    (width, columns), (height, rows) = _steps(east), _steps(-latitude)
    if not (width and height) or (int(rows.max()) + 1) * (int(columns.max()) + 1) > _MOST_CELLS:
        return None
    cells = rows * (columns.max() + 2) + columns
    beside = np.isin(cells + 1, cells) | np.isin(cells - 1, cells)
    if len(np.unique(cells)) < len(cells) or beside.mean() < 0.75 or len(cells) < 4:
        return None
    return Lattice("EPSG:4326", float(east.min()), float(latitude.max()), (width, height), rows, columns)


def too_many_sites(name: str) -> InputError:
    return InputError(
        tr("{file} has over {limit:,} sites, which is the limit. Give SITES or an EXTENT.").format(
            file=name, limit=MOST_SITES
        )
    )


def _steps(degrees: np.ndarray) -> tuple[float, np.ndarray]:
    """The even step between the values, or 0, and each one's count of steps from the lowest."""
    offsets = degrees - degrees.min()
    gaps = np.diff(np.unique(offsets))
    if not (gaps := gaps[gaps > 1e-4]).size:
        return 0.0, np.zeros(len(degrees), dtype=int)
    step = float(offsets.max() / np.round(gaps / gaps[gaps < 1.5 * gaps.min()].mean()).sum())
    places = offsets / step
    return step if np.abs(places - places.round()).max() < 0.05 else 0.0, places.round().astype(int)


def _near_polygon(
    longitude: np.ndarray, latitude: np.ndarray, east: np.ndarray, north: np.ndarray, reach_deg: float
) -> np.ndarray:
    """Whether each place is inside the polygon, or within this arc of an edge."""
    inside, near = np.zeros((2, len(east)), dtype=bool)
    shrink = np.cos(np.radians(north))
    for end in range(len(longitude)):
        x, y = (longitude[[end - 1, end], None] - east) * shrink, latitude[[end - 1, end], None] - north
        along_x, along_y = x[1] - x[0], y[1] - y[0]
        inside ^= ((y[0] > 0) != (y[1] > 0)) & ((x[0] * along_y - y[0] * along_x) * along_y > 0)
        share = np.clip(-(x[0] * along_x + y[0] * along_y) / np.maximum(along_x**2 + along_y**2, 1e-30), 0, 1)
        near |= np.hypot(x[0] + share * along_x, y[0] + share * along_y) < reach_deg
    return np.asarray(inside | near)
