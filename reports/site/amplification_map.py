"""The report of an amplification map."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.files.numerals import short
from ...core.geometry.tiles import Overviews
from ...core.language import tr
from ...core.site.amplification_map import FACTOR, PERIOD, AmplificationMaps
from ...core.site.peak_fields import PeakFields
from .. import references
from ..colours import INK
from ..maps import frame
from ..maps.bands import add_band_maps, band_map
from ..maps.place_names import map_name, titled
from ..page import Page
from ..verdict import Trust, Verdict

_FEW_POINTS = 5


def amplification_page(result: AmplificationMaps, rasters: Overviews) -> Page:
    peaks = result.peaks

    def draw_sites(axes: Any) -> None:
        if peaks.points is not None:
            x, y = peaks.map_grid.grid.from_degrees(peaks.points.longitude, peaks.points.latitude)
            axes.plot(x, y, "^", color=INK, mec="white", ms=7, zorder=6, scalex=False, scaley=False)
            frame.place_labels(axes, x, y, list(peaks.points.code))

    title = titled(tr("Microzonation"), map_name(peaks.map_grid.grid))
    page = Page(title, _answer(rasters), [references.GONZALEZ_2017], _verdict(peaks))
    page.setting(tr("Grid"), peaks.map_grid.describe())
    caption = tr("The period at which the ground resonates. Longer periods mean deeper or softer soil.")
    page.figure(band_map(rasters[PERIOD], 0, draw_sites), caption)
    scores = {
        tr("Leave-one-out RMS ln error of the period"): peaks.period_s.leave_one_out,
        tr("Leave-one-out RMS ln error of the height"): peaks.amplitude.leave_one_out,
    }
    for label, score in scores.items():
        if score:
            page.setting(label, score.rmse_ln)
    page.heading(tr("Amplification"))
    add_band_maps(page, rasters[FACTOR], draw_sites, tr("Surface over rock. Grey has no value."))
    return page


def _answer(rasters: Overviews) -> str:
    periods, factors = rasters[PERIOD], rasters[FACTOR]
    answer = tr("The ground's period runs from {low} to {high} s.").format(
        low=short(periods.low[0], 2), high=short(periods.high[0], 2)
    )
    if not np.isfinite(factors.high).any():
        return answer
    strongest = tr("It shakes up to {factor} times as hard as rock, in {band}.")
    band = factors.bands[int(factors.high.argmax())].name
    return f"{answer} {strongest.format(factor=short(factors.high.max(), 2), band=band)}"


def _verdict(peaks: PeakFields) -> Verdict:
    model = tr(
        "The amplification comes from an empirical model of the H/V peak, for soil that stays linear. It "
        "shows where to look, and does not replace a site study."
    )
    if peaks.points is None:
        return Verdict(Trust.DOUBTFUL, model)
    reasons = [tr("It rests on {count} points, and is a guess far from them.").format(count=len(peaks.points.code))]
    score = peaks.period_s.leave_one_out
    if score and np.isfinite(score.rmse_ln):
        text = tr("A site's period, estimated from the others, is typically off by a factor of {factor:.2f}.")
        reasons.append(text.format(factor=np.exp(score.rmse_ln)))
    # One period class spans a factor of 2.
    poor = len(peaks.points.code) < _FEW_POINTS or (score is not None and score.rmse_ln > np.log(2))
    return Verdict(Trust.DOUBTFUL if poor else Trust.ROUGH, " ".join([*reasons, model]))
