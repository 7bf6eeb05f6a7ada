"""A study's sources over a map: outlines, traces and edges as lines, and point sources as dots."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.geometry import sphere
from ...core.geometry.map_grids import MapGrid
from ...core.hazard.source_model import source_paths
from ...core.hazard.sources import PointSet, Source
from ...core.language import tr
from ..colours import INK
from ..maps.frame import draw_paths

_SOURCE_COLOUR = "#1d4ed8"
_MOST_DOTS = 3000  # more would hide the map


def draw_sources(axes: Any, map_grid: MapGrid, sources: Sequence[Source]) -> None:
    if paths := source_paths(source for source in sources if not isinstance(source, PointSet)):
        draw_paths(axes, map_grid, paths, colors=_SOURCE_COLOUR, linewidths=0.7, linestyles=[(0, (4, 2))], alpha=0.8)
    if 0 < len(epicentres := _epicentres(sources)) <= _MOST_DOTS:
        x, y = map_grid.grid.from_degrees(*sphere.to_degrees(epicentres))
        axes.scatter(x, y, s=5 if len(x) < 100 else 0.7, color=INK, alpha=0.5, linewidths=0)


def sources_caption(sources: Sequence[Source]) -> str:
    count = len(_epicentres(sources))
    if not count:
        return tr("Dashed blue lines are the sources.")
    lines = (
        "" if all(isinstance(source, PointSet) for source in sources) else tr("Dashed blue lines are zones and faults.")
    )
    if count > _MOST_DOTS:
        return f"{lines} {tr('The {count} point sources are not drawn.').format(count=count)}".strip()
    return f"{lines} {tr('Dots are point sources.')}".strip()


def _epicentres(sources: Sequence[Source]) -> np.ndarray:
    paths = [source.paths[0] for source in sources if isinstance(source, PointSet)]
    return np.unique(np.concatenate(paths), axis=0) if paths else np.zeros((0, 3))
