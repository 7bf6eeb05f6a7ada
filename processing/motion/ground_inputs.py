"""The parameters that give sites and their ground."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.geometry import raster_contents
from ...core.language import tr
from ...core.motion.ground import AMPLIFICATION_SIGMA_LN, DEFAULT_VS30_MS, Ground
from ...core.motion.sea_vs30 import SeaVs30
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.land import land_within
from ..inputs.rasters import optional_raster


def sites_parameter() -> Parameter:
    return parameters.layer(
        "SITES", tr("Sites"), tr("Points, or a table with latitude and longitude. Their “code” names the results.")
    )


def ground_parameters(with_field: bool) -> Iterator[Parameter]:
    yield parameters.number(
        "VS30",
        tr("Ground's Vs30 (m/s)"),
        tr(
            "How stiff the top 30 m are: 760 is rock, 360 stiff soil and 180 soft soil. Used everywhere, "
            "unless a field or a raster gives it."
        ),
        DEFAULT_VS30_MS,
    )
    if with_field:
        yield optional(parameters.field("VS30_FIELD", tr("Vs30 field"), tr("A field of the sites, in m/s."), "SITES"))
    yield optional(
        parameters.raster(
            "VS30_RASTER",
            tr("Vs30 raster"),
            tr("In m/s, as from “Vs30 from slope”. Cells where it has no value get none."),
        )
    )


def amplification_parameters() -> Iterator[Parameter]:
    help_text = tr(
        "From “Amplification map”, with a band for each period. The model then gives rock motion, and this the surface."
    )
    yield optional(parameters.raster("AMPLIFICATION", tr("Amplification raster"), help_text))
    yield parameters.number(
        "AMPLIFICATION_SIGMA_LN",
        tr("Sigma of the amplification (ln)"),
        tr("The scatter of the amplification. The default is an assumption, as its method gives none."),
        AMPLIFICATION_SIGMA_LN,
    )
    yield optional(
        parameters.raster(
            "AMPLIFICATION_SIGMA_RASTER",
            tr("Uncertainty raster of the amplification"),
            tr("From the same run of “Amplification map”. It adds to AMPLIFICATION_SIGMA_LN."),
        )
    )


def read_ground(run: Run) -> Ground:
    amplifies = run.given("AMPLIFICATION")
    return Ground(
        uniform_ms=run.number("VS30"),
        vs30_raster=optional_raster(run, "VS30_RASTER", raster_contents.VS30),
        vs30_field=run.text("VS30_FIELD"),
        factors=optional_raster(run, "AMPLIFICATION", raster_contents.AMPLIFICATION),
        factor_sigmas=optional_raster(run, "AMPLIFICATION_SIGMA_RASTER", raster_contents.SIGMA),
        sigma_ln=run.number("AMPLIFICATION_SIGMA_LN") if amplifies else AMPLIFICATION_SIGMA_LN,
        sea=SeaVs30(land_within, run.inform),
    )
