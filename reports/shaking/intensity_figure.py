"""A band of intensity in ShakeMap's colours."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.geometry.tiles import Overview
from ...core.motion.earthquake import Earthquake
from .. import figures
from ..maps import frame
from ..motion.earthquakes import draw_earthquake
from ..motion.intensity import draw_intensity_legend, intensity_colormap


def draw_intensity(axes: Any, raster: Overview, index: int) -> None:
    frame.draw_raster(axes, raster.map_grid.grid, raster.preview[index], cmap=intensity_colormap(), vmin=1, vmax=10)
    axes.set_facecolor("#e5e7eb")  # white is the legend's “not felt”


def intensity_figure(raster: Overview, index: int, scale: str, earthquake: Earthquake | None, title: str = "") -> bytes:
    """The map over its legend. The title may have two lines."""
    map_in, legend_in = float(np.clip(7.9 * frame.aspect(raster.map_grid), 3, 7.5)), 0.75
    height_in = map_in + legend_in + (1.1 if title else 0.7)

    def draw(figure: Any) -> None:
        box = [0.08, (legend_in + 0.55) / height_in, 0.88, map_in / height_in]
        axes = figure.add_axes(box, title=figures.literal(title))
        draw_intensity(axes, raster, index)
        if earthquake is not None:
            draw_earthquake(axes, raster.map_grid, earthquake)
        frame.draw_frame(axes, raster.map_grid)
        draw_intensity_legend(figure.add_axes([0.08, 0.1 / height_in, 0.88, legend_in / height_in]), scale)

    return figures.render(draw, 9, height_in)
