"""The picture of an event map for a briefing: intensity in ShakeMap's colours, with its legend and its cautions."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np

from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.shaking.event_map import MEDIAN, SIGMA, EventMap
from ...core.shaking.event_stations import OUTLIER, UNUSED, USED
from ...core.shaking.measure_correlation import MMI
from ...core.shaking.station_gaps import on_map
from ...core.shaking.station_lists import FELT, INSTRUMENT
from ...core.shaking.surface import BAND_90_SIGMAS
from .. import figures
from ..colours import INK, Marker
from ..figures import literal
from ..maps import frame
from ..motion.earthquakes import draw_earthquake, earthquake_heading
from ..motion.intensity import draw_intensity_legend, intensity_colormap
from .intensity_figure import draw_intensity
from .symbols import OUTLIER_COLOUR

_WIDTH_IN, _MAP_IN, _LEFT_IN, _ABOVE_IN, _BELOW_IN = 9.0, 8.0, 0.7, 0.9, 2.2


def event_markers() -> dict[str, Marker]:
    return {
        FELT: Marker(tr("Felt report"), "circle", "#ffffff", INK, 1.8),
        INSTRUMENT: Marker(tr("Instrument"), "triangle", "#ffffff", INK, 3.2),
        OUTLIER: Marker(tr("With an outlying reading"), "square", "#ffffff", OUTLIER_COLOUR, 2.4),
        UNUSED: Marker(tr("Not used"), "cross2", "#7c8796", "#7c8796", 2.0),
    }


def event_briefing(result: EventMap, rasters: Overviews, title: str) -> bytes:
    map_grid = result.maps.map_grid
    map_height_in = float(np.clip(_MAP_IN * frame.aspect(map_grid), 3.0, 9.0))
    height_in = map_height_in + _ABOVE_IN + _BELOW_IN

    def box(bottom_in: float, tall_in: float) -> list[float]:
        return [_LEFT_IN / _WIDTH_IN, bottom_in / height_in, _MAP_IN / _WIDTH_IN, tall_in / height_in]

    def draw(figure: Any) -> None:
        left, axes = _LEFT_IN / _WIDTH_IN, figure.add_axes(box(_BELOW_IN, map_height_in))
        figure.text(
            left, 1 - 0.42 / height_in, literal(title), size=min(17, 880 / len(title)), weight="bold", color=INK
        )
        heading = tr("Intensity ({scale})").format(scale=result.conversion.scale)
        heading = f"{heading} · {earthquake_heading(result.earthquake)}"
        figure.text(left, 1 - 0.72 / height_in, heading, size=11.5, color="#4b5563")
        _draw_shaking(axes, rasters[MEDIAN])
        handles = _draw_stations(axes, result)
        draw_earthquake(axes, map_grid, result.earthquake)
        frame.draw_frame(axes, map_grid)
        draw_intensity_legend(figure.add_axes(box(1.15, 0.68)), result.conversion.scale)
        if handles:
            place = {"loc": "center left", "bbox_to_anchor": (left, 0.97 / height_in), "borderaxespad": 0}
            figure.legend(handles=handles, ncol=len(handles), fontsize=8.5, handletextpad=0.1, **place)
        text = textwrap.fill(" ".join(_notes(result, rasters[SIGMA])), 145)
        figure.text(left, 0.8 / height_in, literal(text), va="top", size=7.5, color="#374151", linespacing=1.3)

    return figures.render(draw, _WIDTH_IN, height_in, 150)


def _draw_shaking(axes: Any, median: Overview) -> None:
    map_grid = median.map_grid
    draw_intensity(axes, median, MMI)
    if map_grid.mask:
        rings = map_grid.mask.rings()  # hundreds of municipalities must not hide the shaking
        frame.draw_outlines(axes, rings, colors=INK, linewidths=0.6 if len(rings) < 30 else 0.15)


def _draw_stations(axes: Any, result: EventMap) -> list[Any]:
    """Each in the colour of its own intensity, the strongest on top."""
    from matplotlib.lines import Line2D

    stations, grid = result.stations, result.maps.map_grid.grid
    if not len(stations.reports):
        return []
    x, y = grid.from_degrees(stations.reports.longitude, stations.reports.latitude)
    shown = on_map(grid, stations.reports.longitude, stations.reports.latitude) & np.isfinite(stations.intensity)
    kinds = np.where(stations.status == USED, np.where(stations.reports.is_felt, FELT, INSTRUMENT), stations.status)
    crowding, handles = min(1.0, (150 / max(shown.sum(), 1)) ** 0.25), []
    for kind, shape in ((FELT, "o"), (INSTRUMENT, "^"), (OUTLIER, "s")):
        rows, marker = np.flatnonzero(shown & (kinds == kind)), event_markers()[kind]
        if len(rows):
            rows = rows[np.argsort(stations.intensity[rows])]
            colours = intensity_colormap()((stations.intensity[rows] - 1) / 9)
            size = 2.4 * marker.size_mm
            edge = {"edgecolors": marker.outline, "linewidths": 1.0 if kind == OUTLIER else 0.5 * crowding}
            axes.scatter(x[rows], y[rows], (size * crowding) ** 2, colours, marker=shape, zorder=5, **edge)
            label = f"{marker.label} ({len(rows)})"
            handles.append(Line2D([], [], ls="", marker=shape, mfc="white", mec=marker.outline, ms=size, label=label))
    return handles


def _notes(result: EventMap, sigma: Overview) -> list[str]:
    low, high = (f"{BAND_90_SIGMAS * end[MMI]:.1f}" for end in (sigma.low, sigma.high))
    basis = tr("Symbols have the colour of their own reading. Far from them the map follows {models}.")
    if not result.stations.used.any():
        basis = tr("NO READING WAS USED: this is the prediction of {models} alone.")
    return [
        basis.format(models=", ".join(model.id for model in result.models.models)),
        tr(
            "This map is an estimate, and does not show observed damage. About nine times in ten, the true intensity "
            "is within {units} units of it."
        ).format(units=low if low == high else f"{low}–{high}"),
        tr("The star is the epicentre. Intensity is converted with {conversion}.").format(
            conversion=result.conversion.id
        ),
        tr("Made with Sismo."),
    ]
