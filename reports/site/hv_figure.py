"""The figure of one site's H/V curve."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.language import tr
from ...core.site.amplification import Shape
from ...core.site.classes import LOWEST_PEAK
from ...core.site.hv_curves import Curve
from ...core.site.hv_ratios import HvSite
from .. import figures
from ..colours import INK

_KEPT, _REJECTED, _SCATTER, _PEAK = "#b4bcc6", "#f0a040", "#2b8cbe", "#d63b2b"
_LEFT, _WIDTH = 0.065, 0.64  # of the axes, which leave the right of the figure to the legend


def hv_figure(site: HvSite) -> bytes:
    return figures.render(lambda figure: draw_site(figure, site), 9, 3.9, 105)


def draw_site(figure: Any, site: HvSite) -> None:
    curve = site.curve
    bottom = 0.23 if len(curve.kept) else 0.12
    axes = figure.add_axes((_LEFT, bottom, _WIDTH, 0.81 - bottom))
    _draw_curves(axes, curve)
    if site.shape_class != "I":
        _draw_peak(axes, site)
    _set_axes(axes, curve)
    if len(curve.kept):
        _draw_windows(figure.add_axes((_LEFT, 0.065, _WIDTH, 0.035)), curve.kept)
    figure.text(_LEFT, 0.95, f"{figures.literal(site.station.code)} · {class_text(site)}", weight="bold", size=10)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1.03), labelspacing=0.7)


def shape_names() -> dict[str, str]:
    return {
        "I": tr("I: flat"),
        "II": tr("II: one peak"),
        "III": tr("III: several peaks"),
        "IV": tr("IV: wide band"),
        "V": tr("V: doubtful"),
    }


def class_text(site: HvSite) -> str:
    text = tr("Class {name}").format(name=shape_names()[site.shape_class])
    if site.confidence is None:
        return text
    return text + " · " + tr("confidence {percent:.0f} %").format(percent=100 * site.confidence)


def _draw_curves(axes: Any, curve: Curve) -> None:
    from matplotlib.collections import LineCollection

    kept = tr("Windows kept ({count})") if curve.is_noise else tr("Earthquakes ({count})")
    step = max(len(curve.periods_s) // 300, 1)  # finer lines take longer to draw, and look the same
    for members, colour, layer, label in (
        (curve.members, _KEPT, 0.8, kept.format(count=curve.count)),
        (curve.rejected, _REJECTED, 0.6, tr("Windows rejected ({count})").format(count=int((~curve.kept).sum()))),
    ):
        if len(members):
            lines = np.stack(np.broadcast_arrays(curve.periods_s[::step], members[:, ::step]), axis=2)
            axes.add_collection(LineCollection(list(lines), colors=colour, linewidths=0.6, zorder=layer, label=label))
    axes.plot(curve.periods_s, curve.mean, color=INK, lw=1.8, label=tr("Mean"), zorder=3)
    if np.isfinite(curve.high).any():
        axes.fill_between(curve.periods_s, curve.low, curve.high, color=_SCATTER, alpha=0.25, lw=0, label="± 1 σ")
    axes.axhline(LOWEST_PEAK, color="#6b7280", lw=0.6, ls=":")


def _draw_peak(axes: Any, site: HvSite) -> None:
    period_s, height = site.peak_period_s, site.peak_amplitude
    shape = Shape(np.array(period_s), np.array(height))
    if site.shape_class == "II" and shape.holds:
        periods_s = site.curve.periods_s
        axes.plot(periods_s, shape.at(periods_s), color=_PEAK, lw=1, ls="--", label=tr("Parametric shape"))
    periods = period_s * np.exp(np.array([-1, 1]) * (np.nan if site.peak_spread is None else site.peak_spread))
    heights = np.array([site.curve.low[site.peak], site.curve.high[site.peak]])
    if site.peak_spread is not None:
        axes.axvspan(*periods, color=_PEAK, alpha=0.1, lw=0)
    axes.plot([period_s, period_s], heights, color=_PEAK, lw=1.2, marker="_", zorder=4)
    lines = [
        tr("Peak (± 1 σ)") if np.isfinite(heights).all() else tr("Peak"),
        _spread(f"f₀ = {short(1 / period_s)} Hz", 1 / periods[::-1]),
        _spread(f"T₀ = {short(period_s)} s", periods),
        _spread(f"A₀ = {short(height)}", heights),
    ]
    axes.plot(period_s, height, "o", color=_PEAK, mec="white", ms=7, zorder=5, label="\n".join(lines))


def _spread(text: str, ends: np.ndarray) -> str:
    return f"{text} ({short(max(ends[0], 0))}–{short(ends[1])})" if np.isfinite(ends).all() else text


def _set_axes(axes: Any, curve: Curve) -> None:
    ends_s, top = curve.periods_s[[0, -1]], 1.6 * max(curve.mean.max(), LOWEST_PEAK)
    axes.set(xscale="log", xlim=ends_s, ylim=(0, top), xlabel=tr("Period (s)"), ylabel="H/V")
    frequency = axes.twiny()
    frequency.set(xscale="log", xlim=1 / ends_s, xlabel=tr("Frequency (Hz)"))
    for axis in (axes.xaxis, frequency.xaxis):
        figures.plain_log_axis(axis)
        axis.set_ticks([], minor=True)  # slow to draw


def _draw_windows(axes: Any, kept: np.ndarray) -> None:
    axes.set(facecolor=_KEPT, xlim=(0, len(kept)), ylim=(0, 1), xticks=[], yticks=[])
    axes.broken_barh([(index, 1) for index in np.flatnonzero(~kept)], (0, 1), color=_REJECTED, lw=0)
    if len(kept) <= 100:
        axes.vlines(range(1, len(kept)), 0, 1, color="white", lw=0.6)
    axes.set_xlabel(tr("The {count} windows, from first to last").format(count=len(kept)), size=8, labelpad=2)
