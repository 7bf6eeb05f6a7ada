"""What the seismicity algorithms share: reading a catalogue, and writing its events."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from qgis.core import QgsFeatureRequest, QgsVectorLayer

from ...core.files.columns import LATITUDE
from ...core.files.dates import iso_texts
from ...core.geometry.positions import NOT_STATION
from ...core.language import tr
from ...core.seismicity.catalogue_columns import EXPECTED
from ...core.seismicity.catalogue_headings import coordinate_column
from ...core.seismicity.catalogue_tables import Reading
from ...core.seismicity.samples import CatalogueTable, Selection
from ...reports.colours import Marker, class_labels
from ...reports.seismicity.palettes import MAGNITUDE_COLOURS, MAGNITUDE_LIMITS
from ..framework import parameters
from ..framework.parameters import Parameter
from ..framework.run import Run
from ..inputs.layers import read_source
from ..inputs.points import points_of
from ..outputs import styles
from ..outputs.features import Features, carried_columns, point_features
from ..outputs.loading import Style

_EARLIEST_YEAR = -9999


def main_shocks_parameter() -> Parameter:
    help_text = tr("Points with “time” and “magnitude”, as “Decluster” writes them.")
    return parameters.layer("INPUT", tr("Catalogue of main shocks"), help_text)


def mc_parameter(help_text: str = "") -> Parameter:
    meaning = tr("From this magnitude up, the catalogue misses no earthquake.")
    help_text = help_text or tr("Proposed if left out.")
    return parameters.number("MC", tr("Completeness magnitude"), f"{meaning} {help_text}", minimum=-4)


def sample_parameters() -> Iterator[Parameter]:
    yield from (
        parameters.number(
            "START_YEAR", tr("First year"), tr("By default time counts from the first event."), minimum=_EARLIEST_YEAR
        ),
        parameters.number(
            "END_YEAR",
            tr("Last year"),
            tr("It counts whole. By default time ends at the last event."),
            minimum=_EARLIEST_YEAR,
        ),
        parameters.number(
            "BIN_WIDTH",
            tr("Magnitude step"),
            tr("One step for all magnitudes. By default each has its own, found from the data. 0 means unrounded."),
        ),
        parameters.number("MIN_DEPTH_KM", tr("Least depth (km)"), tr("Events without a depth are kept."), minimum=-10),
        parameters.number("MAX_DEPTH_KM", tr("Greatest depth (km)"), tr("Events without a depth are kept.")),
    )
    yield parameters.table_crs()


def read_catalogue_table(run: Run) -> CatalogueTable:
    source = read_source(run, "INPUT", EXPECTED)
    placed = source.geometries is not None or not coordinate_column(source.table, LATITUDE)
    return CatalogueTable(source.table, points_of(run, source, NOT_STATION)[0] if placed else None)


def read_selection(run: Run) -> Selection:
    return Selection(
        start_year=run.optional_number("START_YEAR"),
        end_year=run.optional_number("END_YEAR"),
        min_depth_km=run.optional_number("MIN_DEPTH_KM"),
        max_depth_km=run.optional_number("MAX_DEPTH_KM"),
        magnitude_step=run.optional_number("BIN_WIDTH"),
    )


def event_features(
    reading: Reading, added: Mapping[str, tuple[type, np.ndarray]], chosen: np.ndarray | None = None
) -> Features:
    """Our fields, those `added` for the same events, and the input's other columns."""
    events = reading.events
    columns: dict[str, tuple[type, np.ndarray | Sequence[str]]] = {
        "id": (str, events.id),
        "time": (str, iso_texts(events.time)),
        "magnitude": (float, events.magnitude),
        "magnitude_type": (str, events.magnitude_type),
        "depth_km": (float, events.depth_km),
        **{name: (str, getattr(events, name)) for name in ("event_type", "mechanism", "flag")},
        **added,
        "latitude": (float, events.latitude),
        "longitude": (float, events.longitude),
    }
    for name, (kind, values) in carried_columns(reading.table, [*columns, *reading.used_columns]).items():
        columns[name] = kind, np.array(values, dtype=object)[events.row]
    indices = range(len(events)) if chosen is None else np.flatnonzero(chosen)
    rows = ({name: values[index] for name, (_, values) in columns.items()} for index in indices)
    return point_features({name: kind for name, (kind, _) in columns.items()}, rows)


def magnitude_style(magnitude: np.ndarray) -> Style:
    top = math.floor(magnitude.max())
    limits = list(range(max(top - 4, min(math.floor(magnitude.min()) + 1, top)), top + 1))
    colours = [MAGNITUDE_COLOURS[bisect_right(MAGNITUDE_LIMITS, low)] for low in (limits[0] - 1, *limits)]
    labels = class_labels(limits, "")
    markers = [
        Marker(f"M {label}", "circle", colour, "#4a4f57", 1.2 * 1.42**index)
        for index, (label, colour) in enumerate(zip(labels, colours))
    ]
    classes = styles.graduated_markers("magnitude", [limit - 1e-6 for limit in limits], markers, "NULL")

    def apply(layer: QgsVectorLayer) -> None:
        classes(layer)
        # The many small events would bury the few large ones.
        layer.renderer().setOrderBy(QgsFeatureRequest.OrderBy([QgsFeatureRequest.OrderByClause("magnitude")]))
        layer.renderer().setOrderByEnabled(True)

    return apply


def read_depth_limits(run: Run) -> list[float] | None:
    """None if they are not given, and empty for “none”."""
    if not run.text("DEPTH_LIMITS_KM"):
        return None
    return [] if run.text("DEPTH_LIMITS_KM").casefold() == "none" else list(run.numbers("DEPTH_LIMITS_KM"))
