"""``sismo:hvratio``: each station's H/V curve, its peak and its class."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from ...core.errors import InputError, part_of
from ...core.language import tr
from ...core.site.hv_ratios import HV_LEVELS, HvSettings, compute_hv_ratios
from ...core.site.hv_tables import CURVE_COLUMNS, SITE_COLUMNS, curve_rows, geopsy_files, site_rows
from ...core.site.noise import LEAST_WINDOW_S, NoiseSettings
from ...core.site.record_kinds import AUTOMATIC, recorded_kind
from ...core.site.smoothing import BANDWIDTH, LEAST_BANDWIDTH
from ...reports.maps.place_names import titled
from ...reports.site.hv_ratios import hv_page, survey_name
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.context import context_parameter
from ..inputs.layers import read_source
from ..outputs.features import point_features, table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from ..records import record_inputs
from .automatic import proposing
from .site_style import site_style
from .station_cards import keep_survey

_UNUSED = {
    "noise": ("PROCESSING", "HIGHPASS_HZ", "LOWPASS_HZ", "MIN_RECORDS"),
    "earthquake": ("WINDOW_S", "BANDWIDTH", "HORIZONTALS", "REJECTION", "SITE_BY"),
}


class HvRatio(Algorithm):
    ID, GROUP = "hvratio", "site"
    MAIN = ("INPUT", "STATIONS", "METHOD", "MIN_PERIOD_S", "MAX_PERIOD_S", "OVERRIDES")

    def displayName(self) -> str:
        return tr("H/V ratio")

    def shortHelpString(self) -> str:
        return tr(
            "Give a folder of ambient noise, of Geopsy .hv curves, or of three or more earthquakes at each "
            "station. You get a point for each site with the period at which its ground resonates, and a report "
            "with every H/V curve. “Amplification map” turns the points into a microzonation.\n\nShape classes "
            "(González Iturriaga 2017): I flat, II one peak, III several, IV a wide band, V doubtful. The rule "
            "that proposes them is Sismo's own and uncalibrated. Look at the curves in the report, and correct "
            "what you disagree with."
        )

    def declare(self) -> Iterable[Any]:
        yield from record_inputs.folder_parameters()
        methods = {
            "earthquake": tr("Earthquakes"),
            "noise": tr("Ambient noise"),
            AUTOMATIC: tr("Tell from the records"),
        }
        method_help = tr("Noise is long and steady. The log and the report say which was taken.")
        yield proposing(parameters.choice("METHOD", tr("What was recorded"), method_help, methods))
        overrides_help = tr("A table of “code” with “shape_class”, or with “peak_period_s” to pick another peak.")
        yield optional(parameters.layer("OVERRIDES", tr("Your corrections to classes or peaks"), overrides_help))
        yield parameters.number(
            "MIN_PERIOD_S", tr("Shortest period (s)"), tr("By default 0.01 for earthquakes and 0.04 for noise.")
        )
        yield parameters.number(
            "MAX_PERIOD_S", tr("Longest period (s)"), tr("By default 10 for earthquakes and 5 for noise.")
        )
        yield from _tuning_parameters()
        yield parameters.layer_output("OUTPUT", tr("Sites"), tr("A point for each station."))
        yield optional(
            parameters.layer_output(
                "OUTPUT_CURVES", tr("H/V curves"), tr("The mean, and one sigma either side."), compat.SOURCE_TABLE
            )
        )
        geopsy_help = tr("Noise only. A Geopsy .hv file for each site.")
        yield optional(parameters.folder_output("OUTPUT_FOLDER", tr("Geopsy curves"), geopsy_help), False)
        yield context_parameter()
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        folder, method = record_inputs.read_record_folder(run), run.choice("METHOD")
        if method == AUTOMATIC:
            method = recorded_kind(folder, run.inform, part_of(run.progress, 0, 0))
        settings = _read_settings(run, method)
        if outputs.wanted("OUTPUT_FOLDER") and settings.method != "noise":
            raise InputError(
                tr("Geopsy curves are written only from noise. Set METHOD=noise, or leave OUTPUT_FOLDER out.")
            )
        overrides = read_source(run, "OVERRIDES", ["shape_class"]).table if run.given("OVERRIDES") else None
        survey = compute_hv_ratios(folder, settings, overrides, run.warn, run.progress, run.inform)
        curves = (list(row.values()) for row in curve_rows(survey))
        place = survey_name(survey)
        outputs.layer("OUTPUT_CURVES", titled(tr("H/V curves"), place), table_features(CURVE_COLUMNS, curves))
        outputs.layer(
            "OUTPUT",
            titled(tr("H/V sites"), place),
            point_features(SITE_COLUMNS, site_rows(survey)),
            site_style(survey),
        )
        if outputs.wanted("OUTPUT_FOLDER"):
            destination = outputs.folder("OUTPUT_FOLDER")
            for name, text in geopsy_files(survey):
                (destination / name).write_text(text, encoding="utf-8")
        keep_survey(outputs, survey)
        write_report(run, outputs, lambda: hv_page(survey, part_of(run.progress, 0.9, 1)), _UNUSED[method])


def bandwidth_parameter() -> Parameter:
    label, help_text = tr("Konno-Ohmachi bandwidth"), tr("A smaller one smooths more.")
    return parameters.number("BANDWIDTH", label, help_text, BANDWIDTH, LEAST_BANDWIDTH)


def _tuning_parameters() -> Iterator[Any]:
    yield from record_inputs.processing_parameters(HV_LEVELS)
    yield parameters.number(
        "MIN_RECORDS",
        tr("Fewest records"),
        tr("A station with fewer earthquakes is class V."),
        HvSettings.min_records,
        1,
        whole=True,
    )
    yield parameters.number(
        "WINDOW_S",
        tr("Window (s)"),
        tr("Noise only. It should hold ten cycles of the peak."),
        NoiseSettings.window_s,
        LEAST_WINDOW_S,
    )
    yield bandwidth_parameter()
    means = {"quadratic": tr("Quadratic mean"), "geometric": tr("Geometric mean")}
    yield parameters.choice(
        "HORIZONTALS", tr("Mean of the horizontals"), tr("Noise only. Geopsy's default is quadratic."), means
    )
    rejections = {
        "transients": tr("Those with a loud second"),
        "none": tr("Keep every window"),
        "peaks": tr("Also those that peak far from the rest"),
    }
    yield parameters.choice("REJECTION", tr("Windows to reject"), tr("Noise only."), rejections)
    rules = {
        "occupation": tr("Each stay of the instrument (occupation)"),
        "file": tr("Each file (file)"),
        "station": tr("Each station code and place (station)"),
    }
    site_help = tr(
        "Noise only. occupation: each file, or each stretch between pauses of over a minute; files that follow on are "
        "one. file: each file. station: all that share a station's code and place. STATIONS can name files in "
        "“code” or “file”."
    )
    yield optional(parameters.choice("SITE_BY", tr("What makes a site"), site_help, rules))


def _read_settings(run: Run, method: str) -> HvSettings:
    settings = HvSettings(method, run.optional_number("MIN_PERIOD_S"), run.optional_number("MAX_PERIOD_S"))
    if settings.method == "earthquake":
        return replace(settings, min_records=run.number("MIN_RECORDS"), processing=record_inputs.read_processing(run))
    noise = NoiseSettings(
        run.number("WINDOW_S"),
        run.number("BANDWIDTH"),
        horizontals=run.choice("HORIZONTALS"),
        rejection=run.choice("REJECTION"),
    )
    return replace(settings, noise=noise, site_by=run.choice("SITE_BY"))
