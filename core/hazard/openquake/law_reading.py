"""Reading NRML's magnitude-frequency distributions."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ...files.xml_files import Element
from .conventions import UnsupportedError
from .elements import Parts, attribute, number, numbers
from .laws import GutenbergRichter, Law, Listed, YoungsCoppersmith, evenly_spaced, slipping

_LOWEST, _HIGHEST = -2.0, 11.0
_B = 1e-6, 10.0
_BIN = 1e-3, 5.0


def law_element(source: Element) -> Element:
    found = [child for child in source.children if child.tag.endswith("MFD")]
    if len(found) != 1:
        raise KeyError("MFD")
    return found[0]


def read_law(element: Element, area_km2: Callable[[], float] | None = None) -> Law:
    """Only a fault has `area_km2`, which a slip rate needs."""
    given = element.attributes
    if element.tag == "incrementalMFD":
        return _incremental(attribute(element, "minMag"), attribute(element, "binWidth"), _list(element, "occurRates"))
    if element.tag == "arbitraryMFD":
        return _listed(tuple(_list(element, "magnitudes")), _list(element, "occurRates"))
    if element.tag not in ("YoungsCoppersmithMFD", "truncGutenbergRichterMFD", "taperedGutenbergRichterMFD"):
        raise UnsupportedError(element.tag)
    b, low = attribute(element, "bValue", *_B), attribute(element, "minMag", _LOWEST, _HIGHEST)
    if element.tag == "YoungsCoppersmithMFD":
        rate, moment, width = (
            attribute(element, name) if name in given else None
            for name in ("characteristicRate", "totalMomentRate", "binWidth")
        )
        return _youngs(b, low, attribute(element, "characteristicMag"), rate, moment, width)
    high = attribute(element, "maxMag", low, _HIGHEST)
    if "slipRate" in given:
        if area_km2 is None:
            raise UnsupportedError("slipRate")
        slip_mm_yr, rigidity_gpa = attribute(element, "slipRate", 0), attribute(element, "rigidity", 0)
        return slipping(b, low, high, rigidity_gpa * 1e9 * area_km2() * 1e6 * slip_mm_yr / 1000)
    corner = attribute(element, "cornerMag", low) if element.tag.startswith("tapered") else math.inf
    return GutenbergRichter(attribute(element, "aValue", high=100), b, low, high, None, corner)


def read_laws(parts: Parts, count: int, job_bin: float | None = None) -> list[Law]:
    """Of a `multiMFD`, whose every list has an entry for each of `count` points, or one for all.

    Listed rates that state no `bin_width` are `job_bin` apart.
    """

    def column(tag: str, optional: bool = False) -> list:
        values: list = [None] if optional and tag not in parts else numbers(parts.one(tag))
        if len(values) not in (1, count):
            raise ValueError(f"{len(values)} × {tag}, {count} × posList")
        return values * (count // len(values))

    def joined(tag: str) -> list[list[float]]:
        values, lengths = numbers(parts.one(tag)), [int(length) for length in column("lengths")]
        if min(lengths) < 1 or sum(lengths) != len(values):
            raise ValueError(f"lengths, {tag}")
        return [values[end - length : end] for end, length in zip(np.cumsum(lengths), lengths)]

    kind = parts.one("multiMFD").attributes["kind"]
    if kind == "incrementalMFD":
        widths = [job_bin] * count if job_bin and "bin_width" not in parts else column("bin_width")
        return list(map(_incremental, column("min_mag"), widths, joined("occurRates")))
    if kind == "arbitraryMFD":
        return list(map(_listed, map(tuple, joined("magnitudes")), joined("occurRates")))
    if kind == "truncGutenbergRichterMFD":
        columns = map(column, ("a_val", "b_val", "min_mag", "max_mag"))
        return [checked(GutenbergRichter(*each)) for each in zip(*columns, column("bin_width", True))]
    if kind == "YoungsCoppersmithMFD":
        optional = (column(tag, True) for tag in ("char_rate", "total_moment_rate", "bin_width"))
        return list(map(_youngs, *map(column, ("b_val", "min_mag", "char_mag")), *optional))
    raise UnsupportedError(f"multiMFD {kind}")


def checked(law: GutenbergRichter) -> GutenbergRichter:
    number(max(law.a, 0), "aValue", high=100)
    number(law.b, "bValue", *_B)
    number(law.high, "maxMag", number(law.low, "minMag", _LOWEST), _HIGHEST)
    if law.bin_width is not None:
        number(law.bin_width, "binWidth", *_BIN)
    return law


def _youngs(b: float, low: float, peak: float, rate: float | None, moment: float | None, width: float | None) -> Law:
    number(peak, "characteristicMag", number(low, "minMag", _LOWEST) + 0.25, _HIGHEST)
    width = None if width is None else number(width, "binWidth", *_BIN)
    law = YoungsCoppersmith(number(b, "bValue", *_B), low, peak, 1.0, width)
    if rate is not None:
        return law._replace(characteristic_rate=number(rate, "characteristicRate", 0))
    if moment is None:
        raise KeyError("characteristicRate")
    return law.releasing(number(moment, "totalMomentRate", 0))


def _incremental(first: float, width: float, rates: list[float]) -> Law:
    return _listed(evenly_spaced(first, number(width, "binWidth", 1e-6), len(rates)), rates)


def _listed(magnitudes: tuple[float, ...], rates: list[float]) -> Law:
    if len(magnitudes) != len(rates) or min(rates) < 0:
        raise ValueError("occurRates")
    if min(magnitudes) < _LOWEST or max(magnitudes) > _HIGHEST:
        for magnitude, rate in zip(magnitudes, rates):  # long lists are padded with zeros
            number(magnitude if rate else 0, "magnitude", _LOWEST, _HIGHEST)
    return Listed(magnitudes, np.array(rates))


def _list(element: Element, tag: str) -> list[float]:
    child = element.child(tag)
    if child is None:
        raise KeyError(tag)
    return numbers(child)
