"""Source branches whose weights are in the layer: `branch`, `branch_set` and `branch_weight`.

Hazard is linear in the rates of magnitudes. So alternatives that differ in nothing else have the mean hazard of one
source that holds all their magnitudes, each times its weight, and the mean costs no more than with no branches.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ..errors import InputError, Warn, listing
from ..files.text import key
from ..language import tr
from ..motion.weights import normalised
from .magnitudes import Magnitudes
from .sources import PointSet, Source

_MAY_DIFFER = ("id", "magnitudes", "paths", "branch", "branch_set", "branch_weight")


@dataclass(frozen=True, eq=False)
class Family:
    """Sources of one set of branches that differ only in their magnitudes and rates."""

    mean: Source
    branch_set: str
    members: tuple[Source, ...]
    picks: tuple[int, ...]  # each member's branch, by its place in the set


@dataclass(frozen=True)
class LayerBranches:
    sources: list[Source]  # with each family's mean in place of its members
    families: list[Family]
    weights: dict[str, tuple[float, ...]]  # of each set's branches


def layer_branches(sources: Sequence[Source], in_table: Collection[str], warn: Warn) -> LayerBranches:
    """The branches `in_table` take their weights from the logic tree's table, and are left as they are."""
    weighted = [source for source in sources if source.branch and source.branch_weight is not None]
    if overruled := {source.branch: None for source in weighted if key(source.branch) in in_table}:
        warn(
            tr("LOGIC_TREE weighs these branches, so their “branch_weight” is not used: {branches}.").format(
                branches=listing(overruled, 8)
            )
        )
    sets: dict[str, list[Source]] = {}
    for source in weighted:
        if source.branch not in overruled:
            sets.setdefault(key(source.branch_set), []).append(source)
    weights = {name: _branch_weights(members) for name, members in sets.items()}
    families = [family for name, members in sets.items() for family in _families(name, members, weights[name])]
    taken = {source for members in sets.values() for source in members}
    return LayerBranches(
        [*(source for source in sources if source not in taken), *(family.mean for family in families)],
        families,
        {name: tuple(each.values()) for name, each in weights.items()},
    )


def _branch_weights(members: Sequence[Source]) -> dict[str, float]:
    """In the order of the names, so that the order of the features does not change the realisations."""
    what = tr("“branch_weight” in branch set “{name}”").format(name=members[0].branch_set)
    weights: dict[str, float] = {}
    for source in sorted(members, key=lambda source: key(source.branch)):
        weight = source.branch_weight or 0.0
        if abs(weights.setdefault(key(source.branch), weight) - weight) > 1e-6:
            raise InputError(
                tr(
                    "{what}: branch “{branch}” has several weights. Give its sources the same one, or put them in "
                    "different sets with “branch_set”."
                ).format(what=what, branch=source.branch)
            )
    return dict(zip(weights, normalised(list(weights.values()), what)))


def _families(name: str, members: Sequence[Source], weights: dict[str, float]) -> list[Family]:
    alike: dict[Hashable, list[Source]] = {}
    for source in members:
        if weights[key(source.branch)] > 0:
            alike.setdefault(_all_but_magnitudes(source), []).append(source)
    places = {branch: place for place, branch in enumerate(weights)}
    return [
        Family(_mean(each, weights), name, tuple(each), tuple(places[key(source.branch)] for source in each))
        for each in alike.values()
    ]


def _all_but_magnitudes(source: Source) -> Hashable:
    if isinstance(source, PointSet):
        return source  # each of its points has magnitudes of its own
    values = (getattr(source, each.name) for each in fields(source) if each.name not in _MAY_DIFFER)
    return type(source), *map(_hashable, (source.paths, *values))


def _hashable(value: object) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.tobytes()
    return tuple(map(_hashable, value)) if isinstance(value, tuple) else value


def _mean(members: Sequence[Source], weights: dict[str, float]) -> Source:
    spans = tuple(
        replace(span, rate=span.rate * weights[key(source.branch)])
        for source in members
        for span in source.magnitudes.spans
    )
    first = members[0]
    if isinstance(first, PointSet):
        first = replace(first, rates=first.rates * weights[key(first.branch)])
    name = first.id if len({source.id for source in members}) == 1 else first.branch_set or first.id
    return replace(first, id=name, magnitudes=Magnitudes(spans), branch="", branch_weight=None)
