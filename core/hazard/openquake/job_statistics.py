"""The mean and the quantiles of a job's logic trees.

Everything here is a count x = annual rate × investigation time, of which the probability is P = 1 - exp(-x).
Counts of independent parts add. Alternatives mix as ``-ln(1 - Σ w P)``, or as ``Σ w x`` under `use_rates`.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...language import tr
from ..realisations import MOST_ENUMERATED, SAMPLED
from .trees import Choice, ModelBranch, SourceModel, SourceTree

_MOST_JOINT_CHOICES = 100_000


class Part(NamedTuple):
    """Sources of one region that every realisation takes or leaves together, so that only their sum is needed."""

    region: str
    sources: tuple[int, ...]


class Paths(NamedTuple):
    """Realisations of both trees, at one period."""

    weights: np.ndarray
    incidence: np.ndarray  # (terms, realisations), where terms run over the branches of each part in turn
    names: list[str]


class TreeStatistics:
    """`counts` arguments hold, for each of `parts`, an array of (branches, sites, periods, levels)."""

    def __init__(
        self,
        tree: SourceTree,
        branches: Mapping[str, Sequence[ModelBranch]],
        periods_s: Sequence[float],
        use_rates: bool,
    ) -> None:
        self._models, self._use_rates = tree.models, use_rates
        self._tree = SourceTree((), tree.models)
        # OpenQuake numbers its realisations with the regions in alphabetical order.
        self._ids = {region: [branch.id for branch in each] for region, each in sorted(branches.items()) if each}
        #: By region, as (branches, periods).
        self._weights = {
            region: np.array([[branch.weight_at(period_s) for period_s in periods_s] for branch in branches[region]])
            for region in self._ids
        }
        self.parts = _parts(tree, self._ids)
        self._part_of_first = {part.sources[0]: index for index, part in enumerate(self.parts)}
        self._starts = np.cumsum([0, *(len(self._ids[part.region]) for part in self.parts)])
        self.count = tree.realisation_count * math.prod(map(len, self._ids.values()))
        self._paths: dict[bytes, Paths] = {}
        if any(math.prod(map(len, self._split(model)[1])) > _MOST_JOINT_CHOICES for model in self._models):
            raise InputError(tr("Too many branch sets span several regions. Give each region sets of its own."))

    @property
    def terms(self) -> int:
        return int(self._starts[-1])

    @property
    def enumerated(self) -> bool:
        return self.count <= MOST_ENUMERATED

    def mean(self, counts: Sequence[np.ndarray]) -> np.ndarray:
        """The probabilities as (sites, periods, levels)."""
        mixed = self._mix((model.weight, self._model_mean(model, counts)) for model in self._models)
        return np.broadcast_to(-np.expm1(-mixed), counts[0].shape[1:])

    def spread(self, counts: np.ndarray, period: int, wanted: Sequence[float | str | int]) -> np.ndarray:
        """From (values, terms) counts to (wanted, values) probabilities.

        A float is a quantile, linear in cumulative weight. An int is a realisation. The texts are "max" and "std".
        """
        paths = self.paths(period)
        values = counts @ paths.incidence
        values = values if self._use_rates else -np.expm1(-values)
        quantiles = [each for each in wanted if isinstance(each, float)]
        found: dict[object, np.ndarray] = dict(zip(map(str, quantiles), _quantiles(values, paths.weights, quantiles)))
        if "max" in wanted:
            found["max"] = values.max(axis=1)
        if "std" in wanted:
            found["std"] = np.sqrt((values - (values @ paths.weights)[:, None]) ** 2 @ paths.weights)
        result = np.array([values[:, each] if isinstance(each, int) else found[str(each)] for each in wanted])
        return -np.expm1(-result) if self._use_rates else result

    def paths(self, period: int) -> Paths:
        """All of them or, if they are too many, a sample that is the same in every tile."""
        weights = [each[:, period] for each in self._weights.values()]
        key = np.concatenate(weights).tobytes()
        if key not in self._paths:
            drawn = list(self._enumerate(weights) if self.enumerated else self._sample(weights))
            incidence, names = np.zeros((self.terms, len(drawn))), []
            for column, (choice, picks) in enumerate(drawn):
                pick = dict(zip(self._ids, picks))
                for part in self._parts_in(choice):
                    incidence[self._starts[part] + pick[self.parts[part].region], column] += 1
                names.append("_".join(choice.branches) + "~" + "_".join(self._ids[each][pick[each]] for each in pick))
            self._paths[key] = Paths(np.array([choice.weight for choice, _ in drawn]), incidence, names)
        return self._paths[key]

    def _enumerate(self, weights: Sequence[np.ndarray]) -> Iterator[tuple[Choice, Sequence[int]]]:
        for choice in self._tree.realisations():
            for picks in itertools.product(*(range(len(each)) for each in weights)):
                share = math.prod(each[pick] for each, pick in zip(weights, picks))
                yield choice._replace(weight=choice.weight * share), picks

    def _sample(self, weights: Sequence[np.ndarray]) -> Iterator[tuple[Choice, Sequence[int]]]:
        generator = np.random.default_rng(0)
        places = [(generator.permutation(SAMPLED) + 0.5) / SAMPLED for _ in weights]
        picks = [np.searchsorted(each.cumsum() / each.sum(), at) for each, at in zip(weights, places)]
        return zip(self._tree.sample(SAMPLED, generator), np.transpose(picks).tolist())

    def _parts_in(self, choice: Choice) -> list[int]:
        return [self._part_of_first[place] for place in choice.sources if place in self._part_of_first]

    def _split(self, model: SourceModel) -> tuple[list[tuple[Choice, ...]], list[tuple[Choice, ...]]]:
        """The sets that each region can average alone, and those whose choice binds several regions."""
        alone: list[tuple[Choice, ...]] = []
        joint: list[tuple[Choice, ...]] = []
        for choices in model.sets:
            regions = {self.parts[part].region for choice in choices for part in self._parts_in(choice)}
            (joint if len(choices) > 1 and len(regions) > 1 else alone).append(choices)
        return alone, joint

    def _model_mean(self, model: SourceModel, counts: Sequence[np.ndarray]) -> np.ndarray:
        """Given the joint choices regions are independent, and given a region's branch so are its sets."""
        alone, joint = self._split(model)

        def total(choices: Iterable[Choice], region: str) -> np.ndarray:
            parts = (part for choice in choices for part in self._parts_in(choice) if self.parts[part].region == region)
            return sum((counts[part] for part in parts), np.zeros((len(self._ids[region]), 1, 1, 1)))

        def of_regions(choices: Sequence[Choice]) -> np.ndarray:
            by_region = (
                self._mix(zip(weights[:, :, None], own[region] + total(choices, region)))
                for region, weights in self._weights.items()
            )
            return sum(by_region, np.zeros(1))

        own = {
            region: sum(self._mix((choice.weight, total([choice], region)) for choice in each) for each in alone)
            for region in self._ids
        }
        return self._mix(
            (math.prod(choice.weight for choice in choices), of_regions(choices))
            for choices in itertools.product(*joint)
        )

    def _mix(self, alternatives: Iterable[tuple[np.ndarray | float, np.ndarray]]) -> np.ndarray:
        if self._use_rates:
            return sum((weight * count for weight, count in alternatives), np.zeros(1))
        chance = sum((weight * -np.expm1(-count) for weight, count in alternatives), np.zeros(1))
        with np.errstate(divide="ignore"):
            return -np.log1p(-np.minimum(chance, 1))


