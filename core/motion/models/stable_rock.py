"""What the models for hard rock in stable regions share: they have no site term, and SHARE moved them to 800 m/s."""

from __future__ import annotations

from collections.abc import Iterator
from types import SimpleNamespace
from typing import ClassVar

import numpy as np

from ...language import tr
from ..model import GroundMotionModel
from ..region_kinds import CRUSTAL
from ..situation import Situation
from .shared_terms import share_adjustment


class StableRockModel(GroundMotionModel):
    OPTIONS = {"version": ("original", "share")}
    #: The Vs30 of each version, and the range that passes for it.
    ROCKS_MS: ClassVar = {"original": (2800, 1500, np.inf), "share": (800, 700, 1100)}
    earthquake_kinds, depth_range_km = (CRUSTAL,), (0.0, 40.0)
    vs30_class_limits_ms, vs30_range_ms = (), (0.0, float("inf"))

    def adjustment(self, c: SimpleNamespace, situation: Situation) -> np.ndarray:
        """To add to ln Y. It has the shape of the sites' Vs30."""
        shift = share_adjustment(c, situation) if self.options["version"] == "share" else 0.0
        return np.full(np.shape(situation.vs30_ms), shift, np.float32)

    def cautions(self, situation: Situation) -> Iterator[str]:
        yield from super().cautions(situation)
        own_ms, low_ms, high_ms = self.ROCKS_MS[self.options["version"]]
        if np.any((situation.vs30_ms < low_ms) | (situation.vs30_ms > high_ms)):
            yield tr("{model} has no site term. It gives the motion on rock of {vs30} m/s, whatever the Vs30.").format(
                model=self, vs30=own_ms
            )
