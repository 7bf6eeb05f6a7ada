"""Reading NRML's geometries."""

from __future__ import annotations

import math

import numpy as np

from ...files.xml_files import Element
from ...geometry import sphere
from ..surfaces.faults import simple_edges
from .elements import Parts, attribute, number, numbers
from .records import Edges, Geometry, Outline, Point, Trace

_HIGHEST_KM, _DEEPEST_KM = -9.0, 1000.0
DIP = 1e-3, 90.0
MESH = 1e-3, 1e4


def layer(upper_km: float, lower_km: float) -> tuple[float, float]:
    if not _HIGHEST_KM <= upper_km < lower_km <= _DEEPEST_KM:
        raise ValueError(f"upperSeismoDepth = {upper_km:g}, lowerSeismoDepth = {lower_km:g}")
    return upper_km, lower_km


def read_point(parts: Parts) -> Point:
    values = numbers(parts.one("pos"))
    if len(values) != 2 or abs(values[0]) > 360 or abs(values[1]) > 90:
        raise ValueError("pos")
    return Point(values[0], values[1], _layer(parts))


def read_points(parts: Parts) -> list[Point]:
    layer_km = _layer(parts)
    return [Point(east, north, layer_km) for east, north in _vertices(parts.one("posList"), 2, 1).tolist()]


def read_outline(parts: Parts) -> Outline:
    geometry = parts.one("areaGeometry")
    return Outline(_vertices(parts.one("posList"), 2, 3), _layer(parts), _mesh_km(geometry, "discretization"))


def read_trace(parts: Parts) -> Trace:
    line = _vertices(parts.one("posList"), 2, 2)
    if sphere.arc_km(*sphere.to_vectors(*line[[0, -1]].T)) < 1e-3:
        raise ValueError("posList")
    return Trace(line, parts.number("dip", *DIP), _layer(parts))


def read_edges(parts: Parts) -> Edges:
    edges = parts.one("faultTopEdge"), *parts.get("intermediateEdge", ()), parts.one("faultBottomEdge")
    return Edges((tuple(_vertices(Parts(edge).one("posList"), 3, 2) for edge in edges),))


def read_surface(parts: Parts) -> Trace | Edges:
    """A characteristic fault's."""
    if len({child.tag for child in parts.one("surface").children}) != 1:
        raise ValueError("surface")
    if "planarSurface" not in parts:
        return read_trace(parts) if "simpleFaultGeometry" in parts else read_edges(parts)
    return Edges(tuple(_rectangle(Parts(plane)) for plane in parts["planarSurface"]), planar=True)


def stated_spacing_km(parts: Parts) -> float | None:
    """OpenQuake follows a geometry's `spacing` in a logic tree, and not in a source model."""
    geometries = parts.get("simpleFaultGeometry") or parts.get("complexFaultGeometry")
    return _mesh_km(geometries[0], "spacing") if geometries else None


def area_km2(geometry: Geometry) -> float:
    """Of a fault. OpenQuake measures a simple one on a mesh of whole kilometres, which a bent trace shears."""
    if isinstance(geometry, Trace):
        line = sphere.to_vectors(*geometry.line.T)
        width_km = (geometry.layer_km[1] - geometry.layer_km[0]) / math.sin(math.radians(geometry.dip_deg))
        sides_km = width_km, float(sphere.arc_km(line[:-1], line[1:]).sum())
        exact_km2 = area_km2(Edges((simple_edges(line, geometry.dip_deg, geometry.layer_km),)))
        return exact_km2 * math.prod(max(round(side_km), 1) / side_km for side_km in sides_km)
    if not isinstance(geometry, Edges):
        raise ValueError("slipRate")
    total_km2 = 0.0
    for part in geometry.parts:
        nodes = np.array([_in_equal_steps(edge) for edge in part])
        diagonals = nodes[1:, 1:] - nodes[:-1, :-1], nodes[1:, :-1] - nodes[:-1, 1:]
        total_km2 += float(np.linalg.norm(np.cross(*diagonals), axis=-1).sum()) / 2
    return total_km2


def _in_equal_steps(edge: np.ndarray, count: int = 200) -> np.ndarray:
    points_km = sphere.to_vectors(edge[:, 0], edge[:, 1]) * (sphere.RADIUS_KM - edge[:, 2:])
    along_km = np.concatenate([[0], np.linalg.norm(np.diff(points_km, axis=0), axis=1).cumsum()])
    return np.column_stack([np.interp(np.linspace(0, along_km[-1], count), along_km, axis) for axis in points_km.T])


def _rectangle(plane: Parts) -> tuple[np.ndarray, ...]:
    def corner(tag: str) -> list[float]:
        return [attribute(plane.one(tag), name) for name in ("lon", "lat", "depth")]

    return tuple(np.array([corner(edge + "Left"), corner(edge + "Right")]) for edge in ("top", "bottom"))


def _layer(parts: Parts) -> tuple[float, float]:
    return layer(parts.number("upperSeismoDepth"), parts.number("lowerSeismoDepth"))


def _mesh_km(geometry: Element, name: str) -> float | None:
    return number(geometry.attributes[name], name, *MESH) if name in geometry.attributes else None


def _vertices(element: Element, columns: int, fewest: int) -> np.ndarray:
    values = numbers(element)
    if len(values) % columns or len(values) < columns * fewest:
        raise ValueError(element.tag)
    vertices = np.array(values).reshape(-1, columns)
    if (np.abs(vertices[:, :2]) > (360, 90)).any():
        raise ValueError(element.tag)
    return vertices
