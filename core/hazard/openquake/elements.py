"""NRML's elements and numbers: which are known, and reading them with checks."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from ...errors import InputError, Progress, Warn, ignore
from ...files.text import read_text
from ...files.xml_files import Element, stream_elements
from ...language import tr
from .conventions import UnsupportedError

T = TypeVar("T")
_WEIGHT_TOLERANCE = 0.0101


def _vocabulary(attributes_of: dict[str, str]) -> dict[str, frozenset[str]]:
    return {tag: frozenset(names.split()) for tags, names in attributes_of.items() for tag in tags.split()}


#: Each element's attributes that are read, or that have no effect in OpenQuake either.
KNOWN = _vocabulary(
    {
        "sourceGroup": "id name tectonicRegion src_interdep rup_interdep cluster grp_probability",
        "pointSource multiPointSource areaSource": "id name tectonicRegion",
        "simpleFaultSource complexFaultSource characteristicFaultSource": "id name tectonicRegion",
        "areaGeometry": "discretization",
        "simpleFaultGeometry complexFaultGeometry": "spacing",
        "planarSurface": "strike dip spacing",
        "topLeft topRight bottomLeft bottomRight": "lon lat depth",
        "truncGutenbergRichterMFD": "aValue bValue minMag maxMag slipRate rigidity",
        "taperedGutenbergRichterMFD": "aValue bValue minMag maxMag cornerMag",
        "YoungsCoppersmithMFD": "bValue minMag characteristicMag characteristicRate totalMomentRate binWidth",
        "incrementalMFD": "minMag binWidth",
        "multiMFD": "kind size",
        "nodalPlane": "strike dip rake probability",
        "hypoDepth": "depth probability",
        "Polygon LineString Point": "id srsName",
        "pointGeometry multiPointGeometry surface faultTopEdge intermediateEdge faultBottomEdge": "",
        "exterior LinearRing pos posList upperSeismoDepth lowerSeismoDepth dip rake magScaleRel ruptAspectRatio": "",
        "arbitraryMFD occurRates magnitudes nodalPlaneDist hypoDepthDist uncertaintyModel": "",
        "a_val b_val min_mag max_mag bin_width lengths char_mag char_rate total_moment_rate": "",
    }
)


def unknown_attributes(element: Element, known: Collection[str]) -> list[str]:
    # A namespace's declaration arrives as an attribute.
    return [name for name, value in element.attributes.items() if name not in known and "://" not in value]


class Parts(dict[str, list[Element]]):
    """An element and all that it holds, by tag. Anything unknown in it could change the hazard, and is refused."""

    def __init__(self, root: Element) -> None:
        elements = [root]
        for element in elements:
            tag = element.tag
            known = KNOWN.get(tag)
            if known is None:
                raise UnsupportedError(tag)
            if element.attributes and not known.issuperset(element.attributes):
                for name in unknown_attributes(element, known):
                    raise UnsupportedError(name)
            elements += element.children
            if tag in self:
                self[tag].append(element)
            else:
                self[tag] = [element]

    def one(self, tag: str) -> Element:
        found = self[tag]
        if len(found) > 1:
            raise ValueError(f"{len(found)} × {tag}")
        return found[0]

    def number(self, tag: str, low: float = -math.inf, high: float = math.inf) -> float:
        return number(self.one(tag).text, tag, low, high)


def number(text: str | float, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not (low <= value <= high and math.isfinite(value)):
        raise ValueError(f"{name} = {str(text)[:40]}")
    return value


def attribute(element: Element, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    return number(element.attributes[name], name, low, high)


def numbers(element: Element) -> list[float]:
    values = list(map(float, element.text.replace(",", " ").split()))
    if not values or not math.isfinite(sum(values)):
        raise ValueError(element.tag)
    return values


def shares(weights: Sequence[float], name: str, warn: Warn = ignore) -> list[float]:
    """Weights that sum to one. Old files round them, as in three times 0.333."""
    total = sum(weights)
    if total == 1 and min(weights) >= 0:
        return list(weights)
    if not abs(total - 1) <= _WEIGHT_TOLERANCE or min(weights) < 0:
        raise InputError(
            tr("The weights of {name} sum to {total:g}. They must sum to 1, and none may be negative.").format(
                name=name, total=total
            )
        )
    if abs(total - 1) > 1e-4:
        warn(tr("The weights of {name} sum to {total:g}, and were scaled to 1.").format(name=name, total=total))
    return [weight / total for weight in weights]


MALFORMED = (ArithmeticError, LookupError, ValueError)


def placed(error: Exception, file: str, name: str) -> InputError:
    cause = str(error)
    if not isinstance(error, InputError):
        cause = tr("A value is missing, malformed or out of range ({cause}). Correct it.").format(cause=cause[:200])
    return InputError(f"{file}, “{name}”: {cause}")


@contextmanager
def within(file: str, name: str) -> Iterator[None]:
    """Errors name the file, and the source or branch in it."""
    try:
        yield
    except MALFORMED as error:
        raise placed(error, file, name) from error


class _NotXmlError(Exception):
    """The bytes cannot be parsed as they are."""


def read_elements(
    path: Path, openings: Collection[str], use: Callable[[Iterator[Element]], T], progress: Progress = ignore
) -> T:
    """`use` gets the `openings` without their content, and each element inside them whole, as they are read.

    A file that is not in the encoding that it declares, or that starts with blanks, is read again as text.
    """
    try:
        return use(_streamed(path, openings, progress))
    except _NotXmlError:
        text = re.sub(r"\A\s*(<\?xml[^>]*>)?", lambda start: "\n" * start[0].count("\n"), read_text(path))
        return use(stream_elements(io.BytesIO(text.encode()), path.name, (), openings))


def _streamed(path: Path, openings: Collection[str], progress: Progress) -> Iterator[Element]:
    for index, (element, share) in enumerate(_with_shares(path, openings)):
        if index % 500 == 0:
            progress(share)
        yield element


def _with_shares(path: Path, openings: Collection[str]) -> Iterator[tuple[Element, float]]:
    try:
        size = path.stat().st_size
        with path.open("rb") as stream:
            for element in stream_elements(stream, path.name, (), openings):
                yield element, stream.tell() / size
    except (OSError, LookupError, ValueError) as error:
        raise _NotXmlError from error


def read_root(path: Path) -> Element:
    return read_elements(path, (), list)[0]
