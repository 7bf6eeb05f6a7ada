"""The map of a shaking map's uncertainty, and its leave-one-out plot."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.geometry.tiles import Overview
from ...core.language import tr
from ...core.shaking.methods import log_scale
from ...core.shaking.shaking_map import ShakingMap
from ...core.shaking.surface import BAND_90_SIGMAS, LeaveOneOut
from .. import figures
from ..colours import INK
from ..figures import literal
from ..maps import frame
from ..maps.marks import draw_colour_bar
from ..scales import band_scale
from .symbols import OUTLIER_COLOUR


def sigma_map(result: ShakingMap, sigma: Overview) -> bytes:
    def draw(figure: Any) -> None:
        axes, map_grid = figure.add_axes([0.09, 0.06, 0.77, 0.92]), result.layout.map_grid
        image = frame.draw_raster(axes, map_grid.grid, sigma.preview[0], **band_scale(sigma).colouring())
        points = result.layout.observations
        x, y = map_grid.grid.from_degrees(points.longitude, points.latitude)
        for rows, shape, size in ((~points.is_measured, "o", 3.5), (points.is_measured, "^", 6)):
            axes.plot(x[rows], y[rows], shape, color=INK, mec="white", mew=0.5, ms=size, zorder=6)
        frame.draw_frame(axes, map_grid)
        draw_colour_bar(axes, image, tr("Sigma (ln)"))

    return figures.render(draw, 7.5, float(np.clip(6.3 * frame.aspect(result.layout.map_grid), 3.5, 6)))


def score_plot(result: ShakingMap, scores: LeaveOneOut) -> bytes:
    measured, scale = result.layout.observations.measured, log_scale(result.layout.observations)
    read_ln = scale.to_ln(measured.value)
    estimate_ln, half_ln = read_ln - scores.residual_ln, BAND_90_SIGMAS * scores.sigma_ln
    read, estimate, low, high = map(scale.from_ln, (read_ln, estimate_ln, estimate_ln - half_ln, estimate_ln + half_ln))

    def draw(figure: Any) -> None:
        axes = figure.add_axes([0.13, 0.1, 0.84, 0.83])
        axes.vlines(read, low, high, color="#c3c9d1", lw=0.8)
        axes.scatter(read, estimate, s=18, c=np.where(scores.outliers, OUTLIER_COLOUR, INK), zorder=3)
        ends = [min(read.min(), low.min()) * 0.9, max(read.max(), high.max()) * 1.1]
        axes.plot(ends, ends, color="#b91c35", lw=1)
        if not scale.shift:
            axes.set(xscale="log", yscale="log")
            figures.plain_log_axis(axes.xaxis)
            figures.plain_log_axis(axes.yaxis)
            axes.minorticks_off()
        axes.set(
            xlabel=tr("Measured"), ylabel=tr("Estimated from the other stations"), title=literal(result.quantity.label)
        )
        frame.place_labels(axes, read[scores.outliers], estimate[scores.outliers], measured.code[scores.outliers])

    return figures.render(draw, 5.6, 5.2)
