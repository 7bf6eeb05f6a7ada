"""Complex and characteristic faults from features whose 3-D lines are their edges."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError, Warn
from ..files.tables import Table
from ..files.text import fold
from ..geometry import sphere
from ..language import tr
from .magnitudes import Magnitudes
from .source_fields import Row, read_columns, to_number
from .source_heights import vertex_depths_km
from .source_magnitudes import read_fault_magnitudes
from .source_planes import read_planes
from .source_tables import read_rows, shared_fields, table_rows
from .sources import Surface
from .surfaces.building import surface

_HIGHEST_KM, _SAMPLES = 9.0, 200


def read_surfaces(table: Table, lines: Sequence[Sequence[np.ndarray]], warn: Warn) -> list[Surface]:
    """`lines` holds each feature's edges, as (vertices, 3) longitude, latitude and Z."""
    texts = {name: table.texts(table.find(name)) for name in ("floating", "planar", "edges")}
    rows = table_rows(table, read_columns(table, {}) | texts, of_faults=True, renamable=False)
    return read_rows(table, rows, lambda row, index: _surface(row, lines[index]), warn)


def _surface(row: Row, lines: Sequence[np.ndarray]) -> Surface:
    vertices = vertex_depths_km(row, np.concatenate(lines), _HIGHEST_KM)
    edges = np.split(vertices, np.cumsum([len(line) for line in lines[:-1]], dtype=int))
    planes, planar = read_planes(row), row.switch("planar")
    if len(planes) > 1:
        raise InputError(tr("a surface has one “rake” or “mechanism”. Make a feature for each."))
    parts = _parts(row, edges, planar)
    floating = fold(row.text("floating")) or ("whole" if planar or len(parts) > 1 else "complex")
    result = surface(row.name, Magnitudes(()), parts, floating, planes[0].rake_deg, planar=planar, **shared_fields(row))
    area_km2 = sum(_area_km2(*pair) for part in result.parts for pair in zip(part, part[1:]))
    return replace(result, magnitudes=read_fault_magnitudes(row, result, area_km2))


def _parts(row: Row, edges: list[np.ndarray], planar: bool) -> list[list[np.ndarray]]:
    """Within a part, the edges may have been drawn in any order."""
    counts = [to_number(text) for text in row.text("edges").split(";") if text.strip()]
    counts = counts or ([2] * (len(edges) // 2) if planar else [len(edges)])
    if sum(counts) != len(edges) or any(count < 2 or count % 1 for count in counts):
        raise InputError(
            tr(
                "it has {count} lines. Each of its parts needs a top and a bottom edge, and if it has several, “edges” "
                "lists how many lines each has, as in 2; 3."
            ).format(count=len(edges))
        )
    ends = np.cumsum(counts).astype(int).tolist()
    return [sorted(edges[start:end], key=lambda edge: edge[:, 2].mean()) for start, end in zip([0, *ends], ends)]


def _area_km2(upper: np.ndarray, lower: np.ndarray) -> float:
    """Of the strip between two edges, joined at equal shares of their lengths."""
    top, bottom = _evenly_km(upper), _evenly_km(lower)
    return float(np.linalg.norm(np.cross(bottom[1:] - top[:-1], bottom[:-1] - top[1:]), axis=1).sum() / 2)


def _evenly_km(edge: np.ndarray) -> np.ndarray:
    above = sphere.to_vectors(edge[:, 0], edge[:, 1])
    along_km = np.concatenate([[0], sphere.arc_km(above[:-1], above[1:]).cumsum()])
    wanted_km = np.linspace(0, along_km[-1], _SAMPLES)
    even = np.column_stack([np.interp(wanted_km, along_km, axis) for axis in (*above.T, edge[:, 2])])
    return sphere.unit(even[:, :3]) * (sphere.RADIUS_KM - even[:, 3:])
