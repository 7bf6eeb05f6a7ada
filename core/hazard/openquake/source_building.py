"""The sources that the engine computes, from NRML's records and a job's bins and meshes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from ...geometry import sphere
from ..magnitudes import Magnitudes, incremental
from ..points import sets
from ..sources import Fault, Source, Zone, oriented_rings
from ..surfaces.building import surface
from ..surfaces.faults import simple_edges
from .conventions import Meshes
from .elements import MALFORMED, placed, within
from .records import Edges, Outline, Point, Record, Trace

Built = tuple[Source, tuple[Record, ...]]
# Sets are kept to this many rates, and to few points if each has magnitudes of its own.
_MOST_RATES, _MOST_MAGNITUDES, _FEW_POINTS = 20_000_000, 1000, 100


def build_sources(records: Sequence[Record], meshes: Meshes) -> Iterator[Built]:
    """Points are gathered into sets. A source whose every rate is zero gives nothing."""
    points = []
    for record in records:
        if isinstance(record.geometry, Point):
            points.append(record)
            continue
        with within(record.file, record.id):
            magnitudes = _occurring(*record.law.binned(meshes.magnitude_bin))
            source = extended_source(record, magnitudes, meshes) if magnitudes.spans else None
        if source:
            yield source, (record,)
    if points:
        yield from _point_sets(points, meshes)


def _occurring(magnitudes: Sequence[float], rates: np.ndarray) -> Magnitudes:
    distinct, places = np.unique(np.round(magnitudes, 6), return_inverse=True)
    totals = np.bincount(places, rates)
    return incremental(distinct[totals > 0].tolist(), totals[totals > 0].tolist())


def _common(record: Record) -> dict[str, Any]:
    return {"scaling": record.scaling, "aspect_ratio": record.aspect_ratio, "region": record.region}


def extended_source(record: Record, magnitudes: Magnitudes, meshes: Meshes) -> Source:
    geometry, common = record.geometry, _common(record)
    whole, rake_deg = record.kind == "characteristicFaultSource", record.planes[0].rake_deg
    if isinstance(geometry, Outline):
        return _zone(record, geometry, magnitudes, meshes)
    if isinstance(geometry, Edges):
        mesh_km = geometry.mesh_km or meshes.complex_km or meshes.fault_km
        common |= {"mesh_km": mesh_km, "planar": geometry.planar}
        return surface(record.id, magnitudes, geometry.parts, "whole" if whole else "complex", rake_deg, **common)
    if not isinstance(geometry, Trace):
        raise ValueError(record.kind)
    common["mesh_km"] = geometry.mesh_km or meshes.fault_km
    edges = simple_edges(_distinct(geometry.line), geometry.dip_deg, geometry.layer_km)
    if whole:
        return surface(record.id, magnitudes, [edges], "whole", rake_deg, **common)
    top, plane = sphere.to_vectors(*edges[0].T[:2]), record.planes[0]._replace(dip_deg=geometry.dip_deg)
    return Fault(record.id, magnitudes, (top,), (plane,), geometry.layer_km, **common)


def _zone(record: Record, outline: Outline, magnitudes: Magnitudes, meshes: Meshes) -> Zone:
    ring = _distinct(np.vstack([outline.ring, outline.ring[:1]]))
    if len(ring) < 4 or abs(sphere.signed_area_km2(ring)) < 1e-6:
        raise ValueError("posList")
    return Zone(
        record.id,
        magnitudes,
        oriented_rings([[ring]]),
        record.planes,
        outline.layer_km,
        mesh_km=outline.mesh_km or meshes.area_km,
        depths_km=record.depths_km,
        shift_hypocentres=meshes.shift_hypocentres,
        **_common(record),
    )


def _distinct(vertices_deg: np.ndarray) -> np.ndarray:
    """Unit vectors, without those that repeat the one before."""
    vectors = sphere.to_vectors(*vertices_deg.T)
    return vectors[np.concatenate([[True], sphere.arc_km(vectors[:-1], vectors[1:]) > 1e-6])]


def _point_sets(records: list[Record], meshes: Meshes) -> Iterator[Built]:
    by_label: dict[str, Record] = {}
    points: list[sets.Point] = []
    for record in records:
        label = record.label
        if label in by_label:  # old files repeat ids
            label = f"{label}#{len(points) + 1}"
        by_label[label] = record
        points.append(_point(record, label, meshes.magnitude_bin))
    distinct = len(set().union(*{point.magnitudes for point in points}))
    step = _MOST_RATES // distinct if distinct < _MOST_MAGNITUDES else _FEW_POINTS
    for start in range(0, len(points), step):
        for each in sets.point_set("", points[start : start + step], shift_hypocentres=meshes.shift_hypocentres):
            members = tuple(map(by_label.__getitem__, dict.fromkeys(each.ids)))
            first, last, occurring = members[0].id, members[-1].id, each.rates.any(axis=0)
            if occurring.any():
                magnitudes = Magnitudes(tuple(compress(each.magnitudes.spans, np.atleast_1d(occurring))))
                name = first if first == last else f"{first}…{last}"
                rates = each.rates if occurring.all() else each.rates[:, occurring]
                yield replace(each, id=name, magnitudes=magnitudes, rates=rates), members


def _point(record: Any, label: str, bin_width: float) -> sets.Point:
    try:
        magnitudes, rates = record.law.binned(bin_width)
    except MALFORMED as error:
        raise placed(error, record.file, record.id) from error
    longitude, latitude, layer_km = record.geometry
    ruptures = record.planes, record.depths_km, layer_km, record.scaling, record.aspect_ratio
    return sets.Point(longitude, latitude, magnitudes, rates, *ruptures, record.region, label)
