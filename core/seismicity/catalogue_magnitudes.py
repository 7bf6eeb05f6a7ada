"""One magnitude and its scale for each event, wherever a table states them and however many it has."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..files.tables import Reject, Table
from ..files.text import fold
from ..language import tr
from . import catalogue_headings as headings
from .catalogue import scale_of
from .catalogue_columns import Columns, numbers_in

_SCALE = r"m(?:[wlbsdcnjhe][a-z]{0,3}(?:_[a-z0-9]+|\([a-z]+\))?)?"
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_SCALE_LAST = re.compile(
    rf"(?P<number>{_NUMBER})\s*[(\[/]?\s*(?P<scale>{_SCALE}\d{{0,2}})[)\]*]?(?:\s+\(?[a-z]+\)?)?", re.I
)
_SCALE_FIRST = re.compile(rf"(?P<scale>{_SCALE})\s*[=:]?\s*(?P<number>{_NUMBER})", re.I)
_SCALE_HEADING = re.compile(
    r"(?:eq_)?(?:mag(?:nitude?)?_?)?"
    r"(mw[wcbrp]?|ml[vhr]?|mb|ms|mb_?lg|md|mj(?:ma)?|(?<=_)(?:mc|mfa|unk))(?:_(?:mag(?:nitude?)?|value)|def)?"
)
_PLAIN_NAMES = ("magnitude", "mag", "magnitud")
_FAR_ABOVE_ZERO = 2.0
_SATURATION = 6.0  # about where mb and ML stop growing with the earthquake


def event_magnitudes(columns: Columns) -> tuple[np.ndarray, np.ndarray]:
    table = columns.table
    by_scale = _scale_columns(table)
    names = _magnitude_columns(columns, by_scale)
    if len(names) == 1:
        columns.use(names[0])
    magnitude, scale = _best_of(columns, names, by_scale)
    missing = np.isnan(magnitude) | (magnitude == 0)
    if missing.any() and by_scale and names[0] not in by_scale and "magnitude" not in columns.layout.columns:
        # Read apart, so that a fault in these columns rejects no row that does not need them.
        other, its_scale = _best_of(Columns(table, columns.layout, columns.warn), list(by_scale), by_scale)
        missing &= ~np.isnan(other)
        magnitude[missing], scale[missing] = other[missing], its_scale[missing]
    # In one column too, a 0 far below every other magnitude was not measured.
    measured = magnitude[(magnitude != 0) & ~np.isnan(magnitude) & ~_impossible(magnitude)]
    if measured.size and measured.min() >= _FAR_ABOVE_ZERO:
        magnitude[magnitude == 0] = np.nan
    columns.reject_all(np.isnan(magnitude), tr("it has no magnitude."))
    columns.reject_all(_impossible(magnitude), tr("its magnitude is impossible, or a missing-value code."))
    return magnitude, scale


def preferred(magnitudes: np.ndarray, scales: np.ndarray) -> np.ndarray:
    """Which to take along the first axis: an Mw, else an Ms where other scales saturate, else the first given."""
    names = {name: scale_of(name) for name in set(scales.flat)}
    plain = np.array([names[name] for name in scales.flat]).reshape(scales.shape)
    tests = [
        np.isnan(magnitudes),
        _impossible(magnitudes),
        plain == "mw",
        (plain == "ms") & (magnitudes >= _SATURATION),
    ]
    return np.select(tests, [4, 3, 0, 1], 2).argmin(axis=0)


def scale_rank(scale: str) -> int:
    """The order in which scales are taken where nothing else tells them apart."""
    name = scale_of(scale)
    return headings.SCALES.index(name) if name in headings.SCALES else len(headings.SCALES)


def _impossible(magnitude: np.ndarray) -> np.ndarray:
    return (magnitude < -4) | (magnitude > 9.8)


def _magnitude_columns(columns: Columns, by_scale: dict[str, str]) -> list[str]:
    table = columns.table
    if "magnitude" in columns.layout.columns:
        return [columns.required("magnitude")]
    if first := table.find(*_PLAIN_NAMES):
        return [name for name in table.columns if re.fullmatch(rf"{re.escape(first)}(?: #\d+)?", name)]
    numbered = [name for name in table.columns if re.fullmatch(r"mag(?:nitude?)?_?\d", fold(name))]
    return list(by_scale) or numbered or [columns.required("magnitude")]


def _best_of(columns: Columns, names: list[str], by_scale: dict[str, str]) -> tuple[np.ndarray, np.ndarray]:
    read = [_read_column(columns, name, names, by_scale) for name in names]
    magnitudes, scales = (np.array(each) for each in zip(*read))
    chosen = preferred(magnitudes, scales), np.arange(len(columns.table))
    return magnitudes[chosen], scales[chosen]


def _scale_columns(table: Table) -> dict[str, str]:
    """The columns that are named after a scale, each with that scale."""
    scales = {}
    for column in table.columns:
        if match := _SCALE_HEADING.fullmatch(fold(column)):
            numbers = table.numbers(column, lambda *_: None)
            if fold(column) == "ms" and np.mean((numbers > 10) & ~np.isin(numbers, (99, 99.9, 999))) > 0.5:
                continue  # milliseconds
            scales[column] = "mB" if "mB" in column else "" if match[1] == "unk" else match[1]
    return dict(sorted(scales.items(), key=lambda item: scale_rank(item[1])))


def _read_column(
    columns: Columns, name: str, group: list[str], by_scale: dict[str, str]
) -> tuple[np.ndarray, np.ndarray]:
    magnitude, in_cells = _split_cells(columns.table, name, columns.reject)
    several = len(group) > 1
    if name in by_scale or several:
        # Among microearthquakes 0 and -1 can be measured, but then their neighbours are too.
        tiny = magnitude[(np.abs(magnitude) < 1) & (magnitude != 0)]
        codes = (0, -1) if not tiny.size else (0,) if len(by_scale) > 1 else ()
        magnitude[np.isin(magnitude, codes)] = np.nan
    stated = None if name in by_scale and several else _scale_texts(columns, name, group)
    stated = stated or [by_scale.get(name, headings.scale_in(name))] * len(magnitude)
    return magnitude, np.array([own or other for own, other in zip(in_cells, stated)], dtype=object)


def _split_cells(table: Table, column: str, reject: Reject) -> tuple[np.ndarray, list[str]]:
    """The numbers and the scales of cells such as “6.1 Mw”."""
    matches = [_SCALE_LAST.fullmatch(text) or _SCALE_FIRST.fullmatch(text) for text in table.texts(column)]
    scales = [match["scale"] if match and match["scale"][1:] else "" for match in matches]
    return numbers_in(table, column, matches, reject), scales


def _scale_texts(columns: Columns, name: str, group: list[str]) -> list[str] | None:
    table = columns.table
    # A shapefile cuts the name to ten letters, and so it may be the magnitude's error.
    column = columns.use("magnitude_") if "magnitude_" in table.columns else columns.column("type")
    if column == "magnitude_" and re.search(r"\d\.\d", " ".join(table.texts(column))):
        column = None
    if column is None or (len(group) > 1 and "type" not in columns.layout.columns):
        column = _neighbouring_scales(columns, name, group) or column
    if column is None:
        return None
    types = table.texts(column)
    if fold(column) in ("tipo_mag", "type_mag"):  # IGN numbers its scales
        return ["mblg" if text == "4" else f"ign{text}" if text.isdigit() else text for text in types]
    return types


def _neighbouring_scales(columns: Columns, name: str, group: list[str]) -> str | None:
    """The nearest column that has a vague heading such as “Type”, and holds scales."""
    table = columns.table
    vague = [each for each in table.columns if re.search("type|tipo|scale|escala|unit|unidad", fold(each))]
    found = [table.columns.index(each) for each in vague if are_scales(table.texts(each))]
    if not found:
        return None
    # In repeated groups, every scale is on the same side of its magnitude as the first one.
    place, first = table.columns.index(name), table.columns.index(group[0])
    index = place + min(found, key=lambda each: abs(each - first)) - first
    return columns.use(table.columns[index]) if index in found else None


def are_scales(texts: Sequence[str]) -> bool:
    filled = list(filter(None, texts))
    return sum(re.fullmatch(_SCALE + r"\d*", text, re.I) is not None for text in filled) > len(filled) / 2
