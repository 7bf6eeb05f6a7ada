"""A job's sources as features of layers, each in the branches that hold it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..sources import PointSet
from .job import Job
from .layer_branches import SourceBranches
from .layer_features import LAYER_OF_KIND, POINTS, ZONES, Imported, binned_attributes, extended_feature, point_feature
from .layer_settings import limit_fields


def source_features(job: Job) -> list[list[Imported]]:
    """For each source of the tree. One that has no model, or no earthquake above the job's least, has none."""
    return [
        list(_features(job, place)) if job.branches.get(source.region) else []
        for place, source in enumerate(job.tree.sources)
    ]


def in_branches(job: Job, features: list[list[Imported]]) -> tuple[list[Imported], list[dict[str, Any]]]:
    """A copy of each feature for each of its branches, and those branches as rows of a logic-tree table."""
    branches = SourceBranches(job.tree.models, (place for place, each in enumerate(features) if each))
    copies = [
        replace(feature, attributes=feature.attributes | {"branch": branch}) if branch else feature
        for place, branch in branches.members
        for feature in features[place]
    ]
    return copies, branches.rows


def _features(job: Job, place: int) -> Iterator[Imported]:
    source, meshes = job.tree.sources[place], job.settings.meshes
    least, limits = job.settings.minimum_magnitude(source.region), limit_fields(job.settings, source.region)
    for record in job.tree.records[place]:
        if law := binned_attributes(record.law, meshes.magnitude_bin, least):
            shifted = meshes.shift_hypocentres and LAYER_OF_KIND[record.kind] in (ZONES, POINTS)
            fields = law | limits | ({"shift_hypo": 1} if shifted else {})
            yield (
                point_feature(record, fields)
                if isinstance(source, PointSet)
                else extended_feature(record, source, fields)
            )
