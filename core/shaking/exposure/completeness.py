"""How much of the map's land the population covers, and whether its areas overlap."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import Grave, Progress, Warn, ignore, listing
from ...geometry.areas import Areas, in_cells
from ...geometry.coverage import covered_shares, shared_window, window_of
from ...geometry.grid import Window
from ...geometry.open_sea import COAST_ERROR_M, Land
from ...geometry.planar import Part
from ...geometry.rasters import Raster
from ...language import tr
from .shaking import Shaking

#: Ground that is covered this far counts as covered: outlines and cells never quite agree.
WHOLLY_COVERED = 0.98
_LEAST_OVERLAP = 0.02  # of the smaller area; less is a sliver between simplified borders


class Coverage(NamedTuple):
    by_class: np.ndarray  # the share of each class's land. It is 1 for a class with none, or too small to probe
    gaps: np.ndarray  # which of the map's probes lie on land that is left out


def covered_by_raster(shaking: Shaking, raster: Raster, warn: Warn, inform: Warn) -> np.ndarray:
    """Which of the map's probes the raster speaks for."""
    from scipy.ndimage import binary_erosion

    classes = shaking.probes()
    cells = (np.indices(classes.shape).T + 0.5) / classes.shape * (shaking.raster.rows, shaking.raster.columns)
    longitude, latitude = shaking.raster.degrees(*cells.T)
    rows, columns = raster.positions(longitude, latitude)
    if max(np.ptp(rows), np.ptp(columns)) < 5:
        warn(
            tr(
                "The map is under five cells of {file} across, and each cell takes the shaking at its centre. Use a "
                "finer population raster, or polygons."
            ).format(file=raster.name)
        )
    inside = (rows >= 0) & (rows <= raster.rows) & (columns >= 0) & (columns <= raster.columns)
    values = raster.at(longitude, latitude).reshape(classes.shape)
    valued = values >= 0
    if (share := (inside & ~valued)[classes > 0].sum() / max((classes > 0).sum(), 1)) > 1 - WHOLLY_COVERED:
        inform(
            tr("{file} has no value on {percent:.0f} % of the map, where nobody is counted.").format(
                file=raster.name, percent=100 * share
            )
        )
    # Some rasters have values in settlements alone. In any other, land without a value has been left out.
    settlements_only = not (values == 0).any() and binary_erosion(valued).sum() < 0.7 * valued.sum()
    return (inside if settlements_only else valued).astype(float)


def covered_by_polygons(shaking: Shaking, features: Iterable[Sequence[Part]], progress: Progress) -> np.ndarray:
    """The share of each of the map's probes that lies in the polygons."""
    shape, size = shaking.probes().shape, (shaking.raster.columns, shaking.raster.rows)
    covered = np.zeros(shape)
    for parts in features:
        progress(0.0)
        for rings in in_cells(parts, shaking.raster):
            part = [ring / size * shape[::-1] for ring in rings]
            if window := shared_window(window_of(part), Window(0, 0, *shape)):
                covered[window.slices] += covered_shares(part, window)
    return np.minimum(covered, 1)


def coverage_of(shaking: Shaking, covered: np.ndarray, land: Land | None, source: str, warn: Warn) -> Coverage:
    classes, size = shaking.probes(), shaking.scale.size
    judged = (classes > 0) & _inland(shaking, land)
    judged = judged if judged.any() else classes > 0  # such as an island that the world map lacks
    probes, hits = np.bincount(classes[judged], minlength=size), np.bincount(classes[judged], covered[judged], size)
    shares = np.divide(hits, probes, out=np.ones(size), where=probes > 0)
    if judged.any():
        whole, strongest = covered[judged].mean(), shares[classes[judged].max()]
        if min(whole, strongest) < WHOLLY_COVERED:
            warn(
                tr(
                    "The population of {source} covers only {percent:.0f} % of the map's land, and {strongest:.0f} % "
                    "in the strongest class. Anyone who lives on the rest is not counted: give a wider population."
                ).format(source=source, percent=min(100 * whole, 99), strongest=100 * strongest)
            )
    return Coverage(shares, judged & (covered < 0.5))


def _inland(shaking: Shaking, land: Land | None) -> np.ndarray:
    """Which probes are surely not at sea."""
    from scipy.ndimage import distance_transform_edt

    shape, map_grid = shaking.probes().shape, shaking.overview.map_grid
    if land is None:
        return np.ones(shape, dtype=bool)
    dry = covered_by_polygons(shaking, [land(shaking.box())], ignore) > 0.99
    x_min, y_min, x_max, y_max = map_grid.grid.bounds
    spacing_m = np.multiply((y_max - y_min, x_max - x_min), map_grid.metres_per_unit[::-1]) / shape
    return dry if dry.all() else distance_transform_edt(dry, spacing_m) > COAST_ERROR_M


def warn_of_overlaps(areas: Areas, has_census: bool, warn: Warn) -> None:
    labels = areas.table.labels()
    pairs = [f"{labels[one]} / {labels[other]}" for one, other, share in areas.overlaps if share > _LEAST_OVERLAP]
    if not pairs:
        return
    names = listing(pairs, 3)
    if has_census:
        message = tr(
            "These areas overlap, so anyone whom both include is counted twice: {names}. Keep one level of areas, such "
            "as the municipalities."
        )
        warn(Grave(message.format(names=names)))
    else:
        warn(
            tr("These areas overlap: {names}. The people in both are counted once, in the smaller.").format(names=names)
        )
