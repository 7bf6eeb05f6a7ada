"""Checks of single values, the same for an algorithm's parameters and a Python caller's arguments."""

from __future__ import annotations

import math
from collections.abc import Collection

from .errors import InputError, listing
from .language import tr


def require_choice(name: str, value: object, options: Collection[str]) -> None:
    if value not in options:
        raise InputError(
            tr("{name} cannot be “{value}”. Choose one of: {options}.").format(
                name=name, value=value, options=listing(options, 40)
            )
        )


def require_positive(name: str, value: float | None) -> None:
    if value is not None and not 0 < value < math.inf:
        raise InputError(tr("{name} must be above zero.").format(name=name))


def require_at_least(name: str, value: float, least: float, typed: str | None = None) -> None:
    """`typed` is the text from which the value was read, for the message."""
    if not least <= value < math.inf:
        raise InputError(
            tr("{name} must be a number of at least {least:g}, not “{value}”.").format(
                name=name, least=least, value=value if typed is None else typed
            )
        )
