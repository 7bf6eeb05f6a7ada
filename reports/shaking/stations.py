"""A shaking map's stations, in the colours of their values."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.shaking.observations import CONTROL, MEASURED
from ...core.shaking.shaking_map import ShakingMap
from ...core.shaking.station_gaps import on_map
from ..maps import frame
from ..scales import Scale
from .symbols import OUTLIER, marker_of, station_markers

_SHAPES = {"triangle": "^", "circle": "o", "square": "s"}
_MOST_LABELLED, _STRONGEST = 30, 10


def draw_stations(axes: Any, result: ShakingMap, scale: Scale) -> list[Any]:
    """Each in the colour that the map has for its value, the strongest on top. Returns the legend's entries."""
    from matplotlib.lines import Line2D
    from matplotlib.patheffects import withStroke

    points = result.layout.observations
    x, y = result.layout.map_grid.grid.from_degrees(points.longitude, points.latitude)
    kinds = np.array([marker_of(row) for row in result.station_rows()])
    shown = np.flatnonzero(on_map(result.layout.map_grid.grid, points.longitude, points.latitude))
    crowding, order, handles = min(1.0, (120 / max(len(shown), 1)) ** 0.3), shown[np.argsort(points.value[shown])], []
    for kind, marker in station_markers().items():
        if (rows := order[kinds[order] == kind]).size:
            shape, size = _SHAPES[marker.shape], 2.3 * marker.size_mm * crowding
            edge, width = marker.outline, {OUTLIER: 1.3, MEASURED: 0.7}.get(kind, 0.5)
            is_reading = kind in (MEASURED, OUTLIER)
            axes.scatter(
                x[rows],
                y[rows],
                size**2,
                [scale.colour(value) for value in points.value[rows]],
                marker=shape,
                edgecolors=edge,
                linewidths=width,
                zorder=5 + is_reading - (kind == CONTROL) / 10,
                # A rim, for the dark ones on the dark class.
                path_effects=[withStroke(linewidth=width + 1.1, foreground="white")] if is_reading else [],
            )
            label = f"{marker.label} ({rows.size})"
            handles.append(Line2D([], [], ls="", marker=shape, ms=size, mfc="white", mec=edge, mew=width, label=label))
    return handles


def label_stations(axes: Any, result: ShakingMap) -> None:
    """The strongest reading, the outliers, then the next strongest. Many labels would hide the map and its towns."""
    rows = sorted((row for row in result.station_rows() if row["status"] == MEASURED), key=lambda row: -row["value"])
    rows[1:] = sorted(rows[1:], key=lambda row: -row["outlier"])
    if rows := rows[: _STRONGEST if len(rows) > _MOST_LABELLED else None]:
        places = np.array([(row["longitude"], row["latitude"]) for row in rows]).T
        texts = [f"{row['code'][:12]}: {short(row['value'])}" for row in rows]
        size = 8 if len(rows) < 10 else 7
        frame.place_labels(axes, *result.layout.map_grid.grid.from_degrees(*places), texts, size, weight="bold")
