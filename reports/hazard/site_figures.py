"""What the figures and tables of a site's curves share, whether from layers or from a job."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.language import tr
from ...core.motion.spectra import Spectrum
from .. import figures
from ..motion.spectra import draw_spectra
from ..page import Page
from .wording import rounded_years, years_text

_MOST_ROWS_SHOWN = 30


def add_design_values(
    page: Page,
    names: Sequence[str],
    return_periods_yr: Sequence[float],
    measures: Sequence[str],
    motions: np.ndarray,
    ceilings: Sequence[float] = (),
) -> None:
    """`motions` is (sites, return periods, measures), and each of `measures` has its unit.

    A job gives each measure's highest level, its ceiling, where the true motion is greater.
    """
    limits = ceilings or [np.inf] * len(measures)

    def cell(value: float, limit: float) -> object:
        return f"≥ {short(value)}" if value >= limit * (1 - 1e-6) else float(short(value))

    headings = [tr("Site"), tr("Return period (years)"), *measures]
    rows = [
        [name, rounded_years(years), *map(cell, values, limits)]
        for name, by_years in zip(names, motions)
        for years, values in zip(return_periods_yr, by_years)
    ]
    page.table(headings, rows[:_MOST_ROWS_SHOWN])
    if rest := rows[_MOST_ROWS_SHOWN:]:
        with page.folded(tr("{count:,} more rows").format(count=len(rest))):
            page.table(headings, rest)


def usual_periods(periods_s: Any) -> list[int]:
    """The indices of those nearest to PGA, 0.2 s and 1 s, each once."""
    return list(dict.fromkeys(int(np.abs(np.subtract(periods_s, wanted)).argmin()) for wanted in (0, 0.2, 1)))


def draw_curve(axes: Any, levels: Any, curves: np.ndarray, label: str, **style: Any) -> None:
    """`curves` holds the mean and then any quantiles."""
    (line,) = axes.plot(levels, np.where(curves[0] > 0, curves[0], np.nan), label=figures.literal(label), **style)
    _shade(axes, levels, curves, line.get_color())


def finish_curves(axes: Any, unit: str, label: str, marks: Sequence[tuple[float, float]], top: float) -> None:
    """`marks` holds each return period, and where it stands on the vertical axis."""
    for years, height in marks:
        axes.axhline(height, color="#6b7280", lw=0.7, ls=":")
        axes.text(0.01, height, years_text(years), transform=axes.get_yaxis_transform(), size=7.5, va="bottom")
    heights = [height for _, height in marks]
    limits = min(min(heights) / 50, top / 1e3), 2 * max(top, *heights)
    axes.set(xscale="log", yscale="log", xlabel=tr("Level ({unit})").format(unit=unit), ylabel=label, ylim=limits)
    figures.plain_log_axis(axes.xaxis)
    axes.grid(color="#e5e7eb")
    axes.legend(fontsize=8, loc="best")


def draw_uniform_spectra(
    axes: Any, periods_s: np.ndarray, return_periods_yr: Sequence[float], spectra_g: np.ndarray
) -> None:
    """`spectra_g` is (return periods, statistics, periods)."""
    for years, statistics in zip(return_periods_yr, spectra_g):
        draw_spectra(axes, [Spectrum(years_text(years), periods_s, statistics[0])])
        _shade(axes, periods_s, statistics, axes.lines[-1].get_color())


def curves_caption(spectra: bool, quantiles: bool) -> str:
    words = [tr("Hazard curves: how often each level is exceeded.")]
    words += [tr("On the right, the uniform hazard spectrum of each return period.")] * spectra
    return " ".join([*words, *[tr("Lines are the mean, and shading spans the quantiles.")] * quantiles])


def _shade(axes: Any, x: Any, statistics: np.ndarray, colour: str) -> None:
    """From the lowest quantile to the highest. A single one is set against the mean."""
    axes.fill_between(x, statistics[1 if len(statistics) > 2 else 0], statistics[-1], color=colour, alpha=0.18, lw=0)
