"""An earthquake and its ground-motion models, in words and on a map."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import time
from typing import Any

from ...core.geometry.map_grids import MapGrid
from ...core.language import tr
from ...core.motion.earthquake import Earthquake
from ...core.motion.mechanisms import mechanism_of
from ...core.motion.model import GroundMotionModel
from ...core.motion.segments import Segments
from ..colours import INK
from ..maps.frame import draw_paths
from ..maps.geography import name_towns_near
from ..maps.place_names import place_name


def earthquake_place(earthquake: Earthquake) -> str:
    return place_name(*(degrees.item() for degrees in earthquake.epicentre()))


def earthquake_heading(earthquake: Earthquake) -> str:
    """Magnitude, date and depth, on one line."""
    parts = [f"M {earthquake.magnitude:g}"]
    if earthquake.time is not None:
        day, clock = earthquake.time.date().isoformat(), earthquake.time.time()
        parts.append(day if clock == time() else f"{day} {clock:%H:%M} UTC")
    depth = tr("depth assumed: {depth:.0f} km") if earthquake.depth_is_assumed else tr("{depth:.0f} km deep")
    return " · ".join([*parts, depth.format(depth=earthquake.depth_km)])


def describe_earthquake(earthquake: Earthquake) -> str:
    (longitude,), (latitude,), rupture = *earthquake.epicentre(), earthquake.rupture
    text = tr(
        "Magnitude {magnitude:g} at latitude {latitude:.3f}, longitude {longitude:.3f}, {depth:.0f} km deep."
    ).format(magnitude=earthquake.magnitude, latitude=latitude, longitude=longitude, depth=earthquake.depth_km)
    if earthquake.depth_is_assumed:
        text += " " + tr("That depth is assumed: DEPTH_KM sets it.")
    if earthquake.rake_deg is not None:
        words = {
            "strike_slip": tr("Strike-slip faulting."),
            "normal": tr("Normal faulting."),
            "thrust": tr("Thrust faulting."),
        }
        text += " " + words[mechanism_of(earthquake.rake_deg)]
    if isinstance(rupture, Segments):
        top_km, bottom_km = rupture.depths_km
        return f"{text} " + tr(
            "Rupture {length:.0f} km long, from {top:.0f} to {bottom:.0f} km deep. Segments: {count}."
        ).format(length=rupture.length_km, top=top_km, bottom=bottom_km, count=len(rupture.rings))
    if not rupture.length_km:
        return text
    return f"{text} " + tr("Rupture of {length:.0f} × {width:.0f} km, strike {strike:g}°, dip {dip:g}°.").format(
        length=rupture.length_km, width=rupture.width_km, strike=rupture.strike_deg, dip=rupture.dip_deg
    )


def draw_earthquake(axes: Any, map_grid: MapGrid, earthquake: Earthquake) -> None:
    draw_paths(axes, map_grid, earthquake.outlines(), colors=INK, linewidths=1.2)
    place = map_grid.grid.from_degrees(*earthquake.epicentre())
    axes.plot(*place, "*", color="white", mec=INK, ms=14, zorder=7, scalex=False, scaley=False)
    name_towns_near(axes, map_grid.grid, *(degrees.item() for degrees in earthquake.epicentre()))


def describe_models(models: Sequence[GroundMotionModel]) -> tuple[list[str], list[list[object]]]:
    headings = [tr("Model"), tr("Component"), tr("Distance"), tr("Periods"), tr("Magnitudes"), tr("Distances (km)")]
    return headings, [
        [
            str(model),
            model.component_name,
            model.distance,
            model.period_range(),
            *("{:g}–{:g}".format(*span) for span in (model.magnitude_range, model.distance_range_km)),
        ]
        for model in models
    ]
