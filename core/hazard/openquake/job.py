"""Reading an OpenQuake job: its settings and its two logic trees."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...errors import Grave, InputError, Progress, Warn, ignore, listing
from ...language import tr
from ...motion.adjusted import as_geometric_mean
from ...motion.model import GroundMotionModel
from ..magnitudes import Magnitudes
from ..settings import PGV_PERIOD
from ..sources import PointSet, Source
from .conventions import FEATURE, MODEL, SOURCE, UNCERTAINTY, Unsupported, tallied
from .job_files import JobFiles
from .job_ini import Ini
from .job_keys import MEASURE, REGION, SETTING, review_keys
from .job_settings import DEFAULT, JobSettings, Measure, read_settings
from .model_tree import read_model_tree, single_model_tree
from .source_tree import read_source_tree
from .trees import ModelBranch, ModelTree, SourceTree

_SOURCE_TREE = ("source_model_logic_tree_file", "source_model_file")


@dataclass(frozen=True, eq=False)
class Job:
    ini: Ini
    files: JobFiles
    settings: JobSettings
    #: The magnitudes below the job's minimum are gone from its `sources`, and not from its `records`.
    tree: SourceTree
    #: By region, already converted if the job asks for the geometric mean. A skipped region has none.
    branches: Mapping[str, Sequence[ModelBranch]]
    unsupported: tuple[Unsupported, ...] = ()

    @property
    def title(self) -> str:
        return " ".join(self.ini.text("description").split())[:200] or self.ini.name

    @property
    def models(self) -> list[GroundMotionModel]:
        return list({str(branch.model): branch.model for each in self.branches.values() for branch in each}.values())

    @property
    def missing(self) -> str:
        """What was skipped, short enough for a field. Empty if the job is whole."""
        names = list(dict.fromkeys(item.name for item in self.unsupported))
        return next((text for most in range(len(names), 0, -1) if len(text := listing(names, most)) < 240), "")


def read_job(
    path: Path,
    member: str = "",
    skip_unsupported: bool = False,
    warn: Warn = ignore,
    inform: Warn = ignore,
    progress: Progress = ignore,
) -> Job:
    """From a job.ini, or from its folder or archive, in which `member` chooses among several jobs.

    Whatever is unsupported is refused in one list or, with `skip_unsupported`, left out and warned of.
    """
    files = JobFiles(path, member, inform)
    ini = Ini(files.ini, warn)
    unsupported = list(review_keys(ini, warn, inform))
    settings = read_settings(ini, unsupported)
    ini.require(*_SOURCE_TREE)
    ini.require("gsim_logic_tree_file", "gsim")
    tree = read_source_tree(files.find(ini.text(*_SOURCE_TREE), files.ini), settings.meshes, files.find, warn, progress)
    models = _model_tree(ini, files, tree.regions, warn)
    unsupported += [*tree.unsupported, *models.unsupported]
    branches = {region: list(models.branches.get(region, ())) for region in tree.regions}
    unsupported += [Unsupported(REGION, region, ini.name) for region, each in branches.items() if not each]
    if settings.geometric_mean:
        branches = {region: list(_converted(each, inform)) for region, each in branches.items()}
    job = Job(ini, files, settings, _above_minimum(tree, settings), branches)
    lacking = {measure: _models_without(measure, job.models) for measure in settings.measures}
    unsupported += [
        Unsupported(MEASURE, measure.name, ini.name, 1, tr("not in {models}").format(models=listing(names, 5)))
        for measure, names in lacking.items()
        if names
    ]
    settings = replace(settings, measures=tuple(measure for measure, names in lacking.items() if not names))
    job = replace(job, settings=settings, unsupported=tallied(unsupported))
    _settle_unsupported(job, skip_unsupported, warn)
    _review_regions(job, warn)
    return job


def describe_unsupported(item: Unsupported) -> str:
    kinds = {
        SOURCE: tr("source type"),
        MODEL: tr("ground-motion model"),
        FEATURE: tr("feature of a source"),
        UNCERTAINTY: tr("uncertainty type"),
        SETTING: tr("setting"),
        MEASURE: tr("intensity measure"),
        REGION: tr("region left with no ground-motion model"),
    }
    obvious = tr("Sismo lacks the ground-motion model {name}. Use another, or give it as a table.").format(
        name=item.name
    )
    notes = [item.file] + [f"× {item.count}"] * (item.count > 1)
    notes += [item.reason.rstrip(".")] * (item.reason not in ("", obvious))
    return f"{kinds.get(item.kind, item.kind)}: {item.name} ({', '.join(notes)})"


def _settle_unsupported(job: Job, skip: bool, warn: Warn) -> None:
    lines = "".join(f"\n- {describe_unsupported(item)}" for item in job.unsupported)
    lacks_models = any(item.kind == MODEL for item in job.unsupported)
    remedy = (
        "\n" + tr("Another model, or a table, can take the place of one in the logic tree.") if lacks_models else ""
    )
    computable = job.settings.measures and job.models
    if lines and not computable:
        raise InputError(
            tr("{file} needs what Sismo does not support, and nothing is left without it:").format(file=job.ini.name)
            + lines
            + remedy
        )
    if not computable:
        raise InputError(tr("{file} has no sources.").format(file=job.ini.name))
    if lines and not skip:
        raise InputError(
            tr("{file} needs what Sismo does not support. SKIP_UNSUPPORTED goes on without it:").format(
                file=job.ini.name
            )
            + lines
            + remedy
        )
    if lines:
        warn(
            Grave(tr("INCOMPLETE: this is not the model's hazard, and may be far lower. These were left out:") + lines)
        )


def _model_tree(ini: Ini, files: JobFiles, regions: Sequence[str], warn: Warn) -> ModelTree:
    if name := ini.text("gsim_logic_tree_file"):
        # With every source unsupported, the list should still name the models.
        return read_model_tree(files.find(name, files.ini), regions or None, files.find, warn)
    return single_model_tree(ini.text("gsim"), regions, files.ini, files.find)


def _converted(branches: Sequence[ModelBranch], inform: Warn) -> Iterator[ModelBranch]:
    for branch in branches:
        try:
            yield replace(branch, model=as_geometric_mean(branch.model))
        except InputError:
            inform(
                tr("{model} has no conversion to the geometric mean, and is used as it is.").format(model=branch.model)
            )
            yield branch


def _models_without(measure: Measure, models: Sequence[GroundMotionModel]) -> list[str]:
    def gives(model: GroundMotionModel) -> bool:
        own = model.for_velocity() if measure.period_s == PGV_PERIOD else model
        if own is None or own.unit != measure.unit:
            return False
        try:
            own.check_period(max(measure.period_s, 0.0))
        except InputError:
            return False
        return True

    return list(dict.fromkeys(model.id for model in models if not gives(model)))


def _above_minimum(tree: SourceTree, settings: JobSettings) -> SourceTree:
    """The bins centred below `minimum_magnitude` go, and nothing is rescaled."""

    def trimmed(source: Source) -> Source:
        least = settings.minimum_magnitude(source.region) - 1e-6
        if not source.magnitudes.spans or source.magnitudes.limits[0] >= least:
            return source
        kept = np.array([span.high >= least for span in source.magnitudes.spans])
        spans = source.magnitudes.within(least, np.inf).spans
        columns = np.flatnonzero(kept) if kept.any() else np.array([0])  # one bin of no rate, if none is left
        source = replace(source, magnitudes=Magnitudes(tuple(spans[column] for column in columns)))
        return replace(source, rates=(source.rates * kept)[:, columns]) if isinstance(source, PointSet) else source

    return replace(tree, sources=tuple(map(trimmed, tree.sources)))


def _review_regions(job: Job, warn: Warn) -> None:
    """A region that is spelt otherwise in the job would take the default in silence."""
    settings, regions = job.settings, job.tree.regions
    for region in regions:
        settings.limit(region)
    spellings = {"".join(region.casefold().split()): region for region in regions}
    for name in {*settings.limits, *settings.minimum_magnitudes, *settings.minimum_distances_km} - {DEFAULT, *regions}:
        if region := spellings.get("".join(name.casefold().split()), ""):
            warn(
                tr("{file} names the region “{name}”, which does not apply to the sources of “{region}”.").format(
                    file=job.ini.name, name=name, region=region
                )
            )
