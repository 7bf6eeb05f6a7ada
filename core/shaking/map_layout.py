"""Where a shaking map lies: its points, its grid and the site class of its cells."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Warn
from ..files.tables import Table
from ..geometry.geodesy import distances_km, to_cartesian_km
from ..geometry.grid import Grid, Window
from ..geometry.map_grids import GridRequest, MapGrid, PolygonLayer, Polygons
from ..geometry.positions import Points, check_nearby
from ..language import tr
from ..motion.earthquake import Earthquake
from .felt_area import places_to_show
from .observations import Observations
from .site_classes import (
    ZONE_NAMES,
    class_indices,
    class_names,
    unasked_class_field,
    with_network_classes,
    with_zone_classes,
)
from .station_gaps import on_map
from .station_tables import CONTROL_SIGMA_LN, control_observations, station_observations, usable_stations
from .surface import NO_ZONE

# No ground-motion model holds beyond this, so such a distance is a mistake in the coordinates.
_MODEL_REACH_KM = 1500


class SiteZones(NamedTuple):
    table: Table
    polygons: PolygonLayer


@dataclass(frozen=True)
class MapData:
    """The tables that a map is drawn from."""

    stations: Points
    field: str
    class_field: str = ""
    zones: SiteZones | None = None
    controls: Points | None = None
    control_sigma_ln: float = CONTROL_SIGMA_LN
    skip_empty: bool = False


@dataclass(frozen=True)
class MapLayout:
    field: str
    observations: Observations
    stations: Table  # a row for each of the first observations; control points follow them
    map_grid: MapGrid
    zones: Polygons | None = None
    zone_classes: np.ndarray | None = None  # for each polygon, and last for cells in none
    point_zones: np.ndarray | None = None  # the class of the polygon around each observation

    def cell_classes(self, grid: Grid, window: Window) -> np.ndarray | None:
        if self.zones is None or self.zone_classes is None:
            return None
        return self.zone_classes[self.zones.burn(grid, window)]


def lay_out(
    data: MapData, earthquake: Earthquake | None, grid: GridRequest, warn: Warn, note: Warn, find_classes: bool
) -> MapLayout:
    """With `find_classes`, the stations' site classes are used even if the user named none."""
    field = data.stations.table.require(data.field)
    points = usable_stations(data.stations, field, data.skip_empty, warn, note)
    class_field = _class_field(data) or (unasked_class_field(points.table) if find_classes else "")
    observations = station_observations(points, field, points.table.find(class_field) if class_field else None, warn)
    if find_classes and not class_field:
        observations = with_network_classes(observations)
    if data.controls is not None and not len(data.controls.table):
        warn(tr("{table} holds no control point.").format(table=data.controls.table.name))
    elif data.controls is not None:
        control_field = class_field or (data.controls.table.find(*ZONE_NAMES) if class_names(observations) else None)
        controls = control_observations(data.controls, observations, field, control_field, data.control_sigma_ln)
        check_nearby(data.controls, points)
        observations = observations.join(controls)
    places = np.array([observations.longitude, observations.latitude])
    if earthquake is not None:
        _check_earthquake(observations, earthquake)
        places = places_to_show(earthquake, observations)
    map_grid = grid.plan(places[0], places[1])
    _check_coverage(observations, map_grid, earthquake is not None, warn)
    if grid.outline is None and (
        beyond := int((~on_map(map_grid.grid, observations.longitude, observations.latitude)).sum())
    ):
        note(
            tr(
                "{count} far stations with weak shaking lie beyond the map, and still shape it. EXTENT sets a "
                "wider one."
            ).format(count=beyond)
        )
    if data.zones is None:
        return MapLayout(field, observations, points.table, map_grid)
    zones, labels = data.zones.polygons(map_grid), [*data.zones.table.texts(class_field), ""]
    around = zones.locate(*map_grid.grid.from_degrees(observations.longitude, observations.latitude))
    observations = with_zone_classes(observations, [labels[index] for index in around], labels, warn)
    zone_classes = np.where(np.array(labels) == "", NO_ZONE, class_indices(labels, class_names(observations)))
    return MapLayout(field, observations, points.table, map_grid, zones, zone_classes, zone_classes[around])


def _class_field(data: MapData) -> str:
    if data.zones is not None:
        return data.zones.table.require(*([data.class_field] if data.class_field else ZONE_NAMES))
    if data.class_field:
        data.stations.table.require(data.class_field)
    return data.class_field


def _check_earthquake(observations: Observations, earthquake: Earthquake) -> None:
    nearest_km = earthquake.distance_km("rjb", observations.longitude, observations.latitude).min()
    if nearest_km > _MODEL_REACH_KM:
        raise InputError(
            tr(
                "The earthquake lies {distance:.0f} km from the nearest station. Give its longitude first, then "
                "its latitude."
            ).format(distance=nearest_km)
        )


def _check_coverage(observations: Observations, map_grid: MapGrid, conditioned: bool, warn: Warn) -> None:
    grid = map_grid.grid
    lattice = grid.degrees(np.linspace(0, grid.rows - 1, 21), np.linspace(0, grid.columns - 1, 21))
    nearest_km = distances_km(to_cartesian_km(*lattice).reshape(-1, 3), observations.positions_km).min(axis=1)
    span_km = max(float(np.linalg.norm(np.ptp(observations.positions_km, axis=0))), 1.0)
    cell_km = grid.cell_height * map_grid.metres_per_unit[1] / 1000
    reach_km = max(3 * span_km, max(grid.rows, grid.columns) * cell_km, _MODEL_REACH_KM if conditioned else 0)
    if nearest_km.min() > reach_km:
        raise InputError(
            tr(
                "The extent or mask lies {distance:.0f} km from the nearest station. Check the CRS of both, and that "
                "latitude and longitude are not swapped."
            ).format(distance=nearest_km.min())
        )
    if nearest_km.max() > span_km and not conditioned:
        warn(
            tr("Parts of the map are {distance:.0f} km from any station, where it is a guess.").format(
                distance=nearest_km.max()
            )
        )
