"""What a branch of a source logic tree does to a source."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...files.xml_files import Element
from . import geometry_reading as geometries
from .conventions import UNCERTAINTY, UnsupportedError
from .elements import Parts, number, numbers
from .law_reading import checked, law_element, read_law
from .laws import GutenbergRichter, Listed
from .records import Edges, Record, Trace
from .source_reading import read_scaling

Change = Callable[[Record], Record]
# The fields of a Gutenberg-Richter law that are given; whether they are added; whether the moment rate is kept.
_LAWS = {
    "abGRAbsolute": (("a", "b"), False, False),
    "bGRAbsolute": (("b",), False, False),
    "maxMagGRAbsolute": (("high",), False, False),
    "abMaxMagAbsolute": (("a", "b", "high"), False, False),
    "maxMagGRRelativeNoMoBalance": (("high",), True, False),
    "bGRRelative": (("b",), True, True),
    "maxMagGRRelative": (("high",), True, True),
}
_GEOMETRIES: dict[str, tuple[str, Callable[[Parts], Trace | Edges]]] = {
    "simpleFaultGeometryAbsolute": ("simpleFaultSource", geometries.read_trace),
    "complexFaultGeometryAbsolute": ("complexFaultSource", geometries.read_edges),
    "characteristicFaultGeometryAbsolute": ("characteristicFaultSource", geometries.read_surface),
}
_DIPS = {"simpleFaultDipAbsolute": False, "simpleFaultDipRelative": True}


def read_change(kind: str, model: Element) -> Change:
    """From a branch set's `uncertaintyType`, and a branch's `uncertaintyModel`."""
    if kind in _LAWS:
        return _law_change(numbers(model), *_LAWS[kind])
    if kind in _DIPS:
        return _dip_change(number(model.text, "dip"), _DIPS[kind])
    if kind in _GEOMETRIES:
        parts = Parts(model)
        geometry = _GEOMETRIES[kind][1](parts)._replace(mesh_km=geometries.stated_spacing_km(parts))
        return lambda record: record._replace(geometry=geometry)
    if kind == "incrementalMFDAbsolute":
        law = read_law(Parts(law_element(model)).one("incrementalMFD"))
        return lambda record: record._replace(law=law)
    if kind == "setMSRAbsolute":
        scaling = read_scaling(model.text)
        return lambda record: record._replace(scaling=scaling)
    raise UnsupportedError(kind, UNCERTAINTY)


def can_change(kind: str, record: Record) -> bool:
    if kind in _LAWS:
        return isinstance(record.law, GutenbergRichter) and record.law.corner == float("inf")
    if kind in _GEOMETRIES:
        return record.kind == _GEOMETRIES[kind][0]
    if kind == "incrementalMFDAbsolute":
        return isinstance(record.law, Listed)
    return record.kind == "simpleFaultSource" if kind in _DIPS else True


def _law_change(values: list[float], names: tuple[str, ...], added: bool, balanced: bool) -> Change:
    if len(values) != len(names):
        raise ValueError(f"uncertaintyModel: {len(values)} ≠ {len(names)}")

    def change(record: Record) -> Record:
        old: Any = record.law
        law = checked(
            old._replace(**{name: value + (getattr(old, name) if added else 0) for name, value in zip(names, values)})
        )
        return record._replace(law=law.with_moment_of(old) if balanced else law)

    return change


def _dip_change(dip_deg: float, added: bool) -> Change:
    def change(record: Record) -> Record:
        trace: Any = record.geometry
        new_deg = number(round(dip_deg + (trace.dip_deg if added else 0), 9), "dip", *geometries.DIP)
        return record._replace(geometry=trace._replace(dip_deg=new_deg))

    return change
