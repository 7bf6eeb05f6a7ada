"""The verdict on a hazard: what its sources, its models and its ground rest on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ...core.errors import listing
from ...core.hazard.openquake.job_hazard import JobHazard
from ...core.hazard.openquake.job_sites import VS30
from ...core.hazard.planned_study import Study
from ...core.hazard.sources import LITTLE_DATA, Fault, PointSet, Source, Surface, Zone
from ...core.language import tr
from ..verdict import Trust, Verdict, sentences
from .wording import joined, motion_text

_ROCK_MS = 750  # Vs30: the least that any of the codes calls rock


def study_verdict(study: Study, vs30_ms: Iterable[float], amplified: bool = False, spread: str = "") -> Verdict:
    """Rough unless the user weighed several models for every source, and no source is known to lack data."""
    tree = study.tree
    weak = len({source.id for source in tree.sources if source.support in LITTLE_DATA}) + len(study.unrated)
    models_of: dict[Source, set[str]] = {}
    for group in tree.groups:
        for source in group.sources:
            models_of.setdefault(source, set()).add(str(group.model))
    alone = [len(models) == 1 for models in models_of.values()]
    if weak:
        support = tr("Sources with few or no earthquakes behind their rate: {count}.").format(count=weak)
    elif all(source.support for source in tree.sources):
        support = tr("The layer marks every rate as fitted to enough earthquakes.")
    else:
        support = tr("The rates were not checked against a catalogue.")
    models = _models([model.id for model in tree.models], alone, bool(tree.default_kinds))
    reason = sentences(_sources(tree.sources), support, models, spread, _ground(vs30_ms, amplified))
    trust = Trust.ROUGH if weak or tree.default_kinds or any(alone) else Trust.SOUND
    return Verdict(trust, reason)


def job_verdict(result: JobHazard) -> Verdict:
    job = result.job
    alone = [len(branches) == 1 for branches in job.branches.values() if branches]
    reason = sentences(
        tr("This is {file} as Sismo runs it, by OpenQuake's conventions. It is not an official map.").format(
            file=job.ini.name
        ),
        _sources(job.tree.sources),
        _models([model.id for model in job.models], alone, False),
        _ground(result.sites.ground[:, VS30], False),
    )
    trust = Trust.DOUBTFUL if job.missing else Trust.ROUGH if any(alone) else Trust.SOUND
    return Verdict(trust, reason)


def spread_sentence(quantiles: Sequence[float], values: np.ndarray, unit: str, place: str) -> str:
    """`values` are the motions of the `quantiles` at the `place`."""
    if len(quantiles) < 2 or not values[-1] > values[0]:
        return ""
    return tr("At {place}, the logic tree's quantiles {first:g} and {last:g} give {low} and {high}.").format(
        place=place,
        first=quantiles[0],
        last=quantiles[-1],
        low=motion_text(values[0], unit),
        high=motion_text(values[-1], unit),
    )


def source_counts(sources: Iterable[Source]) -> Counter[type]:
    """Of zones, faults and points. The branches of a source share its id, and count once."""
    counts: Counter[type] = Counter()
    for source in {(type(source), source.id): source for source in sources}.values():
        kind = Fault if isinstance(source, (Fault, Surface)) else type(source)
        counts[kind] += len(np.unique(source.paths[0], axis=0)) if kind is PointSet else 1
    return counts


def counts_text(zones: int, faults: int, points: int) -> str:
    kinds = (
        (zones, tr("1 zone"), tr("{count:,} zones")),
        (faults, tr("1 fault"), tr("{count:,} faults")),
        (points, tr("1 point source"), tr("{count:,} point sources")),
    )
    return joined([one if count == 1 else many.format(count=count) for count, one, many in kinds if count])


def _sources(sources: Sequence[Source]) -> str:
    counts = source_counts(sources)
    limits = [limit for source in sources if source.magnitudes.rate > 0 for limit in source.magnitudes.limits]
    if not limits:
        return tr("No source has any earthquakes.")
    return tr(
        "It rests on {sources}, with magnitudes {low:.1f} to {high:.1f}, and counts no earthquake elsewhere."
    ).format(sources=counts_text(counts[Zone], counts[Fault], counts[PointSet]), low=min(limits), high=max(limits))


def _models(ids: Sequence[str], alone: Sequence[bool], built_in: bool) -> str:
    """`alone` says of each source or region whether one model serves it."""
    names = listing(dict.fromkeys(ids), 4)
    if all(alone) and built_in:
        return tr(
            "A worldwide ground-motion model stands in where none was chosen, with no logic tree of models ({models}): "
            "one made for the region may give quite other values."
        ).format(models=names)
    if all(alone):
        return tr(
            "Each source has a single ground-motion model ({models}) and no logic tree of models, so the result "
            "does not show how much another would change it."
        ).format(models=names)
    sentence = tr("A logic tree weighs {count} ground-motion models.").format(count=len(ids))
    if built_in:
        return f"{sentence} {tr('Some sources had none, and took a worldwide one.')}"
    return f"{sentence} {tr('Some sources have only one.')}" if any(alone) else sentence


def _ground(vs30_ms: Iterable[float], amplified: bool) -> str:
    velocities = np.fromiter(vs30_ms, float)
    low, high = round(velocities.min()), round(velocities.max())
    if amplified:
        return tr("The amplification raster takes the motion from rock to the surface.")
    if low >= _ROCK_MS:
        return tr("The ground is taken as rock (Vs30 {vs30} m/s): soft soil can shake much more.").format(
            vs30=low if low == high else f"{low}–{high}"
        )
    return tr("The ground has a Vs30 of {vs30} m/s, and no site's own resonance is modelled.").format(
        vs30=low if low == high else f"{low}–{high}"
    )
