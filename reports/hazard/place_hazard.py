"""The figure of one place's hazard curves and uniform hazard spectra."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.hazard.place_hazard import MeasureHazard, PlaceHazard
from ...core.language import tr
from ...core.motion.spectra import Spectrum
from .. import figures
from ..motion.spectra import draw_spectra, finish_spectra

_CURVE_COLOURS = ("#22252a", "#6a51a3", "#1b9e77", "#8c6d31")  # apart from the spectra's, which mean return periods


def draw_place(figure: Any, place: PlaceHazard, title: str) -> None:
    units = list(dict.fromkeys(each.unit for each in place.measures))
    has_spectrum = len(place.spectral) > 1
    panels = np.ravel(figure.subplots(1, len(units) + has_spectrum))
    for axes, unit in zip(panels, units):
        _draw_curves(axes, place, _shown(place, unit))
    if has_spectrum:
        _draw_spectra(panels[-1], place)
    figure.text(0.01, 0.975, figures.literal(title), weight="bold", size=10, va="top")
    figure.tight_layout(rect=(0, 0, 1, 0.94))


def _shown(place: PlaceHazard, unit: str) -> list[MeasureHazard]:
    """The map's first measure, and those nearest to PGA, 0.2 s and 1 s."""
    measures = [each for each in place.measures if each.unit == unit]
    periods_s = np.array([each.period_s for each in measures])
    chosen = {0, *(int(np.abs(periods_s - wanted).argmin()) for wanted in (0, 0.2, 1))}
    return [measures[index] for index in sorted(chosen)]


def _draw_curves(axes: Any, place: PlaceHazard, shown: list[MeasureHazard]) -> None:
    top = max(np.nanmax(each.rates[0], initial=1 / place.return_periods_yr[0]) for each in shown)
    bottom = min(1e-5, 0.1 / max(place.return_periods_yr))
    for each, colour in zip(shown, _CURVE_COLOURS):
        rates = np.where(each.rates[0] > 0, each.rates[0], np.nan)
        axes.plot(each.levels, rates, color=colour, lw=1.4, label=each.name)
        axes.fill_between(each.levels, *_band(each.rates), color=colour, alpha=0.15, lw=0)
        motions = np.where(each.motions[0] > 0, each.motions[0], np.nan)
        axes.plot(motions, 1 / np.array(place.return_periods_yr), "o", color=colour, ms=3.5)
    for years in place.return_periods_yr:
        axes.axhline(1 / years, color="#6b7280", lw=0.7, ls=":")
        axes.text(0.01, 1 / years, _years(years), transform=axes.get_yaxis_transform(), size=7.5, va="bottom")
    axes.set(
        xscale="log",
        yscale="log",
        ylim=(bottom, 2 * top),
        title=tr("Hazard curves"),
        xlabel=tr("Level (g)") if shown[0].unit == "g" else tr("Level (cm/s)"),
        ylabel=tr("Annual rate of exceedance"),
    )
    figures.plain_log_axis(axes.xaxis)
    axes.grid(color="#e5e7eb")
    axes.legend(fontsize=8, loc="upper right")


def _draw_spectra(axes: Any, place: PlaceHazard) -> None:
    periods_s = np.array([each.period_s for each in place.spectral])
    for years, motions_g in zip(place.return_periods_yr, np.array([each.motions for each in place.spectral]).T):
        draw_spectra(axes, [Spectrum(_years(years), periods_s, motions_g[0])])
        axes.fill_between(periods_s, *_band(motions_g), color=axes.lines[-1].get_color(), alpha=0.18, lw=0)
    finish_spectra(axes)
    axes.set_title(tr("Uniform hazard spectra"))


def _band(by_statistic: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the lowest quantile to the highest. A single one is set against the mean."""
    return by_statistic[1 if len(by_statistic) > 2 else 0], by_statistic[-1]


def _years(years: float) -> str:
    return tr("{years:g} years").format(years=round(years, 0 if years > 50 else 1))
