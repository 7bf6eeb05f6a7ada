"""The report of an imported source model or job."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.geometry.map_grids import MapGrid
from ...core.hazard.openquake.layer_features import FAULTS, POINTS, SURFACES, ZONES
from ...core.hazard.source_import import TREE_COLUMNS, SourceImport
from ...core.language import tr
from ..maps.frame import draw_paths
from ..maps.locations import location_map
from ..page import Page

_SHOWN = ("id", "name", "region", "branch", "mfd", "mmin", "mmax", "rate", "a", "b", "scaling")
_MOST_POINTS_LISTED, _MOST_ROWS = 20, 2000


def source_import_page(result: SourceImport) -> Page:
    layers = result.layers
    summary = tr("Zones: {zones}. Faults: {faults}. Surfaces: {surfaces}. Points: {points}. Left out: {skipped}.")
    counts = {layer: len(features) for layer, features in layers.items()}
    page = Page(tr("Imported sources"), summary.format(**counts, skipped=len(result.skipped_ids)))
    if result.missing:
        page.paragraph(tr("These layers are not the whole model. They lack: {missing}.").format(missing=result.missing))
    _add_map(page, result)
    if result.parameters:
        page.heading(tr("To follow the job"))
        page.paragraph(
            tr(
                "Give Hazard curves the layers, the logic tree and these parameters, and leave MAX_DISTANCE_KM empty. "
                "The job's distances, meshes and magnitude bins are in the layers' fields."
            )
        )
        page.facts(result.parameters.items())
        for note in result.notes:
            page.paragraph(note)
        page.heading(tr("Logic tree"))
        _add_table(page, list(TREE_COLUMNS), list(result.tree))
    page.heading(tr("Sources"))
    listed = [*layers[ZONES], *layers[FAULTS], *layers[SURFACES], *layers[POINTS][:_MOST_POINTS_LISTED]]
    _add_table(page, list(_SHOWN), [each.attributes for each in listed], sum(counts.values()))
    return page


def _add_map(page: Page, result: SourceImport) -> None:
    lines = {
        path.tobytes(): path
        for name in (ZONES, FAULTS, SURFACES)
        for each in result.layers[name]
        for path in each.paths
    }
    paths = [(path[:, 0], path[:, 1]) for path in lines.values()]
    points = np.unique(np.reshape([each.paths[0] for each in result.layers[POINTS]], (-1, 2)), axis=0).T

    def content(axes: Any, map_grid: MapGrid) -> None:
        if points.size:
            size = float(np.clip(3000 / points.shape[1], 0.3, 12))
            axes.scatter(*map_grid.grid.from_degrees(*points), s=size, color="#1f5f9e", linewidths=0, zorder=2.5)
        if paths:
            draw_paths(axes, map_grid, paths, colors="#b91c35", linewidths=0.8, zorder=2.6)

    if paths or points.size:
        caption = tr("Red lines are zones and faults, and blue dots are points.")
        longitude, latitude = np.concatenate([points, *paths], axis=1)
        picture = location_map(longitude, latitude, content)
        page.figure(picture, caption if points.size else tr("Red lines are the sources."))


def _add_table(page: Page, names: list[str], rows: list[Any], total: int = 0) -> None:
    """Without the columns that are empty throughout."""
    shown = rows[:_MOST_ROWS]
    names = [name for name in names if any(row.get(name) is not None for row in shown)]
    page.table(names, [[row.get(name) for name in names] for row in shown])
    if (more := max(total, len(rows)) - len(shown)) > 0:
        page.paragraph(tr("Further rows, which only the layers list: {count}.").format(count=more))