def _parts(tree: SourceTree, regions: Mapping[str, object]) -> list[Part]:
    choices = (choice for model in tree.models for each in model.sets for choice in each)
    uses: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for number, choice in enumerate(choices):
        for place, times in Counter(choice.sources).items():
            uses[place].append((number, times))
    together = defaultdict(list)
    for place, used in uses.items():
        if (region := tree.sources[place].region) in regions:
            together[region, tuple(used)].append(place)
    return [Part(region, tuple(places)) for (region, _), places in together.items()]


def _quantiles(values: np.ndarray, weights: np.ndarray, quantiles: Sequence[float]) -> Iterator[np.ndarray]:
    """Of each row of (values, realisations)."""
    order, rows = values.argsort(axis=1, kind="stable") if quantiles else np.zeros((0, 0), int), np.arange(len(values))
    reached = weights[order].cumsum(axis=1)
    for quantile in quantiles:
        above = np.minimum((reached < quantile).sum(axis=1), len(weights) - 1)
        below = np.maximum(above - 1, 0)
        gap = np.maximum(reached[rows, above] - reached[rows, below], 1e-300)
        share = np.clip(quantile - reached[rows, below], 0, gap) / gap
        yield (1 - share) * values[rows, order[rows, below]] + share * values[rows, order[rows, above]]
