"""A simple fault as the edges of a surface."""

from __future__ import annotations

import math
from dataclasses import fields
from weakref import WeakKeyDictionary

import numpy as np

from ...geometry import sphere
from ..sources import Fault, Source, Surface

_made: WeakKeyDictionary[Fault, Surface] = WeakKeyDictionary()


def as_surface(fault: Fault) -> Surface:
    """The same fault, with ruptures on a mesh. It is the same surface each time, so that it keeps its ruptures."""
    return _made.get(fault) or _made.setdefault(fault, _as_surface(fault))


def _as_surface(fault: Fault) -> Surface:
    edges = simple_edges(fault.paths[0], fault.planes[0].dip_deg, fault.layer_km, fault.layer_km[0])
    shared = {field.name: getattr(fault, field.name) for field in fields(Source)}
    shared["paths"] = tuple(sphere.to_vectors(edge[:, 0], edge[:, 1]) for edge in edges)
    return Surface(**shared, parts=(edges,), floating="simple")


def simple_edges(
    trace: np.ndarray, dip_deg: float, layer_km: tuple[float, float], trace_km: float = 0.0
) -> tuple[np.ndarray, ...]:
    """The top and bottom edges of a fault that passes `trace_km` below a trace of unit vectors.

    Every vertex is carried down on one azimuth: at right angles to the line between the trace's ends.
    """
    east, north, _ = sphere.frames(*sphere.to_degrees(trace[0]))
    azimuth = math.atan2(trace[-1] @ east, trace[-1] @ north) + math.pi / 2
    frames = sphere.frames(*sphere.to_degrees(trace))
    heading = frames[:, 0] * math.sin(azimuth) + frames[:, 1] * math.cos(azimuth)
    edges = []
    for depth_km in layer_km:
        angle = (depth_km - trace_km) / math.tan(math.radians(dip_deg)) / sphere.RADIUS_KM
        above = trace * math.cos(angle) + heading * math.sin(angle)
        edges.append(np.column_stack([*sphere.to_degrees(above), np.full(len(trace), depth_km)]))
    return tuple(edges)
