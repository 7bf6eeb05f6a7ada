"""Where a job is computed: at its own sites, at the user's, or on the user's grid."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...errors import InputError, Warn, unused
from ...files.columns import VS30_NAMES
from ...geometry import geodesy
from ...geometry.map_grids import GridRequest, MapGrid
from ...geometry.positions import Points
from ...language import tr
from ...motion.ground import Ground
from .job import Job
from .job_grids import MOST_SITES, lattice_of, region_grid, too_many_sites
from .job_sites import (
    FROM_VS30,
    VS30,
    Z1,
    Z2P5,
    JobSites,
    bare_sites,
    completed,
    listed_sites,
    site_model,
    table_ground,
)

_CELLS_ACROSS = 100


@dataclass(frozen=True)
class PlaceRequest:
    """What the user gives in place of the job's. Without `grid` there is no raster."""

    points: Points | None = None
    grid: GridRequest | None = None
    ground: Ground | None = None


class SiteGrid(NamedTuple):
    map_grid: MapGrid
    site_of_cell: np.ndarray  # (rows, columns), with -1 where there is none


def plan_places(job: Job, request: PlaceRequest, warn: Warn, inform: Warn) -> tuple[JobSites, SiteGrid | None]:
    grid, model, lattice, site_grid = request.grid, site_model(job), None, None
    if grid is not None and grid.outline is not None:
        if request.points is not None:
            raise InputError(tr("Give SITES or an EXTENT, and not both."))
        sites, site_grid = _cells(grid, request.ground, warn)
    elif request.points is not None:
        sites = _users_sites(request.points, request.ground, warn)
    elif listed := listed_sites(job):
        sites = listed
    elif job.ini.text("region"):
        *places, lattice = region_grid(job.ini)
        sites = bare_sites(*places)
    elif model is not None:
        sites = model
    else:
        raise InputError(tr("{file} names no sites. Give SITES or an EXTENT.").format(file=job.ini.name))
    if len(sites) > MOST_SITES:
        raise too_many_sites(job.ini.name)
    if request.ground is not None:
        sites = _on_users_ground(sites, request.ground, request.points is not None or site_grid is not None, warn)
        inform(tr("Your Vs30 replaces the job's, and each model takes its basin depths from it."))
    if grid is not None and site_grid is None:
        _warn_of_unused(grid, warn)
        if lattice := lattice or lattice_of(sites.longitude, sites.latitude):
            map_grid = lattice.map_grid(grid.projector, geodesy.centre(sites.longitude, sites.latitude))
            site_grid = SiteGrid(map_grid, np.full((map_grid.grid.rows, map_grid.grid.columns), -1, dtype=np.int32))
            site_grid.site_of_cell[lattice.rows, lattice.columns] = np.arange(len(sites))
    return completed(sites, job, model, warn), site_grid


def _cells(request: GridRequest, ground: Ground | None, warn: Warn) -> tuple[JobSites, SiteGrid]:
    map_grid = request.plan(np.zeros(0), np.zeros(0), _CELLS_ACROSS, MOST_SITES)
    site_of_cell = np.full((map_grid.grid.rows, map_grid.grid.columns), -1, dtype=np.int32)
    parts, count = [], 0
    for window in map_grid.grid.tiles():
        chosen, cells = (ground or Ground()).cells(map_grid, window, (), warn)
        site_of_cell[window.slices][chosen.reshape(window.rows, -1)] = np.arange(count, count + len(cells))
        parts.append([cells.longitude, cells.latitude, cells.vs30_ms])
        count += len(cells)
    if not count:
        raise InputError(tr("No cell has a value. Check the mask and the input rasters against the extent."))
    longitude, latitude, vs30_ms = np.concatenate(parts, axis=1)
    sites = bare_sites(longitude, latitude)
    sites.ground[:, VS30] = vs30_ms if ground else np.nan
    return sites, SiteGrid(map_grid, site_of_cell)


def _users_sites(points: Points, ground: Ground | None, warn: Warn) -> JobSites:
    table = points.table
    if ground is None and (found := table.find(*VS30_NAMES)):
        warn(
            tr("The sites' field “{field}” is not used; the job gives their Vs30. To use it, set VS30_FIELD.").format(
                field=found
            )
        )
    ids, placed = (ground or Ground()).sites(points, warn if ground else lambda _: None)
    own = table_ground(table)
    own[:, VS30] = placed.vs30_ms if ground else np.nan
    return JobSites(ids, placed.longitude, placed.latitude, own)


def _on_users_ground(sites: JobSites, ground: Ground, has_it: bool, warn: Warn) -> JobSites:
    """The job's basin depths belong to its own Vs30, so they go with it."""
    values = sites.ground.copy()
    if not has_it:
        if ground.vs30_field:
            raise InputError(unused("VS30_FIELD", "SITES"))
        values[:, VS30] = ground.vs30_ms(sites.longitude, sites.latitude, lambda _: None)
        values[:, [Z1, Z2P5]] = np.nan
        if (uncovered := np.isnan(values[:, VS30])).any():
            warn(
                tr("Sites that keep the job's ground, for lack of a Vs30: {count:,}.").format(
                    count=int(uncovered.sum())
                )
            )
    values[:, [Z1, Z2P5]] = np.nan_to_num(values[:, [Z1, Z2P5]], nan=FROM_VS30)
    return replace(sites, ground=np.where(np.isnan(values[:, [VS30]]), sites.ground, values))


def _warn_of_unused(grid: GridRequest, warn: Warn) -> None:
    for name, value in (("CELL_SIZE_M", grid.cell_size_m), ("TARGET_CRS", grid.target)):
        if value is not None:
            warn(unused(name, "EXTENT"))
