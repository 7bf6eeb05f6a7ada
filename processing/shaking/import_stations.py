"""``sismo:importstations``: a ShakeMap station list or an untidy table to points in Sismo's units."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingOutputNumber

from ...core.files.tables import Table
from ...core.files.units import UNITS
from ...core.language import tr
from ...core.shaking.station_import import ImportedStations, import_stations
from ...core.shaking.station_lists import FELT, INSTRUMENT, read_station_list
from ...reports.colours import INK, Marker
from ...reports.maps.place_names import titled
from ...reports.scales import values_scale
from ...reports.shaking.heading import network_place
from ..framework import parameters
from ..framework.algorithm import Algorithm
from ..framework.run import Run
from ..inputs.layers import Source, markup_file, read_file
from ..outputs.features import Features, carried_columns, point_features
from ..outputs.loading import Style
from ..outputs.staging import Outputs
from ..outputs.styles import marker_categories
from ..records.record_inputs import unit_labels
from .layer_styles import filled_by_value
from .station_inputs import position_readers, stations_parameter


class ImportStations(Algorithm):
    ID, GROUP = "importstations", "shaking"
    MAIN = ("INPUT", "INCLUDE_FELT", "UNIT", "STATIONS")

    def displayName(self) -> str:
        return tr("Import stations")

    def shortHelpString(self) -> str:
        return tr(
            "Give one earthquake's station values: a USGS ShakeMap stationlist.json or XML file, a GEM table, "
            "or any table whose columns name their measure. You get points with pga_gal, pgv_cms and spectral "
            "values such as sa_0p3_g, ready for “Shaking map” or “Event map”.\n\nFrom ShakeMap's channels it "
            "takes the larger horizontal. A value that ShakeMap rejected stays empty, and “flag” says why."
        )

    def declare(self) -> Iterable[Any]:
        yield parameters.file("INPUT", tr("Station file"), tr("ShakeMap JSON or XML, delimited text or a spreadsheet."))
        felt_help = tr("Their values are converted from intensity. They count as estimates, with a wide sigma.")
        yield parameters.switch("INCLUDE_FELT", tr("Include felt reports"), felt_help)
        units = unit_labels(list(UNITS)[:4])  # those of acceleration
        yield parameters.optional_choice("UNIT", tr("Unit of accelerations"), tr("If their names give none."), units)
        yield stations_parameter()
        yield parameters.sheet()
        yield parameters.table_crs()
        yield parameters.layer_output("OUTPUT", tr("Stations"), tr("A point for each station."))
        yield QgsProcessingOutputNumber("INSTRUMENTS", tr("Instruments"))
        yield QgsProcessingOutputNumber("FELT_REPORTS", tr("Felt reports"))

    def execute(self, run: Run, outputs: Outputs) -> None:
        source = _read(run)
        stations = import_stations(
            source.table,
            position_readers(run, source),
            run.choice("UNIT") if run.given("UNIT") else "",
            run.switch("INCLUDE_FELT"),
            run.warn,
            run.inform,
        )
        title = titled(tr("Stations"), network_place(stations.places) or source.table.name)
        outputs.layer("OUTPUT", title, _features(stations, source.table), _style(stations))
        outputs.number("INSTRUMENTS", stations.instruments)
        outputs.number("FELT_REPORTS", stations.felt_reports)


def _read(run: Run) -> Source:
    path = markup_file(run, "INPUT")
    table = None if path is None else read_station_list(path)
    return read_file(run, "INPUT", ["pga_gal", "pga"]) if table is None else Source(table, None, None)


def _features(stations: ImportedStations, table: Table) -> Features:
    columns = {**stations.columns, **carried_columns(table, stations.superseded)}
    rows = ({name: cells[row] for name, (_, cells) in columns.items()} for row in stations.kept_rows)
    return point_features({name: kind for name, (kind, _) in columns.items()}, rows)


def _style(stations: ImportedStations) -> Style:
    markers = {
        INSTRUMENT: Marker(tr("Instruments"), "triangle", "#ffffff", INK, 3.6),
        FELT: Marker(tr("Felt reports"), "circle", "#ffffff", INK, 2),
    }
    shapes = marker_categories("station_type", markers, "if(status = 'measured', code, '')")
    field = stations.measure_fields[0]
    return filled_by_value(shapes, field, values_scale(field, "", stations.columns[field][1]))
