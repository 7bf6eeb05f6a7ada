"""A slope's section drawn to true scale."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.language import tr
from ...core.slopes.slope_section import PSEUDOSTATIC, STATIC, YIELD, SlopeSection, case_names, supported
from ..figures import literal, render

#: The colour, dashes and width of each loading's surface.
SURFACE_LINES = {STATIC: ("#b3122f", "-", 2.2), PSEUDOSTATIC: ("#4b2a8a", "--", 1.7), YIELD: ("#22252a", ":", 1.7)}
_LAYER_COLOURS = ("#f1e2b8", "#dcc193", "#e9cdb8", "#c9c3a5", "#d9d9d2", "#c7ae94")
_WATER, _SUPPORT = "#1f78c8", "#0b7a55"
_WIDTH_IN, _MARGIN_IN, _TALLEST_IN, _LEGEND_ROW_IN = 8.4, 0.75, 5.5, 0.2


def section_figure(result: SlopeSection) -> bytes:
    profile = result.profile
    lowest_m = min(profile.ground_m.min(), *(surface.circle.elevation_m.min() for surface in result.surfaces.values()))
    margin_m = max(0.15 * profile.height_m, 0.03 * profile.length_m)
    floor_m, ceiling_m = lowest_m - margin_m, profile.ground_m.max() + margin_m
    plot_width_in = _WIDTH_IN - _MARGIN_IN - 0.2
    plot_in = min(plot_width_in * (ceiling_m - floor_m) / profile.length_m, _TALLEST_IN)
    below_in = 0.7 + _LEGEND_ROW_IN * ((len(result.layer_names) + len(result.surfaces) + 3) // 2)
    height_in = plot_in + below_in + 0.2

    def draw(figure: Any) -> None:
        axes = figure.add_axes(
            [_MARGIN_IN / _WIDTH_IN, below_in / height_in, plot_width_in / _WIDTH_IN, plot_in / height_in]
        )
        marks = [_draw_surface(axes, result, case) for case in result.surfaces]
        marks += [*_draw_water(axes, result), *_draw_support(axes, result), *_draw_layers(axes, result, floor_m)]
        axes.plot(profile.distance_m, profile.ground_m, color="#3d3528", linewidth=1.1)
        axes.set(xlim=(0, profile.length_m), ylim=(floor_m, ceiling_m), aspect="equal")
        axes.set(xlabel=tr("Distance along the line (m)"), ylabel=tr("Elevation (m)"))
        figure.legend(handles=marks, loc="upper center", bbox_to_anchor=(0.5, (below_in - 0.5) / height_in), ncol=2)

    return render(draw, _WIDTH_IN, height_in)


def _draw_surface(axes: Any, result: SlopeSection, case: str) -> Any:
    surface = result.surfaces[case]
    colour, dashes, width = SURFACE_LINES[case]
    load = f", {surface.seismic_coefficient:.2f} g" * (case != STATIC)
    label = f"{case_names()[case]}{load}: F = {surface.circle.safety_factor:.2f}"
    if case == STATIC:
        ground_m = np.interp(surface.circle.distance_m, result.profile.distance_m, result.profile.ground_m)
        axes.fill_between(
            surface.circle.distance_m,
            surface.circle.elevation_m,
            ground_m,
            color=colour,
            alpha=0.15,
            linewidth=0,
            zorder=1.5,
        )
    return axes.plot(
        surface.circle.distance_m,
        surface.circle.elevation_m,
        dashes,
        color=colour,
        linewidth=width,
        label=label,
        zorder=3,
    )[0]


def _draw_layers(axes: Any, result: SlopeSection, floor_m: float) -> list[Any]:
    distance_m, ground_m = result.profile.distance_m, result.profile.ground_m
    marks = []
    for index, (name, layer) in enumerate(zip(result.layer_names, result.section.layers)):
        label = f"{literal(name[:32])}: {layer.cohesion_kpa:g} kPa, {layer.friction_deg:g}°"
        colour = _LAYER_COLOURS[index % len(_LAYER_COLOURS)]
        top_m = np.maximum(np.minimum(ground_m, layer.top_m), floor_m)  # each paints over the one above it
        marks.append(
            axes.fill_between(
                distance_m, floor_m, top_m, facecolor=colour, edgecolor="#8c8068", linewidth=0.4, label=label
            )
        )
    return marks


def _draw_water(axes: Any, result: SlopeSection) -> list[Any]:
    section = result.section
    if section.water_table_m is None:
        return []
    level_m = np.minimum(section.ground_m, section.water_table_m)
    return axes.plot(
        section.distance_m, level_m, "-.", color=_WATER, linewidth=1.6, label=tr("Water table"), zorder=2.5
    )


def _draw_support(axes: Any, result: SlopeSection) -> list[Any]:
    """Arrows at even steps of elevation, wherever the ground crosses them."""
    from matplotlib.lines import Line2D

    section, profile = result.section, result.profile
    if not section.support_kpa:
        return []
    bottom_m, top_m = section.support_range_m or (profile.ground_m.min(), profile.ground_m.max())
    run_m, rise_m = np.diff(profile.distance_m), np.diff(profile.ground_m)
    for level_m in np.linspace(bottom_m, top_m, 21)[1::2]:
        for index in np.flatnonzero(np.diff(profile.ground_m > level_m) & supported(section)):
            share = (level_m - profile.ground_m[index]) / rise_m[index]
            tip = np.array([profile.distance_m[index] + share * run_m[index], level_m])
            outward = np.array([-rise_m[index], run_m[index]]) / np.hypot(rise_m[index], run_m[index])
            arrow = {"arrowstyle": "-|>", "color": _SUPPORT, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", tip, 18 * outward, textcoords="offset points", arrowprops=arrow)
    label = tr("Support, {pressure:g} kPa").format(pressure=section.support_kpa)
    return [Line2D([], [], color=_SUPPORT, marker="<", label=label)]
