"""``sismo:selectrecords``: the records that best fit a target spectrum, and their scales."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.language import tr
from ...core.motion.spectra import SPECTRUM_NAMES
from ...core.records.mean_check import CheckSettings
from ...core.records.scaled_records import write_scaled_records
from ...core.records.select_records import DEFAULT_COUNT, Selection, SelectionSettings, select_records
from ...reports.records.select_records import method_labels, selection_page, selection_title
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.layers import read_source
from ..motion.spectrum_tables import choice_parameters, read_choice
from ..outputs.features import Features, table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import record_inputs


class SelectRecords(Algorithm):
    ID, GROUP = "selectrecords", "records"
    MAIN = ("INPUT", "TARGET", "COUNT", "MIN_PERIOD_S", "MAX_PERIOD_S", "MIN_SCALE", "MAX_SCALE", "METHOD", "RECORDS")

    def displayName(self) -> str:
        return tr("Select records")

    def shortHelpString(self) -> str:
        ranking = tr(
            "Give the table from “Response spectra” and a target, such as a uniform hazard or design spectrum. "
            "You get the records that fit the target best, each with the factor to scale it by. Give the folder "
            "of records too, to export the scaled accelerograms.\n\nThe misfit is the standard deviation of "
            "log10(target / record) over the target's periods (Morales Esteban 2009). The spectra must have the "
            "target's damping."
        )
        sets = tr(
            "For a conditional spectrum, the method “set” matches the mean and the spread of the whole set (Jayaram, "
            "Lin and Baker 2011). Either method can limit the records of one earthquake, and check the set's mean "
            "against a share of the target."
        )
        return f"{ranking}\n\n{sets}"

    def declare(self) -> Iterable[Any]:
        yield parameters.layer(
            "INPUT", tr("Spectra of the records"), tr("A spectrum table, as from “Response spectra”.")
        )
        yield parameters.layer("TARGET", tr("Target spectrum"), tr("A spectrum table."))
        yield from choice_parameters("TARGET")
        yield parameters.number(
            "COUNT", tr("Number of records"), tr("The best ones are kept."), DEFAULT_COUNT, 1, whole=True
        )
        yield parameters.number(
            "MIN_SCALE", tr("Least scale factor"), tr("Records that need less are left out. 0.5 is usual.")
        )
        yield parameters.number(
            "MAX_SCALE", tr("Greatest scale factor"), tr("Records that need more are left out. 2 is usual.")
        )
        yield parameters.number("MIN_PERIOD_S", tr("Shortest period (s)"), tr("Of the band that is fitted."))
        yield parameters.number("MAX_PERIOD_S", tr("Longest period (s)"), tr("Of the band that is fitted."))
        yield parameters.text(
            "SITE_CLASS", tr("Site classes"), tr("A list. Only records with one of these in “site_class” are ranked.")
        )
        yield optional(
            parameters.folder(
                "RECORDS",
                tr("Folder of records (to export them scaled)"),
                tr("The one that the spectra were made from."),
            )
        )
        yield from _set_parameters()
        yield from map(optional, _check_parameters())
        yield from record_inputs.reading_parameters()
        yield parameters.layer_output(
            "OUTPUT", tr("Selected records"), tr("Best first, with scale and misfit."), compat.SOURCE_TABLE
        )
        yield optional(
            parameters.folder_output(
                "OUTPUT_RECORDS", tr("Scaled records"), tr("A CSV file for each, in g. It needs RECORDS.")
            ),
            False,
        )
        yield parameters.report()
        yield QgsProcessingOutputNumber("MEAN_MISFIT_LN", tr("Misfit of the set's mean (ln, rms)"))
        yield QgsProcessingOutputNumber("SPREAD_MISFIT_LN", tr("Misfit of the set's spread (ln, rms)"))
        yield QgsProcessingOutputNumber("EARTHQUAKE_COUNT", tr("Earthquakes in the set"))
        yield QgsProcessingOutputNumber("CHECK_PASSED", tr("Check passed (1 or 0)"))
        yield QgsProcessingOutputNumber("CHECK_LEAST_SHARE", tr("Least share of the target reached"))
        yield QgsProcessingOutputNumber("CHECK_PERIOD_S", tr("Period of the least share (s)"))
        yield QgsProcessingOutputNumber("CHECK_FACTOR", tr("Further factor that passes"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        table, target = read_source(run, "INPUT", SPECTRUM_NAMES).table, read_choice(run, "TARGET")
        selection = select_records(table, target, _read_settings(run), run.warn, run.progress)
        if selection.method != "set" and selection.spread.conditioning_period_s is not None:
            run.inform(tr("The target is a conditional spectrum. METHOD “set” would match its spread too."))
        _write_numbers(outputs, selection)
        outputs.layer("OUTPUT", selection_title(selection), _ranking(selection))
        if outputs.wanted("OUTPUT_RECORDS"):
            destination, folder = outputs.folder("OUTPUT_RECORDS"), record_inputs.read_record_folder(run, "RECORDS")
            write_scaled_records(destination, selection, folder, run.warn, run.progress)
        write_report(run, outputs, lambda: selection_page(selection))


def _set_parameters() -> Iterable[Any]:
    method_help = tr(
        "“ranking” takes the records that each fit best. “set” matches the set's mean and spread to the target's sa_g "
        "and sigma_ln, with each record scaled at its conditioning_period_s."
    )
    yield optional(parameters.choice("METHOD", tr("Method"), method_help, method_labels()))
    limit_help = tr("Earthquakes are told apart by “event”. By default there is no limit.")
    yield parameters.number(
        "MAX_PER_EARTHQUAKE", tr("Most records from one earthquake"), limit_help, None, 1, whole=True
    )
    yield optional(parameters.seed())


def _check_parameters() -> Iterable[Any]:
    share_help = tr("Such as 0.9. The set's mean must reach it at every period checked. Empty for no check.")
    band_help = tr("Codes often ask for 0.2 to 2 times the structure's period. By default, that of the fitted band.")
    yield parameters.number("CHECK_SHARE", tr("Check: share of the target"), share_help)
    yield parameters.number("CHECK_MIN_PERIOD_S", tr("Check: shortest period (s)"), band_help)
    yield parameters.number("CHECK_MAX_PERIOD_S", tr("Check: longest period (s)"), band_help)
    yield parameters.choice(
        "CHECK_MEAN",
        tr("Check: kind of mean"),
        tr("The geometric mean is never larger, so it is stricter."),
        {"arithmetic": tr("Arithmetic mean"), "geometric": tr("Geometric mean")},
    )


def _write_numbers(outputs: Outputs, selection: Selection) -> None:
    check = selection.check
    outputs.number("MEAN_MISFIT_LN", selection.mean_misfit_ln)
    outputs.number("SPREAD_MISFIT_LN", selection.spread_misfit_ln)
    outputs.number("EARTHQUAKE_COUNT", selection.earthquake_count)
    outputs.number("CHECK_PASSED", int(check.passed) if check else None)
    outputs.number("CHECK_LEAST_SHARE", check.least_share if check else None)
    outputs.number("CHECK_PERIOD_S", check.worst_period_s if check else None)
    outputs.number("CHECK_FACTOR", check.further_factor if check else None)


def _read_settings(run: Run) -> SelectionSettings:
    return SelectionSettings(
        count=int(run.number("COUNT")),
        min_scale=run.optional_number("MIN_SCALE"),
        max_scale=run.optional_number("MAX_SCALE"),
        min_period_s=run.optional_number("MIN_PERIOD_S"),
        max_period_s=run.optional_number("MAX_PERIOD_S"),
        site_classes=run.text("SITE_CLASS"),
        method=run.choice("METHOD"),
        max_per_earthquake=int(run.number("MAX_PER_EARTHQUAKE")) if run.given("MAX_PER_EARTHQUAKE") else None,
        seed=int(run.number("SEED")),
        check=CheckSettings(
            run.optional_number("CHECK_SHARE"),
            run.optional_number("CHECK_MIN_PERIOD_S"),
            run.optional_number("CHECK_MAX_PERIOD_S"),
            run.choice("CHECK_MEAN"),
        ),
    )


def _ranking(selection: Selection) -> Features:
    described = zip(selection.matches, selection.texts("code"), selection.texts("event"))
    rows = [
        (match.spectrum.id, match.scale, match.misfit, rank, code, event)
        for rank, (match, code, event) in enumerate(described, 1)
    ]
    return table_features({"id": str, "scale": float, "misfit": float, "rank": int, "code": str, "event": str}, rows)
