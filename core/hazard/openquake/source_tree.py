"""Reading a source logic tree.

A file's sources are parted into blocks that the same branch sets touch. Only the sets that others hang from are
enumerated, into source models. Within one of those, the sets that share no block are independent.
"""

from __future__ import annotations

import gc
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError, Progress, Warn, ignore, listing, part_of
from ...language import tr
from .conventions import Finder, Meshes, tallied
from .elements import MALFORMED, placed, read_elements
from .file_names import finder_within
from .records import Record
from .source_building import Built, build_sources
from .source_reading import SourceFile, read_source_file
from .source_sets import SourceBranch, SourceSet, read_source_sets
from .trees import Choice, SourceModel, SourceTree
from .uncertainties import can_change

Taken = dict[SourceSet, SourceBranch]
MOST_COMBINATIONS = 20_000


@dataclass(frozen=True, eq=False)
class _Block:
    path: Path
    sets: tuple[SourceSet, ...]  # that can change it, in the tree's order
    records: list[Record]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Records hold no cycles, and searching them for some took a third of the time of a large model."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@_without_collection()
def read_source_tree(
    path: Path, meshes: Meshes, find: Finder | None = None, warn: Warn = ignore, progress: Progress = ignore
) -> SourceTree:
    """`path` is a logic tree or one source model. Without `find`, files must be in its folder or below."""
    if read_elements(path, ("nrml", "logicTree", "sourceModel"), _is_tree):
        sets, unsupported = read_source_sets(path, find or finder_within(path.parent), warn)
    else:
        sets, unsupported = [SourceSet("", "sourceModel", (SourceBranch(path.stem, 1.0, (path,)),))], []
    paths = list(dict.fromkeys(file for each in sets for branch in each.branches for file in branch.files))
    files = {
        file: read_source_file(
            file, part_of(progress, index / len(paths), (index + 1) / len(paths)), meshes.magnitude_bin
        )
        for index, file in enumerate(paths)
    }
    _check_targets(sets, list(files.values()), path.name, warn)
    variants = _Variants({file: _blocks(file, read.records, sets) for file, read in files.items()}, meshes, path.name)
    models = tuple(variants.model(taken, free) for taken, free in _trunks(sets, path.name))
    unsupported += [item for read in files.values() for item in read.unsupported]
    sources, records = (tuple(source for source, _ in variants.built), tuple(each for _, each in variants.built))
    return SourceTree(sources, models, tallied(unsupported), records)


def _is_tree(elements: Iterator) -> bool:
    return any(element.tag == "logicTree" for element in itertools.islice(elements, 2))


def _check_targets(sets: Sequence[SourceSet], files: Sequence[SourceFile], file: str, warn: Warn) -> None:
    changing = [each for each in sets if each.changes]
    by_id = defaultdict(list)
    for record in (record for read in files for record in read.records) if changing else ():
        by_id[record.id].append(record)
    left_out = frozenset().union(*(read.unsupported_ids for read in files))
    for each in changing:
        place = {"file": file, "name": each.id, "kind": each.kind}
        if strays := sorted(name for name in each.source_ids - left_out if name not in by_id):
            message = tr("{file}, “{name}”: applyToSources names {ids}, which no source file has. Correct it.")
            raise InputError(message.format(ids=listing(strays), **place))
        named = (record for name in sorted(each.source_ids) or by_id for record in by_id.get(name, ()))
        selected = [record for record in named if each.selects(record)]
        # Another source model may give the same id to a source of another kind.
        able = {record.id for record in selected if can_change(each.kind, record)}
        if unable := list(dict.fromkeys(record.id for record in selected if record.id not in able)):
            message = tr("{file}, “{name}”: {kind} does not fit these sources, which it leaves as they are: {ids}.")
            warn(message.format(ids=listing(unable), **place))
        elif not selected and not left_out:
            warn(tr("{file}, “{name}”: {kind} applies to no source. Check its region.").format(**place))


def _blocks(path: Path, records: list[Record], sets: Sequence[SourceSet]) -> list[_Block]:
    by_id, general = defaultdict(list), []
    for index, each in enumerate(sets):
        for name in each.source_ids if each.changes else ():
            by_id[name].append(index)
        if each.changes and not each.source_ids:
            general.append(index)
    if not by_id and not general:
        return [_Block(path, (), records)]
    grouped = defaultdict(list)
    for record in records:
        touching = (sets[index] for index in sorted(general + by_id.get(record.id, [])))
        grouped[tuple(each for each in touching if each.selects(record) and can_change(each.kind, record))].append(
            record
        )
    return [_Block(path, touching, some) for touching, some in grouped.items()]


