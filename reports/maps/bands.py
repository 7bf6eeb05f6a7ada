"""Maps of a raster's bands."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ...core.errors import ignore
from ...core.files.numerals import short
from ...core.geometry.tiles import Overview
from ...core.language import tr
from .. import figures
from ..band_labels import band_label
from ..colours import INK, class_labels
from ..page import Page
from ..scales import band_scale
from . import frame
from .labels import label_lines
from .lettering import Font
from .marks import draw_colour_bar

_MOST_FIGURES = 6
# About the size at which A4 prints them, so that their lettering stays legible.
_WIDTH_IN, _DPI = 7.5, 144


def add_band_maps(
    page: Page, raster: Overview, overlay: Callable[[Any], None], caption: str, contoured: bool = False
) -> None:
    """Maps of a few bands, and a table of the range of all."""
    for index in bands_to_draw(raster):
        label = band_label(raster.bands[index].name)
        page.figure(band_map(raster, index, overlay, contoured=contoured), f"{label}. {caption}")
    if len(raster.bands) > 1:
        add_band_table(page, raster, range(len(raster.bands)), tr("Bands"))


def bands_to_draw(raster: Overview, among: int | None = None) -> list[int]:
    """A few that have values, spread over the first `among`."""
    drawable = np.flatnonzero(np.isfinite(raster.high[:among]))
    places = np.linspace(0, len(drawable) - 1, min(len(drawable), _MOST_FIGURES))
    return [int(drawable[round(place)]) for place in places.tolist()]


def add_band_table(page: Page, raster: Overview, indices: Iterable[int], summary: str) -> None:
    ranges = np.where(np.isfinite(raster.high), [raster.low, raster.high], np.nan).T.tolist()
    rows = [[index + 1, *raster.bands[index], *ranges[index]] for index in indices]
    with page.folded(summary):
        page.table([tr("Band"), tr("Name"), tr("Unit"), tr("Lowest"), tr("Highest")], rows)


def band_map(
    raster: Overview,
    index: int,
    overlay: Callable[[Any], None] = ignore,
    contoured: bool = False,
) -> bytes:
    """On the scale of the band's measure. Contours show the pattern of a smooth map that spans little of it."""

    def draw(figure: Any) -> None:
        axes, scale = figure.subplots(), band_scale(raster, index)
        axes.set(facecolor="#e5e7eb", title=figures.literal(band_label(raster.bands[index].name)))
        image = frame.draw_raster(axes, raster.map_grid.grid, raster.preview[index], **scale.colouring())
        if contoured:
            draw_contours(axes, raster, raster.preview[index], scale.levels())
        frame.draw_frame(axes, raster.map_grid)
        draw_colour_bar(axes, image, scale.unit)
        figure.subplots_adjust(0.09, 0.06, 0.88, 0.94)
        overlay(axes)

    return figures.render(draw, _WIDTH_IN, float(np.clip(6.7 * frame.aspect(raster.map_grid), 3, 7)), _DPI)


def draw_contours(axes: Any, raster: Overview, values: np.ndarray, levels: Sequence[float], alpha: float = 0.5) -> None:
    """Of values on the cells of the preview, over the sea's veil."""
    step = max(1, min(values.shape) // 300)  # finer lines would look the same
    known = np.ma.masked_invalid(values[::step, ::step])
    if not levels or min(known.shape) < 2 or not known.count():
        return
    x, y = (places[::step] for places in frame.preview_coordinates(raster))
    contours = axes.contour(x, y, known, levels, colors=INK, linewidths=0.45, alpha=alpha, zorder=2.25)
    label_contours(axes, contours, 0.08 * np.array([np.ptp(x), np.ptp(y)]))


def label_contours(axes: Any, contours: Any, least: np.ndarray) -> None:
    """Where there is room, on lines wider or taller than `least`: a label would hide a small ring."""
    named = [
        (line, short(level, 6))
        for level, lines in zip(contours.levels, contours.allsegs)
        for line in lines
        if len(line) and (np.ptp(line, axis=0) > least).any()
    ]
    label_lines(axes, [line for line, _ in named], [text for _, text in named], Font(7, style="italic"))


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
        figure.subplots_adjust(0.09, 0.06, 0.78, 0.94)
        overlay(axes)

    return figures.render(draw, _WIDTH_IN, float(np.clip(6 * frame.aspect(raster.map_grid), 3, 7)), _DPI)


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
