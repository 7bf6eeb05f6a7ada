"""What the readers of a job's sources and trees are given, and what they hand back besides."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

#: From a name as a file writes it, and the path of that file, to the path of the file named.
Finder = Callable[[str, Path], Path]
SOURCE, MODEL, FEATURE, UNCERTAINTY = "source", "model", "feature", "uncertainty"


@dataclass(frozen=True)
class Meshes:
    """A job's `width_of_mfd_bin`, `area_source_discretization`, two mesh spacings and `shift_hypo`."""

    magnitude_bin: float = 0.1
    area_km: float | None = None  # None for the exact integral, unless the source states a grid
    fault_km: float = 5.0
    complex_km: float | None = None  # `fault_km` if None
    shift_hypocentres: bool = False


class Unsupported(NamedTuple):
    """Something that Sismo cannot compute. The `count` sources or branches that have it are left out."""

    kind: str  # a SOURCE type, a ground-motion MODEL, a FEATURE of a source, or an UNCERTAINTY type
    name: str
    file: str
    count: int = 1  # type: ignore[assignment]
    reason: str = ""


class UnsupportedError(Exception):
    """Raised within the readers, which collect it."""

    def __init__(self, name: str, kind: str = FEATURE) -> None:
        super().__init__(name)
        self.name, self.kind = name, kind


def tallied(items: Iterable[Unsupported]) -> tuple[Unsupported, ...]:
    """One entry for each thing and file."""
    counts: Counter[Unsupported] = Counter()
    for item in items:
        counts[item._replace(count=0)] += item.count
    return tuple(item._replace(count=count) for item, count in counts.items())
