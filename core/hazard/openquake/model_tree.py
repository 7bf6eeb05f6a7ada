"""Reading a ground-motion logic tree."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from pathlib import Path

from ...errors import InputError, Warn, ignore, listing
from ...language import tr
from ...motion.model import GroundMotionModel
from ...motion.registry import find_openquake_model
from ..settings import PGV_PERIOD
from .branch_sets import BranchSet, read_branch_sets
from .conventions import MODEL, Finder, Unsupported, tallied
from .elements import within
from .file_names import finder_within
from .model_text import parse_model
from .trees import ModelBranch, ModelTree


def read_model_tree(
    path: Path, regions: Collection[str] | None = None, find: Finder | None = None, warn: Warn = ignore
) -> ModelTree:
    """The branches of these `regions`, or of all. One that the tree lacks is an InputError.

    The weight of an unsupported model goes to the others of its region.
    """
    sets: dict[str, BranchSet] = {}
    for each in read_branch_sets(path):
        region = each.attributes.get("applyToTectonicRegionType", "")
        if each.kind != "gmpeModel" or not region or region in sets:
            raise InputError(
                tr("{file}, “{name}”: each branch set must be a “gmpeModel” for a region of its own.").format(
                    file=path.name, name=each.id
                )
            )
        sets[region] = each
    if "*" in sets and regions is not None:
        sets = dict.fromkeys(regions, sets["*"]) | sets
    if lacking := [region for region in regions or () if region not in sets]:
        raise InputError(
            tr(
                "{file} has no models for the sources' regions {lacking}. Spell them exactly as one of: {known}."
            ).format(file=path.name, lacking=listing(f"“{each}”" for each in lacking), known=listing(sets))
        )
    unsupported: list[Unsupported] = []
    branches = {
        region: _branches(each, path, find or finder_within(path.parent), warn, unsupported)
        for region, each in sets.items()
        if regions is None or region in regions
    }
    return ModelTree(branches, tallied(unsupported))


def single_model_tree(text: str, regions: Collection[str], path: Path, find: Finder | None = None) -> ModelTree:
    """The tree of the `gsim` of the job at `path`: one model for every region."""
    with within(path.name, "gsim"):
        name, options = parse_model(text)
    model = _model(name, options, path, find or finder_within(path.parent))
    if isinstance(model, Unsupported):
        return ModelTree({region: [] for region in regions}, (model,))
    return ModelTree({region: [ModelBranch(model, 1.0, id="b1")] for region in regions})


def _branches(stated: BranchSet, path: Path, find: Finder, warn: Warn, unsupported: list) -> list[ModelBranch]:
    stated = stated._replace(branches=[each._replace(weights=_by_period(each.weights)) for each in stated.branches])
    measures = dict.fromkeys(measure for branch in stated.branches for measure in branch.weights)
    weights = {measure: stated.weights(path.name, warn, measure) for measure in measures}
    models = {}
    for place, branch in enumerate(stated.branches):
        if not any(column[place] for column in weights.values()):
            continue
        with within(path.name, branch.id):
            name, options = parse_model(branch.model.text)
        attributes = {key: value for key, value in branch.model.attributes.items() if "://" not in value}
        model = _model(name, {**attributes, **options}, path, find)
        if isinstance(model, Unsupported):
            unsupported.append(model)
        else:
            models[place] = model
    totals = {measure: sum(column[place] for place in models) for measure, column in weights.items()}
    if not all(totals.values()):
        return []
    branches = []
    for place, model in models.items():
        own = {measure: column[place] / totals[measure] for measure, column in weights.items()}
        by_period = {_period_s(measure): weight for measure, weight in own.items() if measure}
        branches.append(ModelBranch(model, own[""], by_period, stated.branches[place].id))
    return branches


def _by_period(weights: Mapping[str, float]) -> dict[str, float]:
    """Under one spelling of each measure, and without the measures that Sismo does not compute."""
    spelt = {}
    for measure, weight in weights.items():
        if spectral := re.fullmatch(r"SA\s*\(\s*(\d+\.?\d*|\.\d+)\s*\)", measure.upper()):
            spelt[f"SA({float(spectral[1])})"] = weight
        elif measure.upper() in ("", "PGA", "PGV"):
            spelt[measure.upper()] = weight
    return spelt


def _period_s(measure: str) -> float:
    return 0.0 if measure == "PGA" else PGV_PERIOD if measure == "PGV" else float(measure[3:-1])


def _model(name: str, options: dict[str, str], path: Path, find: Finder) -> GroundMotionModel | Unsupported:
    """A table is found here, wherever it is nested, so that it lies in the job's folder."""
    located = {key: _with_tables(key, value, path, find) for key, value in options.items()}
    try:
        return find_openquake_model(name, located, path.parent)
    except InputError as error:
        wrapped = re.search(r"\bgmpe(?:_name)?\W+(?!Modifiable)(\w+)", " ".join(map(" ".join, options.items())))
        return Unsupported(MODEL, f"{name} ({wrapped[1]})" if wrapped else name, path.name, reason=str(error))


def _with_tables(key: str, value: str, path: Path, find: Finder) -> str:
    def located(name: str) -> str:
        return find(name.strip("\"'"), path).as_posix()

    if key.rpartition(".")[2].strip("\"' ") == "gmpe_table":
        return located(value)
    return re.sub(r"""(gmpe_table\s*=\s*)("[^"]*"|'[^']*')""", lambda found: f'{found[1]}"{located(found[2])}"', value)
