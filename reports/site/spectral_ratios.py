"""The report of spectral ratios."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.errors import listing
from ...core.files.numerals import short
from ...core.language import tr
from ...core.motion.spectra import Spectrum
from ...core.site.ratios import FREQUENCIES_HZ
from ...core.site.spectral_ratios import SpectralRatios, StationRatio
from .. import figures, references
from ..maps.place_names import area_name, placed, titled
from ..motion.spectra import draw_spectra, finish_spectra
from ..page import Page
from ..records.notes import event_text
from ..verdict import Trust, Verdict

_MOST_FIGURES = 50


def ratios_name(result: SpectralRatios) -> str:
    stations = result.stations
    soil = area_name(each.position for each in stations) or listing([each.code for each in stations], 3)
    return tr("{soil} over {rock}").format(soil=soil, rock=result.reference)


def spectral_ratio_page(result: SpectralRatios) -> Page:
    title = titled(tr("Spectral ratio"), ratios_name(result))
    page = Page(title, _answer(result), [references.ALCANTARA_2013], _verdict(result.stations))
    for station in result.stations[:_MOST_FIGURES]:
        page.heading(placed(station.code, *station.position))
        page.figure(_figure(station, result.periods_s), ratios_caption(station.rmse_ln))
    page.table(
        [tr("Station"), tr("Highest amplification"), tr("At period (s)"), tr("Earthquakes")],
        [[station.code, *ratio_peak(station), len(station.pairs)] for station in result.stations],
    )
    return page


def ratio_peak(station: StationRatio) -> tuple[float, float]:
    """The highest mean horizontal ratio, and its period in s."""
    ratio = np.nan_to_num(station.means["horizontal"].ratio)
    return float(ratio.max()), float(1 / FREQUENCIES_HZ[ratio.argmax()])


def _answer(result: SpectralRatios) -> str:
    top = max(result.stations, key=ratio_peak)
    factor, period_s = ratio_peak(top)
    text = tr("The soil amplifies most at {site}: {factor} times, at a period of {period} s.")
    rock = tr("Rock station: {code}.").format(code=result.reference)
    return f"{text.format(site=top.code, factor=short(factor, 2), period=short(period_s, 2))} {rock}"


def _verdict(stations: list[StationRatio]) -> Verdict:
    fewest = min(len(station.pairs) for station in stations)
    reasons = [tr("Earthquakes at the station with the fewest: {count}.").format(count=fewest)]
    if errors_ln := [station.rmse_ln for station in stations if station.rmse_ln is not None]:
        text = tr(
            "On earthquakes left out of the ratio, the worst station's spectra are typically off by a factor of "
            "{factor:.1f}."
        )
        reasons.append(text.format(factor=np.exp(max(errors_ln))))
    reasons.append(
        tr("The ratios hold if the rock station amplifies nothing itself, and for shaking as strong as that recorded.")
    )
    return Verdict(Trust.DOUBTFUL if fewest == 1 else Trust.ROUGH if fewest < 3 else Trust.SOUND, " ".join(reasons))


def ratios_caption(rmse_ln: float | None = None) -> str:
    caption = tr(
        "Left: the mean ratios over each earthquake's. Right: estimated spectra, with the recorded ones dotted."
    )
    score = tr("RMS ln error on earthquakes left out of the ratio: {error:.2f}.")
    return caption if rmse_ln is None else f"{caption} {score.format(error=rmse_ln)}"


def _figure(station: StationRatio, periods_s: np.ndarray) -> bytes:
    return figures.render(lambda figure: draw_ratios(figure, station, periods_s), 10, 3.8)


def draw_ratios(figure: Any, station: StationRatio, periods_s: np.ndarray) -> None:
    left, right = figure.subplots(1, 2)
    for soil, rock in station.pairs:
        left.loglog(FREQUENCIES_HZ, soil.horizontal / rock.horizontal, color="#c3c9d1", lw=0.6)
    for component, label, colour in (
        ("horizontal", tr("Horizontal"), "#b91c35"),
        ("vertical", tr("Vertical"), "#2b8cbe"),
    ):
        left.plot(FREQUENCIES_HZ, station.means[component].ratio, color=colour, label=label)
    left.set(xlabel=tr("Frequency (Hz)"), ylabel=tr("Soil over rock"))
    left.legend()
    for axis in (left.xaxis, left.yaxis):
        figures.plain_log_axis(axis)
    for index, each in enumerate(station.estimates[:8]):
        draw_spectra(right, [Spectrum(event_text(each.event), periods_s, each.estimated_g)], True, color=f"C{index}")
        draw_spectra(right, [Spectrum("", periods_s, each.recorded_g)], True, color=f"C{index}", ls=":", label=None)
    finish_spectra(right, periods_s[-1] > 0)
    figure.tight_layout()
