"""``sismo:intensitymap``: a raster of motion as macroseismic intensity."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.files.units import UNITS
from ...core.language import tr
from ...core.motion.intensity import CONVERSIONS
from ...core.shaking.intensity_bands import MEASURES, BandChoice
from ...core.shaking.intensity_map import INTENSITY, SIGMA, compute_intensity_map
from ...reports.maps.place_names import map_name, titled
from ...reports.shaking.heading import shaken_place
from ...reports.shaking.intensity_map import describe_sigma, describe_sources, intensity_page
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.context import context_parameter
from ..inputs.rasters import optional_raster
from ..inputs.shaking_maps import read_shaking_map
from ..motion.earthquake_inputs import describes_earthquake, earthquake_parameters, read_earthquake
from ..outputs.raster_styles import band_style
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from ..records.record_inputs import unit_labels
from .choices import conversion_labels, measure_labels


class IntensityMap(Algorithm):
    ID, GROUP = "intensitymap", "shaking"
    MAIN = ("INPUT", "CONVERSION", "MEASURE", "UNIT", "SIGMA_RASTER")

    def displayName(self) -> str:
        return tr("Intensity map")

    def shortHelpString(self) -> str:
        return tr(
            "Give a raster of PGA, PGV or spectral acceleration at 0.3, 1 or 3 s. You get a map of intensity, "
            "which says how the shaking is felt, on the same grid and in ShakeMap's colours. A hazard map "
            "keeps a band for each return period.\n\nSismo's rasters say what they hold. For any other, choose "
            "its measure and unit. If you give the earthquake under the advanced parameters, the conversion of "
            "Worden et al. also allows for its magnitude and distance, as ShakeMap does."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.raster(
            "INPUT", tr("Map of motion"), tr("A shaking, scenario, event or hazard map, or any other.")
        )
        help_text = tr("MMI is the Modified Mercalli scale, and MCS is Italy's.")
        yield parameters.choice("CONVERSION", tr("Conversion to intensity"), help_text, conversion_labels())
        help_text = tr("By default the first that the raster names of pgv, pga, sa_1, sa_0p3 and sa_3.")
        yield parameters.optional_choice("MEASURE", tr("Measure"), help_text, measure_labels(MEASURES))
        yield parameters.optional_choice("UNIT", tr("Unit"), tr("Of a raster that states none."), unit_labels(UNITS))
        help_text = tr("The one band to convert, counted from 1.")
        yield parameters.number("BAND", tr("Band"), help_text, minimum=1, whole=True)
        help_text = tr("The sigma of ln, as written with the motion.")
        yield optional(parameters.raster("SIGMA_RASTER", tr("Uncertainty of the motion"), help_text))
        yield from earthquake_parameters()
        yield context_parameter()
        yield parameters.table_crs()
        yield parameters.raster_output("OUTPUT", tr("Intensity"), tr("From 1 to 10, with decimals."))
        help_text = tr("In units of intensity: that of the conversion, with that of SIGMA_RASTER.")
        yield optional(parameters.raster_output("OUTPUT_SIGMA", tr("Uncertainty"), help_text), False)
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        conversion, number = CONVERSIONS[run.choice("CONVERSION")], run.optional_number("BAND")
        result = compute_intensity_map(
            read_shaking_map(run, "INPUT"),
            conversion,
            BandChoice(run.choice("MEASURE"), run.choice("UNIT"), None if number is None else round(number)),
            optional_raster(run, "SIGMA_RASTER", None),
            read_earthquake(run) if describes_earthquake(run) else None,
            run.warn,
        )
        run.inform(describe_sources(result))
        if outputs.wanted("OUTPUT_SIGMA"):
            run.inform(describe_sigma(result))
            if conversion.sigma_caution():
                run.warn(conversion.sigma_caution())
        names = {INTENSITY: "OUTPUT", SIGMA: "OUTPUT_SIGMA"}
        rasters = write_maps(outputs, result.maps, names, part_of(run.progress, 0, 0.9))
        place = map_name(result.maps.map_grid.grid) if result.is_hazard else shaken_place(rasters[INTENSITY])
        name, title = tr("Intensity ({scale})").format(scale=conversion.scale), titled(tr("Intensity map"), place)
        outputs.subject(title)
        doubt = tr("Uncertainty of intensity") if result.has_motion_sigma else tr("Uncertainty of the conversion")
        outputs.style_raster("OUTPUT_SIGMA", titled(doubt, place), band_style(rasters[SIGMA]))
        outputs.style_raster("OUTPUT", titled(name, place), band_style(rasters[INTENSITY]))
        write_report(run, outputs, lambda: intensity_page(result, rasters, title))
