"""The figure of one place's hazard curves and uniform hazard spectra."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.hazard.place_hazard import MeasureHazard, PlaceHazard
from ...core.language import tr
from .. import figures
from ..colours import INK
from ..motion.spectra import finish_spectra
from .site_figures import draw_curve, draw_uniform_spectra, finish_curves, usual_periods

_CURVE_COLOURS = (INK, "#6a51a3", "#1b9e77", "#8c6d31")  # apart from the spectra's, which mean return periods


def draw_place(figure: Any, place: PlaceHazard, title: str) -> None:
    units = list(dict.fromkeys(each.unit for each in place.measures))
    has_spectrum = len(place.spectral) > 1
    panels = np.ravel(figure.subplots(1, len(units) + has_spectrum))
    for axes, unit in zip(panels, units):
        _draw_curves(axes, place, _shown(place, unit))
    if has_spectrum:
        _draw_spectra(panels[-1], place)
    figures.add_heading(figure, title)
    figure.tight_layout(rect=(0, 0, 1, 0.94))


def _shown(place: PlaceHazard, unit: str) -> list[MeasureHazard]:
    """The map's first measure, and those nearest to PGA, 0.2 s and 1 s."""
    measures = [each for each in place.measures if each.unit == unit]
    chosen = {0, *usual_periods([each.period_s for each in measures])}
    return [measures[index] for index in sorted(chosen)]


def _draw_curves(axes: Any, place: PlaceHazard, shown: list[MeasureHazard]) -> None:
    marks = [(years, 1 / years) for years in place.return_periods_yr]
    for each, colour in zip(shown, _CURVE_COLOURS):
        draw_curve(axes, each.levels, each.rates, each.name, color=colour, lw=1.4)
        motions = np.where(each.motions[0] > 0, each.motions[0], np.nan)
        axes.plot(motions, [rate for _, rate in marks], "o", color=colour, ms=3.5)
    top = max(np.nanmax(each.rates[0], initial=marks[0][1]) for each in shown)
    finish_curves(axes, shown[0].unit, tr("Annual rate of exceedance"), marks, top)
    axes.set_title(tr("Hazard curves"))


def _draw_spectra(axes: Any, place: PlaceHazard) -> None:
    periods_s = np.array([each.period_s for each in place.spectral])
    spectra_g = np.array([each.motions for each in place.spectral]).T
    draw_uniform_spectra(axes, periods_s, place.return_periods_yr, spectra_g)
    finish_spectra(axes)
    axes.set_title(tr("Uniform hazard spectra"))
