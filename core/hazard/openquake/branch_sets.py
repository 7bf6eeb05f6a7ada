"""The branch sets of either of NRML's logic trees."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError, Warn
from ...files.xml_files import Element
from ...language import tr
from .elements import number, read_root, shares, within


class Branch(NamedTuple):
    id: str
    model: Element
    weights: dict[str, float]  # by the name of a measure, and under "" for the rest


class BranchSet(NamedTuple):
    id: str
    kind: str  # its uncertaintyType
    attributes: Mapping[str, str]
    branches: list[Branch]

    def weights(self, file: str, warn: Warn, measure: str = "") -> list[float]:
        stated = [branch.weights.get(measure, branch.weights[""]) for branch in self.branches]
        return shares(stated, f"“{self.id}” ({', '.join(filter(None, [file, measure]))})", warn)


def read_branch_sets(path: Path) -> list[BranchSet]:
    """In the file's order, whatever their levels."""
    elements = list(read_root(path).descendants("logicTreeBranchSet"))
    if not elements:
        raise InputError(tr("{file} is not an NRML logic tree: it has no “logicTreeBranchSet”.").format(file=path.name))
    sets = []
    for index, element in enumerate(elements, 1):
        name = element.attributes.get("branchSetID", f"#{index}")
        with within(path.name, name):
            branches = [_branch(each, place) for place, each in enumerate(element.descendants("logicTreeBranch"), 1)]
            if not branches:
                raise KeyError("logicTreeBranch")
            sets.append(BranchSet(name, element.attributes["uncertaintyType"].strip(), element.attributes, branches))
    return sets


def _branch(element: Element, place: int) -> Branch:
    models, stated = (list(element.descendants(tag)) for tag in ("uncertaintyModel", "uncertaintyWeight"))
    weights = {each.attributes.get("imt", "").strip(): number(each.text, each.tag) for each in stated}
    if len(models) != 1:
        raise KeyError("uncertaintyModel")
    if "" not in weights or len(weights) < len(stated):
        raise KeyError("uncertaintyWeight")
    return Branch(element.attributes.get("branchID", f"b{place}").strip(), models[0], weights)
