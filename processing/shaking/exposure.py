"""``sismo:exposure``: people and facilities in each class of a map of shaking."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import part_of
from ...core.language import tr
from ...core.shaking.exposure.job import ExposureInputs, compute_exposure
from ...core.shaking.exposure.population import COUNTS, PER_KM2
from ...core.shaking.exposure.scale import MEASURES, OUTSIDE
from ...core.shaking.exposure.tally import NO_AREA
from ...reports.maps.place_names import titled
from ...reports.shaking.exposure import exposure_page
from ...reports.shaking.heading import shaken_place
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import optional
from ..framework.run import Run
from ..inputs.areas import areas_of
from ..inputs.context import context_parameter
from ..inputs.land import land_within
from ..inputs.layers import read_source
from ..inputs.points import read_points
from ..inputs.rasters import optional_raster
from ..inputs.shaking_maps import read_shaking_map
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .choices import measure_labels
from .exposure_layers import write_layers


class ShakingExposure(Algorithm):
    ID, GROUP = "exposure", "shaking"
    MAIN = ("INPUT", "POPULATION", "AREAS", "POPULATION_FIELD", "FACILITIES", "BAND", "SIGMA", "TITLE")

    def displayName(self) -> str:
        return tr("Exposure")

    def shortHelpString(self) -> str:
        return tr(
            "Give a shaking, event, scenario or hazard map, and at least one of a population raster, areas "
            "with a population field, and facilities such as hospitals. You get the people in each class of "
            "shaking, in total and by area, and the facilities ranked by their shaking.\n\nWithout a population "
            "raster, each area's people are spread evenly over its ground. A class that reaches the map's edge "
            "is a lower bound. It estimates no deaths or losses."
        )

    def declare(self) -> Iterable[Any]:
        yield from _inputs()
        yield parameters.text("TITLE", tr("Title"), tr("The heading of the report."))
        yield context_parameter()
        yield from _settings()
        yield parameters.table_crs()
        yield from _outputs()

    def execute(self, run: Run, outputs: Outputs) -> None:
        source = read_source(run, "AREAS") if run.given("AREAS") else None
        inputs = ExposureInputs(
            shaking=read_shaking_map(run, "INPUT", band_number=int(run.number("BAND"))),
            population=optional_raster(run, "POPULATION", None),
            areas=None if source is None else areas_of(run, source),
            population_field=run.text("POPULATION_FIELD"),
            facilities=read_points(run, "FACILITIES")[0] if run.given("FACILITIES") else None,
            sigma=optional_raster(run, "SIGMA", None),
            band_number=int(run.number("BAND")),
            measure=run.choice("MEASURE"),
            class_limits=run.numbers("CLASS_LIMITS"),
            population_unit=run.choice("POPULATION_UNIT"),
            land=land_within,
        )
        exposure = compute_exposure(inputs, run.warn, part_of(run.progress, 0, 0.9))
        for note in exposure.notes:
            run.inform(note)
        place = shaken_place(exposure.shaking.overview)
        title = run.text("TITLE") or titled(tr("Exposure to shaking"), place)
        outputs.subject(title)
        write_layers(outputs, exposure, source, place)
        people = exposure.people
        outputs.number("PEOPLE_ON_MAP", people.by_class[1:].sum() if people else None)
        outputs.number("PEOPLE_OUTSIDE_MAP", people.by_class[OUTSIDE] if people else None)
        outputs.number("PEOPLE_IN_NO_AREA", people.by_area[NO_AREA].sum() if people and source else None)
        write_report(run, outputs, lambda: exposure_page(exposure, title))


def _inputs() -> Iterator[Any]:
    yield parameters.raster(
        "INPUT",
        tr("Map of shaking"),
        tr("A raster of intensity, whose classes are whole intensities, or of motion, which has seven named classes."),
    )
    yield parameters.number(
        "BAND", tr("Band of the map"), tr("Of a raster with several measures or return periods."), 1, 1, whole=True
    )
    yield parameters.needed(
        parameters.raster(
            "POPULATION", tr("Population raster (or areas, or facilities)"), tr("The people in each cell, in any CRS.")
        )
    )
    yield optional(
        parameters.layer(
            "AREAS",
            tr("Areas, such as districts"),
            tr("Polygons such as municipalities, to count by."),
            compat.SOURCE_POLYGON,
        )
    )
    help_text = tr(
        "Each area's number of people. Without a population raster, a field such as “population” is looked for. With "
        "one, the field gives each area's total and the raster says where they live."
    )
    yield optional(parameters.field("POPULATION_FIELD", tr("Population field"), help_text, "AREAS"))
    help_text = tr("Points, or a table with latitude and longitude, such as hospitals or schools.")
    yield optional(parameters.layer("FACILITIES", tr("Facilities, such as hospitals"), help_text))
    help_text = tr("The sigma raster that came with the map. It gives each facility its 90 % band.")
    yield optional(parameters.raster("SIGMA", tr("Uncertainty of the map"), help_text))


def _settings() -> Iterator[Any]:
    help_text = tr("What the map holds, if its band does not say.")
    yield parameters.optional_choice("MEASURE", tr("Measure"), help_text, measure_labels(MEASURES))
    help_text = tr("Six rising limits in the map's unit, for a map of motion. By default those of “Shaking map”.")
    yield parameters.text("CLASS_LIMITS", tr("Class limits"), help_text)
    help_text = tr("By default people per cell. A density is multiplied by each cell's area.")
    units = {COUNTS: tr("People per cell"), PER_KM2: tr("People per km²")}
    yield parameters.optional_choice("POPULATION_UNIT", tr("Unit of the population"), help_text, units)


def _outputs() -> Iterator[Any]:
    help_text = tr("A row for each class. Class 0 holds the people outside the map.")
    yield parameters.layer_output("OUTPUT", tr("People in each class"), help_text, compat.SOURCE_TABLE)
    help_text = tr("The areas with their people in each class. A row without a shape holds those in no area.")
    yield optional(parameters.layer_output("OUTPUT_AREAS", tr("People by area"), help_text, compat.SOURCE_POLYGON))
    help_text = tr("The facilities with their own fields, the most shaken first.")
    yield optional(parameters.layer_output("OUTPUT_FACILITIES", tr("Ranked facilities"), help_text))
    yield parameters.report()
    yield QgsProcessingOutputNumber("PEOPLE_ON_MAP", tr("People on the map"))
    yield QgsProcessingOutputNumber("PEOPLE_OUTSIDE_MAP", tr("People outside the map"))
    yield QgsProcessingOutputNumber("PEOPLE_IN_NO_AREA", tr("People in no area"))
