"""The report of a hazard map."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.geometry.tiles import Overview, Overviews
from ...core.hazard.maps import MOTION, HazardMaps, Tally
from ...core.hazard.support import HATCH, MOST, NO_RATE
from ...core.language import tr
from ..colours import INK
from ..maps.bands import add_band_maps
from ..maps.frame import preview_coordinates
from ..page import Page
from .source_marks import draw_sources, sources_caption
from .study import add_study, study_references

_HATCH_COLOUR, _NO_RATE_COLOUR = "#374151", "#7d8794"


def map_marks(tally: Tally) -> list[tuple[float, str, str]]:
    """The code, colour and legend of each mark that the finished map has."""
    marks = (
        (tally.unrated, (NO_RATE, _NO_RATE_COLOUR, tr("Zone with no rate: hazard unknown"))),
        (tally.resting, (HATCH, _HATCH_COLOUR, tr("Hatched: rests on few or no earthquakes"))),
    )
    return [mark for cells, mark in marks if cells]


def hazard_map_page(result: HazardMaps, rasters: Overviews) -> Page:
    map_grid, raster, marks = result.maps.map_grid, rasters[MOTION], map_marks(result.tally)
    sources = [*result.study.tree.sources, *result.study.unrated]
    page = Page(tr("Hazard map"), map_grid.describe(), study_references(result.study))

    def overlay(axes: Any) -> None:
        draw_sources(axes, map_grid, sources)
        if marks:
            _draw_marks(axes, raster, marks)

    caption = f"{sources_caption(sources)} {tr('Grey has no value.')}".strip()
    if result.tally.resting:
        caption += " " + tr("Hatching is where sources with little data give most of the hazard of {band}.").format(
            band=raster.bands[0].name
        )
    add_band_maps(
        page, raster, overlay, caption, drawn=sum(band.unit == result.study.settings.unit for band in raster.bands)
    )
    add_study(page, result.study, result.sources)
    return page


def _draw_marks(axes: Any, raster: Overview, marks: list[tuple[float, str, str]]) -> None:
    from matplotlib.patches import Patch

    # A further cell on each side takes the marks to the frame.
    grid, shares = raster.map_grid.grid, np.pad(raster.preview[-2], 1, mode="edge")
    x, y = preview_coordinates(raster)
    x, y = np.r_[grid.bounds[0], x, grid.bounds[2]], np.r_[grid.bounds[3], y, grid.bounds[1]]
    handles = []
    for code, colour, label in marks:
        marked, fill, hatch = (shares > MOST, "none", "///") if code == HATCH else (shares == NO_RATE, colour, None)
        if marked.any():
            axes.contourf(x, y, marked.astype(float), [0.5, 1.5], colors=[fill], hatches=[hatch], zorder=2.1)
        handles.append(Patch(fc=fill, ec=INK, hatch=hatch, lw=0.5, label=label))
    axes.figure.subplots_adjust(bottom=0.06 + 0.3 / axes.figure.get_figheight())
    axes.figure.legend(handles=handles, loc="lower center", ncol=2, frameon=False, fontsize=9, borderaxespad=0.1)
