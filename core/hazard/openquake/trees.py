"""A job's two logic trees, once they are read.

A realisation of the sources takes one `SourceModel`, and then one `Choice` from each of its `sets`. The sets are
independent and share no source, so the mean of a product over sources is a product over sets: it needs no enumeration.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...motion.model import GroundMotionModel
from ..sources import Source
from .conventions import Unsupported

if TYPE_CHECKING:
    from .records import Record


class Choice(NamedTuple):
    weight: float
    sources: tuple[int, ...]  # places in `SourceTree.sources`
    branches: tuple[str, ...] = ()  # the ids of the branches that lead to it


class SourceModel(NamedTuple):
    """The sources that no branch varies are a set with one choice. Each set's weights sum to one."""

    weight: float
    sets: tuple[tuple[Choice, ...], ...]
    branches: tuple[str, ...] = ()

    def realisation(self, choices: Sequence[Choice], weight: float) -> Choice:
        sources = tuple(place for choice in choices for place in choice.sources)
        return Choice(weight, sources, self.branches + tuple(name for choice in choices for name in choice.branches))


@dataclass(frozen=True, eq=False)
class SourceTree:
    sources: tuple[Source, ...]  # each variant of each source once, at its full rate
    models: tuple[SourceModel, ...]  # their weights sum to one
    unsupported: tuple[Unsupported, ...] = ()
    #: What each of `sources` was made from, with names and magnitude laws before binning. A `PointSet` has many.
    records: tuple[tuple[Record, ...], ...] = ()

    @property
    def regions(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(source.region for source in self.sources))

    @property
    def realisation_count(self) -> int:
        return sum(math.prod(map(len, model.sets)) for model in self.models)

    def realisations(self) -> Iterator[Choice]:
        for model in self.models:
            for choices in itertools.product(*model.sets):
                yield model.realisation(choices, model.weight * math.prod(choice.weight for choice in choices))

    def sample(self, count: int, generator: np.random.Generator) -> Iterator[Choice]:
        """Realisations drawn by weight, which then weigh the same."""
        for place in generator.choice(len(self.models), count, p=[model.weight for model in self.models]):
            model = self.models[place]
            drawn = [each[generator.choice(len(each), p=[choice.weight for choice in each])] for each in model.sets]
            yield model.realisation(drawn, 1 / count)

    def mean_weights(self) -> np.ndarray:
        """Each source's weight in the mean of rates."""
        weights = np.zeros(len(self.sources))
        for model in self.models:
            for choice in itertools.chain(*model.sets):
                np.add.at(weights, np.array(choice.sources, dtype=int), model.weight * choice.weight)
        return weights


@dataclass(frozen=True, eq=False)
class ModelBranch:
    model: GroundMotionModel
    weight: float
    #: Weights that replace `weight` for a period in seconds: 0 is PGA, and -1 is PGV.
    period_weights: Mapping[float, float] = field(default_factory=dict)
    id: str = ""

    def weight_at(self, period_s: float) -> float:
        return next((each for key, each in self.period_weights.items() if abs(key - period_s) < 1e-6), self.weight)


class ModelTree(NamedTuple):
    """Each region's weights sum to one at each period. A region may be left with no branch, if all are unsupported."""

    branches: dict[str, list[ModelBranch]]
    unsupported: tuple[Unsupported, ...] = ()
