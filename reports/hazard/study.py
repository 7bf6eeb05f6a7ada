"""The end of every hazard report: the study's models and sources."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.hazard.default_models import default_models_note
from ...core.hazard.planned_study import Study
from ...core.hazard.realisations import MOST_ENUMERATED, SAMPLED
from ...core.hazard.source_branches import Family
from ...core.hazard.sources import UNRATED, Fault, PointSet, Source, Surface, Zone
from ...core.language import tr
from ..motion.earthquakes import describe_models
from ..page import Page
from .trust import source_counts

_MOST_SOURCES_SHOWN = 10


def study_references(study: Study) -> list[str]:
    return list(dict.fromkeys(model.reference for model in study.tree.models))


def add_study(page: Page, study: Study, sources: Sequence[Source]) -> None:
    page.heading(tr("Ground-motion models"))
    page.table(*describe_models(study.tree.models))
    if study.tree.default_kinds:
        page.paragraph(default_models_note(study.tree.default_kinds))
    elif len({model.component for model in study.tree.models}) > 1:
        page.paragraph(tr("The models' components are not converted to a common one."))
    page.paragraph(_realisations_note(study))
    page.heading(tr("Sources"))
    if study.tree.families:
        sources = [*study.tree.sources, *study.unrated]
    if len(sources) > _MOST_SOURCES_SHOWN:
        _add_regions(page, study)
        with page.folded(tr("Every source")):
            _add_sources(page, study, sources)
    else:
        _add_sources(page, study, sources)


def region_row(region: str, weighted: Sequence[tuple[Source, float]]) -> list[object]:
    """Under `region_headings`. Each source has the weight of its branches."""
    counts = source_counts(source for source, _ in weighted)
    limits = [limit for source, _ in weighted if source.magnitudes.rate > 0 for limit in source.magnitudes.limits]
    rate = float(sum(weight * source.magnitudes.rate for source, weight in weighted))
    return [
        region,
        counts[PointSet],
        counts[Zone],
        counts[Fault],
        min(limits, default=None),
        max(limits, default=None),
        rate,
    ]


def region_headings() -> list[str]:
    return [tr("Region"), tr("Points"), tr("Zones"), tr("Faults"), "Mmin", "Mmax", tr("Earthquakes a year")]


def add_filled_columns(page: Page, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """A table without the columns that are empty throughout."""
    kept = [index for index in range(len(headings)) if any(row[index] not in (None, "") for row in rows)]
    page.table([headings[index] for index in kept], [[row[index] for index in kept] for row in rows])


def _add_regions(page: Page, study: Study) -> None:
    regions: dict[str, list[tuple[Source, float]]] = {}
    for group, weight in zip(study.tree.groups, study.tree.group_weights):
        for source in group.sources:
            regions.setdefault(source.region, []).append((source, weight))
    add_filled_columns(page, region_headings(), [region_row(*each) for each in regions.items()])


def _add_sources(page: Page, study: Study, sources: Sequence[Source]) -> None:
    if families := study.tree.families:
        page.paragraph(tr("Branches that differ only in magnitudes and rates share a row, with their mean rate."))
    supports = {"sparse": tr("few earthquakes"), "none": tr("almost no earthquakes"), UNRATED: tr("no rate")}
    add_filled_columns(
        page,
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
