"""Weighted alternatives: a choice of model for each tectonic region, and choices between branches of sources."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Progress, Warn, listing
from ..files.tables import Table
from ..files.text import key
from ..language import tr
from ..motion.model import GroundMotionModel
from ..motion.weights import normalised
from .default_models import DEFAULT_MODELS, kind_of
from .realisations import Realisations, realisations
from .source_branches import Family, layer_branches
from .sources import Source

FindModel = Callable[[str, str], GroundMotionModel]  # from its text and the region
Choice = tuple[int, int]  # a set of alternatives, and one of them


class Terms(NamedTuple):
    """Rates, as (sites, terms, columns), that count in the realisations that make all of `choices`."""

    choices: tuple[Choice, ...]
    rates: np.ndarray
    #: For several terms: a further set, and the alternative of it to which each belongs.
    alternatives: tuple[int, tuple[int, ...]] | None = None

    def held_by(self, paths: Realisations) -> np.ndarray:
        """(terms, realisations)."""
        held = np.all([paths.picks[each] == pick for each, pick in self.choices], axis=0, keepdims=True)
        if self.alternatives is None:
            return np.asarray(held)
        number, picks = self.alternatives
        return np.asarray(held & np.equal.outer(picks, paths.picks[number]))


@dataclass(frozen=True, eq=False)
class Group:
    """Sources under one model. They count in the realisations that make all of `choices`."""

    sources: tuple[Source, ...]
    model: GroundMotionModel
    choices: tuple[Choice, ...]


@dataclass(frozen=True, eq=False)
class LogicTree:
    groups: tuple[Group, ...]
    weights: tuple[tuple[float, ...], ...]  # of the alternatives in each independent set
    set_names: tuple[str, ...]
    #: The sources that stand for the mean of branches in the layer, each with its family and the number of its set.
    families: Mapping[Source, tuple[Family, int]] = field(default_factory=dict)
    #: The kinds of earthquake that took a built-in model.
    default_kinds: tuple[str, ...] = ()

    @property
    def sources(self) -> list[Source]:
        return list(dict.fromkeys(source for group in self.groups for source in group.sources))

    @property
    def models(self) -> list[GroundMotionModel]:
        return list({str(group.model): group.model for group in self.groups}.values())

    @property
    def realisation_count(self) -> int:
        return math.prod(map(len, self.weights))

    @cached_property
    def group_weights(self) -> np.ndarray:
        return np.array([math.prod(self.weights[each][pick] for each, pick in group.choices) for group in self.groups])

    @cached_property
    def realisations(self) -> Realisations:
        return realisations(self.weights, self.set_names)

    def quantiles(self, terms: Sequence[Terms], quantiles: Sequence[float], progress: Progress) -> np.ndarray:
        """Of the realisations' sums of terms, as (quantiles, sites, columns)."""
        paths, (sites, _, columns) = self.realisations, terms[0].rates.shape
        precision = np.float32 if self.families else np.float64  # thousands of terms are twice as fast so
        members = np.concatenate([each.held_by(paths) for each in terms]).astype(precision)
        result = np.empty((len(quantiles), sites, columns))
        size = max(1, 500_000 // (columns * len(paths.weights)))
        for block in (slice(start, start + size) for start in range(0, sites, size)):
            progress(0.0)
            rates = np.concatenate([each.rates[block] for each in terms], axis=1).astype(precision, copy=False)
            used = rates.any(axis=(0, 2))
            realised = rates[:, used].transpose(0, 2, 1).reshape(len(rates) * columns, used.sum()) @ members[used]
            result[:, block] = paths.quantiles(realised, quantiles).reshape(len(quantiles), -1, columns)
        return result


def logic_tree(
    sources: Sequence[Source], table: Table | None, model: str, find: FindModel, warn: Warn, defaults: bool = False
) -> LogicTree:
    """`model` serves the regions that the table gives no model. Without it, `defaults` lets built-in ones serve."""
    model_sets, branch_sets = _read_sets(table) if table is not None else ({}, {})
    if model and "" not in model_sets:
        model_sets[""] = [(model, 1.0)]
    elif model:
        warn(tr("GMPE is not used: the logic tree has its own models for every region."))
    in_layer = layer_branches(sources, {name for rows in branch_sets.values() for name, _ in rows}, warn)
    sources = in_layer.sources
    branches = _branch_choices(sources, branch_sets)
    weights = [tuple(weight for _, weight in rows) for rows in branch_sets.values()]
    by_kind: dict[tuple[str, str, str], list[Source]] = {}
    default_kinds: dict[str, None] = {}
    for source in sources:
        name = key(source.region) if key(source.region) in model_sets else ""
        if defaults and name not in model_sets:
            default_kinds[kind_of(source)] = None
            name = f"DEFAULT {kind_of(source)}"  # no region's key has capitals
            model_sets[name] = [(DEFAULT_MODELS[kind_of(source)], 1.0)]
        by_kind.setdefault((name, key(source.region), key(source.branch)), []).append(source)
    set_numbers: dict[str, int] = {}
    models: dict[str, GroundMotionModel] = {}
    members: dict[tuple[str, tuple[Choice, ...]], list[Source]] = {}
    for (name, region, branch), kind in by_kind.items():
        if name not in model_sets:
            raise InputError(
                tr(
                    "Source {source} (region “{region}”) has no ground-motion model. Give GMPE, or a "
                    "LOGIC_TREE row for it."
                ).format(source=kind[0].id, region=kind[0].region)
            )
        if name not in set_numbers:
            set_numbers[name] = len(weights)
            weights.append(tuple(weight for _, weight in model_sets[name]))
        for pick, (text, _) in enumerate(model_sets[name]):
            found = find(text, region)
            models.setdefault(str(found), found)
            choices = ((set_numbers[name], pick), *([branches[branch]] if branch else []))
            members.setdefault((str(found), choices), []).extend(kind)
    if unused := set(model_sets) - set(set_numbers) - {""}:
        warn(tr("No source is in these regions of the logic tree: {regions}.").format(regions=listing(sorted(unused))))
    if "" in set_numbers and len(shared := {region for name, region, _ in by_kind if not name}) > 1:
        warn(
            tr("One choice of model serves these different regions: {regions}.").format(regions=listing(sorted(shared)))
        )
    groups = tuple(Group(tuple(kind), models[name], choices) for (name, choices), kind in members.items())
    layer_numbers = {name: number for number, name in enumerate(in_layer.weights, len(weights))}
    kinds_of_set = ("table", branch_sets), ("models", set_numbers), ("layer", layer_numbers)
    return LogicTree(
        groups,
        (*weights, *in_layer.weights.values()),
        tuple(f"{origin} {name}" for origin, names in kinds_of_set for name in names),
        {family.mean: (family, layer_numbers[family.branch_set]) for family in in_layer.families},
        tuple(default_kinds),
    )


_Sets = dict[str, list[tuple[str, float]]]


def _read_sets(table: Table) -> tuple[_Sets, _Sets]:
    """The models of each region and the branches of each set, with their weights."""
    weights = table.filled_numbers(table.require("weight", "peso"))
    models, regions, branches, sets = (
        table.texts(table.find(*names))
        for names in (("gmpe", "model"), ("region",), ("branch", "rama"), ("branch_set",))
    )
    table.refuse(
        [bool(model) == bool(branch) for model, branch in zip(models, branches)],
        tr("a row of the logic tree names either a “gmpe” or a source “branch”."),
    )
    model_sets: _Sets = {}
    branch_sets: _Sets = {}
    for model, region, branch, branch_set, weight in zip(models, regions, branches, sets, weights):
        (model_sets if model else branch_sets).setdefault(key(region if model else branch_set), []).append(
            (model or key(branch), weight)
        )
    for found, what in (
        (model_sets, tr("{table}, models of region “{name}”")),
        (branch_sets, tr("{table}, branch set “{name}”")),
    ):
        for name, rows in found.items():
            scaled = normalised([weight for _, weight in rows], what.format(table=table.name, name=name))
            found[name] = [(text, weight) for (text, _), weight in zip(rows, scaled)]
    return model_sets, branch_sets


def _branch_choices(sources: Sequence[Source], branch_sets: _Sets) -> dict[str, Choice]:
    choices = {
        name: (each, pick) for each, rows in enumerate(branch_sets.values()) for pick, (name, _) in enumerate(rows)
    }
    if len(choices) < sum(map(len, branch_sets.values())):
        raise InputError(tr("The logic tree names a source branch twice. Give each its own name."))
    for source in sources:
        if source.branch and key(source.branch) not in choices:
            raise InputError(
                tr(
                    "Source {source} is in branch “{branch}”, which has no weight. Add it to the LOGIC_TREE, or "
                    "give the source a “branch_weight”."
                ).format(source=source.id, branch=source.branch)
            )
    if empty := set(choices) - {key(source.branch) for source in sources} - {"none"}:
        raise InputError(
            tr(
                "No source is in these branches: {branches}. Correct the names; call a branch with no sources “none”."
            ).format(branches=listing(sorted(empty)))
        )
    return choices
