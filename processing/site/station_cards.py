"""The answer to a click on a site of “H/V ratio” or a station of “Spectral ratio”. Their layers keep the curves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...core.errors import Grave, Progress
from ...core.files.numerals import short
from ...core.language import tr
from ...core.records.record import Earthquake, Station
from ...core.site.hv_curves import Curve
from ...core.site.hv_ratios import HvSite, HvSurvey
from ...core.site.hv_tables import CURVE_COLUMNS, curve_rows
from ...core.site.ratios import FREQUENCIES_HZ, Fourier, MeanRatio
from ...core.site.sesame import Criterion, Verdict
from ...core.site.spectral_ratios import Estimate, SpectralRatios, StationRatio
from ...reports import figures
from ...reports.site.hv_figure import class_text, draw_site
from ...reports.site.spectral_ratios import draw_ratios, ratio_peak, ratios_caption
from ..cards.card import Card, CardTable
from ..cards.keeping import Surroundings, keep, kept, mark_places
from ..outputs.origin import Origin
from ..outputs.staging import Outputs

_MOST_MEMBER_VALUES = 1_000_000
RATIO_COLUMNS = (
    {"code": str, "component": str}
    | dict.fromkeys(("frequency_hz", "period_s", "ratio", "sigma_ln"), float)
    | {"events": int}
)


def keep_survey(outputs: Outputs, survey: HvSurvey) -> None:
    """A large survey keeps each site's mean and spread, but not the curves of its windows."""
    sites, none = survey.sites, np.empty((0, 0))
    if sum(site.curve.members.size + site.curve.rejected.size for site in sites) > _MOST_MEMBER_VALUES:
        sites = [replace(site, curve=replace(site.curve, members=none, rejected=none)) for site in sites]
    keep(outputs, ["OUTPUT"], {site.station.code: site for site in sites})


def hv_card(origin: Origin, code: str, around: Surroundings, progress: Progress) -> Card:
    site = kept(origin, (HvSite, Station, Curve, Verdict, Criterion))[code]
    table = CardTable(
        tr("H/V curve"), list(CURVE_COLUMNS), lambda: (list(row.values()) for row in curve_rows(HvSurvey("", [site])))
    )
    return Card(code, list(_hv_lines(site)), partial(draw_site, site=site), (9, 3.9), [table])


def keep_ratios(outputs: Outputs, result: SpectralRatios) -> None:
    placed = [(each.code, x, y) for each in result.stations for x, y in [each.position] if not (x is None or y is None)]
    keep(outputs, ["OUTPUT"], result)
    mark_places(outputs, ["OUTPUT"], placed)


def ratio_card(origin: Origin, code: str, around: Surroundings, progress: Progress) -> Card:
    result = kept(origin, (SpectralRatios, StationRatio, Estimate, MeanRatio, Fourier, Earthquake))
    station = {each.code: each for each in result.stations}[code]
    title = tr("{soil} over {rock}").format(soil=code, rock=result.reference)
    factor, period_s = ratio_peak(station)
    line = tr("The soil amplifies up to {factor} times, at a period of {period} s. Earthquakes: {count}.").format(
        factor=short(factor, 2), period=short(period_s, 2), count=len(station.pairs)
    )

    def draw(figure: Any) -> None:
        draw_ratios(figure, station, result.periods_s)
        figures.add_heading(figure, title)
        figure.subplots_adjust(top=0.9)

    table = CardTable(tr("Spectral ratios"), list(RATIO_COLUMNS), partial(ratio_rows, station))
    return Card(title, [line, ratios_caption()], draw, tables=[table])


def ratio_rows(station: StationRatio) -> Iterator[tuple[object, ...]]:
    for component, mean in station.means.items():
        for frequency_hz, ratio, sigma_ln, events in zip(FREQUENCIES_HZ, *mean):
            if events:
                yield station.code, component, frequency_hz, 1 / frequency_hz, ratio, sigma_ln, events


def _hv_lines(site: HvSite) -> Iterator[str]:
    yield (Grave if site.shape_class == "V" else str)(class_text(site))
    if site.shape_class != "I":
        yield tr("Peak at {period} s ({frequency} Hz), where H/V is {height}.").format(
            period=short(site.peak_period_s), frequency=short(1 / site.peak_period_s), height=short(site.peak_amplitude)
        )
    yield site.reason[:1].upper() + site.reason[1:]
    if site.verdict is not None and site.verdict.failed:
        yield tr("SESAME's criteria that it fails: {criteria}.").format(criteria=", ".join(site.verdict.failed))
