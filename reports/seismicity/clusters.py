"""The report of a declustered catalogue."""

from __future__ import annotations

import numpy as np

from ...core.language import tr
from ...core.seismicity.clusters import Clusters
from ...core.seismicity.hidden_events import WINDOW_COLUMNS
from .. import references
from ..page import Page
from ..verdict import Trust, Verdict
from .epicentres import add_epicentre_map
from .history import history_figure
from .names import catalogue_title, event_date, event_name, event_place


def clusters_page(clusters: Clusters) -> Page:
    events, is_main, sizes = clusters.reading.events, clusters.is_main, clusters.sizes
    order = np.argsort(-sizes, kind="stable")[:10]
    largest = events.select(np.flatnonzero(is_main)[order])
    answer = tr(
        "{kept:,} of {count:,} earthquakes are main shocks. The largest cluster has {size:,} events, "
        "around one of {main}."
    ).format(kept=len(sizes), count=len(events), size=sizes.max(), main=event_name(largest, 0))
    page = Page(catalogue_title(tr("Main shocks"), events), answer, [references.GARDNER_1974], _verdict(clusters))
    labels = tr("Main shocks"), tr("Foreshocks and aftershocks")
    add_epicentre_map(page, events, is_main, labels)
    page.figure(
        history_figure(events, is_main, labels),
        tr("Where the catalogue is complete, the count of main shocks should rise in a straight line."),
    )
    page.heading(tr("Largest clusters"))
    page.table(
        [tr("Date"), tr("Magnitude"), tr("Place"), tr("Latitude"), tr("Longitude"), tr("Events")],
        [
            [
                *(event_date(largest, row), round(largest.magnitude[row], 2), event_place(largest, row)),
                *(f"{largest.latitude[row]:.2f}", f"{largest.longitude[row]:.2f}", size),
            ]
            for row, size in enumerate(sizes[order].tolist())
        ],
    )
    return page


def _verdict(clusters: Clusters) -> Verdict:
    magnitude = clusters.reading.events.magnitude
    reach_km, _, days = (clusters.windows[name][magnitude.argmax()] for name in WINDOW_COLUMNS)
    reason = tr(
        "An aftershock is told only by its distance and time: here within {km:.0f} km and {days:,.0f} "
        "days of the largest earthquake, and less for smaller ones. That is a convention, and other "
        "windows would keep another number."
    )
    return Verdict(Trust.SOUND, reason.format(km=reach_km, days=days))
