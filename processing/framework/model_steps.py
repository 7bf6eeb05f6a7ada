"""The warnings of a graphical model's steps, which each step hands on to the reports of later ones.

QGIS makes a new feedback object for each run of a model, gives it to every step, and then deletes it. Warnings that
are kept on that object reach no other run, and it works for saved files and the user's own models too.
"""

from __future__ import annotations

import json
from uuid import uuid4

from ...core.errors import Grave
from .run import Run

_PROPERTY, _KEY_PROPERTY = "sismo_step_warnings", "sismo_run_key"


def gathered_warnings(run: Run) -> list[str]:
    """The run's own. In a model, those of earlier steps follow, the latest first, and each has its step's name."""
    if not run.is_a_step:
        return run.warnings
    steps = _steps(run)
    return [Grave(f"{step}: {text}") if is_grave else f"{step}: {text}" for text, (step, is_grave) in steps.items()]


def hand_on_warnings(run: Run) -> None:
    if run.is_a_step:
        run.feedback.setProperty(_PROPERTY, json.dumps(_steps(run)))


def run_key(run: Run) -> str:
    """Tells one run from another. The steps of one run of a model share theirs."""
    if not run.is_a_step:
        return uuid4().hex
    if not run.feedback.property(_KEY_PROPERTY):
        run.feedback.setProperty(_KEY_PROPERTY, uuid4().hex)
    return str(run.feedback.property(_KEY_PROPERTY))


def _steps(run: Run) -> dict[str, tuple[str, bool]]:
    """Each warning once, with the first step that gave it and whether it is grave."""
    own = {str(text): (run.algorithm.displayName(), isinstance(text, Grave)) for text in run.warnings}
    return own | json.loads(run.feedback.property(_PROPERTY) or "{}")
