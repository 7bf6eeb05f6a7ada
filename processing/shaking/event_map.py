"""``sismo:eventmap``: intensity and motion of one earthquake, from a ShakeMap event folder or a table of stations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.errors import InputError, part_of, unused
from ...core.geometry import raster_contents
from ...core.language import tr
from ...core.motion.earthquake import Earthquake
from ...core.motion.earthquake_description import build_earthquake
from ...core.shaking.event_folders import read_event
from ...core.shaking.event_map import EventSettings, compute_event_map
from ...core.shaking.event_stations import DEFAULT_OUTLIER_SIGMAS
from ...core.shaking.measure_correlation import PGA
from ...core.shaking.station_reports import StationReports, reports_of_rows, reports_of_table
from ...reports.maps.place_names import titled
from ...reports.shaking.event_briefing import event_briefing
from ...reports.shaking.event_map import event_map_page
from ...reports.shaking.event_verdict import event_verdict
from ...reports.shaking.heading import earthquake_name
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.crs import wgs84
from ..framework.parameters import Parameter, needed, optional
from ..framework.run import Run
from ..inputs.grids import grid_parameters, read_grid_request
from ..inputs.land import land_within
from ..inputs.points import read_points
from ..inputs.rasters import optional_raster
from ..motion import model_inputs
from ..motion.earthquake_inputs import describes_earthquake, earthquake_parameters, read_description
from ..motion.tree_inputs import read_logic_tree
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from .choices import conversion_labels
from .event_layers import write_event_layers


class EventShaking(Algorithm):
    ID, GROUP = "eventmap", "shaking"
    MAIN = ("INPUT", "STATIONS", "EPICENTRE", "MAGNITUDE", "DEPTH_KM", "GMPE", "VS30_RASTER", "EXTENT", "TITLE")
    OPEN_CHOICES = model_inputs.OPEN_CHOICES

    def displayName(self) -> str:
        return tr("Event map")

    def shortHelpString(self) -> str:
        return tr(
            "Give the event.xml of a USGS ShakeMap folder, or else a table of stations with the epicentre and "
            "the magnitude. You get a map of intensity and of five measures of motion, its stations, and a "
            "report that says how far off it may be.\n\nThe map starts from a ground-motion model, and is "
            "corrected with instruments and felt reports. Without a model, one is chosen from the depth and "
            "the mechanism. A Vs30 raster adds the effect of the soil.\n\nThe measures are PGA, PGV and spectral "
            "acceleration at 0.3, 1 and 3 s, on the larger horizontal component."
        )

    def declare(self) -> Iterable[Any]:
        help_text = tr(
            "Choose the folder's event.xml, and the files beside it are read too. It may also be the folder, "
            "or one station list."
        )
        yield needed(parameters.file("INPUT", tr("ShakeMap event (or stations and epicentre)"), help_text))
        help_text = tr(
            "In place of INPUT's: points or a table with any of pga_gal, pgv_cms, sa_0p3_g, sa_1_g, sa_3_g and mmi, "
            "and perhaps vs30_ms. Motion is read as the larger horizontal."
        )
        yield optional(parameters.layer("STATIONS", tr("Stations (or those of the event)"), help_text))
        yield from map(_unless_in_the_event, earthquake_parameters())
        yield from model_inputs.model_parameters(tr("Automatic: a worldwide one for the kind of earthquake"))
        help_text = tr("A table of “gmpe” and “weight”, in place of one model.")
        yield optional(parameters.layer("LOGIC_TREE", tr("Logic tree"), help_text))
        help_text = tr("In m/s. Where it has no value, the stations' own Vs30 and VS30 serve.")
        yield optional(parameters.raster("VS30_RASTER", tr("Vs30 raster"), help_text))
        help_text = tr("Away from stations that state their own. By default their median, or else 760.")
        yield parameters.number("VS30", tr("Vs30 (m/s)"), help_text)
        help_text = tr("Between PGV and intensity. Felt reports are read in its scale.")
        yield parameters.choice("CONVERSION", tr("Conversion to intensity"), help_text, conversion_labels())
        help_text = tr(
            "A reading this far from both the model and its neighbours does not pull the map. 0 keeps them all."
        )
        yield parameters.number("OUTLIER_SIGMAS", tr("Limit for outliers (sigmas)"), help_text, DEFAULT_OUTLIER_SIGMAS)
        yield from grid_parameters(tr("the rupture and the distance over which it is strongly felt"))
        yield parameters.text("TITLE", tr("Title"), tr("Of the map and the report. By default the earthquake's name."))
        yield parameters.table_crs()
        yield from _outputs()

    def execute(self, run: Run, outputs: Outputs) -> None:
        result = compute_event_map(
            *_read_event(run), read_grid_request(run, wgs84()), _settings(run), run.warn, part_of(run.progress, 0, 0.1)
        )
        rasters = write_event_layers(outputs, result, part_of(run.progress, 0.1, 0.85))
        for note in (*result.notes, tr("Grid: {grid}").format(grid=result.maps.map_grid.describe())):
            run.inform(note)
        scores = result.stations.scores(PGA)
        outputs.number("LOO_RMSE_LN", scores.loo_rmse if scores else None)
        outputs.number("EVENT_TERM_LN", float(result.event_terms[PGA, 0]))
        title = run.text("TITLE") or titled(tr("Event map"), earthquake_name(result.earthquake))
        outputs.subject(title)
        run.inform(event_verdict(result, rasters).reason)
        picture = cache(lambda: event_briefing(result, rasters, title))
        if outputs.wanted("OUTPUT_MAP"):
            outputs.file("OUTPUT_MAP").write_bytes(picture())
        run.progress(0.9)
        write_report(run, outputs, lambda: event_map_page(result, rasters, title, picture(), run.progress))


def _unless_in_the_event(parameter: Parameter) -> Parameter:
    """The earthquake's parameters as they are here, where an event may state them."""
    labels = {"EPICENTRE": tr("Epicentre (or that of the event)"), "MAGNITUDE": tr("Magnitude (or that of the event)")}
    if parameter.name() in labels:
        parameter.setDescription(labels[parameter.name()])
        return needed(parameter)
    if parameter.name() == "MECHANISM":  # the dialog passes a default as if chosen, and it would override the event's
        parameter.setDefaultValue(None)
        parameter.setHelp(tr("By default the event's, or else unknown."))
        return optional(parameter)
    return parameter


