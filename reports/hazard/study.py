"""The end of every hazard report: the study's models and sources."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.hazard.default_models import default_models_note
from ...core.hazard.planned_study import Study
from ...core.hazard.realisations import MOST_ENUMERATED, SAMPLED
from ...core.hazard.source_branches import Family
from ...core.hazard.sources import UNRATED, PointSet, Source, Surface, Zone
from ...core.language import tr
from ..motion.earthquakes import describe_models
from ..page import Page


def study_references(study: Study) -> list[str]:
    return list(dict.fromkeys(model.reference for model in study.tree.models))


def add_study(page: Page, study: Study, sources: Sequence[Source]) -> None:
    page.heading(tr("Ground-motion models"))
    page.table(*describe_models(study.tree.models))
    if study.tree.default_kinds:
        page.paragraph(default_models_note(study.tree.default_kinds))
    page.paragraph(_realisations_note(study))
    page.heading(tr("Sources"))
    families = study.tree.families
    if families:
        page.paragraph(tr("Branches that differ only in magnitudes and rates share a row, with their mean rate."))
        sources = [*study.tree.sources, *study.unrated]
    supports = {"sparse": tr("few earthquakes"), "none": tr("almost no earthquakes"), UNRATED: tr("no rate")}
    page.table(
        [tr("Source"), tr("Kind"), tr("Region"), tr("Branch"), "Mmin", "Mmax", tr("Earthquakes a year"), ""],
        [
            [
                item.id,
                _kind(item),
                item.region,
                _branches(families[item][0]) if item in families else item.branch,
                *([None] * 3 if item.support == UNRATED else [*item.magnitudes.limits, item.magnitudes.rate]),
                supports.get(item.support, ""),
            ]
            for item in sources
        ],
    )


def _kind(source: Source) -> str:
    if isinstance(source, PointSet):
        return tr("points: {count}").format(count=len(np.unique(source.paths[0], axis=0)))
    if isinstance(source, Zone):
        return tr("zone") if source.vertex_depths_km is None else tr("dipping zone")
    return tr("fault surface") if isinstance(source, Surface) else tr("fault")


def _branches(family: Family) -> str:
    count = len(family.members)
    return family.members[0].branch if count == 1 else tr("{count} branches").format(count=count)


def _realisations_note(study: Study) -> str:
    count = study.tree.realisation_count
    if count <= MOST_ENUMERATED:
        return tr("Earthquakes are taken as independent in time. Realisations of the logic tree: {count}.").format(
            count=count
        )
    return tr(
        "Earthquakes are taken as independent in time. The logic tree has {sets} independent sets of alternatives. "
        "The mean is exact, and any quantiles are those of {sampled} sampled realisations."
    ).format(sets=sum(len(weights) > 1 for weights in study.tree.weights), sampled=SAMPLED)
