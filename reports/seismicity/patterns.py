"""The report of a catalogue's patterns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.language import tr
from ...core.seismicity.pattern_analysis import ComparedScore, PatternAnalysis
from ...core.seismicity.patterns import Patterns, is_alarm, rank_sum_tests
from .. import figures, references
from ..colours import INK
from ..page import Page
from ..verdict import Trust, Verdict
from .names import catalogue_title

_SIGNIFICANT = 0.05


def patterns_page(analysis: PatternAnalysis) -> Page:
    title = catalogue_title(tr("Seismicity patterns"), analysis.events)
    page = Page(title, _answer(analysis), [references.MORALES_2009], _verdict(analysis))
    picture = figures.render(lambda figure: _draw(figure, analysis), 9, 5.5)
    page.figure(picture, tr("b with its 90 % interval, and each group's cluster."))
    _add_scores(page, analysis.scores)
    _add_clusters(page, analysis.patterns)
    with page.folded(tr("Sequences")):
        _add_sequences(page, analysis.patterns)
    return page


def _answer(analysis: PatternAnalysis) -> str:
    b, p_value = analysis.moving_b.b, analysis.scores["past_only"].p_value
    spread = tr("Over {count:,} earthquakes, b ranges from {low:.2f} to {high:.2f}.")
    if math.isnan(p_value):
        finding = tr("No alarm could be scored.")
    elif p_value > _SIGNIFICANT:
        finding = tr("Alarms from past events do no better than chance (p = {p:.2f}).")
    else:
        finding = tr(
            "Alarms from past events do better than with shuffled magnitudes (p = {p:.3f}), which leftover "
            "aftershocks or a changing network can also cause."
        )
    spread = spread.format(count=len(analysis.events), low=np.nanmin(b), high=np.nanmax(b))
    return f"{spread} {finding.format(p=p_value)}"


def _verdict(analysis: PatternAnalysis) -> Verdict:
    moving = analysis.moving_b
    reason = tr(
        "A description of the past. It forecasts nothing. Chance alone moves each value of b by about "
        "±{error:.2f} (90 % interval)."
    )
    return Verdict(Trust.ROUGH, reason.format(error=np.nanmedian(moving.high - moving.low) / 2))


def _add_scores(page: Page, scores: Mapping[str, ComparedScore]) -> None:
    page.heading(tr("Scores"))
    page.paragraph(
        tr(
            "Skill is sensitivity plus specificity minus 1. The thesis's alarm uses the very group that it is scored "
            "on, so shuffled magnitudes score well too. The other alarm follows any group outside cluster 1; its "
            "clusters are still fitted to the whole series. p is the share of shuffles that do as well."
        )
    )
    headings = ["", tr("Hits"), tr("Misses"), tr("False alarms"), tr("Quiet"), tr("Sensitivity"), tr("Specificity")]
    headings += [tr("Skill"), tr("Shuffled: median"), tr("Shuffled: 95 %"), "p"]
    names = {"thesis": tr("Thesis (looks ahead)"), "past_only": tr("Past labels only")}
    page.table(headings, [[names[key], *(round(value, 3) for value in scores[key].numbers())] for key in names])


def _add_clusters(page: Page, found: Patterns) -> None:
    page.heading(tr("Clusters"))
    page.table(
        [tr("Cluster"), tr("Groups"), tr("Mean magnitude"), tr("Change of b"), tr("Years")],
        [
            [k, int(np.sum(found.label == k)), *found.features[found.label == k].mean(axis=0)]
            for k in sorted(set(found.label.tolist()))
        ],
    )
    page.table([tr("Clusters"), tr("Mean silhouette")], list(found.silhouettes.items()))


def _add_sequences(page: Page, found: Patterns) -> None:
    sequences = np.array(found.sequences)
    page.table(
        [tr("Sequence"), tr("Groups"), tr("Targets"), tr("Alarm")],
        [
            [
                name,
                int(np.sum(sequences == name)),
                int(found.target[sequences == name].sum()),
                tr("yes") * is_alarm(name),
            ]
            for name in sorted(set(found.sequences) - {""})
        ],
    )
    page.paragraph(
        tr("Rank-sum tests on the largest magnitudes. They only describe: those magnitudes shaped the clusters.")
    )
    page.table([tr("Sequence"), tr("Sequence"), "p"], rank_sum_tests(found))


def _draw(figure: Any, analysis: PatternAnalysis) -> None:
    events, found, moving = analysis.events, analysis.patterns, analysis.moving_b
    above, below = figure.subplots(2, sharex=True)
    above.fill_between(moving.year, moving.low, moving.high, color="#2b8cbe", alpha=0.2, lw=0)
    above.plot(moving.year, moving.b, color=INK, lw=1)
    above.set(ylabel="b")
    for label in np.unique(found.label):
        own = found.label == label
        below.plot(events.year[found.last_event[own]], found.largest[own], "o", ms=3.5, label=str(label))
    below.set(xlabel=tr("Year"), ylabel=tr("Largest magnitude of the group"))
    below.ticklabel_format(useOffset=False)
    below.legend(title=tr("Cluster"), ncol=6, loc="lower center", bbox_to_anchor=(0.5, 1))
    figure.tight_layout()