def _trunks(sets: Sequence[SourceSet], file: str) -> list[tuple[Taken, list[SourceSet]]]:
    """Each way through the sets that others hang from, and the remaining sets that are active along it."""
    trunks: list[tuple[Taken, list[SourceSet]]] = [({}, [])]
    for index, each in enumerate(sets):
        ids = {branch.id for branch in each.branches}
        forks = index == 0 or any(ids & later.parents for later in sets[index + 1 :])
        grown = []
        for taken, free in trunks:
            if each.parents and not each.parents & {branch.id for branch in taken.values()}:
                grown.append((taken, free))
            elif forks:
                grown += [({**taken, each: branch}, free) for branch in each.branches]
            else:
                grown.append((taken, [*free, each]))
        _check_count(len(grown), file)
        trunks = grown
    return trunks


def _check_count(count: int, file: str) -> None:
    if count > MOST_COMBINATIONS:
        raise InputError(
            tr("{file} has over {limit} combinations of branches that depend on each other. Prune it.").format(
                file=file, limit=MOST_COMBINATIONS
            )
        )


class _Variants:
    """Builds each variant of each block once."""

    def __init__(self, blocks: dict[Path, list[_Block]], meshes: Meshes, file: str) -> None:
        self.built: list[Built] = []
        self._blocks, self._meshes, self._file = blocks, meshes, file
        self._places: dict[tuple[_Block, tuple[SourceBranch, ...]], range] = {}

    def model(self, taken: Taken, free: list[SourceSet]) -> SourceModel:
        present = [file for branch in taken.values() for file in branch.files]
        adders = defaultdict(list)
        for each in free:
            for file in dict.fromkeys(file for branch in each.branches for file in branch.files):
                adders[file].append(each)
        groups: dict[frozenset[SourceSet], list[_Block]] = {}
        active = set(free)
        for block in (block for file in dict.fromkeys([*present, *adders]) for block in self._blocks[file]):
            linked = frozenset(active.intersection(block.sets).union(adders.get(block.path, ())))
            joined = [key for key in groups if key & linked or key == linked]
            blocks = [other for key in joined for other in groups.pop(key)]
            groups[linked.union(*joined)] = [*blocks, block]
        sets = tuple(
            tuple(self._choices(taken, [each for each in free if each in linked], blocks))
            for linked, blocks in groups.items()
        )
        weight = math.prod(branch.weight for branch in taken.values())
        return SourceModel(weight, sets, tuple(branch.id for branch in taken.values()))

    def _choices(self, trunk: Taken, sets: list[SourceSet], blocks: list[_Block]) -> Iterator[Choice]:
        _check_count(math.prod(len(each.branches) for each in sets), self._file)
        for branches in itertools.product(*(each.branches for each in sets)):
            taken = {**trunk, **dict(zip(sets, branches))}
            files = [file for branch in taken.values() for file in branch.files]
            if len(set(files)) < len(files):
                raise InputError(
                    tr("{file} adds {name} twice to one source model, which would double its rates. Keep one.").format(
                        file=self._file, name=max(files, key=files.count).name
                    )
                )
            places = [place for block in blocks if block.path in files for place in self._variant(block, taken)]
            weight = math.prod(branch.weight for branch in branches)
            yield Choice(weight, tuple(places), tuple(branch.id for branch in branches))

    def _variant(self, block: _Block, taken: Taken) -> range:
        branches = tuple(taken[each] for each in block.sets if each in taken)
        if (block, branches) not in self._places:
            records, start = block.records, len(self.built)
            for branch in branches:
                records = [self._changed(record, branch) for record in records]
            self.built += build_sources(records, self._meshes)
            self._places[block, branches] = range(start, len(self.built))
        return self._places[block, branches]

    def _changed(self, record: Record, branch: SourceBranch) -> Record:
        try:
            return branch.change(record) if branch.change else record
        except MALFORMED as error:
            raise placed(error, self._file, f"{branch.id}: {record.id}") from error
