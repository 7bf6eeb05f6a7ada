"""The sources that the engine computes, from NRML's records and a job's bins and meshes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...geometry import sphere
from ..magnitudes import Magnitudes, incremental
from ..sources import Fault, PointSet, Source, Zone, oriented_rings
from ..surfaces.building import surface
from ..surfaces.faults import simple_edges
from .conventions import Meshes
from .elements import MALFORMED, placed, within
from .laws import Bins
from .records import Edges, Outline, Point, Record, Trace

Built = tuple[Source, tuple[Record, ...]]
# So many points with the same planes and depths are worth tables of their own.
_FEWEST_ALIKE = 100
_MOST_RATES = 20_000_000


def build_sources(records: Sequence[Record], meshes: Meshes) -> Iterator[Built]:
    """Points are gathered into sets. A source whose every rate is zero gives nothing."""
    families = defaultdict(list)
    for record in records:
        if isinstance(record.geometry, Point):
            families[record.region, record.scaling, record.aspect_ratio].append(record)
            continue
        with within(record.file, record.id):
            magnitudes, rates = _rate_table([record.law.binned(meshes.magnitude_bin)])
            source = _extended(record, _summed(magnitudes, rates), meshes) if rates.size else None
        if source:
            yield source, (record,)
    for family in families.values():
        alike = defaultdict(list)
        for record in family:
            alike[_ruptures_of(record)].append(record)
        mixed = []
        for group in alike.values():
            if len(group) >= _FEWEST_ALIKE or len(alike) == 1:
                yield from _point_sets(group, meshes, True)
            else:
                mixed += group
        if mixed:
            yield from _point_sets(mixed, meshes, False)


def _ruptures_of(record: Any) -> tuple[Any, ...]:
    return record.planes, record.depths_km, record.geometry.layer_km


def _common(record: Record) -> dict[str, Any]:
    return {"scaling": record.scaling, "aspect_ratio": record.aspect_ratio, "region": record.region}


def _extended(record: Record, magnitudes: Magnitudes, meshes: Meshes) -> Source:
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


def _point_sets(records: list[Record], meshes: Meshes, alike: bool) -> Iterator[Built]:
    bins = []
    for record in records:
        try:
            bins.append(record.law.binned(meshes.magnitude_bin))
        except MALFORMED as error:
            raise placed(error, record.file, record.id) from error
    distinct = set().union(*{magnitudes for magnitudes, _ in bins})
    step = max(1, _MOST_RATES // len(distinct)) if len(distinct) < 1000 else 100  # each has magnitudes of its own
    for start in range(0, len(records), step):
        some = tuple(records[start : start + step])
        magnitudes, rates = _rate_table(bins[start : start + step])
        if rates.size:
            yield _point_set(some, magnitudes, rates, alike, meshes.shift_hypocentres), some


def _point_set(
    records: Sequence[Any], magnitudes: list[float], rates: np.ndarray, alike: bool, shift: bool
) -> PointSet:
    first, rows = records[0], np.arange(len(records))
    fields = _common(first) | {"planes": first.planes, "depths_km": first.depths_km}
    fields["layer_km"] = first.geometry.layer_km
    if not alike:
        table = np.array(
            [
                (row, plane.weight * weight, *plane[:3], depth_km, *record.geometry.layer_km)
                for row, record in enumerate(records)
                for plane in record.planes
                for depth_km, weight in record.depths_km
            ]
        )
        rows = table[:, 0].astype(int)
        rates = rates[rows] * table[:, 1:2]
        fields |= {"own_planes": table[:, 2:5], "own_depths_km": table[:, 5:]}
        fields["layer_km"] = float(table[:, 6].min()), float(table[:, 7].max())
    places = np.array([record.geometry[:2] for record in records])[rows]
    labels = [record.label for record in records]
    return PointSet(
        first.id if first.id == records[-1].id else f"{first.id}…{records[-1].id}",
        _summed(magnitudes, rates),
        (sphere.to_vectors(*places.T),),
        rates=rates,
        ids=tuple([labels[row] for row in rows.tolist()]),
        shift_hypocentres=shift,
        **fields,
    )


def _rate_table(bins: Sequence[Bins]) -> tuple[list[float], np.ndarray]:
    """The magnitudes that occur, in order, and their rates as (sources, magnitudes)."""
    rows_of = defaultdict(list)
    for row, (magnitudes, _) in enumerate(bins):
        rows_of[magnitudes].append(row)
    every = np.unique(np.concatenate(list(rows_of)).round(6))
    table = np.zeros((len(bins), len(every)))
    for magnitudes, rows in rows_of.items():
        columns = np.searchsorted(every, np.round(magnitudes, 6))
        np.add.at(table, (np.array(rows)[:, None], columns), np.array([bins[row][1] for row in rows]))
    occurring = table.any(axis=0)
    return every[occurring].tolist(), table[:, occurring]


def _summed(magnitudes: list[float], rates: np.ndarray) -> Magnitudes:
    return incremental(magnitudes, rates.sum(axis=0).tolist())
