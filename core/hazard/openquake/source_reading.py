"""Reading the sources of an NRML 0.4 or 0.5 source model."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, Progress, ignore
from ...files.xml_files import Element
from ...geometry.antimeridian import wrapped
from ...language import tr
from ...motion.scaling import OPENQUAKE_SCALINGS
from ..sources import Plane
from . import geometry_reading as geometries
from .conventions import SOURCE, Unsupported, UnsupportedError, tallied
from .elements import KNOWN, MALFORMED, Parts, attribute, number, placed, read_elements, shares, unknown_attributes
from .law_reading import law_element, read_law, read_laws
from .records import Edges, Record, Trace

_OPENINGS = frozenset({"nrml", "sourceModel", "sourceGroup", "geometryModel"})
_FAULTS: dict[str, Callable[[Parts], Trace | Edges]] = {
    "simpleFaultSource": geometries.read_trace,
    "complexFaultSource": geometries.read_edges,
    "characteristicFaultSource": geometries.read_surface,
}
_PLANE = itemgetter("strike", "dip", "rake", "probability")
_KINDS = {"pointSource", "multiPointSource", "areaSource", *_FAULTS}
# These mean something only in a cluster or among exclusive sources.
_GROUP_ATTRIBUTES = KNOWN["sourceGroup"] | {"srcs_weights", "tom", "occurrence_rate"}


class SourceFile(NamedTuple):
    records: list[Record]
    unsupported: tuple[Unsupported, ...]
    unsupported_ids: frozenset[str]


def read_source_file(path: Path, progress: Progress = ignore, job_bin: float | None = None) -> SourceFile:
    return read_elements(path, _OPENINGS, lambda elements: _read(elements, path.name, job_bin), progress)


def _read(elements: Iterator[Element], file: str, job_bin: float | None) -> SourceFile:
    records: list[Record] = []
    unsupported, ids = [], set()
    opened, region, dependence = "", "", ""
    for index, element in enumerate(elements):
        name = element.attributes.get("id", f"#{index}").strip()
        try:
            if element.tag in _OPENINGS:
                opened, region = element.tag, element.attributes.get("tectonicRegion", "")
                dependence = _dependence(element) if opened == "sourceGroup" else ""
            elif opened in ("", "nrml"):
                break
            elif opened != "geometryModel":  # its sections serve only multi-fault sources, which are listed
                records += source_records(element, name, region, dependence, file, job_bin)
        except UnsupportedError as error:
            unsupported.append(Unsupported(error.kind, error.name, file))
            ids.add(name)
        except MALFORMED as error:
            raise placed(error, file, name) from error
    if opened in ("", "nrml"):
        raise InputError(tr("{file} is not an NRML source model: it has no “sourceModel”.").format(file=file))
    return SourceFile(records, tallied(unsupported), frozenset(ids))


def dependence_of(group: Mapping[str, str]) -> str:
    """What makes a group's sources depend on each other, if anything does."""
    if group.get("cluster", "false").strip().lower() not in ("false", "0"):
        return "cluster"
    for name in ("src_interdep", "rup_interdep"):
        if group.get(name, "indep").strip() != "indep":
            return f"{name}={group[name]}"
    return "grp_probability" if float(group.get("grp_probability", 1)) != 1 else ""


def _dependence(group: Element) -> str:
    timing = group.attributes.get("tom", "PoissonTOM")
    others = ([] if timing == "PoissonTOM" else [timing]) + unknown_attributes(group, _GROUP_ATTRIBUTES)
    return dependence_of(group.attributes) or "".join(others[:1])


def source_records(
    source: Element, name: str, region: str, dependence: str, file: str, job_bin: float | None = None
) -> list[Record]:
    kind = source.tag
    if kind not in _KINDS:
        raise UnsupportedError(kind, SOURCE)
    if dependence:
        raise UnsupportedError(f"sourceGroup {dependence}", SOURCE)
    parts = Parts(source)
    own = source.attributes.get("tectonicRegion", "")
    if (region and own and region != own) or not (region or own):
        raise InputError(tr("It needs one “tectonicRegion”, the same as its group's."))
    region = region or own
    heading = name, source.attributes.get("name", ""), kind, region, file
    size = ("wells1994", 1.0) if kind == "characteristicFaultSource" else _size(parts)
    if kind in _FAULTS:
        fault = _FAULTS[kind](parts)
        law = read_law(law_element(source), lambda: geometries.area_km2(fault))
        return [Record(*heading, fault, law, *size, (Plane(None, 90.0, _rake(parts.one("rake").text)),))]
    planes = _planes(tuple(map(_PLANE, [each.attributes for each in parts["nodalPlane"]])))
    if kind == "multiPointSource":
        points = geometries.read_points(parts)
        depths_km = _depths(parts, points[0].layer_km)
        return [
            Record(*heading, point, law, *size, planes, depths_km, member)
            for member, (point, law) in enumerate(zip(points, read_laws(parts, len(points), job_bin)))
        ]
    geometry = geometries.read_point(parts) if kind == "pointSource" else geometries.read_outline(parts)
    return [Record(*heading, geometry, read_law(law_element(source)), *size, planes, _depths(parts, geometry.layer_km))]


def read_scaling(name: str) -> str:
    if name not in OPENQUAKE_SCALINGS:
        raise UnsupportedError(f"magScaleRel {name}")
    return OPENQUAKE_SCALINGS[name]


def _size(parts: Parts) -> tuple[str, float]:
    return read_scaling(parts.one("magScaleRel").text), parts.number("ruptAspectRatio", 1e-3)


def _rake(text: str) -> float:
    if text.strip() == "undefined":
        raise UnsupportedError("rake undefined")
    rake_deg = number(text, "rake", -360, 360)
    return rake_deg if abs(rake_deg) <= 180 else wrapped(rake_deg)


@lru_cache(maxsize=256)
def _planes(stated: tuple[tuple[str, str, str, str], ...]) -> tuple[Plane, ...]:
    weights = shares([number(plane[3], "probability") for plane in stated], "nodalPlaneDist")
    planes = [
        Plane(number(strike, "strike", -360, 360) % 360, number(dip, "dip", *geometries.DIP), _rake(rake), weight)
        for (strike, dip, rake, _), weight in zip(stated, weights)
        if weight
    ]
    return tuple(planes)


def _depths(parts: Parts, layer_km: tuple[float, float]) -> tuple[tuple[float, float], ...]:
    depths = parts["hypoDepth"]
    weights = shares([attribute(each, "probability") for each in depths], "hypoDepthDist")
    return tuple([(attribute(each, "depth", *layer_km), weight) for each, weight in zip(depths, weights) if weight])
