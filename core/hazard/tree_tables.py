"""The rows of a logic tree's table: the models of each region, and the sets of source branches."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError, listing
from ..files.tables import Table
from ..files.text import key
from ..language import tr
from ..motion.weights import normalised
from .settings import PGV_PERIOD
from .source_fields import to_number
from .sources import Source

Choice = tuple[int, int]  # a set of alternatives, and one of them
Sets = dict[str, list[tuple[str, float]]]
_NAMED_PERIODS = {"pga": 0.0, "pgv": PGV_PERIOD}


class TreeTable(NamedTuple):
    model_sets: Sets
    branch_sets: Sets
    #: By region and period, the weights that replace its models' usual ones.
    period_weights: dict[str, dict[float, tuple[float, ...]]]
    #: For a branch that counts only within another, that other.
    parents: dict[str, str]


def read_tree_table(table: Table | None) -> TreeTable:
    result = TreeTable({}, {}, {}, {})
    if table is None:
        return result
    weights = table.filled_numbers(table.require("weight", "peso"))
    models, regions, branches, sets, parents, by_period = (
        table.texts(table.find(*names))
        for names in (
            ("gmpe", "model"),
            ("region",),
            ("branch", "rama"),
            ("branch_set",),
            ("in_branch",),
            ("by_period",),
        )
    )
    table.refuse(
        [bool(model) == bool(branch) for model, branch in zip(models, branches)],
        tr("a row of the logic tree names either a “gmpe” or a source “branch”."),
    )
    table.refuse(
        [bool(parent if model else own) for model, parent, own in zip(models, parents, by_period)],
        tr("“in_branch” is only for source branches, and “by_period” only for models."),
    )
    stated: dict[str, list[dict[float, float]]] = {}
    for row, (model, weight) in enumerate(zip(models, weights)):
        if model:
            result.model_sets.setdefault(key(regions[row]), []).append((model, weight))
            stated.setdefault(key(regions[row]), []).append(_by_period(by_period[row], table.where(row)))
        else:
            result.branch_sets.setdefault(key(sets[row]), []).append((key(branches[row]), weight))
            result.parents.update({key(branches[row]): key(parents[row])} if parents[row] else {})
    of_models = tr("{table}, models of region “{name}”")
    for name, rows in result.model_sets.items():
        what = of_models.format(table=table.name, name=name)
        result.period_weights[name] = {
            period_s: tuple(
                normalised(
                    [own.get(period_s, usual) for own, (_, usual) in zip(stated[name], rows)], f"{what}, by_period"
                )
            )
            for period_s in set().union(*stated[name])
        }
    for found, what in ((result.model_sets, of_models), (result.branch_sets, tr("{table}, branch set “{name}”"))):
        for name, rows in found.items():
            scaled = normalised([weight for _, weight in rows], what.format(table=table.name, name=name))
            found[name] = [(text, weight) for (text, _), weight in zip(rows, scaled)]
    return result


def _by_period(text: str, where: str) -> dict[float, float]:
    items = [[part.strip().lower() for part in item.partition("=")[::2]] for item in text.split(";") if item.strip()]
    try:
        weights = {
            round(_NAMED_PERIODS[name] if name in _NAMED_PERIODS else to_number(name), 6): to_number(weight)
            for name, weight in items
        }
    except InputError:
        weights = {}
    if len(weights) < len(items) or any(name.startswith("-") for name, _ in items):
        raise InputError(
            f"{where}: " + tr("“by_period” must pair periods with weights, as in PGA=0.3; 1.0=0.6; PGV=0.5.")
        )
    return weights


def branch_choices(sources: Sequence[Source], table: TreeTable) -> dict[str, tuple[Choice, ...]]:
    """What a realisation must choose for each branch to count."""
    sets, parents = table.branch_sets.values(), table.parents
    choices = {name: (each, pick) for each, rows in enumerate(sets) for pick, (name, _) in enumerate(rows)}
    if len(choices) < sum(map(len, sets)):
        raise InputError(tr("The logic tree names a source branch twice. Give each its own name."))
    for source in sources:
        if source.branch and key(source.branch) not in choices:
            raise InputError(
                tr(
                    "Source {source} is in branch “{branch}”, which has no weight. Add it to the LOGIC_TREE, or "
                    "give the source a “branch_weight”."
                ).format(source=source.id, branch=source.branch)
            )
    for name, parent in parents.items():
        same_in_set = all(parents.get(other) == parent for other in choices if choices[other][0] == choices[name][0])
        if parent not in choices or parent in parents or not same_in_set:
            raise InputError(
                tr(
                    "The “in_branch” of “{branch}” must be the same throughout its set, and name a branch that has no "
                    "“in_branch” itself."
                ).format(branch=name)
            )
    used = {key(source.branch) for source in sources} | set(parents.values())
    if empty := {name for name in set(choices) - used if not is_empty_branch(name)}:
        raise InputError(
            tr(
                "No source is in these branches: {branches}. Correct the names; call a branch with no sources “none”."
            ).format(branches=listing(sorted(empty)))
        )
    return {
        name: (choice, choices[parents[name]]) if name in parents else (choice,) for name, choice in choices.items()
    }


def is_empty_branch(name: str) -> bool:
    """Whether it is called “none”, or “none 2” and so on where several are empty."""
    return bool(re.fullmatch(r"none( \d+)?", key(name)))
