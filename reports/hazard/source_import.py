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
from ..maps.place_names import titled
from ..page import Page
from ..verdict import Trust, Verdict
from .study import add_filled_columns
from .trust import counts_text
from .wording import folded_if_long

_SHOWN = ("id", "name", "region", "branch", "mfd", "mmin", "mmax", "rate", "a", "b", "scaling")
_MOST_POINTS_LISTED, _MOST_ROWS = 20, 2000


def source_import_page(result: SourceImport, name: str) -> Page:
    """`name` is that of the job or the file."""
    layers = result.layers
    page = Page(titled(tr("Imported sources"), name), _answer(result), [], _verdict(result))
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
    _add_table(page, list(_SHOWN), [each.attributes for each in listed], sum(map(len, layers.values())))
    return page


def _answer(result: SourceImport) -> str:
    counts = {layer: len(features) for layer, features in result.layers.items()}
    sources = counts_text(counts[ZONES], counts[FAULTS] + counts[SURFACES], counts[POINTS]) or "0"
    sentences = [tr("The layers hold {sources}.").format(sources=sources)]
    if any(each.attributes.get("branch") for features in result.layers.values() for each in features):
        sentences.append(tr("A source that the logic tree varies counts once for each variant."))
    if result.skipped_ids:
        sentences.append(tr("Sources left out: {count:,}.").format(count=len(result.skipped_ids)))
    return " ".join(sentences)


def _verdict(result: SourceImport) -> Verdict:
    if result.missing:
        reason = tr("These layers are not the whole model. They lack: {missing}.").format(missing=result.missing)
        return Verdict(Trust.DOUBTFUL, reason)
    if result.skipped_ids:
        return Verdict(Trust.DOUBTFUL, tr("Hazard computed from these layers is too low near the sources left out."))
    reason = tr("Every source was read. Their rates are the authors', and were not checked against a catalogue.")
    if not result.parameters:
        reason += " " + tr("A source model holds no ground-motion models: choose them when you compute the hazard.")
    return Verdict(Trust.SOUND, reason)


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
    shown = rows[:_MOST_ROWS]
    with folded_if_long(page, len(shown)):
        add_filled_columns(page, names, [[row.get(name) for name in names] for row in shown])
        if (more := max(total, len(rows)) - len(shown)) > 0:
            page.paragraph(tr("Further rows, which only the layers list: {count}.").format(count=more))
