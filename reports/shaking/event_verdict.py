"""How far to trust an event map."""

from __future__ import annotations

import math

from ...core.geometry.tiles import Overviews
from ...core.language import tr
from ...core.shaking.event_map import MEDIAN, SIGMA, EventMap
from ...core.shaking.event_stations import EventStations
from ...core.shaking.measure_correlation import MMI, PGA
from ...core.shaking.station_gaps import station_gaps
from ...core.shaking.station_reports import MEASURES
from ..verdict import Trust, Verdict, sentences
from .verdicts import factor_text, few_sentence, gaps_sentence, trust_in, usual_band


def event_verdict(result: EventMap, rasters: Overviews) -> Verdict:
    """Gaps between stations lower no trust: the model fills them, and the sigma says how well."""
    reports, used = result.stations.reports, result.stations.used.any(axis=0)
    band = tr(
        "At a usual place on the map, nine times in ten, the true intensity is within {units:.1f} units "
        "and the true acceleration within a factor of {factor}."
    ).format(units=usual_band(rasters[SIGMA], MMI), factor=factor_text(usual_band(rasters[SIGMA], PGA)))
    if not used.any():
        return Verdict(Trust.DOUBTFUL, sentences(tr("It rests on a ground-motion model alone."), band))
    count, felt = int(used.sum()), int((used & reports.is_felt).sum())
    basis = (
        tr("It rests on a ground-motion model, {instruments} instruments and {felt} felt reports.")
        if felt
        else tr("It rests on a ground-motion model and {instruments} instruments.")
    )
    missed, rmse_ln = _miss(result.stations)
    gaps = station_gaps(rasters[MEDIAN], reports.longitude[used], reports.latitude[used])
    parts = basis.format(instruments=count - felt, felt=felt), missed, band, few_sentence(count), gaps_sentence(gaps)
    return Verdict(trust_in(count, rmse_ln), sentences(*parts))


def _miss(stations: EventStations) -> tuple[str, float | None]:
    """In words and in ln, of the first measure that was read."""
    for measure in range(PGA, len(MEASURES)):
        if scores := stations.scores(measure):
            text = tr("Left out in turn, readings of {measure} are typically missed by a factor of {factor}.")
            name = MEASURES[measure].partition("_")[0].upper()
            return text.format(measure=name, factor=factor_text(scores.loo_rmse)), scores.loo_rmse
    if (scores := stations.scores(MMI)) is None:
        return "", None
    text = tr("Left out in turn, felt intensities are typically missed by {units:.1f} units.")
    return text.format(units=scores.loo_rmse), scores.loo_rmse * math.log(2)  # a unit about doubles the motion
