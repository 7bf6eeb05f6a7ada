"""Maps of a raster's bands."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...core.errors import ignore
from ...core.geometry.tiles import Overview
from ...core.language import tr
from .. import figures
from ..colours import class_labels
from ..page import Page
from ..scales import band_scale
from . import frame
from .marks import draw_colour_bar

_MOST_FIGURES = 6


def add_band_maps(
    page: Page,
    raster: Overview,
    overlay: Callable[[Any], None],
    caption: str,
    colours: Sequence[str] = (),
    drawn: int | None = None,
) -> None:
    """Maps of a few bands spread among the first `drawn`, and a table of the range of all."""
    drawable = np.flatnonzero(np.isfinite(raster.high[:drawn]))
    for index in drawable[np.linspace(0, len(drawable) - 1, min(len(drawable), _MOST_FIGURES)).round().astype(int)]:
        page.figure(band_map(raster, index, overlay), f"{raster.bands[index][0]}. {caption}")
    page.heading(tr("Bands"))
    ranges = np.where(np.isfinite(raster.high), [raster.low, raster.high], np.nan).T.tolist()
    rows = [[number, *band, *span] for number, (band, span) in enumerate(zip(raster.bands, ranges), 1)]
    page.table([tr("Band"), tr("Name"), tr("Unit"), tr("Lowest"), tr("Highest")], rows)


def band_map(
    raster: Overview, index: int, overlay: Callable[[Any], None] = ignore, colours: Sequence[str] = ()
) -> bytes:
    """On the scale of the band's measure."""

    def draw(figure: Any) -> None:
        axes, scale = figure.subplots(), band_scale(raster, index)
        axes.set(facecolor="#e5e7eb", title=figures.literal(raster.bands[index].name))
        image = frame.draw_raster(axes, raster.map_grid.grid, raster.preview[index], **scale.colouring())
        frame.draw_frame(axes, raster.map_grid)
        draw_colour_bar(axes, image, scale.unit)
        figure.subplots_adjust(0.08, 0.06, 0.88, 0.94)
        overlay(axes)

    return figures.render(draw, 9, float(np.clip(8.2 * frame.aspect(raster.map_grid), 3.5, 9)))


def classed_map(
    raster: Overview,
    limits: Sequence[float],
    colours: Sequence[str],
    overlay: Callable[[Any], None] = ignore,
) -> bytes:
    """Of a property of the ground. Seen through the sea, its colours would pass for the grey of no value."""

    def draw(figure: Any) -> None:
        from matplotlib.colors import ListedColormap
        from matplotlib.patches import Patch

        axes, values, (name, unit) = figure.subplots(), raster.preview[0], raster.bands[0]
        classes = np.where(np.isnan(values), np.nan, np.searchsorted(limits, values, side="right"))
        frame.draw_raster(
            axes, raster.map_grid.grid, classes, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(colours) - 0.5
        )
        frame.draw_frame(axes, raster.map_grid, opaque_sea=True)
        axes.set(facecolor="#b9bec6", title=figures.literal(name))
        entries = zip([*colours, "#b9bec6"], [*class_labels(limits, unit), tr("no value")])
        axes.legend(
            handles=[Patch(fc=colour, ec="#6b7280", label=label) for colour, label in entries],
            loc="upper left",
            bbox_to_anchor=(1, 1),
        )
        figure.subplots_adjust(0.08, 0.06, 0.82, 0.94)
        overlay(axes)

    return figures.render(draw, 9, float(np.clip(7.5 * frame.aspect(raster.map_grid), 3.5, 8)))


def preview_at(raster: Overview, longitude: np.ndarray, latitude: np.ndarray, index: int = 0) -> np.ndarray:
    """The nearest values that the preview kept, or NaN off the map."""
    grid, values = raster.map_grid.grid, raster.preview[index]
    rows, columns = grid.cells_of(longitude, latitude)
    inside = (rows >= 0) & (rows < grid.rows) & (columns >= 0) & (columns < grid.columns)
    kept = (
        np.minimum(np.round(np.where(inside, cells, 0) / raster.stride), size - 1).astype(int)
        for cells, size in zip((rows, columns), values.shape)
    )
    return np.where(inside, values[tuple(kept)], np.nan)
