"""Weighted alternatives: a choice of model for each tectonic region, and choices between branches of sources."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import InputError, Progress, Warn, listing
from ..files.tables import Table
from ..files.text import key
from ..language import tr
from ..motion.model import GroundMotionModel
from .default_models import DEFAULT_MODELS, kind_of, warn_of_guessed_kinds
from .realisations import Realisations, realisations
from .settings import PGV_PERIOD
from .source_branches import Family, layer_branches
from .sources import Source
from .tree_tables import Choice, branch_choices, read_tree_table

FindModel = Callable[[str, str], GroundMotionModel]  # from its text and the region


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
    #: All the `weights`, for each period at which some models have others.
    period_weights: Mapping[float, tuple[tuple[float, ...], ...]] = field(default_factory=dict)

    def at_period(self, period_s: float, unit: str = "g") -> LogicTree:
        """With the weights of one period, or of PGV if the unit is a velocity's."""
        return self._by_period.get(round(period_s, 6) if unit == "g" else PGV_PERIOD, self)

    @cached_property
    def _by_period(self) -> dict[float, LogicTree]:
        return {period_s: replace(self, weights=each) for period_s, each in self.period_weights.items()}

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
    stated = read_tree_table(table)
    model_sets, branch_sets = stated.model_sets, stated.branch_sets
    if model and "" not in model_sets:
        model_sets[""] = [(model, 1.0)]
    elif model:
        warn(tr("GMPE is not used: the logic tree has its own models for every region."))
    in_layer = layer_branches(sources, {name for rows in branch_sets.values() for name, _ in rows}, warn)
    sources = in_layer.sources
    branches = branch_choices(sources, stated)
    weights = [tuple(weight for _, weight in rows) for rows in branch_sets.values()]
    by_kind: dict[tuple[str, str, str], list[Source]] = {}
    default_kinds: dict[str, None] = {}
    if defaults and "" not in model_sets:
        warn_of_guessed_kinds([source for source in sources if key(source.region) not in model_sets], warn)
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
            choices = ((set_numbers[name], pick), *(branches[branch] if branch else ()))
            members.setdefault((str(found), choices), []).extend(kind)
    if unused := set(model_sets) - set(set_numbers) - {""}:
        warn(tr("No source is in these regions of the logic tree: {regions}.").format(regions=listing(sorted(unused))))
    if "" in set_numbers and len(shared := {region for name, region, _ in by_kind if not name}) > 1:
        warn(
            tr("One choice of model serves these different regions: {regions}.").format(
                regions=listing(name or "“”" for name in sorted(shared))
            )
        )
    groups = tuple(Group(tuple(kind), models[name], choices) for (name, choices), kind in members.items())
    layer_numbers = {name: number for number, name in enumerate(in_layer.weights, len(weights))}
    kinds_of_set = ("table", branch_sets), ("models", set_numbers), ("layer", layer_numbers)
    weights += in_layer.weights.values()
    own = {number: stated.period_weights.get(name, {}) for name, number in set_numbers.items()}
    return LogicTree(
        groups,
        tuple(weights),
        tuple(f"{origin} {name}" for origin, names in kinds_of_set for name in names),
        {family.mean: (family, layer_numbers[family.branch_set]) for family in in_layer.families},
        tuple(default_kinds),
        {
            period_s: tuple(own.get(number, {}).get(period_s, usual) for number, usual in enumerate(weights))
            for period_s in set().union(*own.values())
        },
    )
