"""A built-in ground-motion model for each kind of earthquake, for sources to which the user gave none."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import Grave, Warn, listing
from ..language import tr
from ..motion.region_kinds import CRUSTAL, INTERFACE, SLAB, kind_name, region_kinds
from .sources import Source, hypocentres_km

#: Those of our models that were fitted to records from all over the world, and reach the largest magnitudes.
DEFAULT_MODELS = {
    CRUSTAL: "boore2014",
    INTERFACE: "abrahamson2015 type=interface",
    SLAB: "abrahamson2015 type=inslab",
}
_CRUST_KM, _INTERFACE_KM = 40.0, 60.0
#: Few earthquakes of the crust reach it, and most that do reach it are of a subduction interface.
_GREAT_MAGNITUDE = 8.0


def kind_of(source: Source) -> str:
    """By its region or, where that leaves it open, by its mean depth."""
    kinds = region_kinds(source.region) or (CRUSTAL, SLAB)
    depth_km = sum(depth * weight for depth, weight in hypocentres_km(source))
    return kinds[0] if depth_km <= (_CRUST_KM if CRUSTAL in kinds else _INTERFACE_KM) else kinds[-1]


def warn_of_guessed_kinds(sources: Sequence[Source], warn: Warn) -> None:
    """Depth cannot tell a subduction interface from the crust over it or the slab under it."""
    great = [
        each.id for each in sources if not region_kinds(each.region) and each.magnitudes.limits[1] > _GREAT_MAGNITUDE
    ]
    if great:
        text = tr(
            "These sources exceed magnitude {magnitude:g}, as subduction does, but took a model by their depth alone: "
            "{sources}. Write interface, inslab or crustal in their “region” field, or choose GMPE."
        )
        warn(Grave(text.format(magnitude=_GREAT_MAGNITUDE, sources=listing(dict.fromkeys(great), 5))))


def default_models_note(kinds: Sequence[str]) -> str:
    return tr(
        "Sources with no model took a worldwide one for their kind of earthquake: {models}. Their components are not "
        "converted. Where the region has better models, name them in LOGIC_TREE."
    ).format(models=listing(f"{DEFAULT_MODELS[kind]} ({kind_name(kind)})" for kind in kinds))
