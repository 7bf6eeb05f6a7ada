"""The sea, the coasts, the limits and the towns of a map."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.files.text import fold
from ...core.geometry import antimeridian
from ...core.geometry.grid import Grid
from ...core.language import tr
from .backdrop import current_backdrop
from .labels import READINGS, TOWNS, LabelSet, labels_of
from .lettering import Font
from .painting import joined, rectangle, when_drawn
from .views import View, view_of
from .world import COUNTRIES, DISPUTED, STATES, outlines_in, towns_in

SEA = "#cfe2f0"
VEIL = "#c4e2fa"  # bluer than the sea, since the yellows and reds under it would turn it green or grey
_TOWN = Font(7.5, color="#1f2937")
# The world map's lines can be a few kilometres off, which on a city's map puts districts across a limit or at sea.
FINEST_LIMITS_KM, FINEST_COAST_KM = 100, 20
WIDEST_STATES_KM = 2500


def draw_world(axes: Any, grid: Grid, view: View, span_km: float, opaque_sea: bool) -> list[str]:
    """Returns the credit, if anything was drawn."""
    world_map = current_backdrop().world_map
    land = outlines_in(world_map, COUNTRIES, view) if span_km >= FINEST_COAST_KM else None
    if land is None:
        return []
    sea = projected(grid, [*view.cut(rectangle(*view)), *land])
    if span_km < FINEST_LIMITS_KM:
        draw_in_view(axes, sea, 2.2, fill=SEA + "73")
        is_inland = len(land) == 1 and not ((land[0] > view[:2]) & (land[0] < view[2:])).all(axis=1).any()
        return [] if is_inland else [tr("Approximate coast: Natural Earth")]
    draw_in_view(axes, sea, 2.2, fill=SEA if opaque_sea else VEIL + "dc")
    if span_km < WIDEST_STATES_KM:
        states = outlines_in(world_map, STATES, view) or []
        draw_in_view(axes, projected(grid, _without_cuts(states)), 2.3, line="#64748b40", width=0.55)
    draw_in_view(axes, projected(grid, _without_cuts(land)), 2.3, line="#475569", width=0.7)
    disputed = projected(grid, outlines_in(world_map, DISPUTED, view) or [])
    draw_in_view(axes, disputed, 2.3, line="white", width=0.9, dashes=(2, 2))
    return [tr("Coasts and limits: Natural Earth")]


def draw_towns(axes: Any, grid: Grid, view: View, span_km: float) -> list[str]:
    """Returns the credit, if there are any."""
    towns = towns_in(view)
    if not towns.names:
        return []
    x, y = grid.from_degrees(towns.longitude, towns.latitude)
    spelling: dict[str, str] = {}  # some places are listed twice, with and without their accents
    names = [spelling.setdefault(fold(name), name) for name in towns.names[:100]] + towns.names[100:]
    labels = LabelSet(x, y, names, _TOWN, TOWNS, 3, 28, spacing_pt=27, repeat_pt=150, may_hide=0, dotted=True)
    if span_km >= FINEST_LIMITS_KM:  # a region's chief city is where its stations crowd most
        labels_of(axes).sets.append(replace(labels, most=1, may_hide=99))
    labels_of(axes).sets.append(labels)
    return [tr("Towns: GeoNames (CC BY 4.0)")]


def name_towns_near(axes: Any, grid: Grid, longitude: float, latitude: float) -> None:
    """Call it before labelling stations: an earthquake is known by these towns, however small they are."""
    with suppress(InputError):  # as in the frame
        view = view_of(grid)
        towns = towns_in(view, 700)  # a hamlet means nothing on a country's map
        east = antimeridian.around(towns.longitude - longitude, 0, 360)
        share = np.hypot(east / view.size[0], (towns.latitude - latitude) / view.size[1])
        rows = np.argsort(-towns.people / (1 + (50 * share) ** 2) ** 3)[:2]
        rows = rows[share[rows] < 0.1]
        x, y = grid.from_degrees(towns.longitude[rows], towns.latitude[rows])
        names = [towns.names[row] for row in rows]
        labels_of(axes).sets.append(LabelSet(x, y, names, _TOWN, READINGS, 3, spacing_pt=15, may_hide=99, dotted=True))


def projected(grid: Grid, lines: Sequence[np.ndarray]) -> Any:
    """One path in the grid's CRS, from lines of longitude and latitude."""
    path = joined(lines)
    if len(path.vertices):
        path.vertices = np.column_stack(grid.from_degrees(*path.vertices.T))
    return path


def draw_in_view(axes: Any, path: Any, zorder: float, **look: Any) -> None:
    when_drawn(axes, zorder, lambda brush: brush.paint(path.transformed(axes.transData), within=brush.frame, **look))


def _without_cuts(rings: Sequence[np.ndarray]) -> list[np.ndarray]:
    """The world map cuts Fiji and Siberia along 180°, where there is no coast."""
    lines: list[np.ndarray] = []
    for ring in rings:
        on_cut = np.abs(ring[:, 0] % 360 - 180) < 1e-3
        lines += np.split(ring, np.flatnonzero(on_cut[1:] & on_cut[:-1]) + 1) if on_cut.any() else [ring]
    return lines
