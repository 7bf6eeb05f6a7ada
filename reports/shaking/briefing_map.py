"""The picture of a shaking map for a briefing, with its key and its cautions."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.geometry.tiles import Overview, Overviews
from ...core.shaking.shaking_map import MEDIAN, SIGMA, ShakingMap
from .. import figures
from ..colours import INK
from ..figures import literal
from ..maps import frame
from ..maps.bands import label_contours
from ..motion.earthquakes import draw_earthquake
from ..scales import Scale
from .briefing_key import CONTOUR_COLOUR, draw_key, key_height_in, note_lines
from .heading import event_line
from .stations import draw_stations, label_stations
from .symbols import map_scale

_WIDTH_IN, _MAP_IN, _LEFT_IN, _KEY_IN = 11.0, 7.2, 0.66, 8.03
_HEADING_IN, _INSET_IN = 0.9, (2.0, 1.5)


def briefing_map(result: ShakingMap, rasters: Overviews, title: str) -> bytes:
    map_grid, notes = result.layout.map_grid, note_lines(result, rasters[SIGMA])
    scale = map_scale(result, rasters[MEDIAN])
    column_in = _INSET_IN[1] + key_height_in(5, notes) - 0.1
    height_in = max(min(_MAP_IN * frame.aspect(map_grid), 9.0), column_in) + _HEADING_IN + 0.4

    def draw(figure: Any) -> None:
        top_in, whole_in = height_in - _HEADING_IN, np.tile([_WIDTH_IN, height_in], 2)
        axes = figure.add_axes([_LEFT_IN, 0.4, _MAP_IN, top_in - 0.4] / whole_in, anchor="N")
        _draw_heading(figure, result, title, height_in)
        _draw_shaking(axes, result, rasters[MEDIAN], scale)
        handles = draw_stations(axes, result, scale)
        if result.earthquake:
            draw_earthquake(axes, map_grid, result.earthquake)
        inset_in = [_KEY_IN, top_in - _INSET_IN[1], _KEY_IN + _INSET_IN[0], top_in]
        frame.draw_frame(axes, map_grid, (inset_in / whole_in).tolist())
        label_stations(axes, result)
        draw_key(axes, result, scale, handles, notes, np.array([_KEY_IN, inset_in[1] - 0.18]))

    return figures.render(draw, _WIDTH_IN, height_in, 150)


def _draw_heading(figure: Any, result: ShakingMap, title: str, height_in: float) -> None:
    left, line = _LEFT_IN / _WIDTH_IN, " · ".join(filter(None, [event_line(result), result.quantity.label]))
    figure.text(left, 1 - 0.42 / height_in, literal(title), size=min(17, 1150 / len(title)), weight="bold", color=INK)
    figure.text(left, 1 - 0.72 / height_in, literal(line), size=min(11.5, 1250 / len(line)), color="#4b5563")


def _draw_shaking(axes: Any, result: ShakingMap, median: Overview, scale: Scale) -> None:
    grid, values, levels = median.map_grid.grid, median.preview[0], result.contour_levels(median)
    frame.draw_raster(axes, grid, values, **scale.colouring())
    if result.layout.map_grid.mask:
        frame.draw_outlines(axes, result.layout.map_grid.mask.rings(), colors=INK, linewidths=0.6)
    if result.layout.zones:
        frame.draw_outlines(axes, result.layout.zones.rings(), colors="white", linewidths=0.9, zorder=2.5)
    if levels and min(values.shape) > 1 and np.isfinite(values).any():
        step = max(1, min(values.shape) // 300)  # finer lines would look the same
        x, y = (places[::step] for places in frame.preview_coordinates(median))
        widths = [0.9 if level in result.classes.limits else 0.3 for level in levels]
        smooth = np.ma.masked_invalid(_without_steps(result, median, step))
        contours = axes.contour(x, y, smooth, levels, colors=CONTOUR_COLOUR, linewidths=widths, alpha=0.75)
        label_contours(axes, contours, 0.05 * np.array([np.ptp(x), np.ptp(y)]))


def _without_steps(result: ShakingMap, median: Overview, step: int) -> np.ndarray:
    """The values with a gap along each zone's edge, where many contours would otherwise run as one thick line."""
    values = median.preview[0][::step, ::step].copy()
    coarse = median.map_grid.grid.thinned(median.stride * step)
    zones = result.layout.cell_classes(coarse, coarse.whole)
    if zones is not None:
        values[:-1][zones[:-1] != zones[1:]] = np.nan
        values[:, :-1][zones[:, :-1] != zones[:, 1:]] = np.nan
    return values