def _read_event(run: Run) -> tuple[Earthquake, StationReports]:
    earthquake, reports = None, reports_of_rows([], "")
    if run.given("INPUT"):
        event = read_event(run.path("INPUT"), None, run.warn, read_description(run))
        run.input_files.update(path.resolve() for path in event.files)
        earthquake, reports = event.earthquake, event.reports
    elif describes_earthquake(run):
        earthquake = build_earthquake(read_description(run), run.warn)
    if earthquake is None:
        raise InputError(
            tr("No earthquake is described. Give an event as INPUT, a RUPTURE_FILE, or EPICENTRE and MAGNITUDE.")
        )
    if run.given("STATIONS"):
        if len(reports):
            run.warn(tr("STATIONS is used in place of the stations and felt reports of INPUT."))
        reports = reports_of_table(read_points(run, "STATIONS")[0], run.warn, run.inform)
    return earthquake, reports


def _settings(run: Run) -> EventSettings:
    if run.given("GMPE_OPTIONS") and not model_inputs.model_text(run):
        run.warn(unused("GMPE_OPTIONS", "GMPE"))
    return EventSettings(
        model=model_inputs.model_text(run),
        logic_tree=read_logic_tree(run, ("gmpe", "weight")),
        vs30_raster=optional_raster(run, "VS30_RASTER", raster_contents.VS30),
        vs30_ms=run.optional_number("VS30"),
        conversion=run.choice("CONVERSION"),
        outlier_sigmas=run.number("OUTLIER_SIGMAS"),
        land=land_within,
    )


def _outputs() -> Iterator[Any]:
    help_text = tr("The bands mmi, pga_gal, pgv_cms, sa_0p3_g, sa_1_g and sa_3_g.")
    yield parameters.raster_output("OUTPUT", tr("Shaking"), help_text)
    help_text = tr("Each band's sigma: in intensity units for the first, and of ln for the rest.")
    yield optional(parameters.raster_output("OUTPUT_SIGMA", tr("Uncertainty"), help_text), False)
    help_text = tr("Lines of every measure. Those of intensity are shown.")
    yield optional(parameters.layer_output("OUTPUT_CONTOURS", tr("Contours"), help_text, compat.SOURCE_LINE), False)
    help_text = tr("Instruments and felt reports, with residuals and outlier flags.")
    yield optional(parameters.layer_output("OUTPUT_STATIONS", tr("Stations"), help_text))
    help_text = tr("A picture with legend, scale and uncertainty.")
    yield optional(parameters.file_output("OUTPUT_MAP", tr("Briefing map"), help_text, "PNG (*.png)"), False)
    help_text = tr("The six measures in ShakeMap's layout, on a grid of longitude and latitude.")
    yield optional(parameters.file_output("OUTPUT_GRID_XML", "grid.xml", help_text, "XML (*.xml)"), False)
    yield parameters.report()
    yield QgsProcessingOutputNumber("LOO_RMSE_LN", tr("Leave-one-out RMS ln error of PGA"))
    yield QgsProcessingOutputNumber("EVENT_TERM_LN", tr("Event term of PGA"))
