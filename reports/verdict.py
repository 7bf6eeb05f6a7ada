"""How far to trust a result, in words that need no seismology."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from ..core.errors import Grave
from ..core.language import tr


class Trust(IntEnum):
    """From most to least."""

    #: The run's checks found nothing, and the result is as good as its stated uncertainty.
    SOUND = 0
    #: A guide to where to look: a proxy, a screening, or an estimate from few data.
    ROUGH = 1
    #: It may be wrong by enough to change a decision.
    DOUBTFUL = 2


class Verdict(NamedTuple):
    trust: Trust
    #: What the result rests on, and how far off it may be, in this run's own numbers.
    reason: str


def verdict_heading(own: Trust, warnings: Sequence[str]) -> tuple[Trust, str]:
    """A page knows its result but not the run's warnings, which can only lower the trust."""
    if any(isinstance(warning, Grave) for warning in warnings):
        return Trust.DOUBTFUL, tr("Do not rely on this until the warnings are settled.")
    if own == Trust.DOUBTFUL:
        return own, tr("Do not rely on this alone.")
    if warnings:
        return Trust.ROUGH, tr("Use with care, and read the warnings.")
    if own == Trust.ROUGH:
        return own, tr("A rough guide.")
    return own, tr("No problem was found.")


def sentences(*parts: str) -> str:
    """One text of those that are not empty."""
    return " ".join(filter(None, parts))
