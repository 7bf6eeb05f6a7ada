"""The branch sets of a source logic tree: the files that they add, and the sources that they change."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, Warn, listing
from ...language import tr
from .branch_sets import BranchSet, read_branch_sets
from .conventions import UNCERTAINTY, Finder, Unsupported, UnsupportedError
from .elements import within
from .records import Record
from .uncertainties import Change, read_change

_FILTERS = ("applyToBranches", "applyToSources", "applyToTectonicRegionType", "applyToSourceType")


class SourceBranch(NamedTuple):
    id: str
    weight: float
    files: tuple[Path, ...] = ()
    change: Change | None = None


@dataclass(frozen=True, eq=False)
class SourceSet:
    id: str
    kind: str
    branches: tuple[SourceBranch, ...]
    parents: frozenset[str] = frozenset()  # the branches that it hangs from; empty for all
    source_ids: frozenset[str] = frozenset()
    region: str = ""
    source_type: str = ""

    @property
    def changes(self) -> bool:
        return self.branches[0].change is not None

    def selects(self, record: Record) -> bool:
        return (
            (not self.source_ids or record.id in self.source_ids)
            and self.region in ("", record.region)
            and (not self.source_type or record.kind == f"{self.source_type}Source")
        )


def read_source_sets(path: Path, find: Finder, warn: Warn) -> tuple[list[SourceSet], list[Unsupported]]:
    """An unsupported set keeps its branches, for those that hang from them, but they change nothing."""
    sets: list[SourceSet] = []
    unsupported = []
    earlier: set[str] = set()
    for stated in read_branch_sets(path):
        if (stated.kind == "sourceModel") == bool(sets):
            raise InputError(
                tr("{file} must have one branch set of the type “sourceModel”, and it must come first.").format(
                    file=path.name
                )
            )
        weights = stated.weights(path.name, warn)
        branches = [SourceBranch(branch.id, weight) for branch, weight in zip(stated.branches, weights)]
        try:
            branches = _filled(stated, branches, path, find)
        except UnsupportedError as error:
            unsupported.append(Unsupported(error.kind, error.name, path.name, len(branches)))
        parents, ids, region, kind = (stated.attributes.get(name, "") for name in _FILTERS)
        hung = frozenset(parents.split() if sets else ())
        if strays := hung - earlier:
            raise InputError(
                tr("{file}, “{name}”: applyToBranches names {ids}, which no earlier set has. Correct it.").format(
                    file=path.name, name=stated.id, ids=listing(sorted(strays))
                )
            )
        earlier.update(branch.id for branch in branches)
        kept = tuple(branch for branch in branches if branch.weight)
        sets.append(SourceSet(stated.id, stated.kind, kept, hung, frozenset(ids.split()), region, kind.strip()))
    return sets, unsupported


def _filled(stated: BranchSet, branches: list[SourceBranch], path: Path, find: Finder) -> list[SourceBranch]:
    for name in stated.attributes:
        if name.startswith("applyTo") and name not in _FILTERS:
            raise UnsupportedError(name, UNCERTAINTY)
    filled = []
    for branch, (_, model, weights) in zip(branches, stated.branches):
        if len(weights) > 1:
            raise UnsupportedError("uncertaintyWeight imt", UNCERTAINTY)
        if stated.kind in ("sourceModel", "extendModel"):
            filled.append(branch._replace(files=_files(model.text, path, find) if branch.weight else ()))
        else:
            with within(path.name, branch.id):
                filled.append(branch._replace(change=read_change(stated.kind, model)))
    return filled


def _files(text: str, path: Path, find: Finder) -> tuple[Path, ...]:
    """Names are parted by blanks. Old trees have one name with blanks in it."""
    names = text.split()
    if "\n" not in text and not all(name.lower().endswith(".xml") for name in names[:-1]):
        names = [text]
    return tuple(find(name, path) for name in names)
