"""The map of a catalogue's epicentres."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np

from ...core.geometry.map_grids import MapGrid
from ...core.language import tr
from ...core.seismicity.catalogue import Catalogue
from ...core.seismicity.zone_events import Zones
from ..maps import frame
from ..maps.locations import location_map
from ..page import Page
from .palettes import EVENT_COLOURS, ZONE_COLOUR

_MOST_DRAWN, _MOST_NAMED = 10_000, 40


def add_epicentre_map(page: Page, events: Catalogue, kept: np.ndarray, labels: tuple[str, str]) -> None:
    """`labels` name the `kept` events and the others."""

    def content(axes: Any, map_grid: MapGrid) -> None:
        _draw_events(axes, map_grid, events, kept, labels)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.2)

    page.figure(location_map(events.longitude, events.latitude, content), _caption(events))


def add_zone_map(page: Page, zones: Zones, events: Catalogue) -> None:
    """Framed on the events, as a continent's zones may be fitted to a country's catalogue."""

    def content(axes: Any, map_grid: MapGrid) -> None:
        _draw_events(axes, map_grid, events, np.ones(len(events), bool), ("", ""))
        grid, middles = map_grid.grid, []
        for rings in zones.rings:
            outlines = [np.array(grid.from_degrees(*zones.projection.to_degrees(*ring.T))) for ring in rings]
            for x, y in outlines:
                axes.plot(np.unwrap(np.radians(x)) * 180 / np.pi, y, color=ZONE_COLOUR, lw=1.4, zorder=4)
            longest = max(outlines, key=np.size)
            middles.append((longest.min(axis=1) + longest.max(axis=1)) / 2)
        x, y = np.transpose(middles)
        west, south, east, north = grid.bounds
        named = np.flatnonzero((west < x) & (x < east) & (south < y) & (y < north))[:_MOST_NAMED]
        axes.set(xlim=(west, east), ylim=(south, north))
        frame.place_labels(axes, x[named], y[named], np.array(zones.table.labels())[named].tolist(), weight="bold")

    page.figure(location_map(events.longitude, events.latitude, content), tr("Source zones") + ". " + _caption(events))


def _caption(events: Catalogue) -> str:
    if len(events) <= _MOST_DRAWN:
        return tr("Epicentres, sized by magnitude.")
    return tr("Epicentres of the {count:,} largest events, sized by magnitude.").format(count=_MOST_DRAWN)


def _draw_events(axes: Any, map_grid: MapGrid, events: Catalogue, kept: np.ndarray, labels: tuple[str, str]) -> None:
    drawn = np.argsort(events.magnitude)[-_MOST_DRAWN:]
    sizes = np.maximum(170 * 0.42 ** (events.magnitude.max() - events.magnitude), 3)
    for rows, label, colour, zorder in zip(
        (drawn[kept[drawn]], drawn[~kept[drawn]]), labels, EVENT_COLOURS, (3.2, 3.1)
    ):
        if rows.size:
            x, y = map_grid.grid.from_degrees(events.longitude[rows], events.latitude[rows])
            look = {"alpha": 0.7, "edgecolors": "white", "linewidths": 0.8 * (sizes[rows] > 15), "zorder": zorder}
            axes.scatter(x, y, sizes[rows], colour, label=textwrap.fill(label, 16), **look)
