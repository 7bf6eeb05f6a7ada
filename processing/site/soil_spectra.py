"""``sismo:soilspectra``: a rock spectrum to the spectrum at each site's surface."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.language import tr
from ...core.motion.design_marks import FLAT_START
from ...core.site.amplification import REFERENCE_HV
from ...core.site.record_kinds import AUTOMATIC
from ...core.site.sites import PEAK_NAMES
from ...core.site.soil_spectra import SOIL_MODELS, SoilSettings, SurfaceSpectra, compute_soil_spectra
from ...reports.maps.place_names import Position
from ...reports.site.soil_spectra import model_labels, soil_spectra_page, soil_title
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..inputs.layers import Source, read_source
from ..inputs.points import points_of
from ..motion.spectrum_tables import SPECTRUM_COLUMNS, choice_parameters, read_choice
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .automatic import proposing

_COLUMNS = (
    SPECTRUM_COLUMNS
    | dict.fromkeys(("amplification", "reference_sa_g", "transfer", "sigma_ln", "return_period_yr"), float)
    | {"code": str, "flag": str, FLAT_START: int}
)


class SoilSpectra(Algorithm):
    ID, GROUP = "soilspectra", "site"
    MAIN = ("INPUT", "REFERENCE", "REFERENCE_ID", "RETURN_PERIOD", "MODEL")

    def displayName(self) -> str:
        return tr("Soil spectra")

    def shortHelpString(self) -> str:
        return tr(
            "Give the sites from “H/V ratio” and a spectrum on rock. You get the spectrum at each site's surface,"
            " and its amplification.\n\nThe amplification comes from the period and height of the H/V peak "
            "(González Iturriaga 2017) or from one soil layer. The soil is linear, so strong shaking is "
            "overstated on soft ground. Class I sites pass unchanged. Classes III to V, and sites for which a "
            "model fails, get a flag and no values. The thesis ranks its noise model best, but on the seven pairs"
            " of stations that it was tuned on."
        )

    def declare(self) -> Iterable[Any]:
        sites_help = tr(
            "With “code”, “peak_period_s” and “peak_amplitude”; or, for the layer model, “thickness_m” and “vs_ms”."
        )
        yield parameters.layer("INPUT", tr("Sites with an H/V peak or a soil layer"), sites_help)
        yield parameters.layer(
            "REFERENCE",
            tr("Rock spectrum"),
            tr("A spectrum table: one for all sites, or one for each with its code as id."),
        )
        yield from choice_parameters("REFERENCE")
        model_help = tr(
            "Automatic takes gmpe for a scenario or a hazard spectrum, and for a recorded one hvrsr or noise, as "
            "the peaks were measured. noise_vs30 needs a “vs30” field too."
        )
        yield proposing(
            parameters.choice(
                "MODEL", tr("Amplification model"), model_help, model_labels(SOIL_MODELS) | {AUTOMATIC: tr("Automatic")}
            )
        )
        yield reference_hv_parameter()
        yield parameters.number(
            "SIGMA_LN",
            tr("Sigma of the amplification (ln)"),
            tr("An assumption: the thesis gives none."),
            SoilSettings.sigma_ln,
        )
        yield parameters.number(
            "DURATION_S",
            tr("Duration (s)"),
            tr("Of the strong motion, for the layer model."),
            SoilSettings.duration_s,
            1,
        )
        yield parameters.layer_output(
            "OUTPUT", tr("Soil spectra"), tr("A spectrum table, with “amplification” and “flag”."), compat.SOURCE_TABLE
        )
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        settings = SoilSettings(
            run.choice("MODEL") if run.given("MODEL") else None,
            run.number("REFERENCE_HV"),
            run.number("SIGMA_LN"),
            run.number("DURATION_S"),
        )
        sites = read_source(run, "INPUT", PEAK_NAMES)
        result = compute_soil_spectra(sites.table, read_choice(run, "REFERENCE"), settings, run.warn)
        positions = _positions(run, sites)
        outputs.layer("OUTPUT", soil_title(result, positions), table_features(_COLUMNS, _rows(result)))
        write_report(run, outputs, lambda: soil_spectra_page(result, positions))


def reference_hv_parameter() -> Any:
    help_text = tr("The rock station's “mean_hv”. The gmpe model always takes 1.4.")
    return parameters.number("REFERENCE_HV", tr("H/V of the reference"), help_text, REFERENCE_HV, 0.3)


def _positions(run: Run, sites: Source) -> dict[str, Position]:
    """They only name places in the report, so polygons or a table without them are no fault."""
    try:
        points, _ = points_of(run, sites)
    except InputError:
        return {}
    located = zip(sites.table.labels(), zip(points.longitude, points.latitude))
    return {code: position for code, position in located if np.isfinite(position).all()}


def _rows(result: SurfaceSpectra) -> Iterator[tuple[object, ...]]:
    flat_start = int(result.flat_start)
    for each in result.spectra:
        response = each.response
        values = response.periods_s, each.sa_g, response.amplification, each.rock_g, response.transfer
        for row in np.transpose(np.broadcast_arrays(*values)).tolist():
            yield each.code, *row, each.sigma_ln, each.return_period_yr, each.code, response.flag or None, flat_start
