"""The patterns job: b through time and the k-means groups, scored beside shuffled catalogues."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import Progress, Warn, ignore
from ..language import tr
from .catalogue import Catalogue
from .completeness_magnitude import propose_mc
from .completeness_years import propose_year
from .patterns import Patterns, Score, Settings, find_patterns, moving_b, shuffled_scores
from .recurrence import TOLERANCE, continuous_edge, first_printed, interval_factors
from .samples import CatalogueTable, Sample, Selection, select_sample

_CLUSTER_COUNTS = (2, 3, 4, 5, 6)


@dataclass(frozen=True)
class PatternOptions:
    mc: float | None = None  # proposed if None
    target_magnitude: float = Settings.target_magnitude
    window: int = Settings.window
    stride: int = 1  # events between the windows of `MovingB`
    group_size: int = Settings.group_size
    clusters: int | None = None  # by the best silhouette if None
    standardised: bool = Settings.standardised
    shuffles: int = 200
    seed: int = Settings.seed


class MovingB(NamedTuple):
    """b of each window with its 90 % interval, dated by the window's last event."""

    time: np.ndarray
    year: np.ndarray
    b: np.ndarray
    low: np.ndarray
    high: np.ndarray


class ComparedScore(NamedTuple):
    """A score beside the skill of shuffled catalogues, which is NaN where there is nothing to score."""

    score: Score
    shuffled_median: float = math.nan
    shuffled_95: float = math.nan
    p_value: float = math.nan

    def numbers(self) -> list[float]:
        """The four counts, sensitivity, specificity and skill, and then the baseline."""
        shares = self.score.sensitivity, self.score.specificity, self.score.skill
        return [*self.score, *shares, self.shuffled_median, self.shuffled_95, self.p_value]


@dataclass(frozen=True)
class PatternAnalysis:
    events: Catalogue  # from the completeness magnitude up
    patterns: Patterns
    clusters: int
    moving_b: MovingB
    scores: dict[str, ComparedScore]  # "thesis" and "past_only"


def analyse_patterns(
    catalogue: CatalogueTable,
    selection: Selection,
    options: PatternOptions,
    warn: Warn = ignore,
    inform: Warn = ignore,
    progress: Progress = ignore,
) -> PatternAnalysis:
    sample = select_sample(catalogue, selection, warn, inform)
    events, mc, step = _complete_events(sample, options.mc, warn, inform)
    settings = Settings(
        mc,
        step,
        options.window,
        options.group_size,
        options.target_magnitude,
        options.standardised,
        options.seed,
    )
    counts = _CLUSTER_COUNTS if options.clusters is None else [options.clusters]
    found = find_patterns(events.magnitude, events.year, settings, counts)
    clusters = int(found.label.max())
    if found.target.all() or not found.target.any():
        warn(tr("All groups or none reach TARGET_MAGNITUDE, so there is nothing to score."))
    shuffled = shuffled_scores(events.magnitude, events.year, settings, clusters, options.shuffles, progress)
    scores = dict(zip(("thesis", "past_only"), map(_compare, found.scores, zip(*shuffled))))
    return PatternAnalysis(events, found, clusters, _b_through_time(events, settings, options.stride), scores)


def _complete_events(sample: Sample, mc: float | None, warn: Warn, inform: Warn) -> tuple[Catalogue, float, float]:
    """The events from the completeness magnitude up, the first printed one, and the step that begins there."""
    if mc is None:
        mc = propose_mc(sample.events.magnitude, sample.steps)
        inform(tr("MC was proposed as {mc:g}. Check it with “Completeness”.").format(mc=mc))
    events = sample.events.select(sample.events.magnitude > mc - TOLERANCE)
    if (since := propose_year(events.year, sample.span)) > sample.span[0]:
        warn(
            tr("MC seems complete only since {year:g}, which alone makes b change. Set START_YEAR.").format(year=since)
        )
    if not len(events):
        return events, mc, sample.step
    first = round(float(first_printed(events.magnitude, events.magnitude_step, mc).min()), 6)
    return events, first, round(2 * (first - continuous_edge(events.magnitude, events.magnitude_step, mc)[0]), 6)


def _compare(score: Score, shuffled: Iterable[Score]) -> ComparedScore:
    skills = np.array([each.skill for each in shuffled])
    skills = skills[np.isfinite(skills)]
    if not skills.size or not np.isfinite(score.skill):
        return ComparedScore(score)
    median, high = np.percentile(skills, [50, 95])
    return ComparedScore(score, median, high, (1 + np.sum(skills >= score.skill - 1e-12)) / (1 + skills.size))


def _b_through_time(events: Catalogue, settings: Settings, stride: int) -> MovingB:
    b, (low, high) = moving_b(events.magnitude, settings)[::stride], interval_factors(settings.window)
    ends = events.select(np.arange(settings.window - 1, len(events), stride))
    return MovingB(ends.time, ends.year, b, b * low, b * high)
