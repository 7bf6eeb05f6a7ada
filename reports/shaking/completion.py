"""The report of a completed network."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.files.units import quantity_of
from ...core.language import tr
from ...core.shaking.completion import Completion
from ...core.shaking.network import Station
from ...core.shaking.observations import ESTIMATED, MEASURED
from ...core.shaking.pairwise import USELESS_SIGMA_LN
from ...core.shaking.surface import BAND_90_SIGMAS
from .. import figures
from ..colours import INK
from ..maps.locations import MappedStation, add_station_map
from ..page import Page
from ..scales import Scale, values_scale
from ..verdict import Trust, Verdict, sentences
from .symbols import status_label
from .verdicts import factor_text, trust_in


def completion_scale(completion: Completion) -> Scale:
    return values_scale(completion.field, "", [estimate.value for estimate in completion.estimates.values()])


def completion_page(completion: Completion, column: str, title: str) -> Page:
    """`column` is the name that the values have in the output."""
    network, label = completion.network, quantity_of(column).label
    page = Page(title, _answer(completion), [network.source or network.name], _verdict(completion))
    mapped = [
        MappedStation(each.code, each.longitude, each.latitude, estimate.value, completion.status(each) == MEASURED)
        for each in network.stations
        if (estimate := completion.estimates.get(each.code))
    ]
    caption = tr("Triangles are measured; circles are estimated.")
    add_station_map(page, mapped, label, completion_scale(completion), caption)
    caption = tr("Stations by zone and value. Triangles are measured; circles are estimated, with their 90 % band.")
    if any(estimate.sigma_ln > USELESS_SIGMA_LN for estimate in completion.estimates.values()):
        caption += " " + tr("Dotted bands are wider than drawn.")
    page.figure(figures.render(lambda figure: _draw_bands(figure, completion, label), 10, 4.2), caption)
    with page.folded(tr("All stations ({count})").format(count=len(network.stations))):
        page.table(
            [tr("Station"), tr("Zone"), label, tr("Sigma (ln)"), tr("Status"), tr("Parent"), tr("Generation")],
            [_row(completion, station) for station in network.stations],
        )
    return page


def _answer(completion: Completion) -> str:
    statuses, values = completion.statuses, {code: each.value for code, each in completion.estimates.items()}
    counts = tr("Of {count} stations, {measured} were measured and {estimated} estimated.").format(
        count=len(statuses), measured=statuses.count(MEASURED), estimated=statuses.count(ESTIMATED)
    )
    quantity, top = quantity_of(completion.field), max(values, key=values.__getitem__)
    span = tr("{measure} runs from {low} to {high}, at station {code}.").format(
        measure=quantity.name,
        low=short(min(values.values())),
        high=f"{short(values[top])} {quantity.unit}".strip(),
        code=top,
    )
    return sentences(counts, span)


def _verdict(completion: Completion) -> Verdict:
    sigmas_ln = [estimate.sigma_ln for estimate in completion.estimates.values() if estimate.parent]
    if not sigmas_ln:
        return Verdict(Trust.SOUND, tr("Every value is a reading."))
    count, usual_ln = completion.statuses.count(MEASURED), float(np.median(sigmas_ln))
    reason = tr(
        "The estimates rest on {count} readings, and on how the stations compared in past earthquakes. By "
        "that model, a usual one is within a factor of {usual} nine times in ten, and the least sure "
        "within {worst}."
    ).format(
        count=count, usual=factor_text(BAND_90_SIGMAS * usual_ln), worst=factor_text(BAND_90_SIGMAS * max(sigmas_ln))
    )
    return Verdict(trust_in(count, usual_ln), reason)


def _row(completion: Completion, station: Station) -> list[object]:
    status, estimate = status_label(completion.status(station)), completion.estimates.get(station.code)
    if estimate is None:
        return [station.code, station.zone, None, None, status, None, None]
    return [station.code, station.zone, estimate.value, estimate.sigma_ln, status, estimate.parent, estimate.generation]


def _draw_bands(figure: Any, completion: Completion, label: str) -> None:
    axes = figure.subplots()
    estimates = completion.estimates
    stations = [station for station in completion.network.stations if station.code in estimates]
    stations.sort(key=lambda station: (station.zone, estimates[station.code].value))
    places = np.arange(len(stations))
    values = np.array([estimates[station.code].value for station in stations])
    sigma_ln = np.array([estimates[station.code].sigma_ln for station in stations])
    measured = np.array([completion.status(station) == MEASURED for station in stations])
    band = np.exp(BAND_90_SIGMAS * np.minimum(sigma_ln, USELESS_SIGMA_LN))
    useless = sigma_ln > USELESS_SIGMA_LN
    # Drawn whole, a useless band could span hundreds of powers of ten.
    axes.vlines(places, values / band, values * band, color="#9aa3af", ls=[":" if cut else "-" for cut in useless])
    axes.plot(places[~measured], values[~measured], "o", color="white", mec=INK, ms=4)
    axes.plot(places[measured], values[measured], "^", color=INK, ms=7)
    zones = [station.zone for station in stations]
    for zone in set(zones):
        axes.axvline(zones.index(zone) - 0.5, color="#d5d9df", lw=0.8)
        axes.text(zones.index(zone), 0.96, figures.literal(zone), transform=axes.get_xaxis_transform(), va="top")
    axes.set(xticks=places, xlim=(-0.5, len(stations) - 0.5), ylabel=figures.literal(label))
    axes.set_xticklabels([figures.literal(station.code) for station in stations], rotation=90, size=7)
    if values.min() > 0:
        axes.set_yscale("log")
        figures.plain_log_axis(axes.yaxis)
    figure.tight_layout()
