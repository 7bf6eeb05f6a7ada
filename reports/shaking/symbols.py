"""How stations and shaking look, shared by the figures and the layers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.geometry.tiles import Overview
from ...core.language import tr
from ...core.shaking.observations import CONTROL, ESTIMATED, MEASURED, UNESTIMATED
from ...core.shaking.shaking_map import ShakingMap
from ..colours import INK, Marker
from ..scales import Scale, values_scale

OUTLIER, OUTLIER_COLOUR = "outlier", "#d400d4"


def station_markers() -> dict[str, Marker]:
    """White in a legend. On a map, each is filled with the colour of its value."""
    return {
        MEASURED: Marker(tr("Measured station"), "triangle", "#ffffff", INK, 4.0),
        OUTLIER: Marker(tr("Measured, outlier"), "triangle", "#ffffff", OUTLIER_COLOUR, 4.6),
        ESTIMATED: Marker(tr("Estimated station"), "circle", "#ffffff", INK, 2.0),
        CONTROL: Marker(tr("Control point"), "square", "#ffffff", INK, 2.2),
        UNESTIMATED: Marker(tr("Station with no estimate"), "cross2", INK, INK, 2.2),
    }


def marker_of(station: Mapping[str, Any]) -> str:
    return OUTLIER if station["outlier"] else station["status"]


def status_label(status: str) -> str:
    return station_markers()[status].label


def map_scale(result: ShakingMap, median: Overview) -> Scale:
    """That of the raster, its classes and its stations alike."""
    values = np.concatenate([result.layout.observations.value, median.low, median.high])
    return values_scale(result.layout.field, result.quantity.unit, values)
