"""The tables and layers of an exposure."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from qgis.core import QgsExpression, QgsRenderContext, QgsSimpleLineSymbolLayer, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ...core.files.tables import Table
from ...core.files.text import fold
from ...core.language import tr
from ...core.shaking.exposure.facilities import Facilities
from ...core.shaking.exposure.job import Exposure, Headcount, name_field
from ...core.shaking.exposure.scale import OUTSIDE, Scale
from ...core.shaking.exposure.tally import NO_AREA
from ...reports.colours import INK, Marker
from ...reports.maps.place_names import titled
from ...reports.shaking.exposure_classes import class_colour, class_label
from ..framework import compat
from ..inputs.layers import Source
from ..outputs import styles
from ..outputs.features import Features, carried_columns, flat_multipolygon, point_features, table_features
from ..outputs.loading import Style
from ..outputs.staging import Outputs

_Columns = dict[str, tuple[type, Iterable[Any]]]


def write_layers(outputs: Outputs, exposure: Exposure, areas: Source | None, place: str) -> None:
    scale = exposure.shaking.scale
    outputs.layer("OUTPUT", titled(tr("People in each class"), place), _classes(exposure))
    looks = [(each, class_colour(scale, each), class_label(scale, each)) for each in (*exposure.classes[::-1], OUTSIDE)]
    if areas is not None and exposure.people is not None and outputs.wanted("OUTPUT_AREAS"):
        features = _areas(exposure, exposure.people, areas)
        outputs.layer(
            "OUTPUT_AREAS", titled(tr("People by area"), place), features, _area_style(looks, name_field(areas.table))
        )
    if exposure.facilities is not None:
        markers = {str(number): Marker(label, "square", colour, INK, 3) for number, colour, label in looks}
        style = styles.marker_categories('to_string("class")', markers, 'if("rank" <= 10, "rank", NULL)')
        outputs.layer(
            "OUTPUT_FACILITIES", titled(tr("Ranked facilities"), place), _facilities(scale, exposure.facilities), style
        )


def _area_style(looks: Sequence[tuple[int, str, str]], names: str | None) -> Style:
    """Neighbours are often of one class, and only their outlines and names tell them apart."""

    def apply(layer: QgsVectorLayer) -> None:
        if names:
            styles.outlines(INK, QgsExpression.quotedColumnRef(names))(layer)  # its labels outlast its renderer
        styles.filled_categories("class", looks)(layer)
        for symbol in layer.renderer().symbols(QgsRenderContext()):
            symbol.appendSymbolLayer(QgsSimpleLineSymbolLayer(QColor(INK), 0.15))

    return apply


def _classes(exposure: Exposure) -> Features:
    scale, people, facilities = exposure.shaking.scale, exposure.people, exposure.facilities
    counts = people.by_class if people else np.full(scale.size, np.nan)
    places = np.bincount(facilities.classes, minlength=scale.size) if facilities else np.full(scale.size, np.nan)
    numbers = exposure.classes + [OUTSIDE] * bool(counts[OUTSIDE] >= 0.5 or places[OUTSIDE] > 0)
    edges = [None, None, *scale.limits, None]
    columns: _Columns = {
        "class": (int, numbers),
        "people": (float, counts[numbers].round(2)),
        "label": (str, [class_label(scale, number) for number in numbers]),
        "lower": (float, [edges[number] for number in numbers]),
        "upper": (float, [edges[number + 1] for number in numbers]),
        "lower_bound": (int, list(map(exposure.is_lower_bound, numbers))),
        "at_edge": (int, list(map(exposure.reaches_edge, numbers))),
    }
    if people is not None:
        percents = (100 * people.coverage.by_class).round()
        columns["covered_pct"] = float, [percents[number] if number else None for number in numbers]
    if facilities is not None:
        columns["facilities"] = int, places[numbers]
    return table_features(_kinds(columns), _rows(columns))


def _areas(exposure: Exposure, people: Headcount, source: Source) -> Features:
    scale, ranking = exposure.shaking.scale, people.ranking()
    strays = [NO_AREA] * bool(people.by_area[NO_AREA].sum() >= 0.5)
    order = ranking + strays
    counts, means = np.where(people.known[:, None], people.by_area, np.nan)[order], people.mean_shaking[order]
    classes = [int(number) if own.sum() > 0 else None for number, own in zip(scale.classes(means), counts)]
    labels = [None if number is None else class_label(scale, number) for number in classes[: len(ranking)]]
    columns: _Columns = {
        "rank": (int, [*range(1, len(ranking) + 1), *[None] * len(strays)]),
        "people": (float, counts.sum(axis=1).round(2)),
        **{f"people_{number}": (float, counts[:, number].round(2)) for number in exposure.classes},
        "outside": (float, counts[:, OUTSIDE].round(2)),
        f"mean_{scale.measure.field}": (float, means),
        "class": (int, classes),
        "label": (str, labels + [tr("In no area")] * len(strays)),
    }
    kept = _kept(source.table.select(ranking), columns)
    columns = {name: (kind, [*cells, *[None] * len(strays)]) for name, (kind, cells) in kept.items()} | columns
    shapes = (
        [None if row == NO_AREA else flat_multipolygon(source.geometries[row]) for row in order]
        if source.geometries
        else []
    )
    return Features(_kinds(columns), zip(shapes, _rows(columns)), compat.WKB_MULTIPOLYGON, source.crs)


def _facilities(scale: Scale, facilities: Facilities) -> Features:
    classes = facilities.classes.tolist()
    columns: _Columns = {
        "rank": (int, [rank if number else None for rank, number in enumerate(classes, 1)]),
        scale.measure.field: (float, facilities.shaking),
        "class": (int, classes),
        "label": (str, [class_label(scale, number) for number in classes]),
        "sigma": (float, facilities.sigma),
        "low_90": (float, facilities.low_90),
        "high_90": (float, facilities.high_90),
    }
    columns = _kept(facilities.points.table, columns, ("latitude", "longitude")) | columns
    places = zip(facilities.points.longitude.tolist(), facilities.points.latitude.tolist())
    rows = (dict(zip(columns, row), longitude=x, latitude=y) for row, (x, y) in zip(_rows(columns), places))
    return point_features(_kinds(columns), rows)


def _kept(table: Table, ours: _Columns, left_out: Sequence[str] = ()) -> _Columns:
    """The input's fields. One with a name of ours, such as a hospital's class, stays as input_class."""
    taken = {*map(fold, ours), *map(fold, table.columns)}

    def free(name: str) -> str:
        return free(f"input_{name}") if fold(name) in taken else name

    names = tuple(free(name) if fold(name) in map(fold, ours) else name for name in table.columns)
    return {**carried_columns(replace(table, columns=names), left_out)}


def _kinds(columns: _Columns) -> Mapping[str, type]:
    return {name: kind for name, (kind, _) in columns.items()}


def _rows(columns: _Columns) -> list[tuple[Any, ...]]:
    return list(zip(*(cells for _, cells in columns.values())))
