"""The report of a hazard map."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.geometry.tiles import Overview, Overviews
from ...core.hazard.map_bands import little_data_band
from ...core.hazard.maps import MOTION, HazardMaps, Tally
from ...core.hazard.support import HATCH, MOST, NO_RATE
from ...core.language import tr
from ..band_labels import band_label
from ..colours import INK
from ..maps.frame import preview_coordinates
from ..maps.place_names import map_name, titled
from ..page import Page
from .map_figures import add_hazard_maps, highest_cell, largest_towns, map_answer
from .source_marks import draw_sources, sources_caption
from .study import add_study, study_references
from .trust import spread_sentence, study_verdict

_HATCH_COLOUR, _NO_RATE_COLOUR = "#374151", "#7d8794"


def map_marks(tally: Tally) -> list[tuple[float, str, str]]:
    """The code, colour and legend of each mark that the finished map has."""
    marks = (
        (tally.unrated, (NO_RATE, _NO_RATE_COLOUR, tr("Zone with no rate: hazard unknown"))),
        (tally.resting, (HATCH, _HATCH_COLOUR, tr("Hatched: rests on few or no earthquakes"))),
    )
    return [mark for cells, mark in marks if cells]


def hazard_map_page(result: HazardMaps, rasters: Overviews) -> Page:
    study, map_grid, raster, marks = result.study, result.maps.map_grid, rasters[MOTION], map_marks(result.tally)
    sources = [*study.tree.sources, *study.unrated]
    towns = largest_towns(raster, sources)
    means = len(study.settings.periods_s) * len(result.return_periods_yr)
    place, motions = highest_cell(raster)
    spread = spread_sentence(study.quantiles, motions[means::means][: len(study.quantiles)], study.settings.unit, place)
    page = Page(
        titled(tr("Hazard map"), map_name(map_grid.grid)),
        map_answer(raster, towns, result.return_periods_yr[0]),
        study_references(study),
        study_verdict(study, result.tally.vs30_limits_ms, result.amplified, spread),
    )
    page.setting(tr("Grid"), map_grid.describe())

    def overlay(axes: Any) -> None:
        draw_sources(axes, map_grid, sources)
        if marks and (shares := little_data_band(raster)) is not None:
            _draw_marks(axes, raster, shares, marks)

    caption = sources_caption(sources)
    if result.tally.resting:
        caption += " " + tr("Hatching is where sources with little data give most of the hazard of {band}.").format(
            band=band_label(raster.bands[0].name)
        )
    add_hazard_maps(page, raster, towns, means, overlay, caption)
    add_study(page, study, result.sources)
    return page


def _draw_marks(axes: Any, raster: Overview, shares: np.ndarray, marks: list[tuple[float, str, str]]) -> None:
    from matplotlib.patches import Patch

    # A further cell on each side takes the marks to the frame.
    grid, shares = raster.map_grid.grid, np.pad(shares, 1, mode="edge")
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
