"""A job's tree of sources as the branches of a logic-tree table.

The source models are one set. A set that varies one model's sources is `in_branch` that model. A source that every
alternative holds is lifted out of them, and any other is a feature of each branch that holds it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_
from typing import Any

from ...files.text import key
from ..tree_tables import is_empty_branch
from .trees import Choice, SourceModel

_LONGEST_NAME = 60


class SourceBranches:
    """`members` pairs each source's place with a branch, which is empty for a source in every realisation.

    Only the sources `kept` count.
    """

    def __init__(self, models: Sequence[SourceModel], kept: Iterable[int]) -> None:
        self.rows: list[dict[str, Any]] = []
        self.members: list[tuple[int, str]] = []
        self._kept, self._taken, self._sets = set(kept), set[str](), 0
        sure = [sum(map(self._in_every, model.sets), Counter[int]()) for model in models]
        everywhere = reduce(and_, sure)
        self._place(everywhere, "")
        for model, own in zip(models, sure):
            varying = [each for each in model.sets if any(self._only_in(choice, each) for choice in each)]
            parent = ""
            if len(models) > 1:
                parent = self._name(model.branches, empty=not (varying or own - everywhere))
                self.rows.append({"branch_set": "source models", "branch": parent, "weight": model.weight})
                self._place(own - everywhere, parent)
            for each in varying:
                self._add_set(each, parent)

    def _add_set(self, choices: Sequence[Choice], parent: str) -> None:
        self._sets += 1
        shared = {"branch_set": f"set {self._sets}", "in_branch": parent or None}
        everywhere = self._in_every(choices)
        for choice in choices:
            own = self._held(choice) - everywhere
            name = self._name((*filter(None, [parent]), *choice.branches), empty=not own)
            self.rows.append(shared | {"branch": name, "weight": choice.weight})
            self._place(own, name)

    def _held(self, choice: Choice) -> Counter[int]:
        return Counter(place for place in choice.sources if place in self._kept)

    def _in_every(self, choices: Sequence[Choice]) -> Counter[int]:
        return reduce(and_, map(self._held, choices))

    def _only_in(self, choice: Choice, choices: Sequence[Choice]) -> bool:
        return self._held(choice) != self._held(choices[0])

    def _place(self, sources: Counter[int], branch: str) -> None:
        self.members += [(place, branch) for place in sources.elements()]

    def _name(self, ids: Sequence[str], empty: bool) -> str:
        stem = " ".join("_".join(ids).split())[:_LONGEST_NAME].lstrip("=+-@") or "branch"
        stem = "none" if empty else f"branch {stem}" if is_empty_branch(stem) or not stem[0].isalpha() else stem
        name, number = stem, 1
        while key(name) in self._taken:
            name = f"{stem} {(number := number + 1)}"
        self._taken.add(key(name))
        return name
