"""The sources of a zonation: one for each zone and depth layer, with its events."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import Progress, Warn
from . import depth_layers
from .catalogue import Catalogue
from .depth_layers import USUAL_DEPTH_KM, VERY_DEEP_KM, Layer, Layering, OwnDepths
from .samples import Selection
from .zone_events import Zones, events_inside, share_events
from .zone_fields import own_depths


@dataclass(frozen=True, eq=False)
class ZoneLayer:
    zone: int
    layer: Layer
    own: OwnDepths
    is_home: bool  # whether the zone's own fields describe it
    suffix: str  # tells its id from that of the zone's first source, which has none
    rows: np.ndarray  # of its events, complete or not
    depth_km: np.ndarray  # theirs, with assumed ones for those not measured

    @property
    def family(self) -> tuple[str, bool, bool]:
        """Sources of one family share their completeness and a regional b."""
        return self.layer.kind, self.layer.top_km > 0, self.layer.top_km >= VERY_DEEP_KM


def split_zones(
    zones: Zones,
    events: Catalogue,
    layering: Layering,
    selection: Selection,
    overlaps: str,
    warn: Warn,
    progress: Progress,
) -> list[ZoneLayer]:
    inside, least_km = events_inside(zones, events, progress), max(selection.min_depth_km or 0.0, 0.0)
    owns = own_depths(zones.table)
    stacks = [
        depth_layers.layers_of(
            layering, own, depth_layers.has_deep_thrusts(events.depth_km[rows], events.mechanism[rows])
        )
        for own, rows in zip(owns, inside)
    ]
    claims = [
        depth_layers.claims(depth_layers.placed_km(events.depth_km[rows], layers, least_km), layers, own)
        for own, layers, rows in zip(owns, stacks, inside)
    ]
    sources: list[ZoneLayer] = []
    for zone, rows in enumerate(share_events(zones, len(events), inside, claims, overlaps, warn)):
        depth_km = depth_layers.placed_km(events.depth_km[rows], stacks[zone], least_km)
        sources += _named(list(_sources(zone, stacks[zone], owns[zone], rows, depth_km, selection)))
    return sources


def _sources(
    zone: int, layers: Sequence[Layer], own: OwnDepths, rows: np.ndarray, depth_km: np.ndarray, selection: Selection
) -> Iterator[ZoneLayer]:
    """The zone's own layer comes first. It needs no events, unless the selection took them away."""
    home, least_km = depth_layers.home_of(layers, own), selection.min_depth_km or 0.0
    greatest_km = math.inf if selection.max_depth_km is None else selection.max_depth_km
    is_selected = least_km <= (own.typical_km or home.top_km + USUAL_DEPTH_KM) and home.top_km <= greatest_km
    for layer in sorted(layers, key=lambda layer: layer != home):
        held = (depth_km > layer.top_km) & (depth_km <= layer.bottom_km)
        if held.any() or (layer == home and is_selected):
            top_km = max(layer.top_km, least_km) if least_km > USUAL_DEPTH_KM else layer.top_km
            yield ZoneLayer(zone, layer._replace(top_km=top_km), own, layer == home, "", rows[held], depth_km[held])


def _named(sources: Sequence[ZoneLayer]) -> list[ZoneLayer]:
    words = ["deep" if source.layer.top_km >= VERY_DEEP_KM else source.layer.kind for source in sources[1:]]
    return [
        *sources[:1],
        *(
            replace(source, suffix=f"-{word}" + (f"-{source.layer.top_km:g}" if words.count(word) > 1 else ""))
            for source, word in zip(sources[1:], words)
        ),
    ]
