"""The largest possible magnitude of a source that states none."""

from __future__ import annotations

import math

#: Sizes that each kind of source has reached in places where the instrumental record gave no hint of them. They are
#: Sismo's own choice, not a published table.
FLOORS = {"crustal": 6.5, "interface": 8.0, "slab": 7.0}
#: The largest recorded earthquake is of Mw 9.5. No increment takes a default past this.
CEILING = 9.7


def default_mmax(largest_observed: float, increment: float, kind: str) -> float:
    """The largest event plus `increment`, or the floor of its `kind` if that is more. Without events, pass NaN."""
    if math.isnan(largest_observed):
        return FLOORS[kind]
    return round(max(min(largest_observed + increment, CEILING), largest_observed, FLOORS[kind]), 6)
