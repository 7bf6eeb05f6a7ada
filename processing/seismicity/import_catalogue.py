"""``sismo:importcatalogue``: an agency's file to a layer of events."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.files.columns import LATITUDE, X, Y
from ...core.geometry.positions import NOT_STATION, coordinate_pair
from ...core.language import tr
from ...core.seismicity.catalogue_columns import EXPECTED, MAPPABLE, Layout
from ...core.seismicity.catalogue_files import read_special_format
from ...core.seismicity.catalogue_headings import coordinate_column
from ...core.seismicity.catalogue_import import ImportSettings, import_catalogue
from ...core.seismicity.conversion import parse_relations
from ...core.seismicity.magnitude_steps import STEP_FIELD
from ...core.seismicity.samples import CatalogueTable
from ...reports.seismicity.catalogue_import import catalogue_page
from ...reports.seismicity.names import catalogue_title
from ..framework import compat, parameters
from ..framework.algorithm import Algorithm
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..inputs.context import context_parameter
from ..inputs.layers import markup_file, read_file
from ..inputs.points import points_of
from ..outputs.features import table_features
from ..outputs.report import write_report
from ..outputs.staging import Outputs
from . import catalogues


class ImportCatalogue(Algorithm):
    ID, GROUP = "importcatalogue", "seismicity"
    MAIN = ("INPUT", "CONVERSION", "RELATIONS")

    def displayName(self) -> str:
        return tr("Import catalogue")

    def shortHelpString(self) -> str:
        return tr(
            "Give an earthquake catalogue as downloaded from IGN, SSN, USGS ComCat or ISC-GEM, FDSN text, "
            "QuakeML, or any table whose columns you name. You get a layer of epicentres, with times in UTC, "
            "ready for “Decluster”.\n\nDuplicates and events that are not earthquakes stay, marked in “flag”; "
            "the other algorithms leave them out. Hazard models expect moment magnitude (Mw), so convert "
            "other scales here. The original magnitude is kept."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.file(
            "INPUT", tr("Catalogue file"), tr("Delimited text, a spreadsheet, QuakeML, ISF, NDK or ZMAP.")
        )
        yield parameters.choice(
            "CONVERSION",
            tr("Conversion to Mw"),
            tr("Hazard models expect moment magnitude, Mw. Scordilis's relations are global."),
            {"none": tr("Keep the magnitudes as they are"), "scordilis2006": tr("Convert mb and Ms (Scordilis 2006)")},
        )
        relations_help = tr(
            "Such as ml = 0.9 M + 0.4; md = M. They go before the published ones. “other” covers the rest."
        )
        yield parameters.text("RELATIONS", tr("Your own relations to Mw"), relations_help)
        yield from _layout_parameters()
        yield parameters.sheet()
        yield parameters.table_crs()
        yield parameters.layer_output("OUTPUT", tr("Catalogue"), tr("A point for each event."))
        rejected_help = tr("Each row that could not be read, with the cause.")
        yield optional(
            parameters.layer_output("OUTPUT_REJECTED", tr("Unread rows"), rejected_help, compat.SOURCE_TABLE), False
        )
        yield context_parameter()
        yield parameters.report()
        yield QgsProcessingOutputNumber("EVENTS", tr("Events"))
        yield QgsProcessingOutputNumber("REJECTED", tr("Unread rows"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        settings = _read_settings(run)
        catalogue, malformed = _read_file(run, settings.layout)
        imported = import_catalogue(catalogue, settings, malformed, run.warn)
        events, original = imported.reading.events, imported.original
        added = {
            "mag_orig": (float, original.magnitude),
            "type_orig": (str, original.magnitude_type),
            STEP_FIELD: (float, events.magnitude_step),
        }
        features = catalogues.event_features(imported.reading, added)
        title = catalogue_title(tr("Catalogue"), events)
        outputs.subject(title)
        outputs.layer("OUTPUT", title, features, catalogues.magnitude_style(events.magnitude))
        outputs.layer("OUTPUT_REJECTED", tr("Unread rows"), table_features({"cause": str}, zip(imported.rejected)))
        outputs.number("EVENTS", len(events))
        outputs.number("REJECTED", len(imported.rejected))
        write_report(run, outputs, lambda: catalogue_page(imported))


def _layout_parameters() -> Iterator[Parameter]:
    labels = (
        tr("Date"),
        tr("Time"),
        tr("Latitude"),
        tr("Longitude"),
        tr("Depth (km)"),
        tr("Magnitude"),
        tr("Magnitude scale"),
    )
    for role, label in zip(MAPPABLE, labels):
        yield parameters.text(
            f"{role.upper()}_FIELD", tr("Column: {name}").format(name=label), tr("Its name, if it is not recognised.")
        )
    yield parameters.choice(
        "DATE_ORDER",
        tr("Order of day and month"),
        tr("The run stops if the dates could be read either way and you have not chosen."),
        {
            "auto": tr("As found in the file"),
            "day_first": tr("Day first (31/12)"),
            "month_first": tr("Month first (12/31)"),
        },
    )
    offset_help = tr("For local times that state no zone: -6 for central Mexico.")
    yield parameters.number("UTC_OFFSET_H", tr("Hours ahead of UTC"), offset_help, Layout.utc_offset_h, -14)
    duplicate_help = tr("Events this close in time and place, and within 0.5 in magnitude, are one.")
    yield parameters.number("DUPLICATE_S", tr("Duplicates: time (s)"), duplicate_help, ImportSettings.duplicate_s)
    yield parameters.number(
        "DUPLICATE_KM", tr("Duplicates: distance (km)"), duplicate_help, ImportSettings.duplicate_km
    )
    unit_help = tr("By default it is taken from the heading or the format.")
    units = {"auto": tr("As found in the file"), "km": tr("Kilometres"), "m": tr("Metres")}
    yield optional(parameters.choice("DEPTH_UNIT", tr("Unit of the depths"), unit_help, units))
    induced_help = tr("Those that the file says were caused by mining, reservoirs or injection.")
    treatments = {"auto": tr("Count them, with a warning"), "keep": tr("Count them"), "flag": tr("Leave them out")}
    yield optional(parameters.choice("INDUCED", tr("Induced earthquakes"), induced_help, treatments))


def _read_settings(run: Run) -> ImportSettings:
    names = {role: run.text(f"{role.upper()}_FIELD") for role in MAPPABLE if run.given(f"{role.upper()}_FIELD")}
    return ImportSettings(
        layout=Layout(names, run.choice("DATE_ORDER"), run.number("UTC_OFFSET_H"), run.choice("DEPTH_UNIT")),
        conversion=run.choice("CONVERSION"),
        own_relations=parse_relations(run.text("RELATIONS")),
        duplicate_s=run.number("DUPLICATE_S"),
        duplicate_km=run.number("DUPLICATE_KM"),
        induced=run.choice("INDUCED"),
    )


def _read_file(run: Run, layout: Layout) -> tuple[CatalogueTable, list[str]]:
    """The events, and the lines that did not make a row."""
    path = markup_file(run, "INPUT")
    if path is not None and (table := read_special_format(path, layout.depth_unit, run.warn)) is not None:
        return CatalogueTable(table), []
    malformed: list[str] = []
    source = read_file(run, "INPUT", [*EXPECTED, *layout.columns.values()], malformed.append)
    in_degrees = "latitude" in layout.columns or coordinate_column(source.table, LATITUDE)
    projected = not in_degrees and (source.crs is not None or coordinate_pair(source.table, (X, Y), False))
    placed = source.geometries is not None or projected
    return CatalogueTable(source.table, points_of(run, source, NOT_STATION)[0] if placed else None), malformed
