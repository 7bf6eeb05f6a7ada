"""Catalogues and earthquakes in words."""

from __future__ import annotations

import math

from ...core.files.dates import iso_texts
from ...core.language import tr
from ...core.seismicity.catalogue import Catalogue
from ..maps.locations import grid_around
from ..maps.place_names import map_name, place_name, titled

_WIDEST_NAMED_DEGREES = 12  # no town stands for a whole country


def catalogue_title(subject: str, events: Catalogue) -> str:
    """As in “Main shocks: Granada, 1960–2019”."""
    grid = grid_around(events.longitude, events.latitude).grid
    place = map_name(grid) if grid.cell_width < _WIDEST_NAMED_DEGREES else ""
    years = dict.fromkeys(str(math.floor(year)) for year in (events.year.min(), events.year.max()))
    return titled(subject, ", ".join(filter(None, [place, "–".join(years)])))


def event_date(events: Catalogue, row: int) -> str:
    return iso_texts(events.time[[row]])[0].partition("T")[0]


def event_place(events: Catalogue, row: int) -> str:
    return place_name(events.longitude[row], events.latitude[row])


def event_name(events: Catalogue, row: int) -> str:
    return tr("magnitude {magnitude:.1f} on {date} ({place})").format(
        magnitude=events.magnitude[row], date=event_date(events, row), place=event_place(events, row)
    )
