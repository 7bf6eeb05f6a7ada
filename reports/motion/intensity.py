"""USGS ShakeMap's colours and legend of intensity."""

from __future__ import annotations

from textwrap import fill as fill_lines
from typing import Any

from ...core.language import tr
from ..colours import INK
from ..intensity_names import damage_words, roman, shaking_words
from ..ramps import INTENSITY_COLOURS
from ..scales import scale_of

_LEGEND_CLASSES = ((1,), (2, 3), (4,), (5,), (6,), (7,), (8,), (9,), (10,))


def intensity_colour(intensity: float) -> str:
    return scale_of("mmi").colour(intensity)


def intensity_colormap() -> Any:
    """For use with ``vmin=1, vmax=10``."""
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("intensity", INTENSITY_COLOURS, 901)


def draw_intensity_legend(axes: Any, scale: str = "MMI", size: float = 7.5) -> None:
    """Fills `axes`, which should be some 7 by 0.7 inches. The words belong to MMI, so another scale has none."""
    from matplotlib.patches import Rectangle

    rows = [(scale, roman)]
    if scale == "MMI":
        rows = [(tr("Shaking"), shaking_words), (tr("Damage"), damage_words), (tr("Intensity"), roman)]
    axes.set(xlim=(-1, len(_LEGEND_CLASSES)), ylim=(len(rows), 0))
    axes.set_axis_off()
    for row, (heading, words) in enumerate(rows):
        cells = [(fill_lines(heading, 12), "#f3f4f6", INK)]
        for members in _LEGEND_CLASSES:
            text = "–".join(dict.fromkeys(map(words, members)))
            fill = intensity_colour(sum(members) / len(members)) if words is roman else "white"
            cells.append((text.replace("/", "/\n"), fill, "white" if words is roman and members[0] > 8 else INK))
        for column, (text, fill, ink) in enumerate(cells, -1):
            axes.add_patch(Rectangle((column, row), 1, 1, fc=fill, ec="#6b7280", lw=0.5, clip_on=False))
            font = {"size": size * (0.85 if "\n" in text else 1), "weight": "bold" if words is roman else "normal"}
            axes.text(column + 0.5, row + 0.53, text, ha="center", va="center", color=ink, linespacing=0.9, **font)
