"""The report of an earthquake's local magnitude."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from ...core.language import tr
from ...core.records.local_magnitude import EventMagnitude
from .. import figures, references
from ..colours import INK
from ..maps.place_names import titled, whereabouts
from ..page import Page
from ..verdict import Trust, Verdict
from .notes import records_name

_FEW_STATIONS = 3


def magnitude_title(event: EventMagnitude) -> str:
    rows = [asdict(each.station) | {"event": each.event} for each in event.records]
    return titled(tr("Local magnitude"), records_name(rows))


def local_magnitude_page(event: EventMagnitude) -> Page:
    spread = "" if event.ml.sigma is None else f" ± {event.ml.sigma:.2f}"
    answer = tr("The local magnitude is ML {ml}. Stations in the mean: {count}.").format(
        ml=f"{event.ml.mean:.2f}{spread}", count=event.ml.stations
    )
    reason = tr(
        "It rests on Richter's table for California, with no correction for the region or the soil. Stations "
        "on soft soil can give a whole unit more than those on rock."
    )
    verdict = Verdict(Trust.DOUBTFUL if event.ml.stations < _FEW_STATIONS else Trust.ROUGH, reason)
    page = Page(magnitude_title(event), answer, [references.BUFALIZA_1984], verdict)
    page.figure(
        _distance_figure(event),
        tr("Each station is the mean of its horizontals.") + f" {event.ml.shortcut_note}".rstrip(),
    )
    page.table(
        [tr("Station"), tr("Place"), "ML", tr("From PGV"), tr("Stress drop (bar)"), tr("Epicentral distance (km)")],
        [
            [
                each.station.code,
                whereabouts(each.station.longitude, each.station.latitude),
                each.ml,
                each.ml_pgv,
                each.stress_drop_bar(event.rupture_duration_s),
                each.epicentral_km,
            ]
            for each in event.records
        ],
    )
    return page


def _distance_figure(event: EventMagnitude) -> bytes:
    distances_km, ml, ml_pgv = zip(*((each.epicentral_km, each.ml, each.ml_pgv) for each in event.records))

    def draw(figure: Any) -> None:
        axes = figure.subplots()
        axes.plot(distances_km, ml, "^", color="#b91c35", label="Wood-Anderson")
        axes.plot(distances_km, ml_pgv, "o", mfc="none", color="#6b7280", label=tr("From PGV"))
        axes.axhline(event.ml.mean, color=INK, lw=0.8, label=tr("Mean"))
        axes.set(xlabel=tr("Epicentral distance (km)"), ylabel="ML")
        axes.legend()
        figure.tight_layout()

    return figures.render(draw)
