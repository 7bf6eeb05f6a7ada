"""``sismo:spectralratio``: soil stations over a rock station, and soil spectra from rock records."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ...core.language import tr
from ...core.site.spectral_ratios import SpectralRatios, compute_spectral_ratios
from ...reports.maps.place_names import titled
from ...reports.site.spectral_ratios import ratios_name, spectral_ratio_page
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional, required
from ..framework.run import Run
from ..motion.spectrum_tables import SPECTRUM_COLUMNS
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from ..records import record_inputs
from .hv_ratio import bandwidth_parameter
from .station_cards import RATIO_COLUMNS, keep_ratios, ratio_rows

_ESTIMATE_COLUMNS = SPECTRUM_COLUMNS | {"recorded_sa_g": float, "code": str, "event": str, "in_sample": int}


class SpectralRatio(Algorithm):
    ID, GROUP = "spectralratio", "site"
    MAIN = ("INPUT", "REFERENCE")

    def displayName(self) -> str:
        return tr("Spectral ratio")

    def shortHelpString(self) -> str:
        return tr(
            "Give a folder of earthquakes recorded both on soil and at one station on rock. You get how much each"
            " soil station amplifies each frequency, and its estimated response spectrum for every rock "
            "record.\n\nThe ratio is of smoothed Fourier spectra, and the estimates use random vibration theory "
            "(Alcántara 2013). An earthquake's own ratio is kept out of its estimate where there are others. The "
            "rock station must be much nearer to the soil stations than the earthquakes are."
        )

    def declare(self) -> Iterable[Any]:
        yield from record_inputs.folder_parameters()
        yield required(
            parameters.text(
                "REFERENCE", tr("Code of the rock station"), tr("Its code. For a borehole sensor, add _borehole.")
            )
        )
        yield parameters.text(
            "PERIODS", tr("Periods (s)"), tr("A list. By default 0, and 100 periods from 0.01 to 10 s.")
        )
        yield bandwidth_parameter()
        table = compat.SOURCE_TABLE
        yield parameters.layer_output(
            "OUTPUT", tr("Spectral ratios"), tr("The geometric mean, horizontal and vertical."), table
        )
        yield optional(
            parameters.layer_output("OUTPUT_SPECTRA", tr("Estimated soil spectra"), tr("A spectrum table."), table)
        )
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        result = compute_spectral_ratios(
            record_inputs.read_record_folder(run),
            run.text("REFERENCE"),
            run.numbers("PERIODS"),
            run.number("BANDWIDTH"),
            run.warn,
            run.progress,
        )
        place = ratios_name(result)
        outputs.layer(
            "OUTPUT", titled(tr("Spectral ratios"), place), table_features(RATIO_COLUMNS, _ratio_rows(result))
        )
        estimates = table_features(_ESTIMATE_COLUMNS, _estimate_rows(result))
        outputs.layer("OUTPUT_SPECTRA", titled(tr("Estimated soil spectra"), place), estimates)
        keep_ratios(outputs, result)
        write_report(run, outputs, lambda: spectral_ratio_page(result))


def _ratio_rows(result: SpectralRatios) -> Iterator[tuple[object, ...]]:
    for station in result.stations:
        yield from ratio_rows(station)


def _estimate_rows(result: SpectralRatios) -> Iterator[tuple[object, ...]]:
    for station in result.stations:
        for each in station.estimates:
            for values in zip(result.periods_s, each.estimated_g, each.recorded_g):
                yield f"{station.code}_{each.event}", *values, station.code, each.event, each.in_sample
