"""Filling in what a model needs of a rupture or a site, and a situation does not say."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from . import defaults
from .scaling import usual_dip_deg

if TYPE_CHECKING:
    from .model import GroundMotionModel, Situation

_FLAGS = frozenset({"vs30_measured", "backarc"})
_SITE_FIELDS = _FLAGS | {"z1_m", "z2p5_km"}


def with_defaults(model: GroundMotionModel, situation: Situation) -> Situation:
    filled = _site_defaults(model, situation)
    if lacking := [name for name in model.needs - _SITE_FIELDS if getattr(situation, name) is None]:
        usual = _rupture_defaults(situation, model.distance_for(situation.magnitude), lacking)
        filled |= {name: usual[name] for name in lacking}
    if getattr(situation.distance_km, "dtype", None) == np.float32:
        # In NumPy 2 a single number in double precision would make every array so.
        for name in {"vs30_ms", "depth_km", *model.needs} - _FLAGS:
            filled[name] = np.asarray(filled.get(name, getattr(situation, name)), np.float32)
    return replace(situation, **filled) if filled else situation


def _site_defaults(model: GroundMotionModel, situation: Situation) -> dict[str, Any]:
    flags = {"vs30_measured": model.options.get("vs30") == "measured", "backarc": False}
    filled: dict[str, Any] = {
        name: flag for name, flag in flags.items() if name in model.needs and getattr(situation, name) is None
    }
    for name, option, from_vs30 in (("z1_m", "z1", model.usual_z1_m), ("z2p5_km", "z2p5", model.usual_z2p5_km)):
        known = getattr(situation, name)
        # NaN fails the comparison, as does the -999 of OpenQuake's site files.
        if name in model.needs and (known is None or not np.all(known >= 0)):
            usual = float(model.options[option]) if option in model.options else from_vs30(situation.vs30_ms)
            filled[name] = usual if known is None else np.where(known >= 0, known, usual)
    return filled


def _rupture_defaults(situation: Situation, measure: str, lacking: Sequence[str]) -> dict[str, Any]:
    """The rupture's shape, as far as it is known, and the further distances if any is lacking."""
    dip_deg, width_km, top_km = situation.dip_deg, situation.width_km, situation.top_km
    if dip_deg is None:
        dip_deg = usual_dip_deg(situation.rake_deg or 0.0)
    if width_km is None:
        width_km = defaults.usual_width_km(situation.magnitude, situation.mechanism())
    if top_km is None:
        top_km = defaults.usual_top_km(situation.depth_km, width_km, dip_deg)
    shape = {"top_km": top_km, "dip_deg": dip_deg, "width_km": width_km}
    if set(lacking) <= set(shape):
        return shape
    return shape | defaults.footwall_distances_km(measure, situation.distance_km, top_km, situation.depth_km)
