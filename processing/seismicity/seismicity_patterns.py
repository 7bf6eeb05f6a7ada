"""``sismo:seismicitypatterns``: b through time and the k-means groups, beside what chance would give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import part_of
from ...core.files.dates import iso_texts
from ...core.language import tr
from ...core.seismicity.catalogue import Catalogue
from ...core.seismicity.pattern_analysis import MovingB, PatternOptions, analyse_patterns
from ...core.seismicity.patterns import Patterns, Score
from ...reports.seismicity.names import catalogue_title
from ...reports.seismicity.patterns import patterns_page
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..outputs.features import Features, table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import catalogues

_SCORE_COLUMNS: dict[str, type] = {"score": str} | dict.fromkeys(Score._fields, int)
_SCORE_COLUMNS |= dict.fromkeys(
    ("sensitivity", "specificity", "skill", "shuffled_skill", "shuffled_95", "p_value"), float
)


class SeismicityPatterns(Algorithm):
    ID, GROUP = "seismicitypatterns", "seismicity"
    MAIN = ("INPUT", "TARGET_MAGNITUDE", "MC")

    def displayName(self) -> str:
        return tr("Seismicity patterns")

    def shortHelpString(self) -> str:
        return tr(
            "Give the main shocks of one zone. You get a report and tables of how b, the proportion of small "
            "to large earthquakes, has changed through time, and of whether any pattern came before the "
            "larger ones.\n\nGroups of consecutive events are clustered by their magnitude, change of b and "
            "duration (Morales Esteban 2009). This describes the past and forecasts nothing. The thesis's "
            "score looks ahead, since each alarm uses the group that holds the large earthquake. The score "
            "from past labels only, and both scores with the magnitudes shuffled, stand beside it."
        )

    def declare(self) -> Iterable[Any]:
        yield catalogues.main_shocks_parameter()
        yield catalogues.mc_parameter()
        target_help = tr("A group that reaches it counts as a target.")
        yield parameters.number(
            "TARGET_MAGNITUDE", tr("Magnitude that counts as large"), target_help, PatternOptions.target_magnitude
        )
        yield from _tuning_parameters()
        yield from catalogues.sample_parameters()
        yield parameters.layer_output("OUTPUT", tr("Groups"), tr("Features, label and sequence."), compat.SOURCE_TABLE)
        for name, label, help_text in (
            ("OUTPUT_B", tr("b through time"), tr("Each window, dated by its last event, with the 90 % interval.")),
            ("OUTPUT_SCORES", tr("Scores"), tr("The thesis's and that from past labels, each beside its baseline.")),
        ):
            yield optional(parameters.layer_output(name, label, help_text, compat.SOURCE_TABLE))
        yield parameters.report()
        yield QgsProcessingOutputNumber("CLUSTERS", tr("Clusters"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        analysis = analyse_patterns(
            catalogues.read_catalogue_table(run),
            catalogues.read_selection(run),
            _read_options(run),
            run.warn,
            run.inform,
            part_of(run.progress, 0.2, 0.9),
        )
        scores = [[name, *score.numbers()] for name, score in analysis.scores.items()]
        outputs.subject(catalogue_title(tr("Seismicity patterns"), analysis.events))
        outputs.layer("OUTPUT", tr("Groups of earthquakes"), _groups(analysis.events, analysis.patterns))
        outputs.layer("OUTPUT_B", tr("b through time"), _windows(analysis.moving_b))
        outputs.layer("OUTPUT_SCORES", tr("Scores of the alarms"), table_features(_SCORE_COLUMNS, scores))
        outputs.number("CLUSTERS", analysis.clusters)
        write_report(run, outputs, lambda: patterns_page(analysis))


def _tuning_parameters() -> Iterator[Parameter]:
    default = PatternOptions()
    yield parameters.number("WINDOW", tr("Window (events)"), tr("For each value of b."), default.window, 10, whole=True)
    yield parameters.number(
        "STEP", tr("Step (events)"), tr("Between the windows that are written."), default.stride, 1, whole=True
    )
    yield parameters.number(
        "GROUP_SIZE", tr("Group size (events)"), tr("Consecutive events in a group."), default.group_size, 2, whole=True
    )
    yield parameters.number(
        "CLUSTERS", tr("Clusters"), tr("By default 2 to 6, by the best silhouette."), None, 2, whole=True
    )
    yield parameters.switch(
        "STANDARDISE", tr("Standardise the features"), tr("Otherwise the change of b hardly counts.")
    )
    yield parameters.number(
        "SHUFFLES", tr("Shuffles"), tr("Catalogues for the baseline."), default.shuffles, 19, whole=True
    )
    yield parameters.seed()


def _read_options(run: Run) -> PatternOptions:
    return PatternOptions(
        mc=run.optional_number("MC"),
        target_magnitude=run.number("TARGET_MAGNITUDE"),
        window=int(run.number("WINDOW")),
        stride=int(run.number("STEP")),
        group_size=int(run.number("GROUP_SIZE")),
        clusters=int(run.number("CLUSTERS")) if run.given("CLUSTERS") else None,
        standardised=run.switch("STANDARDISE"),
        shuffles=int(run.number("SHUFFLES")),
        seed=int(run.number("SEED")),
    )


def _groups(events: Catalogue, found: Patterns) -> Features:
    columns: dict[str, type] = {"time": str} | dict.fromkeys(
        ("mean_magnitude", "b_change", "duration_yr", "largest"), float
    )
    columns |= {"sequence": str} | dict.fromkeys(("label", "target", "alarm", "past_alarm"), int)
    values = (
        *found.features.T,
        found.largest,
        found.sequences,
        found.label,
        found.target,
        found.alarm,
        found.past_alarm,
    )
    return table_features(columns, zip(iso_texts(events.time[found.last_event]), *values))


def _windows(moving: MovingB) -> Features:
    columns = {"time": str} | dict.fromkeys(("year", "b", "b_low", "b_high"), float)
    return table_features(columns, zip(iso_texts(moving.time), moving.year, moving.b, moving.low, moving.high))
