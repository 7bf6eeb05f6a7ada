"""The column beside a briefing map: its classes, its symbols and its cautions."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.geometry.tiles import Overview
from ...core.language import tr
from ...core.shaking.kriged_surface import KrigedSurface
from ...core.shaking.observations import CONTROL, ESTIMATED
from ...core.shaking.shaking_map import ShakingMap
from ...core.shaking.surface import BAND_90_SIGMAS
from ..colours import INK
from ..maps.lettering import Font, write
from ..maps.marks import paint_ramp
from ..maps.painting import Brush, joined, rectangle, when_drawn
from ..scales import Scale

CONTOUR_COLOUR = "#3f444c"
_CLASS_IN, _SYMBOL_IN, _NOTE_IN, _GAP_IN = 0.25, 0.19, 0.13, 0.15


def key_height_in(symbols: int, notes: Sequence[str]) -> float:
    lines = sum(1 if line else 0.4 for line in notes)
    return 7 * _CLASS_IN + symbols * _SYMBOL_IN + lines * _NOTE_IN + 2 * _GAP_IN


def draw_key(
    axes: Any, result: ShakingMap, scale: Scale, stations: list[Any], notes: Sequence[str], corner_in: np.ndarray
) -> None:
    """Downwards from its upper left corner, in inches."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    figure, bar_in = axes.figure, corner_in - (0, 7 * _CLASS_IN)
    symbols = [*stations, Line2D([], [], color=CONTOUR_COLOUR, lw=0.7, label=tr("Contour"))]
    if result.layout.zones:
        symbols.append(Patch(fc=scale.colour(scale.high), ec="white", hatch="/", lw=0, label=tr("Edge of a site zone")))
    anchor = tuple((bar_in - (0, _GAP_IN)) / figure.get_size_inches())
    figure.legend(handles=symbols, fontsize=9, loc="upper left", bbox_to_anchor=anchor, borderpad=0, borderaxespad=0)

    def paint(brush: Brush) -> None:
        _paint_classes(
            brush,
            bar_in * figure.dpi,
            _class_ramp(result.classes.limits, scale),
            result.classes.labels(result.quantity.unit),
        )
        for row, line in enumerate(notes, 1):
            place_in = corner_in - (0, key_height_in(len(symbols), notes[:row]))
            write(brush, place_in * figure.dpi, line, Font(7.3, color="#374151"), halo=0)

    when_drawn(axes, 9, paint)


def _class_ramp(limits: Sequence[float], scale: Scale) -> Any:
    """A seventh for each class, with the colours of its values. The open classes reach to the ends of the map's."""
    from matplotlib.colors import ListedColormap

    lowest, *_, highest = scale.class_middles(limits)
    edges = [min(lowest, scale.low), *limits, max(highest, scale.high)]
    return ListedColormap([scale.colour(value) for value in np.interp(np.linspace(0, 7, 140), range(8), edges)])


def _paint_classes(brush: Brush, corner: np.ndarray, ramp: Any, labels: Sequence[str]) -> None:
    (left, bottom), step = map(round, corner.tolist()), round(_CLASS_IN * 72 * brush.point)
    paint_ramp(brush, ramp, left, bottom, step, 7 * step)
    for index, label in enumerate(labels):
        low = bottom + index * step
        brush.paint(joined([rectangle(left, low, left + step, low + step)]), line=INK, width=0.5)
        write(brush, (left + 1.35 * step, low + 0.22 * step), label, Font(9), halo=0)


def note_lines(result: ShakingMap, sigma: Overview) -> list[str]:
    return [line for note in _notes(result, sigma) for line in (*textwrap.wrap(note, 52), "")][:-1]


def _notes(result: ShakingMap, sigma: Overview) -> list[str]:
    points, scores = result.layout.observations, result.cell_scores
    notes = []
    if np.isfinite(sigma.high[0]):
        low, high = (f"{np.exp(BAND_90_SIGMAS * end[0]):.1f}" for end in (sigma.low, sigma.high))
        notes.append(
            tr(
                "This map is an estimate. About nine times in ten, the true value is within a factor of {factor} of it."
            ).format(factor=low if low == high else f"{low}–{high}")
        )
    if scores is not None:
        notes.append(
            tr(
                "Left out in turn, the {count} measured stations are typically missed by a factor of {factor:.2f}."
            ).format(count=len(scores.residual_ln), factor=np.exp(scores.rmse_ln))
        )
    if result.earthquake:
        notes.append(tr("The star is the epicentre. Far from the stations the map follows a ground-motion model."))
    notes.append(tr("Each station has the colour of its own value."))
    if ESTIMATED in points.status or CONTROL in points.status:
        notes[-1] += " " + tr("Only the triangles are readings.")
    if isinstance(result.surface, KrigedSurface):
        notes.append(tr("Between stations, one site can shake well above its surroundings."))
    if result.classes.relative:
        notes.append(tr("The classes divide this map's own range, and do not compare between maps."))
    else:
        notes.append(tr("The classes are not an official intensity scale, and do not show damage."))
    return [*notes, tr("Made with Sismo.")]
