"""``sismo:amplificationmap``: amplification by period, the site period, and class polygons."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...core.errors import part_of
from ...core.geometry import raster_contents
from ...core.geometry.map_grids import GridRequest
from ...core.geometry.tiles import Overviews, TiledMaps
from ...core.language import tr
from ...core.shaking.methods import METHODS, Method
from ...core.shaking.station_tables import CONTROL_SIGMA_LN
from ...core.site.amplification_map import (
    CLASS,
    FACTOR,
    MAP_MODELS,
    PERIOD,
    SIGMA,
    AmplificationSettings,
    compute_amplification_map,
)
from ...core.site.peak_fields import PeakSources
from ...core.site.sites import PEAK_NAMES
from ...reports.maps.place_names import map_name, titled
from ...reports.site.amplification_map import amplification_page
from ...reports.site.soil_spectra import model_labels
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import wgs84
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.grids import grid_parameters, read_grid_request
from ..inputs.points import read_points
from ..inputs.rasters import optional_raster
from ..outputs.raster_styles import band_style
from ..outputs.rasters import write_maps
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .class_areas import write_class_areas
from .soil_spectra import reference_hv_parameter


class AmplificationMap(Algorithm):
    ID, GROUP = "amplificationmap", "site"
    MAIN = ("INPUT", "PERIODS", "MODEL", "EXTENT", "CELL_SIZE_M", "MASK")

    def displayName(self) -> str:
        return tr("Amplification map")

    def shortHelpString(self) -> str:
        return tr(
            "Give the sites from “H/V ratio”. You get a microzonation: maps of the ground's period, of its "
            "classes, and of how much it amplifies each period. The hazard algorithms and “Scenario” take the "
            "amplification, for the periods that it has bands for.\n\nThe period and the height of the H/V peak "
            "are interpolated between the sites, or the period comes from a raster (González Iturriaga 2017). "
            "Cells whose peak is below 2 are reference ground, with a factor of 1. Cells where the model fails "
            "get no value."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.needed(
            parameters.layer(
                "INPUT",
                tr("H/V sites (or a period raster, under Advanced)"),
                tr("With “peak_period_s” and “peak_amplitude”, as from “H/V ratio”."),
            )
        )
        yield parameters.text(
            "PERIODS",
            tr("Periods (s)"),
            tr("A list, with 0 for PGA. By default {default}.").format(default=tr("a spectrum up to 4 s")),
        )
        yield optional(
            parameters.layer(
                "CONTROL_POINTS",
                tr("Control points"),
                tr("Each has its own peak, or copies the site in “donor_station”."),
            )
        )
        yield optional(
            parameters.raster(
                "PERIOD_RASTER", tr("Site-period raster"), tr("In seconds. It replaces the sites' periods.")
            )
        )
        yield parameters.number(
            "PEAK_AMPLITUDE", tr("Height of the peak"), tr("For a site-period raster with no sites.")
        )
        yield parameters.number(
            "ROCK_PERIOD_S", tr("Period of firm ground (s)"), tr("Cells up to this period are reference ground.")
        )
        yield parameters.choice(
            "MODEL",
            tr("Amplification model"),
            tr("By where the motion on rock will come from, and how the peaks were measured."),
            model_labels(MAP_MODELS),
        )
        yield reference_hv_parameter()
        yield parameters.choice(
            "METHOD",
            tr("Method"),
            tr("As in “Shaking map”."),
            dict(zip(METHODS, (tr("Kriging"), tr("Inverse distance (IDW)"), tr("Universal kriging (needs PyKrige)")))),
        )
        yield parameters.number("POWER", tr("Power"), tr("The power of distance in the idw method."), Method.power)
        yield parameters.number(
            "CONTROL_SIGMA_LN", tr("Sigma of control points (ln)"), tr("As in “Shaking map”."), CONTROL_SIGMA_LN
        )
        yield from grid_parameters(tr("that of the sites, or of the raster"))
        yield parameters.table_crs()
        yield parameters.raster_output("OUTPUT", tr("Amplification"), tr("A band for each period."))
        yield optional(
            parameters.raster_output(
                "OUTPUT_SIGMA", tr("Uncertainty"), tr("What interpolating the peak adds to ln amplification.")
            ),
            False,
        )
        yield optional(parameters.raster_output("OUTPUT_PERIOD", tr("Site period"), tr("In seconds.")))
        yield optional(
            parameters.layer_output(
                "OUTPUT_CLASSES",
                tr("Site classes"),
                tr("Reference ground and the four period classes."),
                compat.SOURCE_POLYGON,
            )
        )
        yield parameters.report()

    def execute(self, run: Run, outputs: Outputs) -> None:
        sources, grid = _read_sources(run)
        settings = AmplificationSettings(
            run.numbers("PERIODS"),
            run.choice("MODEL"),
            run.number("REFERENCE_HV"),
            run.optional_number("ROCK_PERIOD_S"),
            with_sigma=outputs.wanted("OUTPUT_SIGMA"),
        )
        result = compute_amplification_map(sources, grid, settings, run.warn, run.progress)
        rasters = _write_maps(run, outputs, result.maps)
        _style_rasters(outputs, rasters)
        write_report(run, outputs, lambda: amplification_page(result, rasters))


def _read_sources(run: Run) -> tuple[PeakSources, GridRequest]:
    raster, sites, controls = optional_raster(run, "PERIOD_RASTER", raster_contents.SITE_PERIOD), None, None
    crs = raster.projection.crs if raster else wgs84()
    if run.given("INPUT"):
        sites, crs = read_points(run, "INPUT", PEAK_NAMES)
    if run.given("CONTROL_POINTS"):
        controls, _ = read_points(run, "CONTROL_POINTS", ["donor_station", *PEAK_NAMES])
    sources = PeakSources(
        sites,
        controls,
        raster,
        run.optional_number("PEAK_AMPLITUDE"),
        Method(run.choice("METHOD"), run.number("POWER")),
        run.number("CONTROL_SIGMA_LN"),
    )
    return sources, read_grid_request(run, crs)


def _write_maps(run: Run, outputs: Outputs, maps: TiledMaps) -> Overviews:
    names = {FACTOR: "OUTPUT", SIGMA: "OUTPUT_SIGMA", PERIOD: "OUTPUT_PERIOD"}
    traced = {CLASS: outputs.scratch("cell_classes.tif")} if outputs.wanted("OUTPUT_CLASSES") else {}
    rasters = write_maps(outputs, maps, names | traced, part_of(run.progress, 0, 0.8))
    if traced:
        write_class_areas(outputs, traced[CLASS], maps.map_grid, part_of(run.progress, 0.8, 0.9))
    return rasters


def _style_rasters(outputs: Outputs, rasters: Overviews) -> None:
    place = map_name(rasters[PERIOD].map_grid.grid)
    for key, name, subject in (
        (SIGMA, "OUTPUT_SIGMA", tr("Uncertainty (sigma, ln)")),
        (FACTOR, "OUTPUT", tr("Amplification")),
        (PERIOD, "OUTPUT_PERIOD", tr("Site period")),
    ):
        if key in rasters:
            outputs.style_raster(name, titled(subject, place), band_style(rasters[key]))
