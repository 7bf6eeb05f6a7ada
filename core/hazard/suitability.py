"""Whether each source is of a kind and a depth that its ground-motion model serves."""

from __future__ import annotations

from ..errors import Grave, Warn, listing
from ..language import tr
from ..motion.model import GroundMotionModel
from ..motion.region_kinds import CRUSTAL, kind_name, region_kinds
from .logic_tree import LogicTree
from .sources import Source, hypocentres_km

_STRAY_SHARE = 0.05  # of a source's earthquakes, which may lie at other depths without a warning


def is_subduction(model: GroundMotionModel, source: Source) -> bool:
    """Where the source's region names no kind of earthquake, its model does."""
    return CRUSTAL not in (region_kinds(source.region) or model.earthquake_kinds or (CRUSTAL,))


def warn_of_unsuited_sources(tree: LogicTree, warn: Warn) -> None:
    """One warning for each model."""
    for model in tree.models:
        sources = (source for group in tree.groups if str(group.model) == str(model) for source in group.sources)
        if unsuited := dict.fromkeys(source.id for source in sources if not _serves(model, source)):
            warn(
                Grave(
                    tr(
                        "{model} is for earthquakes in {kinds}, {low:g}–{high:g} km deep, and is used for sources of "
                        "another region or depth: {sources}. Give them a region, and a model for it in LOGIC_TREE."
                    ).format(
                        model=model,
                        kinds=listing(map(kind_name, model.earthquake_kinds)),
                        low=model.depth_range_km[0],
                        high=model.depth_range_km[1],
                        sources=listing(unsuited, 8),
                    )
                )
            )


def _serves(model: GroundMotionModel, source: Source) -> bool:
    if not (model.earthquake_kinds and source.magnitudes.rate > 0):
        return True
    kinds, (low_km, high_km) = region_kinds(source.region), model.depth_range_km
    stray = sum(weight for depth_km, weight in hypocentres_km(source) if not low_km <= depth_km <= high_km)
    return stray <= _STRAY_SHARE and (not kinds or any(kind in model.earthquake_kinds for kind in kinds))
