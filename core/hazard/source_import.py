"""The job of importing an OpenQuake source model, or a whole job: what is kept, and what is left out and why."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import Grave, InputError, Progress, Warn, ignore, listing
from ..files.archives import is_archive
from ..language import tr
from .nrml import read_nrml
from .openquake.job import Job
from .openquake.job_layers import in_branches, source_features
from .openquake.layer_features import FAULTS, LAYER_OF_KIND, LAYERS, POINTS, SURFACES, ZONES, Imported
from .openquake.layer_settings import job_ground, model_rows, study_notes, study_parameters
from .source_checks import b_doubts
from .source_fields import NUMBER_FIELDS, TEXT_FIELDS
from .source_tables import tell_once

SOURCE_COLUMNS = {"id": str, "name": str} | dict.fromkeys(NUMBER_FIELDS, float) | dict.fromkeys(TEXT_FIELDS, str)
TREE_COLUMNS = dict.fromkeys(("region", "gmpe", "branch_set", "branch", "in_branch"), str) | {
    "weight": float,
    "by_period": str,
}
_SURFACE_COLUMNS = {"z_means": str, "floating": str, "planar": int, "edges": str}
_JOB_COLUMNS = {
    "bin_width": float,
    "mesh_km": float,
    "shift_hypo": int,
    "max_rrup": str,
    "max_rjb": str,
    "min_dist": float,
}
_MOST_NAMED = 200


@dataclass(frozen=True)
class SourceImport:
    layers: Mapping[str, list[Imported]]  # by each of `LAYERS`
    skipped_ids: list[str]
    #: The rest is only of a job. Its logic tree has rows of `TREE_COLUMNS`.
    tree: Sequence[Mapping[str, Any]] = ()
    parameters: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    missing: str = ""

    @property
    def zones(self) -> list[Imported]:
        return self.layers[ZONES]

    def columns(self, layer: str) -> dict[str, type]:
        """Of the fields that carry a job's conventions, a layer has those that it uses."""
        used = {name for each in self.layers[layer] for name, value in each.attributes.items() if value is not None}
        own = _SURFACE_COLUMNS if layer == SURFACES else {}
        columns = SOURCE_COLUMNS | own | {name: kind for name, kind in _JOB_COLUMNS.items() if name in used}
        return columns | self.missing_column

    @property
    def missing_column(self) -> dict[str, type]:
        return {"missing": str} if self.missing else {}


def is_job(path: Path) -> bool:
    return path.suffix.lower() == ".ini" or path.is_dir() or (path.is_file() and is_archive(path))


def import_sources(
    path: Path, wanted: Collection[str] = LAYERS, warn: Warn = ignore, progress: Progress = ignore
) -> SourceImport:
    """Of one source model. `wanted` names the layers that will be written."""
    sources = read_nrml(path, progress)
    sound = [each for each in sources if not each.problem]
    problems = [(each.id, each.problem) for each in sources if each.problem] + _unwanted(sound, wanted)
    messages = _tell_left_out(problems, warn)
    if not any(LAYER_OF_KIND[each.kind] in (*wanted, FAULTS) for each in sound):
        raise InputError(" ".join([tr("The file holds no source that Sismo can represent."), *messages])[:2000])
    kept = [each for each in sound if LAYER_OF_KIND[each.kind] in wanted]
    tell_once(((each.id, _doubts(each)) for each in kept), warn)
    return SourceImport(_by_layer(kept), [name for name, _ in problems])


def import_job(
    job: Job, wanted: Collection[str] = LAYERS, tree_wanted: bool = True, warn: Warn = ignore, inform: Warn = ignore
) -> SourceImport:
    features = source_features(job)
    problems = list(dict.fromkeys(_unwanted([feature for each in features for feature in each], wanted)))
    messages = _tell_left_out(problems, warn)
    unwritten = {LAYER_OF_KIND[feature.kind] for each in features for feature in each[:1]} - set(wanted)
    kept, branches = in_branches(
        job, [each if each and LAYER_OF_KIND[each[0].kind] in wanted else [] for each in features]
    )
    if not kept:
        raise InputError(" ".join([tr("The job leaves no source to write."), *messages])[:2000])
    if not tree_wanted:
        warn(
            Grave(
                tr("OUTPUT_LOGIC_TREE was not asked for, so the job's models and the weights of its branches are lost.")
            )
        )
    ground = job_ground(job, warn)
    models = model_rows(job, list(dict.fromkeys(each.attributes["region"] for each in kept)), ground, warn)
    parameters, notes = study_parameters(job.settings, ground), list(study_notes(job, ground))
    inform(
        tr("To follow the job, give Hazard curves these layers, the logic tree and: {parameters}").format(
            parameters=" ".join(f'{name}="{value}"' for name, value in parameters.items())
        )
    )
    for note in notes:
        inform(note)
    missing = ", ".join(filter(None, [job.missing[:220], *sorted(unwritten)]))
    return SourceImport(
        _by_layer(kept), [name for name, _ in problems], [*models, *branches], parameters, notes, missing
    )


def _by_layer(features: Sequence[Imported]) -> dict[str, list[Imported]]:
    return {layer: [each for each in features if LAYER_OF_KIND[each.kind] == layer] for layer in LAYERS}


def _unwanted(features: Sequence[Imported], wanted: Collection[str]) -> list[tuple[str, str]]:
    causes = {
        FAULTS: tr("it is a fault, and OUTPUT_FAULTS was not asked for"),
        POINTS: tr("it is a point, and OUTPUT_POINTS was not asked for"),
        SURFACES: tr("it is a fault surface, and OUTPUT_SURFACES was not asked for"),
    }
    # The points of a multipoint source are named as one.
    named = {
        (each.id.rpartition(":")[0] if each.kind == "multiPointSource" else each.id, causes[layer]): None
        for each in features
        if (layer := LAYER_OF_KIND[each.kind]) not in wanted
    }
    return list(named)


def _tell_left_out(problems: Sequence[tuple[str, str]], warn: Warn) -> list[str]:
    messages = []
    for problem in dict.fromkeys(problem for _, problem in problems):
        names = listing((name for name, other in problems if other == problem), _MOST_NAMED)
        messages.append(tr("Left out, because {cause}: {sources}.").format(cause=problem, sources=names))
        warn(Grave(messages[-1]))
    return messages


def _doubts(source: Imported) -> list[str]:
    doubts = [
        tr("“{name}” is not read, so these sources' hazard may differ from OpenQuake's.").format(name=name)
        for name in source.unread
    ]
    return doubts + b_doubts(source.attributes["b"]) if "b" in source.attributes else doubts
