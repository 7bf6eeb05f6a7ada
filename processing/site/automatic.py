"""Choices that the dialog leaves to the run."""

from __future__ import annotations

from ...core.site.record_kinds import AUTOMATIC
from ..framework.parameters import Parameter


def proposing(choice: Parameter) -> Parameter:
    """The dialog opens on “automatic”. A script that leaves the choice out keeps its default."""
    choice.setGuiDefaultValueOverride(AUTOMATIC)
    return choice
